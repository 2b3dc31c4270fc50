"""A record answers only for the description that it was made from."""

import shutil
from pathlib import Path

import pytest

from tests.harness.adopted.test_commands import PORT, SOURCE

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

STEPS = """\
      SUBROUTINE UP(X, Y, Z)
      Y = X
      Z = 2*X
      IF (X .GT. 50) Y = 50
      END
      SUBROUTINE DOWN(X, Y, Z)
      Y = -X
      END
"""
TOML = 'routine = "UP"\noutputs = ["y"]\n[arguments]\nx = { min = 0.0, max = 9.0 }'
UNCAPPED = "port = lambda x: {'y': x, 'z': 2 * x}"
FROM_RECORD = ("check-port", "it.toml", "--function", "port.py:port", "--records")


@pytest.fixture
def recorded(describe, cli, check):
    describe(STEPS, TOML)
    assert cli("record", "it.toml").exit_code == 0
    assert check(UNCAPPED, "--records")["passed"]


@pytest.mark.parametrize(
    ("old", "new"), [("9.0", "90.0"), ('"UP"', '"DOWN"'), ('["y"]', '["y", "z"]')]
)
def test_a_changed_description_gets_no_pass_from_its_old_record(recorded, cli, edit, old, new):
    edit("it.toml", old, new)
    assert cli("record", "it.toml", "--check").exit_code == 1
    result = cli(*FROM_RECORD)
    assert (result.exit_code, "stale" in result.stderr) == (2, True)
    cli("record", "it.toml")
    assert cli("record", "it.toml", "--check").exit_code == 0
    assert cli(*FROM_RECORD).exit_code == (0 if "z" in new else 1)


def test_a_record_takes_nothing_from_a_live_check(recorded, check, edit):
    edit("it.toml", "9.0", "90.0")
    assert not check(UNCAPPED)["passed"]


def test_a_narrowed_range_leaves_the_cases_outside_it_unasked(recorded, check, edit):
    edit("it.toml", "9.0", "5.0")
    found = check("port = lambda x: min(x, 5)", "--records")
    assert found["passed"]
    assert "stale" in found["verdict"]


def test_a_comment_does_not_make_a_record_stale(recorded, cli, edit):
    edit("it.toml", "[arguments]", "# The inputs.\n[arguments]")
    assert cli("record", "it.toml", "--check").exit_code == 0


def test_a_record_of_the_first_format_is_stale_only_for_a_cause(cli, edit):
    shutil.copytree(Path(__file__).with_name("format_1"), ".", dirs_exist_ok=True)
    Path("code.f").write_text(SOURCE)
    Path("port.py").write_text(PORT)
    assert cli("record", "runsum.toml", "--check").exit_code == 0
    result = cli("check-port", "runsum.toml", "--function", "port.py:runsum", "--records")
    assert (result.exit_code, "stale" in result.stdout) == (0, False)
    edit("runsum.toml", "max = 3", "max = 30")
    assert cli("record", "runsum.toml", "--check").exit_code == 1


def test_other_lower_bounds_void_a_record(describe, cli, edit):
    source = "function f(x, c)\nreal, allocatable :: c(:)\nf = x*c(1)\nend\n"
    toml = """
        routine = "F"
        outputs = ["f"]
        [arguments]
        x = { min = 1.0, max = 2.0 }
        c = { min = 1.0, max = 2.0, shape = [2], lower_bounds = [0] }
    """
    assert cli("record", describe(source, toml, "code.f90")).exit_code == 0
    edit("it.toml", "[0]", "[1]")
    Path("port.py").write_text("port = lambda x, c: x * c[1]")
    result = cli(*FROM_RECORD)
    assert (result.exit_code, "lower bounds" in result.stderr) == (2, True)
