"""Pairing pandas objects by their labels, where NumPy would pair them by position.

Anything without labels passes through unchanged, and pandas is never imported.
"""

import sys
from collections.abc import Collection
from typing import Any

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError

_BY_POSITION = "to pair them by position, pass .to_numpy()"


def aligned(samples: Collection[str] = (), /, **arguments: Any) -> list[Any]:
    """The arguments, with each Series or DataFrame in the order of the first that has labels.

    Axes are matched from the last, as in broadcasting. The arguments named in `samples` hold
    samples along their last axis, which pairs with nothing. Unequal lengths are left to the caller.

    >>> import pandas as pd
    >>> times, flags = pd.Series({"a": 5, "b": 9}), pd.Series({"b": 0, "a": 1})
    >>> [series.tolist() for series in aligned(times=times, observed=flags)]
    [[5, 9], [1, 0]]
    """
    if not any(hasattr(values, "axes") for values in arguments.values()):
        return list(arguments.values())
    earlier: dict[tuple[int, int], list[tuple[str, Any]]] = {}
    results = []
    for name, values in arguments.items():
        axes = _axes(values)[:-1] if name in samples else _axes(values)
        ordered = values
        for axis, labels in enumerate(axes):
            leaders = earlier.setdefault((len(axes) - axis, len(labels)), [])
            leader = next((one for one in leaders if _are_comparable(one[1], labels)), None)
            if leader is None:
                leaders.append((name, labels))
            elif not labels.equals(leader[1]):
                ordered = ordered.take(_positions(*leader, name, labels), axis=axis)
        results.append(ordered)
    return results


def aligned_rows(name: str, rows: Any) -> Any:
    """A table. If it is a list of Series, each is put in the order of the first."""
    if not isinstance(rows, list | tuple) or not any(map(_axes, rows)):
        return rows
    return aligned(**{f"{name}[{index}]": row for index, row in enumerate(rows)})


def cycle_order(up: Any, down: Any) -> Integers | slice:
    """The order of the down times in which those that share a label with an up time follow `up`.

    The two may differ in number and need share no label, since they are often not cycles at all.
    """
    if not _axes(up) or not _axes(down):
        return slice(None)
    ups, downs = up.axes[-1], down.axes[-1]
    if ups.equals(downs):
        return slice(None)
    if not (ups.is_unique and downs.is_unique):
        if ups.value_counts().to_dict() == downs.value_counts().to_dict():
            raise _repeated("up", "down")
        return slice(None)
    places = ups.get_indexer(downs)
    shared = np.flatnonzero(places >= 0)
    order = np.arange(len(downs))
    order[shared] = shared[np.argsort(places[shared])]
    return order


def aligned_cycles(up: Any, down: Any) -> tuple[Any, Any]:
    """Samples of up and down times, with the samples and the cycles in each paired by label."""
    up, down = aligned(("up", "down"), up=up, down=down)
    order = cycle_order(up, down)
    return up, down if isinstance(order, slice) else down.take(order, axis=down.ndim - 1)


def _axes(values: Any) -> list[Any]:
    pandas = sys.modules.get("pandas")
    is_labelled = pandas is not None and isinstance(values, (pandas.Series, pandas.DataFrame))
    return list(values.axes) if is_labelled else []


def _are_comparable(first: Any, second: Any) -> bool:
    """The default index, 0 to n - 1, counts as labels only beside the same numbers reordered."""
    default = sys.modules["pandas"].RangeIndex(len(first))
    for one, other in ((first, second), (second, first)):
        if one.equals(default):
            return other.equals(default) or set(other) == set(default)
    return True


def _positions(leader: str, wanted: Any, name: str, labels: Any) -> Integers:
    if not (wanted.is_unique and labels.is_unique):
        raise _repeated(leader, name)
    positions: Integers = labels.get_indexer(wanted)
    if (missing := positions < 0).any():
        label = wanted[missing].tolist()[0]
        raise InputError(f"{leader} has the label {label!r} and {name} does not; {_BY_POSITION}")
    return positions


def _repeated(first: str, second: str) -> InputError:
    return InputError(
        f"the indexes of {first} and {second} differ, and repeat a label, so they cannot be "
        f"aligned; {_BY_POSITION}"
    )
