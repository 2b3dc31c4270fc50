"""What a Fortran subroutine takes, for a worker to call it."""

from dataclasses import dataclass

from availkit.harness.fortran.reading.declarations import Scope, Variable
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile


@dataclass(frozen=True)
class Signature:
    """A subroutine whose arguments are numbers, logicals and arrays of those."""

    name: str
    arguments: tuple[Variable, ...]
    #: The module that holds it, if any.
    module: str | None = None


def read_signatures(source: SourceFile) -> list[Signature]:
    """The subroutines of a source that needs no other, with their names in lower case."""

    def scope_of(unit: ProgramUnit | str) -> Scope | None:
        return None if isinstance(unit, str) else Scope(unit, scope_of)

    return [
        Signature(
            unit.name.lower(),
            tuple(map(Scope(unit, scope_of).variable, map(str.lower, unit.arguments))),
            unit.host.name.lower() if unit.host else None,
        )
        for unit in source.units
        if unit.kind == "SUBROUTINE"
    ]
