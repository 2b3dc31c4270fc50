"""From a source file to a verdict, and on to a record that outlives the source."""

import json
import shlex
import tomllib
from itertools import accumulate
from pathlib import Path

import pytest

from availkit.cli.commands import compare
from availkit.harness.ports.cases import RESERVED_OPTIONS
from availkit.harness.ports.records import staleness as records
from availkit.testing import RecordsWarning, assert_port

pytestmark = pytest.mark.fortran

SOURCE = """\
      SUBROUTINE RUNSUM(N, X, TRACE, Y, IERR, WORK)
      DOUBLE PRECISION X(*), Y(N), TRACE, WORK(N), S
      IERR = 0
      S = TRACE
      DO 10 I = 1, N
         WORK(I) = X(I)
         S = S + WORK(I)
         CALL STORE(S, Y(I))
   10 CONTINUE
      END
      SUBROUTINE STORE(A, B)
      DOUBLE PRECISION A, B
      B = A
      END
"""
PORT = """\
def runsum(n, x, trace):
    y, s = [], trace
    for i in range(n):
        s = s + x[i]
        y.append(s)
    return {"y": y, "ierr": 0}
"""
CHECK = ("check-port", "runsum.toml", "--function", "port.py:runsum", "--cases", 30)


@pytest.fixture
def drafted(cli):
    Path("code.f").write_text(SOURCE)
    Path("port.py").write_text(PORT)
    return json.loads(cli("adopt", "code.f", "--routine", "RUNSUM", "--json").stdout)


def change(file, old, new):
    text = Path(file).read_text()
    assert old in text
    Path(file).write_text(text.replace(old, new))


def test_the_draft_infers_directions_shapes_and_callees_and_passes_as_it_is(cli, drafted):
    assert [one["direction"] for one in drafted["variables"]] == [
        "in",
        "in",
        "in",
        "out",
        "out",
        "work space",
    ]
    assert (drafted["callees"], drafted["lacking"], drafted["to_fill_in"]) == (["STORE"], {}, [])
    assert tomllib.loads(Path("runsum.toml").read_text())["arguments"]["x"]["shape"] == ["n"]
    assert "PASSED" in cli(*CHECK).stdout
    for command in (["explain"], ["check-port", "--describe"], ["compare", "--help"]):
        assert "trace" in cli(command[0], "runsum.toml", *command[1:]).stdout


def test_a_file_is_never_overwritten(cli, drafted):
    Path("runsum.toml").write_text("mine")
    result = cli("adopt", "code.f", "--routine", "runsum")
    assert (result.exit_code, Path("runsum.toml").read_text()) == (2, "mine")


def test_a_failure_is_shrunk_placed_and_replayed(cli, drafted):
    change("port.py", "s + x[i]", "s + x[min(i, 6)]")
    report = json.loads(cli(*CHECK, "--json").stdout)
    assert report["failure"]["input"]["n"] == 8
    found = report["divergence"]
    assert (found["variable"], found["fortran_line"], found["port_line"]) == ("S", 7, 4)
    replayed = cli(*shlex.split(report["failure"]["replay"])[1:], "--trace")
    assert replayed.exit_code == 1
    assert "code.f:13" in replayed.stdout


def test_each_option_of_compare_is_kept_from_the_arguments():
    flags = {flag[2:] for one in compare.command.params for flag in one.opts if flag[:2] == "--"}
    assert flags - {"records", "seed"} == RESERVED_OPTIONS - {"help"}


@pytest.mark.slow
def test_the_record_serves_once_the_source_and_the_compiler_are_gone(cli, drafted, monkeypatch):
    assert cli("record", "runsum.toml").exit_code == 0
    assert str(Path.cwd()) not in Path("runsum.record.jsonl").read_text()
    change("code.f", "B = A", "B = -A")
    assert "answers that changed" in cli("record", "runsum.toml", "--check").stdout
    assert "sources have changed" in cli(*CHECK, "--records").stdout
    Path("code.f").unlink()
    monkeypatch.setenv("PATH", "")
    result = cli(*CHECK)
    assert result.exit_code == 0
    assert "The Fortran did not run" in result.stdout
    with pytest.warns(RecordsWarning), pytest.raises(AssertionError, match="wrong answer"):
        assert_port(Path("runsum.toml"), lambda n, x, trace: (x, 0))


def test_a_record_of_the_first_format_still_opens():
    description = Path(__file__).parent / "format_1" / "runsum.toml"
    names = {}
    exec(PORT, names)
    assert_port(description, names["runsum"], records=True)


def test_an_output_that_was_left_out_is_mentioned(cli, drafted):
    change("code.f", "IERR = 0", "IERR = 1")
    change("runsum.toml", '["y", "ierr"]', '["y"]')
    assert "The Fortran also sets ierr" in cli(*CHECK).stdout
    with pytest.warns(UserWarning, match="also sets ierr"):
        assert_port("runsum.toml", lambda n, x, trace: list(accumulate([trace, *x]))[1:], cases=5)


@pytest.mark.parametrize(("printed", "status"), [("3.33", 0), ("3.330", 2), ("3.34", 2)])
def test_a_known_case_holds_the_fortran_to_its_printed_digits(cli, drafted, printed, status):
    with Path("runsum.toml").open("a") as file:
        file.write('[[cases]]\nsource = "page 3"\ninput = { n = 1, x = [33.333], trace = -30 }\n')
        file.write(f"output = {{ y = [{printed}] }}\n")
    result = cli(*CHECK)
    assert result.exit_code == status
    assert ("does not match page 3" if status else "published cases: 1 of 1") in result.output


