"""A program's run with its calls captured, against its plain run."""

import struct
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from availkit.harness.adopted.drafts.entries import Draft, draft_entries
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.loading import supported_procedure
from availkit.harness.fortran.building.compiling import BuildOptions, build_program
from availkit.harness.fortran.flags import read_flags
from availkit.harness.fortran.reading.library import Library
from availkit.harness.programs.capture.fitting import leaves_of
from availkit.harness.programs.capture.probes import CAPTURING, capturing_code
from availkit.harness.programs.drafting import trial_program
from availkit.harness.programs.loading import main_program, program_code
from availkit.harness.programs.running import run_on_deck
from benchmarks.measuring import best_times, duration
from benchmarks.races import Race

_CALLS, _MOST_TIMES_SLOWER = 1_000_000, 3
_PROGRAM = """\
      PROGRAM MANY
      IMPLICIT REAL*8 (A-H,O-Z)
      COMMON /STATE/ RATE, TOTAL
      DIMENSION X(10)
      RATE = 0.3D0
      TOTAL = 0
      DO 10 I = 1, 10
   10 X(I) = I
      DO 20 K = 1, {calls}
   20 CALL STEP(10, X, K*1D-6)
      PRINT *, TOTAL
      END
      SUBROUTINE STEP(N, X, T)
      IMPLICIT REAL*8 (A-H,O-Z)
      COMMON /STATE/ RATE, TOTAL
      DIMENSION X(N)
{work}
      TOTAL = TOTAL + X(1)
      END
"""
#: Capture watches every branch, so a call that is all loops and tests is its hardest case.
_WORK = {
    "mathematical functions": """\
      DO 10 J = 1, 2
      DO 10 I = 1, N
   10 X(I) = DEXP(-RATE*X(I)) + DSIN(T + I) + DLOG(2 + X(I)**2)""",
    "loops and tests": """\
      DO 10 J = 1, 25
      DO 10 I = 1, N
         IF (X(I) .GT. 5) X(I) = X(I) - 5
   10 X(I) = X(I) + RATE*T""",
}


def captured_run() -> Iterator[Race]:
    """Whole processes, once both are built. The plain one is the build that a port is held to."""
    for label, work in _WORK.items():
        with tempfile.TemporaryDirectory() as name:
            source, calls = Path(name, "many.f"), Path(name, "calls")
            source.write_text(_PROGRAM.format(calls=_CALLS, work=work))
            library = Library([source], Path(name), read_flags([], Path(name)))
            code = program_code(library, main_program(library, None))
            interface = Interface(library, supported_procedure(library, "STEP"))
            leaves = leaves_of(Draft(interface, [source], [], draft_entries(interface)))
            builds = (
                build_program(capturing_code(code, interface, leaves, {}), CAPTURING),
                build_program(code, BuildOptions()),
            )
            program, where = (
                trial_program("MANY", "many.f", code, []),
                {"AVAILKIT_CALLS": str(calls)},
            )
            runs = [
                partial(run_on_deck, program, [one.executable], program.decks[0], 60, where)
                for one in builds
            ]
            if runs[0]().contents != runs[1]().contents:
                raise SystemExit("the captured run prints otherwise")
            if struct.unpack_from("q", calls.read_bytes()) != (_CALLS,):
                raise SystemExit("not every call was seen")
            captured, plain = best_times(*runs)
            yield Race(
                f"Capturing a million calls, of {label}",
                "the plain run",
                *(captured, plain, 1 / _MOST_TIMES_SLOWER),
                f"a plain call takes {duration(plain / _CALLS)}",
            )
