"""Reading the golden files: printed tables and errata. CONTRIBUTING.md has their format."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Any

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
    #: These cells were used to infer an input or to choose a reading, so they are no prediction.
    fitted: bool = False
    #: The entry bears on these cells, but does not set their verdict.
    related: bool = False

    def covers(self, table: str, key: Key) -> bool:
        """Whether the cell is among those selected."""
        return table == self.table and all(
            wanted is None or label in ([wanted] if isinstance(wanted, str) else wanted)
            for wanted, label in zip((self.row, self.column), key, strict=True)
        )


@dataclass(frozen=True)
class DefectExample:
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
    example: DefectExample | None = None


@dataclass(frozen=True)
class Table:
    """A printed table, in its own layout. Values stay text, so that their digits are known."""

    id: str
    publication: Publication
    title: str
    citation: str
    corner: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    printed: Mapping[Key, str]
    #: The entries of the errata that name any of its cells, each with the cells that it names.
    named_by: tuple[tuple[Erratum, Selection], ...]
    #: By Fortran program unit, the cells that were measured to depend on it.
    measured_units: Mapping[str, tuple[Selection, ...]]
    #: Raw observations and chosen settings: nothing computes them, so they get no verdict.
    given: tuple[Selection, ...] = ()
    #: Cells that are only a mean, sum or ratio of given numbers.
    arithmetic: tuple[Selection, ...] = ()
    #: Cells that repeat a number printed elsewhere, unless they are `arithmetic`.
    reprint: tuple[Selection, ...] = ()
    note: str = ""
    inputs: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def results(self) -> tuple[Key, ...]:
        """The cells that get a verdict."""
        return tuple(key for key in self.printed if not self.is_among(self.given, key))

    def is_among(self, selections: Iterable[Selection], key: Key) -> bool:
        """Whether any of `selections` covers a cell of this table."""
        return any(selection.covers(self.id, key) for selection in selections)

    def units(self, key: Key) -> tuple[str, ...]:
        """The Fortran program units that a cell was measured to depend on."""
        measured = self.measured_units
        return tuple(unit for unit, cells in measured.items() if self.is_among(cells, key))

    def entries(self, key: Key) -> list[tuple[Erratum, Selection]]:
        """The entries of the errata that name a cell."""
        return [pair for pair in self.named_by if pair[1].covers(self.id, key)]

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


class GoldenFiles:
    """A folder with publications.toml, and a folder of tables, errata and inputs for each."""

    def __init__(self, root: Path) -> None:
        self._root = root

    @cached_property
    def publications(self) -> dict[str, Publication]:
        """The publications by key, oldest first."""
        listed = self._load("publications.toml")
        return {key: Publication(key, **fields) for key, fields in listed.items()}

    @cached_property
    def errata(self) -> dict[str, Erratum]:
        """Every entry of the errata by id."""
        return {
            id_: parse_erratum(id_, fields)
            for key in self.publications
            for id_, fields in self._files(key, "errata")
        }

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Every table by id, in the order printed."""
        tables = {}
        for key, publication in self.publications.items():
            path = self._root / key / "units.toml"
            measured = self._load(path) if path.exists() else {}
            for id_, fields in self._files(key, "tables"):
                units = measured.get(id_.partition("/")[2], {})
                tables[id_] = parse_table(id_, fields, publication, self.errata.values(), units)
        return tables

    def inputs(self, publication: str, name: str) -> dict[str, Any]:
        """Settings that several tables of a publication share."""
        return self._load(f"{publication}/inputs/{name}.toml")

    def _load(self, path: str | Path) -> dict[str, Any]:
        return tomllib.loads((self._root / path).read_text(encoding="utf-8"))

    def _files(self, publication: str, folder: str) -> Iterator[tuple[str, dict[str, Any]]]:
        for path in sorted((self._root / publication / folder).glob("*.toml"), key=_printed_order):
            yield f"{publication}/{path.stem}", self._load(path)


def parse_table(
    id_: str,
    fields: Mapping[str, Any],
    publication: Publication,
    errata: Iterable[Erratum],
    units: Mapping[str, list[Any]],
) -> Table:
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
        rest[marking] = _selections(id_, rest.get(marking, ()))
    return Table(
        id_,
        publication,
        corner=corner,
        rows=tuple(rows),
        columns=tuple(columns),
        printed=printed,
        named_by=tuple((e, cells) for e in errata for cells in e.cells if cells.table == id_),
        measured_units={unit: _selections(id_, cells) for unit, cells in units.items()},
        **rest,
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
        "example": DefectExample(**fields["example"]) if "example" in fields else None,
    }
    return Erratum(id_, **{**fields, **parsed})


def _selections(table: str, written: Iterable[Mapping[str, Any]]) -> tuple[Selection, ...]:
    return tuple(Selection(table, **where) for where in written)


def _printed_order(path: Path) -> tuple[bool, list[tuple[bool, int, str]]]:
    """Tables 4-A, 4-1 and 4-10, then the figures of section 4.3, and appendices last."""
    parts = re.findall(r"\d+|[^\W\d]+|\.", path.stem)
    keys = [(part == ".", int(part) if part.isdigit() else 0, part) for part in parts]
    return path.stem[0].isalpha(), keys
