"""Reading the golden files: printed tables and errata. CONTRIBUTING.md has their format."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import availkit.golden

ROOT = Path(availkit.golden.__file__).parent

#: Stands in a grid for a cell that the scan lost or garbled beyond reading.
LOST = "?"

#: A cell's row and column labels.
Key = tuple[str, str]


class Kind(StrEnum):
    """What an entry of the errata records."""

    SCAN_DAMAGED = "scan-damaged"
    ERRATUM = "erratum"
    UNREPRODUCIBLE = "unreproducible"
    RECOVERED = "recovered"
    DEFECT = "defect"
    READING = "reading"


@dataclass(frozen=True)
class Publication:
    """One of the five sources."""

    key: str
    author: str
    citation: str
    allowance: float
    #: By Fortran unit, what its count of printed cells would otherwise overstate.
    caveats: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Selection:
    """Some cells of a table: a row or column is one label, a list of labels, or None for all."""

    table: str
    row: str | list[str] | None = None
    column: str | list[str] | None = None
    #: Our own value for a declared cell, so that a regression there still fails.
    ours: str | None = None
    #: What a damaged cell is taken to be when it serves as an input.
    read_as: str | None = None
    #: In a recovery: these cells were used to infer the inputs, so they are not a prediction.
    fitted: bool = False

    def covers(self, table: str, key: Key) -> bool:
        """Whether the cell is among those selected."""
        return table == self.table and all(
            wanted is None or label in ([wanted] if isinstance(wanted, str) else wanted)
            for wanted, label in zip((self.row, self.column), key, strict=True)
        )


@dataclass(frozen=True)
class Example:
    """The smallest input that shows a defect, with the right answer worked out independently."""

    routine: str
    input: Mapping[str, Any]
    output: str
    right: Any
    derivation: str


@dataclass(frozen=True)
class Erratum:
    """One entry of the errata."""

    id: str
    kind: Kind
    title: str
    symptom: str
    evidence: str
    cause: str = ""
    routines: tuple[str, ...] = ()
    cells: tuple[Selection, ...] = ()
    example: Example | None = None


@dataclass(frozen=True)
class Table:
    """A printed table, in its own layout. Values stay text, so that their digits are known."""

    id: str
    title: str
    citation: str
    corner: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    printed: Mapping[Key, str]
    #: Raw observations and chosen settings: nothing computes them, so they get no verdict.
    given: tuple[Selection, ...] = ()
    #: Cells that are only a mean, sum or ratio of given numbers.
    arithmetic: tuple[Selection, ...] = ()
    #: Cells that repeat a number printed elsewhere, unless they are `arithmetic`.
    reprint: tuple[Selection, ...] = ()
    note: str = ""
    inputs: Mapping[str, Any] = field(default_factory=dict)

    @property
    def publication(self) -> Publication:
        """Where the table was printed."""
        return publications()[self.id.partition("/")[0]]

    @cached_property
    def results(self) -> tuple[Key, ...]:
        """The cells that get a verdict."""
        return tuple(key for key in self.printed if not self.is_among(self.given, key))

    def is_among(self, selections: Iterable[Selection], key: Key) -> bool:
        """Whether any of `selections` covers a cell of this table."""
        return any(selection.covers(self.id, key) for selection in selections)

    def units(self, key: Key) -> tuple[str, ...]:
        """The Fortran program units that a cell was measured to depend on."""
        measured = measured_units(self.publication.key).get(self.id, {})
        return tuple(unit for unit, cells in measured.items() if self.is_among(cells, key))

    def entries(self, key: Key) -> list[tuple[Erratum, Selection]]:
        """The entries of the errata that name a cell."""
        return [pair for pair in self._selections if pair[1].covers(self.id, key)]

    def number(self, row: str, column: str) -> float:
        """A cell's value for use as an input, with any declared scan damage mended."""
        mended = (selection.read_as for _, selection in self.entries((row, column)))
        return float(next(filter(None, mended), self.printed[row, column]))

    def column(self, column: str) -> list[float]:
        """The numbers in a column, from the top."""
        return [self.number(row, column) for row in self.rows if (row, column) in self.printed]

    def numbers(self) -> list[float]:
        """Every number in the table, in reading order."""
        return [self.number(*key) for key in self.printed]

    @cached_property
    def _selections(self) -> list[tuple[Erratum, Selection]]:
        return [(e, s) for e in errata().values() for s in e.cells if s.table == self.id]


