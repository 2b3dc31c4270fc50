"""Is a row one unit from new, several units, a late entry, or one of a unit's failures?"""

import re
from collections.abc import Sequence

import numpy as np

from availkit.files.readers.column_contents import (
    holds_amounts,
    is_binary,
    is_named,
    is_serial,
    moments,
    option_value,
)
from availkit.files.readers.grouping import names_machines, pooled_machines, value_codes
from availkit.files.readers.lifetimes.columns import (
    LifetimeColumns,
    LifetimeOptions,
    holds_counts,
    trial_values,
)
from availkit.files.readers.lifetimes.table import Lifetimes
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals.doubts import Doubt, Rival
from availkit.files.rivals.lifetimes.study_ends import survivors_mark
from availkit.files.rivals.spare_columns import (
    describes_events,
    holds_names,
    is_headed_as_id,
    label_columns,
    may_hold_lengths,
)
from availkit.files.sheets.sheet import Column, Sheet
from availkit.wording import row_list

_FITTING_HINT = re.compile("install|fitted|mounted")
_ENTRY_HINT = re.compile(f"entry|enter|trunc|initial|start|enrol|{_FITTING_HINT.pattern}")
#: Without a heading to go by, so many units must each end in one censored row.
_FEWEST_HISTORIES = 3
#: Rows are stretches of lives if this share of two or more late ones begin where a neighbour ends.
_RESUMING = 0.8
#: Ages at entry under an unknown heading must keep below the times by less chance than this.
_CHANCE = 0.05


