"""METH3, after Python's own sort in place of SORT2."""


def meth3(ni: int, xi: list[float], y: list[int], dct: float) -> float:
    dep = 1.0
    for i in range(1, ni + 1):
        if xi[i - 1] > dct:
            return dep
        dleft = ni - i
        if y[i - 1] == 1:
            dep = dep * dleft / (dleft + 1.0)
    return dep


def port(times: list[float], observed: list[int], t: float) -> float:
    order = sorted(range(len(times)), key=times.__getitem__)
    return meth3(len(times), [times[k] for k in order], [observed[k] for k in order], t)
