"""Aba's simulations, by the Fortran, by the port or by the modern code."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats
from availkit.harness.tables.computation import Implementation
from availkit.publications.printed import inputs
from availkit.publications.restored import historic_module
from availkit.pyport.robust import averages, jackknife
from availkit.pyport.studies.durations import of_family
from availkit.pyport.studies.simulation import Moments, replicate, replicate_in_threads
from availkit.wrappers.aba1981 import LARGEST_SEED, Law

PROCEDURES = ("JK", "LN", "MP")
SETTINGS = inputs("aba1981", "simulation")
SITUATIONS = inputs("aba1981", "situations")

#: A situation, a procedure and a printed figure.
Quantity = tuple[str, str, str]
#: Yields a situation, a procedure, and the estimates and limits of a block of replications.
_Intervals = Iterator[tuple[str, str, Floats, Floats, Floats]]
#: A situation, with its up and down times for a block of replications.
_Samples = tuple[str, jackknife.Sample, jackknife.Sample]


class Design(NamedTuple):
    """The size of the samples, and what is done with them."""

    n: int
    group: int = 1
    depth: int = 0
    biweighted: bool = False
    one_sided: bool = False

    @property
    def alpha(self) -> float:
        """Of a two-sided interval, each end of which is a one-sided limit at half its alpha."""
        return float(SETTINGS["alpha"] * (2 if self.one_sided else 1))


def simulate(
    implementation: Implementation,
    design: Design,
    situations: Sequence[str],
    replications: int,
    seed: int,
) -> dict[Quantity, Moments]:
    """Run a design in each situation. Legacy and port draw the same samples, and modern its own."""
    stream = [seed, replications, zlib.crc32("".join(situations).encode()), *design]
    rng = np.random.Generator(np.random.SFC64(stream))
    if implementation is Implementation.MODERN:
        return replicate_in_threads(
            _sampler(design, situations),
            lambda samples: _scores(design, _modern(design, *samples)),
            replications,
            rng,
            draws=design.n,
        )
    intervals = _historic(implementation, design, situations)
    return replicate(
        lambda rng, size: _scores(design, intervals(rng, size)), replications, rng, draws=design.n
    )


def law(situation: str, side: str) -> Law:
    """A situation's up or down times, as the program takes them."""
    settings = SITUATIONS[situation][side]
    shape = next((settings[name] for name in ("h", "shape", "sigma") if name in settings), 0.0)
    return settings["family"], settings["mean"], shape


def _scores(design: Design, intervals: _Intervals) -> dict[Quantity, ArrayLike]:
    truth = SETTINGS["availability"]
    scores: dict[Quantity, ArrayLike] = {}
    for situation, name, estimate, lower, upper in intervals:
        if design.one_sided:
            scores[situation, name, "lower limit's coverage"] = lower <= truth
            scores[situation, name, "upper limit's coverage"] = upper >= truth
            scores[situation, name, "average lower limit"] = lower
            scores[situation, name, "average upper limit"] = upper
        else:
            scores[situation, name, "coverage"] = (lower <= truth) & (upper >= truth)
            scores[situation, name, "average width"] = upper - lower
            scores[situation, name, "point availability"] = estimate
    return scores


def _historic(
    implementation: Implementation, design: Design, situations: Sequence[str]
) -> Callable[[np.random.Generator, int], _Intervals]:
    study = partial(
        historic_module(implementation, "aba1981").study,
        group=design.group,
        depth=design.depth,
        tuning=SETTINGS["tuning"] if design.biweighted else 0.0,
        alpha=design.alpha,
        availability=SETTINGS["availability"],
    )

    def intervals(rng: np.random.Generator, size: int) -> _Intervals:
        for situation in situations:
            seed = int(rng.integers(1, LARGEST_SEED, endpoint=True))
            laws = law(situation, "up"), law(situation, "down")
            _, results = study(seed, design.n, *laws, max(size, 2))
            by_procedure = results[:size].transpose(1, 2, 0).astype(float)
            for name, (estimate, lower, upper) in zip(PROCEDURES, by_procedure, strict=True):
                yield situation, name, estimate, lower, upper

    return intervals


def _sampler(
    design: Design, situations: Sequence[str]
) -> Callable[[np.random.Generator, int], Iterator[_Samples]]:
    """Situations with a distribution in common share its sample, and the work done on it."""
    laws = {(key, side): law(key, side) for key in situations for side in ("up", "down")}
    durations = {laws[key, side]: of_family(**SITUATIONS[key][side]) for key, side in laws}

    def draw(rng: np.random.Generator, size: int) -> Iterator[_Samples]:
        @lru_cache(maxsize=3)
        def sample(side: str, law: Law) -> jackknife.Sample:
            times = durations[law].samples(rng, size, design.n)
            grouped = times if design.group == 1 else jackknife.grouped(times, design.group)
            return jackknife.Sample(side, grouped)

        for key in situations:
            yield key, sample("up", laws[key, "up"]), sample("down", laws[key, "down"])

    return draw


def _modern(
    design: Design, situation: str, up: jackknife.Sample, down: jackknife.Sample
) -> _Intervals:
    average: averages.Averaging = averages.mean
    if design.depth:
        average = partial(averages.winsorized_mean, depth=design.depth)
    if design.biweighted:
        average = partial(averages.biweight, tuning=SETTINGS["tuning"])
    results = (
        jackknife.jackknife(up, down, average),
        jackknife.lognormal_jackknife(up, down, average),
        jackknife.moment_procedure(up, down),
    )
    for name, result in zip(PROCEDURES, results, strict=True):
        yield situation, name, result.estimate, *result.limits(1 - design.alpha)
