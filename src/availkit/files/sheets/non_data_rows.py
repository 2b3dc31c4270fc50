"""Rows below a header that hold no data: totals, rules, comments, remarks, the header again."""

import re
from enum import StrEnum

import numpy as np

from availkit.checks import Integers
from availkit.files.sheets.cells import Bytes, Flags, Positions, fold
from availkit.files.sheets.grids import Grid
from availkit.files.sheets.headings import is_value, usual_words

#: How many rows at the end may be a footer.
_TAIL = 12
#: Below more rows than this, a total is believed unchecked.
_MOST_SUMMED = 100_000
#: Three digits after a mark may be thousands, and are not judged.
_PLAIN_NUMBER = re.compile(r"-?\d{1,15}([.,](?!\d{3}$)\d+)?")
_DECORATION = re.compile(r"```\w*|# .*|(?=.*(---|===))[-=:+| ]+|\(\d+ rows?( affected)?\)")
_REMARK = re.compile(r"[^\W\d]{3}.*(:| .* )")
_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d\d|\d\d[- ][A-Za-z]{3}[- ]\d|[A-Za-z]{3} \d\d?,? \d{4}")


class NonDataRow(StrEnum):
    """What a row is, as notes call it."""

    DECORATION = "a rule or comment"
    HEADER = "the header again"
    TOTALS = "totals"
    SUMMARY = "a summary of the data, such as an average"
    REMARK = "a remark below the table"


def find_non_data_rows(
    grid: Grid, rows: Integers, beginnings: Positions, names: list[str]
) -> dict[NonDataRow, list[int]]:
    """The rows without data. All rows start at `beginnings`, under a header of `names`."""
    suspects = {*rows[_suspects(grid, rows, beginnings, names)].tolist(), *rows[-_TAIL:].tolist()}
    found: dict[NonDataRow, list[int]] = {}
    footer: list[tuple[NonDataRow, int]] = []
    for row in sorted(suspects):
        kind = _kind(grid.row(row), names, is_last=row == rows[-1])
        if kind in (NonDataRow.SUMMARY, NonDataRow.REMARK):
            footer.append((kind, row))
        elif kind:
            found.setdefault(kind, []).append(row)
        else:
            footer.clear()
    # Rows of "Max" or "Mean" with no data above them are data.
    if footer and footer[0][1] > rows[max(len(rows) - _TAIL, 0)]:
        for kind, row in footer:
            found.setdefault(kind, []).append(row)
    return found


def may_be_data(grid: Grid, row: int, above: Integers) -> bool:
    """Whether a row that says "total" has numbers, and none is the sum of the data above it."""
    if len(above) > _MOST_SUMMED:
        return False
    sums = []
    for index, text in enumerate(grid.row(row)):
        if _PLAIN_NUMBER.fullmatch(text):
            texts, codes = grid.column(index, above).labels()
            if all(_PLAIN_NUMBER.fullmatch(one) for one in texts if one):
                numbers = np.array([float(one.replace(",", ".") or 0) for one in texts])
                sums.append((numbers[codes].sum(), float(text.replace(",", "."))))
    return bool(sums) and not any(np.isclose(*pair, rtol=0.01) for pair in sums)


def _kind(texts: list[str], names: list[str], is_last: bool) -> NonDataRow | None:
    filled = [text for text in texts if text]
    if not filled or (
        _DECORATION.fullmatch(" ".join(filled)) and not any(map(is_value, texts[1:]))
    ):
        return NonDataRow.DECORATION
    if texts == names:
        return NonDataRow.HEADER
    labels = [fold(text).rstrip(":. ") for text in filled]
    if len(filled) == 1 < len(names) and _REMARK.match(filled[0]) and not is_value(filled[0]):
        return NonDataRow.REMARK
    # A "total" outage has a date, and a row of totals has none.
    if any(map(_DATE.search, filled)):
        return None
    totals = usual_words("total")
    if labels[0] in totals or labels[0].endswith(" total") or (is_last and set(labels) & totals):
        return NonDataRow.TOTALS
    is_summary = labels[0] in usual_words("statistic") or labels[0].startswith("total ")
    return NonDataRow.SUMMARY if is_summary and any(map(is_value, filled)) else None


def _suspects(grid: Grid, rows: Integers, beginnings: Positions, names: list[str]) -> Flags:
    """The rows that begin as clutter does. Only these few are read one by one."""
    content = np.frombuffer(grid.content, np.uint8)
    cells = [*usual_words("total"), *[name for name in names if name][:1]]
    openings = [cell + end for cell in cells for end in (grid.separator, '"', ":", "\n")]
    openings += [f"{cell} {grid.separator}" for cell in cells]
    openings += ["---", ":--", "===", "```", "# ", "\ufeff", "\xa0", "\u3000"]
    # Excel's subtotals end their first cell with the word: "Pump 1 Total".
    ends = grid.bounds[grid.firsts[rows] + 1]
    ends = ends - (content[ends - 1] == ord('"'))
    return _begin_with(content, beginnings, openings) | _begin_with(content, ends - 6, [" total"])


def _begin_with(content: Bytes, positions: Positions, texts: list[str]) -> Flags:
    """Where one of the texts stands, in either letter case."""
    lower = np.frombuffer(bytes(range(256)).lower(), np.uint8)
    found = np.zeros(len(positions), np.bool_)

    def narrow(places: Integers, words: set[bytes], depth: int) -> None:
        found[places] |= any(len(word) == depth for word in words)
        letters = lower[content.take(positions[places] + depth, mode="clip")]
        for letter in {word[depth] for word in words if len(word) > depth}:
            if len(matching := places[letters == letter]):
                narrow(
                    matching,
                    {w for w in words if w[depth : depth + 1] == bytes([letter])},
                    depth + 1,
                )

    narrow(np.arange(len(positions)), {text.encode().lower()[:40] for text in texts}, 0)
    return found
