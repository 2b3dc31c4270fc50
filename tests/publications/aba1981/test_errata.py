"""The evidence behind the errata and readings of Aba (1981)."""

from functools import cache, lru_cache

import numpy as np
import pytest
from scipy import special, stats

from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.golden import LOST
from availkit.publications.aba1981.simulation import SITUATIONS, Design
from availkit.publications.aba1981.tables import Figure, shared_simulation
from availkit.publications.printed import errata, tables
from availkit.publications.verification import verify_table
from availkit.pyport.robust import jackknife

MEAN_UP, MEAN_DOWN = 73.036, 3.844231
LOGNORMAL = stats.lognorm(np.sqrt(np.log(2)), scale=np.e)
STATED_REPLICATIONS = 1000


def draw(situation, rng, shape):
    """Up and down times, as the thesis's Chapter II describes each situation."""

    def long_tailed(h):
        x = rng.exponential(size=shape)
        return (1 - h) ** 2 * x * np.exp(h * x)

    def long_tailed_lognormal(h):
        w = LOGNORMAL.rvs(shape, rng)
        return w * (1 + h * w) / (LOGNORMAL.mean() + h * LOGNORMAL.moment(2))

    up = long_tailed({"G": 0.2, "H": 0.4}.get(situation, 0))
    down = {
        "A": lambda: LOGNORMAL.rvs(shape, rng) / LOGNORMAL.mean(),
        "C": lambda: rng.gamma(2, 1 / 2, shape),
        "D": lambda: rng.gamma(1 / 2, 2, shape),
        "E": lambda: long_tailed(0.2),
        "F": lambda: long_tailed(0.4),
        "I": lambda: rng.weibull(2, shape) / special.gamma(1.5),
        "J": lambda: rng.weibull(1 / 2, shape) / 2,
        "K": lambda: long_tailed_lognormal(0.2),
        "L": lambda: long_tailed_lognormal(0.4),
    }.get(situation, lambda: long_tailed(0))()
    return MEAN_UP * up, MEAN_DOWN * down


@lru_cache(maxsize=4)
def direct_simulation(situation, design, procedure, replications):
    """Estimates and limits straight from the thesis's formulas, with none of the library's code."""
    n = design.n // design.group
    drawn = draw(situation, np.random.default_rng(0), (n, design.group, replications))
    up, down = (times.mean(axis=1) for times in drawn)

    def plain(times):
        """The log of the mean: of the whole sample, and then with each time left out."""
        return np.log(times.mean(axis=0)), np.log((times.sum(axis=0) - times) / (n - 1))

    def lognormal(times):
        logs = np.log(times)
        means = (logs.sum(axis=0) - logs) / (n - 1)
        variances = ((logs**2).sum(axis=0) - logs**2 - (n - 1) * means**2) / (n - 2)
        return logs.mean(axis=0) + logs.var(axis=0, ddof=1) / 2, means + variances / 2

    if procedure == "MP":
        return special.expit(lognormal(up)[0] - lognormal(down)[0]), None, None

    of_up, of_down = plain(up), (plain if procedure == "JK" else lognormal)(down)
    values = n * (of_up[0] - of_down[0]) - (n - 1) * (of_up[1] - of_down[1])
    if design.depth:
        values = values.clip(*np.sort(values, axis=0)[[design.depth, -1 - design.depth]])
    freedom = n - 2 * design.depth - 1
    error = values.std(axis=0, ddof=1) / np.sqrt(n) * (n - 1) / freedom
    half = stats.t.isf(design.alpha / 2, freedom) * error
    return special.expit(values.mean(axis=0) + np.outer([0, -1, 1], half))


def directly(figure, replications=10_000):
    """A value for each replication, whose mean is the figure."""
    estimate, lower, upper = direct_simulation(
        figure.situation, figure.design, figure.procedure, replications
    )
    return {
        "point availability": lambda: estimate,
        "average width": lambda: upper - lower,
        "variance of width": lambda: (upper - lower - np.mean(upper - lower)) ** 2,
        "lower limit's coverage": lambda: lower <= 0.95,
        "upper limit's coverage": lambda: upper >= 0.95,
        "average lower limit": lambda: lower,
        "average upper limit": lambda: upper,
    }[figure.name]()