def doubt_units(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Doubt | None:
    """A name that recurs is a unit that failed several times, or a machine with several parts."""
    sheet = columns.used[0].sheet
    if given.id_column or not found or sheet.denies_machines():
        return None
    named = [c for c in pooled_machines(sheet) if value_codes([c]).max() + 1 < len(sheet.rows)]
    spare = [] if columns.count else label_columns(sheet, columns.used)
    are_apart = _names_each_unit(sheet, columns.used)
    repeated = next((c for c in spare if _holds_histories(c, c in named, found, are_apart)), None)
    rivals = [
        Rival(
            {"by": option_value(column)}, f"each value in {column.label} is to have its own curve"
        )
        for column in named[:1]
    ]
    if repeated:
        own = Rival({"id_column": "none"}, "each row is a life of its own, and all belong together")
        first = Rival({"id_column": option_value(repeated)}, "you want the time to first failure")
        return Doubt(
            f"the values in {repeated.label} recur, each with times that rise, as the ages of one "
            "unit at its failures do. Each row was taken as another unit",
            [first, *rivals],
            own,
            never_lapses=bool(named),
        )
    # Beside each unit's own name, a "node" or a "line" only says where it stood.
    if not named or are_apart:
        return None
    if 2 * named[0].cells().distinct_count() > len(sheet.rows) and not columns.count:
        same = "rows with the same value there are one unit, which counts up to its first failure"
        rivals.insert(0, Rival({"id_column": option_value(named[0])}, same))
    return Doubt(
        f"{named[0].label} has several values, but all the lifetimes were analysed together",
        rivals,
        Rival({"by": "none"}, "they belong together"),
        never_lapses=True,
    )


def doubt_entries(columns: LifetimeColumns, given: LifetimeOptions) -> Doubt | None:
    """Ages at entry never pass the times, and are 0 for the units that were watched from new."""
    time = columns.time
    if given.entry_column or columns.entry or not isinstance(time, Column):
        return None
    unused = unused_columns(time.sheet, columns.used)
    spare = list(filter(holds_amounts, unused))
    named = [column for column in spare if is_named(column, "entry")]
    likely = named or [column for column in spare if _is_like_entries(column, time)]
    if not named and unused[1:]:
        # Among several idle columns, one may well look so by chance.
        likely = [
            column
            for column in likely
            if _ENTRY_HINT.search(column.heading.key)
            or _keeps_below(column, time)
            or _resumes(column, time)
        ]
    if not likely:
        return None
    resuming = [column for column in likely if _resumes(column, time)]
    column = (resuming or likely)[0]
    options = {"entry_column": option_value(column)}
    if stops := [one for one in spare if named and is_named(one, "exit")]:
        options["time_column"] = option_value(stops[0])
    is_fitting = bool(_FITTING_HINT.search(column.heading.key))
    condition = f"{column.label} holds the age at which each unit came under observation"
    condition += (
        " (if it is the machine's meter when the unit was fitted, no option is right: add a column "
        "with the difference, and name that)"
    ) * is_fitting
    return Doubt(
        f"every unit was taken to be observed from new, and {column.label} was not used",
        [Rival(options, condition)],
        Rival({"entry_column": "none"}, "it does not"),
        never_lapses=bool(named),
        completes_advice=bool(named or resuming or is_fitting),
    )


def likely_times(choices: Sequence[Column]) -> list[Column]:
    """Of some columns of numbers, those that are neither labels nor another's ages at entry."""
    lengths = [c for c in choices if is_named(c, "time") or may_hold_lengths(c)]
    lengths.sort(key=describes_events)
    if exits := [c for c in lengths if any(_resumes(other, c) for other in choices)]:
        return exits
    lengths.sort(key=lambda column: not _ends_with_survivors(column))
    return [c for c in lengths if not any(_is_like_entries(c, o) for o in lengths if o != c)]


def doubt_counts(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Doubt | None:
    """A name such as "n" may also be a row's number, the number at risk or a trait of the unit."""
    if given.count_column:
        return None
    if columns.count:
        return _doubt_zero_counts(columns.count, found) if columns.flags else None
    for column in unused_columns(columns.used[0].sheet, columns.used):
        is_weight = column.heading.key in ("weight", "weights", "wt") and not column.heading.remark
        if (is_weight or is_named(column, "loose_count", "failed_count")) and holds_counts(column):
            counts = {"count_column": option_value(column)}
            return Doubt(
                "each row was taken as one unit",
                [Rival(counts, f"{column.label} says how many units a row stands for")],
                Rival({"count_column": "none"}, "it does not"),
                never_lapses=True,
            )
    return None


def doubt_ages(columns: LifetimeColumns, given: LifetimeOptions) -> Doubt | None:
    """Beside two dates, "age" may be a trait of the unit."""
    time = columns.time
    if given.time_column or not isinstance(time, Column) or time.heading.key != "age":
        return None
    if len(dates := moments(time.sheet)) < 2:
        return None
    edges = {"start_column": option_value(*dates[0]), "end_column": option_value(*dates[1])}
    return Doubt(
        f"the ages in {time.label} were taken as the lifetimes",
        [Rival(edges, "each life runs from one of those dates to the other")],
        Rival({"time_column": option_value(time)}, "they are"),
        never_lapses=True,
    )


def doubt_running_times(columns: LifetimeColumns, given: LifetimeOptions) -> Doubt | None:
    """A unit ages by the hours that it runs, which the dates do not show."""
    dates = columns.time
    if given.start_column or given.end_column or isinstance(dates, Column):
        return None
    unused = unused_columns(dates.start[0].sheet, columns.used)
    rivals = [
        Rival(
            {"time_column": option_value(one), "window_to": None},
            f"a life is measured by {one.label}",
        )
        for one in unused
        if one.heading.unit and is_named(one, "up") and holds_amounts(one)
    ]
    edges = {"start_column": option_value(*dates.start), "end_column": option_value(*dates.end)}
    own = Rival(edges, "it is measured by the calendar")
    evidence = "the lives were taken from the dates, but another column has running times"
    return Doubt(evidence, rivals, own) if rivals else None


def _doubt_zero_counts(count: Column, found: list[Lifetimes]) -> Doubt | None:
    """Where failures are counted, and not units, the row of each survivor has a 0."""
    dropped = np.setdiff1d(count.sheet.rows, np.concatenate([one.rows for one in found]))
    if not len(dropped) or not all(one.observed.all() for one in found):
        return None
    return Doubt(
        f"{count.label} was taken as a number of units, and its zeros ({row_list(dropped)}) leave "
        "no unit that was still working",
        [Rival({"count_column": "none"}, "it counts failures, and each row is one unit's")],
        Rival({"count_column": option_value(count)}, "it does count units"),
        completes_advice=True,
    )


def _ends_with_survivors(time: Column) -> bool:
    """Whether some flag marks the rows with its highest number, as it would at a study's end."""
    flags = [column for column in unused_columns(time.sheet, [time]) if is_binary(column)]
    return bool(flags) and any(survivors_mark(c, trial_values(time, time)[:1]) for c in flags)


def _names_each_unit(sheet: Sheet, used: list[Column]) -> bool:
    """Whether some column has another name in every row, and does not just number the rows."""
    names = (
        column
        # A long serial number looks like a Unix time, so not only the labels are asked.
        for column in unused_columns(sheet, used)
        if names_machines(column) or (holds_names(column) and not is_serial(column))
    )
    return any(column.cells().distinct_count() == len(sheet.rows) for column in names)


def _holds_histories(
    column: Column, is_named: bool, found: list[Lifetimes], are_apart: bool
) -> bool:
    """Whether the rows of each value could be one unit's ages: only the last may be censored."""
    sheet, is_id = column.sheet, is_named or is_headed_as_id(column)
    if describes_events(column) or not (is_id or len(column.sample()) >= _FEWEST_HISTORIES):
        return False
    places = sheet.rows.searchsorted(np.concatenate([one.rows for one in found]))
    units = value_codes([*sheet.grouping(), column])[places]
    times, failed = (
        np.concatenate([getattr(one, n) for one in found]) for n in ("times", "observed")
    )
    order = np.lexsort((places, units))
    follows = np.diff(units[order]) == 0
    if not follows.any() or not units.any():
        return False
    steps = np.diff(times[order])[follows]
    is_in_order = (steps >= 0).all() or (steps <= 0).all()
    if are_apart and any((way * np.diff(times[np.argsort(places)]) >= 0).all() for way in (1, -1)):
        # In a list of units that is sorted by time, the times of any group are in order.
        is_in_order = False
    by_age = np.lexsort((~failed, times, units))
    is_last = np.append(~follows, True)
    ends_watched = (~failed[by_age] == is_last).all() and is_last.sum() >= _FEWEST_HISTORIES
    if is_id:
        return bool(steps.any() and (is_in_order or ends_watched))
    return bool(ends_watched)


def _is_like_entries(column: Column, time: Column) -> bool:
    if is_binary(column):
        return False
    times, ages = trial_values(time, column)
    # Small codes and counts also have zeros, and are below any time.
    is_like_ages = (ages == 0).any() and (ages > times.min()).any()
    return bool((ages <= times).all() and (_ENTRY_HINT.search(column.heading.key) or is_like_ages))


def _keeps_below(column: Column, time: Column) -> bool:
    """Whether its numbers would seldom all stay below the times, if they were shuffled."""
    times, ages = trial_values(time, column)
    # The largest age is placed first, in any row that is long enough and still free.
    placed = np.arange(len(times))
    fitting = len(times) - np.sort(times).searchsorted(np.sort(ages)[::-1])
    return bool(np.prod((fitting - placed) / (len(times) - placed)) < _CHANCE)


def _resumes(column: Column, time: Column) -> bool:
    """Whether each row begins at 0, or at the time of the row next to it, and ends later."""
    times, ages = trial_values(time, column)
    is_late = ages > 0
    resumes = (ages < times) & ((ages == np.roll(times, 1)) | (ages == np.roll(times, -1)))
    are_stretches = (ages <= times).all() and 1 < is_late.sum() < len(ages)
    return bool(are_stretches and resumes[is_late].mean() >= _RESUMING)
