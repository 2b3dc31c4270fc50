"""The one reader of tables: in any format, from a file or standard input."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Cells, Flags, fold
from availkit.files.sheets.formats.containers import file_name, read_bytes
from availkit.files.sheets.formats.detection import read_tables
from availkit.files.sheets.grids import Grid
from availkit.files.sheets.headings import Heading, is_value, parse_heading, usual_names
from availkit.files.sheets.layout import find_layout
from availkit.files.sheets.limits import MAX_CONVERTED_CELLS, check_size
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.tables import RawTable
from availkit.option_names import option
from availkit.suggestions import did_you_mean
from availkit.wording import MOST_QUOTED, quoted, quoted_list

Found = TypeVar("Found")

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
    #: For a column with merged cells, the row of the grid that holds each row's value.
    merged: dict[int, Integers] = field(default_factory=dict)
    #: What has been parsed of these rows, so that rival readings need not parse it again.
    parsed: dict[Hashable, Any] = field(default_factory=dict)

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
            [fold(name.strip()) in map(fold, filter(None, h.parts)) for h in self.headings],
            [(h.key, h.unit) == (wanted.key, wanted.unit) != ("", None) for h in self.headings],
            [h.key == wanted.key != "" and not wanted.unit for h in self.headings],
            [str(number) == name for number in range(1, len(self.headings) + 1)],
        ):
            if sum(matches) > 1:
                raise InputError(
                    f"{self.name} has several columns named {name!r}; in place of the name, give "
                    "the column's number (the first is 1)"
                )
            if any(matches):
                return Column(self, matches.index(True))
        near = did_you_mean(name, [h.text for h in self.headings if h.text])
        raise InputError(f"{self.name} has no column {name!r}{near or f'; {self.contents()}'}")

    def names_no_column(self, name: str | None) -> bool:
        """Whether an option's value is "none", and no heading is."""
        return name == "none" and all(fold(h.text) != name for h in self.headings)

    def grouping(self) -> list["Column"]:
        """The columns that the option `by` names."""
        names = (name for name in self.settings.by if not self.names_no_column(name))
        return list(dict.fromkeys(map(self.column, names)))

    def denies_machines(self) -> bool:
        """Whether the option `by` says "none": that no further column tells machines apart."""
        return any(map(self.names_no_column, self.settings.by))

    def unit_columns(self) -> list["Column"]:
        """The columns that the option `unit_column` names."""
        return [self.column(n) for n in self.settings.unit_column if not self.names_no_column(n)]

    def list_columns(self) -> list["Column"]:
        """The columns that the option `list_column` names."""
        return [self.column(n) for n in self.settings.list_column if not self.names_no_column(n)]

    def usual(self, role: str) -> list[list["Column"]]:
        """The columns that have a usual name for a role, in ranks with the surest first."""
        ranks = (
            [Column(self, i) for i, heading in enumerate(self.headings) if heading.key in names]
            for names in usual_names(role)
        )
        return [rank for rank in ranks if rank]

    def find(self, role: str, name: str | None, setting: str | None) -> "Column | None":
        """The column called `name`, or else the one with a usual name for a role."""
        if name is not None:
            return self.column(name)
        return next((the_only(rank, setting) for rank in self.usual(role)), None)

    def contents(self, likely: Iterable["Column"] = ()) -> str:
        """A clause that lists the columns. If they are too many, the `likely` ones come first."""
        if not self.has_header:
            return (
                "it has no row of headings, so its columns go by number, from 1 to "
                f"{len(self.headings)}"
            )
        texts = [heading.text for heading in self.headings if heading.text]
        if len(texts) > MOST_QUOTED:
            first = dict.fromkeys(filter(None, (column.heading.text for column in likely)))
            texts = [*first, *(text for text in texts if text not in first)]
        return f"its columns are {quoted_list(texts)}"

    def take(self, which: Flags | Integers | slice) -> "Sheet":
        """Some of the rows. The notes and warnings are shared."""
        return replace(self, rows=self.rows[which], parsed={})

    def quiet(self) -> "Sheet":
        """A copy for a trial reading, whose notes and warnings go nowhere."""
        return replace(self, notes=[], warnings=[])

    def once(self, key: Hashable, parse: Callable[[], Found]) -> Found:
        """What `parse` gave when it was first called with that key, on these rows."""
        if key not in self.parsed:
            self.parsed[key] = parse()
        found: Found = self.parsed[key]
        return found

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

    @property
    def opening_label(self) -> str:
        """The label at the start of a sentence."""
        return f"C{self.label[1:]}"

    def cells(self) -> Cells:
        """Its cells, one for each of the sheet's rows."""
        rows, sources = self.sheet.rows - 1, self.sheet.merged.get(self.index)
        return self.sheet.grid.column(self.index, rows if sources is None else sources[rows])

    def labels(self) -> tuple[list[str], Integers]:
        """Its distinct texts in order of appearance, and for each row the index of its own."""
        return self.sheet.once(("labels", self.index), lambda: self.cells().labels())

    def continues_merge(self) -> Flags:
        """Which cells are merged with the one above, and so repeat its value."""
        rows, sources = self.sheet.rows - 1, self.sheet.merged.get(self.index)
        return np.zeros(len(rows), np.bool_) if sources is None else sources[rows] != rows

    def take(self, which: Flags | Integers | slice) -> "Column":
        """Some of its rows."""
        return Column(self.sheet.take(which), self.index)

    def quiet(self) -> "Column":
        """A copy for a trial reading, whose notes and warnings go nowhere."""
        return Column(self.sheet.quiet(), self.index)

    def text(self, index: int) -> str:
        """The text of one cell."""
        return self.take(slice(index, index + 1)).cells().text(0)

    def sample(self) -> list[str]:
        """The texts near its top that are not empty."""
        texts, _ = self.sheet.once(("top", self.index), lambda: self.take(slice(_SAMPLE)).labels())
        return [text for text in texts if text]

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


