"""What the commands print fits a terminal of 80 columns."""

import os
import pty
import re
import subprocess
import sys

import click
import pytest

from availkit.cli import main
from availkit.cli.terminal import print_note, print_table

WIDTH = 80


@pytest.fixture
def on_terminal(monkeypatch, capsys):
    def lines(*table, **options):
        monkeypatch.setenv("COLUMNS", str(WIDTH))
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        print_table(*table, **options)
        return click.unstyle(capsys.readouterr().out).splitlines()

    return lines


def test_text_is_folded_between_words(on_terminal):
    row = ["mccahon-traditional-no-data", "a long description " * 6, "12.5 h"]
    lines = on_terminal(["routine", "what it is", "down a year"], [row], left=(0, 1))
    assert max(map(len, lines)) <= WIDTH
    assert sorted(" ".join(lines[2:]).split()) == sorted(" ".join(row).split())
    assert lines[2].endswith("12.5 h")


def test_a_table_that_cannot_fit_is_split_and_keeps_its_labels(on_terminal):
    labels, numbers = (
        ["east-pumping-station", "lognormal-jackknife"],
        [f"0.99999{n}" for n in range(8)],
    )
    lines = on_terminal(["group", "method", *"abcdefgh"], [labels + numbers], left=(0, 1))
    assert max(map(len, lines)) <= WIDTH
    parts = [line.split() for line in lines if "0.9" in line]
    assert len(parts) > 1
    assert all(part[:2] == labels for part in parts)
    assert [number for part in parts for number in part[2:]] == numbers


def test_a_name_wider_than_the_terminal_stays_whole(on_terminal):
    assert on_terminal(["name", "n"], [["x" * 100, "1"]])[2].split() == ["x" * 100, "1"]


def test_a_piped_table_keeps_each_row_on_one_line(capsys):
    print_table(["name", "text"], [["a", "word " * 30]], left=(0, 1))
    assert capsys.readouterr().out.splitlines()[2].split() == ["a", *["word"] * 30]


def test_a_long_note_is_folded(capsys):
    print_note("Try --prior-mtbf. " * 20)
    note = capsys.readouterr().err
    assert max(map(len, note.splitlines())) <= WIDTH
    assert note.split() == ["Try", "--prior-mtbf."] * 20


def test_no_summary_of_a_command_is_cut_short(cli):
    assert not re.findall(r"(?m)^  [a-z-]+  .*\.\.\.$", cli("--help").stdout)


@pytest.mark.parametrize(
    "command",
    [
        *(f"{name} --help" for name in main.list_commands(click.Context(main))),
        "check-port meth6 --describe",
        "compare",
        "explain aba1981",
        "legacy",
        "rank --example mccahon-decision",
        "simulate --situation K --replications 20 --method mle",
        "survival --example kuo-censored --method all --at 6 --censoring-mean 20",
    ],
)
def test_piped_prose_is_folded(cli, command):
    result = cli(*command.split())
    assert result.exit_code == 0
    # Code, and commands to copy, stay on one line.
    prose = result.output.partition("\ndef ")[0]
    lines = [line for line in prose.splitlines() if not line.lstrip().startswith("availkit ")]
    assert not [line for line in lines if len(line) > WIDTH]


def test_an_error_is_folded_between_words_on_a_terminal_alone(tmp_path):
    (tmp_path / "up.csv").write_text("first,second\n1,2\n")
    command = [sys.executable, "-m", "availkit", "estimate", "up.csv"]
    piped = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    screen, terminal = pty.openpty()
    subprocess.run(command, cwd=tmp_path, stderr=terminal, check=False)
    shown = os.read(screen, 4096).decode()
    os.close(terminal)
    os.close(screen)
    line, *advice = piped.stderr.splitlines()
    folded, whole = shown.splitlines()[: -len(advice)], shown.splitlines()[-len(advice) :]
    assert max(map(len, folded)) <= 80 < len(line)
    assert " ".join(folded).split() == line.split()
    # Options are to be pasted, so their lines stay whole.
    assert whole == advice
