import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from availkit import InputError
from availkit.pyport.likelihood.delta_method import delta_method, delta_method_from_means

UP, DOWN = np.array([556, 1668, 68, 1028, 2043.0]), np.array([18.1, 20.3, 2.9])
samples = st.lists(st.floats(1e-100, 1e100), min_size=2, max_size=6)


@pytest.mark.parametrize(
    ("shapes", "variances"),
    [
        ((1, 1), (UP.mean() ** 2, DOWN.mean() ** 2)),
        ((2.2, 3), (UP.mean() ** 2 / 2.2, DOWN.mean() ** 2 / 3)),
        ((None, None), (UP.var(), DOWN.var())),
    ],
)
def test_is_equation_7_as_printed(shapes, variances):
    x, y = UP.mean(), DOWN.mean()
    variance = (y**2 * variances[0] / 5 + x**2 * variances[1] / 3) / (x + y) ** 4
    limits = stats.norm.interval(0.6, x / (x + y), np.sqrt(variance))
    result = delta_method(UP, DOWN, 0.6, up_time_shape=shapes[0], down_time_shape=shapes[1])
    assert result == pytest.approx((x / (x + y), variance, *limits), rel=1e-12)


@pytest.mark.parametrize("shape", [3.0, None])
def test_covers_as_it_claims_in_large_samples(shape):
    rng = np.random.default_rng(0)
    up, down = rng.gamma(3, 3, (4000, 200)), rng.exponential(1, (4000, 150))
    result = delta_method(up, down, 0.9, up_time_shape=shape)
    assert np.mean((result.lower < 0.9) & (result.upper > 0.9)) == pytest.approx(0.9, abs=0.02)


@given(samples, samples)
def test_limits_are_ordered_within_0_and_1(up, down):
    result = delta_method(up, down, up_time_shape=None)
    assert 0 <= result.lower <= result.estimate <= result.upper <= 1


def test_variance_keeps_its_digits_at_many_nines():
    variance = delta_method_from_means(1e14, 0.5, 1, 0.5).variance
    assert variance == pytest.approx(1e-28, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"up": []}, "total of up"),
        ({"down": [1, -1]}, r"down\[1\]"),
        ({"up": [3], "up_time_shape": None}, "at least 2"),
        ({"down_time_shape": 0}, "down_time_shape"),
        ({"level": 1}, "level"),
        ({"level": 95}, "level"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        delta_method(**{"up": UP, "down": DOWN, **arguments})
