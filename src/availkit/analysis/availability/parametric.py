"""The methods that take up and down times to be exponential, or gamma of known shape."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from availkit.analysis.availability.fit import Fit, fit_of_draws
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.phrases import amount
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.conjugate import JEFFREYS, Posterior, update
from availkit.pyport.delta_method import delta_method_from_means
from availkit.pyport.ensemble import GammaEnsemble, unavailability
from availkit.pyport.posterior import posterior_unavailability
from availkit.pyport.transient_posterior import unavailability_cdf, unavailability_quantile

# Consecutive Fibonacci numbers, which spread points over a square as evenly as is possible.
_LATTICE_POINTS, _LATTICE_STRIDE = 2584, 1597
_DIFFERENCE_STEP = 1e-3


def bayes(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The posterior mean, with equal-tailed credible limits."""
    failures, total_up, up_warnings = _exposure(up, settings)
    repairs, total_down, down_warnings = _exposure(down, settings)
    prior, times = settings.prior, settings.times
    is_bound = failures == 0 and prior.up_shape <= 0
    _require_posterior(up, failures + is_bound, total_up, settings)
    aside = _mtbf_bound(up, settings) if is_bound else ""
    _require_posterior(down, repairs, total_down, settings, aside)
    # The exact confidence limit on a rate, after a time without failures, supposes one more.
    posterior = update(
        failures + is_bound,
        total_up,
        repairs,
        total_down,
        prior,
        up_time_shape=settings.up_shape,
        down_time_shape=settings.down_shape,
    )
    warnings = up_warnings + down_warnings
    if up.total and not failures and not is_bound:
        warnings.append("There was no failure, so the result depends heavily on the prior.")
    exact = times if settings.is_exponential else times[:1]
    fit = Fit(
        centre=np.asarray(posterior_unavailability(*posterior, exact)),
        quantile=lambda probability: unavailability_quantile(posterior, probability, exact),
        cdf=lambda limit: unavailability_cdf(posterior, limit, exact),
        model=f"{_distributions(settings)}; {_prior(settings)}",
        warnings=warnings,
        means={
            "up": float(posterior.up_rate / posterior.up_shape),
            "down": float(posterior.down_rate / posterior.down_shape),
        },
        mean_quantiles={
            "up": partial(_mean_quantile, *posterior[:2]),
            "down": partial(_mean_quantile, *posterior[2:]),
        },
    )
    if len(exact) < len(times):
        fit = _with_gamma_transient(fit, posterior, settings)
    return _as_bound(fit, settings) if is_bound else fit


def maximum_likelihood(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The MLE, with the delta method's normal limits."""
    means, variances, warnings = {}, {}, []
    for periods in (up, down):
        count, total, left_out = _exposure(periods, settings)
        if not count:
            raise InputError(f"there is no {periods.event}; try {option('method', 'bayes')}")
        if not total:
            raise InputError(f"every {periods.state} time is 0, so their rate has no estimate")
        means[periods.state] = total / count
        variances[periods.state] = 1 / (count * settings.shape(periods.state))
        warnings += left_out

    # The centre, and a step each way in the logarithm of each mean.
    steps = np.exp(_DIFFERENCE_STEP * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]]))
    curves = _unavailability(means["up"] * steps[0], means["down"] * steps[1], settings)
    slopes = (curves[1::2] - curves[2::2]) / (2 * _DIFFERENCE_STEP)
    variance = np.array([variances["up"], variances["down"]]) @ slopes**2
    steady = delta_method_from_means(means["up"], variances["up"], means["down"], variances["down"])
    variance[0] = steady.variance
    centre, error = curves[0], np.maximum(np.sqrt(variance), 1e-300)

    margin = -special.ndtri((1 - settings.level) / 2) * error[0]
    if not margin < centre[0] < 1 - margin:
        warnings.append(
            "With so few periods the normal limits pass 0 or 1, and were cut there; "
            f"{option('method', 'bayes')} has exact ones."
        )
    return Fit(
        centre=centre,
        quantile=lambda probability: np.clip(centre + special.ndtri(probability) * error, 0, 1),
        cdf=lambda limit: special.ndtr((limit - centre) / error),
        model=f"{_distributions(settings)}; normal limits by the delta method",
        warnings=warnings,
        means=means,
    )


def _exposure(periods: Periods, settings: Settings) -> tuple[int, float, list[str]]:
    """The count and the total. Only for exponential times do these carry a censored period."""
    if settings.shape(periods.state) == 1:
        return periods.count, periods.total, []
    if periods.censored.any() and not periods.count:
        setting = option(f"{periods.state}_shape")
        raise InputError(f"every {periods.state} time is censored, and {setting} cannot use those")
    return periods.count, float(periods.complete.sum()), periods.left_out()


