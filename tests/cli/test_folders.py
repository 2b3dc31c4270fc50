"""check-port and record on many descriptions at once."""

import csv
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from availkit.errors import InputError
from availkit.testing import assert_port, descriptions

pytestmark = pytest.mark.fortran

SOURCE = """\
      DOUBLE PRECISION FUNCTION SOFT(X)
      DOUBLE PRECISION X
      SOFT = DLOG(1 + DEXP(X))
      END
"""
PORTS = """\
from math import exp, log
def right(x): return log(1 + exp(x))
def short_cut(x): return x + exp(-x) if x > 6 else right(x)
def crashing(x): raise ValueError("\\x1b[2J \\x00 <&>")
"""


def describe(path, port, more=""):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_name("soft.f").write_text(SOURCE)
    path.with_name("ports.py").write_text(PORTS)
    named = f'port = "ports.py:{port}"\n' if port else ""
    path.write_text(
        f'format = 1\nroutine = "SOFT"\nsources = ["soft.f"]\noutputs = ["soft"]\n{named}{more}\n'
        "[arguments]\nx = { min = 1.0, max = 10.0 }\n"
    )


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    describe("good/a.toml", "right")
    Path("pyproject.toml").write_text("[project]\nname = 'theirs'\n")
    Path(".venv").mkdir()
    Path(".venv/damaged.toml").write_text("[")


def test_a_folder_goes_on_after_a_broken_description_and_gives_the_worst_status(cli):
    describe("bad/crash.toml", "crashing")
    describe("bad/dying.toml", "right", 'generator = "dying.py:f"')
    Path("bad/dying.py").write_text("import os\nprint('noise')\nos._exit(9)\n")
    Path("bad/broken.toml").write_text("routine = [")
    result = cli("check-port", ".", "--cases", 20, "--json", "--junit", "out.xml")
    checks = json.loads(result.stdout)["checks"]
    assert result.exit_code == 2
    assert [(one["name"], one["passed"], "error" in one) for one in checks] == [
        ("bad/broken.toml", False, True),
        ("bad/crash.toml", False, False),
        ("bad/dying.toml", False, True),
        ("good/a.toml", True, False),
    ]
    suite = ElementTree.parse("out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["4", "1", "2"]
    assert "<&>" in suite.find("*/failure").text


def test_several_files_end_with_one_table_and_one_verdict(cli):
    describe("b.toml", "short_cut")
    result = cli("check-port", "good/a.toml", "b.toml", "./b.toml")
    *_, first, second, _, verdict = result.stdout.splitlines()
    assert result.exit_code == 1
    assert (first.split()[:2], second.split()[:2]) == (
        ["good/a.toml", "PASSED"],
        ["b.toml", "FAILED"],
    )
    assert first.split()[4] == "all"
    assert verdict.startswith("FAILED")
    assert "x above 6" in result.stdout
    assert "tolerance =" not in result.stdout


def test_an_option_wins_over_the_descriptions_port_and_one_is_needed(cli):
    assert cli("check-port", "good/a.toml", "--function", "good/ports.py:short_cut").exit_code == 1
    assert cli("compare", "good/a.toml", "--x", 7, "--json").exit_code == 0
    describe("b.toml", None)
    refused = cli("check-port", "b.toml", "--junit", "out.xml")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert ElementTree.parse("out.xml").find("*/*/error") is not None


def test_each_cases_errors_are_saved(cli):
    describe("b.toml", "short_cut")
    found = json.loads(
        cli("check-port", "b.toml", "--csv", "e.csv", "--cases", 2500, "--json").stdout
    )
    rows = list(csv.DictReader(Path("e.csv").read_text().splitlines()))
    assert len(rows) == found["cases"] + found["edge_cases"]
    ports = {}
    exec(PORTS, ports)
    for row in rows:
        x = float(row["input x"])
        error = abs(ports["short_cut"](x) / ports["right"](x) - 1)
        assert float(row["error of soft"]) == pytest.approx(error, abs=1e-15)
        assert row["outcome"] == ("wrong" if x > 6 else "agrees")
    assert 0 < max(float(row["noise of soft"] or 0) for row in rows) < 1e-14


def test_a_case_on_which_the_port_raises_has_no_answer_in_the_csv(cli):
    describe("b.toml", "crashing")
    cli("check-port", "b.toml", "--csv", "e.csv", "--cases", 5)
    rows = csv.DictReader(Path("e.csv").read_text().splitlines())
    assert {row["outcome"] for row in rows} == {"no answer"}


@pytest.mark.parametrize("option", ["--csv", "--junit"])
@pytest.mark.parametrize("path", ["gone/out", "good/a.toml", "good/soft.f", "good/ports.py"])
def test_a_file_that_cannot_be_written_is_refused_before_the_work(cli, option, path):
    result = cli("check-port", "good", option, path)
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.slow
def test_earlier_results_are_replaced_but_two_options_cannot_share_a_file(cli):
    for _ in range(2):
        result = cli("check-port", "good/a.toml", "--junit", "j", "--csv", "c", "--cases", 0)
        assert result.exit_code == 0
    assert "same file" in cli("check-port", "good", "--junit", "new", "--csv", "./new").stderr


def test_verify_sends_a_description_to_check_port(cli):
    assert "availkit check-port good/a.toml" in cli("verify", "good/a.toml").stderr


def test_record_takes_a_folder(cli):
    Path("broken.toml").write_text("format = 1\nroutine = 3\n")
    assert cli("record", "good", "--check").exit_code == 1
    assert cli("record", ".").exit_code == 2
    shutil.move("good", "moved")
    assert cli("record", "moved", "--check").exit_code == 0


def test_a_bare_record_says_whose_records_those_are(cli, monkeypatch):
    monkeypatch.setattr("availkit.publications.catalogue.routines", dict)
    result = cli("record", "--check")
    assert result.exit_code == 0
    assert "None of yours" in " ".join(result.stdout.split())


def test_the_pytest_recipe_and_an_empty_folder(cli):
    (found,) = descriptions(".")
    assert_port(found, cases=20)
    Path("avgv").mkdir()
    assert cli("check-port", "avgv", "--describe").exit_code == 0
    assert cli("check-port", "./avgv").exit_code == 2
    with pytest.raises(InputError):
        descriptions("avgv")


def test_ctrl_c_ends_every_check():
    describe("good/b.toml", "right", 'generator = "slow.py:f"')
    Path("good/slow.py").write_text("import time\nprint('ready', flush=True)\ntime.sleep(100)\n")
    with subprocess.Popen(
        [sys.executable, "-m", "availkit", "check-port", "good"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "ready\n" in iter(process.stderr.readline, "")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=50)[1]
    assert process.returncode == 130
