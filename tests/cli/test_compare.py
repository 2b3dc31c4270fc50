import gzip
import json
import os
import re
import shlex
import subprocess
from dataclasses import replace

import pytest

from availkit.harness.ports.cases import replay_command
from availkit.publications.catalogue import routines
from availkit.wrappers.programs import PROGRAMS
from scripts.builds import ROOT

pytestmark = pytest.mark.fortran


def test_bare_compare_lists_every_routine_with_its_provenance(cli):
    listing = cli("compare").stdout
    for routine in routines().values():
        assert f"{routine.name} ({routine.provenance})" in listing


def test_help_explains_the_routines_arguments(cli):
    assert "--candidate" in cli("compare", "maxl2", "--help").stdout


@pytest.mark.parametrize("routine", routines().values(), ids=routines())
def test_a_replay_command_gives_back_its_case(cli, routine):
    case = json.loads(json.dumps(next(iter(routine.published()))))
    arguments = shlex.split(replay_command(routine, case))[1:]
    assert json.loads(cli(*arguments, "--json").stdout)["input"] == case
    assert "The port equals the Fortran." in cli(*arguments).stdout


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "Values\n1\n2\n4.5\n"),
        ("a.csv", "1\n2\n4.5\n"),
        ("a.csv", "note;values\na;1\nb;2\nc;4,5\n"),
        ("a.json", '{"values": [1, 2, 4.5]}'),
    ],
)
def test_arguments_from_a_file(cli, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    mean, variance = json.loads(cli("compare", "avgv", tmp_path / name, "--json").stdout)["outputs"]
    assert (mean["legacy"], variance["port"], variance["modern"]) == (2.5, 3.25, 3.25)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["avgw"], "did you mean avgv"),
        (["avgv"], "avgv needs --values"),
        (["avgv", "--values", "1,x"], "'x' is not a number"),
        (["avgv", "--values", "1,nan"], "values[1] must be a finite number"),
        (["avgv", "--values", ",".join("1" * 121)], "there is room for 120"),
        (["maxl2", "--values", "1,2", "--first", "1.5"], "first must be a whole number"),
        (["avgv", "missing.json"], "cannot read missing.json"),
        (["avgv", "a.csv", "--sweep", "5"], "takes no FILE"),
    ],
)
def test_bad_input_is_refused_by_name(cli, arguments, message):
    result = cli("compare", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_sweep_is_repeatable(cli):
    first, second = (cli("compare", "avgv", "--sweep", 30, "--seed", 4, "--json") for _ in range(2))
    (swept,) = json.loads(first.stdout)["routines"]
    assert (swept["name"], swept["cases"], swept["disagreements"]) == ("avgv", 30, 0)
    assert first.stdout == second.stdout


def test_a_disagreement_is_shrunk_and_its_command_replays_it(cli, monkeypatch):
    def loses_ties(values):
        return sorted(set(values), reverse=True)

    monkeypatch.setitem(routines(), "sort", replace(routines()["sort"], port=loses_ties))
    result = cli("compare", "sort", "--sweep", 20)
    command = result.stdout.partition("replay: availkit ")[2].splitlines()[0]
    first, second = command.partition("--values=")[2].split(",")
    assert (result.exit_code, first) == (1, second)
    replayed = cli(*shlex.split(command))
    assert replayed.exit_code == 1
    assert "DIFFERS FROM" in replayed.stdout


@pytest.mark.fortran
@pytest.mark.parametrize(
    "text", ['{"values": [1, 2, 6]}', "[1, 2, 6]", '{"values": 1}\n{"values": 2}\n{"values": 6}']
)
def test_packed_json_on_standard_input(cli, text):
    result = cli("compare", "avgv", "-", "--json", stdin=gzip.compress(text.encode()))
    assert json.loads(result.stdout)["input"] == {"values": [1, 2, 6]}


def test_a_trace_lists_each_assignment(cli):
    steps = json.loads(cli("compare", "avgv", "--values", "1,3", "--trace", "--json").stdout)[
        "trace"
    ]
    assert [(step["variable"], step["value"]) for step in steps[:6]] == [
        *(("TOTAL", 0), ("I", 1), ("TOTAL", 1), ("I", 2), ("TOTAL", 4), ("AVG", 2))
    ]
    source = (ROOT / steps[0]["file"]).read_text().splitlines()
    assert source[steps[0]["line"] - 1].strip() == "TOTAL = 0.0"
    assert "AVGV    VAR = 2.0" in cli("compare", "avgv", "--values", "1,3", "--trace").stdout


def test_builds_include_any_other_compiler_on_the_path(cli, tmp_path, monkeypatch):
    (tmp_path / "flang").write_text('#!/bin/sh\nexec gfortran "$@"\n')
    (tmp_path / "flang").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    result = cli("compare", "avgv", "--values", "0.1,0.2,0.7", "--builds", "--json")
    digits = {one["name"]: one["digits"]["mean"] for one in json.loads(result.stdout)["builds"]}
    assert (result.exit_code, digits["-O0"], digits["flang"]) == (0, 16, 16)
    assert 6 < digits["promoted precision"] < 9


def test_another_compiler_gets_the_flags_that_set_kinds(cli, tmp_path, monkeypatch):
    (tmp_path / "flang").write_text('#!/bin/sh\nexec gfortran "$@"\n')
    (tmp_path / "flang").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    (tmp_path / "t.f").write_text("      FUNCTION THIRD(X)\n      THIRD = X/3\n      END\n")
    described = tmp_path / "t.toml"
    cli(
        "adopt",
        tmp_path / "t.f",
        "--routine",
        "THIRD",
        "--flags=-fdefault-real-8",
        "--output",
        described,
    )
    result = cli("compare", described, "--x", "1", "--builds", "--json")
    builds = {one["name"]: one for one in json.loads(result.stdout)["builds"]}
    assert builds["flang"]["digits"] == {"third": 16}
    assert "already sets the precision" in builds["promoted precision"]["problem"]


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_the_programs_call_no_function_that_only_gfortran_has(program):
    files = [ROOT / "legacy_fortran" / path for path in program.sources]
    command = ["gfortran", "-fsyntax-only", "-std=f2008", "-Wintrinsics-std", "-fmax-errors=0"]
    complaints = subprocess.run([*command, *files], capture_output=True, text=True).stderr
    # Every compiler of old Fortran has DFLOAT.
    assert set(re.findall(r"The intrinsic .(\w+)", complaints)) <= {"dfloat"}


def test_a_card_without_its_decimal_point_runs_as_punched_with_a_warning(cli, tmp_path):
    deck = PROGRAMS["kuo1981-bayes"].published_deck()
    (tmp_path / "a.deck").write_text(deck.replace("200.00", "   200"))
    (tmp_path / "b.deck").write_text(deck.replace("200.00", "  2.00"))
    slipped, meant = (cli("legacy", "kuo1981-bayes", tmp_path / f"{n}.deck") for n in "ab")
    assert (slipped.exit_code, slipped.stdout, meant.stderr) == (0, meant.stdout, "")
    assert "card 1: 200 has no decimal point" in slipped.stderr
    assert "reads T as 2" in slipped.stderr


@pytest.mark.fortran
def test_a_wrong_port_of_the_users_is_not_said_to_agree_with_anything(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "halved.py").write_text("def avgv(values):\n    return 0.5, 0.25\n")
    result = cli("compare", "avgv", "--values", "0,1", "--function", "halved:avgv")
    printed = " ".join(result.stdout.split())
    assert "port is your code" in printed
    assert "The modern code agrees with the Fortran" in printed
    assert result.exit_code == 1
