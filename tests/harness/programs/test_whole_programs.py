"""Holding the port of a main program to the Fortran."""

import json
import tomllib
from pathlib import Path

import pytest

from availkit.testing import RecordsWarning, assert_port
from tests.harness.programs.conftest import PYTHON

pytestmark = pytest.mark.fortran

ROOTS = """\
      PROGRAM P
      IMPLICIT REAL*8 (A-H,O-Z)
      READ (5,*) N, X
      OPEN (8, FILE='scale.par', STATUS='OLD')
      READ (8,*) S
      OPEN (9, FILE='sum.txt')
      WRITE (6,100)
      T = 0
      DO 10 I = 1, N
         T = T + DSQRT(I*X)
   10 WRITE (6,200) I, S*DSQRT(I*X)
      IF (N .GT. 50) WRITE (6,*) 'LONG'
      WRITE (9,'(F12.6)') T
  100 FORMAT ('1  ROOTS')
  200 FORMAT (1X, I3, D16.8)
      END
"""
PORT = """
n, x = map(float, input().split())
s = float(open("scale.par").read())
print("ROOTS")
for i in range(1, int(n) + 1):
    print(i, s * (i * x) ** 0.5)
open("sum.txt", "w").write(str(sum((i * x) ** 0.5 for i in range(1, int(n) + 1))))
"""


@pytest.fixture
def roots(describe):
    def write(toml=""):
        Path("scale.par").write_text("2.0\n")
        describe(ROOTS, f'files = ["scale.par"]\n{toml}', a="3 2.0\n", b="2 7.0\n")

    write()
    return write


def test_adopt_lists_a_program_and_drafts_it_with_its_files(cli, roots, check):
    Path("it.toml").unlink()
    listed = json.loads(cli("adopt", "p.f", "--json").stdout)
    assert listed == {"routines": [], "programs": [{"name": "P", "file": "p.f", "line": 1}]}
    drafted = cli("adopt", "p.f", "--run", "a.in", "--output", "it.toml", "--json")
    assert json.loads(drafted.stdout)["writes"] == ["sum.txt"]
    settings = tomllib.loads(Path("it.toml").read_text())
    assert (settings["decks"], settings["files"]) == (["a.in"], ["scale.par"])
    assert check(PORT)["passed"]


@pytest.mark.parametrize("option", ["--program", "--routine"])
def test_a_draft_without_decks_asks_for_them(cli, roots, option):
    assert cli("adopt", "p.f", option, "p").exit_code == 0
    refused = cli("check-port", "p.toml", "--command", "true")
    assert refused.exit_code == 2
    assert "decks" in refused.stderr


def test_a_right_port_passes_and_the_verdict_gives_the_coverage(roots, check):
    found = check(PORT)
    assert found["passed"]
    assert "1 of 4 branches" in found["verdict"]
    assert found["coverage"]["branch_never_taken"] == [{"file": "p.f", "line": 12}]
    assert not check(PORT, "--min-coverage", "100")["passed"]
    assert not Path("sum.txt").exists()


@pytest.mark.parametrize(
    ("old", "new", "print_out", "line", "write"),
    [
        ("print(i, s *", "print(i, (s + 1e-6 * (i == 2)) *", "standard output", 3, 11),
        ('print("ROOTS")', "", "standard output", 1, 7),
        ("(1, int(n) + 1):", "(1, int(n)):", "standard output", 4, 11),
        ("str(sum(", "str(1e-5 + sum(", "sum.txt", 1, 13),
        ('"sum.txt"', '"other.txt"', "sum.txt", 1, 13),
    ],
)
def test_a_failure_names_the_line_and_its_write(roots, check, old, new, print_out, line, write):
    failure = check(PORT.replace(old, new))["failure"]
    assert (failure["print_out"], failure["line"]) == (print_out, line)
    assert failure["write"]["line"] == write


