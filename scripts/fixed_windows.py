"""Print the table of docs/which-method.md on lower limits in fixed windows."""

import numpy as np
from scipy.special import gammaincinv

from availkit.checks import Floats
from availkit.estimation import estimate
from availkit.pyport.bayes.conjugate import update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.studies.simulation import replicate
from scripts.coverage_tables import SEED, print_table

MTBF, MTTR, LEVEL = 1000.0, 10.0, 0.95
#: In MTBFs. The limits that ignore the window are at their worst just above 3.
WINDOWS = (1, 2, 3.1, 4, 5, 10, 30)
SAMPLES = 10_000


def observe(window: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The up and down periods of a system that starts up. The window cuts the last one short."""
    periods: list[float] = []
    left = window
    while left > 0:
        periods.append(min(rng.exponential(MTTR if len(periods) % 2 else MTBF), left))
        left -= periods[-1]
    return np.array(periods[0::2]), np.array(periods[1::2])


def limits_hold(window: float, rng: np.random.Generator) -> dict[str, bool]:
    """Whether each one-sided lower limit holds in one window."""
    up, down = observe(window, rng)
    ends_up = len(up) > len(down)
    failures, repairs = len(up) - ends_up, len(down) - (not ends_up)
    # Until a repair has ended, nothing shows the MTTR. The prior is then one repair of true length.
    result = estimate(
        up,
        down,
        up_censored=np.arange(len(up)) >= failures,
        down_censored=np.arange(len(down)) >= repairs,
        side="lower",
        level=LEVEL,
        prior_mttr=None if repairs else MTTR,
    )
    assert result.mtbf_limits is not None
    down_total = down.sum() if repairs else down.sum() + MTTR
    plain = GeneralizedBeta(*update(max(failures, 1), up.sum(), max(repairs, 1), down_total))
    truth = MTBF / (MTBF + MTTR)
    return {
        "MTBF": result.mtbf_limits[0] <= MTBF,
        "MTBF, with 2r": bool(up.sum() / gammaincinv(max(failures, 1), LEVEL) <= MTBF),
        "Availability": result.lower <= truth,
        "Availability, with 2r": bool(plain.ppf(1 - LEVEL) <= truth),
    }


def coverage(window: float, samples: int) -> dict[str, float]:
    """The share of windows, each that many MTBFs long, in which each limit holds."""

    def experiment(rng: np.random.Generator, size: int) -> dict[str, list[bool]]:
        trials = [limits_hold(window * MTBF, rng) for _ in range(size)]
        return {name: [trial[name] for trial in trials] for name in trials[0]}

    return {name: one.mean for name, one in replicate(experiment, samples, SEED).items()}


if __name__ == "__main__":
    found = {window: coverage(window, SAMPLES) for window in WINDOWS}
    rows = ([f"{w:g}", *(f"{100 * c:.1f}" for c in row.values())] for w, row in found.items())
    print_table("Fixed windows", ["Window, in MTBFs", *found[WINDOWS[0]]], rows)
