import numpy as np
import pytest
from scipy import stats

from availkit import InputError
from availkit.pyport.diagnostics.exponentiality import exponentiality


@pytest.mark.parametrize("count", [5, 21, 100, 1000])
def test_agrees_with_scipy(count):
    rng = np.random.default_rng(count)
    times = rng.gamma(1 + 1 / np.sqrt(count), 7, count)
    peer = stats.goodness_of_fit(
        stats.expon, times, known_params={"loc": 0}, statistic="ks", n_mc_samples=4999, rng=rng
    )
    result = exponentiality(times)
    assert result.statistic == pytest.approx(peer.statistic, rel=1e-12)
    assert result.p_value == pytest.approx(peer.pvalue, abs=4 * np.hypot(0.005, 0.0071))


@pytest.mark.parametrize("count", [2, 8, 600])
def test_p_values_of_exponential_data_are_uniform(count):
    samples = np.random.default_rng(1).exponential(size=(2000, count))
    p_values = [exponentiality(sample).p_value for sample in samples]
    assert stats.kstest(p_values, "uniform").pvalue > 0.001


def test_rejects_constant_data_at_any_scale():
    assert exponentiality([1e308] * 30).p_value == 0.0001


@pytest.mark.parametrize(
    ("times", "message"), [([1], "at least 2"), ([0, 0], "longest time"), ([1, -2], r"times\[1\]")]
)
def test_refusals(times, message):
    with pytest.raises(InputError, match=message):
        exponentiality(times)
