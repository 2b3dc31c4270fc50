"""Drafts for code that is laid out as models are: with set-ups, tables, switches and grids."""

from pathlib import Path

import pytest

from availkit.harness.adopted.drafts.adopting import with_library
from availkit.harness.adopted.drafts.data_files import found_files
from availkit.harness.adopted.drafts.entries import draft_entries
from availkit.harness.adopted.drafts.set_up import with_set_up
from availkit.harness.adopted.interface import Interface

pytestmark = pytest.mark.fortran


def interface_of(source):
    Path("code.f90").write_text(source)
    return with_library([Path("code.f90")], [], lambda own: Interface(own, own.procedure("f")))


def inputs_of(source):
    """As the text alone shows them."""
    entries = draft_entries(interface_of(source))
    return {one.member.name: one.settings for one in entries if one.is_input}


@pytest.mark.parametrize(
    ("body", "is_input"),
    [
        ("if (x > 0) then; s = 1.5; else; s = 0.5; s = s + x; end if", False),
        ("if (x > 0) then; s = x; else if (x < -1) then; s = -x; else; s = .5; end if", False),
        ("select case (int(x)); case (1); s = x; case default; s = -x; end select", False),
        ("if (x > 0) then; s = x; else if (x < -1) then; s = -x; end if", True),
        ("if (x > 0) then; s = x; else if (s > 1) then; s = -x; else; s = .5; end if", True),
        ("if (x > 0) then; s = x; else; if (x < -1) s = -x; end if", True),
        ("if (x > 0) then; if (x > 1) then; s = x; else; s = -x; end if; end if", True),
    ],
)
def test_what_every_branch_sets_is_no_input(body, is_input):
    source = f"function f(x)\ncommon /c/ s\n{body}\ns = s + 2 * x\nf = s\nend\n"
    assert ("s" in inputs_of(source)) == is_input


@pytest.mark.parametrize(
    ("body", "choices"),
    [
        ("if (m == 66) g = 1.5\nif (m .eq. 84) then; g = 2.5; end if", [66, 84]),
        ("if (m == 1) then; g = 1.5; else if (m == 2) then; g = 2.5; end if", [1, 2]),
        ("select case (m); case (-1, 3); g = 1.5; case (7); g = 2.5; end select", [-1, 3, 7]),
        ("g = 0.5\nif (m == 1) g = 1.5\nif (m == 2) g = 2.5", None),
        ("if (m == 1) then; g = 1.5; else if (m == 2) then; g = 2.5; else; stop; end if", None),
        ("select case (m); case (1); g = 1.5; case (2:); g = 2.5; end select", None),
        ("if (m == 1) g = 1.5\nif (m == 2) g = 2.5\nh = m", None),
    ],
)
def test_a_switch_gets_the_only_values_that_are_provided_for(body, choices):
    source = f"function f(k)\ncall pick(k, f)\nend\nsubroutine pick(m, g)\n{body}\nend\n"
    assert inputs_of(source)["k"].get("choices") == choices


@pytest.mark.parametrize(("name", "is_set_up"), [("orbit_init", True), ("start_run", False)])
def test_a_set_up_may_end_by_calling_the_routine(name, is_set_up):
    source = f"""\
function f(t)
  common /orbit/ rate, first
  f = rate * t
end
subroutine {name}(period)
  common /orbit/ rate, first
  rate = 6.28 / period
  first = f(0.0)
end
"""
    assert [one.name for one in with_set_up(interface_of(source)).setup] == [name] * is_set_up


def test_a_sum_that_starts_within_a_branch_is_not_carried_from_call_to_call():
    body = "if (x > 0) then\ns = 0.5\ndo i = 1, 3\ns = s + x\nend do\nend if\nf = s"
    assert list(inputs_of(f"function f(x)\ncommon /c/ s\n{body}\nend\n")) == ["x"]


def test_a_local_variable_of_the_set_up_is_not_the_argument_of_that_name():
    source = """\
subroutine f(t, r)
  common /orbit/ rate, phase
  if (t > 0) phase = rate * t
  r = sin(phase)
end
subroutine init(period)
  common /orbit/ rate, phase
  r = 6.28 / period
  rate = r
  phase = r / 2
end
"""
    entries = draft_entries(with_set_up(interface_of(source)))
    assert [one.member.name for one in entries if one.is_output] == ["r"]


