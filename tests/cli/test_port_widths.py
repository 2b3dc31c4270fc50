"""The commands that check tables and ports fit 80 columns, piped or in a terminal."""

import re
import sys
from pathlib import Path

import click
import pytest

from availkit.cli.views.verify import print_verification
from availkit.cli.views.verify.cells import print_table_cells
from availkit.harness.ports.shortening import shortened
from availkit.publications.printed import tables
from availkit.publications.scope import scope_of
from availkit.publications.verification import verify, verify_table

WIDTH = 80
LONG_NAME = "a-folder-with-a-long-name/" * 4


def too_wide(text):
    """A command to copy stays on one line, and so does a single word."""
    lines = (line for line in text.splitlines() if not re.search(r"availkit \S+ \S+ --", line))
    return [line for line in lines if len(line.rstrip()) > WIDTH and len(line.split()) > 1]


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_long_report_of_verify_fits_and_keeps_each_count_whole(
    monkeypatch, capsys, is_terminal
):
    monkeypatch.setenv("COLUMNS", str(WIDTH))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    print_verification(verify(scope_of(["kuo1981"]), 0, lambda steps: None), in_full=True)
    printed = click.unstyle(capsys.readouterr().out)
    assert not too_wide(printed)
    tally = r"kuo1981/15 +ok +22 reproduced,\s+3 predicted,\s+1 fitted,\s+9 unclear"
    assert re.search(tally, printed)


def test_a_wide_table_of_cells_breaks_no_word_in_a_terminal(monkeypatch, capsys):
    result = verify_table(tables()["mccahon1980/4-9"])
    print_table_cells(result)
    piped = capsys.readouterr().out
    monkeypatch.setenv("COLUMNS", str(WIDTH))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_table_cells(result)
    shown = click.unstyle(capsys.readouterr().out)
    assert not too_wide(shown)
    assert set(piped.replace("─", "").split()) == set(shown.replace("─", "").split())


def test_a_table_has_no_column_for_code_that_does_not_compute_it(cli):
    assert re.search(
        r"(?m)^row +column +printed +modern +outcome", cli("verify", "park1992/4.2").stdout
    )


@pytest.mark.fortran
@pytest.mark.parametrize(
    "command",
    [
        "verify kuo1981/17",
        "verify meth6 --all",
        "compare meth4 --failures 1,2 --censorings 2,3 --t 2.5",
        "compare avgv --values 1,3 --builds",
        "check-port trial --records --command true",
        "explain kuo1981/meth3-tie-order",
    ],
)
def test_piped_output_fits(cli, command):
    printed = cli(*command.split()).stdout
    assert printed
    assert not too_wide(printed)


def test_adopt_lists_a_source_whose_path_is_wider_than_the_terminal(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(LONG_NAME).mkdir(parents=True)
    Path(LONG_NAME, "code.f").write_text("      FUNCTION F(X)\n      F = X\n      END\n")
    printed = cli("adopt", LONG_NAME).stdout
    assert f"{LONG_NAME}code.f:1: function F(X)" in " ".join(printed.split())
    assert not too_wide(printed)


@pytest.mark.parametrize(
    ("text", "short"),
    [("1.25,3.5", "1.25,3.5"), ("1.25,3.5e-20", "1.25, ..."), ("[1.25, 3.5e-20]", "[1.25, ...")],
)
def test_a_long_value_is_cut_between_numbers_and_says_so(text, short):
    assert shortened(text, 8) == short
