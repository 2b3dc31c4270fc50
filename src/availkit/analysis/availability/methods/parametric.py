"""The methods that take up and down times to be exponential, or gamma of known shape."""

import math
from dataclasses import replace

import numpy as np

from availkit.analysis.availability.batches import Batch, Remark, where
from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.methods.posterior_curve import posterior_curve
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.bayes.conjugate import JEFFREYS, update
from availkit.pyport.likelihood.delta_curve import NormalEstimate, unavailability_mle
from availkit.pyport.studies.coverage import Interval, Trial
from availkit.pyport.studies.interval_methods import bayes_interval, mle_interval
from availkit.wording import amount

#: What a fit with a `cautious` twin has assumed.
FIXED_WINDOW = "any lower limit allows for one more failure, since observation ended at a set time"


def bayes(up: Batch, down: Batch, settings: Settings) -> Fit:
    """The posterior mean, with equal-tailed credible limits, or those of a fixed window."""
    failures, total_up, up_warnings = _exposure(up, settings)
    repairs, total_down, down_warnings = _exposure(down, settings)
    is_bound = _is_bound(up, settings)
    _require_posteriors(up, down, settings)
    warnings = up_warnings + down_warnings
    if not failures and not is_bound:
        warning = "There was no failure, so the result depends heavily on the prior."
        warnings.append(where(up.total > 0, warning))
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
    if settings.prior_of("up") == (0, 0) and settings.up_shape == 1 and up.ends_censored:
        return replace(fit, cautious=after(failures + 1), model=f"{model}; {FIXED_WINDOW}")
    return fit


def maximum_likelihood(up: Batch, down: Batch, settings: Settings) -> Fit:
    """The MLE, with the delta method's normal limits."""
    means, counts, warnings = {}, {}, []
    for periods in (up, down):
        count, total, left_out = _exposure(periods, settings)
        if not count:
            raise InputError(f"there is no {periods.first.event}{_try_bayes(up, down, settings)}")
        if not total.all():
            raise InputError(f"every {periods.state} time is 0, so their rate has no estimate")
        means[periods.state], counts[periods.state] = total / count, count
        warnings += left_out
    # One call solves A(t) of gamma times on one lattice, which would depend on all its machines.
    has_lattice = len(settings.times) > 1 and not settings.is_exponential
    parts = [slice(i, i + 1) for i in range(len(up))] if has_lattice else [slice(None)]
    curves = (
        unavailability_mle(
            (means["up"][part], means["down"][part]),
            (counts["up"], counts["down"]),
            settings.shapes,
            settings.times,
        )
        for part in parts
    )
    found = NormalEstimate(*map(np.vstack, zip(*curves, strict=True)))
    tail = (1 - settings.level) / 2
    is_cut = (found.quantile(tail)[:, 0] == 0) | (found.quantile(1 - tail)[:, 0] == 1)
    warning = (
        "With so few periods the normal limits pass 0 or 1, and were cut there; "
        f"{option('method', 'bayes')} has exact ones."
    )
    warnings.append(where(is_cut, warning))
    return Fit(
        centre=found.centre,
        quantile=found.quantile,
        cdf=found.cdf,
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


def _exposure(periods: Batch, settings: Settings) -> tuple[int, Floats, list[Remark]]:
    """The count and the total. Only for exponential times do these carry a censored period."""
    if settings.shape(periods.state) == 1:
        return periods.count, periods.total, []
    if periods.censored.any() and not periods.count:
        setting = option(f"{periods.state}_shape")
        raise InputError(f"every {periods.state} time is censored, and {setting} cannot use those")
    return periods.count, periods.complete.sum(axis=1), [periods.left_out]


def _is_bound(up: Batch, settings: Settings) -> bool:
    return up.count == 0 and settings.prior.up_shape <= 0


def _try_bayes(up: Batch, down: Batch, settings: Settings) -> str:
    try:
        _require_posteriors(up, down, settings)
    except InputError:
        return ""
    return f"; try {option('method', 'bayes')}"


def _require_posteriors(up: Batch, down: Batch, settings: Settings) -> None:
    is_bound = _is_bound(up, settings)
    _require_posterior(up, up.count + is_bound, _exposure(up, settings)[1], settings)
    aside = _mtbf_bound(up, down, settings) if is_bound else ""
    _require_posterior(down, down.count, _exposure(down, settings)[1], settings, aside)


def _require_posterior(
    periods: Batch, count: int, total: Floats, settings: Settings, aside: str = ""
) -> None:
    shape, rate = settings.prior_of(periods.state)
    mean = periods.first.mean_name.upper()
    remedy = f"give the {mean} that you expect with {option(f'prior_{periods.first.mean_name}')}"
    if not len(periods.first.times) and not (shape > 0 and rate > 0):
        if periods.state == "up" and periods.first.rows is not None:
            remedy = (
                f"widen a log's window with {option('window_from')} and {option('window_to')}, "
                f"or {remedy}"
            )
        cause = f"there is no {periods.state} time, so nothing shows the {mean}"
    elif shape + count * settings.shape(periods.state) <= 0:
        ended = "too few have" if count else "none has"
        cause = f"of the {periods.state} periods {ended} ended, so nothing limits the {mean}"
    elif not (total + rate).all():
        cause = f"every {periods.state} time is 0, which is too short to measure the {mean} by"
    else:
        return
    raise InputError(f"{aside}{cause}; {remedy}")


def _mtbf_bound(up: Batch, down: Batch, settings: Settings) -> str:
    """What can be said after no failure, even if nothing is known of repairs."""
    total = float(up.total[0])
    least = total / -math.log1p(-settings.level)
    opening = "no" if len(down.first.times) else "the observed availability is 1, and no"
    return (
        f"{opening} failure in {amount(total, settings.unit)} puts the MTBF above "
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
    zeros, endless = np.zeros_like(cautious.centre), np.full(len(cautious.centre), math.inf)
    return replace(
        cautious,
        centre=zeros,
        quantile=lambda _: zeros,
        means={**cautious.means, "up": endless},
        mean_quantiles={**cautious.mean_quantiles, "up": lambda _: endless},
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
