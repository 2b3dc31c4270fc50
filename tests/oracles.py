"""Reference values in high precision, by other routes than the library takes."""

from itertools import pairwise

import mpmath
import numpy as np
from scipy.integrate import simpson
from scipy.stats import gamma


def over_beta(function, a, b, landmarks=()):
    """E[function(B, 1 - B)] for B ~ Beta(a, b), by Gauss-Legendre panels on the logit of B."""
    a, b = mpmath.mpf(a), mpmath.mpf(b)
    log_beta = mpmath.loggamma(a) + mpmath.loggamma(b) - mpmath.loggamma(a + b)
    mode, spread = mpmath.log(a / b), min(mpmath.sqrt(1 / a + 1 / b), 1)
    steps = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256]
    points = {mode + sign * step * spread for step in steps for sign in (-1, 1)}
    points |= {x + step for x in landmarks for step in (-12, -6, -2, 0, 2, 6, 12)}
    points = sorted(points)
    rule = mpmath.calculus.quadrature.GaussLegendre(mpmath.mp).get_nodes(-1, 1, 4, mpmath.mp.prec)

    def integrand(x):
        odds = mpmath.exp(x)
        density = mpmath.exp(a * x - (a + b) * mpmath.log1p(odds) - log_beta)
        return density * function(odds / (1 + odds), 1 / (1 + odds))

    total = 0
    for left, right in pairwise(points):
        middle, half = (left + right) / 2, (right - left) / 2
        total += half * mpmath.fsum(weight * integrand(middle + half * x) for x, weight in rule)
    return total


def posterior_unavailability_exactly(a, p, b, q, t):
    """With rates f = G B / p and r = G (1 - B) / q, the gamma variable G integrates out."""

    def unavailability(beta, complement):
        total = beta / p + complement / q
        return beta / p / total * (1 - (1 + t * total) ** -(mpmath.mpf(a) + b))

    landmarks = [mpmath.log(mpmath.mpf(p) / q)]
    if mpmath.isfinite(t):
        landmarks += [mpmath.log(p / (t * (a + b))), -mpmath.log(q / (t * (a + b)))]
    return over_beta(unavailability, a, b, landmarks)


def kuo_integral(shape, up, down, t, end, odd, even, outer=100):
    """Kuo's eqs. (23) and (24) by SciPy. `odd` and `even` hold the inner limit and panels."""
    repair_rates = np.linspace(1e-9, end, outer + 1)
    inner = np.zeros(outer + 1)
    for index, repair in enumerate(repair_rates):
        limit, panels = odd if index % 2 else even
        if repair < limit:
            total = np.linspace(repair, limit, panels + 1)
            density = gamma.pdf(total - repair, shape, scale=1 / up)
            inner[index] = simpson(repair / total * -np.expm1(-total * t) * density, x=total)
    whole = simpson(inner * gamma.pdf(repair_rates, shape, scale=1 / down), x=repair_rates)
    return (up / (up + t) * down / (down + t)) ** shape + whole
