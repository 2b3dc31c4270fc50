"""Verifying the publications' tables and our ports, by whichever implementations are installed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.golden import Table
from availkit.harness.tables.verdicts import Cell
from availkit.harness.tables.verify import Verified, all_cells, judge_table
from availkit.publications.catalogue import computations
from availkit.publications.port_agreement import PortAgreement, port_agreement
from availkit.publications.scope import VerifyScope
from availkit.wrappers.extension import is_built


@dataclass(frozen=True)
class Verification:
    """What one run of `verify` found."""

    scope: VerifyScope
    #: A table that only a named routine asked for has only the cells that depend on it.
    tables: Sequence[Verified]
    #: By the routine's name.
    ports: Mapping[str, PortAgreement]

    @cached_property
    def cells(self) -> list[Cell]:
        """Those of all its tables."""
        return all_cells(self.tables)

    @property
    def failed_cells(self) -> list[Cell]:
        """Those that nothing accounts for."""
        return [cell for cell in self.cells if cell.failures]

    @property
    def failed_ports(self) -> list[PortAgreement]:
        """Those that disagree with their Fortran."""
        return [port for port in self.ports.values() if not port.agrees]

    @property
    def has_failed(self) -> bool:
        """Whether the status is 1."""
        return bool(self.failed_cells or self.failed_ports)


def verify(scope: VerifyScope, seed: int, advance: Callable[[int], None]) -> Verification:
    """Check all that is in `scope`. `advance` is told of each table and each port."""
    tables, ports, whole, units = [], {}, scope.whole_tables, scope.units
    for table in scope.needed_tables:
        result = verify_table(table, seed)
        if table.id not in whole:
            cells = (cell for cell in result.cells if any(unit.computes(cell) for unit in units))
            result = replace(result, cells=tuple(cells))
        tables.append(result)
        advance(1)
    for routine in scope.ports:
        ports[routine.name] = port_agreement(routine)
        advance(1)
    return Verification(scope, tables, ports)


def implementations(table: Table) -> tuple[Implementation, ...]:
    """The implementations that have an answer for a table, whether or not they are built."""
    computation = computations().get(table.id)
    return computation.implementations if computation else ()


def verify_table(table: Table, seed: int = 0) -> Verified:
    """Compute a table and judge its cells."""
    return judge_table(table, computations().get(table.id), seed, with_legacy=is_built())