def test_both_print_outs_are_shown(cli, roots, run_check):
    text = run_check(PORT.replace("print(i, s *", "print(i, 3 *")).stdout
    assert any("0.28284271D+01" in line and "4.2426" in line for line in text.splitlines())
    compared = cli("compare", "it.toml", "--command", f"{PYTHON} port.py")
    assert compared.exit_code == 1
    assert sum(line.startswith(">") for line in compared.stdout.splitlines()) == 5
    alone = json.loads(cli("compare", "it.toml", "--json").stdout)["print_outs"]
    assert alone[0]["legacy"][1].split() == ["1", "0.28284271D+01"]


@pytest.mark.parametrize(
    ("ending", "symptom"),
    [
        ("raise SystemExit(3)", "crash"),
        ("while 1: pass", "hang"),
        ("while 1: print(' ' * 10**6)", "crash"),
    ],
)
def test_a_port_must_end_well_within_its_limits(roots, edit, check, ending, symptom):
    edit("it.toml", ', "b.in"', "")
    limit = "0.5" if symptom == "hang" else "30"
    assert check(PORT + ending, "--timeout", limit)["failure"]["symptom"] == symptom


def test_writes_and_ignore_narrow_the_check_and_the_verdict_says_so(roots, check):
    roots('writes = []\nignore = ["ROOTS|^made"]')
    found = check(PORT.replace("ROOTS", "made today").replace("sum.txt", "other.txt"))
    assert found["passed"]
    assert "sum.txt" in found["verdict"]


def test_both_sides_are_held_to_a_published_table(roots, check, run_check):
    roots('tolerance = 0.01\npublished = { "a.in" = "table.csv" }')
    # Twice the roots of 2 and 6.
    Path("table.csv").write_text("i,root\n1,2.828\n3,4.899\n")
    assert check(PORT)["decks"][0]["published_numbers"] == 4
    assert "table.csv" in check(PORT.replace("i, s *", "i, 1.001 * s *"))["failure"]["detail"]
    Path("table.csv").write_text("i,root\n1,2.828\n3,4.898\n")
    refused = run_check(PORT)
    assert refused.exit_code == 2
    assert "table.csv, line 3" in refused.stderr


@pytest.mark.parametrize("options", [[], ["--records"]])
def test_noise_excuses_another_order_of_work_and_no_slip(cli, describe, check, options):
    source = """\
      PROGRAM P
      IMPLICIT REAL*8 (A-H,O-Z)
      READ (5,*) X
      PRINT *, (1 - DCOS(X))/X**2, X
      END
"""
    describe(source, a="1e-4\n")
    assert cli("record", "it.toml").exit_code == 0
    port = "from math import *; x = float(input()); print(2 * sin(x / 2) ** 2 / x**2, x)"
    assert check(port, *options)["decks"][0]["within_noise"] == 1
    assert not check(port.replace("2 * sin", "2.0001 * sin"), *options)["passed"]


@pytest.mark.parametrize("options", [(), ("--records",)])
def test_a_port_may_stop_as_the_fortran_does_and_another_end_is_named(
    cli, describe, check, options
):
    describe("      PROGRAM P\n      PRINT *, 12\n      STOP 7\n      END\n")
    assert cli("record", "it.toml").exit_code == 0
    alike = check("print(12); raise SystemExit(7)", *options)
    assert (alike["passed"], alike["weaknesses"]) == (True, [])
    assert "status 1" in check("print(12); 1 / 0", *options)["weaknesses"][0]


@pytest.mark.parametrize("options", [(), ("--records",)])
def test_an_answer_after_a_log_that_rounding_lengthens_is_judged(cli, describe, check, options):
    source = """\
      PROGRAM P
      DO 30 K = 1, 3
         X = 0
   10    X = X + 0.1
         PRINT '(A, F4.1)', 'AT', X
         IF (X .LT. 0.7*K) GO TO 10
   30 PRINT '(A, F6.2)', 'ANSWER', K*1.25
      END
"""
    describe(source)
    assert cli("record", "it.toml").exit_code == 0
    port = """
    for k in 1, 2, 3:
        for n in range(1, 7 * k + 1 + (k == 2)):
            print("AT", n / 10)
        print("ANSWER", k * 1.25)
    """
    assert check(port, *options)["passed"]
    assert not check(port.replace("k * 1.25", "k * 1.25 + (k == 2)"), *options)["passed"]


