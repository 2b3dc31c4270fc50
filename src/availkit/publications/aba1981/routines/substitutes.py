"""Our stand-ins for the library routines that Aba's program called, and what its cases share."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from availkit.errors import AvailkitError
from availkit.harness.ports.routine import SINGLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, REALS, Field
from availkit.publications.routine import Provenance, RestoredRoutine
from availkit.pyport.historic import aba1981 as port
from availkit.wrappers import aba1981 as legacy

SEED = Field("seed", "IX", INTEGER, f"from 1 to {legacy.LARGEST_SEED}", default=123456789)
NEXT_SEED = Field("next_seed", "IX", INTEGER, "the seed for the next call")
PROBABILITIES = f"from {legacy.SMALLEST_PROBABILITY:g} to {1 - legacy.SMALLEST_PROBABILITY:g}"
ALPHA = Field(
    "alpha",
    "ALPHA",
    REAL,
    f"the probability in both tails together, {PROBABILITIES}",
    default=0.05,
)

#: What a port is asked for. The program never draws more than 99 at a time.
_MOST_NUMBERS = 999

_substitute = partial(
    RestoredRoutine,
    provenance=Provenance.SUBSTITUTE,
    origin="aba1981, Appendix A",
    source="aba1981/substitutes.f",
    tolerance=SINGLE,
)


def seed(rng: np.random.Generator) -> int:
    """Any seed, or one that leads to the generator's least or greatest number."""
    to_least = pow(16807, -1, legacy.LARGEST_SEED + 1)
    edges = [1, 127773, legacy.LARGEST_SEED, to_least, legacy.LARGEST_SEED + 1 - to_least]
    return int(rng.choice(edges) if rng.random() < 0.2 else rng.integers(1, legacy.LARGEST_SEED))


def probability(rng: np.random.Generator) -> float:
    """A probability that is exact in single precision: usual, or near 0 or 1."""
    tail = generators.magnitude(rng, 2 * legacy.SMALLEST_PROBABILITY, 0.5)
    return float(np.float32(rng.choice([0.05, 0.1, 0.5, tail, tail, 1 - tail])))


def values(rng: np.random.Generator, shortest: int) -> list[float]:
    """Numbers of either sign that are exact in single precision, often with ties."""
    count = generators.size(rng, shortest, legacy.MOST_VALUES)
    drawn = np.array(generators.durations(rng, count)) - rng.choice([0, 1])
    return [float(x) for x in (drawn * generators.scale(rng, 1e5)).astype(np.float32)]


def values_field(fortran: str, shortest: int) -> Field:
    """The argument that `values` fills."""
    sizes = f"{shortest} to {legacy.MOST_VALUES} numbers, none beyond {legacy.LARGEST_VALUE:g}"
    return Field("values", fortran, REALS, sizes)


def valid(
    generate: Callable[[np.random.Generator], Case], *sides: Callable[..., Any]
) -> Callable[[np.random.Generator], Case]:
    """`generate`, less the cases that overflow single precision or divide by zero.

    A case stays if either side takes it, or a side that refused too much would pick its own tests.
    """

    def generate_valid(rng: np.random.Generator) -> Case:
        for _ in range(20):
            case = generate(rng)
            for side in sides:
                with suppress(AvailkitError):
                    side(**case)
                    return case
        return case

    return generate_valid


def _generator(name: str, summary: str, formula: str) -> RestoredRoutine:
    return _substitute(
        name=name,
        summary=summary,
        units=(name.upper(),),
        formula=formula,
        inputs=(
            SEED,
            Field("count", "N", INTEGER, f"how many, 1 to {_MOST_NUMBERS}"),
        ),
        outputs=(Field("values", "A", REALS, "the random numbers"), NEXT_SEED),
        legacy=getattr(legacy, name),
        port=getattr(port, name),
        published=lambda: [{"seed": SEED.default, "count": 15}],
        generate=lambda rng: {
            "seed": seed(rng),
            "count": generators.size(rng, 1, _MOST_NUMBERS),
        },
    )


def _pxsort_case(rng: np.random.Generator) -> Case:
    drawn = values(rng, 1)
    first = generators.size(rng, 1, len(drawn))
    return {"values": drawn, "first": first, "last": generators.size(rng, first, len(drawn))}


def _mdsti_case(rng: np.random.Generator) -> Case:
    freedom = generators.size(rng, 1, legacy.MOST_VALUES) * rng.choice([0.5, 0.7, 1])
    return {"alpha": probability(rng), "freedom": float(np.float32(freedom))}


ROUTINES = (
    _generator(
        "random",
        "Uniform random numbers",
        r"s_{i} = 16807\, s_{i-1} \bmod (2^{31} - 1), \qquad"
        r" u_i = \frac{2 \lfloor s_i / 256 \rfloor + 1}{2^{24}}",
    ),
    _generator("expon", "Exponential random numbers", r"w_i = -\ln u_i"),
    _generator(
        "normal",
        "Normal random numbers",
        r"z_1 = \sqrt{-2 \ln u_1} \cos 2\pi u_2, \qquad z_2 = \sqrt{-2 \ln u_1} \sin 2\pi u_2",
        # The angle's rounding moves a value near zero as much as any other.
    ),
    _substitute(
        name="mdsti",
        summary="Two-sided quantile of Student's t",
        units=("MDSTI", "BETAIN"),
        formula=r"P(|T_f| > x) = \alpha",
        inputs=(
            Field("alpha", "Q", REAL, ALPHA.help, default=0.05),
            Field("freedom", "F", REAL, f"degrees of freedom, 0.5 to {legacy.MOST_VALUES}"),
        ),
        outputs=(Field("quantile", "X", REAL, "the quantile"),),
        legacy=legacy.mdsti,
        port=port.mdsti,
        modern=lambda alpha, freedom: -special.stdtrit(freedom, alpha / 2),
        published=lambda: [{"alpha": 0.05, "freedom": freedom} for freedom in (14.0, 24.0, 9.8)],
        generate=_mdsti_case,
    ),
    _substitute(
        name="mdnris",
        summary="Quantile of the normal distribution",
        units=("MDNRIS",),
        formula=r"\Phi(y) = p",
        inputs=(Field("probability", "P", REAL, PROBABILITIES),),
        outputs=(Field("quantile", "Y", REAL, "the quantile"),),
        legacy=legacy.mdnris,
        port=port.mdnris,
        modern=lambda probability: special.ndtri(probability),
        published=lambda: [{"probability": 0.975}],
        generate=lambda rng: {"probability": probability(rng)},
    ),
    _substitute(
        name="pxsort",
        summary="Sort part of a list, smallest first",
        units=("PXSORT",),
        formula=r"x_i \le x_{i+1} \le \dots \le x_j",
        inputs=(
            values_field("X", 1),
            Field("first", "II", INTEGER, "where sorting starts, from 1 to n", default=1),
            Field("last", "JJ", INTEGER, "where it ends, from `first` to n"),
        ),
        outputs=(Field("sorted", "X", REALS, "the values, ascending over that part"),),
        legacy=legacy.pxsort,
        port=port.pxsort,
        published=lambda: [{"values": [3.0, 1.0, 2.0], "first": 1, "last": 3}],
        generate=_pxsort_case,
    ),
)
