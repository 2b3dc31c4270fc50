"""What one run found, in the form that the pages ask for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from availkit.harness.tables.computation import Implementation, Simulated
from availkit.harness.tables.golden import LOST, Erratum, Key, Table
from availkit.harness.tables.tallies import CellOutcome, count_outcomes, outcome_of
from availkit.harness.tables.verdicts import Cell
from availkit.harness.tables.verify import Verified, all_cells
from availkit.publications.references import cells_of
from availkit.publications.unit_evidence import Unit
from availkit.wrappers.extension import is_built


@dataclass(frozen=True)
class PrintedCell:
    """A cell of a table's page. One that is given has no `judged`."""

    table: Table
    key: Key
    judged: Cell | None

    @property
    def anchor(self) -> str:
        """Its id on the page."""
        row, column = self.key
        return f"r{self.table.rows.index(row) + 1}c{self.table.columns.index(column) + 1}"

    @property
    def printed(self) -> str:
        """The text in the publication."""
        return self.table.printed[self.key]

    @property
    def is_lost(self) -> bool:
        """Whether the scan lost it."""
        return self.printed == LOST

    @property
    def outcome(self) -> str:
        """Its outcome, or "given"."""
        return outcome_of(self.judged) if self.judged else "given"

    @cached_property
    def errata(self) -> list[Erratum]:
        """The entries that name it."""
        return list({entry.id: entry for entry, _ in self.table.entries(self.key)}.values())

    @property
    def read_as(self) -> str | None:
        """What it is taken to be, if it is damaged and serves as an input."""
        return next(filter(None, (s.read_as for _, s in self.table.entries(self.key))), None)

    @property
    def shows_defect(self) -> bool:
        """Whether a defect of the program keeps the historic answer from the right one."""
        return self.judged is not None and self.judged.modern_differs

    @property
    def answered_by(self) -> list[Implementation]:
        """The implementations that have an answer for it."""
        return list(self.judged.values) if self.judged else []

    def shown(self, implementation: str) -> str:
        """An implementation's answer as text; empty if it has none."""
        return self.judged.shown(Implementation(implementation)) if self.judged else ""

    def number(self, implementation: str) -> float:
        """An implementation's answer, which must be a number."""
        value = self.judged.plain(Implementation(implementation)) if self.judged else None
        if value is None:
            raise LookupError(f"{self.table.id}: {implementation} has no answer for {self.key}")
        return float(value)

    def simulated(self, implementation: str) -> Simulated | None:
        """An implementation's answer with its standard errors, if it is a Monte Carlo figure."""
        value = self.judged and self.judged.values.get(Implementation(implementation))
        return value if isinstance(value, Simulated) else None


@dataclass(frozen=True)
class Evidence:
    """Every table, verified."""

    results: Mapping[str, Verified]
    seed: int
    legacy_ran: bool = field(default_factory=lambda: is_built())

    @property
    def historic(self) -> Implementation:
        """Whose answer stands for the old program's."""
        return Implementation.LEGACY if self.legacy_ran else Implementation.PORT

    def of(self, name: str = "") -> list[Verified]:
        """The results of a table or of a publication; all of them by default."""
        return [r for id_, r in self.results.items() if name in ("", id_, r.table.publication.key)]

    def cells(self, name: str = "") -> list[Cell]:
        """The judged cells of a table or of a publication."""
        return all_cells(self.of(name))

    def counts(self, name: str = "", basis: str = "") -> dict[CellOutcome, int]:
        """How many of those have each outcome, on one basis or on any."""
        return count_outcomes(cell for cell in self.cells(name) if basis in ("", cell.basis))

    def agreements(self, unit: Unit) -> dict[CellOutcome, int]:
        """How many printed numbers check a Fortran program unit, in each way."""
        return unit.agreements(self.cells(unit.publication))

    def cell(self, table: str, row: str, column: str) -> PrintedCell:
        """One cell."""
        return self.grids[table][row, column]

    def named_by(self, erratum: Erratum) -> list[list[PrintedCell]]:
        """The cells that an entry concerns, table by table."""
        return [[self.grids[id_][key] for key in keys] for id_, keys in cells_of(erratum).items()]

    def failed(self) -> list[PrintedCell]:
        """The cells that nothing accounts for."""
        cells = (cell for grid in self.grids.values() for cell in grid.values())
        return [cell for cell in cells if cell.outcome == CellOutcome.FAILED]

    @cached_property
    def grids(self) -> dict[str, dict[Key, PrintedCell]]:
        """Every printed cell of every table."""
        grids = {}
        for id_, result in self.results.items():
            table = result.table
            judged = {(cell.row, cell.column): cell for cell in result.cells}
            grids[id_] = {key: PrintedCell(table, key, judged.get(key)) for key in table.printed}
        return grids
