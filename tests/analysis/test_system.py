"""A system's estimate, against plain simulation from the posteriors and sums done by hand."""

import numpy as np
import pandas as pd
import pytest

from availkit import InputError, estimate_log
from availkit.analysis.availability.systems.expression import parse_system
from availkit.pyport.studies import durations
from availkit.pyport.systems.structure import Gate
from scripts.system_coverage import MTBF, MTTR, SYSTEMS, Plant, coincidence, coverage

MIXED = "series(a, parallel(b, c), kofn(2, d, e, f))"
WINDOW = {"window_from": 0, "window_to": 1000, "unit": "hours"}
LOG = pd.DataFrame(
    [
        ("a", 100, 110),
        ("b", 200, 240),
        ("c", 230, 260),
        ("a", 235, 250),
        ("b", 500, 520),
        ("c", 700, 730),
        ("a", 900, 905),
    ],
    columns=["part", "start", "end"],
)


@pytest.fixture(scope="module")
def cycles():
    rng = np.random.default_rng(1)
    return pd.concat(
        pd.DataFrame(
            {"part": name, "up": rng.exponential(100, 20), "down": rng.exponential(mttr, 20)}
        )
        for name, mttr in zip("abcdef", (1, 30, 20, 5, 6, 7), strict=True)
    )


def system_of(source, expression, method="bayes", **options):
    return estimate_log(source, method, by="part", system=expression, **options).system


def test_limits_chances_and_costs_are_those_of_simulation(cycles):
    system = system_of(cycles, MIXED, at=10, target=0.93)
    rng, totals = np.random.default_rng(2), cycles.groupby("part").sum()
    failure, repair = (
        rng.gamma(20, size=(6, 500_000)) / totals[[side]].to_numpy() for side in ("up", "down")
    )

    def mixed(a, b, c, d, e, f):
        return a * (b + c - b * c) * (d * e + d * f + e * f - 2 * d * e * f)

    for point in (system.over_time[0], system):
        total = failure + repair
        up = (repair + failure * np.exp(-total * point.time)) / total
        down = 1 - mixed(*up)
        assert point.unavailability == pytest.approx(down.mean(), rel=2e-3)
        limits = np.quantile(down, [0.025, 0.975])
        assert point.unavailability_limits == pytest.approx(limits, rel=0.01)
        assert point.probability == pytest.approx(np.mean(down <= 0.07), abs=0.005)
    for cost in system.components:
        saved = mixed(*np.where(totals.index.to_numpy()[:, None] == cost.name, 1, up)) - mixed(*up)
        assert cost.saving == pytest.approx(saved.mean(), rel=5e-3)
        assert cost.saving_limits == pytest.approx(np.quantile(saved, [0.025, 0.975]), rel=0.02)
    assert [cost.name for cost in system.components[:2]] == ["b", "c"]
    assert system.observed is None
    assert system.to_frame()["time"].tolist() == [np.inf, 10]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"side": "lower", "level": 0.9},
        {"prior_mtbf": 200, "prior_mttr": 5},
        {"up_shape": 2, "down_shape": 3},
        {"method": "nonparametric", "prior_mtbf": 200, "prior_mttr": 5},
    ],
)
@pytest.mark.parametrize("expression", ["a", "parallel(a, A)", "series(a, parallel(a, b))"])
def test_a_system_that_is_one_component_has_its_result(expression, options):
    groups = estimate_log(
        LOG, by="part", system=expression, at=[0, 80], target=0.97, **WINDOW, **options
    )
    pairs = zip(*((one, *one.over_time) for one in (groups.system, groups["a"])), strict=True)
    for ours, own in pairs:
        assert ours.estimate == pytest.approx(own.estimate, rel=1e-12)
        assert ours.unavailability_limits == pytest.approx(own.unavailability_limits, rel=0.02)
        assert ours.probability == pytest.approx(own.probability, abs=0.005)


def test_components_with_the_same_data_and_seed_are_still_independent(cycles):
    own = cycles[cycles["part"] == "b"]
    twins = pd.concat([own, own.assign(part="c")])
    groups = estimate_log(twins, "nonparametric", by="part", system="parallel(b, c)")
    one, both = (np.ptp(np.log(r.unavailability_limits)) for r in (groups["b"], groups.system))
    assert both / one == pytest.approx(np.sqrt(2), rel=0.05)


def test_a_component_that_never_failed_lowers_the_lower_limit_alone():
    without, series, parallel = (
        system_of(LOG, expression, prior_mttr=10, **WINDOW)
        for expression in ("a", "series(a, valve)", "parallel(a, valve)")
    )
    assert series.estimate == without.estimate
    assert series.upper == pytest.approx(without.upper, abs=1e-4)
    assert series.lower < without.lower - 0.05
    assert series.components[-1].saving == 0 < series.components[-1].saving_limits[1]
    assert any("No failure of 'valve'" in warning for warning in series.warnings)
    assert (parallel.side, parallel.estimate, parallel.upper) == ("lower", 1, 1)
    assert without.lower < parallel.lower < 1


