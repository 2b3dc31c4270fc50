import textwrap
from pathlib import Path

import pytest

from availkit.harness.ports.runners.functions import function_port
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
        return run_trial(routine, function_port(routine, port), cases, **options)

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
