"""The restored programs: their wrappers and ports, and their sources for the engine to compile."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import cache
from importlib import import_module, resources
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.compiler import has_compiler
from availkit.harness.fortran.reading.signatures import read_signatures
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running.shim_proxy import ShimProxy
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.routine import Case, FortranBinding, FortranRun, Routine
from availkit.harness.tables.computation import Implementation
from availkit.publications.routine import RestoredRoutine
from availkit.wrappers.extension import require_built, standing_in
from availkit.wrappers.programs import PROGRAMS, Program

#: As in wrappers/meson.build: static storage and unfused arithmetic, as compilers had in 1980.
PERIOD_FLAGS = ("-std=legacy", "-ffp-contract=off", "-fno-automatic")


def historic_module(implementation: Implementation, program: str) -> Any:
    """The wrappers of `program` for legacy, and otherwise its port, which has the same names."""
    is_legacy = implementation is Implementation.LEGACY
    return import_module(f"availkit.{'wrappers' if is_legacy else 'pyport.historic'}.{program}")


def program_of(routine: Routine) -> Program:
    """The program that a routine belongs to."""
    return next(program for program in PROGRAMS.values() if routine.source in program.sources)


class WrappedFortran(FortranBinding):
    """Runs a routine's own wrapper: on the extension, or with a worker in its place."""

    def __init__(self, routine: RestoredRoutine) -> None:
        self._routine = routine

    @property
    def code(self) -> FortranCode:
        """That of its whole program."""
        return program_code(program_of(self._routine))

    @property
    def overhead(self) -> int:
        """A wrapper checks its arguments, and makes its calls one at a time."""
        return 4

    def check_available(self) -> None:
        """The extension is what a port is held to."""
        require_built()

    def request(self, case: Case) -> Case:
        """The wrapper takes a case as it is, and checks it."""
        return case

    def answers(self, requests: Sequence[Case]) -> list[FortranRun]:
        """From the extension."""
        return [self._answered([case]) for case in requests]

    def run(
        self, worker: Worker, requests: Sequence[Case], seeds: Sequence[int] = ()
    ) -> list[FortranRun]:
        """One at a time, since a wrapper may need one call's results for the next."""
        runs = []
        for place, case in enumerate(requests):
            worker.seed = seeds[place] if seeds else 0
            runs.append(self.run_after(worker, (), case))
        return runs

    def run_after(self, worker: Worker, earlier: Sequence[Case], case: Case) -> FortranRun:
        """In one session."""
        with standing_in(lambda program: nullcontext(ShimProxy(worker))), worker.session():
            run = self._answered([*earlier, case])
        return run if run.answer is None else FortranRun(run.answer, None, *worker.last[1:])

    def _answered(self, cases: Sequence[Case]) -> FortranRun:
        routine = self._routine
        try:
            return FortranRun([routine.answer(routine.legacy, case) for case in cases][-1])
        except (InputError, FortranAbortedError) as error:
            return FortranRun(None, error)


def records_folder(program: Program) -> Path:
    """Where the records of a program and of its routines are: beside the Fortran."""
    publication, name = program.sources[0].split("/")
    # Through the file, since an editable install has no real path for a folder.
    source = resources.files("availkit") / "legacy_fortran" / publication / name
    return Path(str(source)).with_name("records")


def program_sources(program: Program) -> tuple[SourceFile, ...]:
    """A program's fixed-form files."""
    return tuple(installed_source(f"legacy_fortran/{path}") for path in program.sources)


def program_code(program: Program) -> FortranCode:
    """A program with its shim, whose subroutines are what the wrappers call."""
    return _program_code(program, has_compiler())


@cache
def _program_code(program: Program, can_compile: bool) -> FortranCode:
    shim = installed_source(f"wrappers/shims/{program.module}.f90")
    # Without a compiler, only the sources are asked for.
    entries = tuple(read_signatures(shim)) if can_compile else ()
    return FortranCode(program_sources(program), entries, PERIOD_FLAGS, shims=(shim,))


@cache
def installed_source(path: str) -> SourceFile:
    """A Fortran file of the installed package."""
    file = resources.files("availkit")
    for part in path.split("/"):
        file /= part
    return SourceFile(path, file.read_text(encoding="ascii"))
