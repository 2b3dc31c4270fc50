"""A build of a program in which any one unit can be made to give NaNs."""

import pickle
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.harness.fortran.building.compiling import BuildOptions, build
from availkit.harness.fortran.building.instrumenting import Probes, instrumented
from availkit.harness.fortran.reading.signatures import read_signatures
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile
from availkit.harness.fortran.reading.statements import Statement
from availkit.harness.fortran.running.shim_proxy import ShimProxy
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.publications.restored import program_code, program_sources
from availkit.wrappers.programs import Program

_MODULE = SourceFile("spoiling.f90", Path(__file__).with_name("spoiling.f90").read_text())
#: A NaN can keep a loop from ending. No sound call takes a third of this.
_CPU_SECONDS = 0.03
#: MAXL2 only compares, and assigns no real number, so its comparisons are reversed instead.
_ONLY_COMPARES = ("MAXL2",)

#: A subroutine of the shim and its arguments.
_Call = tuple[str, list[Any]]


class SpoilableProgram:
    """Answers runs of calls, and remembers them: the tables ask the same many times over."""

    def __init__(self, program: Program) -> None:
        sources = program_sources(program)
        self.units = [u.name for source in sources for u in source.units if u.kind != "PROGRAM"]
        code, probes = program_code(program), _SpoilingProbes(self.units)
        probed = (instrumented(s, probes) if s in sources else s for s in code.sources)
        controls = [
            s for s in read_signatures(_MODULE) if s.name in ("choose_unit", "list_entered")
        ]
        code = replace(code, sources=(_MODULE, *probed), entries=(*code.entries, *controls))
        self.worker = Worker(build(code, BuildOptions()))
        self._known: dict[tuple[bytes, str | None], tuple[list[NDArray[Any]], set[str]]] = {}

    def answer(
        self, calls: Sequence[_Call], spoiled: str | None
    ) -> tuple[list[NDArray[Any]], set[str]]:
        """The arguments as the last call leaves them, and the units that a sound run enters."""
        asked = pickle.dumps(calls)
        if (asked, None) not in self._known:
            self._known[asked, None] = self._run(calls, 0)
        sound, entered = self._known[asked, None]
        if spoiled is None or spoiled not in entered:
            return sound, entered
        if (asked, spoiled) not in self._known:
            try:
                results, _ = self._run(calls, self.units.index(spoiled) + 1)
            except FortranAbortedError:
                results = [array * np.nan if array.dtype.kind == "f" else array for array in sound]
            self._known[asked, spoiled] = results, entered
        return self._known[asked, spoiled]

    def _run(self, calls: Sequence[_Call], unit: int) -> tuple[list[NDArray[Any]], set[str]]:
        with self.worker.session(cpu_seconds=_CPU_SECONDS if unit else 10):
            self.worker.call("choose_unit", [unit])
            results = [self.worker.call(*call) for call in calls]
            (flags,) = self.worker.call("list_entered", [np.zeros(len(self.units))])
        return results[-1], {name for name, flag in zip(self.units, flags, strict=True) if flag}


class SpoiledShim(ShimProxy):
    """A shim with one unit spoiled. The wrappers refuse a NaN, so each becomes `marker`."""

    def __init__(
        self, program: SpoilableProgram, spoiled: str | None, marker: float, entered: set[str]
    ) -> None:
        super().__init__(program.worker)
        self._program, self._spoiled, self._marker = program, spoiled, marker
        self._entered = entered
        self._calls: list[_Call] = []

    def call(self, name: str, values: list[Any]) -> list[NDArray[Any]]:
        """Give the results of a call that follows the earlier ones, and note the units entered."""
        self._calls.append((name, [np.array(value) for value in values]))
        results, entered = self._program.answer(self._calls, self._spoiled)
        self._entered |= entered
        return [np.where(np.isnan(array), self._marker, array) for array in results]


class _SpoilingProbes(Probes):
    module = "spoiling"

    def __init__(self, units: Sequence[str]) -> None:
        self._numbers = {name: number for number, name in enumerate(units, 1)}

    def on_entry(self, unit: ProgramUnit) -> list[str]:
        return [f"CALL ENTER_UNIT({self._numbers[unit.name]})"]

    def on_exit(self, unit: ProgramUnit) -> list[str]:
        return [f"CALL LEAVE_UNIT({self._numbers[unit.name]})"]

    def after_assignment(self, unit: ProgramUnit, statement: Statement) -> list[str]:
        return [f"CALL SPOIL({statement.assigned})"]

    def condition(self, unit: ProgramUnit, condition: str, action: Statement) -> str:
        if unit.name in _ONLY_COMPARES and action.assigned:
            return f"({condition}) .NEQV. IS_SPOILING"
        return condition
