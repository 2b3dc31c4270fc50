"""Are the lifetimes only known to lie within intervals? No estimator here fits those."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from availkit.checks import Floats
from availkit.files.readers.column_contents import (
    holds_amounts,
    holds_words_alone,
    is_binary,
    is_named,
    labels,
)
from availkit.files.readers.lifetimes.columns import LifetimeColumns, trial_values
from availkit.files.rivals.doubts import Doubt, Standing
from availkit.files.rivals.unused_flags import speaks_of_censoring
from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import usual_names, usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.wording import quoted_list

#: About so many rows are examined, from all over the sheet, which may be sorted by outcome.
_EXAMINED_ROWS = 10_000
#: So many periods that each begin as the last ends are those between inspections.
_FEWEST_PERIODS = 3
#: There are no more kinds of censoring than exact, left, right, interval and an empty cell.
_MOST_KINDS = 5


def doubt_intervals(
    sheet: Sheet, columns: LifetimeColumns | None, *, is_forced: bool
) -> Doubt | None:
    """`columns` is the reading, if there is one. If it `is_forced`, it stands, with a warning."""
    if columns and not isinstance(columns.time, Column):
        return None
    some = sheet.take(slice(None, None, 1 + len(sheet.rows) // _EXAMINED_ROWS)).quiet()
    if kinds := next(filter(_holds_kinds, some.columns()), None):
        sign = f"{kinds.label} holds {quoted_list(filter(None, kinds.labels()[0]))}"
    elif bounds := next(_bounds(some, columns), None):
        sign = f"{labels(bounds)} look like the bounds of each lifetime"
        # Under a heading for lifetimes, the lower ones may be exact after all.
        is_forced |= is_named(bounds[0], "time")
    else:
        return None
    return Doubt(
        f"{sign}, so the times are only known to lie within intervals (interval censoring). "
        "Kaplan-Meier and the other methods here do not fit that: they need the time of each "
        "failure. An interval's start in its place understates survival, and its end overstates "
        "it. Use a tool that has Turnbull's estimator",
        [],
        standing=Standing.POSSIBLE if is_forced else Standing.REFUTED,
        never_lapses=True,
        bars_advice=True,
    )


def _holds_kinds(column: Column) -> bool:
    """Of censoring. Left and right alone are more often the sides of a vehicle."""
    if len(column.sample()) > _MOST_KINDS or not holds_words_alone(column):
        return False
    words = {fold(text) for text in column.labels()[0]} - usual_words("censored") - {""}
    kinds = {re.sub(r".?censored$", "", word) for word in words - usual_words("observed")}
    if not kinds - {"right"} or not kinds <= {"left", "right", "interval"}:
        return False
    is_spelled = speaks_of_censoring(column) or not kinds <= words
    return is_spelled or (len(words) > 1 and ("interval" in kinds or {"left", "right"} < words))


def _bounds(sheet: Sheet, columns: LifetimeColumns | None) -> Iterator[tuple[Column, Column]]:
    """Lower and upper. They stand side by side, or with only words and flags between them."""
    numbers = [c for c in sheet.columns() if holds_amounts(c) and not is_binary(c)]
    flags = [c for c in sheet.columns() if is_binary(c) and c.sample()]
    time = None
    if columns:
        time = Column(sheet, columns.used[0].index)
        flags = [Column(sheet, flag.column.index) for flag in columns.flags]
    for pair in pairwise(numbers):
        if time is None or time in pair:
            yield from (one for one in (pair, pair[::-1]) if _are_bounds(one[0], one[1], flags))


def _are_bounds(lower: Column, upper: Column, flags: list[Column]) -> bool:
    """Ages at entry and exit are in order too, but a unit that still works has an age at exit."""
    if lower.heading.key in usual_names("entry")[0]:
        return False
    low, high = _values(lower), _values(upper)
    is_closed, is_open = low < high, ~np.isnan(low) & np.isnan(high)
    if not is_closed.any() or (low > high).any() or np.nanmin(high) > np.nanmax(low):
        return False
    starts, ends = np.unique(np.stack([low, high])[:, is_closed], axis=1)
    are_periods = bool((starts[1:] == ends[:-1]).all())
    if not is_open.any():
        return are_periods and len(ends) >= _FEWEST_PERIODS and not flags
    # Where the flags do not set the open rows apart, their cells were only left empty.
    codes = [flag.labels()[1] for flag in flags]
    if codes and all(np.isin(own[is_open], own[is_closed]).any() for own in codes):
        return False
    # Beside exact lifetimes, a later time such as that of the repair is empty for survivors too.
    return not is_named(lower, "time") or not starts[0] or (are_periods and len(ends) > 1)


def _values(column: Column) -> Floats:
    """NaN where a cell has no number, however it says so: programs write Inf, NA or a star."""
    texts, codes = column.labels()
    is_set = np.array([bool(re.search(r"\d", text)) for text in texts])[codes]
    values = np.full(len(codes), np.nan)
    (values[is_set],) = trial_values(column.take(is_set))
    return values
