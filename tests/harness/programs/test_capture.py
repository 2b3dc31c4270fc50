"""Drafting a routine's description from the calls that a program makes."""

import json
import tomllib
from pathlib import Path

import pytest

from availkit.harness.ports.exams import LiveExam
from availkit.harness.programs.capture import calls
from availkit.routine_names import find_routine
from availkit.testing import assert_port

pytestmark = pytest.mark.fortran

OLD = """\
      PROGRAM P
      IMPLICIT REAL*8 (A-H,O-Z)
      COMMON /C/ GAIN, TOTAL
      DIMENSION X(50), Y(50)
      READ (5,*) M
      GAIN = 2.5D0
      TOTAL = 0
      DO 20 K = 1, M
         N = 3 + MOD(K, 7)
         DO 10 I = 1, N
   10    X(I) = 100 + I + DSIN(1D0*K)
         MODE = 0
         IF (K .EQ. 777) MODE = 1
         IF (K .EQ. 4321) X(2) = 250
   20 CALL SCALE(N, X, Y, MODE)
      PRINT *, TOTAL
      END
      SUBROUTINE SCALE(N, X, Y, MODE)
      IMPLICIT REAL*8 (A-H,O-Z)
      COMMON /C/ GAIN, TOTAL
      DIMENSION X(*), Y(1)
      DO 10 I = 1, N
   10 Y(I) = GAIN*X(I)
      IF (MODE .EQ. 1) Y(1) = 0
      TOTAL = TOTAL + Y(N)
      END
      SUBROUTINE IDLE(X)
      X = 1
      END
"""
MODERN = """\
module physics
  implicit none
  private
  public :: column, set_up, heat
  type :: column
    real(8) :: depth
    real(8), allocatable :: t(:)
  end type
  real(8) :: rate
contains
  subroutine set_up(r)
    real(8), intent(in) :: r
    rate = r
  end subroutine
  pure function heat(c, extra) result(q)
    type(column), intent(in) :: c
    real(8), intent(in), optional :: extra
    real(8) :: q
    q = rate*c%depth*sum(c%t)
    if (present(extra)) q = q + extra
  end function
end module
program p
  use physics
  type(column) :: c
  integer :: k, i
  call set_up(0.25d0)
  do k = 2, 6
    c = column(10d0*k, [(270d0 + i, i = 1, k)])
    print *, heat(c)
  end do
end program
"""


@pytest.fixture
def capture(cli):
    def run(source, routine, deck="20000\n", name="p.f"):
        Path(name).write_text(source)
        Path("a.in").write_text(deck)
        return cli(
            "adopt", name, "--routine", routine, "--run", "a.in", "--output", "it.toml", "--json"
        )

    return run


def kept_calls():
    return list(map(json.loads, Path("it.calls.jsonl").read_text().splitlines()))[1:]


def scale(n, x, mode, gain, total):
    y = [gain * one for one in x]
    if mode == 1:
        y[0] = 0.0
    return {"y": y, "total": total + y[-1]}


def test_the_draft_has_the_shapes_and_ranges_seen_and_works_unedited(capture):
    summary = json.loads(capture(OLD, "SCALE").stdout)["capture"]
    assert summary["calls"] == 20000
    assert summary["reproduced"] == summary["kept"] < 400
    arguments = tomllib.loads(Path("it.toml").read_text())["arguments"]
    assert arguments["x"]["shape"] == arguments["y"]["shape"] == ["n"]
    assert (arguments["n"]["min"], arguments["n"]["max"]) == (3, 9)
    assert 50 < arguments["x"]["min"] <= 100
    assert 250 <= arguments["x"]["max"] < 300

    inputs = {row["call"]: row["input"] for row in kept_calls()}
    assert inputs[777]["mode"] == 1
    assert inputs[4321]["x"][1] == 250

    assert_port("it.toml", scale, cases=20)
    # No real call had another gain, so only a search beyond them shows this.
    with pytest.raises(AssertionError, match=r"captured calls: (\d+) of \1 agree"):
        assert_port("it.toml", lambda gain, **rest: scale(gain=2.5, **rest), cases=20)


def test_what_only_the_program_reads_from_common_is_an_output(capture):
    source = """\
      PROGRAM P
      COMMON /C/ FLUX, TEMP
      DO 10 K = 1, 5
         CALL STEP(1.5*K, Y)
   10 PRINT *, Y, FLUX
      END
      SUBROUTINE STEP(X, Y)
      COMMON /C/ FLUX, TEMP
      TEMP = X + 1
      FLUX = TEMP*X
      Y = FLUX/2
      END
"""
    capture(source, "STEP")
    assert kept_calls()[0]["output"] == {"y": 1.875, "flux": 3.75}


