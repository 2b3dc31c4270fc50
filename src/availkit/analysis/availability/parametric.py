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
from availkit.pyport.coverage import Interval, Trial
from availkit.pyport.delta_curve import unavailability_mle
from availkit.pyport.ensemble import GammaEnsemble, unavailability
from availkit.pyport.interval_methods import bayes_interval, mle_interval
from availkit.pyport.posterior import posterior_unavailability
from availkit.pyport.transient_posterior import unavailability_cdf, unavailability_quantile

# Consecutive Fibonacci numbers, which spread points over a square as evenly as is possible.
_LATTICE_POINTS, _LATTICE_STRIDE = 2584, 1597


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
    means, counts, warnings = {}, {}, []
    for periods in (up, down):
        count, total, left_out = _exposure(periods, settings)
        if not count:
            raise InputError(f"there is no {periods.event}; try {option('method', 'bayes')}")
        if not total:
            raise InputError(f"every {periods.state} time is 0, so their rate has no estimate")
        means[periods.state], counts[periods.state] = total / count, count
        warnings += left_out
    found = unavailability_mle(
        (means["up"], means["down"]),
        (counts["up"], counts["down"]),
        settings.shapes,
        settings.times,
    )
    tail = (1 - settings.level) / 2
    if found.quantile(tail)[0, 0] == 0 or found.quantile(1 - tail)[0, 0] == 1:
        warnings.append(
            "With so few periods the normal limits pass 0 or 1, and were cut there; "
            f"{option('method', 'bayes')} has exact ones."
        )
    return Fit(
        centre=found.centre[0],
        quantile=lambda probability: found.quantile(probability)[0],
        cdf=lambda limit: found.cdf(limit)[0],
        model=f"{_distributions(settings)}; normal limits by the delta method",
        warnings=warnings,
        means=means,
    )


def bayes_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `bayes` gives on each of many complete samples."""
    return bayes_interval(trial, time, settings.shapes, settings.prior)


def maximum_likelihood_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `maximum_likelihood` gives on each of many complete samples."""
    return mle_interval(trial, time, settings.shapes)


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
    ups = GammaEnsemble(settings.up_shape, _mean_quantiles(*posterior[:2], up_shares))
    downs = GammaEnsemble(settings.down_shape, _mean_quantiles(*posterior[2:], down_shares))
    early = fit_of_draws(unavailability(ups, downs, settings.times)[:, 1:], steady.model)
    return replace(
        steady,
        centre=np.append(steady.centre, early.centre),
        quantile=lambda share: np.append(steady.quantile(share), early.quantile(share)),
        cdf=lambda limit: np.append(steady.cdf(limit), early.cdf(limit)),
    )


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