def test_a_generator_keeps_its_constraints_even_in_a_failure(cli, drafted):
    Path("cases.py").write_text(
        "def make(rng):\n    x = rng.uniform(size=rng.integers(2, 9))\n"
        "    return {'n': len(x), 'x': x / x.sum()}\n"
    )
    change("runsum.toml", "[arguments]", 'generator = "cases.py:make"\n[arguments]')
    assert cli(*CHECK).exit_code == 0
    change("port.py", "s + x[i]", "s - x[i]")
    assert sum(json.loads(cli(*CHECK, "--json").stdout)["failure"]["input"]["x"]) == pytest.approx(
        1
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("code.f", "S = TRACE", "S = (TRACE", "code.f:4"),
        ("code.f", "CALL STORE", "CALL STOW", "code.f, line 8: RUNSUM calls STOW, which no source"),
        ("code.f", "      IERR = 0", "      INCLUDE 'gone.inc'", "gone.inc"),
        ("runsum.toml", "format = 1", "format = 2", "line 3: its format is 2"),
        ("runsum.toml", "format = 1", "format = ", "line 3: this is not valid TOML"),
        ("runsum.toml", '"RUNSUM"', '"RUNSUN"', "line 4: the sources have no subroutine or f"),
        ("runsum.toml", "code.f", "kode.f", "line 5: the source kode.f does not exist"),
        ("runsum.toml", "outputs", "output", "line 6: 'output' is not a known key"),
        ("runsum.toml", '"ierr"]', '"err"]', "line 6: 'err' is not an argument or COMMON"),
        ("runsum.toml", "n = { min = 1,", "n = { min = 500,", "line 9: the range of n, 500 to"),
        ("runsum.toml", "n = { min = 1,", "n = {", "line 9: n needs both min and max"),
        ("runsum.toml", "n = { min = 1,", "n = { min = true,", "line 9: min must be a number"),
        (
            "runsum.toml",
            "n = { min = 1,",
            'n = { min = "n",',
            "line 9: the range, value or shape of n depends on n itself",
        ),
        (
            "runsum.toml",
            '0, shape = ["n"]',
            '0, shape = ["?"]',
            'line 10: fill in the "?" in the shape of x',
        ),
        ("runsum.toml", '0, shape = ["n"]', "0", "line 10: X(*) does not say how long it is"),
        ("runsum.toml", '0, shape = ["n"]', '0, shape = ["m"]', "line 10: 'm' is not the name of"),
        (
            "runsum.toml",
            '0, shape = ["n"]',
            '0, shape = ["n +"]',
            "line 10: the expression 'n +' cannot be computed",
        ),
        ("runsum.toml", '0, shape = ["n"]', '0, shape = ["n*10**9"]', "line 10: x would have"),
        ("runsum.toml", "\ntrace = {", "\n# {", "the Fortran reads trace, so give it"),
        ("runsum.toml", "\ntrace = {", "\ntrace = { value = 'a' } #", "line 11: 'a' is not the"),
        ("runsum.toml", "\ntrace = {", "\ntrace = { choices = ['a'] } #", "line 11: trace must be"),
        (
            "runsum.toml",
            "[arguments]",
            "generator = 'port.py:runsum'\n[arguments]",
            "8: the generator raised",
        ),
    ],
)
def test_a_mistake_names_the_file_the_line_and_the_cause(cli, drafted, file, old, new, message):
    change(file, old, new)
    result = cli(*CHECK)
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_draft_says_what_is_lacking_and_what_to_fill_in(cli):
    Path("code.f").write_text(
        "      FUNCTION AREA(F, X, K)\n      DIMENSION X(*)\n"
        "      AREA = F(X(2*K))*SQRT(WIDTH(K))\n      END\n"
    )
    printed = " ".join(cli("adopt", "code.f", "--routine", "area").stdout.split())
    assert "code.f, line 3: AREA calls WIDTH, which no source defines" in printed
    assert "SQRT" not in printed
    assert "f: its callback" in printed


@pytest.mark.slow
def test_an_outdated_record_is_read_once_and_mentioned(cli, drafted, monkeypatch):
    assert cli("record", "runsum.toml").exit_code == 0
    change("code.f", "B = A", "B = (A)")
    reads, read = [], records.read_record
    monkeypatch.setattr(records, "read_record", lambda path: reads.append(path) or read(path))
    one_case = ("compare", "runsum.toml", "--n", 1, "--x", 1, "--arg-trace", 0)
    for command in CHECK, one_case:
        reads.clear()
        assert "sources have changed since runsum.record.jsonl" in cli(*command).stdout
        assert len(reads) == 1


def test_compare_has_a_line_for_each_element_of_a_matrix_and_each_complex_part(cli, describe):
    source = (
        "      SUBROUTINE S(X, A, Z)\n      REAL A(2,2)\n      COMPLEX Z(1:2)\n"
        "      A(2,1) = X\n      Z(2) = CMPLX(0.0, X)\n      END\n"
    )
    toml = 'routine = "S"\noutputs = ["a", "z"]\n[arguments]\nx = { min = 0, max = 9 }'
    lines = cli("compare", describe(source, toml), "--x", 7).stdout.splitlines()
    assert [line.split() for line in lines if line.endswith(" 7")] == [
        ["a(2,1)", "7"],
        ["z(2)", "imaginary", "7"],
    ]


def test_the_draft_names_a_common_block_or_calls_it_blank(cli):
    Path("code.f").write_text(
        "      FUNCTION F()\n      COMMON A\n      COMMON /MAIN/ B\n      F = A + B\n      END\n"
    )
    printed = cli("adopt", "code.f", "--routine", "F").stdout
    assert "A in blank COMMON" in printed
    assert "B in COMMON /MAIN/" in printed
