"""Finding a port's first difference in a user's Fortran, however that is built."""

import pytest

from availkit.harness.fortran.running import tracing

pytestmark = pytest.mark.fortran

TENTH = """\
      DOUBLE PRECISION FUNCTION F(X)
      DOUBLE PRECISION X, Y
      Y = 0.1*X
      F = Y
      IF (X .GT. 8) F = Y + 1
      END
"""
TOML = 'routine = "F"\noutputs = ["f"]\n[arguments]\nx = { min = 1.0, max = 10.0 }\n'


def f(x):
    y = 0.1 * x
    f = y
    if x > 8:
        f = y + 2
    return f


@pytest.mark.slow
def test_a_port_with_the_constants_as_written_is_traced(describe, trial):
    describe(TENTH, TOML)
    assert trial(f).failure.findings.divergence.fortran.statement.first_line == 5


def test_a_traced_build_that_fails_gives_the_compilers_reason(describe, trial, monkeypatch):
    monkeypatch.setattr(tracing, "_MODULE", tracing._MODULE.replace("iso_c_binding", "absent"))
    describe(TENTH, TOML)
    assert "Cannot open module file 'absent.mod'" in trial(f).failure.findings.caveat


def test_a_wrong_array_is_traced_though_what_is_computed_from_it_agrees(describe, trial):
    source = """\
      SUBROUTINE S(X, T, FIRST)
      DOUBLE PRECISION X, T(2), FIRST
      T(1) = X
      T(2) = 2*X
      FIRST = T(1)
      END
"""

    def s(x):
        t = [0.0, 0.0]
        t[0] = x
        t[1] = 3 * x
        first = t[0]
        return {"t": t, "first": first}

    describe(source, TOML.replace('"F"', '"S"').replace('["f"]', '["t", "first"]'))
    assert trial(s).failure.findings.divergence.fortran.statement.first_line == 4
