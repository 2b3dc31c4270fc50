"""Holding a port, ours or anyone's, to the Fortran: the published cases, then generated ones."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass

import numpy as np

from availkit.errors import InputError
from availkit.harness.ports.agreement import MAX_DIGITS, differences
from availkit.harness.ports.cases import complete_case, option_text
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.functions import Fault, Port, Symptom, function_port
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.shrinking import shrink

# Cases are made and sent in batches, so that a long sweep needs no more memory than a short one.
_BATCH = 500


@dataclass(frozen=True)
class Failure:
    """A case that a port fails."""

    case: Case
    expected: Answer
    actual: Answer | None
    fault: Fault


@dataclass
class Score:
    """How a port did on a run of cases."""

    cases: int = 0
    disagreements: int = 0
    min_digits: float = MAX_DIGITS
    first_failure: Failure | None = None


@dataclass(frozen=True)
class PortTrial:
    """A port's marks, and the smallest failing case that we could find."""

    routine: Routine
    published: Score
    generated: Score
    failure: Failure | None


def run_trial(routine: Routine, port: Port, cases: int = DEFAULT_CASES, seed: int = 0) -> PortTrial:
    """Mark a port. A crash, a hang or rubbish ends the trial; wrong answers are counted."""
    published = _score(routine, port, routine.published())
    generated = Score()
    rng = np.random.default_rng([seed, zlib.crc32(routine.name.encode())])
    for start in range(0, cases, _BATCH):
        failure = published.first_failure or generated.first_failure
        if failure and failure.fault.symptom is not Symptom.WRONG:
            break
        batch = [routine.generate(rng) for _ in range(min(_BATCH, cases - start))]
        _score(routine, port, batch, generated)
    failure = published.first_failure or generated.first_failure
    return PortTrial(routine, published, generated, failure and _smallest(routine, port, failure))


def sweep(routine: Routine, cases: int, seed: int = 0) -> PortTrial:
    """Hold our own port to the Fortran."""
    return run_trial(routine, function_port(routine, routine.port), cases, seed)


def _score(
    routine: Routine, port: Port, cases: Iterable[Case], score: Score | None = None
) -> Score:
    score = score or Score()
    # Our own cases are all valid, so a refusal here is a fault in the Fortran, and is not hidden.
    valid = [complete_case(routine, case) for case in cases]
    asked = [(case, routine.answer(routine.legacy, case)) for case in valid]
    for digits, failure in _mark(routine, port, asked):
        score.cases += 1
        score.disagreements += failure is not None
        score.min_digits = min(score.min_digits, digits)
        score.first_failure = score.first_failure or failure
    return score


def _mark(
    routine: Routine, port: Port, asked: list[tuple[Case, Answer]]
) -> Iterator[tuple[float, Failure | None]]:
    """For each case in turn, the digits of agreement and any failure."""
    with closing(port([case for case, _ in asked])) as replies:
        for (case, expected), reply in zip(asked, replies, strict=False):
            if isinstance(reply, Fault):
                yield 0.0, Failure(case, expected, None, reply)
                continue
            found = differences(routine, case, expected, reply)
            detail = "; ".join(
                f"{d.output} is {option_text(d.actual):.200}, "
                f"where the Fortran has {option_text(d.expected):.200}"
                for d in found
                if not d.within_tolerance
            )
            failure = Failure(case, expected, reply, Fault(Symptom.WRONG, detail))
            yield min(d.digits for d in found), failure if detail else None


def _smallest(routine: Routine, port: Port, failure: Failure) -> Failure:
    symptom = failure.fault.symptom
    if symptom is Symptom.HANG:
        return failure

    def first_failing(candidates: list[Case]) -> Case | None:
        nonlocal failure
        asked = []
        for case in candidates:
            with suppress(InputError):
                asked.append((case, routine.answer(routine.legacy, case)))
        for _, found in _mark(routine, port, asked):
            if found and found.fault.symptom is symptom:
                failure = found
                return found.case
        return None

    if first_failing([failure.case]) is None:
        cause = "it keeps state between cases, or lost output that it had not flushed"
        detail = f"{failure.fault.detail} (not so when this case is sent alone: {cause})"
        return Failure(failure.case, failure.expected, failure.actual, Fault(symptom, detail))
    shrink(routine, failure.case, first_failing)
    return failure
