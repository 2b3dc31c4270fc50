"""Is there a second column that could be an outage's start, its end or its length?"""

import math
from itertools import product

import numpy as np

from availkit.checks import Floats
from availkit.files.readers.column_contents import (
    heading_words,
    holds_amounts,
    is_named,
    labels,
    option_value,
)
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals import edges as claims
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.edges import (
    Edge,
    Pair,
    are_in_order,
    between,
    edges_of,
    is_stage,
    lengths_between,
    ranked_pairs,
)
from availkit.files.rivals.histories.timed_rows import TimedRows
from availkit.files.rivals.spare_columns import has_hint
from availkit.files.sheets.headings import heading_hints
from availkit.files.sheets.sheet import Column
from availkit.files.values.dates import ABSENT, HOUR, SECOND
from availkit.files.values.duration_cells import converted, parse_durations
from availkit.files.values.timestamps import no_time_words
from availkit.units import SECONDS

#: So many equal lengths, or times on the quarter hour, are more than chance.
_FEWEST_EQUAL, _FEWEST_ROUND, _QUARTER = 3, 5, HOUR // 4
#: Lengths match if this share of them do, to within a minute or a twentieth.
_MATCHING, _MINUTE, _ROUNDED = 0.8, 60 * SECOND, 0.05
#: Two totals of down time differ if they are further apart than this share.
_DIFFERENT_TOTALS = 0.1


def doubt_edges(log: LogColumns, rows: TimedRows, given: HistoryOptions) -> Doubt | None:
    """An edge that an option names is not in doubt."""
    if given.duration_column or (given.start_column and given.end_column):
        return None
    if not rows.clock.is_calendar or not log.end:
        return None
    if not unused_columns(rows.whole, rows.used):
        return _as_estimates((Edge(log.start, rows.starts), Edge(log.end, rows.starts)), given)
    edges = edges_of(rows.whole, rows.sheet)
    start, end = (
        next((e for e in edges if e.moment[-1] == own[-1]), None) for own in (log.start, log.end)
    )
    if not start or not end:
        return None
    pairs = [
        pair
        for pair in ranked_pairs(edges)
        if (pair[0] is start or not given.start_column) and (pair[1] is end or not given.end_column)
        if pair[0] is not end
        and pair[1] is not start
        and (pair[0] is not start or pair[1] is not end)
    ]
    stated = None if given.end_column else _stated_lengths(rows)
    return (
        _by_headings((start, end), pairs)
        or _by_contents((start, end), pairs, stated)
        or (stated and _by_stated_lengths((start, end), *stated))
        or (None if stated else _by_totals((start, end), pairs))
        or _as_estimates((start, end), given)
    )


def doubt_no_unit(lengths: Column, rows: TimedRows) -> Doubt | None:
    """Beside dates, lengths need a unit. Those in which they fit the log's span lead."""
    durations = parse_durations(lengths.quiet())
    if durations.stated_unit or not durations.has_bare_numbers:
        return None
    span = float(np.ptp(rows.all_starts)) / SECOND
    longest = span / max(float(np.nanmean(durations.values)), 1e-9) / len(durations.values)
    units = sorted(("hours", "minutes", "seconds", "days"), key=lambda u: SECONDS[u] > longest)
    own, start = parse_durations(rows.own(lengths)).values, Edge([], rows.starts)
    for end, unit in product(edges_of(rows.whole, rows.sheet), units):
        if _match(own * SECONDS[unit] * SECOND, start, end) and lengths_between(start, end).any():
            evidence = f"in {unit}, the lengths lead to the times in {labels(end.moment)}"
            rival = Rival({"unit": unit}, f"they are in {unit}")
            return Doubt(evidence, [rival], standing=Standing.REPLACED)
    rivals = [Rival({"unit": unit}, f"the lengths are in {unit}") for unit in units]
    return Doubt("", rivals, completes_advice=True)