def _require_posterior(
    periods: Periods, count: int, total: float, settings: Settings, aside: str = ""
) -> None:
    shape, rate = settings.prior_of(periods.state)
    mean = periods.mean_name.upper()
    remedy = f"give the {mean} that you expect with {option(f'prior_{periods.mean_name}')}"
    if not len(periods.times) and not (shape > 0 and rate > 0):
        if periods.state == "up" and periods.rows is not None:
            remedy = (
                f"widen a log's window with {option('window_from')} and {option('window_to')}, "
                f"or {remedy}"
            )
        cause = f"there is no {periods.state} time, so nothing shows the {mean}"
    elif shape + count * settings.shape(periods.state) <= 0:
        ended = "too few have" if count else "none has"
        cause = f"of the {periods.state} periods {ended} ended, so nothing limits the {mean}"
    elif not total + rate:
        cause = f"every {periods.state} time is 0, which is too short to measure the {mean} by"
    else:
        return
    raise InputError(f"{aside}{cause}; {remedy}")


def _mtbf_bound(up: Periods, settings: Settings) -> str:
    least = up.total / -math.log1p(-settings.level)
    return (
        f"no failure in {amount(up.total, settings.unit)} puts the MTBF above "
        f"{amount(least, settings.unit)} with {100 * settings.level:g}% confidence, but "
    )


def _as_bound(fit: Fit, settings: Settings) -> Fit:
    warning = (
        "There was no failure, so the data only bound the availability from below. Quote the "
        f"one-sided limit, not the estimate of 1, or give {option('prior_mtbf')}."
    )
    return replace(
        fit,
        centre=np.zeros_like(fit.centre),
        means={**fit.means, "up": math.inf},
        warnings=[warning, *fit.warnings],
        is_bound=True,
    )


def _with_gamma_transient(steady: Fit, posterior: Posterior, settings: Settings) -> Fit:
    """Gamma times have no closed A(t), so the renewal model is solved on a lattice of rates."""
    points = np.outer([1, _LATTICE_STRIDE], np.arange(_LATTICE_POINTS)) % _LATTICE_POINTS
    up_shares, down_shares = (points + 0.5) / _LATTICE_POINTS
    mean_up = _mean_quantiles(*posterior[:2], up_shares)
    mean_down = _mean_quantiles(*posterior[2:], down_shares)
    early = fit_of_draws(_unavailability(mean_up, mean_down, settings)[:, 1:], steady.model)
    return replace(
        steady,
        centre=np.append(steady.centre, early.centre),
        quantile=lambda share: np.append(steady.quantile(share), early.quantile(share)),
        cdf=lambda limit: np.append(steady.cdf(limit), early.cdf(limit)),
    )


def _unavailability(mean_up: Floats, mean_down: Floats, settings: Settings) -> Floats:
    """A row for each pair of means, and a column for each time."""
    if settings.is_exponential:
        settled = -np.expm1(-np.outer(1 / mean_up + 1 / mean_down, settings.times))
        curves: Floats = (mean_down / (mean_up + mean_down))[:, None] * settled
        return curves
    up = GammaEnsemble(settings.up_shape, mean_up)
    return unavailability(up, GammaEnsemble(settings.down_shape, mean_down), settings.times)


def _mean_quantiles(shape: Floats, rate: Floats, shares: Floats) -> Floats:
    means: Floats = rate / np.maximum(special.gammainccinv(shape, shares), 1e-50)
    return means


def _mean_quantile(shape: Floats, rate: Floats, share: float) -> float:
    return float(_mean_quantiles(shape, rate, np.array(share)))


def _distributions(settings: Settings) -> str:
    if settings.is_exponential:
        return "exponential up and down times"
    up, down = (
        "exponential" if shape == 1 else f"gamma (shape {shape:g})"
        for shape in (settings.up_shape, settings.down_shape)
    )
    return f"{up} up times and {down} down times"


def _prior(settings: Settings) -> str:
    if settings.prior == JEFFREYS:
        return "Jeffreys prior"
    parts = []
    for state, mean, event in (("up", "MTBF", "failure"), ("down", "MTTR", "repair")):
        shape, rate = settings.prior_of(state)
        if shape > 0 and rate > 0:
            worth = shape / settings.shape(state)
            belief = f"{amount(rate / worth, settings.unit)}, worth {worth:g} {event}"
            parts.append(f"prior {mean} {belief}{'' if worth == 1 else 's'}")
        elif shape or rate:
            parts.append(f"improper gamma prior ({shape:g}, {rate:g}) on the {event} rate")
        else:
            parts.append(f"Jeffreys prior on the {mean}")
    return "; ".join(parts)
