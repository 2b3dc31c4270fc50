"""The methods that take up and down times to be exponential, or gamma of known shape."""

import math
from dataclasses import replace

import numpy as np

from availkit.analysis.availability.fit import Fit
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.phrases import amount
from availkit.analysis.availability.posterior_curve import posterior_curve
from availkit.analysis.availability.settings import Settings
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.conjugate import JEFFREYS, update
from availkit.pyport.coverage import Interval, Trial
from availkit.pyport.delta_curve import unavailability_mle
from availkit.pyport.interval_methods import bayes_interval, mle_interval


def bayes(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The posterior mean, with equal-tailed credible limits, or those of a fixed window."""
    failures, total_up, up_warnings = _exposure(up, settings)
    repairs, total_down, down_warnings = _exposure(down, settings)
    is_bound = failures == 0 and settings.prior.up_shape <= 0
    _require_posterior(up, failures + is_bound, total_up, settings)
    aside = _mtbf_bound(up, settings) if is_bound else ""
    _require_posterior(down, repairs, total_down, settings, aside)
    warnings = up_warnings + down_warnings
    if up.total and not failures and not is_bound:
        warnings.append("There was no failure, so the result depends heavily on the prior.")
    model = f"{_distributions(settings)}; {_prior(settings)}"

    def after(count: int) -> Fit:
        posterior = update(
            count,
            total_up,
            repairs,
            total_down,
            settings.prior,
            up_time_shape=settings.up_shape,
            down_time_shape=settings.down_shape,
        )
        return replace(posterior_curve(posterior, settings, model), warnings=warnings)

    # When observation stops at a set time, and not at a failure, the exact confidence limit on the
    # failure rate supposes one failure more: the MTBF is at least 2T / chi-square(2r + 2).
    if is_bound:
        return _as_bound(after(1), settings)
    fit = after(failures)
    if settings.prior_of("up") == (0, 0) and settings.up_shape == 1 and up.is_censored[-1]:
        model += "; lower limits for a fixed window"
        return replace(fit, cautious=after(failures + 1), model=model)
    return fit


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


def _as_bound(cautious: Fit, settings: Settings) -> Fit:
    """The fit after no failure, from that which supposes one."""
    advice = (
        f"The upper limit is 1; ask for {option('side', 'lower')}"
        if settings.side == "upper"
        else "Quote the one-sided limit, not the estimate of 1"
    )
    warning = (
        "There was no failure, so the data only bound the availability from below. "
        f"{advice}, or give {option('prior_mtbf')}."
    )
    zeros = np.zeros_like(cautious.centre)
    return replace(
        cautious,
        centre=zeros,
        quantile=lambda _: zeros,
        means={**cautious.means, "up": math.inf},
        mean_quantiles={**cautious.mean_quantiles, "up": lambda _: math.inf},
        warnings=[warning, *cautious.warnings],
        cautious=cautious,
        is_bound=True,
    )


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