def doubt_actual_lengths(log: LogColumns, rows: TimedRows, given: HistoryOptions) -> Doubt | None:
    """A plain "duration" may be the planned one, if another is headed as the actual."""
    if not log.duration or given.duration_column or has_hint(log.duration, "outage"):
        return None
    rivals = [
        Rival(
            {"duration_column": option_value(one)}, f"{one.label} says how long each outage lasted"
        )
        for one in unused_columns(rows.whole, rows.used)
        if has_hint(one, "actual") and holds_amounts(one)
        if one.heading.unit or "duration" in heading_words(one)
    ]
    own = Rival({"duration_column": option_value(log.duration)}, f"{log.duration.label} does")
    evidence = f"the lengths were read from {log.duration.label}, but others are headed as actual"
    return Doubt(evidence, rivals, own) if rivals else None


def _claims(pair: Pair) -> tuple[int, int]:
    return pair[0].claim("start"), pair[1].claim("end")


def _by_headings(own: Pair, pairs: list[Pair]) -> Doubt | None:
    old = _claims(own)
    for place, pair in enumerate(pairs):
        changes = [
            (was, now)
            for was, now, a, b in zip(old, _claims(pair), own, pair, strict=True)
            if a is not b
        ]
        if any(now <= max(was, claims.CLERICAL) for was, now in changes):
            continue
        others = labels([c for a, b in zip(own, pair, strict=True) if a is not b for c in b.moment])
        if any(was == claims.PLANNED for was, _ in changes):
            planned = labels(
                [c for e, was in zip(own, old, strict=True) if not was for c in e.moment]
            )
            is_best = all(_claims(other) != _claims(pair) for other in pairs[place + 1 :])
            is_clear = is_best and all(now > claims.TICKET for _, now in changes)
            return Doubt(
                f"the heading of {planned} speaks of a plan or an estimate, and that of {others} "
                "does not",
                [between(pair)],
                between(own),
                Standing.REPLACED if is_clear else Standing.POSSIBLE,
                tolerance=0,
            )
        # A repair starts after its outage does, so one stronger heading alone says little.
        is_ticket = all(was <= claims.TICKET and now > claims.TICKET for was, now in changes)
        is_pair = len(changes) == 2 and old[0] < claims.EDGE <= min(_claims(pair))
        if is_ticket or is_pair or all(now >= claims.OUTAGE > was for was, now in changes):
            evidence = f"the times in {others} may be the outages' own"
            return Doubt(evidence, [between(pair)], between(own))
    return None


def _by_contents(
    own: Pair, pairs: list[Pair], stated: tuple[Column, Floats] | None
) -> Doubt | None:
    start, end = own
    if stated and _match(stated[1], start, end):
        return None
    for pair in pairs:
        if stated and _match(stated[1], *pair):
            evidence = (
                f"the lengths in {stated[0].label} are not those between the times that were read"
            )
            return Doubt(evidence, [between(pair)], between(own))
    sign = _sign_of_plan(start, end) if end.claim("end") < claims.ACTUAL else None
    for pair in pairs if sign else ():
        other, claim = pair[1], pair[1].claim("end")
        is_open = claim == claims.UNKNOWN or claim >= claims.EVENT
        if pair[0] is start and is_open and not _sign_of_plan(start, other) and are_in_order(*pair):
            return Doubt(
                f"the times in {labels(end.moment)} {sign}, as planned ones are, and those in "
                f"{labels(other.moment)} are not",
                [between(pair)],
                between(own),
            )
    return None


def _by_stated_lengths(own: Pair, column: Column, lengths: Floats) -> Doubt | None:
    """A ticket may be open for days, and say that the machine was down for an hour."""
    start, end = own
    if end.claim("end") >= claims.OUTAGE or _match(lengths, start, end):
        return None
    is_ticket_closed = end.claim("end") <= claims.TICKET and start.claim("start") >= claims.EDGE
    stated = Rival(
        {"start_column": start.name, "duration_column": option_value(column)},
        f"{column.label} says how long each outage lasted",
    )
    return Doubt(
        f"the lengths in {column.label} are not those from {labels(start.moment)} to "
        f"{labels(end.moment)}",
        [stated],
        between(own),
        Standing.REPLACED if is_ticket_closed else Standing.POSSIBLE,
        tolerance=_DIFFERENT_TOTALS,
    )


