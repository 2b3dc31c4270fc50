"""A build that reports each assignment as it is made, and reading what it reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.building.instrumenting import Probes, instrumented
from availkit.harness.fortran.reading.references import effects
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile
from availkit.harness.fortran.reading.statements import Statement, outer_level
from availkit.harness.fortran.reading.symbol_tables import SymbolTables
from availkit.harness.fortran.reading.symbols import Scope
from availkit.harness.fortran.running.worker import Worker

#: As in runtime/worker.c, which writes the steps and stops at that many.
MOST_STEPS = 500_000
_STEP = np.dtype([("site", "i4"), ("is_real", "i4"), ("value", "f8")])

_REAL = "call step(site, 1_c_int, storage_size({0}, c_int), {0})"
_WHOLE = "call step(site, 0_c_int, 64_c_int, {})"
_REPORTS = {
    **{f"real({kind})": [_REAL.format("value")] for kind in (4, 8)},
    **{
        f"complex({kind})": [_REAL.format("real(value)"), _REAL.format("aimag(value)")]
        for kind in (4, 8)
    },
    **{f"integer({kind})": [_WHOLE.format("int(value, c_int64_t)")] for kind in (4, 8, 2)},
    "logical": [_WHOLE.format("merge(1_c_int64_t, 0_c_int64_t, value)")],
}
#: Each type has a SELECT of its own, since a flag such as -freal-4-real-8 makes two of them one.
_SELECTS = [
    line
    for name, calls in _REPORTS.items()
    for line in ("select type (value)", f"type is ({name})", *calls, "return", "end select")
]
_MODULE = """\
module availkit_tracing
  use iso_c_binding, only: c_int, c_int64_t
  implicit none
  private
  public :: availkit_note
  interface
    subroutine step(site, is_real, bits, value) bind(c, name="availkit_step")
      import
      integer(c_int), value :: site, is_real, bits
      type(*), intent(in) :: value
    end subroutine
  end interface
contains
  impure elemental subroutine availkit_note(site, value)
    integer(c_int), intent(in) :: site
    class(*), intent(in) :: value
{}
  end subroutine
end module
""".format("\n".join(_SELECTS))


class Action(Enum):
    """What happens at a traced place."""

    ENTER = "enter"
    LEAVE = "leave"
    ASSIGN = "assign"
    #: A DO loop sets its variable.
    PASS = "pass"
    #: A call gives an argument its value.
    RECEIVE = "receive"


@dataclass(frozen=True, eq=False)
class TracedPlace:
    """A statement that reports to the trace."""

    action: Action
    file: str
    scope: Scope
    statement: Statement
    #: What is set, as written: SUM or X(I).
    target: str = ""
    #: The variables of the DO loops around it, outermost first.
    loops: tuple[str, ...] = ()

    @property
    def unit(self) -> ProgramUnit:
        """The one that it stands in."""
        return self.scope.unit

    @cached_property
    def variable(self) -> str:
        """The target's name in upper case, without subscripts."""
        return traced_name(self.target)


def traced_name(written: str) -> str:
    """What a trace calls A(I) or B(J)%A."""
    return outer_level(written).replace("()", "").replace(" ", "").upper().split("%")[-1]


@dataclass(frozen=True)
class Trace:
    """The steps of one session, in order. Step i is at places[sites[i]]."""

    places: Sequence[TracedPlace]
    sites: NDArray[np.int32]
    values: NDArray[np.float64]
    is_real: NDArray[np.bool_]

    @property
    def is_cut_short(self) -> bool:
        """Whether the session went on beyond the last step that was kept."""
        return len(self.sites) >= MOST_STEPS

    def place(self, step: int) -> TracedPlace:
        """Where a step was made."""
        return self.places[int(self.sites[step])]

    def value(self, step: int) -> float | int:
        """What a step assigned."""
        return float(self.values[step]) if self.is_real[step] else int(self.values[step])

    def assignments(self) -> Iterator[int]:
        """The steps that set a variable."""
        is_setting = np.array(
            [p.action in (Action.ASSIGN, Action.PASS) for p in self.places], dtype=bool
        )
        return iter(np.flatnonzero(is_setting[self.sites]).tolist())


