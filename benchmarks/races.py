"""Our code and a peer on the same work."""

import json
import math
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import mpmath
import numpy as np
from scipy import integrate, stats

from availkit import kaplan_meier, point_availability, posterior_mean
from availkit.checks import Floats
from availkit.harness.tables.computation import Implementation
from availkit.publications.aba1981.simulation import PROCEDURES, SITUATIONS, Design, law, simulate
from availkit.pyport.survival import ferguson_phadia, susarla_van_ryzin
from availkit.wrappers import aba1981
from availkit.wrappers.extension import fortran
from benchmarks import workloads
from benchmarks.measuring import (
    Job,
    agreement,
    best_cpu_times,
    best_processes,
    best_times,
    duration,
)
from tests.oracles import posterior_unavailability_exactly

HEADER = ["work", "against", "ours", "theirs", "ratio", "target", "", "note"]


class Race(NamedTuple):
    """Two times, and how many times faster ours should be. A ratio over 1 is in our favour."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float | None
    note: str = ""
    other_target_met: bool = True

    def row(self) -> list[str]:
        """Its line in the table."""
        ratio = self.theirs / self.ours
        met = self.other_target_met and ratio >= (self.target or 0)
        target = [f"{self.target:.3g}", "met" if met else "MISSED"] if self.target else ["", ""]
        times = [duration(self.ours), duration(self.theirs)]
        return [self.work, self.peer, *times, f"{ratio:.3g}", *target, self.note]


def posterior_batch() -> Iterator[Race]:
    """Per estimate. The Fortran is called without the wrapper's checks."""
    up, down = workloads.samples(100_000)
    # The Fortran can agree only where its limit holds the posterior and its grid resolves it.
    within = np.flatnonzero((np.abs(up.sum(axis=1) - 4000) < 1000) & (down.sum(axis=1) > 1100))[
        :200
    ]

    def ours() -> Any:
        return posterior_mean(*workloads.posterior(up, down))

    def theirs() -> list[float]:
        with fortran("kuo1981_bayes") as shim:
            shim.set_prior(workloads.TIME, workloads.MEAN_UP, workloads.MEAN_DOWN)
            return [shim.call_bayes(sample, repairs) for sample, repairs in singles]

    singles = [(up[i].astype(np.float32), down[i].astype(np.float32)) for i in within]
    agreement(ours()[within], theirs(), 1e-3)
    error = agreement(ours()[:20], [_exact(up[i], down[i]) for i in range(20)], 1e-12)
    our_time, their_time = best_times(ours, theirs)
    times = our_time / len(up), their_time / len(within)
    yield Race("posterior_mean, each of 100,000", "Kuo's Fortran", *times, 100, _error(error))


def posterior_call() -> Iterator[Race]:
    """dblquad gets plain `math`, rates scaled to 1, and the loosest tolerance that gives 1e-12."""
    up, down = (times[0] for times in workloads.samples(1))
    a, p, b, q, t = _lone_posterior(up, down)
    norm = math.gamma(a) * math.gamma(b)

    def integrand(x: float, y: float) -> float:
        failure, repair = x / p, y / q
        availability = (repair + failure * math.exp(-(failure + repair) * t)) / (failure + repair)
        return availability * math.pow(x, a - 1) * math.pow(y, b - 1) * math.exp(-x - y) / norm

    def theirs(tolerance: float) -> float:
        return integrate.dblquad(integrand, 0, np.inf, 0, np.inf, epsabs=0, epsrel=tolerance)[0]

    exact = _exact(up, down)
    tolerance = next(10.0**-k for k in range(3, 14) if abs(theirs(10.0**-k) - exact) < 1e-12)
    error = agreement(posterior_mean(a, p, b, q, t), exact, 1e-12)
    times = best_times(partial(posterior_mean, a, p, b, q, t), partial(theirs, tolerance))
    yield Race("posterior_mean, one call", "scipy dblquad", times[0], times[1], 100, _error(error))


def survival() -> Iterator[Race]:
    """A fit and 1,000 evaluations."""
    for count, target in ((1_000_000, 4), (1000, 1)):
        data = workloads.lifetimes(count)
        ours = partial(_fit_and_evaluate, kaplan_meier, *data)
        peers = _kaplan_meier_peers(*data)
        gap = max(agreement(ours(), peer(), 1e-9) for peer in peers.values())
        our_time, sort_time, *times = best_cpu_times(
            ours, partial(np.sort, data[0]), *peers.values()
        )
        their_time, fastest = min(zip(times, peers, strict=True))
        work = f"kaplan_meier, n = {count:,}"
        yield Race(work, f"{fastest}, fastest of 4", our_time, their_time, target, _gap(gap))
        if count > 1000:
            yield Race(work, "one np.sort", our_time, sort_time, None)
            for estimator in (susarla_van_ryzin, ferguson_phadia):
                bayes = partial(_fit_and_evaluate, estimator, *data)
                note = _gap(agreement(bayes(), ours(), 1e-4))
                bayes_time, our_time = best_cpu_times(bayes, ours)
                work = f"{estimator.__name__}, n = {count:,}"
                yield Race(work, "our kaplan_meier", bayes_time, our_time, 1 / 3, note)


