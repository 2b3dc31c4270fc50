"""check-port as an assertion, for your own test suite."""

import os
import warnings
from collections.abc import Callable
from typing import Any

from availkit import checks
from availkit.harness.ports.defaults import DEFAULT_CASES, DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.runners.commands import CommandPort
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.harness.ports.trial_text import describe_trial, records_note, weaknesses
from availkit.routine_names import find_routine

__all__ = ["RecordsWarning", "assert_port"]


class RecordsWarning(UserWarning):
    """The Fortran could not be run, so a port was checked against its stored answers."""


def assert_port(
    routine: str | os.PathLike[str],
    port: Callable[..., Any] | str,
    *,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    records: bool = False,
    min_coverage: float | None = None,
) -> None:
    """Assert that your port of a routine gives the same answers as the Fortran.

    The port gets the publication's inputs, those that a search finds at the Fortran's edges,
    and some random ones.

    Parameters
    ----------
    routine : str or path
        A name that `availkit compare` lists, or the TOML file that describes your own Fortran.
    port : callable or str
        A function, which is called in this process, or a shell command that reads one JSON object
        per line and answers each with a line of JSON. `availkit check-port ROUTINE --describe`
        lists its inputs and outputs.
    cases : int, default 200
        How many random inputs to try.
    seed : int, default 0
        Seed for those inputs.
    timeout : float, default 10
        Seconds to wait for each answer of a shell command.
    records : bool, default False
        Do not run the Fortran, but use its stored answers. This also happens, with a
        `RecordsWarning`, where the Fortran cannot be run.
    min_coverage : float, optional
        The share of the Fortran's branches, in per cent, that the cases must reach.

    Raises
    ------
    AssertionError
        If the port disagrees. The message shows a small input on which it does.

    Warns
    -----
    UserWarning
        If the port passes, but branches were not reached, cases were not judged, or the
        description leaves something out.

    Examples
    --------
    >>> from availkit.pyport.historic.kuo1981_summary import avgv
    >>> assert_port("avgv", avgv, records=True)
    """
    __tracebackhide__ = True
    found = find_routine(routine)
    tested = (
        CommandPort(found, port, checks.real("timeout", timeout, above=0, high=1e6))
        if isinstance(port, str)
        else FunctionPort(found, port)
    )
    count, seed = checks.integer("cases", cases), checks.integer("seed", seed)
    if min_coverage is not None:
        min_coverage = checks.real("min_coverage", min_coverage, low=0, high=100)
    trial = run_trial(found, tested, count, seed, records_only=records, min_coverage=min_coverage)
    if trial.recorded_by and not records:
        warnings.warn(records_note(trial), RecordsWarning, stacklevel=2)
    if not trial.has_passed:
        raise AssertionError(describe_trial(trial))
    if weaknesses(trial) or (trial.notes and found.fortran):
        warnings.warn(describe_trial(trial), UserWarning, stacklevel=2)
