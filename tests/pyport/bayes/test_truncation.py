import math

import pytest
from scipy import integrate, stats

from availkit import posterior_mean
from availkit.pyport.bayes.truncation import estimate_beyond, mass_beyond


def test_mass_with_equal_rates_is_a_gamma_tail():
    assert mass_beyond(4, 300, 9, 300, 0.02) == pytest.approx(stats.gamma.sf(6, 13), rel=1e-12)


@pytest.mark.parametrize(("up", "down"), [(500, 50), (1e7, 1), (3, 90)])
def test_mass_without_data_is_a_hypoexponential_tail(up, down):
    tail = (up * math.exp(-down * 0.07) - down * math.exp(-up * 0.07)) / (up - down)
    assert mass_beyond(1, up, 1, down, 0.07) == pytest.approx(tail, rel=1e-10)


def test_what_lies_within_and_beyond_adds_up_to_the_posterior_mean():
    n, up, down, t, limit = 6, 4556.47, 268.31, 100, 0.02

    def integrand(failure, repair):
        total = failure + repair
        density = (up * down) ** n * (failure * repair) ** (n - 1) / math.gamma(n) ** 2
        return (density * math.exp(-up * failure - down * repair) * repair / total) * -math.expm1(
            -total * t
        )

    within, _ = integrate.dblquad(integrand, 0, limit, 0, lambda repair: limit - repair)
    undisturbed = (up / (up + t) * down / (down + t)) ** n
    whole = undisturbed + within + estimate_beyond(n, up, n, down, t, limit)
    assert whole == pytest.approx(posterior_mean(n, up, n, down, t), rel=1e-9)
