"""No public function pairs pandas objects by position, or drops a mask."""

import numpy as np
import pandas as pd
import pytest

import availkit
from availkit import InputError
from availkit.pyport import renewal, survival
from availkit.pyport.bayes.conjugate import update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.diagnostics.exponentiality import exponentiality
from availkit.pyport.likelihood.delta_curve import unavailability_mle
from availkit.pyport.likelihood.delta_method import delta_method, delta_method_from_means
from availkit.pyport.likelihood.exponential import exponential_availability, maximum_likelihood
from availkit.pyport.ranking import Decision, additive_weighting, average_ranking, topsis
from availkit.pyport.robust import averages, jackknife

LABELS = list("abcdef")
LONG = pd.Series([70.0, 95, 12, 140, 61, 33], LABELS)
SHORT = pd.Series([2.5, 6.1, 1.2, 4.4, 3.0, 9.0], LABELS)
FLAGS = pd.Series([1, 0, 1, 1, 0, 1], LABELS)
SHARES = SHORT / 10
SHUFFLE = [3, 0, 4, 1, 5, 2]
AT = [20, 65, 100]
MATRIX = np.array([[1, 5, 2, 7, 3, 4], [4, 2, 6, 1, 9, 3], [3, 3, 1, 8, 2, 6]]) / 10


def limits(result):
    return result.estimate, result.lower, result.upper


