"""A log's availability in each month, quarter or year."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.results.calendar import PeriodEstimate
from availkit.analysis.availability.running import Request, analyse
from availkit.errors import InputError
from availkit.files.readers.calendars import MONTHS_IN, CalendarSpan, Part, calendar_spans, divided
from availkit.files.readers.history import History
from availkit.files.values.clocks import Clock
from availkit.option_names import option

_MOST_PERIODS = 1_000_000
# So many machines are divided at a time, which bounds the memory and moves the progress bar.
_MACHINES_AT_ONCE = 500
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
    parts = [
        (index, part)
        for index, history in enumerate(histories)
        if history.timeline
        for part in divided(history.timeline, spans, clock.ticks_per_unit)
    ]
    if not parts:
        return [()] * len(histories)
    ups = [Periods("up", part.up, part.up_censored) for _, part in parts]
    downs = [_down_periods(histories[i], part, request) for i, part in parts]
    found: list[list[PeriodEstimate]] = [[] for _ in histories]
    for (index, part), outcome in zip(parts, analyse(ups, downs, request), strict=True):
        span, (opens, closes), down = part.span, part.window, part.ticks_down
        observed, result = 1 - down / (closes - opens), outcome.results.get(method)
        if down and not outcome.data.failures:
            # All its down time is of an outage that began earlier. "No failure" would give 1.
            result = None
        period = PeriodEstimate(
            group=histories[index].group,
            period=span.name,
            window_from=show(opens),
            window_to=show(closes),
            is_partial=part.window != (span.opens, span.closes),
            failures=outcome.data.failures,
            hours_down=down / clock.ticks_per_unit,
            observed=observed,
            meets_target=None if target is None else _verdict(part, target),
            method=method,
            estimate=result.estimate if result else None,
            lower=result.lower if result else None,
            upper=result.upper if result else None,
            probability=result.probability if result else None,
        )
        found[index].append(period)
    return [tuple(own) for own in found]


def _verdict(part: Part, target: float) -> bool | None:
    """Whether the whole period meets the target; None if that depends on the time not observed."""
    length = part.span.closes - part.span.opens
    unseen = length - (part.window[1] - part.window[0])
    at_best, at_worst = (
        bool(1 - (part.ticks_down + more) / length >= target - _ROUNDING) for more in (0, unseen)
    )
    return at_best if at_best == at_worst else None


def _down_periods(history: History, part: Part, request: Request) -> Periods:
    """A period with no outage says nothing of repairs, so its bound takes the whole history's."""
    if not len(part.down) and request.names[0] == "bayes":
        repairs = history.down[~history.down_censored]
        return Periods("down", repairs, np.zeros(len(repairs), np.bool_))
    return Periods("down", part.down, part.down_censored)