def test_what_the_program_sets_is_an_input_though_it_kept_its_default(capture):
    source = """\
module m
  type rates
    real(8) :: gain = 2, loss = 0.5
  end type
  type(rates) :: k
  integer :: is_first
contains
  real(8) function net(x)
    real(8) :: x
    net = k%gain*x - k%loss
    if (x > 100 .and. is_first == 1) net = 0
    if (x > 200) is_first = 0
  end function
end module
program p
  use m
  k = rates(3, 0.5)
  is_first = 1
  print *, net(1d0)
end program
"""
    capture(source, "net", name="p.f90")
    (call,) = kept_calls()
    assert call["input"] == {"x": 1, "k": {"gain": 3, "loss": 0.5}, "is_first": 1}
    assert call["output"] == {"net": 2.5, "is_first": 1}


@pytest.mark.slow
def test_shared_arrays_of_other_lengths_are_no_state_and_an_overrun_is_no_hang(capture):
    source = """\
module m
  integer, allocatable :: places(:)
  real(8), allocatable :: counts(:)
contains
  subroutine tally()
    counts = 0
    do i = 1, size(places)
      counts(2*places(i)) = counts(2*places(i)) + i
    end do
  end subroutine
end module
program p
  use m
  do n = 3, 6
    places = [(i, i = 1, n)]
    counts = [(0d0, i = 1, 2*n)]
    call tally()
    print *, sum(counts)
  end do
end program
"""
    assert capture(source, "tally", name="p.f90").exit_code == 0
    settings = tomllib.loads(Path("it.toml").read_text())
    assert ("sequence" in settings, len(settings["sizes"])) == (False, 1)
    with LiveExam(find_routine("it.toml"), 200, seed=0) as exam:
        assert exam.first_batch


@pytest.mark.slow
def test_capture_repeats_exactly_and_its_calls_go_into_the_record(cli, capture):
    capture(OLD, "SCALE")
    first = kept_calls()
    for name in ("it.toml", "it.calls.jsonl"):
        Path(name).unlink()
    capture(OLD, "SCALE")
    assert kept_calls() == first
    assert cli("record", "it.toml").exit_code == 0
    Path("p.f").unlink()

    def wrong_on_one_call(x, **rest):
        return scale(x=[0.0, *x[1:]] if x == first[-1]["input"]["x"] else x, **rest)

    with pytest.raises(AssertionError):
        assert_port("it.toml", wrong_on_one_call, records=True)


def test_derived_types_and_private_module_variables(capture):
    assert capture(MODERN, "heat", name="p.f90").exit_code == 0
    first = kept_calls()[0]
    assert first["input"]["c"] == {"depth": 20.0, "t": [271.0, 272.0]}
    assert first["output"] == {"heat": 0.25 * 20 * 543}
    with pytest.warns(UserWarning, match="branches"):
        assert_port("it.toml", lambda c, rate: rate * c["depth"] * sum(c["t"]), cases=20)


def test_state_that_is_missing_is_named(capture):
    source = OLD.replace(
        "      TOTAL = TOTAL + Y(N)", "      KOUNT = KOUNT + 1\n      Y(N) = KOUNT"
    )
    source = source.replace("Y(1)\n", "Y(1)\n      DATA KOUNT /0/\n")
    summary = json.loads(capture(source, "SCALE", "50\n").stdout)["capture"]
    assert summary["reproduced"] == 1
    assert "KOUNT" in " ".join(summary["findings"])