def test_a_port_in_double_precision_of_a_single_program_passes(describe, check):
    source = """\
      PROGRAM P
      S = 0
      DO 10 I = 1, 100000
   10 S = S + 0.1
      PRINT '(F12.3)', S
      END
"""
    describe(source)
    assert check("print(10000.0)")["constants"] == "as written"
    assert not check("print(10100.0)")["passed"]


def test_a_record_stands_in_for_the_fortran_until_a_deck_changes(cli, roots, check, run_check):
    assert cli("record", "it.toml", "--check").exit_code == 1
    assert cli("record", "it.toml").exit_code == 0
    assert cli("record", "it.toml", "--check").exit_code == 0
    Path("p.f").unlink()
    assert check(PORT)["record"]
    with pytest.warns(RecordsWarning), pytest.warns(UserWarning, match="branches"):
        assert_port("it.toml", f"{PYTHON} port.py")
    assert check(PORT.replace("i, s *", "i, 3 *"))["failure"]["write"]["line"] == 11
    Path("b.in").write_text("2 8.0\n")
    refused = run_check(PORT)
    assert refused.exit_code == 2
    assert "b.in" in refused.stderr


def test_record_shows_the_lines_that_moved(cli, roots, edit):
    cli("record", "it.toml")
    edit("p.f", "T = 0", "T = 1")
    result = cli("record", "it.toml", "--check", "--json")
    assert result.exit_code == 1
    assert len(json.loads(result.stdout)["records"][0]["moved"]) == 2


def test_assert_port_takes_the_descriptions_port(roots):
    roots(f"port = {{ command = {json.dumps(PYTHON + ' port.py')} }}")
    Path("port.py").write_text(PORT.replace("i, s *", "i, 3 *"))
    with pytest.raises(AssertionError, match="WRITE"):
        assert_port("it.toml")


@pytest.mark.parametrize(
    ("body", "toml", "cause"),
    [
        ("   10 GO TO 10", "time_limit = 0.3", "time_limit"),
        ("      OPEN (8, FILE='gone.dat', STATUS='OLD')", "", "gone.dat"),
        ("      X = 1", "", "prints nothing"),
        ("      CALL ABORT", "", "crashed with SIGABRT.\n"),
        ("      PRINT *, 1", 'writes = ["sum.text"]', "sum.text"),
        ("      PRINT *, GETPID()", "", "`ignore`"),
        ("      PRINT '(A,F3.1)', 'X=', 1000.0", "", "no verdict"),
        ("      PRINT *, 1", 'ignore = ["("]', "line 5"),
        ("      PRINT *, 1", 'port = "port.py:f"', "line 5"),
        ("      PRINT *, 1", 'published = "gone.txt"', "gone.txt"),
    ],
)
def test_no_verdict_is_status_2_with_its_cause(describe, run_check, body, toml, cause):
    describe(f"      PROGRAM P\n{body}\n      END\n", toml)
    result = run_check("print('X= 5')" if "F3.1" in body else "")
    assert result.exit_code == 2
    assert cause in result.stderr


def test_our_own_programs_are_checked_in_the_same_way(cli):
    wrong = cli("check-port", "kuo1981-summary", "--command", "echo 1", "--records", "--json")
    assert json.loads(wrong.stdout)["failure"]["print_out"] == "standard output"


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--records"]])
def test_a_line_that_rounding_decides_excuses_no_later_one(cli, describe, check, options):
    source = """\
      PROGRAM P
      IMPLICIT REAL*8 (A-H,O-Z)
      READ (5,*) X
      PRINT '(3F6.2)', X, X, X
      IF (X*3 .GT. 0.3D0) PRINT *, 'ABOVE'
      PRINT '(A,F6.2)', 'TOTAL', 50*X
      END
"""
    describe(source, a="0.1\n")
    assert cli("record", "it.toml").exit_code == 0
    assert check("print(0.1, 0.1, 0.1); print('TOTAL', 5)", *options)["passed"]
    assert check("print(0.1, 0.1, 0.1); print('TOTAL', 9)", *options)["failure"]["line"] == 3


