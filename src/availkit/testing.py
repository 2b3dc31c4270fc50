"""check-port as an assertion, for your own test suite."""

import os
import warnings
from collections.abc import Callable
from typing import Any

from availkit import checks
from availkit.harness.ports.defaults import DEFAULT_CASES, DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.functions import function_port
from availkit.harness.ports.marking import describe_trial, records_note
from availkit.harness.ports.processes import command_port
from availkit.harness.ports.trial import run_trial
from availkit.routine_names import find_routine

__all__ = ["RecordsWarning", "assert_port"]


class RecordsWarning(UserWarning):
    """The Fortran could not be run, so a port was held to its stored answers."""


def assert_port(
    routine: str | os.PathLike[str],
    port: Callable[..., Any] | str,
    *,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    records: bool = False,
) -> None:
    """Raise AssertionError, with a small failing case, unless `port` equals the Fortran.

    `routine` is a name, or the path of the TOML file that describes your own Fortran routine.

    `port` is a function, which runs in this process, or a shell command that reads and answers
    JSON lines, and has `timeout` seconds for each. It gets the published cases, the stored edge
    cases and `cases` generated ones. `availkit check-port ROUTINE --describe` gives the fields.

    With `records`, the port is held to the Fortran's stored answers alone. That is also done, with
    a warning, where the Fortran cannot be run.
    """
    __tracebackhide__ = True
    found = find_routine(routine)
    tested = (
        command_port(found, port, checks.real("timeout", timeout, above=0, high=1e6))
        if isinstance(port, str)
        else function_port(found, port)
    )
    count, seed = checks.integer("cases", cases), checks.integer("seed", seed)
    trial = run_trial(found, tested, count, seed, records_only=records)
    if trial.recorded_by and not records:
        warnings.warn(records_note(trial), RecordsWarning, stacklevel=2)
    if trial.failure:
        raise AssertionError(describe_trial(trial))
