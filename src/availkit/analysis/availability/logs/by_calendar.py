"""A log's availability in each month, quarter or year."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from availkit.analysis.availability.periods import JoinedPeriods
from availkit.analysis.availability.results.calendar import PeriodEstimate
from availkit.analysis.availability.running import Request, steady_states
from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.calendars import MONTHS_IN, CalendarSpan, Parts, calendar_spans, divided
from availkit.files.readers.history import History
from availkit.files.values.clocks import Clock
from availkit.files.values.dates import HOUR
from availkit.option_names import option

_MOST_PERIODS = 1_000_000
# So many machines are divided at a time, which bounds the memory and moves the progress bar.
_MACHINES_AT_ONCE = 2500
# A share that equals the target may be rounded to just below it.
_ROUNDING = 1e-15


def estimates_by_period(
    histories: Sequence[History], every: str, request: Request, advance: Callable[[int], None]
) -> list[tuple[PeriodEstimate, ...]]:
    """Each machine's periods, by the first method of the request."""
    clock, spans = _calendar(histories, every)
    request = Request(request.names[:1], replace(request.settings, at=()), is_checked=False)
    found = []
    for start in range(0, len(histories), _MACHINES_AT_ONCE):
        some = histories[start : start + _MACHINES_AT_ONCE]
        found += _estimates(some, clock, spans, request)
        advance(len(some))
    return found


def cut_period_warnings(
    histories: Sequence[History], periods: Sequence[Sequence[PeriodEstimate]]
) -> list[str]:
    """The warning, if it is due, that the window begins or ends at an outage within a period."""
    warnings = {}
    for history, own in zip(histories, periods, strict=True):
        if not (own and (timeline := history.timeline)):
            continue
        if own[0].is_partial and timeline.opens_with_failure:
            warnings["window_from"] = "begun", own[0].period
        if own[-1].is_partial and timeline.closes_with_repair:
            warnings["window_to"] = "ended", own[-1].period
    return [
        f"Observation is taken to have {verb} with an outage, so {period} may look worse than it "
        f"was. Give the real time with {option(edge)}."
        for edge, (verb, period) in sorted(warnings.items())
    ]


def _calendar(histories: Sequence[History], every: str) -> tuple[Clock, list[CalendarSpan]]:
    if not isinstance(every, str) or every not in MONTHS_IN:
        raise InputError(f"{option('every')} must be one of {', '.join(MONTHS_IN)}, not {every!r}")
    source, clock = histories[0].source, histories[0].clock
    if clock is None or not clock.is_calendar:
        has = "plain numbers for times" if clock else "durations"
        cause = f"{source} has {has}" if source else "there is no file"
        raise InputError(f"{option('every')} needs a log with dates, and {cause}")
    opens, closes = zip(*(one.timeline.window for one in histories if one.timeline), strict=True)
    spans = calendar_spans(clock, every, min(opens), max(closes))
    if (count := len(spans) * len(histories)) > _MOST_PERIODS:
        raise InputError(
            f"{source}: {option('every', every)} makes about {count:,} periods, and the limit is "
            f"{_MOST_PERIODS:,}; choose longer ones, or a shorter window"
        )
    return clock, spans


def _estimates(
    histories: Sequence[History], clock: Clock, spans: list[CalendarSpan], request: Request
) -> list[tuple[PeriodEstimate, ...]]:
    (method,), target, show = request.names, request.settings.target, cache(clock.show)
    parts = divided([history.timeline for history in histories if history.timeline], spans)
    if parts is None:
        return [()] * len(histories)
    bounds = parts.up_bounds[:-1], parts.up_bounds[1:]
    ups = JoinedPeriods("up", parts.up / clock.ticks_per_unit, parts.up_censored, None, *bounds)
    figures = steady_states(ups, _down_periods(histories, parts, clock, method), request)
    failures = ups.counts(~parts.up_censored)
    # All its down time is of an outage that began earlier. "No failure" would give 1.
    figures[(parts.ticks_down > 0) & (failures == 0)] = np.nan
    lengths = np.array([span.closes - span.opens for span in spans])[parts.spans]
    columns = (
        *(parts.logs, parts.spans, parts.opens, parts.closes, parts.observed < lengths, failures),
        *(parts.ticks_down / HOUR, 1 - parts.ticks_down / parts.observed),
        _verdicts(parts, lengths, target),
        np.where(np.isnan(figures), np.array(None), figures),
    )
    found: list[list[PeriodEstimate]] = [[] for _ in histories]
    for row in zip(*(column.tolist() for column in columns), strict=True):
        log, span, opens, closes, is_partial, count, hours_down, observed, verdict, own = row
        period = PeriodEstimate(
            group=histories[log].group,
            period=spans[span].name,
            window_from=show(opens),
            window_to=show(closes),
            is_partial=is_partial,
            failures=count,
            hours_down=hours_down,
            observed=observed,
            meets_target=verdict,
            method=method,
            estimate=own[0],
            lower=own[1],
            upper=own[2],
            probability=own[3],
        )
        found[log].append(period)
    return [tuple(own) for own in found]


def _verdicts(parts: Parts, lengths: Integers, target: float | None) -> NDArray[np.object_]:
    """Whether each whole period meets the target; None if that depends on time not observed."""
    if target is None:
        return np.full(len(lengths), None)
    at_best, at_worst = (
        1 - (parts.ticks_down + more) / lengths >= target - _ROUNDING
        for more in (0, lengths - parts.observed)
    )
    return np.where(at_best == at_worst, at_best, np.array(None))


def _down_periods(
    histories: Sequence[History], parts: Parts, clock: Clock, method: str
) -> JoinedPeriods:
    """A period with no outage says nothing of repairs, so its bound takes the whole history's."""
    times, is_censored = parts.down / clock.ticks_per_unit, parts.down_censored
    firsts, ends = parts.down_bounds[:-1], parts.down_bounds[1:]
    if method == "bayes":
        repairs = [history.down[~history.down_censored] for history in histories]
        bounds, is_empty = np.cumsum([len(times), *map(len, repairs)]), firsts == ends
        firsts = np.where(is_empty, bounds[parts.logs], firsts)
        ends = np.where(is_empty, bounds[parts.logs + 1], ends)
        is_censored = np.append(is_censored, np.zeros(bounds[-1] - len(times), np.bool_))
        times = np.concatenate([times, *repairs])
    return JoinedPeriods("down", times, is_censored, None, firsts, ends)
