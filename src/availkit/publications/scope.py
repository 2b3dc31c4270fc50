"""From the names that were given to `verify`, to what it has to check."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from availkit.errors import InputError
from availkit.harness.tables.golden import Table
from availkit.publications import printed
from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from availkit.publications.unit_evidence import Unit, units
from availkit.suggestions import did_you_mean


@dataclass
class VerifyScope:
    """What was named, each by its id."""

    publications: dict[str, list[Table]] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    routines: dict[str, RestoredRoutine] = field(default_factory=dict)

    @property
    def units(self) -> list[Unit]:
        """The Fortran of the publications and of the routines."""
        return [
            unit
            for unit in units()
            if unit.publication in self.publications or unit.routine in self.routines
        ]

    @property
    def ports(self) -> list[RestoredRoutine]:
        """The routines whose ports are to be held to that Fortran."""
        return [routines()[name] for name in dict.fromkeys(unit.routine for unit in self.units)]

    @property
    def whole_tables(self) -> dict[str, Table]:
        """The tables whose every cell is wanted."""
        return {t.id: t for own in self.publications.values() for t in own} | self.tables

    @property
    def needed_tables(self) -> list[Table]:
        """Those, and the tables that have a cell which depends on a named routine."""
        own = self.units
        partly = {
            id_: table
            for id_, table in printed.tables().items()
            if any(unit.bears_on(table) for unit in own)
        }
        return list((self.whole_tables | partly).values())


def scope_of(names: Sequence[str] = ()) -> VerifyScope:
    """Names are of publications, tables or routines, in any letter case. None means everything."""
    scope = VerifyScope()
    tables = {id_.lower(): table for id_, table in printed.tables().items()}
    # Two programs have a TRAP. A routine's own name, such as trap or mccahon-trap, tells which.
    owners = {unit.name.lower(): unit.routine for unit in units()} | {n: n for n in routines()}
    for name in names or printed.publications():
        wanted = name.lower().rstrip("/")
        if wanted in printed.publications():
            scope.publications[wanted] = [t for t in tables.values() if t.publication.key == wanted]
        elif wanted in tables:
            scope.tables[tables[wanted].id] = tables[wanted]
        elif wanted in owners:
            scope.routines[owners[wanted]] = routines()[owners[wanted]]
        else:
            known = [*printed.publications(), *printed.tables(), *owners]
            hint = did_you_mean(wanted, known) or "; `availkit explain` lists the names"
            raise InputError(f"no publication, table or routine is named {name!r}{hint}")
    return scope