@pytest.mark.parametrize(
    ("name", "replications"),
    [
        ("truncated-sums", 60_000),
        ("weibull-moment-estimates", 10_000),
        ("weibull-moment-small-gap", 10_000),
        ("gamma-baseline", 10_000),
        ("winsorized-variance", 10_000),
        ("one-sided-lognormal", 10_000),
        ("one-sided-weibull", 10_000),
    ],
)
def test_a_direct_simulation_gives_the_pin_and_not_the_print(name, replications):
    entry = errata()[f"aba1981/{name}"]
    for cell in entry.cells:
        table, key = tables()[cell.table], (cell.row, cell.column)
        values = directly(Figure.at(table, key), replications)
        assert abs(values.mean() - float(cell.ours)) < 4 * stats.sem(values), cell
        assert abs(values.mean() - float(table.printed[key])) > 4 * stats.sem(values), cell
        # The inferred length of Aba's runs must not be what makes a printed number wrong.
        stated_errors = abs(float(cell.ours) - float(table.printed[key])) / (
            values.std() / np.sqrt(STATED_REPLICATIONS)
        )
        assert stated_errors > 4 or entry.kind != "erratum", cell


def ibm_mean(values):
    """The mean of each column, added up in six hexadecimal digits with truncation."""
    total = np.zeros(values.shape[1])
    for row in values:
        total += row
        hex_digits = -(-np.frexp(total)[1] // 4)
        step = np.ldexp(1.0, 4 * hex_digits - 24)
        total = np.floor(total / step) * step
    return total / len(values)


def test_ibm_addition_truncates():
    assert ibm_mean(np.array([[4096.0], [1.9 / 256]])) * 2 == 4096 + 1 / 256
    assert ibm_mean(np.array([[4095.0], [1.9 / 4096]])) * 2 == 4095 + 1 / 4096


def test_truncation_over_ten_thousand_replications_explains_the_low_point_availabilities():
    printed, estimates = [], []
    for number in (1, 2, 9, 10):
        table = tables()[f"aba1981/{number}"]
        for row in table.rows:
            key = row, "point availability"
            figure = Figure.at(table, key)
            unexplained = number < 3 and figure.situation in "IJ"
            unexplained |= (number, row) in ((1, "B, JK"), (1, "B, LN"))
            if not unexplained and table.printed[key] != LOST:
                printed.append(table.number(*key))
                estimates.append(directly(figure))
    runs = np.array(estimates, dtype=float).T
    exact, truncated = runs.mean(axis=0), ibm_mean(runs)
    # Half a step of 1/256 on each term after the sum passes 4096, and of 1/4096 from 256 to there.
    half_steps = (1 - 4096 / runs.sum(axis=0)) / 512 + 3840 / runs.sum(axis=0) / 8192
    assert exact - truncated == pytest.approx(half_steps, abs=0.0001)
    assert runs[:1000].mean(axis=0) - ibm_mean(runs[:1000]) == pytest.approx(0.0001, abs=0.00002)

    error = np.sqrt(2) * stats.sem(runs)
    assert np.mean((printed - exact) / error) < -2.5
    assert abs(np.mean((printed - truncated) / error)) < 0.6
    assert np.abs((printed - truncated) / error).max() < 4


def test_the_printed_coverages_scatter_as_ten_thousand_replications_would():
    squares = []
    for number in (1, 2):
        table = tables()[f"aba1981/{number}"]
        design = Design(table.inputs["n"])
        totals = shared_simulation(Implementation.MODERN, design, "".join(SITUATIONS), 40_000, 0)
        for key in ((row, "coverage") for row in table.rows):
            if all(entry.kind == "reading" for entry, _ in table.entries(key)):
                ours = Figure.at(table, key).of(totals)
                error = np.hypot(ours.error, ours.published_error)
                squares.append(((ours.value - table.number(*key)) / error) ** 2)
    # Runs of 1,000 would give about 8.
    assert 0.5 < np.mean(squares) < 2


def test_the_moment_variance_without_its_quarter_fails(monkeypatch):
    right = jackknife.Sample.lognormal_moments.func

    def without_quarter(sample):
        centre, variance = right(sample)
        of_mean = np.log(sample.times).var(axis=-1, ddof=1) / sample.count
        return centre, of_mean + 4 * (variance - of_mean)

    monkeypatch.setattr(jackknife.Sample, "lognormal_moments", property(without_quarter))
    uncached = cache(shared_simulation.__wrapped__)
    monkeypatch.setattr("availkit.publications.aba1981.tables.shared_simulation", uncached)
    cells = verify_table(tables()["aba1981/1"]).cells
    failed = {(cell.row, cell.column) for cell in cells if cell.failures}
    assert failed >= {(f"{situation}, MP", "average width") for situation in SITUATIONS}
    assert all(row.endswith("MP") for row, _ in failed)