@cache
def publications() -> dict[str, Publication]:
    """The publications by key, oldest first."""
    return {key: Publication(key, **fields) for key, fields in _load("publications.toml").items()}


@cache
def tables() -> dict[str, Table]:
    """Every table by id, in the order printed."""
    return {id_: parse_table(id_, fields) for id_, fields in _files("tables")}


@cache
def errata() -> dict[str, Erratum]:
    """Every entry of the errata by id."""
    return {id_: parse_erratum(id_, fields) for id_, fields in _files("errata")}


@cache
def measured_units(publication: str) -> dict[str, dict[str, tuple[Selection, ...]]]:
    """By table and by Fortran unit, the cells that depend on it."""
    path = ROOT / publication / "units.toml"
    return {
        f"{publication}/{number}": {
            unit: tuple(Selection(f"{publication}/{number}", **where) for where in cells)
            for unit, cells in units.items()
        }
        for number, units in (_load(path) if path.exists() else {}).items()
    }


def inputs(publication: str, name: str) -> dict[str, Any]:
    """Settings that several tables of a publication share."""
    return _load(f"{publication}/inputs/{name}.toml")


def parse_table(id_: str, fields: Mapping[str, Any]) -> Table:
    """Build a table from the fields of its file."""
    rest = dict(fields)
    header, *body = (
        [cell.strip() for cell in line.split("|")] for line in rest.pop("grid").strip().splitlines()
    )
    corner, *columns = header
    rows = [line[0] for line in body]
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise ValueError(f"{id_}: two rows or two columns have one label")
    if ragged := [line[0] for line in body if len(line) != len(header)]:
        raise ValueError(f"{id_}: row {ragged[0]!r} does not have {len(columns)} cells")
    printed = {
        (row, column): text
        for row, *cells in body
        for column, text in zip(columns, cells, strict=True)
        if text
    }
    for marking in ("given", "arithmetic", "reprint"):
        rest[marking] = tuple(Selection(id_, **where) for where in rest.get(marking, ()))
    return Table(
        id_, corner=corner, rows=tuple(rows), columns=tuple(columns), printed=printed, **rest
    )


def parse_erratum(id_: str, fields: Mapping[str, Any]) -> Erratum:
    """Build an entry of the errata from the fields of its file."""
    publication = id_.partition("/")[0]
    parsed = {
        "kind": Kind(fields["kind"]),
        "routines": tuple(fields.get("routines", ())),
        "cells": tuple(
            Selection(**{**where, "table": f"{publication}/{where['table']}"})
            for where in fields.get("cells", ())
        ),
        "example": Example(**fields["example"]) if "example" in fields else None,
    }
    return Erratum(id_, **{**fields, **parsed})


def _load(path: str | Path) -> dict[str, Any]:
    return tomllib.loads((ROOT / path).read_text(encoding="utf-8"))


def _files(folder: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for publication in publications():
        for path in sorted((ROOT / publication / folder).glob("*.toml"), key=_printed_order):
            yield f"{publication}/{path.stem}", _load(path)


def _printed_order(path: Path) -> tuple[bool, list[tuple[bool, int, str]]]:
    """Tables 4-A, 4-1 and 4-10, then the figures of section 4.3, and appendices last."""
    parts = re.findall(r"\d+|[^\W\d]+|\.", path.stem)
    keys = [(part == ".", int(part) if part.isdigit() else 0, part) for part in parts]
    return path.stem[0].isalpha(), keys
