"""Excel workbooks, as grids of the text that a CSV of them would hold at full precision."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.tables import Table, cell_text, chosen_titles, converted_grid

#: A formula with no result saved beside it.
_UNCALCULATED = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^<>]*/>)(<v ?/>|<v></v>)?</(\w+:)?c>")


def read_workbook(content: bytes, name: str, sheet: str | None) -> dict[str, Table]:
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


def _read(content: bytes, name: str, sheet: str | None) -> dict[str, Table]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check_unpacked_size(name, size, len(content), limits.MAX_WORKBOOK_EXPANSION)
        parts = (archive.read(part) for part in archive.namelist() if "worksheets/" in part)
        uncalculated = any(
            re.search(rb"[<:]f[ >]", xml) and _UNCALCULATED.search(xml) for xml in parts
        )

    def load(results: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=results, keep_links=False
        )

    book, formulas = load(True), load(False) if uncalculated else None
    titles = [page.title for page in book.worksheets]
    if sheet is None:
        chosen = [page.title for page in book.worksheets if page.sheet_state == "visible"]
    else:
        chosen = chosen_titles(titles, sheet, name)
    grids = {
        title: converted_grid(
            _rows(book[title], formulas[title] if formulas else None, book.epoch, name), name
        )
        for title in chosen
    }
    return {title: Table(grid) for title, grid in grids.items() if grid.content.strip()}


def _rows(page: Any, formulas: Any, epoch: datetime.datetime, name: str) -> Iterator[list[str]]:
    # Some programs declare a size that is wrong, and openpyxl would believe it.
    page.reset_dimensions()
    if formulas:
        formulas.reset_dimensions()
    sources = formulas.iter_rows(values_only=True) if formulas else None
    for number, row in enumerate(page.iter_rows(), 1):
        texts = ["" if cell.value is None else _text(cell.value, epoch) for cell in row]
        for index, source in enumerate(next(sources) if sources else ()):
            if source is not None and row[index].value is None and row[index].data_type != "str":
                texts[index] = f"={str(source).lstrip('=')}"
        limits.check_size(name, number, limits.MAX_WORKBOOK_ROWS, "rows in a sheet")
        yield texts


def _text(value: object, epoch: datetime.datetime) -> str:
    if isinstance(value, datetime.datetime) and value.year <= epoch.year + 30:
        # A duration of a day or more, in a cell formatted as a time of day.
        # Excel counts a 29 February 1900, which puts the days before it one later.
        value = value - epoch - datetime.timedelta(days=value < datetime.datetime(1900, 3, 1))
    return cell_text(value)