@pytest.mark.parametrize(
    ("routine", "deck", "change", "cause"),
    [
        ("IDLE", "5\n", "", "never calls IDLE"),
        ("SCALE", "0\n", "", "never calls SCALE"),
        ("SCALE", "5\n", "      CALL ABORT\n", "SIGABRT"),
        ("SCALE", "five\n", "", "Bad integer"),
    ],
)
def test_a_capture_that_fails_says_why_and_leaves_nothing(capture, routine, deck, change, cause):
    result = capture(OLD.replace("      PRINT *, TOTAL\n", change), routine, deck)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["a.in", "p.f"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_a_full_disk_leaves_nothing(capture, monkeypatch):
    run = calls.run_on_deck

    def with_no_room(program, command, deck, limit, environment):
        return run(program, command, deck, limit, dict.fromkeys(environment, "/dev/full"))

    monkeypatch.setattr(calls, "run_on_deck", with_no_room)
    result = capture(OLD, "SCALE")
    assert result.exit_code == 2
    assert "full" in result.stderr
    assert not list(Path().glob("it.*"))


def test_a_program_that_prints_otherwise_under_capture_is_refused(capture):
    telling = (
        "      CHARACTER*9 V\n      CALL GETENV('AVAILKIT_CALLS', V)\n      PRINT *, V\n      READ"
    )
    result = capture(OLD.replace("      READ", telling), "SCALE", "5\n")
    assert result.exit_code == 2
    assert "prints otherwise" in result.stderr


@pytest.mark.slow
def test_large_calls_are_thinned_and_not_taken_for_a_full_disk(cli):
    Path("p.f").write_text("""\
      PROGRAM P
      REAL*8 X(40000), TOP
      X = 0
      DO 10 K = 1, 70
         X(1) = K
   10 PRINT *, TOP(X)
      END
      REAL*8 FUNCTION TOP(X)
      REAL*8 X(40000)
      TOP = X(1)
      END
""")
    result = cli("adopt", "p.f", "--routine", "top", "--program", "p", "--output", "it.toml")
    assert result.exit_code == 0, result.stderr
    assert {1, 70} <= {row["call"] for row in kept_calls()}
    assert Path("it.calls.jsonl").stat().st_size < 2_100_000


LEVELS = """\
module grid
  implicit none
  type :: table
    real(8), allocatable :: w(:)
  end type
  type(table) :: weights
  real(8), allocatable :: z(:)
  logical :: is_ready = .false.
contains
  subroutine init()
    allocate(z(0:2), weights%w(-1:0))
    z = [1d0, 2d0, 4d0]
    weights%w = [0.25d0, 0.5d0]
    is_ready = .true.
  end subroutine
  function f(x)
    real(8), intent(in) :: x
    real(8) :: f
    ! first
    f = x*z(0) + z(2)*weights%w(-1)
  end function
end module
program p
  use grid
  call init()
  print *, f(1d0), f(2d0)
end program
"""


def drafted(result):
    assert result.exit_code == 0, result.stderr
    summary = json.loads(result.stdout)["capture"]
    assert summary["reproduced"] == summary["kept"]
    return tomllib.loads(Path("it.toml").read_text())


def test_an_allocatable_array_keeps_its_lower_bounds(capture):
    arguments = drafted(capture(LEVELS, "F", name="p.f90"))["arguments"]
    assert (arguments["z"]["lower_bounds"], arguments["weights%w"]["lower_bounds"]) == ([0], [-1])


def test_a_lower_bound_may_follow_an_argument(capture):
    source = """\
module m
contains
  function f(n, c)
    real(8), allocatable, intent(in) :: c(:)
    real(8) :: f
    f = c(-n) + 2*c(0)
  end function
end module
program p
  use m
  real(8), allocatable :: c(:)
  do n = 1, 4
    allocate(c(-n:n))
    c = [(sin(1d0*i + n), i = -n, n)]
    print *, f(n, c)
    deallocate(c)
  end do
end program
"""
    assert drafted(capture(source, "F", name="p.f90"))["arguments"]["c"]["lower_bounds"] == ["-n"]


def test_arrays_that_a_routine_allocates_on_its_first_call_are_left_to_it(capture):
    source = LEVELS.replace("! first", "if (.not. is_ready) call init()")
    assert list(drafted(capture(source, "F", name="p.f90"))["arguments"]) == ["x"]


@pytest.mark.slow
def test_a_private_allocatable_array_comes_from_the_set_up(capture):
    source = LEVELS.replace("allocatable :: z", "allocatable, private :: z")
    assert drafted(capture(source, "F", name="p.f90"))["setup"] == ["INIT"]


def test_a_routine_that_fails_alone_is_shown_with_all_that_was_captured_too(capture):
    source = """\
module m
  integer :: k = 0
  real(8), allocatable, private :: z(:)
contains
  subroutine fill(n)
    allocate(z(n), source=1d0)
  end subroutine
  real(8) function f(x)
    if (k == 0) stop "no k"
    if (.not. allocated(z)) stop "no z"
    f = x*z(k)
  end function
end module
program p
  use m
  character(9) :: text = "&g k=1 /"
  namelist /g/ k
  read (text, nml=g)
  call fill(2)
  print *, f(1.0)
end program
"""
    said = capture(source, "F", name="p.f90").stderr
    assert said.index("no z") < said.index("no k") < said.index("Z of the module M")


@pytest.mark.slow
def test_a_shared_array_that_is_made_anew_and_read_is_no_output(capture):
    source = """\
      PROGRAM P
      PRINT *, F(1.0), F(2.0), F(3.0)
      END
      FUNCTION F(X)
      COMMON /C/ POWERS(3)
      IF (X .NE. 0) POWERS(1) = X
      DO 10 I = 2, 3
   10 POWERS(I) = POWERS(I-1)*X
      F = POWERS(2) + POWERS(3)
      END
"""
    assert drafted(capture(source, "F"))["outputs"] == ["f"]
