"""Choosing rows by the value in a column, and dividing them into groups."""

from collections.abc import Collection

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Flags, fold, split_by_code
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword
from availkit.option_names import option
from availkit.wording import counted, quoted, quoted_list


def named_columns(settings: SheetOptions) -> list[str | None]:
    """The names of the columns that choose and group rows."""
    conditions = settings.exclude + settings.only
    return [settings.by, *(condition.partition("=")[0] for condition in conditions)]


def select(sheet: Sheet) -> tuple[Sheet, Sheet]:
    """The rows that `only` keeps, and those of them that `exclude` leaves."""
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
    for condition in sheet.settings.exclude:
        _, matches = _matching(sheet, condition, option("exclude"))
        kept &= ~matches
        sheet.note(
            f"Left out {counted(int(matches.sum()), 'row')}, "
            f"by {option('exclude')} {quoted(condition)}."
        )
    return sheet, sheet if kept.all() else sheet.take(kept)


def groups(sheet: Sheet) -> dict[str | None, Integers | slice]:
    """The places of each group's rows, in order of appearance; one group None without `by`."""
    if sheet.settings.by is None:
        return {None: slice(None)}
    column = sheet.column(sheet.settings.by)
    texts, codes = column.cells().labels()
    if "" in texts:
        raise column.refusal(
            codes == texts.index(""), "is empty, so the row belongs to no group; fill it in"
        )
    if not texts:
        return {}
    counts = np.bincount(codes)
    alike: dict[str, list[int]] = {}
    for code, text in enumerate(texts):
        alike.setdefault(fold(text).removesuffix("."), []).append(code)
    names, group_of = [], np.empty(len(texts), np.int64)
    for number, spellings in enumerate(alike.values()):
        group_of[spellings] = number
        names.append(texts[max(spellings, key=lambda code: counts[code])])
        if len(spellings) > 1:
            spelled = quoted_list(texts[code] for code in spellings)
            sheet.warn(f"In {column.label}, {spelled} were taken as one group.")
    return dict(zip(names, split_by_code(group_of[codes], len(names)), strict=True))


def note_unused(sheet: Sheet, used: Collection[Column]) -> None:
    """Name the columns that had no part in the result."""
    chosen = [sheet.column(name) for name in named_columns(sheet.settings) if name is not None]
    indices = {column.index for column in [*used, *chosen]}
    if unused := [h.text for i, h in enumerate(sheet.headings) if h.text and i not in indices]:
        sheet.note(f"Columns not used: {quoted_list(unused)}.")
    if flags := [text for text in unused if "censor" in fold(text)]:
        sheet.warn(f"The flags under {quoted_list(flags)} were not used; name them by option.")


def _matching(sheet: Sheet, condition: str, setting: str) -> tuple[Column, Flags]:
    name, equals, value = condition.partition("=")
    if not equals:
        raise InputError(f"{setting} takes COLUMN=VALUE, such as type=planned, not {condition!r}")
    column = sheet.column(name.strip())
    texts, codes = column.cells().labels()
    words = [keyword(text) for text in texts]
    wanted = {keyword(" ".join(part.split())) for part in [value, *value.split(",")]}
    for meaning in (usual_words("true"), usual_words("false")):
        if wanted & meaning and set(words) <= usual_words("true") | usual_words("false") | {""}:
            wanted |= meaning
    matches = np.array([word in wanted for word in words], np.bool_)
    if not matches.any():
        message = f"no row has {quoted(value)} in {column.label}, which holds {quoted_list(texts)}"
        if setting == option("only"):
            raise InputError(f"{sheet.name}: {message}")
        sheet.warn(f"{option('exclude')} left out nothing: {message}.")
    return column, matches[codes]
