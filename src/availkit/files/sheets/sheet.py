"""The one reader of tables: CSV, TSV and xlsx, from a file or standard input."""

import io
import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Cells, Flags, fold
from availkit.files.sheets.decoding import to_utf8
from availkit.files.sheets.delimited import read_delimited
from availkit.files.sheets.grids import Grid
from availkit.files.sheets.headings import Heading, is_value, parse_heading, usual_names
from availkit.files.sheets.layout import find_layout
from availkit.files.sheets.limits import MAX_BYTES, check_size
from availkit.files.sheets.options import SheetOptions
from availkit.option_names import option
from availkit.suggestions import did_you_mean
from availkit.wording import quoted, quoted_list

_AUTOMATIC = SheetOptions()
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of text. Parsers add to its notes and warnings what they assume."""

    name: str
    settings: SheetOptions
    grid: Grid
    headings: list[Heading]
    has_header: bool
    #: Each row's number, from 1, as a spreadsheet shows it.
    rows: Integers
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def columns(self) -> list["Column"]:
        """Every column that has a heading or holds anything."""
        every = (Column(self, index) for index in range(len(self.headings)))
        return [c for c in every if c.heading.text or c.sample() or not c.blank().all()]

    def column(self, name: str) -> "Column":
        """The column with a heading, in any case and with or without its unit, or a number."""
        wanted = parse_heading(name)
        for matches in (
            [h.text == name for h in self.headings],
            [fold(h.text) == fold(name.strip()) for h in self.headings],
            [(h.key, h.unit) == (wanted.key, wanted.unit) != ("", None) for h in self.headings],
            [h.key == wanted.key != "" and not wanted.unit for h in self.headings],
            [str(number) == name for number in range(1, len(self.headings) + 1)],
        ):
            if sum(matches) > 1:
                raise InputError(f"{self.name} has several columns {name!r}; give one's number")
            if any(matches):
                return Column(self, matches.index(True))
        near = did_you_mean(name, [h.text for h in self.headings if h.text])
        raise InputError(f"{self.name} has no column {name!r}{near or f'; {self.contents()}'}")

    def usual(self, role: str) -> list[list["Column"]]:
        """The columns that have a usual name for a role, in ranks with the surest first."""
        ranks = (
            [Column(self, i) for i, heading in enumerate(self.headings) if heading.key in names]
            for names in usual_names(role)
        )
        return [rank for rank in ranks if rank]

    def find(self, role: str, name: str | None, setting: str) -> "Column | None":
        """The column that `option` names, or else the one with a usual name for a role."""
        if name is not None:
            return self.column(name)
        return next((the_only(rank, setting) for rank in self.usual(role)), None)

    def contents(self) -> str:
        """A clause that lists the columns."""
        if not self.has_header:
            return f"it has no header, so its columns go by number, from 1 to {len(self.headings)}"
        return f"its columns are {quoted_list(h.text for h in self.headings if h.text)}"

    def take(self, which: Flags | Integers | slice) -> "Sheet":
        """Some of the rows. The notes and warnings are shared."""
        return replace(self, rows=self.rows[which])

    def note(self, text: str) -> None:
        """Say, once, what was read or assumed."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Say, once, what may have been misunderstood."""
        if text not in self.warnings:
            self.warnings.append(text)


@dataclass(frozen=True)
class Column:
    """One column of a sheet."""

    sheet: Sheet
    index: int

    @property
    def heading(self) -> Heading:
        """What stands at its head."""
        return self.sheet.headings[self.index]

    @property
    def label(self) -> str:
        """How messages call it."""
        return f"column {quoted(self.heading.text) if self.heading.text else self.index + 1}"

    def cells(self) -> Cells:
        """Its cells, one for each of the sheet's rows."""
        return self.sheet.grid.column(self.index, self.sheet.rows - 1)

    def take(self, which: Flags | Integers | slice) -> "Column":
        """Some of its rows."""
        return Column(self.sheet.take(which), self.index)

    def text(self, index: int) -> str:
        """The text of one cell."""
        return self.take(slice(index, index + 1)).cells().text(0)

    def sample(self) -> list[str]:
        """The texts near its top that are not empty."""
        return [text for text in self.take(slice(_SAMPLE)).cells().labels()[0] if text]

    def blank(self) -> Flags:
        """Which cells are empty."""
        blank = np.zeros(len(self.sheet.rows), np.bool_)
        for shape in self.cells().shapes():
            blank[shape.where] = not shape.text
        return blank

    def refusal(self, where: int | Flags, cause: str) -> InputError:
        """The error for a cell, or for the first of some. `cause` follows the cell's text."""
        index = int(np.argmax(where)) if isinstance(where, np.ndarray) else int(where)
        text = self.text(index)
        if text.startswith("="):
            cause = "is a formula with no saved result; open the file in a spreadsheet and save it"
        place = f"{self.sheet.name}, row {self.sheet.rows[index]}, {self.label}"
        return InputError(f"{place}: {quoted(text) if text else 'the cell'} {cause}")


