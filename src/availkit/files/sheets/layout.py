"""Finding the table in a grid: below any title, and without totals, rules and comments."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import clean, fold
from availkit.files.sheets.headings import (
    Heading,
    is_value,
    parse_heading,
    row_label,
    usual_words,
    with_unit,
)
from availkit.files.sheets.non_data_rows import NonDataRow, find_non_data_rows, may_be_data
from availkit.files.sheets.tables import RawTable
from availkit.files.sheets.two_row_headers import continues_above, continues_below, joined_headings
from availkit.option_names import option
from availkit.units import unit_named
from availkit.wording import quoted_list, row_list

#: How many filled rows are searched for the header.
_HEAD = 60
_RULE = re.compile(r"```\w*|[-=:+| ]+")
_NO_NUMBER = re.compile(r"-?(nan|inf|infinity)|#[a-z/0]+[!?]")


@dataclass(frozen=True)
class Layout:
    """Where the table is. Rows count from 0."""

    #: Empty texts if there is no header.
    headings: list[Heading]
    has_header: bool
    rows: Integers
    notes: list[str]
    warnings: list[str]


def find_layout(
    table: RawTable, name: str, is_known: Callable[[Heading], bool], header_row: int | None
) -> Layout:
    """Where a table's data are. `is_known` tells the headings that the caller looks for."""
    grid = table.grid
    rows, beginnings = grid.filled(np.arange(len(grid.firsts) - 1))
    head = {row: texts for row in rows[:_HEAD].tolist() if (texts := grid.row(row))}
    if not head:
        raise InputError(f"{name} {'is empty' if table.names is None else 'has no rows of data'}")
    if table.names is not None:
        if header_row is not None:
            raise InputError(
                f"{name} stores its column names apart from its rows, so {option('header_row')} "
                "does not apply; leave that option out"
            )
        header = None
    elif header_row is None:
        header = _find_header(head, is_known)
    elif header_row == 0 or header_row - 1 in rows:
        header = header_row - 1 if header_row else None
    else:
        raise InputError(
            f"{name}, row {header_row}: {option('header_row')} names an empty row; give the "
            "number of the row that holds the column headings"
        )

    if table.names is not None:
        first, texts = 0, [clean(text.encode(errors="replace")) for text in table.names]
    elif header is None:
        first = next((row for row, texts in head.items() if _has_value(texts)), min(head))
        texts = [""] * max(len(texts) for row, texts in head.items() if row >= first)
    else:
        first, texts = header + 1, grid.row(header)
        texts += [""] * int(grid.firsts[first] - grid.firsts[header] - len(texts))
    notes = list(table.notes)
    pair = _two_rows(head, header, is_known, may_start_above=header_row is None)
    if pair:
        notes.append(f"Rows {pair[0] + 1} and {pair[1] + 1} were read as one header.")
        first = pair[1] + 1
    if above := [row + 1 for row in head if row < first and row not in (pair or [header])]:
        notes.append(f"Skipped {row_list(above)}, above the table.")
    beginnings, rows = beginnings[rows >= first], rows[rows >= first]

    units: list[str] = []
    if header is not None and len(rows) and _is_units(below := grid.row(rows[0])):
        notes.append(f"Row {rows[0] + 1} gives the units.")
        units, rows, beginnings = below, rows[1:], beginnings[1:]
    headings = [parse_heading(text) for text in texts]
    if pair:
        joined = joined_headings(head[pair[0]], head[pair[1]], is_known)
        headings = joined + headings[len(joined) :]
    for index, unit in enumerate(units[: len(headings)]):
        headings[index] = with_unit(headings[index], unit)

    warnings = list(table.warnings)
    names = grid.row(header) if header is not None else list(table.names or ())
    non_data = find_non_data_rows(grid, rows, beginnings, names)
    for kind, dropped in non_data.items():
        if kind != NonDataRow.DECORATION:
            said = warnings if kind in (NonDataRow.SUMMARY, NonDataRow.REMARK) else notes
            said.append(f"Left out {row_list(np.array(dropped) + 1)}, taken to be {kind}.")
        rows = rows[~np.isin(rows, dropped)]
    totals = non_data.get(NonDataRow.TOTALS)
    if totals and may_be_data(grid, totals[0], rows[rows < totals[0]]):
        warnings.append(
            f"Row {totals[0] + 1} was left out because it is labelled as a total, but it is not "
            "the sum of the rows above. If it is data, reword the label."
        )
    warnings += _hidden(table, rows, headings)
    return Layout(headings, header is not None or table.names is not None, rows, notes, warnings)


def _two_rows(
    head: dict[int, list[str]],
    header: int | None,
    is_known: Callable[[Heading], bool],
    may_start_above: bool,
) -> tuple[int, int] | None:
    """The rows of a header that takes two."""

    def is_words(row: int) -> bool:
        texts = head.get(row, [])
        return bool(texts) and not (
            _has_value(texts) or _is_directions(texts) or _RULE.fullmatch(" ".join(texts))
        )

    if header is None or not is_words(header):
        return None
    above, below = header - 1, header + 1
    if (
        is_words(below)
        and below < max(head)
        and continues_below(head[header], head[below], is_known)
    ):
        return header, below
    if may_start_above and is_words(above) and continues_above(head[above], head[header], is_known):
        return above, header
    return None


