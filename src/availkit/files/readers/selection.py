"""Choosing rows by the value in a column."""

from collections.abc import Collection

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import holds_amounts, is_named
from availkit.files.readers.lists import list_separator, names_in
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import is_value, usual_names, usual_words
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword, keywords
from availkit.option_names import option
from availkit.wording import counted, quoted, quoted_list


def named_columns(settings: SheetOptions) -> list[str]:
    """The names of the columns that choose and group rows, and that give their units."""
    conditions = settings.exclude + settings.only
    chosen = (condition.partition("=")[0] for condition in conditions)
    return [*settings.by, *settings.unit_column, *chosen]


def unused_columns(sheet: Sheet, used: Collection[Column | None]) -> list[Column]:
    """The columns that have no part in a reading, and that no option names."""
    names = (name for name in named_columns(sheet.settings) if not sheet.names_no_column(name))
    taken = {column.index for column in [*used, *map(sheet.column, names)] if column}
    return [column for column in sheet.columns() if column.index not in taken]


def select(sheet: Sheet) -> tuple[Sheet, Sheet]:
    """The rows of the machines that were chosen, and those of them that `exclude` leaves.

    Excluding a value of a `by` column removes its group from both.
    """
    size = len(sheet.rows)
    wanted: dict[int, Flags] = {}
    for condition in sheet.settings.only:
        column, matches = _matching(sheet, condition, option("only"))
        wanted[column.index] = wanted.get(column.index, matches) | matches
    if wanted:
        sheet = sheet.take(np.logical_and.reduce(list(wanted.values())))
        conditions = quoted_list(sheet.settings.only)
        if not len(sheet.rows):
            raise InputError(f"{sheet.name}: no row meets all of {option('only')} {conditions}")
        sheet.note(
            f"Kept {len(sheet.rows):,} of {counted(size, 'row')}, by {option('only')} {conditions}."
        )
    kept = np.ones(len(sheet.rows), np.bool_)
    in_a_group = kept.copy()
    grouping = sheet.grouping()
    for condition in sheet.settings.exclude:
        column, matches = _matching(sheet, condition, option("exclude"))
        kept &= ~matches
        if column in grouping:
            in_a_group &= ~matches
        sheet.note(
            f"Left out {counted(int(matches.sum()), 'row')}, "
            f"by {option('exclude')} {quoted(condition)}."
        )
    if kept.all():
        return sheet, sheet
    for column in grouping:
        in_a_group &= kept | ~column.blank()
    if not in_a_group.any():
        raise InputError(f"{sheet.name}: {option('exclude')} leaves out every row")
    return sheet.take(in_a_group), sheet.take(kept)


def is_chosen(column: Column, name: str) -> bool:
    """Whether `only` and `exclude` leave a name, of the several that a row may list in a column."""
    sheet = column.sheet
    only, excluded = (
        {
            word
            for heading, _, value in (condition.partition("=") for condition in conditions)
            if sheet.column(heading.strip()) == column
            for word in keywords(value)
        }
        for conditions in (sheet.settings.only, sheet.settings.exclude)
    )
    return keyword(name) not in excluded and (not only or keyword(name) in only)


def check_has_rows(sheet: Sheet) -> None:
    """Refuse a sheet with no rows, which may be the work of the option `exclude`."""
    if not len(sheet.rows):
        left = f" left after {option('exclude')}" if sheet.settings.exclude else ""
        raise InputError(f"{sheet.name} has no rows of data{left}")


def note_unused(sheet: Sheet, used: Collection[Column]) -> None:
    """Name the columns that had no part in the result."""
    if unused := [c.heading.text for c in unused_columns(sheet, used) if c.heading.text]:
        sheet.note(f"Columns not used: {quoted_list(unused)}.")


def warn_of_counts_and_entries(sheet: Sheet, used: Collection[Column]) -> None:
    """A history has no use for these columns, though they would change what its rows mean."""
    for column in unused_columns(sheet, used):
        if is_named(column, "count", "loose_count", "failed_count") and _could_count(column):
            sheet.warn(
                f"Each row was counted once, whatever {column.label} says. If a row stands for "
                "several failures, the mean times (MTBF and MTTR) and the confidence limits are "
                "wrong: give each failure its own row."
            )
        elif column.heading.key in usual_names("entry")[0] and holds_amounts(column):
            sheet.warn(
                f"{column.opening_label} was not used: every period is counted from "
                "time 0. Only survival curves allow for the age at which observation began."
            )


def _could_count(column: Column) -> bool:
    """Whether it holds whole numbers that are not all 1, and that do not just number the rows."""
    words = [keyword(text) for text in column.sample()]
    if not all(word.isdecimal() and len(word) < 7 for word in words):
        return False
    is_serial = len(words) > 1 and (np.diff(list(map(int, words))) == 1).all()
    is_serial = is_serial and not is_named(column, "count", "failed_count")
    return not is_serial and not set(words) <= {"0", "1"}


def _matching(sheet: Sheet, condition: str, setting: str) -> tuple[Column, Flags]:
    name, equals, value = condition.partition("=")
    if not equals:
        raise InputError(f"{setting} takes COLUMN=VALUE, such as type=planned, not {condition!r}")
    column = sheet.column(name.strip())
    texts, codes = column.labels()
    words = [keyword(text) for text in texts]
    separator = list_separator(column)
    # In a number that some cell holds, a comma is the decimal mark.
    is_one = keyword(value) in words and is_value(value) and not separator
    wanted = {keyword(value)} if is_one else keywords(value)
    for meaning in (usual_words("true"), usual_words("false")):
        if wanted & meaning and set(words) <= usual_words("true") | usual_words("false") | {""}:
            wanted |= meaning
    lists = [set(map(keyword, names_in(text, separator))) for text in texts] if separator else []
    # A row that lists several machines stays for as long as one of them does.
    test = any if setting == option("only") else all
    are_wanted = [test(name in wanted for name in names) for names in lists]
    matches = np.array(are_wanted or [word in wanted for word in words], np.bool_)
    held = set(words).union(*lists)
    if held.isdisjoint(wanted):
        message = f"no row has {quoted(value)} in {column.label}, which holds {quoted_list(texts)}"
        if setting == option("only"):
            raise InputError(f"{sheet.name}: {message}")
        sheet.warn(f"{option('exclude')} left out nothing: {message}.")
    elif unknown := _unmatched_parts(value, held):
        sheet.warn(
            f"{setting} names {quoted_list(unknown)}, which no row has in {column.label}. "
            f"Check the spelling: the column holds {quoted_list(texts)}."
        )
    return column, matches[codes]


def _unmatched_parts(value: str, words: set[str]) -> list[str]:
    """The parts of a list such as "a,b" that are none of the words, unless the whole is one."""
    if "," not in value or keyword(" ".join(value.split())) in words:
        return []
    return [part.strip() for part in value.split(",") if not keywords(part) & words]