class TracedCode:
    """The same Fortran, with a report after each assignment."""

    def __init__(self, code: FortranCode) -> None:
        self._places: list[TracedPlace] = []
        code.tables.prepare((one, unit) for one in code.sources for unit in one.units)
        sources = [
            instrumented(one, _Notes(one, code.tables, self._places)) for one in code.sources
        ]
        self.code = replace(code, sources=(SourceFile("availkit_tracing.f90", _MODULE), *sources))

    def take_trace(self, worker: Worker) -> Trace:
        """The steps of the session that a worker of this code has just ended."""
        file = worker.folder / "steps"
        content = file.read_bytes() if file.exists() else b""
        file.unlink(missing_ok=True)
        steps: Any = np.frombuffer(content, _STEP, count=len(content) // _STEP.itemsize)
        return Trace(self._places, steps["site"], steps["value"], steps["is_real"] == 1)


class _Notes(Probes):
    module = "availkit_tracing"

    def __init__(self, source: SourceFile, tables: SymbolTables, places: list[TracedPlace]) -> None:
        self._file, self._places = source.name, places
        self._scope = partial(tables.scope, source)
        self._loops: dict[int, tuple[str, ...] | None] = {}

    def on_entry(self, unit: ProgramUnit) -> Sequence[str]:
        header, scope = unit.statements[0], self._scope(unit)
        places = [TracedPlace(Action.RECEIVE, self._file, scope, header, n) for n in _given(scope)]
        places.insert(0, TracedPlace(Action.ENTER, self._file, scope, header))
        return [line for place in places for line in self._note(place)]

    def on_exit(self, unit: ProgramUnit) -> Sequence[str]:
        return self._note(
            TracedPlace(Action.LEAVE, self._file, self._scope(unit), unit.statements[-1])
        )

    def after_assignment(self, unit: ProgramUnit, statement: Statement) -> Sequence[str]:
        return self._setting(Action.ASSIGN, unit, statement, statement.assigned)

    def on_pass(self, unit: ProgramUnit, loop: Statement) -> Sequence[str]:
        return self._setting(Action.PASS, unit, loop, loop.loop and loop.loop.variable)

    def _setting(
        self, action: Action, unit: ProgramUnit, statement: Statement, target: str | None
    ) -> Sequence[str]:
        if statement.first_line not in self._loops:
            self._loops |= dict(_surrounding_loops(unit))
        loops = self._loops[statement.first_line]
        if loops is None or not target:
            return ()
        return self._note(
            TracedPlace(action, self._file, self._scope(unit), statement, target, loops)
        )

    def _note(self, place: TracedPlace) -> Sequence[str]:
        self._places.append(place)
        # Without its brackets, gfortran would take a function's result for the function.
        return [f"CALL AVAILKIT_NOTE({len(self._places) - 1}_4, ({place.target or 0}))"]


def _given(scope: Scope) -> list[str]:
    """The scalar arguments that a unit only reads. Any other may come with no value."""
    unit = scope.unit
    steps = [effect for statement in unit.executable for effect in effects(statement)]
    unsure = {name for effect in steps for name in effect.sets}
    unsure |= {reference.name for effect in steps for reference in effect.references()}
    unsure |= {name for effect in steps if effect.call for name in effect.call.arguments}
    variables = (scope.variable(name.lower()) for name in unit.arguments if name != "*")
    return [
        one.name.upper()
        for one in variables
        if one.intent != "out"
        if one.type in ("real", "integer") and not one.dimensions and one.name not in unsure
        if not one.attributes & {"external", "optional", "pointer", "allocatable"}
    ]


def _surrounding_loops(unit: ProgramUnit) -> Iterator[tuple[int, tuple[str, ...] | None]]:
    """For each line, the loops' variables; None within WHERE or FORALL, which allow no CALL."""
    loops, masks = [], 0
    for statement in unit.executable:
        keywords = "" if statement.assigned else outer_level(statement.code)
        masks += bool(re.fullmatch(r"(\w+:)?(WHERE|FORALL)\(\)", keywords))
        masks -= keywords.startswith(("ENDWHERE", "ENDFORALL"))
        if statement.loop:
            loops.append(statement.loop)
        variables = tuple(loop.variable for loop in loops if loop.variable)
        yield statement.first_line, None if masks else variables
        if loops and loops[-1].end is None and keywords.startswith("ENDDO"):
            loops.pop()
        while loops and statement.label and loops[-1].end == statement.label:
            loops.pop()
