"""Running a routine's Fortran on a case, step by step."""

from contextlib import ExitStack, suppress

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.harness.fortran.running.tracing import Trace, TracedCode
from availkit.harness.fortran.running.worker import FortranAbortedError, Rounding, Worker
from availkit.harness.ports.noise import other_roundings, rounding_builds
from availkit.harness.ports.routine import Case, Routine


class Tracer(ExitStack):
    """Traces cases of one routine. Raises InputError if its Fortran cannot be built so."""

    def __init__(self, routine: Routine) -> None:
        super().__init__()
        assert routine.fortran is not None
        self._routine = routine
        self._traced = TracedCode(routine.fortran.code())
        builds = rounding_builds(self._traced.code)
        self._workers = [self.enter_context(Worker(one)) for one in builds]

    def trace(self, case: Case) -> Trace:
        """The Fortran's steps on a case."""
        return self._run(self._workers[0], case, Rounding.NEAREST)

    def noise(self, case: Case, trace: Trace) -> Floats:
        """How far other ways of rounding move each step's value, while they take the same path."""
        noise = np.zeros(len(trace.sites))
        for worker, variant, rounding in other_roundings(self._routine, self._workers, case):
            with suppress(InputError, FortranAbortedError), np.errstate(invalid="ignore"):
                other = self._run(worker, variant, rounding)
                both = min(len(trace.sites), len(other.sites))
                same = int(np.append(trace.sites[:both] != other.sites[:both], True).argmax())
                moved = np.abs(trace.values[:same] - other.values[:same])
                noise[:same] = np.fmax(noise[:same], moved)
        return np.where(trace.is_real, noise, 0.0)

    def _run(self, worker: Worker, case: Case, rounding: Rounding) -> Trace:
        try:
            with worker.session(rounding):
                self._routine.answer_on(worker, case)
        finally:
            trace = self._traced.take_trace(worker)
        return trace
