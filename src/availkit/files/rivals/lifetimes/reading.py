"""Lifetimes from a sheet, by the reading that fits its contents best."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import column_choices
from availkit.files.readers.lifetimes.columns import (
    LifetimeColumns,
    LifetimeOptions,
    lifetime_columns,
)
from availkit.files.readers.lifetimes.dated import LifeDates, UnsettledDatesError
from availkit.files.readers.lifetimes.table import Lifetimes, read_lives
from availkit.files.readers.selection import check_has_rows, select
from availkit.files.readers.undecided import UndecidedError
from availkit.files.rivals.doubts import Doubt, Rival, Standing, each_doubt
from availkit.files.rivals.edges import PLANNED, Edge, between, edges_of, likely_pairs
from availkit.files.rivals.lifetimes import row_meanings
from availkit.files.rivals.lifetimes.failure_flags import doubt_flags, doubt_last_seen
from availkit.files.rivals.lifetimes.intervals import doubt_intervals
from availkit.files.rivals.lifetimes.second_flags import doubt_second_flags
from availkit.files.rivals.placeholders import describe_far, doubt_filler, far_times, without_rows
from availkit.files.rivals.time_units import doubt_unit
from availkit.files.rivals.weighing import Answer, Reading, Weighing
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import read_moments
from availkit.files.values.dates import ABSENT
from availkit.pyport.survival import kaplan_meier
from availkit.wording import counted


def read_lifetimes(
    sheet: Sheet, given: LifetimeOptions, at: float | None = None
) -> list[Lifetimes]:
    """The lifetimes of each group of the sheet, or of all of it.

    Rival readings are compared by their survival at the time `at`, or by their medians.
    """
    return Weighing(sheet, given, _read, partial(_answer, at=at)).result()


def _read(sheet: Sheet, given: LifetimeOptions) -> Reading[Lifetimes]:
    try:
        _, sheet = select(sheet)
        check_has_rows(sheet)
        columns = lifetime_columns(sheet, given)
    except UnsettledDatesError as error:
        return Reading([], error, each_doubt([partial(_doubt_dates, sheet, given)]))
    except UndecidedError as error:
        if intervals := doubt_intervals(sheet, None, is_forced=False):
            return Reading([], InputError(str(error)), [intervals])
        return Reading([], _narrowed(sheet, error), [])
    except InputError as error:
        return Reading([], error, [])
    try:
        found, refusal = read_lives(columns, given.window_to), None
    except InputError as error:
        found, refusal = [], error
    # No option mends intervals, so there is nothing else to ask.
    if intervals := doubt_intervals(sheet, columns, is_forced=bool(found and given.time_column)):
        return Reading(found, refusal, [intervals])
    return Reading(found, refusal, each_doubt(_tests(columns, given, found)))


def _narrowed(sheet: Sheet, error: UndecidedError) -> UndecidedError:
    """Any numbers give a curve, so the choice of lifetimes is only among those that may be such."""
    if error.setting != "time_column":
        return error
    likely = row_meanings.likely_times([sheet.column(name) for name in error.choices])
    return UndecidedError(str(error), error.setting, column_choices(likely))


def _tests(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Iterator[Callable[[], Doubt | None]]:
    if isinstance(time := columns.time, Column):
        yield partial(doubt_unit, [time], columns.used)
        if found:
            yield partial(doubt_filler, time, [one.times for one in found])
    else:
        yield partial(row_meanings.doubt_running_times, columns, given)
        yield partial(doubt_last_seen, time, given)
        yield partial(_doubt_zero_dates, time)
    if found:
        yield partial(row_meanings.doubt_ages, columns, given)
        yield partial(row_meanings.doubt_entries, columns, given)
        yield partial(row_meanings.doubt_counts, columns, given, found)
        yield partial(_doubt_failures, columns, given, found)
        yield partial(row_meanings.doubt_units, columns, given, found)


def _doubt_failures(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Doubt | None:
    """Which units failed is one question, however many columns bear on it."""
    first, second = (test(columns, given, found) for test in (doubt_flags, doubt_second_flags))
    if not (first and second):
        return first or second
    offered = {rival.options.get("event_column") for rival in first.rivals} - {None}
    more = [rival for rival in second.rivals if rival.options.get("event_column") not in offered]
    if not more:
        return first
    evidence = f"{first.evidence}. Also, {second.evidence}"
    return replace(first, evidence=evidence, rivals=[*more, *first.rivals])


def _doubt_dates(sheet: Sheet, given: LifetimeOptions) -> Doubt:
    """Where lives have no end yet, the advice needs the time when observation ended."""
    edges = edges_of(sheet, sheet.quiet())
    rivals = []
    pairs = likely_pairs(edges, given.start_column, given.end_column)
    for start, end in pairs:
        if any(_fills_in(end, other) for _, other in pairs):
            continue
        rivals.append(rival := between((start, end), "life"))
        if given.window_to is None and (end.times == ABSENT).any():
            clock = read_moments([[column.quiet() for column in start.moment]])[1]
            past = [start, end, *(edge for edge in edges if edge.claim("end") != PLANNED)]
            latest = clock.show(max(int(edge.times.max()) for edge in past))
            condition = f"{rival.condition}, and observation ended then"
            rivals.append(Rival({**rival.options, "window_to": latest}, condition))
    return Doubt("", rivals, standing=Standing.REFUTED, never_lapses=True)


def _fills_in(edge: Edge, ends: Edge) -> bool:
    """Whether it repeats some ends and has a date for the rest too, as last sightings do."""
    has_end = ends.times != ABSENT
    is_more = (edge.times[~has_end] != ABSENT).any()
    return bool(is_more and (edge.times == ends.times)[has_end].all())


def _doubt_zero_dates(dates: LifeDates) -> Doubt | None:
    """One old unit among new ones is not strange, unless its date is such as 1900-01-01."""
    edges = [[column.quiet() for column in moment] for moment in (dates.start, dates.end)]
    (starts, _), clock = read_moments(edges, expects_times=False)
    far = None if (starts == ABSENT).any() else far_times(starts, clock)
    if not far or not far.are_zero:
        return None
    rival = without_rows(dates.start[0], far.which, "it stands for a date that is not known")
    return Doubt(describe_far(dates.start[0], far, clock), [rival], never_lapses=True)


def _answer(found: list[Lifetimes], at: float | None) -> Answer:
    times, observed, entries = (
        np.concatenate([getattr(one, name) for one in found])
        for name in ("times", "observed", "entries")
    )
    failures, unit = int(observed.sum()), found[0].unit

    def describe() -> str:
        counts = f"{counted(failures, 'failure')} among {counted(len(times), 'unit')}"
        if found[1:]:
            return f"{len(found):,} groups, with {counts}"
        if not len(times):
            return counts
        curve = kaplan_meier(times, observed, entry=entries if entries.any() else None)
        if at is not None:
            return f"{counts}, and a survival of {float(curve(at)):.4g} at {at:g}"
        median = curve.median
        return f"{counts}, and " + (
            f"a median life of {median:.6g}" if median < np.inf else "no median yet"
        )

    # Two readings may have as many failures, and not the same ones.
    totals = float((times - entries).sum()), float(times[observed].sum())
    return Answer((len(found), len(times), failures), totals, unit, describe)
