"""Which column of a decision matrix names the alternatives, and which are attributes."""

import re

from availkit.errors import InputError
from availkit.files.readers.column_contents import option_value
from availkit.files.readers.matrices.rows import is_direction_column, is_setting_label
from availkit.files.readers.selection import named_columns
from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import is_value, usual_names
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword
from availkit.option_names import option

_IDENTIFIERS = frozenset(
    {"id", "uid", "no", "nr", "index", "idx", "sku", "sno", "slno", "srno", "serial"}
)
#: Alone or after "part" these identify. After "octane" they measure.
_NUMBERINGS = frozenset({"number", "num", "code", "ref", "key", "tag"})


def find_columns(sheet: Sheet, name_column: str | None) -> tuple[Column | None, list[Column]]:
    """The column of names, if any, and those of attributes."""
    conditions = [sheet.column(name) for name in named_columns(sheet.settings)]
    filled = [column for column in sheet.columns() if column.sample()]
    textual = [column for column in filled if not any(map(is_value, column.sample()))]
    names = sheet.find("alternative", name_column, option("name_column"))
    if names is None and filled:
        names = _names(filled, textual)
    columns: list[Column] = []
    for column in sheet.columns():
        if column in (names, *conditions):
            continue
        if is_direction_column(column):
            raise InputError(
                f"{sheet.name}: {column.label} says for each row whether more or less is better, "
                "so the rows seem to be attributes (such as price). Swap rows and columns "
                "(transpose the table), so that each row is one of the alternatives to rank"
            )
        if column in textual or column not in filled:
            sheet.warn(f"Left out {column.label}, which holds no numbers.")
        elif _is_identifier(column):
            sheet.note(f"Left out {column.label}, which only identifies the rows.")
        elif names and column.index < names.index and not columns and _counts_rows(column):
            sheet.warn(f"Left out {column.label}, which seems only to number the rows.")
        else:
            columns.append(column)
    if not columns:
        raise InputError(f"{sheet.name} has no column of numbers; {sheet.contents()}")
    _warn_of_doubts(names, columns)
    return names, columns


def _names(filled: list[Column], textual: list[Column]) -> Column | None:
    first, sample = filled[0], filled[0].sample()
    is_index = first.heading.key in ("", "id", "no", "index") and first.sheet.has_header
    if is_index or sum(map(is_value, sample)) * 2 < len(sample):
        return first
    numbered = [column for column in filled if _is_identifier(column) and _whole_numbers(column)]
    if named := [*filter(_names_each_row, textual), *numbered, *textual]:
        return named[0]
    if _is_item(first.heading.key) and _whole_numbers(first):
        first.sheet.note(f"The numbers in {first.label} name the alternatives.")
        return first
    if first.sheet.has_header and len(filled) > 1 and _counts_rows(first):
        first.sheet.warn(
            f"The numbers in {first.label} go up by one in each row, so they were taken as the "
            "names of the alternatives. If they should count in the ranking, put a column of "
            "names before them."
        )
        return first
    return None


def _names_each_row(column: Column) -> bool:
    texts, codes = column.labels()
    return len(texts) == len(codes) and "" not in texts


def _warn_of_doubts(names: Column | None, columns: list[Column]) -> None:
    first, sheet = columns[0], columns[0].sheet
    if names is None and _whole_numbers(first):
        sheet.warn(
            f"The numbers in {first.label} count in the ranking, as an attribute. If they only "
            f"name the alternatives, give {option('name_column', option_value(first))}."
        )
    has_weights = any(column.heading.key in ("weight", "weights") for column in columns)
    if names and has_weights and names.heading.key in usual_names("criterion")[0]:
        sheet.warn(
            f"The rows under {names.label} were ranked as alternatives. If they are attributes "
            "(such as price) with their weights, swap rows and columns (transpose the table)."
        )


def _is_identifier(column: Column) -> bool:
    """Whether a heading is such as "ID", "#", "pump_id" or "Part number"."""
    heading = column.heading
    if not heading.key:
        return column.sheet.has_header and (column.index == 0 or heading.text == "#")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading.text).replace("#", " no")
    *before, last = re.findall(r"[^\W_]+", fold(spaced)) or [""]
    if heading.key in _IDENTIFIERS or last == "id" or heading.text == "Unnamed: 0":
        return not heading.unit and not any(
            re.search(r"\d[.,]\d*[1-9]", t) for t in column.sample()
        )
    is_of_item = _is_item("".join(before)) or (
        not before and (column.index == 0 or "num" not in last)
    )
    return last in _NUMBERINGS | {"no", "nr"} and is_of_item and bool(_whole_numbers(column))


def _is_item(key: str) -> bool:
    return any(key in usual_names(role)[0] for role in ("item", "machine", "alternative"))


def _whole_numbers(column: Column) -> list[int]:
    """The column's numbers if they are whole and all differ, as names do; otherwise none."""
    texts, codes = column.labels()
    words = [keyword(texts[code]) for code in codes]
    words = [word for word in words if word and not is_setting_label(word)]
    is_whole = all(word.isdecimal() and len(word) < 20 for word in words)
    return list(map(int, words)) if is_whole and len(set(words)) == len(words) else []


def _counts_rows(column: Column) -> bool:
    numbers = _whole_numbers(column)
    return len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
