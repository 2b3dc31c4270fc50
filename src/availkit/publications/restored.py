"""The restored programs: their wrappers and ports, and their sources for the engine to compile."""

from functools import cache
from importlib import import_module, resources
from typing import Any

from availkit.harness.fortran.compiling import FortranCode
from availkit.harness.fortran.signatures import read_signatures
from availkit.harness.fortran.sources import SourceFile
from availkit.harness.tables.computation import Implementation
from availkit.wrappers.programs import Program

#: As in wrappers/meson.build: static storage and unfused arithmetic, as compilers had in 1980.
PERIOD_FLAGS = ("-std=legacy", "-ffp-contract=off", "-fno-automatic")


def historic_module(implementation: Implementation, program: str) -> Any:
    """The wrappers of `program` for legacy, and otherwise its port, which has the same names."""
    is_legacy = implementation is Implementation.LEGACY
    return import_module(f"availkit.{'wrappers' if is_legacy else 'pyport.historic'}.{program}")


def program_sources(program: Program) -> tuple[SourceFile, ...]:
    """A program's fixed-form files."""
    return tuple(_installed(f"legacy_fortran/{path}") for path in program.sources)


@cache
def program_code(program: Program) -> FortranCode:
    """A program with its shim, whose subroutines are what the wrappers call."""
    shim = _installed(f"wrappers/shims/{program.module}.f90")
    return FortranCode(
        (*program_sources(program), shim), tuple(read_signatures(shim)), PERIOD_FLAGS
    )


@cache
def _installed(path: str) -> SourceFile:
    file = resources.files("availkit")
    for part in path.split("/"):
        file /= part
    return SourceFile(path, file.read_text(encoding="ascii"))
