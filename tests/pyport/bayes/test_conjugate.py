import numpy as np
import pytest
from scipy import special, stats

from availkit import InputError
from availkit.pyport.bayes.conjugate import Prior, update
from availkit.pyport.bayes.posterior import posterior_mean

UP, DOWN = np.array([7.3, 2.8, 8.5, 8.4]), np.array([1.8, 0.7, 3.4])


def by_bayes_theorem(up_prior, down_prior, up_time_shape, down_time_shape):
    """The posterior mean of A from prior density times likelihood, on a grid of the two scales."""
    scales = np.geomspace(1e-3, 1e5, 600)

    def weights(times, shape, log_prior):
        likelihood = stats.gamma.logpdf(times[:, None], shape, scale=scales).sum(axis=0)
        return special.softmax(likelihood + log_prior(scales) + np.log(scales))

    mean_up, mean_down = up_time_shape * scales[:, None], down_time_shape * scales
    availability = mean_up / (mean_up + mean_down)
    up, down = weights(UP, up_time_shape, up_prior), weights(DOWN, down_time_shape, down_prior)
    return up @ availability @ down


@pytest.mark.parametrize("shapes", [(1, 1), (1, 3), (2.2, 1)])
@pytest.mark.parametrize(
    ("prior", "densities"),
    [
        (Prior(), [lambda scale: -np.log(scale)] * 2),
        (Prior.noninformative(0.5, 5), [lambda s: -0.5 * np.log(s), lambda s: -5 * np.log(s)]),
        (Prior(2, 10, 3, 7), [stats.invgamma(2, 0, 10).logpdf, stats.invgamma(3, 0, 7).logpdf]),
    ],
)
def test_is_bayes_theorem(prior, densities, shapes):
    posterior = update(
        4, UP.sum(), 3, DOWN.sum(), prior, up_time_shape=shapes[0], down_time_shape=shapes[1]
    )
    assert posterior_mean(*posterior) == pytest.approx(by_bayes_theorem(*densities, *shapes))


def test_no_data_leave_the_prior():
    assert update(0, 0, 0, 0, Prior(1, 1042, 2, 104.2)) == (1, 1042, 2, 104.2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: update(0, 10, 1, 1), "too few failures"),
        (lambda: update(1, 10, 1, [1, 0]), "no time down"),
        (lambda: update(1, -1, 1, 1), "total_up"),
        (lambda: update(1, 1, 1, 1, down_time_shape=0), "down_time_shape"),
        (lambda: Prior(1, -1, 1, 1), "up_rate"),
        (lambda: Prior.noninformative(1, 0), "down_power"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