def the_only(columns: list[Column], setting: str | None) -> Column:
    """The one column that fits a role, or a refusal that names any option to choose with."""
    if len(columns) > 1:
        labels = " or ".join(column.label for column in columns)
        advice = f"choose with {setting}" if setting else "rename or remove all but one"
        raise InputError(f"{columns[0].sheet.name}: cannot tell whether to use {labels}; {advice}")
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
    return parse_sheet(read_bytes(path), file_name(path), settings, roles=roles, names=names)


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

    def is_known(heading: Heading) -> bool:
        return heading.key in keys

    try:
        tables = read_tables(content, name, settings, is_known)
        if len(tables) == 1:
            return _sheet(next(iter(tables.values())), name, settings, is_known)
        return _one_of_several(tables, name, settings, is_known)
    except MemoryError:
        raise InputError(f"{name} is too large for the memory that is free") from None


def _sheet(
    table: RawTable, name: str, settings: SheetOptions, is_known: Callable[[Heading], bool]
) -> Sheet:
    grid, layout = table.grid, find_layout(table, name, is_known, settings.header_row)
    width = len(layout.headings)
    if table.is_delimited and len(long := grid.filled(layout.rows, width)[0]):
        raise InputError(
            f"{name}, row {long[0] + 1} has {len(grid.row(long[0]))} cells where the table has "
            f"{width}. If a cell has the separator {grid.separator!r} inside it, put double "
            "quotes around that cell"
        )
    return Sheet(
        name,
        settings,
        grid,
        layout.headings,
        layout.has_header,
        layout.rows + 1,
        layout.notes,
        layout.warnings,
        _merged_rows(table, layout.rows, name),
    )


def _merged_rows(table: RawTable, rows: Integers, name: str) -> dict[int, Integers]:
    merges = [merge for merge in table.merges if len(rows) and merge.top >= rows[0]]
    columns, height = {merge.column for merge in merges}, len(table.grid.firsts) - 1
    check_size(name, len(columns) * height, MAX_CONVERTED_CELLS, "cells in a table")
    sources = {column: np.arange(height) for column in columns}
    for merge in merges:
        sources[merge.column][merge.top : merge.bottom + 1] = merge.top
    return sources


def _one_of_several(
    tables: dict[str, RawTable],
    name: str,
    settings: SheetOptions,
    is_known: Callable[[Heading], bool],
) -> Sheet:
    """The only table that has values, or else the only one that has them under a known heading."""
    sheets = {
        title: _sheet(table, f"{name}, sheet {quoted(title)}", settings, is_known)
        for title, table in tables.items()
        if table.grid.content.strip(b'"\t\n ')
    }
    if not sheets:
        raise InputError(f"{name} is empty")
    valued = {
        title: [c.heading for c in sheet.columns() if any(map(is_value, c.sample()))]
        for title, sheet in sheets.items()
    }
    fitting = [title for title in sheets if any(map(is_known, valued[title]))]
    candidates = fitting or [title for title in sheets if valued[title]] or list(sheets)
    # A list inside each record, such as an incident's updates, is a detail of a table that fits.
    candidates = [title for title in candidates if tables[title].parent not in fitting]
    if len(candidates) > 1:
        raise InputError(
            f"{name} has the sheets {quoted_list(candidates)}; choose with {option('sheet')}"
        )
    sheet = sheets[candidates[0]]
    others = quoted_list(title for title in tables if title != candidates[0])
    sheet.note(
        f"Read sheet {quoted(candidates[0])}. To read another ({others}), name it with "
        f"{option('sheet')}."
    )
    return sheet
