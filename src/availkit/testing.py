"""check-port as an assertion, for your own test suite."""

from collections.abc import Callable
from typing import Any

from availkit import checks
from availkit.harness.ports.defaults import DEFAULT_CASES, DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.functions import function_port
from availkit.harness.ports.marking import describe_trial
from availkit.harness.ports.processes import command_port
from availkit.harness.ports.trial import run_trial
from availkit.publications.catalogue import find_routine

__all__ = ["assert_port"]


def assert_port(
    routine: str,
    port: Callable[..., Any] | str,
    *,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
) -> None:
    """Raise AssertionError, with a small failing case, unless `port` equals the Fortran.

    `port` is a function, which runs in this process, or a shell command that reads and answers
    JSON lines, and has `timeout` seconds for each. It gets the published cases and then `cases`
    generated ones. `availkit check-port ROUTINE --describe` gives the fields.
    """
    __tracebackhide__ = True
    found = find_routine(routine)
    tested = (
        command_port(found, port, checks.real("timeout", timeout, above=0, high=1e6))
        if isinstance(port, str)
        else function_port(found, port)
    )
    trial = run_trial(found, tested, checks.integer("cases", cases), checks.integer("seed", seed))
    if trial.failure:
        raise AssertionError(describe_trial(trial))