def test_a_component_with_no_rows_is_one_whose_rows_were_all_left_out():
    planned = pd.concat([LOG, pd.DataFrame({"part": ["v"], "start": 300, "end": 301})])
    options = {"prior_mttr": 10, "prior_mtbf": 500, **WINDOW}
    absent = system_of(LOG, "series(a, v)", **options)
    excluded = system_of(planned, "series(a, v)", exclude={"start": 300}, **options)
    assert absent.to_frame().equals(excluded.to_frame())
    assert absent.components[-1].saving > 0


def test_the_observed_availability_counts_overlaps_once():
    seen = system_of(LOG, "series(a, parallel(b, c))", **WINDOW).observed
    assert (seen.outages, seen.total_down, seen.availability) == (3, 10 + 20 + 5, 0.965)
    assert (seen.window, seen.coincide) == (("0", "1000"), False)


def states_of(log):
    edges = (("start", "down"), ("end", "up"))
    return pd.concat(
        pd.DataFrame({"part": log["part"], "time": log[edge], "state": state})
        for edge, state in edges
    ).sort_values("time")


@pytest.mark.parametrize(("source", "column"), [(LOG, None), (states_of(LOG), "time")])
def test_components_share_the_window_of_the_whole_log(source, column):
    groups = estimate_log(source, by="part", system="parallel(b, c)", time_column=column)
    assert (groups["b"].data.failures, groups["b"].data.total_up) == (2, 805 - 60)
    assert (groups.system.observed.window, groups.system.observed.total_down) == (
        ("100", "905"),
        10,
    )
    assert groups.system.warnings == ("The system leaves out 1 group: 'a'.",)


def test_components_that_were_never_watched_together_have_no_observed_availability():
    probes = pd.DataFrame({"part": np.repeat(["a", "b"], 20), "time": range(40)})
    probes["state"] = np.where(probes["time"] % 7 == 3, "down", "up")
    system = system_of(probes, "series(a, b)", time_column="time")
    assert system.observed is None
    assert "no time at which all components were observed" in system.warnings[0]


def test_a_common_cause_is_reported_with_its_components():
    plant = Plant(MIXED, 30, common=15, stopped="bc")
    (system,) = plant.estimates(1)
    (warning,) = system.warnings
    assert all(part in warning for part in ("Outages coincide", "'b'", "'c'", "too high"))
    (system,) = plant._replace(common=1, stopped="abcdef").estimates(1)
    assert "6 components were down together" in system.warnings[0]


def test_independent_bursts_are_seldom_said_to_coincide():
    plant = Plant(
        "kofn(2, a, b, c)", 30, durations.weibull(MTBF, 0.5), durations.lognormal(MTTR, 1.5)
    )
    assert coincidence(plant, 40) <= 2 / 40


def test_limits_cover_the_truth():
    found = coverage(Plant(SYSTEMS["Two in series"], 10), 60)
    assert min(found["Both limits"], found["Both, of A(20)"]) >= 0.85


def test_many_components_with_few_repairs_get_a_warning():
    (system,) = Plant(SYSTEMS["Twelve in series"], 3).estimates(1)
    assert any("few repairs" in warning for warning in system.warnings)


@pytest.mark.parametrize(
    ("text", "structure"),
    [
        (" SERIES ( a ,\n b ) ", Gate(2, ("a", "b"))),
        ("kofn(1, 1, 2)", Gate(1, ("1", "2"))),
        ("parallel(east / 1, series)", Gate(1, ("east / 1", "series"))),
        ("""parallel("a, b", 'c (2)', Bob's, 泵)""", Gate(1, ("a, b", "c (2)", "Bob's", "泵"))),
    ],
)
def test_expressions(text, structure):
    assert parse_system(text) == structure


@pytest.mark.parametrize(
    ("expression", "options", "message"),
    [
        ("", {}, "character 1: expected a component's name"),
        ("series()", {}, "character 8: expected a component's name"),
        ("series(a,, b)", {}, "character 10: expected a component's name"),
        ("series(a, b", {}, "closing bracket, but found the end"),
        ("series(a, b))", {}, "character 13: expected nothing more"),
        ("a, b", {}, "expected nothing more"),
        ('series("a, b)', {}, "never closed"),
        ("paralel(a, b)", {}, "did you mean parallel"),
        ("print(a)", {}, "'print' is not series, parallel or kofn"),
        ("kofn(a, b)", {}, "how many must be up"),
        ("kofn(0, a, b)", {}, "how many must be up"),
        ("kofn(1.5, a, b)", {}, "how many must be up"),
        ("kofn(", {}, "how many must be up"),
        ("kofn(3, a, b)", {}, "needs 3 up, but has 2 inputs"),
        ("series(" * 2000, {}, "at most 50 deep"),
        (f"series({','.join(map(str, range(501)))})", {}, "the limit is 500"),
        (["a", "b"], {}, "takes a text"),
        ("series(a, bb)", {}, "no component 'bb'; did you mean b.*prior_mttr"),
        ("a", {"method": "jackknife"}, "needs posteriors"),
        ("a", {"level": 0.9999}, "levels up to 0.999"),
        ("a", {"by": None}, "system needs a file and by"),
        (
            "series(a, c)",
            {"window_to": 220},
            "the system needs 'c', where .*no failure.*prior_mttr",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(expression, options, message):
    with pytest.raises(InputError, match=message):
        estimate_log(LOG, system=expression, **{"by": "part", **WINDOW, **options})