def _by_totals(own: Pair, pairs: list[Pair]) -> Doubt | None:
    """A ticket may be resolved days after the service is back, and both times look real."""
    start, end = own
    others = [other for first, other in pairs if first is start and _may_end(start, end, other)]
    if not others:
        return None
    rivals = []
    for other in others:
        rival = between((start, other))
        if ((other.times == ABSENT) & (end.times != ABSENT)).any():
            condition = f"{rival.condition}, and those with no such time are to be left out"
            rival = Rival({**rival.options, "unknown_end": "skip"}, condition)
        rivals.append(rival)
    return Doubt(
        f"the outages were taken to end at the times in {labels(end.moment)}, but those in "
        f"{labels([column for other in others for column in other.moment])} could be the ends too",
        rivals,
        between(own),
    )


def _may_end(start: Edge, end: Edge, other: Edge) -> bool:
    """Whether another time is not known to be something else, and changes the down time."""
    was, now = end.claim("end"), other.claim("end")
    if was > claims.EDGE or not (now == claims.UNKNOWN or now >= claims.EVENT):
        return False
    if other.words & heading_hints("response") or is_stage(other, end):
        return False
    if _sign_of_plan(start, other) and not _sign_of_plan(start, end):
        return False
    known = (start.times != ABSENT) & (end.times != ABSENT) & (other.times != ABSENT)
    old, new = ((one.times - start.times)[known].sum(dtype=float) for one in (end, other))
    if math.isclose(old, new, rel_tol=_DIFFERENT_TOTALS):
        return False
    # Paperwork follows an outage, so a later time needs a heading that speaks for it.
    is_earlier, is_headed, is_plain_end = bool(new < old), now >= claims.EVENT, was == claims.EDGE
    return (is_earlier and is_headed) if is_plain_end else (is_earlier or is_headed)


def _as_estimates(own: Pair, given: HistoryOptions) -> Doubt | None:
    """In a list of planned outages the starts are planned too, and nothing is amiss."""
    start, end = _claims(own)
    if given.end_column or start == claims.PLANNED or end != claims.PLANNED:
        return None
    evidence = (
        f"the heading of {labels(own[1].moment)} speaks of a plan or an estimate, so the outages "
        "may have ended at other times"
    )
    return Doubt(evidence, [], between(own), never_lapses=True)


def _sign_of_plan(start: Edge, end: Edge) -> str | None:
    """People plan in round numbers, and machines do not keep to them."""
    lengths = lengths_between(start, end)
    if len(lengths) >= _FEWEST_EQUAL and not np.ptp(lengths):
        return "are always equally long after the start"
    starts, ends = (one.times[one.times != ABSENT] % _QUARTER for one in (start, end))
    if len(ends) >= _FEWEST_ROUND and not ends.any() and np.mean(starts > 0) > 0.5:
        return "are all round"
    return None


def _stated_lengths(rows: TimedRows) -> tuple[Column, Floats] | None:
    """An unused column of down times whose unit is known, with its lengths in ticks."""
    for column in unused_columns(rows.whole, rows.used):
        words = set(heading_words(column))
        is_down_time = is_named(column, "down") and words & heading_hints("outage")
        if (is_down_time or column.heading.key == "duration") and holds_amounts(column):
            durations = parse_durations(rows.own(column), empty=no_time_words())
            if durations.stated_unit or not durations.has_bare_numbers:
                with np.errstate(over="ignore"):
                    return column, converted(durations, "seconds") * SECOND
    return None


def _match(lengths: Floats, start: Edge, end: Edge) -> bool:
    known = (start.times != ABSENT) & (end.times != ABSENT) & ~np.isnan(lengths)
    spans = end.times[known] - start.times[known]
    is_near = np.abs(spans - lengths[known]) <= np.maximum(_MINUTE, _ROUNDED * spans)
    return bool(known.any() and is_near.mean() >= _MATCHING)
