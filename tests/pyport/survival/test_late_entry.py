"""Kaplan-Meier for units that came under observation after they were new."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from availkit import InputError, kaplan_meier


@pytest.mark.parametrize("decimals", [0, 1, 6], ids=["heavy ties", "some ties", "no ties"])
def test_curve_limits_and_median_equal_those_of_lifelines(decimals):
    from lifelines import KaplanMeierFitter

    rng = np.random.default_rng(decimals)
    times = rng.exponential(8, 500).round(decimals)
    entry = rng.uniform(-3, 9, 500).clip(0).round(decimals)
    times, entry = times[times > entry], entry[times > entry]
    observed = rng.random(len(times)) < 0.7
    peer = KaplanMeierFitter(alpha=0.1).fit(times, observed, entry=entry)
    curve = kaplan_meier(times, observed, entry=entry)
    assert curve(peer.timeline) == pytest.approx(peer.survival_function_.iloc[:, 0], abs=1e-13)
    limits = np.column_stack(curve.limits(peer.timeline, level=0.9))
    assert limits == pytest.approx(peer.confidence_interval_.to_numpy(), abs=1e-12)
    assert curve.median == peer.median_survival_time_


def test_it_removes_the_bias_of_seeing_only_survivors():
    rng = np.random.default_rng(0)
    life, entry = rng.exponential(1, 20_000), rng.uniform(-0.5, 2, 20_000).clip(0)
    life, entry = life[life > entry], entry[life > entry]
    curve = kaplan_meier(life, entry=entry)
    assert abs(curve(1) - np.exp(-1)) < 4 * curve.standard_error(1)
    assert kaplan_meier(life)(1) > np.exp(-1) + 4 * curve.standard_error(1)


@pytest.mark.parametrize("failure", [0.3, 0.1 + 0.2])
def test_a_unit_is_not_at_risk_of_a_failure_at_the_age_of_its_entry(failure):
    assert kaplan_meier([failure, 2, 3], entry=[0, 0, 0.3])(1) == 0.5


@pytest.mark.parametrize("inclusive", [False, True])
def test_a_unit_censored_as_it_enters_changes_nothing(inclusive):
    curve = kaplan_meier([2, 4, 2, 6], [1, 0, 0, 0], entry=[0, 0, 2, 6], inclusive=inclusive)
    plain = kaplan_meier([2, 4], [1, 0])
    assert (curve(7), *curve.limits(7)) == (plain(7), *plain.limits(7))


def test_a_unit_watched_from_new_may_fail_at_once():
    assert kaplan_meier([0, 4, 5], entry=[0, 0, 1])(0) == 0.5


def test_entries_may_be_timedeltas_or_a_series_in_another_order():
    times = pd.Series(pd.to_timedelta([1, 2, 3], unit="D"), list("abc"))
    entry = pd.Series(pd.to_timedelta([30, 0, 0], unit="h"), list("cba"))
    assert kaplan_meier(times, entry=entry)([24, 48]).tolist() == [0.5, 0.25]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ([0, 6], r"entry\[1\] is 6, which is not before times\[1\], 5"),
        ([0, 5], "not before"),
        ([0], "lengths must be equal"),
        ([-1, 0], "at least 0"),
        ([timedelta(0), timedelta(hours=1)], "both as numbers"),
    ],
)
def test_impossible_entries_are_refused(entry, message):
    with pytest.raises(InputError, match=message):
        kaplan_meier([2, 5], entry=entry)
