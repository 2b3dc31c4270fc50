"""The slips that come of reading Fortran as if it were Python."""

from pathlib import Path
from runpy import run_path

import pytest

pytestmark = pytest.mark.fortran

SOURCE = """\
      SUBROUTINE SLIPS(N, K, X, HALF, IX, LEFT, TOTAL, SCALED, NPOS)
      HALF = K/2
      IX = X*3.0
      LEFT = MOD(K, 3)
      TOTAL = 0.0
      DO 10 I = 1, N
   10 TOTAL = TOTAL + 2.5
      SCALED = X*N/2
      NPOS = 0
      IF (K .GT. 0) NPOS = NPOS + 1
      NHALF = NPOS/2
      END
"""
DESCRIPTION = """
    routine = "SLIPS"
    outputs = ["half", "ix", "left", "total", "scaled", "npos"]
    [arguments]
    n = { min = 1, max = 9 }
    k = { min = -9, max = 9 }
    x = { choices = [0.25, 1.5, 2.75] }
"""
PORT = """\
import math
def slips(n, k, x):
    half = int(k / 2)
    ix = int(x * 3.0)
    left = int(math.fmod(k, 3))
    total = 0.0
    for i in range(n):
        total = total + 2.5
    scaled = x * n / 2
    npos = sum([k > 0])
    nhalf = npos // 2
    return half, ix, left, total, scaled, npos
"""


@pytest.fixture
def failure_of(describe, trial):
    describe(SOURCE, DESCRIPTION)

    def run(old, new):
        assert PORT.count(old) == 1
        Path("port.py").write_text(PORT.replace(old, new))
        return trial(run_path(str(Path("port.py").resolve()))["slips"]).failure

    return run


def test_the_port_without_a_slip_passes(failure_of):
    assert failure_of("import math", "import math") is None


@pytest.mark.parametrize(
    ("old", "new", "line", "clue"),
    [
        ("int(k / 2)", "k / 2", 3, "divides two integers, which drops the remainder"),
        ("int(k / 2)", "k // 2", 3, "// rounds down"),
        ("int(math.fmod(k, 3))", "k % 3", 5, "MOD has the sign of its first argument"),
        ("range(n)", "range(1, n)", 7, "makes fewer passes"),
        ("range(n)", "range(n + 1)", 7, "makes more passes"),
        # The Fortran's division is a real one here, so the slip is no matter of language.
        ("x * n / 2", "x * n / 4", 9, "is 0.5 times the Fortran's"),
        ("x * n / 2", "0.0", 9, "it gives 0"),
    ],
)
def test_the_clue_names_the_slip(failure_of, old, new, line, clue):
    findings = failure_of(old, new).findings
    assert findings.divergence.port.line == line
    assert clue in " ".join(findings.clues)
    assert "constant term" not in " ".join(findings.clues)


def test_a_real_that_is_stored_in_an_integer_loses_its_fraction(describe, trial):
    describe(
        "      FUNCTION F(X)\n      IX = X*3.0\n      F = IX\n      END\n",
        'routine = "F"\noutputs = ["f"]\n[arguments]\nx = { choices = [0.25, 1.5, 2.75] }\n',
    )
    Path("port.py").write_text("def f(x):\n    ix = x * 3.0\n    return ix\n")
    findings = trial(run_path(str(Path("port.py").resolve()))["f"]).failure.findings
    assert "IX is an integer in the Fortran" in " ".join(findings.clues)


def test_a_wrong_output_is_located_though_what_follows_from_it_agrees(failure_of):
    found = failure_of("k > 0", "k >= 0").findings.divergence
    assert (found.variable, found.port.line) == ("NPOS", 10)
