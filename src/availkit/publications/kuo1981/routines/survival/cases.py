"""What the descriptions share: common fields, Table 17's sample, and random samples."""

from functools import partial

import numpy as np

from availkit.harness.ports.routine import DOUBLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGERS, REAL, REALS, Field
from availkit.publications.printed import tables
from availkit.publications.routine import Provenance, RestoredRoutine
from availkit.wrappers.kuo1981_survival import MOST_UNITS

restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="kuo1981, Appendix 3",
    source="kuo1981/survival.f",
    tolerance=DOUBLE,
)

TIMES = Field("times", "XI", REALS, f"up to {MOST_UNITS} times, none negative, in any order")
OBSERVED = Field("observed", "Y", INTEGERS, "for each time, 1 if it failed and 0 if censored")
KINDS = Field(
    "kinds",
    "Y",
    INTEGERS,
    "for each time, 1 if the unit failed then, 2 if it lasted longer,"
    " 3 if it lasted at least as long",
)
T = Field("t", "DCT", REAL, "the time to evaluate at, not negative")
WEIGHT = Field(
    "weight",
    "AR, DC",
    REAL,
    "the prior's weight, as a number of observations, 1e-6 to 1e6",
    default=1.0,
)
RATE = Field(
    "rate",
    "-DO",
    REAL,
    "the prior's failure rate: it expects a share exp(-rate * t) to last beyond t",
    default=0.1,
)
SURVIVAL = "the estimated chance of lasting beyond t"

#: The settings of the main program.
PRIOR = {"weight": 1.0, "rate": 0.1}
PROCESSES = {"tau": 1.0, "gamma_slope": 0.1443, "homogeneous_slope": 0.1}

_AROUND_TOLERANCE = (5e-11, 9.9e-11, 1e-10, 1e-10, 1.01e-10, 1.5e-10, 3e-10, 2e-9)


def table_17() -> Case:
    """The sample behind Table 17, failures first."""
    return dict(tables()["kuo1981/17"].inputs)


def split(sample: Case) -> Case:
    """The failures and the censorings of a sample that has its failures first."""
    count = sum(sample["observed"])
    return {"failures": sample["times"][:count], "censorings": sample["times"][count:]}


def at_printed_times(before: Case, **after: float) -> list[Case]:
    """A case for each time of Table 17, with `t` between the other fields."""
    return [{**before, "t": float(row), **after} for row in tables()["kuo1981/17"].rows]


def most_times() -> list[float]:
    """As many times as the arrays hold."""
    return [float(1 + place % 97) for place in range(MOST_UNITS)]


def lifetimes(rng: np.random.Generator, least: int = 1) -> tuple[list[float], float, float]:
    """Times, a time to evaluate at, and a rate of their scale."""
    count = generators.size(rng, least, MOST_UNITS)
    if rng.random() < 0.15:
        return rng.choice(_AROUND_TOLERANCE, count).tolist(), float(rng.choice([0, 0, 1e-10])), 1e9
    times = generators.durations(rng, count, generators.scale(rng, 1e14))
    longest = max(times)
    if count > 1 and rng.random() < 0.1:
        times[int(np.argmin(times))] = 0.0
    t = rng.choice(
        [0, rng.choice(times), min(times), longest, rng.uniform(0, longest), 1.5 * longest],
        p=[0.05, 0.3, 0.1, 0.1, 0.3, 0.15],
    )
    return times, float(t), generators.magnitude(rng, 0.01 / longest, 12 / longest)


def labels(rng: np.random.Generator, count: int, *kinds: int) -> list[int]:
    """A label for each time: mixed or, now and then, all alike."""
    pool = kinds if rng.random() < 0.8 else [rng.choice(kinds)]
    return [int(label) for label in rng.choice(pool, count)]


def weight(rng: np.random.Generator) -> float:
    """A prior's weight: the program's, an ordinary one or an extreme one."""
    reach = float(rng.choice([1, 30, 30, 30, 1e6]))
    return generators.magnitude(rng, 1 / reach, reach)
