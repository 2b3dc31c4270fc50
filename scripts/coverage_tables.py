"""Print the tables of docs/which-method.md. It takes a few minutes.

Given the names of some methods, it prints only their columns of the first two tables.
"""

import sys
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from availkit.analysis.availability.methods.catalogue import METHODS, method_names
from availkit.analysis.availability.settings import Settings
from availkit.analysis.simulation.studies import System, plan
from availkit.checks import Floats
from availkit.estimation import estimate
from availkit.publications.aba1981 import situations as aba_situations
from availkit.pyport.common.ensemble import unavailability
from availkit.pyport.nonparametric.dirichlet_process import DirichletPrior, draw_distributions
from availkit.pyport.nonparametric.steady_state import credible_limits
from availkit.pyport.studies.durations import Durations, exponential, lognormal, weibull
from availkit.pyport.studies.simulation import replicate

SEED = 0
SITUATION_SIZES, SITUATION_SAMPLES = (5, 15, 25, 100), 10_000
CYCLES, SAMPLES, BAND_DRAWS = 50, 400, 400
TIMES = np.array([1.0, 20, 100, 400])
UP_TIMES = {
    "Exponential": exponential(100),
    "Wear-out (Weibull, shape 3)": weibull(100, 3),
    "Early failures (Weibull, shape 0.7)": weibull(100, 0.7),
}
DOWN_TIMES = lognormal(0.01, 0.8)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def situations(methods: Sequence[str]) -> None:
    """The methods on Aba's twelve situations, as `availkit simulate --situation all` runs them."""
    systems = aba_situations.systems("all")
    settings, ranges = Settings(seed=SEED), []
    for size in SITUATION_SIZES:
        studies, _ = plan(systems, [(size, size)], methods, settings)
        results = [study.run(SITUATION_SAMPLES, settings) for study in studies]
        covered = 100 * np.array([[one[name].covered.mean for name in methods] for one in results])
        widths = np.array([[one[name].width.mean for name in methods] for one in results])
        ranges.append([str(size), *(f"{np.median(c):.0f} ({c.min():.0f})" for c in covered.T)])
        if size == 15:
            rows = [
                [system.name, *(f"{value:.1f}" for value in row)]
                for system, row in zip(systems, covered, strict=True)
            ]
            rows.append(["Median width", *(f"{width:.3f}" for width in np.median(widths, axis=0))])
            print_table("15 cycles", ["Situation", *methods], rows)
    print_table("Median (worst)", ["Cycles", *methods], ranges)


def censoring() -> None:
    """The steady state, when each up period is cut off at a uniform time within three MTBFs."""
    methods = ["bayes", "jackknife", "nonparametric"]

    def experiment(up: Durations, rng: np.random.Generator, size: int) -> dict[str, list[bool]]:
        truth = up.mean / (up.mean + DOWN_TIMES.mean)
        covered: dict[str, list[bool]] = {name: [] for name in methods}
        for seed in rng.integers(2**31, size=size):
            life, limit = up.draw(rng, (CYCLES,)), rng.uniform(0, 3 * up.mean, CYCLES)
            down = DOWN_TIMES.draw(rng, (int((life <= limit).sum()),))
            seen = np.minimum(life, limit)
            results = estimate(seen, down, methods, up_censored=life > limit, seed=seed)
            for name, result in results.items():
                covered[name].append(result.lower <= truth <= result.upper)
        return covered

    rows = (
        [name, *(f"{100 * one.mean:.0f}" for one in coverage.values())]
        for name, up in UP_TIMES.items()
        for coverage in [replicate(partial(experiment, up), SAMPLES, SEED)]
    )
    print_table("Censoring", ["Up times", *methods], rows)


def bands() -> None:
    """A(t), against the renewal model's."""

    def limits(up: Floats, down: Floats, rng: np.random.Generator) -> Floats:
        ups, downs = (
            draw_distributions(times, times[:0], DirichletPrior(), BAND_DRAWS, rng)
            for times in (up, down)
        )
        exponential_model = [(p.lower, p.upper) for p in estimate(up, down, at=TIMES).over_time]
        free = credible_limits(1 - unavailability(ups, downs, TIMES).T, 0.95)
        return np.hstack([np.transpose(exponential_model), free])

    def experiment(system: System, rng: np.random.Generator, size: int) -> dict[int, Floats]:
        truth = np.tile([system.availability(time) for time in TIMES], 2)
        samples = zip(
            *(d.samples(rng, size, CYCLES) for d in (system.up, system.down)), strict=True
        )
        lower, upper = np.stack([limits(up, down, rng) for up, down in samples], axis=-1)
        return dict(enumerate((lower <= truth[:, None]) & (truth[:, None] <= upper)))

    def row(name: str, up: Durations) -> list[str]:
        coverage = replicate(partial(experiment, System(name, up, DOWN_TIMES)), SAMPLES, SEED)
        pairs = np.reshape([100 * one.mean for one in coverage.values()], (2, -1)).T
        return [name, *(f"{bayes:.0f} / {free:.0f}" for bayes, free in pairs)]

    header = ["Up times", *(f"t = {time:g}" for time in TIMES)]
    print_table("A(t): bayes / nonparametric", header, map(row, UP_TIMES, UP_TIMES.values()))


if __name__ == "__main__":
    if chosen := sys.argv[1:]:
        situations(method_names(chosen))
    else:
        situations(list(METHODS))
        censoring()
        bands()
