"""A first check-port of a user's routine, against only building that routine with f2py."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import best_times
from benchmarks.races import Race

_FILES = {
    "smooth.f": """\
      SUBROUTINE SMOOTH(N, X, ALPHA, Y)
      DOUBLE PRECISION X(N), Y(N), ALPHA, S
      S = X(1)
      DO 10 I = 1, N
         IF (X(I) .NE. 0) S = S + ALPHA*(X(I) - S)
   10 Y(I) = S
      END
""",
    "smooth.toml": """\
format = 1
routine = "SMOOTH"
sources = ["smooth.f"]
outputs = ["y"]
[arguments]
n = { min = 1, max = 200 }
x = { min = -10.0, max = 10.0 }
alpha = { min = 0.0, max = 1.0 }
""",
    "port.py": """\
def smooth(n, x, alpha):
    y, s = [], x[0]
    for value in x:
        s += alpha * (value - s) if value else 0
        y.append(s)
    return y
""",
}


def first_check() -> Iterator[Race]:
    """Whole processes, each in a new folder with nothing cached."""
    ours = ("availkit", "check-port", "smooth.toml", "--function", "port:smooth")
    theirs = ("numpy.f2py", "-c", "smooth.f", "-m", "smooth")
    times = best_times(partial(_run, ours), partial(_run, theirs))
    yield Race(
        "First check-port of a one-file routine", "f2py -c, the build alone", times[0], times[1], 1
    )


def _run(command: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in _FILES.items():
            Path(folder, name).write_text(text)
        environment = os.environ | {"AVAILKIT_CACHE": str(Path(folder, "cache"))}
        subprocess.run(
            [sys.executable, "-m", *command],
            cwd=folder,
            env=environment,
            capture_output=True,
            check=True,
        )
