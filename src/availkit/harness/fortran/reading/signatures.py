"""What a Fortran subroutine takes, for a worker to call it."""

from dataclasses import dataclass

from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.symbol_tables import SymbolTables
from availkit.harness.fortran.reading.symbols import Variable


@dataclass(frozen=True)
class Signature:
    """A subroutine whose arguments are numbers, logicals and arrays of those."""

    name: str
    arguments: tuple[Variable, ...]
    #: The module that holds it, if any.
    module: str | None = None


def read_signatures(source: SourceFile) -> list[Signature]:
    """The subroutines of a source that needs no other, with their names in lower case."""
    tables = SymbolTables.of([source], ("-std=legacy",))
    return [
        Signature(
            unit.name.lower(),
            tuple(map(tables.scope(source, unit).variable, map(str.lower, unit.arguments))),
            unit.host.name.lower() if unit.host else None,
        )
        for unit in source.units
        if unit.kind == "SUBROUTINE"
    ]
