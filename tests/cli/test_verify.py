import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from availkit.publications.printed import tables
from availkit.wrappers import extension

TABLE = "kuo1981/17"


def test_json_has_the_fixed_keys(cli):
    document = json.loads(cli("verify", TABLE, "--json").stdout)
    keys = ["table", "row", "column", "printed", "legacy", "port", "modern", "verdict", "erratum"]
    keys += ["basis", "units", "fitted", "errata", "modern_differs"]
    assert all(list(cell) == keys for cell in document["cells"])
    assert {verdict: n for verdict, n in document["summary"].items() if n} == {"recovered": 30}


def test_a_named_table_is_shown_cell_by_cell(cli):
    line = next(line for line in cli("verify", TABLE).stdout.splitlines() if "0.9835" in line)
    assert line.count("0.9835") >= 3
    assert "recovered" in line


def test_a_table_names_every_entry_and_marks_where_modern_differs(cli):
    lines = cli("verify", TABLE).stdout.splitlines()
    notes = dict(re.findall(r"(?m)^  (\d) +kuo1981/(\S+)", "\n".join(lines)))
    (cell,) = (line.split() for line in lines if line.startswith("4.0 ") and "Method 3" in line)
    assert "*" in cell
    named = {notes[number] for number in cell[-1].split(",")}
    assert named >= {"meth6-first-time-skipped", "meth6-head-for-tail", "table-17-sample"}
    assert not any("*" in line for line in lines if "Method 1  " in line)


def test_a_publication_shows_what_checks_each_routine(cli):
    routines = json.loads(cli("verify", "kuo1981", "--json").stdout)["routines"]
    cells = {unit["name"]: {how: n for how, n in unit["cells"].items() if n} for unit in routines}
    assert cells["FX1"] == {"predicted": 22}
    assert cells["METH4"] == {"fitted": 10}
    assert cells["METH1"] == cells["METH7"] == cells["DFG"] == {}
    assert "METH1" in cli("verify", "kuo1981").stdout.partition("No printed number checks")[2]
    assert json.loads(cli("verify", TABLE, "--json").stdout)["routines"] == []


def test_a_reprint_is_no_part_of_the_headline(cli):
    assert "printed values reproduced" not in cli("verify", "kuo1981/1", "kuo1981/2").stdout


def test_a_changed_digit_fails_with_the_cell_and_both_values(cli, monkeypatch, tmp_path):
    table = tables()[TABLE]
    key = next(key for key, text in table.printed.items() if text == "0.9835")
    monkeypatch.setitem(tables(), TABLE, replace(table, printed={**table.printed, key: "0.9837"}))
    result = cli("verify", TABLE, "--junit", tmp_path / "junit.xml")
    assert result.exit_code == 1
    assert "FAILED: 1 of 30 cells" in result.stdout
    failure = ElementTree.parse(tmp_path / "junit.xml").find(".//*[@name='port']/failure")
    assert (
        f"row {key[0]!r}, column {key[1]!r}: printed 0.9837, but port gives 0.9835" in failure.text
    )


def test_without_fortran_it_says_so_and_checks_the_port(cli, monkeypatch, request):
    monkeypatch.setattr(extension, "_generated_modules", list)
    extension.is_built.cache_clear()
    request.addfinalizer(extension.is_built.cache_clear)
    result = cli("verify", TABLE, "--json")
    assert result.exit_code == 0
    assert "The Fortran (legacy) did not run" in result.stderr
    assert all(
        c["legacy"] is None and c["port"] is not None for c in json.loads(result.stdout)["cells"]
    )
    assert "install gfortran" in " ".join(cli("legacy", "kuo1981-survival").stderr.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["kuo"], "did you mean kuo1981"), ([TABLE, "--junit", "no/such/folder.xml"], "cannot write")],
)
def test_bad_usage_is_status_2(cli, arguments, message):
    result = cli("verify", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