def renewal() -> Iterator[Race]:
    """Gamma up and log-normal down, built within the time. The peer's grows with the horizon."""
    import surpyval
    from repyability import RepairableRBD

    def ours(times: Floats) -> Any:
        return point_availability(stats.gamma(2, scale=500), stats.lognorm(0.8, scale=50), times)

    def theirs(times: Floats) -> Any:
        component = {
            "reliability": surpyval.Gamma.from_params([2, 1 / 500]),
            "repairability": surpyval.LogNormal.from_params([math.log(50), 0.8]),
        }
        return RepairableRBD([("s", "c"), ("c", "t")], {"c": component}).point_availability(times)

    for cycles in (5, 20):
        times = np.linspace(0, 1000 * cycles, 1000)
        jobs = partial(ours, times), partial(theirs, times)
        note = _gap(agreement(jobs[0](), jobs[1](), 1e-6))
        our_time, their_time = best_cpu_times(*jobs)
        work = f"point_availability, 1,000 times in {cycles} cycles"
        yield Race(work, "RePyability", our_time, their_time, 5, note)


def aba_tables() -> Iterator[Race]:
    """Ours uses every core, and lets situations share draws. So it also runs like for like."""
    replications = 10_000
    designs = [(n, situation) for n in workloads.ABA_SIZES for situation in SITUATIONS]

    def theirs() -> list[Any]:
        return [
            aba1981.study(seed, n, law(situation, "up"), law(situation, "down"), replications)[0]
            for seed, (n, situation) in enumerate(designs, 1)
        ]

    def apart() -> list[Any]:
        return [simulate(Implementation.MODERN, Design(n), s, replications, 0) for n, s in designs]

    shared = workloads.aba_study(replications)
    by_size = dict(zip(workloads.ABA_SIZES, shared(), strict=True))
    coverages = [[by_size[n][s, name, "coverage"].mean for name in PROCEDURES] for n, s in designs]
    # Four standard errors of a difference, at the lowest coverage in the tables.
    tolerance = 4 * math.sqrt(2 * 0.82 * 0.18 / replications)
    note = _gap(agreement(coverages, [summary[:, 0] for summary in theirs()], tolerance))
    shared_time, their_time = best_times(shared, theirs)
    work = "Aba's Tables 1 and 2, 10,000 replications"
    yield Race(work, "Aba's Fortran", shared_time, their_time, 2, f"coverages {note}")
    apart_time, their_time = best_times(apart, theirs, clock=time.process_time)
    yield Race("the same in CPU time, no draws shared", "Aba's Fortran", apart_time, their_time, 2)


def outage_log() -> Iterator[Race]:
    """Whole processes. pandas only reads the file: by its own parser, and by pyarrow's."""
    for zone, work in (("", "estimate, log of 1,000,000 outages"), ("Z", "the same, times in UTC")):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "log.csv")
            hours_down = workloads.write_log(path, 1_000_000, zone)
            reads = (
                ["-c", f"import pandas; pandas.read_csv({str(path)!r}, {how})"]
                for how in ("parse_dates=[0, 1], date_format='ISO8601'", "engine='pyarrow'")
            )
            estimate = ["-m", "availkit", "estimate", str(path), "--json"]
            ours, plain, arrow = best_processes(estimate, *reads, rounds=3, by="cpu_seconds")
        agreement(json.loads(ours.output)["data"]["total_down"], hours_down, 1e-6)
        note, small = f"{ours.megabytes:.0f} MB, target 500", ours.megabytes < 500
        yield Race(
            work, "pandas read_csv", ours.cpu_seconds, plain.cpu_seconds, 1 / 1.5, note, small
        )
        yield Race(work, "the same with pyarrow", ours.cpu_seconds, arrow.cpu_seconds, 1 / 1.5)


def start_up() -> Iterator[Race]:
    """Whole processes. `import availkit` loads nothing until it is used, so a function is named."""
    library, special, usage, stats_import = best_processes(
        ["-c", "from availkit import estimate"],
        ["-c", "import scipy.special"],
        ["-m", "availkit", "--help"],
        ["-c", "import scipy.stats"],
    )
    work = "from availkit import estimate"
    yield Race(work, "import scipy.special", library.seconds, special.seconds, None)
    yield Race(
        "availkit --help", "import scipy.stats, a limit", usage.seconds, stats_import.seconds, 3
    )


def verify() -> Iterator[Race]:
    """Every table, as a whole process."""
    (process,) = best_processes(["-m", "availkit", "verify"], rounds=2)
    yield Race("availkit verify", "the limit", process.seconds, 30, 1)


def _lone_posterior(up: Floats, down: Floats) -> list[float]:
    return [float(argument) for argument in workloads.posterior(up, down)]


def _exact(up: Floats, down: Floats) -> float:
    with mpmath.workdps(30):
        return float(1 - posterior_unavailability_exactly(*_lone_posterior(up, down)))


def _error(error: float) -> str:
    return f"error {error:.0e}"


def _gap(gap: float) -> str:
    return f"differ by {gap:.0e}"


def _fit_and_evaluate(
    estimator: Callable[..., Any], times: Floats, observed: Any, at: Floats
) -> Any:
    return estimator(times, observed)(at)


def _kaplan_meier_peers(times: Floats, observed: Any, at: Floats) -> dict[str, Job]:
    import lifelines
    import surpyval
    from statsmodels.duration.survfunc import SurvfuncRight

    def with_statsmodels() -> Any:
        fit = SurvfuncRight(times, observed)
        return np.append(1, fit.surv_prob)[np.searchsorted(fit.surv_times, at, side="right")]

    def with_scipy() -> Any:
        return stats.ecdf(stats.CensoredData.right_censored(times, ~observed)).sf.evaluate(at)

    return {
        "statsmodels": with_statsmodels,
        "scipy.stats.ecdf": with_scipy,
        "surpyval": lambda: surpyval.KaplanMeier.fit(times, c=(~observed).astype(int)).sf(at),
        "lifelines": lambda: lifelines.KaplanMeierFitter().fit(times, observed).predict(at),
    }
