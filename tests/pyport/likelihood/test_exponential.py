import numpy as np
import pytest
from scipy.linalg import expm

from availkit import InputError
from availkit.pyport.likelihood.exponential import exponential_availability, maximum_likelihood


@pytest.mark.parametrize("t", [0, 3, 500])
def test_is_the_two_state_markov_chain(t):
    generator = np.array([[-0.02, 0.02], [0.3, -0.3]])
    assert exponential_availability(0.02, 0.3, t) == pytest.approx(expm(generator * t)[0, 0])


def test_steady_state_mle_is_the_ratio_of_means_along_the_last_axis():
    estimates = maximum_likelihood([[8, 10], [1, 5]], [[1, 1, 1], [1, 2, 0]])
    np.testing.assert_allclose(estimates, [0.9, 0.75])


def test_mle_needs_some_time_down():
    with pytest.raises(InputError, match="total of down"):
        maximum_likelihood([1], [])
