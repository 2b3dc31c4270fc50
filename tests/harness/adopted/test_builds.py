"""Sources as their owners build them: with flags, a preprocessor, libraries and data files."""

import json
import subprocess
from pathlib import Path

import pytest

from availkit.harness.fortran.reading import sources

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

TOML = 'routine = "F"\noutputs = ["f"]\n[arguments]\nx = { min = 1.0, max = 9.0 }\n'
SWITCHED = """\
#include "sizes.h"
function f(x)
#ifdef WIDE
  real(8) :: f, x, y
#else
  real(4) :: f, x, y
#endif
  y = x * FACTOR
  f = y + 1
end
"""
READER = """\
      FUNCTION F(X)
      OPEN (11, FILE='tables/slope.dat', STATUS='OLD'{})
      READ (11, *) SLOPE
    9 F = SLOPE*X
      END
"""


def refusal(cli, *arguments):
    result = cli(*arguments)
    assert result.exit_code == 2
    return " ".join(result.stderr.split())


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)


@pytest.mark.parametrize(("flags", "precision"), [("-DWIDE", "REAL*8"), ("", "REAL*4")])
def test_the_preprocessor_decides_and_lines_keep_their_numbers(draft, check, flags, precision):
    write("inc/sizes.h", "#define UNUSED\n\n\n#define FACTOR 3\n")
    draft(SWITCHED, "f", "--flags", f"{flags} -I inc -O3 -Wall", name="code.F90")
    assert f"{precision} X" in Path("it.toml").read_text()
    assert check("port = lambda x: 3 * x + 1")["passed"]
    found = check("def f(x):\n    y = 4 * x\n    f = y + 1\n    return f\nport = f")["divergence"]
    assert (found["fortran_file"], found["fortran_line"]) == ("code.F90", 8)


def test_a_draft_in_another_folder_keeps_its_paths_right(cli):
    write("inc/sizes.h", "#define FACTOR 3\n")
    write("code.F90", SWITCHED)
    Path("checks").mkdir()
    cli("adopt", "code.F90", "--routine", "f", "--flags", "-Iinc", "--output", "checks/f.toml")
    assert '"-I../inc"' in Path("checks/f.toml").read_text()
    assert cli("record", "checks/f.toml").exit_code == 0
    assert str(Path.cwd()) not in Path("checks/f.record.jsonl").read_text()


def test_default_kinds_hold_in_every_build(describe, check, cli):
    source = "      FUNCTION F(X)\n      N = 2**30\n      N = N*8\n      F = X/3 + N\n      END\n"
    describe(source, 'flags = ["-fdefault-real-8", "-fdefault-integer-8"]\n' + TOML)
    assert check("port = lambda x: x / 3 + 2**33")["min_digits"] > 15
    port = "def f(x):\n    n = 2**30\n    n = n * 4\n    return x / 3 + n\nport = f"
    assert check(port)["divergence"]["fortran_line"] == 3
    assert cli("compare", "it.toml", "--builds").exit_code == 0


@pytest.mark.parametrize(
    ("lines", "flags"),
    [
        (["DATA KEY /'ABCD'/"], ["-fdec-char-conversions"]),
        ([f"{'G = (X':66}+ 1)"], ["-ffixed-line-length-none"]),
        (["POINTER (IP, A)", "DATA KEY /'ABCD'/"], ["-fcray-pointer", "-fdec-char-conversions"]),
    ],
)
def test_a_failed_build_gives_the_flags_that_mend_it(describe, cli, check, lines, flags):
    source = "".join(f"      {line}\n" for line in ("FUNCTION F(X)", *lines, "F = X", "END"))
    assert json.dumps(flags) in refusal(cli, "record", describe(source, TOML))
    describe(source, f"flags = {json.dumps(flags)}\n{TOML}")
    assert check("port = lambda x: x")["passed"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("      INCLUDE 'site.inc'", "code.f, line 2: the included file site.inc is missing"),
        ('#include "site.h"', "code.f, line 2: the included file site.h is missing"),
        ("      USE SITE", "code.f, line 2: no source defines the module site"),
    ],
)
def test_what_is_missing_is_named(cli, line, words):
    write("code.f", f"      FUNCTION F(X)\n{line}\n      F = X\n      END\n")
    assert words in refusal(cli, "adopt", "code.f", "--routine", "f")


@pytest.mark.parametrize("flags", [["code.f"], ["-DA -DB"], ["-Inowhere"], ["-l"]])
def test_a_bad_flag_names_its_line(describe, cli, flags):
    describe("      FUNCTION F(X)\n      END\n", f"flags = {json.dumps(flags)}\n{TOML}")
    assert "it.toml, line 3" in refusal(cli, "record", "it.toml")


def test_a_library_is_linked_and_linked_again_when_it_changes(describe, check):
    describe("      FUNCTION F(X)\n      F = G(X)\n      END\n", 'flags = ["-L.", "-lg2"]\n' + TOML)
    for factor in (2, 3):
        write("g.f", f"      FUNCTION G(X)\n      G = {factor}*X\n      END\n")
        subprocess.run("gfortran -fPIC -c g.f && ar rcs libg2.a g.o", shell=True, check=True)
        assert check(f"port = lambda x: {factor} * x")["passed"]


def test_free_form_is_seen_in_a_file_named_for_fixed(draft):
    source = "function f(x, &\n           y)\n  f = x + y\nend\n"
    assert list(draft(source, "f", name="code.F")["arguments"]) == ["x", "y"]


def test_a_data_file_is_named_drafted_and_watched(describe, cli, draft, check):
    write("tables/slope.dat", "2.5\n")
    said = refusal(cli, "record", describe(READER.format(""), TOML))
    assert 'files = ["tables"]' in said
    Path("it.toml").unlink()
    assert draft(READER.format(""), "f")["files"] == ["tables"]
    assert check("port = lambda x: 2.5 * x", "--cases", 30)["weaknesses"] == []
    cli("record", "it.toml")
    write("tables/slope.dat", "3.5\n")
    assert "stale" in check("port = lambda x: 2.5 * x", "--records")["verdict"]


def test_a_port_is_not_simply_blamed_when_the_fortran_goes_on_without_its_file(describe, check):
    describe(READER.format(", ERR=9").replace("SLOPE*X", "SLOPE + X"), TOML)
    assert "did not find tables/slope.dat" in check("port = lambda x: 2.5 + x")["verdict"]


def test_no_port_is_judged_where_reader_and_compiler_disagree(describe, cli, monkeypatch):
    describe("      FUNCTION F(X)\n      F = X\n      END\n      SUBROUTINE G\n      END\n", TOML)
    monkeypatch.setattr(sources, "_END", sources.re.compile("NO END"))
    assert "availkit and gfortran read F differently" in refusal(cli, "record", "it.toml")