#: Each takes LONG, and a second argument that pairs with it.
PAIRED = {
    "estimate, cycles": (SHORT, lambda a, b: limits(availkit.estimate(a, b, "jackknife"))),
    "estimate, up flags": (
        FLAGS,
        lambda a, b: limits(availkit.estimate(a, [1, 2, 4], "nonparametric", up_censored=b)),
    ),
    "estimate, down flags": (
        FLAGS,
        lambda a, b: limits(availkit.estimate([900, 700], a, "nonparametric", down_censored=b)),
    ),
    "kaplan_meier": (FLAGS, lambda a, b: availkit.kaplan_meier(a, b)(AT)),
    "inclusive": (
        FLAGS,
        lambda a, b: availkit.kaplan_meier(a // 50, [0, 0, 1, 1, 1, 0], inclusive=b)([0, 1]),
    ),
    "susarla_van_ryzin": (FLAGS, lambda a, b: survival.susarla_van_ryzin(a, b)(AT)),
    "ferguson_phadia": (FLAGS, lambda a, b: survival.ferguson_phadia(a, b)(AT)),
    "phadia": (FLAGS, lambda a, b: survival.phadia(a, b)(AT)),
    "known_censoring": (
        FLAGS,
        lambda a, b: survival.known_censoring(a, b, censoring=90, unit=2)(AT),
    ),
    "posterior_mean": (SHORT, lambda a, b: availkit.posterior_mean(3, a, 2, b)),
    "posterior_mean, t": (SHORT, lambda a, b: availkit.posterior_mean(3, a, 2, 5, t=b)),
    "unavailability": (SHORT, lambda a, b: availkit.posterior_unavailability(3, a, b, 5)),
    "update": (SHORT, lambda a, b: update(3, a, 3, b)[3]),
    "GeneralizedBeta": (SHORT, lambda a, b: GeneralizedBeta(3, a, 2, b).mean()),
    "cdf": (SHARES, lambda a, b: GeneralizedBeta(3, a, 2, 50).cdf(b)),
    "ppf": (SHARES, lambda a, b: GeneralizedBeta(3, a, 2, 50).ppf(b)),
    "exponential_availability": (SHORT, exponential_availability),
    "from_means": (SHORT, lambda a, b: delta_method_from_means(a, 0.1, b, 0.1)),
    "unavailability_mle": (
        SHORT,
        lambda a, b: unavailability_mle((a, b), (4, 4), (1, 1), np.array([np.inf])).centre,
    ),
    "jackknife": (SHORT, lambda a, b: jackknife.jackknife(a, b).limits()),
    "lognormal_jackknife": (SHORT, lambda a, b: jackknife.lognormal_jackknife(a, b).limits()),
    "Sample": (
        SHORT,
        lambda a, b: jackknife.jackknife(*map(jackknife.Sample, "ud", (a, b))).limits(),
    ),
    "rows": (SHORT, lambda a, b: topsis(Decision([a, b * 20])).scores),
    "benefit": (FLAGS, lambda a, b: topsis(Decision(MATRIX, a, b)).scores),
    "already_scaled": (FLAGS, lambda a, b: additive_weighting(Decision(MATRIX, a), b).scores),
    "average_ranking": (SHORT, lambda a, b: average_ranking([a, b]).scores),
}


@pytest.mark.parametrize(("second", "call"), PAIRED.values(), ids=PAIRED)
def test_series_are_paired_by_label(second, call):
    right = np.array(call(LONG.to_numpy(), second.to_numpy()))
    shuffled = second.iloc[SHUFFLE]
    assert not np.array_equal(call(LONG.to_numpy(), shuffled.to_numpy()), right)
    assert np.array(call(LONG, shuffled)) == pytest.approx(right, rel=1e-12)


@pytest.mark.parametrize(("second", "call"), PAIRED.values(), ids=PAIRED)
def test_a_masked_value_is_refused_in_either_argument(second, call):
    plain, mask = (LONG.to_numpy(), second.to_numpy()), [0, 0, 1, 0, 0, 0]
    with pytest.raises(InputError, match=r"\[2\] is masked"):
        call(plain[0], np.ma.array(plain[1], mask=mask))
    with pytest.raises(InputError, match=r"\[2\] is masked"):
        call(np.ma.array(plain[0], mask=mask), plain[1])
    assert np.array_equal(call(*map(np.ma.array, plain)), call(*plain))


@pytest.mark.parametrize(
    "call",
    [
        averages.mean,
        exponentiality,
        jackknife.grouped,
        renewal.fit_erlang,
        availkit.kaplan_meier([1, 2]),
        lambda values: maximum_likelihood(values, [1, 2]),
        lambda values: delta_method([1, 2], values),
        lambda values: renewal.confidence_intervals(values, [1, 2]),
    ],
)
def test_a_masked_value_is_refused_in_a_sample(call):
    with pytest.raises(InputError, match=r"\[1\] is masked"):
        call(np.ma.masked_greater([3.0, 999, 4, 8], 100))


def test_the_masked_constant_is_not_read_as_zero():
    with pytest.raises(InputError, match="t is masked"):
        availkit.posterior_mean(3, 100, 3, 5, t=np.ma.masked)


def test_weights_follow_the_columns_of_a_data_frame():
    table = pd.DataFrame(MATRIX, columns=LABELS)
    decision = Decision(table, SHORT.iloc[SHUFFLE], FLAGS.iloc[::-1])
    assert decision.weights == pytest.approx((SHORT / SHORT.sum()).to_numpy())
    assert decision.benefit.tolist() == FLAGS.astype(bool).tolist()


@pytest.mark.parametrize(
    "call",
    [
        maximum_likelihood,
        lambda up, down: delta_method(up, down).lower,
        lambda up, down: jackknife.jackknife(up, down).limits()[0],
    ],
)
def test_data_frames_of_samples_are_paired_by_row(call):
    up, down = pd.DataFrame(100 * MATRIX), pd.DataFrame(MATRIX[::-1] ** 2)
    assert call(up, down.iloc[[2, 0, 1], SHUFFLE]) == pytest.approx(call(up.values, down.values))


def test_a_sorted_column_is_paired_with_its_neighbour():
    table = pd.DataFrame({"hours": [9, 2, 5, 7], "failed": [0, 1, 1, 0]})
    assert availkit.kaplan_meier(table.hours.sort_values(), table.failed)(6) == 0.5
    assert availkit.kaplan_meier(table.hours, table.failed.sort_values())(6) == 0.5


def test_other_labels_are_refused():
    with pytest.raises(InputError, match="times has the label 'f' and observed does not"):
        availkit.kaplan_meier(LONG, FLAGS.rename({"f": "g"}))
    with pytest.raises(InputError, match="label 7 and observed does not"):
        availkit.kaplan_meier(pd.Series([5, 6], [1, 7]), pd.Series([1, 0], [1, 6]))


def test_repeated_labels_are_refused_unless_in_the_same_order():
    times, flags = pd.Series([1, 2, 3], list("aab")), pd.Series([1, 0, 1], list("aab"))
    assert availkit.kaplan_meier(times, flags)(2) == pytest.approx(2 / 3)
    for call in (availkit.kaplan_meier, availkit.estimate):
        with pytest.raises(InputError, match="repeat a label"):
            call(times, flags.iloc[::-1])


def test_a_series_without_labels_of_its_own_goes_by_position():
    curve = availkit.kaplan_meier(LONG, pd.Series(FLAGS.tolist()))
    assert curve(AT).tolist() == availkit.kaplan_meier(LONG, FLAGS)(AT).tolist()


def test_up_and_down_times_from_different_rows_need_no_common_label():
    up, down = LONG.set_axis(range(0, 12, 2)), SHORT.set_axis(range(1, 12, 2))
    found, right = (availkit.estimate(*pair, "jackknife") for pair in [(up, down), (LONG, SHORT)])
    assert limits(found) == limits(right)


def test_cycles_are_paired_when_the_last_has_no_repair_and_flags_move_with_their_times():
    def lower(down, **flags):
        return availkit.estimate(LONG, down, "jackknife", up_censored=[0] * 5 + [1], **flags).lower

    right = lower(SHORT.tolist()[:5])
    assert lower(SHORT.iloc[[3, 0, 4, 1, 2]]) == right
    assert lower(SHORT.iloc[::-1], down_censored=[1, 0, 0, 0, 0, 0]) == right
