"""What `availkit adopt` finds in some sources: routines, and main programs."""

from collections.abc import Sequence
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.adopted.drafts.adopting import list_procedures, with_library
from availkit.harness.adopted.loading import FORMS
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.symbol_tables import Placed
from availkit.harness.programs.loading import main_programs


def list_sources(
    sources: Sequence[Path], flags: Sequence[str]
) -> tuple[dict[Procedure, list[str]], list[Placed]]:
    """Raises InputError if they have neither."""
    found = with_library(sources, flags, lambda own: (list_procedures(own), main_programs(own)))
    if not any(found):
        names = ", ".join(map(str, sources))
        raise InputError(f"there is no subroutine, function or program in {names}. {FORMS}")
    return found


def is_main_program(sources: Sequence[Path], flags: Sequence[str], name: str) -> bool:
    """Whether a name is that of a main program, and of no routine."""

    def read(library: Library) -> bool:
        if library.procedure(name):
            return False
        return any(unit.name == name.upper() for _, unit in main_programs(library))

    return with_library(sources, flags, read)
