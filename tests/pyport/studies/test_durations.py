import numpy as np
import pytest
from scipy import integrate, stats

from availkit.errors import InputError
from availkit.publications.printed import inputs
from availkit.pyport.studies.durations import from_scipy, gamma, of_family

SITUATIONS = inputs("aba1981", "situations")
DISTRIBUTIONS = {
    **{letter: of_family(**situation["down"]) for letter, situation in SITUATIONS.items()},
    "gamma": gamma(5, 3.3),
    "scipy": from_scipy(stats.uniform(1, 2)),
}


@pytest.mark.parametrize("durations", DISTRIBUTIONS.values(), ids=DISTRIBUTIONS)
def test_draws_follow_the_distribution_which_has_the_stated_mean(durations):
    frozen = durations.frozen()
    draws = durations.samples(np.random.default_rng(0), 2000, 10)
    assert stats.kstest(draws.ravel(), frozen.cdf).pvalue > 1e-4
    assert integrate.tanhsinh(frozen.isf, 0, 1).integral == pytest.approx(durations.mean)
    assert frozen.mean() == pytest.approx(durations.mean)
    assert integrate.tanhsinh(frozen.pdf, *frozen.ppf([0.1, 0.8])).integral == pytest.approx(0.7)


def test_every_situation_has_the_published_availability():
    for situation in SITUATIONS.values():
        up, down = of_family(**situation["up"]), of_family(**situation["down"])
        assert up.mean / (up.mean + down.mean) == pytest.approx(0.95, abs=1e-5)


@pytest.mark.parametrize(
    ("frozen", "message"),
    [(stats.norm(5), "negative"), (stats.pareto(0.5), "mean is inf"), (stats.gamma(-1), "range")],
)
def test_unusable_distributions_are_refused(frozen, message):
    with pytest.raises(InputError, match=message):
        from_scipy(frozen)
