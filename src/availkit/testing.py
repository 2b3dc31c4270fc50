"""check-port as an assertion, for your own test suite."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from availkit import checks
from availkit.checking import CheckOptions, run_check
from availkit.errors import InputError
from availkit.harness.adopted.folders import descriptions_in
from availkit.harness.ports.defaults import DEFAULT_CASES, DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.routine import NamedPort
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.runners.port import Port
from availkit.harness.ports.trial_text import describe_trial, records_note, weaknesses
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.trial_text import describe_program_trial, program_weaknesses
from availkit.routine_names import find_subject

__all__ = ["RecordsWarning", "assert_port", "descriptions"]


class RecordsWarning(UserWarning):
    """The Fortran could not be run, so a port was checked against its stored answers."""


def assert_port(
    routine: str | os.PathLike[str],
    port: Callable[..., Any] | str | None = None,
    *,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    records: bool = False,
    min_coverage: float | None = None,
) -> None:
    """Assert that your port of a routine or a program gives the same answers as the Fortran.

    A routine's port gets the publication's inputs, those that a search finds at the Fortran's
    edges, and some random ones. A whole program's port gets its decks.

    Parameters
    ----------
    routine : str or path
        A name that `availkit compare` lists, or the TOML file that describes your own Fortran.
    port : callable or str, optional
        A function, which is called in this process, or a shell command that reads one JSON object
        per line and answers each with a line of JSON. `availkit check-port ROUTINE --describe`
        lists its inputs and outputs. By default, the `port` that the TOML file names.
    cases : int, default 200
        How many random inputs to try.
    seed : int, default 0
        Seed for those inputs.
    timeout : float, default 10
        Seconds to wait for each answer of a port in another process. Unless you change this, a
        whole program's port has the time limit in its description.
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
    found = find_subject(routine)
    options = CheckOptions(
        cases=checks.integer("cases", cases),
        seed=checks.integer("seed", seed),
        timeout=None
        if timeout == DEFAULT_TIMEOUT_SECONDS
        else checks.real("timeout", timeout, above=0, high=1e6),
        records_only=records,
        min_coverage=None
        if min_coverage is None
        else checks.real("min_coverage", min_coverage, low=0, high=100),
    )
    tested: NamedPort | Port | None = NamedPort("command", port) if isinstance(port, str) else None
    if port is not None and not isinstance(port, str):
        if isinstance(found, WholeProgram):
            raise InputError(f"{found.name} is a whole program, so its port is a shell command")
        tested = FunctionPort(found, port)
    trial = run_check(found, tested, options)
    if isinstance(trial, PortTrial):
        text = describe_trial(trial)
        is_weak = weaknesses(trial) or (trial.notes and trial.routine.fortran)
    else:
        text, is_weak = describe_program_trial(trial), program_weaknesses(trial)
    if trial.recorded_by and not records:
        warnings.warn(records_note(trial.recorded_by), RecordsWarning, stacklevel=2)
    if not trial.has_passed:
        raise AssertionError(text)
    if is_weak:
        warnings.warn(text, UserWarning, stacklevel=2)


def descriptions(folder: str | os.PathLike[str]) -> list[str]:
    """List the TOML files that `availkit check-port FOLDER` would check.

    Give them to `pytest.mark.parametrize`, for one test of `assert_port` each.

    Parameters
    ----------
    folder : str or path
        It is searched at any depth.

    Returns
    -------
    list of str
        The path of each description, in order.

    Raises
    ------
    InputError
        If there is none, so that an empty suite cannot pass.

    Examples
    --------
    >>> descriptions("no-such-folder")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    availkit.errors.InputError: cannot read the folder no-such-folder
    """
    return list(map(str, descriptions_in(Path(folder))))
