import json
import textwrap
import tomllib
from pathlib import Path

import pytest

from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.routine_names import find_routine


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def describe():
    """Write a source and its description, whose first two lines are supplied."""

    def write(source, toml, name="code.f"):
        Path(name).write_bytes(source if isinstance(source, bytes) else source.encode())
        head = "format = 1\n" + ("" if "sources" in toml else f'sources = ["{name}"]\n')
        Path("it.toml").write_text(head + textwrap.dedent(toml).lstrip("\n"))
        return "it.toml"

    return write


@pytest.fixture
def trial():
    def run(port, cases=25, **options):
        routine = find_routine("it.toml")
        return run_trial(routine, FunctionPort(routine, port), cases, **options)

    return run


@pytest.fixture
def tells_apart(trial):
    """The right port passes, and the wrong one gives a wrong answer."""

    def check(right, wrong):
        passed = trial(right)
        assert (passed.failure, passed.outside_domain) == (None, [])
        assert passed.generated.agreements >= 20
        assert trial(wrong, explains=False).failure.fault.symptom == "wrong"
        return passed

    return check


@pytest.fixture
def check(cli):
    """check-port's JSON for it.toml, and the port `port` in a module of this text."""

    def run(port, *options):
        Path("port.py").write_text(textwrap.dedent(port))
        result = cli("check-port", "it.toml", "--function", "port.py:port", "--json", *options)
        assert result.exit_code < 2, result.stderr
        document = json.loads(result.stdout)
        assert result.exit_code == (not document["passed"])
        return document

    return run


@pytest.fixture
def draft(cli):
    """The settings that `adopt` drafts, in it.toml, for a routine of a source."""

    def run(source, routine, *options, name="code.f"):
        Path(name).write_text(source)
        result = cli("adopt", name, "--routine", routine, "--output", "it.toml", *options)
        assert result.exit_code == 0, result.stderr
        return tomllib.loads(Path("it.toml").read_text())

    return run


@pytest.fixture
def edit():
    def replace(file, old, new):
        text = Path(file).read_text()
        assert old in text
        Path(file).write_text(text.replace(old, new))

    return replace
