"""Running a routine's Fortran on a case, step by step."""

from contextlib import ExitStack, suppress

import numpy as np

from availkit.checks import Floats
from availkit.errors import AvailkitError
from availkit.harness.fortran.running.tracing import Trace, TracedCode
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.noise import ALLOWANCE_FACTOR
from availkit.harness.ports.references import Constants, nudging_build
from availkit.harness.ports.routine import Case, Routine

_ROUNDINGS = 8


class Tracer(ExitStack):
    """Traces cases of one routine. Raises InputError if its Fortran cannot be built so."""

    def __init__(self, routine: Routine, constants: Constants = Constants.AS_COMPILED) -> None:
        super().__init__()
        assert routine.fortran is not None
        self._routine, self._fortran = routine, routine.fortran
        self._traced = TracedCode(routine.fortran.code)
        self._worker = self.enter_context(Worker(nudging_build(self._traced.code, constants)))
        #: How many operations each case that was traced takes, with the usual rounding.
        self._steps: dict[str, int] = {}

    def trace(self, case: Case, seed: int = 0) -> Trace:
        """The Fortran's steps on a case. Raises the reason if it gives no answer."""
        # Another rounding may keep a loop from ending.
        self._worker.most_steps = 20 * self._steps[repr(case)] + 10**5 if seed else 0
        (run,) = self._fortran.run(self._worker, [self._fortran.request(case)], [seed])
        self._worker.end_process()
        trace = self._traced.take_trace(self._worker)
        if run.error:
            raise run.error
        if not seed:
            self._steps[repr(case)] = run.steps
        return trace

    def allowances(self, case: Case, trace: Trace) -> Floats:
        """How far a port may be from each step's value, by the tolerance and by other roundings."""
        noise = np.zeros(len(trace.sites))
        for seed in range(1, _ROUNDINGS + 1):
            with suppress(AvailkitError), np.errstate(invalid="ignore"):
                other = self.trace(case, seed)
                both = min(len(trace.sites), len(other.sites))
                same = int(np.append(trace.sites[:both] != other.sites[:both], True).argmax())
                moved = np.abs(trace.values[:same] - other.values[:same])
                noise[:same] = np.fmax(noise[:same], moved)
        allowed = np.fmax(self._routine.tolerance * np.abs(trace.values), ALLOWANCE_FACTOR * noise)
        return np.where(trace.is_real, allowed, 0.0)