def test_marks_that_print_nothing_do_not_count(describe, check):
    source = """\
      PROGRAM P
      CHARACTER*8 TITLE
      COMMON TITLE
      PRINT '(1H1,A,F5.2)', TITLE, 1.5
      PRINT '(1H+,F5.2)', 2.5
      END
"""
    describe(source)
    port = r"import os; os.write(1, b'\xef\xbb\xbf\f1.5\r2.5\r\n')"
    assert check(port)["decks"][0]["numbers"] >= 2
    assert check(port)["passed"]


@pytest.mark.slow
def test_files_in_the_folders_above_are_found_and_compared(cli, monkeypatch, check):
    for folder in ("data", "run"):
        Path(folder).mkdir()
    Path("data/x.par").write_text("2.5\n")
    monkeypatch.chdir("run")
    Path("p.f").write_text("""\
      PROGRAM P
      OPEN (8, FILE='../data/x.par', STATUS='OLD')
      OPEN (9, FILE='../twice.txt')
      READ (8,*) X
      WRITE (9,*) 2*X
      END
""")
    assert cli("adopt", "p.f", "--program", "P", "--output", "it.toml").exit_code == 0
    port = "print(2 * float(open('../data/x.par').read()), file=open('../twice.txt', 'w'))"
    assert check(port)["passed"]
    failure = check(port.replace("2 *", "3 *"))["failure"]
    assert (failure["print_out"], failure["write"]["line"]) == ("../twice.txt", 5)
    assert not Path("../twice.txt").exists()


@pytest.mark.slow
def test_a_print_out_from_another_machine_is_met_within_noise(describe, check, run_check):
    source = """\
      PROGRAM P
      IMPLICIT REAL*8 (A-H,O-Z)
      READ (5,*) X
      PRINT '(6H1RATIO/1H0,F14.11)', (1 - DCOS(X))/X**2
      END
"""
    describe(source, 'published = "then.txt"', a="1e-4\n")
    Path("then.txt").write_text("1RATIO\n0 0.49999999958\n")
    found = check("print('RATIO'); print(0.499999997)")
    assert found["passed"]
    assert "then.txt" in found["verdict"]
    Path("then.txt").write_text("1RATIO\n0 0.49999\n")
    assert run_check("print('RATIO'); print(0.499999997)").exit_code == 2


def test_a_line_for_microsofts_compiler_is_passed_over(describe, check):
    describe("$debug\n$NOTLARGE\n      PROGRAM P\n      PRINT *, 1\n      END\n")
    assert check("print(2)")["failure"]["write"]["line"] == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("value", "content", "status"),
    [
        ("X/3", "pack('d', 1 / 3)", 0),
        ("X/3", "pack('d', 0.5)", 2),
        ("X/3", "pack('d', 1 / 3) * 2", 1),
        ("X*2", "pack('d', 0.5)", 1),
    ],
)
def test_a_wrong_file_that_is_no_text_never_passes(describe, run_check, value, content, status):
    source = f"""\
      PROGRAM P
      REAL*8 X
      READ (5,*) X
      PRINT '(20I3)', (I, I = 1, 20)
      OPEN (9, FILE='out.bin', ACCESS='STREAM')
      WRITE (9) 0, {value}
      END
"""
    describe(source, a="1\n")
    port = f"from struct import pack; open('out.bin', 'wb').write(bytes(4) + {content})"
    assert run_check(f"{port}; print(*range(1, 21))").exit_code == status
