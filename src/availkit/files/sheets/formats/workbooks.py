"""Excel workbooks, as grids of the text that a CSV of them would hold at full precision."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.formats import workbook_markup
from availkit.files.sheets.tables import RawTable, cell_text, chosen_titles, converted_grid

#: A count of days below this, in a cell formatted as a time or a date, is a duration.
_EARLIEST_DATE = 31 * 365.25


def read_workbook(content: bytes, name: str, sheet: str | None) -> dict[str, RawTable]:
    """The sheet of the given name or number, or else every visible one, by title."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops.
            warnings.simplefilter("ignore")
            return _read(content, name, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            f"{name} is not an xlsx workbook that can be read ({error}); save it as xlsx or CSV"
        ) from None


def _read(content: bytes, name: str, sheet: str | None) -> dict[str, RawTable]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(part.file_size for part in archive.infolist())
    limits.check_unpacked_size(name, size, len(content), limits.MAX_WORKBOOK_EXPANSION)
    for part in archive.namelist():
        if "worksheets/" in part:
            workbook_markup.check_sheet_size(archive.read(part), name)

    @cache
    def load(results: bool) -> Any:
        book: Any = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=results, keep_links=False
        )
        # Dates stay numbers, since openpyxl makes the same date of 59.5 and 60.5.
        book._date_formats = set()
        return book

    book = load(True)
    titles = [p.title for p in book.worksheets if sheet is not None or p.sheet_state == "visible"]
    tables = {}
    for title in chosen_titles(titles, sheet, name):
        xml = archive.read(book[title]._worksheet_path)
        formulas = load(False)[title] if workbook_markup.has_uncalculated_formulas(xml) else None
        tables[title] = RawTable(
            converted_grid(_rows(book[title], formulas, book.epoch, name), name),
            merges=workbook_markup.vertical_merges(xml),
            hidden_rows=workbook_markup.hidden_rows(xml),
            hidden_columns=workbook_markup.hidden_columns(xml),
        )
    return {title: table for title, table in tables.items() if table.grid.content.strip()}


def _rows(page: Any, formulas: Any, epoch: datetime.datetime, name: str) -> Iterator[list[str]]:
    # Some programs declare a size that is wrong, and openpyxl would believe it.
    page.reset_dimensions()
    if formulas:
        formulas.reset_dimensions()
    sources = formulas.iter_rows(values_only=True) if formulas else None
    for number, row in enumerate(page.iter_rows(), 1):
        texts = ["" if cell.value is None else cell_text(_value(cell, epoch)) for cell in row]
        for index, source in enumerate(next(sources) if sources else ()):
            if source is not None and row[index].value is None and row[index].data_type != "str":
                texts[index] = f"={str(source).lstrip('=')}"
        limits.check_size(name, number, limits.MAX_WORKBOOK_ROWS, "rows in a sheet")
        yield texts


def _value(cell: Any, epoch: datetime.datetime) -> object:
    """A cell's value. A number whose format is that of a date or a time counts days."""
    days = cell.value
    if type(days) not in (int, float) or not cell.has_style:
        return days
    is_date, is_elapsed = _kind_of_format(cell.number_format)
    if not is_date:
        return days
    is_duration = is_elapsed or days < 0 or 1 <= days < _EARLIEST_DATE
    try:
        return from_excel(days, epoch, timedelta=is_duration)
    except (OverflowError, ValueError):
        return "#VALUE!"


@cache
def _kind_of_format(number_format: str) -> tuple[bool, bool]:
    """Whether a format is of dates or times, and whether of elapsed time, as [h]:mm is."""
    return is_date_format(number_format), is_timedelta_format(number_format)
