"""`stable`, the observed share, and the result that is added when the model is rejected."""

import math

import numpy as np
import pytest

from availkit import InputError, estimate
from scripts.stability_rates import CHANGING, STEADY, alarm_rate

REGULAR = np.random.default_rng(0).uniform(9, 11, 20)


def exponentials(count):
    return np.random.default_rng(0).exponential([[100], [2]], (2, count))


@pytest.mark.parametrize("cycles", [12, 120])
@pytest.mark.parametrize("name", STEADY)
def test_steady_histories_raise_about_one_alarm_in_100(name, cycles):
    histories = 3000
    rate = alarm_rate(STEADY[name], cycles, histories, np.random.default_rng(0))
    assert 0 < rate < 0.01 + 3 * math.sqrt(0.01 / histories)


@pytest.mark.parametrize("name", CHANGING)
def test_each_kind_of_change_is_found_in_a_long_history(name):
    assert alarm_rate(CHANGING[name], 500, 200, np.random.default_rng(0)) > 0.97


def test_a_short_history_is_not_judged_and_a_steady_one_passes():
    up, down = exponentials(200)
    assert estimate(up[:11], down[:11]).stable is None
    assert estimate(up[:12], down[:3]).stable is True
    steady = estimate(up, down)
    assert (steady.stable, steady.warnings, steady.distribution_free) == (True, (), None)
    assert "no sign of a trend" in repr(steady)
    assert "can miss" not in " ".join(repr(steady).split())
    assert "can miss even a large change" in " ".join(repr(estimate(up[:30], down[:30])).split())


@pytest.mark.parametrize(
    ("of_up", "of_down", "words"),
    [
        (np.geomspace(1, 0.05, 300), 1, "up times grew shorter"),
        (1, np.geomspace(1, 20, 300), "down times grew longer"),
        (1, np.repeat([1, 8, 1], 100), "down times differ from one stretch to another"),
        (np.tile(np.repeat([1, 30], 5), 30), 1, "up times come in runs"),
        (np.tile([1, 30], 150), 1, "up times alternate"),
    ],
)
def test_one_warning_says_what_changed(of_up, of_down, words):
    up, down = exponentials(300)
    results = estimate(up * of_up, down * of_down, "all")
    (warning,) = (text for text in results.warnings if "not stable" in text)
    assert results.stable is False
    assert warning == results.warnings[0] == results["moments"].instability
    assert words in warning
    assert "recent cycles" in warning
    assert "sorted" not in warning


def test_sorted_times_are_named_as_a_possible_cause():
    up, down = exponentials(40)
    assert "only sorted" in estimate(np.sort(up), down).instability


def test_the_observed_share_counts_censored_time_and_no_prior():
    result = estimate([60, 30], [4, 6], up_censored=[0, 1], prior_mtbf=1e4, prior_failures=50)
    assert result.observed == result.to_frame()["observed"][0] == 0.9
    assert "0.9000" in repr(result)
    assert estimate(prior_mtbf=100, prior_mttr=1).observed is None


def test_a_rejected_model_brings_the_jackknife_only_by_default():
    up, down = exponentials(100)
    result = estimate(up, down**3, at=[5], target=0.7)
    assert result.distribution_free == estimate(up, down**3, "jackknife", target=0.7)
    assert f"{result.distribution_free.lower:.4f}" in repr(result)
    assert "given too, or method='nonparametric' for A(t)" in result.warnings[0]
    assert estimate(up, down**3, "mle").distribution_free is None


def test_heavy_censoring_brings_the_nonparametric_result():
    up, down = exponentials(100)
    data = {"up": up, "down": down**3, "up_censored": np.arange(100) % 3 == 0}
    assert estimate(**data).distribution_free == estimate(**data, method="nonparametric")


@pytest.mark.parametrize(
    ("down", "options", "recommended"),
    [
        (REGULAR / 10, {}, "nonparametric"),  # In proportion to the up times.
        ([3], {}, None),
        ([3], {"prior_mttr": 2}, "nonparametric"),
        ([0, 0, 3], {}, "nonparametric"),
        ([0, 0, 3], {"level": 0.9999}, None),
        ([1, 2, 3], {"winsorize": 2}, "nonparametric"),
        ([1, 2, 3], {}, "jackknife"),
    ],
)
def test_a_recommended_method_takes_the_data(down, options, recommended):
    up = REGULAR
    result = estimate(up, down, **options)
    warning = next(text for text in result.warnings if "badly" in text)
    if recommended:
        assert f"Prefer method='{recommended}'" in warning
        assert result.distribution_free.lower == estimate(up, down, recommended, **options).lower
        return
    assert "No distribution-free method" in warning
    for method in ("jackknife", "nonparametric"):
        with pytest.raises(InputError):
            estimate(up, down, method, **options)


@pytest.mark.parametrize(
    ("up", "down", "method"), [([5, 6], [], "mle"), ([5, 6, 7, 8], [0, 0, 0, 1], "moments")]
)
def test_a_refusal_names_no_method_that_would_refuse_too(up, down, method):
    with pytest.raises(InputError) as refusal:
        estimate(up, down, method)
    assert "method=" not in str(refusal.value)


@pytest.mark.parametrize(("cycles", "is_vague"), [(5, True), (60, False)])
def test_distribution_free_limits_that_say_little_are_not_preferred(cycles, is_vague):
    rng = np.random.default_rng(0)
    down = rng.uniform(0.08, 0.12, cycles)
    down[rng.permutation(cycles)[: cycles // 5]] = 190
    up = rng.exponential(600, cycles)
    result = estimate(up, down)
    (warning,) = result.warnings
    assert (result.distribution_free.lower < 0.5) == is_vague
    assert ("Rely on neither estimate" in warning) == is_vague
    assert ("Prefer" in warning) != is_vague
    assert estimate(up, down, method="all")["bayes"].warnings[0].endswith("estimate.") == is_vague
    for side in ("both", "upper"):
        own = estimate(up, down, method="jackknife", side=side).warnings
        assert any("very wide" in text for text in own) == is_vague


def test_sorted_times_get_no_advice_that_would_be_refused():
    times = [1, 2, 4, 7, 9], [0.1, 0.3, 0.4, 0.5, 0.7]
    assert "use method='nonparametric'" in estimate(*times, method="jackknife").warnings[0]
    with pytest.raises(InputError):
        estimate(*times, method="nonparametric", level=0.99999)
    assert estimate(*times, method="jackknife", level=0.99999).warnings[0].endswith("are wrong.")
