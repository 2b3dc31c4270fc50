"""The seeded inputs that the benchmarks share."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from availkit.checks import Floats
from availkit.harness.tables.computation import Implementation
from availkit.publications.aba1981.simulation import SITUATIONS, Design, simulate
from benchmarks.measuring import Job

#: Kuo's study: five cycles a sample, the true means as the prior, and t = 200.
CYCLES, MEAN_UP, MEAN_DOWN, TIME = 5, 1042.0, 104.2, 200.0

ABA_SIZES = (15, 25)

UP, DOWN = stats.gamma(2, scale=500), stats.lognorm(0.8, scale=50)


def samples(count: int) -> tuple[Floats, Floats]:
    """Up and down times, a row for each sample."""
    rng = np.random.default_rng(0)
    return rng.exponential(MEAN_UP, (count, CYCLES)), rng.exponential(MEAN_DOWN, (count, CYCLES))


def posterior(up: Floats, down: Floats) -> tuple[int, Floats, int, Floats, float]:
    """The arguments of posterior_mean for those samples."""
    return CYCLES + 1, MEAN_UP + up.sum(axis=-1), CYCLES + 1, MEAN_DOWN + down.sum(axis=-1), TIME


def lifetimes(count: int) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """Times, 30% of them censored; which were observed; and 1,000 times to evaluate at."""
    rng = np.random.default_rng(0)
    failure, censoring = rng.exponential(1 / 0.7, count), rng.exponential(1 / 0.3, count)
    return np.minimum(failure, censoring), failure <= censoring, np.linspace(0, 4, 1000)


def aba_study(replications: int) -> Job:
    """Tables 1 and 2 by the modern code: twelve situations, three procedures, two sample sizes."""
    return lambda: [
        simulate(Implementation.MODERN, Design(n), list(SITUATIONS), replications, seed=0)
        for n in ABA_SIZES
    ]


def write_log(path: Path, outages: int, zone: str = "") -> float:
    """Write an outage log in no order, and return its hours of down time."""
    rng = np.random.default_rng(0)
    up, down = (1 + rng.exponential(mean, outages).astype(int) for mean in (570, 30))
    ends = np.datetime64("1990-01-01T00:00:00") + np.cumsum(up + down)
    with path.open("w") as file:
        file.write("start,end\n")
        for part in np.array_split(rng.permutation(outages), max(1, outages // 100_000)):
            pairs = zip((ends[part] - down[part]).astype(str), ends[part].astype(str), strict=True)
            file.writelines(f"{start}{zone},{end}{zone}\n" for start, end in pairs)
    return float(down.sum() / 3600)
