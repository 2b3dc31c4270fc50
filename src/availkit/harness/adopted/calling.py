"""Calling a user's Fortran on cases, and reading the answers from what it leaves."""

import math
import weakref
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from availkit.harness.adopted.building import Builder
from availkit.harness.adopted.callbacks import Callback
from availkit.harness.adopted.passing import Extents, Passage, ScalarPassages
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.building.compiling import Build, FortranCode
from availkit.harness.fortran.running.worker import (
    FortranAbortedError,
    Returned,
    Session,
    Worker,
)
from availkit.harness.ports.nesting import assembled, flattened
from availkit.harness.ports.routine import Answer, Case, FortranBinding, FortranRun, Routine

#: By variable, what gives so many first values in the place of zeros.
Fills = Mapping[str, Callable[[int], list[int]]]


_NEW_PROCESS = 8


class PackedCase(NamedTuple):
    """The calls of one case, ready to be sent."""

    session: Session
    #: For each call, the extents of each variable.
    extents: list[list[Extents]]


class Caller(FortranBinding):
    """The Fortran of one adopted routine. `routine` gives that routine, which holds this."""

    def __init__(
        self,
        routine: Callable[[], Routine],
        slots: Sequence[Slot],
        callbacks: Sequence[Callback],
        builder: Builder,
    ) -> None:
        self._routine_of, self._callbacks, self.builder = routine, callbacks, builder
        set_up = builder.interface.set_up_arguments
        self._has_structs = any(slot.parent for slot in slots)
        self.passages = [Passage(slot, is_kept=slot.name in set_up) for slot in slots]
        self._outputs = [(n, one) for n, one in enumerate(self.passages) if one.slot.is_output]
        self._scalars = ScalarPassages.of(self.passages)

    @cached_property
    def routine(self) -> Routine:
        """The routine that it belongs to."""
        return self._routine_of()

    @property
    def code(self) -> FortranCode:
        """The sources that the routine needs, with a shim that calls it."""
        return self.builder.code

    @property
    def overhead(self) -> int:
        """A process for each case takes far longer than a small routine does."""
        return _NEW_PROCESS if self.worker.build.starts_a_process_for_each_case else 1

    def prepare(self) -> None:
        """Compile the reference build now."""
        self.worker  # noqa: B018

    def request(self, case: Case) -> PackedCase:
        """Raises InputError if a case's lists do not have their shapes."""
        if self._is_quick:
            assert self._scalars is not None
            if (packed := self._scalars.packed(case)) is not None:
                return PackedCase(Session((packed,)), self._scalars.extents)
        return self.request_of(self.routine.calls_of(case))

    def request_of(self, calls: Sequence[Case], fills: Fills | None = None) -> PackedCase:
        """Any calls as one session."""
        packed, extents = [], []
        calls = list(map(flattened, calls)) if self._has_structs else calls
        for place, scope in enumerate(calls):
            parts = [
                one.filled(scope, fills[one.slot.name])
                if fills and one.slot.name in fills
                else one.packed(scope, not place)
                for one in self.passages
            ]
            packed.append(b"".join([part[0] for part in parts]))
            extents.append([part[1] for part in parts])
        call_back = partial(self._call_back, calls) if self._callbacks else None
        return PackedCase(Session(packed, call_back), extents)

    def answers(self, requests: Sequence[PackedCase]) -> list[FortranRun]:
        """From the build with bounds checks, unless the description turns those off."""
        return self.run(self.worker, requests)

    def run(
        self, worker: Worker, requests: Sequence[PackedCase], seeds: Sequence[int] = ()
    ) -> list[FortranRun]:
        """All are sent together."""
        outcomes = worker.run([request.session for request in requests], seeds)
        if self._is_quick:
            return self._scalar_runs(outcomes, requests)
        return [self._run(one, request, 0) for one, request in zip(outcomes, requests, strict=True)]

    def run_after(self, worker: Worker, earlier: Sequence[Case], case: Case) -> FortranRun:
        """The set-up is called only before the first."""
        before = [call for one in earlier for call in self.routine.calls_of(one)]
        request = self.request_of([*before, *self.routine.calls_of(case)])
        return self._run(worker.run([request.session])[0], request, len(before))

    def build_as_written(self) -> Build | None:
        """None where that would be the same code."""
        return self.builder.as_written()

    def outputs_of(self, returned: Returned, extents: list[Extents]) -> Answer:
        """What one call left in the outputs, in the order of the variables."""
        outputs, start = {}, len(self.passages)
        for place, one in self._outputs:
            outputs[one.slot.name], start = one.unpacked(returned.results, start, extents[place])
        return outputs

    @cached_property
    def worker(self) -> Worker:
        """That of the reference build."""
        worker = Worker(self.builder.reference())
        weakref.finalize(self, worker.__exit__)
        return worker

    @cached_property
    def _is_quick(self) -> bool:
        """Whether a case is one call on single numbers, which cross all at once."""
        return bool(self._scalars) and not self._callbacks and self.routine.sequence is None

    def _scalar_runs(
        self,
        outcomes: Sequence[list[Returned] | FortranAbortedError],
        requests: Sequence[PackedCase],
    ) -> list[FortranRun]:
        assert self._scalars is not None
        unpack, names, valid_if = self._scalars.unpack, self._scalars.outputs, self.routine.valid_if
        order, runs = dict.fromkeys(one.name for one in self.routine.outputs), []
        for outcome, request in zip(outcomes, requests, strict=True):
            if isinstance(outcome, list):
                results, steps, exceptions, comparisons, _ = outcome[0]
                values = unpack(results)
                if math.isfinite(sum(values)):
                    answer = order.copy()
                    answer.update(zip(names, values, strict=False))
                    answer = valid_if.applied(answer) if valid_if else answer
                    runs.append(FortranRun(answer, None, steps, exceptions, comparisons))
                    continue
            runs.append(self._run(outcome, request, 0))
        return runs

    def _run(
        self, outcome: list[Returned] | FortranAbortedError, request: PackedCase, skipped: int
    ) -> FortranRun:
        if not isinstance(outcome, list):
            return FortranRun(None, outcome)
        routine, calls, last = self.routine, [], outcome[-1]
        for returned, extents in zip(outcome[skipped:], request.extents[skipped:], strict=True):
            outputs = self.outputs_of(returned, extents)
            if self._has_structs:
                outputs = assembled({p.slot.name: p.slot.steps for _, p in self._outputs}, outputs)
            answer = {one.name: outputs[one.name] for one in routine.outputs}
            calls.append(routine.valid_if.applied(answer) if routine.valid_if else answer)
            for name, value in calls[-1].items():
                if not _is_finite(value):
                    error = FortranAbortedError(f"it left a NaN or an infinity in {name.upper()}")
                    return FortranRun(None, error, *last[1:])
        if routine.sequence is None:
            return FortranRun(calls[0], None, *last[1:])
        return FortranRun(
            {name: [call[name] for call in calls] for name in calls[0]}, None, *last[1:]
        )

    def _call_back(self, calls: Sequence[Case], worker: Worker, call: int, callback: int) -> None:
        self._callbacks[callback].answer(worker, calls[call])


def _is_finite(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, dict):
        return all(map(_is_finite, value.values()))
    if isinstance(value, list) and value:
        return all(map(math.isfinite if isinstance(value[0], float) else _is_finite, value))
    return True
