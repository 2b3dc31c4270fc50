"""What one more case of a check costs, against a bare loop over the Fortran and the port."""

import ctypes
import random
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from runpy import run_path
from typing import Any

from benchmarks.measuring import best_processes, best_times
from benchmarks.races import Race

_FORTRAN = """\
      DOUBLE PRECISION FUNCTION DRAG(V, D)
      DOUBLE PRECISION V, D, RE
      RE = V*D/1.5D-5
      IF (RE .LT. 2300D0) THEN
         DRAG = 64D0/RE
      ELSE
         DRAG = 0.316D0/RE**0.25D0
      END IF
      END
      SUBROUTINE SMOOTH(N, X, ALPHA, Y)
      DOUBLE PRECISION X(N), Y(N), ALPHA, S
      S = X(1)
      DO 10 I = 1, N
         S = S + ALPHA*(X(I) - S)
   10 Y(I) = S
      END
"""
_PORT = """\
import json, sys
def drag(v, d):
    re = v * d / 1.5e-5
    return 64 / re if re < 2300 else 0.316 / re**0.25
def smooth(n, x, alpha):
    y, s = [], x[0]
    for value in x:
        s += alpha * (value - s)
        y.append(s)
    return y
if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(drag(**json.loads(line))))
"""
_LENGTH = 50
_ARGUMENTS = {
    "drag": "v = { min = 0.01, max = 10.0 }\nd = { min = 0.01, max = 1.0 }",
    "smooth": f"n = {{ value = {_LENGTH} }}\nx = {{ min = -9.0, max = 9.0 }}\n"
    "alpha = { min = 0.0, max = 1.0 }",
}
_FEW, _LOOPED, _MOST_TIMES_SLOWER = 1000, 20_000, 20


def one_more_case() -> Iterator[Race]:
    """The difference between a long check and a short one, as whole processes, for each case."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "code.f").write_text(_FORTRAN)
        (folder / "port.py").write_text(_PORT)
        for routine, arguments in _ARGUMENTS.items():
            output = "y" if routine == "smooth" else routine
            (folder / f"{routine}.toml").write_text(
                f'format = 1\nroutine = "{routine}"\nsources = ["code.f"]\n'
                f'outputs = ["{output}"]\n[arguments]\n{arguments}\n'
            )
        subprocess.run(
            ["gfortran", "-shared", "-fPIC", "code.f", "-o", "code.so"], cwd=name, check=True
        )
        library, ports = ctypes.CDLL(str(folder / "code.so")), run_path(str(folder / "port.py"))
        command = shlex.join([sys.executable, str(folder / "port.py")])
        for label, routine, port, loop, more in (
            ("a scalar routine", "drag", "--function", _scalar_loop, 50_000),
            ("the same, by --command", "drag", "--command", _scalar_loop, 50_000),
            (f"a routine on {_LENGTH} numbers", "smooth", "--function", _array_loop, 10_000),
        ):
            target = command if port == "--command" else f"{folder / 'port.py'}:{routine}"
            check = ["-m", "availkit", "check-port", str(folder / f"{routine}.toml"), port, target]
            short, long = best_processes(
                *([*check, "--cases", str(_FEW + extra)] for extra in (0, more)), rounds=3
            )
            (bare,) = best_times(loop(library, ports[routine]))
            yield Race(
                f"One more case of {label}",
                "a bare ctypes loop",
                (long.seconds - short.seconds) / more,
                bare / _LOOPED,
                1 / _MOST_TIMES_SLOWER if label == "a scalar routine" else None,
                f"{short.megabytes:.0f} MB, and {long.megabytes:.0f} MB with {more:,} more cases",
            )


def _scalar_loop(library: Any, port: Callable[..., float]) -> Callable[[], None]:
    """It draws each case, calls both sides and compares them, as a user's own test would."""
    fortran, double = library.drag_, ctypes.c_double
    fortran.restype = double

    def loop() -> None:
        uniform = random.Random(0).uniform
        for _ in range(_LOOPED):
            v, d = uniform(0.01, 10), uniform(0.01, 1)
            wanted = fortran(ctypes.byref(double(v)), ctypes.byref(double(d)))
            if abs(port(v, d) - wanted) > 1e-12 * abs(wanted):
                raise SystemExit("the port differs")

    return loop


def _array_loop(library: Any, port: Callable[..., list[float]]) -> Callable[[], None]:
    array, length = ctypes.c_double * _LENGTH, ctypes.byref(ctypes.c_int(_LENGTH))

    def loop() -> None:
        uniform, wanted = random.Random(0).uniform, array()
        for _ in range(_LOOPED):
            x, alpha = [uniform(-9, 9) for _ in range(_LENGTH)], uniform(0, 1)
            library.smooth_(length, array(*x), ctypes.byref(ctypes.c_double(alpha)), wanted)
            pairs = zip(port(_LENGTH, x, alpha), wanted, strict=True)
            if any(abs(got - one) > 1e-12 * abs(one) for got, one in pairs):
                raise SystemExit("the port differs")

    return loop
