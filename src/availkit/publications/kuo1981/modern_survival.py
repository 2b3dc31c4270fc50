"""The library's answer to each routine's question."""

import math

import numpy as np

from availkit.checks import Floats
from availkit.pyport import survival


def meth1(times: list[float], t: float, weight: float, rate: float) -> float:
    """Ferguson's estimate."""
    return float(survival.ferguson(times, prior=1 / rate, prior_weight=weight)(t))


def meth2(samples: list[list[float]], t: float, weight: float) -> list[float]:
    """Korwar and Hollander's estimate for each sample in turn."""
    return [
        float(
            survival.korwar_hollander(own, samples[:i] + samples[i + 1 :], prior_weight=weight)(t)
        )
        for i, own in enumerate(samples)
    ]


def meth3(times: list[float], observed: list[int], t: float) -> float:
    """Kaplan and Meier's estimate."""
    return float(survival.kaplan_meier(times, observed)(t))


def meth4(
    failures: list[float], censorings: list[float], t: float, weight: float, rate: float
) -> float:
    """Susarla and Van Ryzin's estimate."""
    times, observed = failures + censorings, [1] * len(failures) + [0] * len(censorings)
    return float(
        survival.susarla_van_ryzin(times, observed, prior=1 / rate, prior_weight=weight)(t)
    )


def meth5(
    times: list[float],
    observed: list[int],
    unit: int,
    t: float,
    weight: float,
    censoring_rate: float,
) -> float:
    """The empirical Bayes estimate under known censoring."""
    curve = survival.known_censoring(
        times, observed, censoring=1 / censoring_rate, unit=unit - 1, prior_weight=weight
    )
    return float(curve(t))


def meth6(
    times: list[float],
    kinds: list[int],
    t: float | Floats,
    weight: float,
    rate: float,
    tau: float,
    gamma_slope: float,
    homogeneous_slope: float,
) -> tuple[Floats, ...]:
    """Ferguson and Phadia's estimates, each under the guess that its parameters imply."""
    priors = {
        "gamma": (1 / (gamma_slope * math.log1p(1 / tau)), tau),
        "homogeneous": (tau / homogeneous_slope, tau),
        "dirichlet": (1 / rate, weight),
    }
    observed, inclusive = np.equal(kinds, 1), np.equal(kinds, 3)
    return tuple(
        survival.ferguson_phadia(
            times, observed, process=process, prior=mean, prior_weight=worth, inclusive=inclusive
        )(t)
        for process, (mean, worth) in priors.items()
    )


def meth7(
    times: list[float], observed: list[int], unit: int, t: float, weight: float, offset: float
) -> float:
    """The empirical Bayes estimate under unknown censoring."""
    curve = survival.phadia(times, observed, unit=unit - 1, prior_weight=weight, offset=offset)
    return float(curve(t))


def curves(times: list[float], observed: list[int]) -> tuple[Floats, ...]:
    """Every estimate of the main program, under its settings."""
    t = np.arange(2.0, 21.0, 2.0)
    return (
        t,
        survival.ferguson(times, prior=10)(t),
        survival.kaplan_meier(times, observed)(t),
        survival.susarla_van_ryzin(times, observed, prior=10)(t),
        *meth6(times, [2 - flag for flag in observed], t, 1.0, 0.1, 1.0, 0.1443, 0.1),
    )


def dfg(remaining: float, ties: int) -> float:
    """Zeta as the integral of the beta function B(x, ties) from `remaining` to `remaining` + 1."""
    from scipy.integrate import quad
    from scipy.special import beta

    def integrand(log_ratio: float) -> float:
        x = remaining * math.exp(log_ratio)
        return x * float(beta(x, ties))

    return quad(integrand, 0, math.log1p(1 / remaining), epsabs=0)[0] if ties else 1.0
