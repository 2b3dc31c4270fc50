"""The posterior distribution of steady-state availability."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.bayes.posterior import checked_gammas, posterior_mean

_NEGLIGIBLE = 40.0
_MOST_NODES = 2**20


class GeneralizedBeta:
    """The distribution of steady-state availability, when both rates are gamma-distributed.

    Its methods are named as those of a frozen distribution in scipy.stats.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.

    Notes
    -----
    With failure rate f and repair rate r, the availability is A = r / (f + r). That equals B / (B +
    k (1 - B)), where B ~ Beta(down_shape, up_shape) and k = down_rate / up_rate: the
    three-parameter generalized beta distribution. The parameters broadcast. Swapping up and down
    gives the distribution of 1 - A, which keeps its digits when A is near 1.

    Here `up_shape` and `down_shape` describe what is known about the two rates. In
    `availkit.estimate` the same names mean something else: the shapes of gamma-distributed up and
    down times.

    References
    ----------
    Vásquez, Salinas-Torres and Romeo (2019).

    Examples
    --------
    >>> availability = GeneralizedBeta(5, 500, 5, 20)
    >>> [round(float(x), 4) for x in (availability.mean(), *availability.interval(0.9))]
    [0.9535, 0.8936, 0.9867]
    """

    def __init__(
        self, up_shape: ArrayLike, up_rate: ArrayLike, down_shape: ArrayLike, down_rate: ArrayLike
    ) -> None:
        self.up_shape, self.up_rate, self.down_shape, self.down_rate = checked_gammas(
            up_shape, up_rate, down_shape, down_rate
        )
        self._k = self.down_rate / self.up_rate
        self._given = {
            "up_shape": up_shape,
            "up_rate": up_rate,
            "down_shape": down_shape,
            "down_rate": down_rate,
        }

    def __repr__(self) -> str:
        parameters = (self.up_shape, self.up_rate, self.down_shape, self.down_rate)
        return f"GeneralizedBeta({', '.join(map(str, parameters))})"

    def pdf(self, x: ArrayLike) -> Floats:
        """The density at the availability `x`."""
        from scipy import stats

        x = self._checked(x)
        beta, complement, denominator = self._to_beta(x)
        density = np.where(
            beta <= 0.5,
            stats.beta.pdf(beta, self.down_shape, self.up_shape),
            stats.beta.pdf(complement, self.up_shape, self.down_shape),
        )
        return np.where((x < 0) | (x > 1), 0.0, density * self._k / denominator**2)[()]

    def cdf(self, x: ArrayLike) -> Floats:
        """The probability that the availability is at most `x`."""
        beta, complement, _ = self._to_beta(self._checked(x))
        return _beta_cdf(self.down_shape, self.up_shape, beta, complement)

    def sf(self, x: ArrayLike) -> Floats:
        """The probability that the availability is more than `x`."""
        beta, complement, _ = self._to_beta(self._checked(x))
        return _beta_cdf(self.up_shape, self.down_shape, complement, beta)

    def ppf(self, probability: ArrayLike) -> Floats:
        """The availability at which `cdf` reaches `probability`."""
        probability = checks.reals(
            "probability", self._aligned("probability", probability), low=0, high=1
        )
        beta = special.betaincinv(self.down_shape, self.up_shape, probability)
        complement = special.betainccinv(self.up_shape, self.down_shape, probability)
        quantile: Floats = beta / (beta + self._k * complement)
        return quantile

    def interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The limits that hold a share `level` of the distribution, with equal tails outside."""
        tail = (1 - checks.real("level", level, low=0, high=1)) / 2
        return self.ppf(tail), self.ppf(1 - tail)

    def mean(self) -> float | Floats:
        """The Bayes estimate under squared-error loss."""
        return posterior_mean(self.up_shape, self.up_rate, self.down_shape, self.down_rate)

    def moment(self, order: int) -> Floats:
        """The mean of the availability raised to the power `order`."""
        power = checks.integer("order", order, high=100)
        return self._expect(lambda odds: (1 / (1 + odds)) ** power, power)

    def var(self) -> Floats:
        """The variance, which is the risk of the Bayes estimate."""
        # Work with whichever of A and 1 - A is small, since that one holds all its digits.
        mostly_up = (self._k * self.up_shape < self.down_shape)[..., None]

        def smaller(odds: Floats) -> Floats:
            return np.where(mostly_up, odds, 1.0) / (1 + odds)

        centre = self._expect(smaller, 2)[..., None]
        return self._expect(lambda odds: (smaller(odds) - centre) ** 2, 2)

    def std(self) -> Floats:
        """The standard deviation."""
        return np.sqrt(self.var())

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        rng: np.random.Generator | int | None = None,
    ) -> Floats:
        """Random draws, in an array of shape `size`. `rng` is a NumPy Generator or a seed."""
        generator = np.random.default_rng(rng)
        shape = (
            np.broadcast(self.up_shape, self.down_shape, self._k).shape if size is None else size
        )

        def log_gamma(a: Floats) -> Floats:
            # A gamma draw of small shape underflows to 0; its logarithm, drawn so, does not.
            return (
                np.log(generator.gamma(a + 1, size=shape)) - generator.exponential(size=shape) / a
            )

        logit = log_gamma(self.down_shape) - log_gamma(self.up_shape) - np.log(self._k)
        draws: Floats = special.expit(logit)
        return draws

    def _aligned(self, name: str, values: ArrayLike) -> ArrayLike:
        """`values` in the order of the parameters, if both have labels."""
        ordered: ArrayLike = aligned(**self._given, **{name: values})[-1]
        return ordered

    def _checked(self, x: ArrayLike) -> Floats:
        return checks.reals("x", self._aligned("x", x), infinite=True)

    def _to_beta(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """B, 1 - B and their common denominator, at A = x."""
        x = np.clip(x, 0, 1)
        denominator = self._k * x + (1 - x)
        return self._k * x / denominator, (1 - x) / denominator, denominator

    def _expect(self, function: Callable[[Floats], Floats], order: int) -> Floats:
        """E[function((1 - A) / A)], for a function that grows as at most that power of the odds.

        The trapezoid rule on the logit of B, whose density is analytic, converges geometrically.
        """
        a, b = self.up_shape[..., None], self.down_shape[..., None]
        spread = np.sqrt(1 / (a + order) + 1 / (b + order))
        # Far from the mode, the function can make up for the density until it saturates.
        saturation = float(np.abs(np.log(self._k * self.up_shape / self.down_shape)).max())
        fall = _NEGLIGIBLE + order * saturation
        left, right = _tail_end(a, b, fall), _tail_end(b, a, fall)
        count = math.ceil(((left + right) / np.minimum(spread / 3, 0.25)).max())
        if count > _MOST_NODES:
            raise InputError("the shapes are too small for this moment to be computed")
        shift = -left + (left + right) * np.linspace(0, 1, count)
        weights = np.exp(-_log_density_fall(a, b, shift))
        odds = self._k[..., None] * (a / b) * np.exp(np.clip(shift, -200, 200))
        expectation: Floats = (function(odds) * weights).sum(axis=-1) / weights.sum(axis=-1)
        return expectation


def _beta_cdf(a: Floats, b: Floats, x: Floats, complement: Floats) -> Floats:
    return np.where(x <= 0.5, special.betainc(a, b, x), special.betaincc(b, a, complement))[()]


def _log_density_fall(a: Floats, b: Floats, shift: Floats) -> Floats:
    """How far the log density of log(Gamma(a) / Gamma(b)) is below its peak, `shift` from it."""
    # Written about the smaller shape, the two terms do not cancel.
    small, total = np.minimum(a, b), a + b
    shift = np.where(a <= b, shift, -shift)
    near = np.minimum(shift, 500)
    fall: Floats = (
        total * (np.log1p(small / total * np.expm1(near)) + (shift - near)) - small * shift
    )
    return fall


def _tail_end(a: Floats, b: Floats, fall: float) -> Floats:
    """How far to the left of its peak that log density has fallen by at least `fall`."""
    distance = np.sqrt(2 * fall * (1 / a + 1 / b))
    while (short := _log_density_fall(a, b, -distance) < fall).any():
        distance = np.where(short, 1.25 * distance, distance)
    return distance
