import numpy as np
import pytest

from availkit import InputError
from availkit.harness.fortran.building.compiling import BuildOptions, FortranCode, build
from availkit.harness.fortran.building.instrumenting import Probes, instrumented
from availkit.harness.fortran.reading.signatures import read_signatures
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker

pytestmark = pytest.mark.fortran

SOURCE = SourceFile(
    "trials.f",
    """\
      PROGRAM UNUSED
      CALL ABSENT
      END
      SUBROUTINE TALLY(K)
      DATA NCALLS /0/
      NCALLS = NCALLS + 1
      K = NCALLS
      END
      SUBROUTINE POKE(X, I)
      DIMENSION X(1)
      X(I) = 7.0
      END
      SUBROUTINE QUIT(K)
      IF (K .EQ. 1) STOP 'NO MORE'
      IF (K .EQ. 2) CALL ABORT
   10 IF (K .EQ. 3) GO TO 10
      END
      SUBROUTINE ROWSUM(A, M, N, S)
      DOUBLE PRECISION A(M,N), S(M)
      DO 10 I = 1, M
      DO 10 J = 1, N
      IF (A(I,J) .LT. 0) GO TO 10
      S(I) = S(I) + A(I,J)
   10 IF (J .EQ. N) S(I) = S(I) + 100
      END
""",
)
COUNTER = SourceFile(
    "counter.f90",
    """\
module counter
  integer :: total = 0
contains
  subroutine read_count(k)
    integer :: k
    k = total
  end subroutine
end module
""",
)


def compiled(*sources):
    entries = (*read_signatures(SOURCE), *read_signatures(COUNTER))
    return build(FortranCode((COUNTER, *sources), entries, ("-std=legacy",)), BuildOptions())


@pytest.fixture(scope="module")
def worker():
    with Worker(compiled(SOURCE)) as running:
        yield running


def test_a_session_keeps_saved_variables_and_the_next_starts_afresh(worker):
    for _ in range(2):
        with worker.session():
            assert [int(worker.call("tally", [0])[0]) for _ in range(3)] == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("poke", [np.zeros(3), 4], "outside the array X"),
        ("poke", [np.zeros(3), 0], "outside the array X"),
        ("poke", [np.zeros(3), -100_000], "outside the array X"),
        ("quit", [1], "it stopped, after printing 'STOP NO MORE'"),
        ("quit", [2], "crashed with SIGABRT"),
        ("quit", [3], "still running after 0.1 s"),
    ],
)
def test_a_call_that_does_not_return_is_reported_and_harms_nothing(worker, name, values, reason):
    with pytest.raises(FortranAbortedError, match=reason), worker.session(cpu_seconds=0.1):
        worker.call(name, values)
    with worker.session():
        assert worker.call("poke", [np.zeros(3), 3])[0].tolist() == [0, 0, 7]


class Counting(Probes):
    module = "counter"

    def after_assignment(self, unit, statement):
        return ["TOTAL = TOTAL + 1"]


def test_probes_follow_every_assignment_even_at_a_loops_end():
    with Worker(compiled(instrumented(SOURCE, Counting()))) as worker, worker.session():
        sums = worker.call("rowsum", [[[1, 2, -1], [10, 20, 30]], 2, 3, [0, 0]])[-1]
        assert sums.tolist() == [103, 160]
        assert worker.call("read_count", [0])[0] == 7


def test_a_compiler_error_names_the_file_and_line():
    broken = SourceFile("lib/broken.f", "      SUBROUTINE S\n      X = (1\n      END\n")
    with pytest.raises(InputError, match=r"lib/broken\.f:2"):
        compiled(SOURCE, broken)
