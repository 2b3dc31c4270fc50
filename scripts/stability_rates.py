"""How often `stable` is False, on steady histories and on changing ones. It prints Markdown."""

from collections.abc import Callable

import numpy as np
from scipy import signal, special

from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.running import Request, analyse
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats

HISTORIES = 10_000
CYCLES = (12, 30, 60, 120, 500)

#: From a generator and the numbers of histories and cycles, to the up times and the down times.
Model = Callable[[np.random.Generator, tuple[int, int]], tuple[Floats, Floats]]


def _scaled(side: int, means: Callable[[Floats], Floats]) -> Model:
    """Exponential times, with one side's mean a function of the share of the history gone by."""

    def model(rng: np.random.Generator, size: tuple[int, int]) -> tuple[Floats, Floats]:
        times = rng.exponential(size=(2, *size))
        times[side] *= means((np.arange(size[1]) + 0.5) / size[1])
        return times[0], times[1]

    return model


def _dependent(rng: np.random.Generator, size: tuple[int, int]) -> tuple[Floats, Floats]:
    """Exponential up times, from normal scores of which each has correlation 0.5 with the next."""
    shocks = rng.normal(size=size)
    shocks[:, 1:] *= np.sqrt(1 - 0.5**2)
    scores = signal.lfilter([1], [1, -0.5], shocks)
    return -special.log_ndtr(scores), rng.exponential(size=size)


STEADY: dict[str, Model] = {
    "exponential times": lambda rng, size: (rng.exponential(size=size), rng.exponential(size=size)),
    "Weibull (shape 0.5) up, log-normal (sigma 2) down": lambda rng, size: (
        rng.weibull(0.5, size),
        rng.lognormal(0, 2, size),
    ),
    "Pareto (shape 1.1) times": lambda rng, size: (rng.pareto(1.1, size), rng.pareto(1.1, size)),
    "90% of the down times equal": lambda rng, size: (
        rng.exponential(size=size),
        rng.geometric(0.9, size).astype(np.float64),
    ),
}
CHANGING: dict[str, Model] = {
    "MTBF falls steadily to a fifth": _scaled(0, lambda gone: 0.2**gone),
    "MTBF falls to a third, halfway": _scaled(0, lambda gone: np.where(gone < 0.5, 3, 1)),
    "MTBF halves, halfway": _scaled(0, lambda gone: np.where(gone < 0.5, 2, 1)),
    "MTTR is 4 times as long in the middle third": _scaled(
        1, lambda gone: np.where(abs(gone - 0.5) < 1 / 6, 4, 1)
    ),
    "Successive up times have correlation 0.5": _dependent,
}


def alarm_rate(model: Model, cycles: int, histories: int, rng: np.random.Generator) -> float:
    """The share of simulated histories that are found not to be stable."""
    ended = np.zeros(cycles, np.bool_)
    ups, downs = (
        [Periods(state, row, ended) for row in times]
        for state, times in zip(("up", "down"), model(rng, (histories, cycles)), strict=True)
    )
    outcomes = analyse(ups, downs, Request(["jackknife"], Settings()))
    return sum(outcome.data.stable is False for outcome in outcomes) / histories


def main() -> None:
    """Print the table of docs/change.md."""
    rng = np.random.default_rng(0)
    print(f"| History | {' | '.join(map(str, CYCLES))} |\n{'|---' * (1 + len(CYCLES))}|")
    for name, model in ({f"Steady: {key}": one for key, one in STEADY.items()} | CHANGING).items():
        rates = (f"{alarm_rate(model, cycles, HISTORIES, rng):.1%}" for cycles in CYCLES)
        print(f"| {name} | {' | '.join(rates)} |")


if __name__ == "__main__":
    main()