def the_only(columns: list[Column], setting: str) -> Column:
    """The one column that fits a role, or a refusal that names the option to choose with."""
    if len(columns) > 1:
        labels = " and ".join(column.label for column in columns)
        raise InputError(f"{columns[0].sheet.name}: {labels} both fit; choose with {setting}")
    return columns[0]


def read_sheet(
    path: str | Path,
    settings: SheetOptions = _AUTOMATIC,
    *,
    roles: Collection[str] = (),
    names: Iterable[str | None] = (),
) -> Sheet:
    """The table in a file, or on standard input for "-".

    The `names` of the columns wanted, or their `roles` in vocabulary.toml, help find the header.
    """
    name = "standard input" if str(path) == "-" else str(path)
    return parse_sheet(_content(path, name), name, settings, roles=roles, names=names)


def parse_sheet(
    content: bytes,
    name: str,
    settings: SheetOptions = _AUTOMATIC,
    *,
    roles: Collection[str] = (),
    names: Iterable[str | None] = (),
) -> Sheet:
    """The table in the content of the file called `name`."""
    keys = {key for role in roles for rank in usual_names(role) for key in rank}
    keys |= {parse_heading(text).key for text in names if text and not text.isdigit()}
    if content.startswith(b"PK\x03\x04"):
        return _from_workbook(content, name, settings, keys)
    if settings.sheet is not None:
        raise InputError(f"{name} is not a workbook, so {option('sheet')} does not apply")
    content, guess = to_utf8(content, name, settings.encoding)
    sheet = _sheet(read_delimited(content, name, settings.separator), name, settings, keys)
    if guess:
        # The other code pages can be told apart only by statistics.
        say = sheet.note if guess == "cp1252" else sheet.warn
        say(f"The text is not UTF-8 and was read as {guess}; {option('encoding')} names another.")
    if len(long := sheet.grid.filled(sheet.rows - 1, len(sheet.headings))[0]):
        raise InputError(
            f"{name}, row {long[0] + 1} has {len(sheet.grid.row(long[0]))} cells where the table "
            f"has {len(sheet.headings)}; put quotes round any cell that holds the separator, "
            "such as a number with a comma"
        )
    return sheet


def _content(path: str | Path, name: str) -> bytes:
    try:
        if str(path) == "-":
            return _read_within_limit(sys.stdin.buffer, name)
        size = Path(path).stat().st_size
        check_size(name, size, MAX_BYTES, "bytes")
        with Path(path).open("rb") as file:
            return file.read() if size else _read_within_limit(file, name)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _read_within_limit(stream: BinaryIO, name: str) -> bytes:
    content = io.BytesIO()
    while block := stream.read(1 << 24):
        content.write(block)
        check_size(name, content.tell(), MAX_BYTES, "bytes")
    return content.getvalue()


def _sheet(grid: Grid, name: str, settings: SheetOptions, keys: set[str]) -> Sheet:
    layout = find_layout(grid, name, lambda heading: heading.key in keys, settings.header_row)
    has_header, rows = layout.header is not None, layout.rows + 1
    return Sheet(
        name, settings, grid, layout.headings, has_header, rows, layout.notes, layout.warnings
    )


def _from_workbook(content: bytes, name: str, settings: SheetOptions, keys: set[str]) -> Sheet:
    from availkit.files.sheets.workbooks import read_workbook

    grids = read_workbook(content, name, settings.sheet)
    grids = {title: grid for title, grid in grids.items() if grid.content.strip()}
    if not grids:
        raise InputError(f"{name} is empty")
    if len(grids) == 1:
        return _sheet(next(iter(grids.values())), name, settings, keys)
    sheets = {
        title: _sheet(grid, f"{name}, sheet {quoted(title)}", settings, keys)
        for title, grid in grids.items()
    }
    tables = [
        t for t, s in sheets.items() if any(is_value(x) for c in s.columns() for x in c.sample())
    ]
    fitting = [title for title in tables if any(h.key in keys for h in sheets[title].headings)]
    candidates = fitting or tables or list(sheets)
    if len(candidates) > 1:
        raise InputError(
            f"{name} has the sheets {quoted_list(candidates)}; choose with {option('sheet')}"
        )
    sheet = sheets[candidates[0]]
    sheet.note(f"Read sheet {quoted(candidates[0])}; {option('sheet')} names another.")
    return sheet