def _hidden(table: RawTable, rows: Integers, headings: list[Heading]) -> Iterator[str]:
    """Warnings of the data that somebody who opens the workbook does not see."""
    if table.hidden_rows and len(hidden := rows[np.isin(rows, table.hidden_rows)]):
        yield (
            f"The workbook hides {row_list(hidden + 1)}. Hidden rows are read like the others. To "
            f"leave them out, delete them, or choose rows with {option('exclude')} or "
            f"{option('only')}."
        )
    columns = (h.text for span in table.hidden_columns for h in headings[span.start : span.stop])
    if named := [text for text in columns if text]:
        yield f"The workbook hides {quoted_list(named)}. Hidden columns are read like the others."


def _has_value(texts: list[str]) -> bool:
    return any(is_value(text) or _NO_NUMBER.fullmatch(text.lower()) for text in texts)


def _stands_out(head: dict[int, list[str]], data: list[int]) -> bool:
    """Whether the first row with values is unlike data. Data have words such as "down" too."""
    has_time = any(is_value(t) and re.search(r"\d:\d\d|\d{9}", t) for t in head[data[0]])
    first, *second = (list(map(is_value, head[row])) for row in data[:2])
    return not has_time and second != [first]


def _find_header(head: dict[int, list[str]], is_known: Callable[[Heading], bool]) -> int | None:
    data = [row for row, texts in head.items() if _has_value(texts)]
    if data and data[0] - 1 not in head and _is_years(head[data[0]]):
        return data[0]
    widths = Counter(len(head[row]) for row in reversed(data))
    usual = widths.most_common(1)[0][0] if data else 0
    known = {row: sum(is_known(parse_heading(t)) for t in head[row] if t) for row in head}
    filled = {row: sum(map(bool, texts)) for row, texts in head.items()}
    wordy = [
        row
        for row, texts in head.items()
        if (len(texts) * 2 > usual or known[row] > 1)
        # A header may have a year or a number among its names.
        and (row not in data or (known[row] > 1 and row == data[0] and _stands_out(head, data)))
        and not _RULE.fullmatch(" ".join(texts))
    ]
    wordy = [row for row in wordy if row - 1 not in wordy or not _is_second_row(head[row])]
    # As a rule only "name, value" lines stand above a header, and other values are the table.
    table = next((row for row in data if not _is_detail(head[row])), max(head))
    candidates = [row for row in wordy if row <= table]
    if not any(known[row] for row in candidates):
        widest = max((filled[row] for row in candidates), default=0)
        candidates += (
            [
                row
                for row in wordy
                if table < row < data[-1]
                and (known[row] > 1 or (row - 1 not in head and filled[row] > max(widest, 1)))
            ]
            if data
            else []
        )
    if not candidates:
        return None
    most = max((known[row], filled[row]) for row in candidates)
    best = [row for row in candidates if (known[row], filled[row]) == most]
    # Of equals, the last stands nearest to the data, unless it only repeats the first.
    return next(row for row in best if head[row] == head[best[-1]])


def _is_years(texts: list[str]) -> bool:
    """Whether the only numbers in a row are years that follow one another, as headings do."""
    values = [text for text in texts if is_value(text)]
    years = [int(text) for text in values if re.fullmatch(r"(19|20)\d\d", text)]
    return 1 < len(years) == len(values) < len(texts) and {b - a for a, b in pairwise(years)} == {1}


def _is_detail(texts: list[str]) -> bool:
    """Whether a row could be a title or a detail of the export, such as "Exported, 2024-01-05"."""
    filled = [text for text in texts if text]
    is_number = len(filled) == 1 and not re.search(r"[^\W\d_]{4}", filled[0])
    return len(filled) <= 2 and not is_number and (len(filled) == 1 or not is_value(filled[0]))


def _is_second_row(texts: list[str]) -> bool:
    return _is_units(texts) or _is_directions(texts)


def _is_directions(texts: list[str]) -> bool:
    """Whether a row says "max" or "min" of each attribute. Alone, "min" and "-" are units."""
    words = {fold(text) for text in texts[1:]}
    directions = usual_words("benefit") | usual_words("cost")
    label = row_label(texts[0]) if texts else ""
    is_labelled = label in usual_words("directions")
    answers = usual_words("true") | usual_words("false") | {"high", "low"}
    if (is_labelled or label in directions) and words and words <= answers:
        return True
    return bool(words) and (is_labelled or bool(words - {"min", "-"})) and words <= directions


def _is_units(texts: list[str]) -> bool:
    filled = [fold(text) for text in texts if text]
    if not filled or _has_value(filled) or _is_directions(texts):
        return False
    if filled[0].rstrip(":") in ("unit", "units") or any(
        unit_named(t.strip("()[]")) for t in filled
    ):
        return True
    return all(re.fullmatch(r"[(\[].*[)\]]|[-$€£¥%#]|kg|km|usd|eur|utc", text) for text in filled)
