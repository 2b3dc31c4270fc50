import json
import re

import pytest

from availkit.publications import printed
from availkit.publications.catalogue import routines

NAMES = [*printed.publications(), *routines(), *printed.errata(), "kuo1981/17", "mccahon1980/4-A"]


def test_every_name_is_explained(cli):
    for name in NAMES:
        result = cli("explain", name.upper())
        assert result.exit_code == 0, name
        assert result.stdout.startswith(f"{name}: ")
        assert json.loads(cli("explain", name, "--json").stdout)["name"] == name


@pytest.mark.fortran
def test_an_example_is_run(cli):
    example = json.loads(cli("explain", "meth3-tie-order", "--json").stdout)["example"]
    assert (example["legacy"], example["port"], example["modern"]) == (0, 0, 0.5)


def test_an_example_claims_no_work_by_a_person(cli):
    printed = cli("explain", "meth3-tie-order").stdout
    assert "derived independently. One of two units" in printed
    assert "by hand" not in printed.lower()


def test_a_table_has_its_outcomes_and_a_routine_its_provenance(cli):
    assert re.search(r"(?s) 9 predicted .* 21 fitted ", cli("explain", "kuo1981/17").stdout)
    assert "reconstructed" in cli("explain", "meth2").stdout
    assert cli("explain", "TRAD1").stdout.startswith("mccahon-traditional: ")
    assert "vasquez2019" in cli("explain").stdout


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("meth44", "did you mean meth4"),
        ("kuo1981/71", "did you mean kuo1981/"),
        ("integration-limit", "mccahon1980/integration-limit or kuo1981/integration-limit"),
        ("", "empty"),
        ("zzzz", "`availkit explain`"),
    ],
)
def test_an_unknown_name_gets_a_hint(cli, name, hint):
    result = cli("explain", name)
    assert result.exit_code == 2
    assert hint in result.stderr


@pytest.mark.fortran
def test_a_whole_program_is_explained(cli, tmp_path):
    (tmp_path / "p.f").write_text("      PROGRAM P\n      PRINT *, 1\n      END\n")
    (tmp_path / "p.toml").write_text('format = 1\nprogram = "P"\nsources = ["p.f"]\n')
    for name in (tmp_path / "p.toml", "kuo1981-survival"):
        assert "is a whole program" in " ".join(cli("explain", name).stdout.split())
        assert json.loads(cli("explain", name, "--json").stdout)["type"] == "program"
