"""What `availkit.estimate` takes, refuses, warns of and prints."""

import dataclasses
import math
import pickle
from datetime import timedelta
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from availkit import InputError, estimate
from availkit.analysis.availability.checks.goodness_of_fit import as_if_uncensored

UP = [556.0, 1668, 68, 1028, 711, 302]
DOWN = [18.5, 20.25, 2.5, 9, 41.5, 4]


def hours(values):
    return [timedelta(hours=value) for value in values]


@pytest.mark.parametrize("form", [tuple, np.array, pd.Series, hours, lambda x: pd.Series(hours(x))])
def test_every_container_gives_one_result_and_is_left_alone(form):
    up, down = form(UP), form(DOWN)
    assert estimate(up, down, "all", unit="h") == estimate(UP, DOWN, "all", unit="hours")
    assert (list(up), list(down)) == (list(form(UP)), list(form(DOWN)))


def test_timedeltas_are_taken_in_the_datas_unit():
    assert estimate(hours(UP), hours(DOWN)).data.unit == "hours"
    minutes = [60 * x for x in UP]
    timed = {"at": timedelta(hours=2), "prior_mttr": pd.Timedelta("30min")}
    mixed = estimate(minutes, hours(DOWN), unit="min", **timed)
    assert mixed == estimate(minutes, [60 * x for x in DOWN], unit="min", at=120, prior_mttr=30)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((UP, [1, -1]), {}, r"down\[1\]"),
        ((UP, hours(DOWN)), {}, "one has timedeltas and one numbers"),
        ((UP, DOWN), {"at": timedelta(1)}, "at has a unit and the data have none"),
        ((UP, DOWN), {"at": [-1]}, r"at\[0\]"),
        ((UP, DOWN), {"up_censored": [1, 2, 1, 1, 1, 1]}, "coded 1/2"),
        ((UP, DOWN), {"up_censored": [True]}, "up has 6, up_censored has 1"),
        ((UP, DOWN, "jacknife"), {}, "did you mean jackknife"),
        ((UP, DOWN, []), {}, "list of names"),
        ((UP, DOWN), {"level": 95}, "write 0.95"),
        ((UP, DOWN), {"target": math.nan}, "target"),
        ((UP, DOWN), {"side": "left"}, "side"),
        ((UP, DOWN), {"unit": "fortnights"}, "unit must be"),
        ((UP, DOWN), {"prior_failures": 3}, "needs prior_mtbf"),
        ((UP, DOWN), {"prior_mtbf": 0}, "prior_mtbf"),
        ((UP, DOWN), {"prior_mtbf": 9, "prior_gamma": (1, 1, 1, 1)}, "not both"),
        ((UP, DOWN), {"prior_gamma": (1, 1)}, "takes 4 numbers"),
        ((UP, DOWN), {"winsorize": 1, "biweight": True}, "not both"),
        ((UP, DOWN, "jackknife"), {"winsorize": 3}, "winsorize=3 needs at least 8"),
        ((UP, DOWN, "nonparametric"), {"level": 0.9999}, "4,000 draws"),
        (([1e308, 1e308], DOWN), {}, r"up\[0\]"),
        ((), {}, "no up time"),
        ((), {"prior_mtbf": 9}, "prior_mttr"),
        (([3000], []), {"up_censored": [1]}, "MTBF above 1,001 with 95% confidence.*prior_mttr"),
        (([3000], DOWN, "mle"), {"up_censored": [1]}, "no failure"),
        ((UP, [5]), {"down_censored": [1]}, "none has ended"),
        ((UP, [0, 0]), {}, "every down time is 0"),
        ((UP, [1, 2, 0, 4], "lognormal-jackknife"), {}, r"down\[2\] is 0"),
        (([1, 0, 3, 4], DOWN, ["bayes", "moments"]), {}, r"moments: up\[1\] is 0"),
        (([9], [1], "jackknife"), {}, "at least 2"),
        (([9] * 6, [1] * 6, "jackknife"), {}, "give 0.9 with no spread"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(InputError, match=message):
        estimate(*arguments, **options)


def test_one_cycle_has_wide_limits_and_says_what_could_not_run():
    results = estimate([90], [10], "all")
    assert (results["bayes"].lower, results["bayes"].upper) == pytest.approx((9 / 48, 351 / 352))
    assert "cannot check" in results["bayes"].warnings[0]
    assert "were cut" in results["mle"].warnings[0]
    assert set(results.skipped) == {"jackknife", "lognormal-jackknife", "moments", "nonparametric"}


def test_constant_data_point_to_a_method_that_can_use_them():
    results = estimate([9] * 30, [1] * 30, "all")
    assert "too wide. Prefer method='nonparametric'" in results["bayes"].warnings[0]
    assert 0.89 < results["nonparametric"].lower < 0.9 < results["nonparametric"].upper < 0.91


def test_a_method_names_what_it_did_not_use():
    result = estimate(UP, DOWN, "moments", prior_mtbf=900, biweight=True, at=5)
    assert result.warnings == (
        "Does not use prior_mtbf, biweight.",
        "Gives the steady state alone, not A(t).",
    )
    censored = estimate(UP, DOWN, up_shape=2, up_censored=[0, 0, 0, 0, 0, 1])
    assert censored.estimate == estimate(UP[:5], DOWN, up_shape=2).estimate
    assert "6.97% of the up time" in censored.warnings[0]
    assert "sorted" in estimate(sorted(UP), sorted(DOWN), "jackknife").warnings[0]


def test_sorted_columns_are_not_taken_for_cycles():
    up, down = np.random.default_rng(0).exponential([[90], [10]], (2, 400))
    cycles, ordered = (estimate(f(up), f(down), "jackknife") for f in (np.array, np.sort))
    assert ordered.upper - ordered.lower == pytest.approx(cycles.upper - cycles.lower, rel=0.15)
    assert "paired at random" in ordered.warnings[0]


@pytest.mark.parametrize("count", [60, 150_000])
def test_a_long_tail_is_warned_of_and_a_slight_departure_is_not(count):
    rng = np.random.default_rng(0)
    (warning,) = estimate(rng.weibull(1.05, count), rng.lognormal(0, 2, count)).warnings
    assert "down times badly" in warning
    assert "too narrow. Prefer method='jackknife'" in warning


def test_censoring_does_not_make_exponential_times_look_otherwise():
    rng = np.random.default_rng(0)
    life, limit = rng.exponential(1, 5000), rng.uniform(0, 1, 5000)
    complete, censored = life[life <= limit], limit[life > limit]
    assert stats.kstest(complete, "expon").pvalue < 1e-9
    assert stats.kstest(as_if_uncensored(complete, censored), "expon").pvalue > 0.001
    assert not estimate(np.minimum(life, limit), life, up_censored=life > limit).warnings


def test_results_are_frozen_and_can_be_stored():
    results = estimate(UP, DOWN, ["bayes", "jackknife"], at=[1, 2])
    with pytest.raises(dataclasses.FrozenInstanceError):
        results["bayes"].lower = 0
    assert pickle.loads(pickle.dumps(results)) == results


def test_five_nines_are_printed_with_their_digits():
    result = estimate([1e6] * 3, [6, 9, 15], "mle", unit="min", target=0.99999, at=5)
    text, page = str(result), ElementTree.fromstring(result._repr_html_())
    for shown in ("0.99999000", "5.26 min", "P(A >= 0.99999)", "1,000,000 minutes", "t (minutes)"):
        assert shown in text
        assert shown in " ".join(page.itertext())
    assert "1 - 1e-20" in str(estimate([1e20] * 3, [1] * 3, "mle"))


periods = st.lists(
    st.tuples(st.sampled_from([0, 1e-30, 0.5, 1, 1, 7, 1e30]), st.booleans()), max_size=6
)
choices = st.fixed_dictionaries(
    {},
    optional={
        "prior_mtbf": st.sampled_from([1e-9, 1e9]),
        "prior_mttr": st.just(1),
        "side": st.sampled_from(["lower", "upper"]),
        "level": st.sampled_from([1e-9, 0.5, 1 - 1e-12]),
        "down_shape": st.sampled_from([0.01, 1e6]),
        "target": st.sampled_from([1e-300, 0.9]),
    },
)


@given(periods, periods, choices)
def test_any_data_get_ordered_limits_or_a_refusal(up, down, options):
    flags = {"up_censored": [c for _, c in up], "down_censored": [c for _, c in down]}
    try:
        results = estimate([t for t, _ in up], [t for t, _ in down], "all", **flags, **options)
    except InputError:
        return
    assert "nan" not in str(results)
    for result in results.values():
        assert 0 <= result.lower <= result.upper <= 1
        assert 0 <= result.estimate <= 1
