import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from availkit.cli.views.verify import print_verification
from availkit.errors import InputError
from availkit.harness.tables.tallies import CellOutcome
from availkit.publications.catalogue import routines
from availkit.publications.printed import publications, tables
from availkit.publications.restored import WrappedFortran
from availkit.publications.scope import scope_of
from availkit.publications.unit_evidence import units
from availkit.publications.verification import verify
from availkit.wrappers import extension

TABLE = "kuo1981/17"
FIRST = ["TRAP", "FX", "FX1", "AVGV", *(f"METH{n}" for n in range(1, 7))]


@pytest.fixture(scope="module")
def everything():
    return verify(scope_of(), 0, lambda steps: None)


@pytest.fixture
def shown(everything, capsys):
    def lines(in_full=False):
        print_verification(everything, in_full=in_full)
        return capsys.readouterr().out.splitlines()

    return lines


@pytest.fixture
def no_fortran(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(extension, "_generated_modules", list)
    extension.is_built.cache_clear()
    yield
    extension.is_built.cache_clear()


def prose(text):
    return " ".join(text.split())


def counts(lines, corner):
    """The rows of a table of outcomes. Each number ends under the end of its heading."""
    start = next(n for n, line in enumerate(lines) if line.startswith(f"{corner}  "))
    ends = {word.end(): word[0] for word in re.finditer(r"\w+", lines[start])}
    rows = {}
    for line in lines[start + 2 :]:
        if line.startswith(" "):
            break
        numbers = re.finditer(r"(?<= )[\d,]+", line)
        rows[line.split("  ")[0]] = {ends[n.end()]: int(n[0].replace(",", "")) for n in numbers}
    return rows


def spoil(monkeypatch, name, side):
    """Have one side of a routine answer a thousandth too much."""
    routine = routines()[name]
    right = getattr(routine, side)
    spoilt = replace(routine, **{side: lambda **case: 1.001 * right(**case)})
    monkeypatch.setitem(routines(), name, replace(spoilt, fortran=WrappedFortran(spoilt)))


def test_the_default_fits_one_screen_and_ends_with_the_verdict(shown):
    lines = shown()
    assert len(lines) <= 50
    assert max(map(len, lines)) <= 80
    assert [line.split()[0].rstrip("*") for line in lines[3:13]] == FIRST
    assert "\n".join(lines).rpartition("\n\n")[2].startswith("PASSED: every port agrees")


def test_without_fortran_the_screen_has_room_for_the_note(shown, no_fortran, cli):
    note = cli("verify", "dr1").stderr.splitlines()
    assert note
    assert len(note) + len(shown()) <= 50


def test_a_row_has_the_agreement_the_digits_and_the_printed_numbers(shown):
    rows = {line.split()[0]: re.split(r"  +", line)[2:] for line in shown()[3:13]}
    assert rows["AVGV"] == ["agrees", "all", "16"]
    assert rows["METH4"][2] == "10 fitted"
    assert rows["METH2*"][2] == "none"
    result, digits, printed = rows["TRAP"]
    assert (result, printed) == ("agrees", "27 + 2 fitted")
    assert 12 <= int(digits) < 16


def test_every_number_is_counted_once_and_the_long_report_has_the_same_totals(shown):
    short, long = counts(shown(), "publication"), shown(in_full=True)
    assert short == counts(long, "publication")
    for key in publications():
        own = (table for table in tables().values() if table.publication.key == key)
        assert sum(short[key].values()) == sum(len(table.results) for table in own)
    bases = counts(long, "basis")
    assert bases["fortran"] == short["by Fortran"]
    for outcome, total in short["total"].items():
        assert total == sum(short[key].get(outcome, 0) for key in publications())
        assert total == sum(row.get(outcome, 0) for row in bases.values())


def test_the_long_report_has_every_table_and_routine_in_one_vocabulary(shown):
    lines = shown(in_full=True)
    firsts = {line.split()[0] for line in lines if line}
    assert firsts >= {*tables(), *(unit.name for unit in units())}
    assert not re.search(r"recovered|consistent|unreproducible|scan-damaged", "\n".join(lines))
    assert "\n".join(lines).rpartition("\n\n")[2].startswith("PASSED")


def test_a_table_with_no_computed_cell_is_not_ok(shown, cli, tmp_path):
    blank = [line.split()[0] for line in shown(in_full=True) if "  not computed  " in line]
    assert blank == ["kuo1981/9", "kuo1981/14", "kuo1981/18", "aba1981/C"]
    result = cli("verify", "kuo1981/18", "--junit", tmp_path / "junit.xml")
    assert result.exit_code == 0
    assert result.stdout.splitlines()[-1].startswith("NOT COMPUTED")
    assert ElementTree.parse(tmp_path / "junit.xml").find("testsuite").get("skipped") == "1"


@pytest.mark.parametrize(
    ("name", "routine", "cells"),
    [("avgv", "avgv", 16), ("TRAP", "trap", 34), ("MLE", "kuo-mle", 36), ("Meth1", "meth1", 0)],
)
def test_one_routine_is_checked_alone(cli, name, routine, cells):
    document = json.loads(cli("verify", name, "--json").stdout)
    assert [(port["name"], port["passed"]) for port in document["ports"]] == [(routine, True)]
    assert len(document["cells"]) == cells
    printed = cli("verify", name).stdout
    assert printed.startswith(f"{routine} (")
    assert ("None, so nothing" in printed) == (not cells)


def test_the_two_routines_named_trap_are_kept_apart(cli):
    assert "`availkit verify mccahon-trap`" in cli("verify", "TRAP").stdout
    cells = json.loads(cli("verify", "mccahon-trap", "--json").stdout)["cells"]
    assert {cell["table"].partition("/")[0] for cell in cells} == {"mccahon1980"}


def test_a_routine_in_full_has_each_printed_number(cli):
    printed = cli("verify", "avgv", "--all").stdout
    assert re.search(r"(?m)^15 +mean +MLE +0.8179 +0.8179\d\d .* reproduced$", printed)


@pytest.mark.parametrize("side", ["port", pytest.param("legacy", marks=pytest.mark.fortran)])
def test_a_slip_that_no_printed_number_shows_still_fails(cli, monkeypatch, tmp_path, side):
    spoil(monkeypatch, "meth1", side)
    result = cli("verify", "kuo1981", "--junit", tmp_path / "junit.xml")
    assert result.exit_code == 1
    assert re.search(r"(?m)^METH1 .* FAILED +3 ", result.stdout)
    assert "  availkit compare meth1 --times=" in result.stdout
    assert result.stdout.endswith("FAILED: 1 port.\n")
    failed = ElementTree.parse(tmp_path / "junit.xml").findall(".//failure/..")
    assert [case.get("classname") for case in failed] == ["meth1"]


@pytest.mark.fortran
def test_a_fortran_that_refuses_a_stored_input_fails(cli, monkeypatch):
    def refuse(**case):
        raise InputError("no")

    routine = replace(routines()["dr1"], legacy=refuse)
    monkeypatch.setitem(routines(), "dr1", replace(routine, fortran=WrappedFortran(routine)))
    (port,) = json.loads(cli("verify", "dr1", "--json").stdout)["ports"]
    assert port["disagreements"] == port["cases"] > 0
    assert not port["passed"]


@pytest.mark.fortran
def test_it_says_that_the_fortran_ran(cli):
    assert re.search(r"both ran, on \d+ stored inputs", prose(cli("verify", "avgv").stdout))
    assert "LOGS (reconstructed)" in cli("verify", "LOGS").stdout


def test_without_fortran_a_port_is_held_to_the_stored_answers(cli, no_fortran, monkeypatch):
    result = cli("verify", "meth1")
    assert result.exit_code == 0
    assert "against the Fortran's stored answers" in prose(result.stdout)
    assert prose(result.stdout).endswith("The Fortran did not run.")
    spoil(monkeypatch, "meth1", "port")
    assert cli("verify", "meth1").exit_code == 1


def test_a_routine_without_a_record_gets_no_verdict(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(routines(), "dr1", replace(routines()["dr1"], record=tmp_path / "none"))
    result = cli("verify", "dr1")
    assert result.exit_code == 2
    assert "`availkit record dr1`" in result.stderr


def test_json_has_the_fixed_keys(cli):
    document = json.loads(cli("verify", TABLE, "--json").stdout)
    keys = ["table", "row", "column", "printed", "legacy", "port", "modern", "verdict", "erratum"]
    keys += ["basis", "units", "fitted", "errata", "modern_differs", "outcome"]
    assert all(list(cell) == keys for cell in document["cells"])
    assert {verdict: n for verdict, n in document["summary"].items() if n} == {"recovered": 30}
    assert list(document["outcomes"]) == list(CellOutcome)
    assert {o: n for o, n in document["outcomes"].items() if n} == {"predicted": 9, "fitted": 21}


def test_a_named_table_is_shown_cell_by_cell(cli):
    line = next(line for line in cli("verify", TABLE).stdout.splitlines() if "0.9835" in line)
    assert line.count("0.9835") >= 3
    assert "fitted" in line


def test_a_table_names_every_entry_and_marks_where_modern_differs(cli):
    lines = cli("verify", TABLE).stdout.splitlines()
    notes = dict(re.findall(r"(?m)^  (\d) +kuo1981/(\S+)", "\n".join(lines)))
    (cell,) = (line.split() for line in lines if line.startswith("4.0 ") and "Method 3" in line)
    assert "*" in cell
    named = {notes[number] for number in cell[-1].split(",")}
    assert named >= {"meth6-first-time-skipped", "meth6-head-for-tail", "table-17-sample"}
    assert not any("*" in line for line in lines if "Method 1  " in line)


def test_a_publication_shows_what_checks_each_routine(cli):
    listed = json.loads(cli("verify", "kuo1981", "--json").stdout)["routines"]
    cells = {unit["name"]: {how: n for how, n in unit["cells"].items() if n} for unit in listed}
    assert cells["AVGV"] == {"published": 16}
    assert cells["FX1"] == {"predicted": 22}
    assert cells["METH4"] == {"fitted": 10}
    assert cells["METH1"] == cells["METH7"] == cells["DFG"] == {}
    assert json.loads(cli("verify", TABLE, "--json").stdout)["routines"] == []


def test_a_reprint_is_not_counted_as_reproduced(cli):
    printed = prose(cli("verify", "kuo1981/1", "kuo1981/2").stdout)
    assert "reproduced" not in printed
    assert "98 trivial" in printed
    assert printed.endswith("But none of them confirms a method.")


def test_a_changed_digit_fails_with_the_cell_and_both_values(cli, monkeypatch, tmp_path):
    table = tables()[TABLE]
    key = next(key for key, text in table.printed.items() if text == "0.9835")
    monkeypatch.setitem(tables(), TABLE, replace(table, printed={**table.printed, key: "0.9837"}))
    result = cli("verify", TABLE, "--junit", tmp_path / "junit.xml")
    assert result.exit_code == 1
    assert "FAILED: 1 of 30 printed numbers" in result.stdout
    failure = ElementTree.parse(tmp_path / "junit.xml").find(".//*[@name='port']/failure")
    assert (
        f"row {key[0]!r}, column {key[1]!r}: printed 0.9837, but port gives 0.9835" in failure.text
    )


def test_without_fortran_it_says_so_and_checks_the_port(cli, no_fortran):
    result = cli("verify", TABLE, "--json")
    assert result.exit_code == 0
    assert "The Fortran (legacy) did not run" in result.stderr
    assert all(
        c["legacy"] is None and c["port"] is not None for c in json.loads(result.stdout)["cells"]
    )
    assert "install gfortran" in " ".join(cli("legacy", "kuo1981-survival").stderr.split())


def test_junit_does_not_replace_a_file_of_another_kind(cli, tmp_path):
    (source := tmp_path / "trap.f").write_text("      END\n")
    assert cli("verify", TABLE, "--junit", source).exit_code == 2
    assert source.read_text() == "      END\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kuo"], "did you mean kuo1981"),
        (["METH44"], "did you mean meth4"),
        ([""], "no publication, table or routine"),
        ([TABLE, "--junit", "no/such/folder.xml"], "cannot write"),
    ],
)
def test_bad_usage_is_status_2(cli, arguments, message):
    result = cli("verify", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
