"""Numbers, with either decimal mark and any usual grouping of thousands."""

import re
from functools import cache

import numpy as np

from availkit.checks import Floats
from availkit.files.sheets.cells import Shape
from availkit.files.sheets.sheet import Column
from availkit.option_names import option
from availkit.wording import quoted_list, row_list

#: The stretch of a shape that may be a number.
NUMBER = r"[-+]?[.,]?0(?:[0.,']| (?=000))*(?:e[-+]?0+)?"

_MARKS = {"point": ".", "comma": ","}
_SAMPLE = 1000
_DECORATED = re.compile(rf"(?:(?P<before>[$€£¥]) ?)?(?P<number>{NUMBER}) ?(?P<after>[%$€£¥]?)")


class NumberReader:
    """Reads the numbers in a column. Where 1,234 could be either, the rest of the file decides."""

    def __init__(self, column: Column) -> None:
        self._column = column
        self._mark: str | None = None

    def read(self, shape: Shape, span: tuple[int, int]) -> Floats:
        """The numbers in a span of a shape, or NaN if it is not one."""
        text = shape.text[slice(*span)]
        marks = _decimal_marks(shape, span)
        if not marks:
            return np.full(len(shape.where), np.nan)
        if len(marks) > 1 and re.search("[.,]", text):
            self._mark = self._mark or self._settle(shape, "," if "," in text else ".")
            return shape.floats(span, self._mark)
        sheet = self._column.sheet
        # A workbook or JSON arrives here with tabs and decimal points, whatever the user's custom.
        given = None if (sheet.grid.separator, marks) == ("\t", ".") else sheet.settings.decimal
        if given and _MARKS[given] not in marks and marks in text:
            sheet.warn(
                f"In {self._column.label}, some numbers can only be read with {marks!r} as the "
                f"decimal mark. They were read so, despite {option('decimal', given)}."
            )
        return shape.floats(span, marks[0])

    def _settle(self, shape: Shape, written: str) -> str:
        column, sheet = self._column, self._column.sheet
        if sheet.settings.decimal:
            return _MARKS[sheet.settings.decimal]
        own = _marks_shown(column)
        neighbours = (_marks_shown(other) for other in sheet.take(slice(_SAMPLE)).columns())
        shown = own or set().union(*neighbours)
        # Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
        customary = "," if sheet.grid.separator == ";" else "."
        if len(shown) == 1:
            (mark,) = shown
        elif (written == customary and not shown) or (written in shown and written == "."):
            mark = written
        else:
            raise column.refusal(
                shape.where[0],
                f"can be read in two ways: the {written!r} may be a decimal mark or may separate "
                "thousands. Say which decimal mark the file uses, with "
                f"{option('decimal', 'point')} or {option('decimal', 'comma')}",
            )
        if mark != written:
            say = sheet.note if own else sheet.warn
            say(
                f"In {column.label}, {written!r} was taken to separate thousands, so "
                f"1{written}234 is 1234. If it is the decimal mark, give "
                f"{option('decimal', 'point' if written == '.' else 'comma')}."
            )
        return mark


def parse_numbers(column: Column, *, ragged: bool = False) -> Floats:
    """The column as finite numbers. If `ragged`, it may end before the other columns do."""
    if ragged:
        filled = np.flatnonzero(~column.blank())
        column = column.take(slice(filled[-1] + 1 if len(filled) else 0))
    reader = NumberReader(column)
    values = np.full(len(column.sheet.rows), np.nan)
    is_percent, currencies = np.zeros(len(values), np.bool_), set()
    for shape in column.cells().shapes():
        if not (match := _DECORATED.fullmatch(shape.text)):
            break
        values[shape.where] = reader.read(shape, match.span("number"))
        is_percent[shape.where] = match["after"] == "%"
        currencies |= {match["before"], match["after"]} - {None, "", "%"}
    values[is_percent] /= 100
    if (wrong := ~np.isfinite(values)).any():
        is_empty = not column.text(int(np.argmax(wrong)))
        raise column.refusal(
            wrong, "is empty; fill in a number" if is_empty else "cannot be read as a number"
        )
    if is_percent.any() and (unsigned := ~is_percent & (np.abs(values) > 1)).any():
        column.sheet.warn(
            f"{column.opening_label} has percentages, but no % sign in "
            f"{row_list(column.sheet.rows[unsigned])}. 90% is read as 0.9 and 90 as 90, "
            "so add the sign where it is missing."
        )
    if len(currencies) > 1:
        column.sheet.warn(
            f"{column.opening_label} mixes currencies ({quoted_list(sorted(currencies))}), and the "
            "amounts were not converted. Give them all in one currency."
        )
    return values


def _decimal_marks(shape: Shape, span: tuple[int, int]) -> str:
    """The decimal marks with which a span of a shape is a number."""
    text = shape.text[slice(*span)]
    marks = _possible_marks(text)
    if len(marks) > 1 and (written := re.search("[.,]", text)):
        # No number in the thousands begins with 0.
        return marks if shape.digits_in(span)[0].all() else written[0]
    return marks


@cache
def _possible_marks(text: str) -> str:
    def fits(mark: str, groups: str) -> bool:
        whole = rf"0*|0{{1,3}}(?P<gap>[{groups}])000((?P=gap)000)*"
        if mark == ".":
            whole += "|00?(,00)+,000"  # Lakhs and crores.
        return bool(re.fullmatch(rf"[-+]?({whole})([{mark}]0*)?", text))

    if "e" in text:
        found = re.fullmatch(r"[-+]?0*([.,]?)0*e[-+]?0+", text)
        return (found[1] or ".,") if found else ""
    return "".join(mark for mark, groups in ((".", ", '"), (",", ". '")) if fits(mark, groups))


def _marks_shown(column: Column) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    matches = ((s, _DECORATED.fullmatch(s.text.rstrip("+"))) for s in column.cells().shapes())
    marks = (_decimal_marks(shape, match.span("number")) for shape, match in matches if match)
    return {mark for mark in marks if len(mark) == 1}