def test_a_table_that_the_first_call_allocates_is_no_input():
    source = """\
module tables
  real, allocatable :: w(:)
  logical :: is_new = .true.
end module
subroutine load
  use tables, only: weights => w, is_new
  allocate(weights(3))
  weights = 2.5
  weights(1) = weights(1) / 2
  is_new = .false.
end
function f(x)
  use tables
  if (is_new) call load
  f = x * sum(w)
end
"""
    assert list(inputs_of(source)) == ["x"]


def test_a_setting_that_may_stay_unallocated_needs_no_set_up(describe, check):
    source = """\
module m
  real(8), allocatable, private :: gain
contains
  real(8) function f(x)
    real(8) :: x
    f = x
    if (allocated(gain)) f = gain * x
  end function
end module
"""
    toml = 'routine = "f"\noutputs = ["f"]\n[arguments]\nx = { min = 0.0, max = 1.0 }'
    describe(source, toml, "code.f90")
    assert "set up" not in str(check("port = lambda x: x", "--cases", "20"))


def test_data_files_are_found_above_the_sources_and_within_their_folders():
    for file in ("model/src/a.f", "model/data/x/t.dat", "lib/deep/u[1].dat", "other/v.dat"):
        Path(file).parent.mkdir(parents=True)
        Path(file).touch()
    sought = ["data/x/t.dat", "u[1].dat", "v.dat", "../data/x/t.dat"]
    found = found_files(sought, [Path("model/src/a.f"), Path("lib")])
    assert found == [Path("model/data"), Path("lib/deep/u[1].dat")]


def test_a_set_up_in_a_folder_is_found_though_its_common_is_included(cli):
    Path("lib").mkdir()
    Path("lib/gas.inc").write_text("      COMMON /GAS/ R\n")
    include = "      INCLUDE 'gas.inc'\n"
    Path("lib/p.f").write_text(f"      FUNCTION P(T)\n{include}      P = R*T\n      END\n")
    Path("lib/s.f").write_text(f"      SUBROUTINE GINI\n{include}      R = 287\n      END\n")
    cli("adopt", "lib", "--routine", "P")
    assert 'setup = ["GINI"]' in Path("p.toml").read_text()


def test_a_draft_that_cannot_run_yet_lists_the_file_that_an_open_names(draft):
    Path("gain.dat").write_text("2.5\n")
    source = """\
      FUNCTION F(X, UNITS)
      CHARACTER*(*) UNITS
      OPEN (11, FILE='gain.dat', STATUS='OLD')
      READ (11,*) G
      F = G*X*LEN_TRIM(UNITS)
      END
"""
    settings = draft(source, "F")
    assert (settings["arguments"]["units"]["choices"], settings["files"]) == (["?"], ["gain.dat"])


def test_a_missing_file_in_a_folder_is_to_be_listed_by_that_folder(describe, cli):
    source = "function f(x)\nopen(9, file='data/a/t.dat', status='old')\nread(9, *) f\nend\n"
    toml = 'routine = "f"\noutputs = ["f"]\n[arguments]\nx = { min = 0.0, max = 1.0 }'
    Path("port.py").write_text("port = lambda x: x")
    result = cli("check-port", describe(source, toml, "code.f90"), "--function", "port.py:port")
    assert 'files = ["data"]' in " ".join(result.stderr.split())


def test_a_grid_that_must_increase_is_drafted_so(draft):
    source = """\
function f(n, z, y)
  real(8) :: f, z(n), y(n)
  f = -999
  if (any(z(2:) <= z(:n-1))) return
  f = sum((z(2:) - z(:n-1)) * (y(2:) + y(:n-1))) / 2
end
"""
    arguments = draft(source, "f", name="code.f90")["arguments"]
    assert (arguments["z"].get("sorted"), arguments["y"].get("sorted")) == ("strictly", None)


def test_a_routine_that_takes_only_fractions_is_run_on_those(draft):
    source = "function f(a, b, c)\nf = sqrt(1 - a) + sqrt(1 - b) + sqrt(1 - c) + log(a * b)\nend\n"
    assert draft(source, "f", name="code.f90")["arguments"]["c"] == {"min": 0.1, "max": 0.9}


def test_an_assumed_shape_array_keeps_its_name_in_an_overrun(describe, trial):
    source = """\
function f(x)
  real(8) :: f, x(:), y(2)
  integer :: at(2)
  at = [1, merge(9, 2, x(1) > 0.9)]
  y = x(at)
  f = sum(y)
end
"""
    ranges = "x = { min = 0.0, max = 1.0, shape = [3] }"
    describe(source, f'routine = "f"\noutputs = ["f"]\n[arguments]\n{ranges}', "code.f90")
    assert "array 'x'" in str(trial(lambda x: x[0] + x[1], 60).outside_domain)
