import json
import shlex
import sys
import textwrap
from pathlib import Path

import pytest

from tests.harness.adopted.conftest import edit, in_empty_folder  # noqa: F401

PYTHON = shlex.quote(sys.executable)


@pytest.fixture
def describe():
    """Write a program P, its decks, and it.toml with these further lines."""

    def write(source, toml="", **decks):
        Path("p.f").write_text(source)
        for name, text in decks.items():
            Path(f"{name}.in").write_text(text)
        listed = json.dumps([f"{name}.in" for name in decks])
        head = f'format = 1\nprogram = "P"\nsources = ["p.f"]\ndecks = {listed}\n'
        Path("it.toml").write_text(head + textwrap.dedent(toml))

    return write


@pytest.fixture
def run_check(cli):
    def run(port, *options):
        Path("port.py").write_text(textwrap.dedent(port))
        return cli("check-port", "it.toml", "--command", f"{PYTHON} -S port.py", *options)

    return run


@pytest.fixture
def check(run_check):
    """check-port's JSON for it.toml, and a Python script with this text."""

    def run(port, *options):
        result = run_check(port, "--json", *options)
        assert result.exit_code < 2, result.stderr
        document = json.loads(result.stdout)
        assert result.exit_code == (not document["passed"])
        return document

    return run
