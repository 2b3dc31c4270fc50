"""Giving our own port the check that a user's gets."""

from availkit.errors import InputError
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.harness.ports.verdict import PortTrial
from availkit.publications.routine import RestoredRoutine


def sweep(routine: Routine, cases: int, seed: int = 0, *, records_only: bool = False) -> PortTrial:
    """Hold our own port to the Fortran."""
    if not isinstance(routine, RestoredRoutine):
        raise InputError(
            f"a sweep checks availkit's own ports, and it has none of {routine.name}; "
            "use `availkit check-port` to check yours"
        )
    port = FunctionPort(routine, routine.port)
    # With no option, `compare` runs our port.
    port.options = ()
    return run_trial(routine, port, cases, seed, records_only=records_only)
