"""Beside the column of flags that was read, does another say which units failed?"""

import math

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.column_contents import heading_words, option_value
from availkit.files.readers.lifetimes.columns import LifetimeColumns, LifetimeOptions
from availkit.files.readers.lifetimes.table import Lifetimes
from availkit.files.rivals.doubts import Doubt, Rival
from availkit.files.rivals.lifetimes.failure_flags import censoring, either_way
from availkit.files.rivals.spare_columns import describes_events, has_hint, label_columns
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_names, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword
from availkit.wording import quoted

#: A value keeps to the failed rows by more than chance if an idle one would do so this seldom.
_CHANCE = 1e-3

#: Why a column may hold the flags, as a clause, and the ways to read it.
Sign = tuple[str, list[Rival]]


def doubt_second_flags(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Doubt | None:
    """A status may say that a unit was removed or inspected, and another column that it failed."""
    if given.event_column or given.censored_column or not columns.flags:
        return None
    used = columns.flags[0]
    sheet = used.column.sheet
    places = sheet.rows.searchsorted(np.concatenate([one.rows for one in found]))
    is_read, failed = np.zeros((2, len(sheet.rows)), np.bool_)
    is_read[places] = True
    failed[places] = np.concatenate([one.observed for one in found])
    is_loose = used.column.heading.key in usual_names("event")[-1]
    spare = [
        column
        for column in label_columns(sheet, columns.used)
        if not column.sample()[2:] and len(column.labels()[0]) == 2
    ]
    signs = _signs(spare, is_read, failed[is_read], is_loose=is_loose)
    if not signs:
        return None
    # The value that marks survivors in the first column has no meaning in the second.
    dropped = {} if sheet.settings.censored_value is None else {"censored_value": None}
    name = "censored_column" if used.true_is_censored else "event_column"
    return Doubt(
        f"the failures were read from {used.column.label}, but "
        + ", and ".join(evidence for evidence, _ in signs),
        [Rival({**dropped, **one.options}, one.condition) for _, some in signs for one in some],
        Rival({name: option_value(used.column)}, f"{used.column.label} says which units failed"),
    )


def _signs(spare: list[Column], is_read: Flags, failed: Flags, *, is_loose: bool) -> list[Sign]:
    """For columns of two values. `failed` is for the rows that were read."""
    signs, subsets = [], []
    for column in spare:
        texts, codes = column.labels()[0], column.labels()[1][is_read]
        kept = [code for code in (0, 1) if texts[code] and _keeps_to(codes == code, failed)]
        subsets += [codes == code for code in kept]
        if sign := _by_heading(column, codes, failed, is_loose=is_loose):
            signs.append(sign)
        elif kept:
            evidence = (
                f"{quoted(texts[kept[0]])} in {column.label} occurs only among those failures"
            )
            signs.append((evidence, [_only(column, kept[0])]))
    # Columns that share out all the failures are their modes, and bear the flags out.
    return [] if subsets and (np.any(subsets, axis=0) == failed).all() else signs


def _by_heading(column: Column, codes: Integers, failed: Flags, *, is_loose: bool) -> Sign | None:
    """Yes and no that disagree with the flags look like any idle column, but for their heading."""
    texts, heading = column.labels()[0], heading_words(column)
    words = [keyword(text) for text in texts]
    yes = int(words[1] in usual_words("true"))
    is_switch = words[yes] in usual_words("true") and words[1 - yes] in usual_words("false") | {""}
    if not is_switch or ((codes == yes) == failed).all() or {"no", "not"} & set(heading):
        return None
    if set(heading[-1:]) & usual_words("failure"):
        return f"the heading of {column.label} speaks of failure", [_only(column, yes)]
    if is_loose and _tells_of_fate(column):
        ways = [_only(column, code) for code in (yes, 1 - yes) if texts[code]]
        return f"{column.label} may also say what became of each unit", ways
    return None


def _only(column: Column, code: int) -> Rival:
    """The reading in which one of its two values is the failure."""
    failure, other = (column.labels()[0][one] for one in (code, 1 - code))
    words = {keyword(failure), keyword(other)}
    if words & usual_words("true") and words & usual_words("false"):
        return next(either_way(column, other))
    return censoring(column, [other])


def _tells_of_fate(column: Column) -> bool:
    """Whether its heading is a participle, as "seized" is, and not one like "approved"."""
    last = "".join(heading_words(column)[-1:])
    is_other = describes_events(column) or any(
        has_hint(column, hint) for hint in ("clerical", "planned", "last_seen")
    )
    is_sound = last in usual_words("no_failure")
    return last.endswith("ed") and not (last.endswith("eed") or is_other or is_sound)


def _keeps_to(has_value: Flags, failed: Flags) -> bool:
    """Whether some of the failed rows have the value, and so many that some other row should."""
    count, failures = int(has_value.sum()), int(failed.sum())
    if count == failures or (has_value & ~failed).any():
        return False
    drawn = np.arange(count)
    return bool(np.log((failures - drawn) / (len(failed) - drawn)).sum() < math.log(_CHANCE))
