"""How far out a port is on each case, beside the noise of that case."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from availkit.harness.ports.agreement import Closeness, size_of
from availkit.harness.ports.exams import Exam
from availkit.harness.ports.marks import CaseKind, Mark
from availkit.harness.ports.noise import Care
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Case, Routine

OUTCOMES = {
    Closeness.WITHIN_TOLERANCE: "agrees",
    Closeness.WITHIN_NOISE: "within the noise",
    Closeness.TOO_NOISY: "too noisy to judge",
    Closeness.WRONG: "wrong",
}
#: A verdict needs the noise only where the tolerance is missed. So many more are measured to show.
_MOST_MEASURED, _MOST_COST = 600, 20_000


class CaseError(NamedTuple):
    """One case. Each output counts by its worst number."""

    case: Case
    kind: CaseKind
    closeness: Closeness
    digits: float
    #: Relative, by output. Empty if the port gave no answer.
    errors: Mapping[str, float]
    #: The relative error that rounding could account for. Empty if it was not measured.
    noises: Mapping[str, float]


def case_errors(exam: Exam, marks: Sequence[Mark], constants: Constants) -> list[CaseError]:
    """In the marks' order."""
    answered = [mark.question for mark in marks if constants in mark.question.answers]
    cost = sum(question.cost for question in answered)
    if step := math.ceil(max(len(answered) / _MOST_MEASURED, cost / _MOST_COST)):
        exam.measure(answered[::step], constants, Care.QUICK)
    return [
        CaseError(
            *(mark.case, mark.question.kind, mark.closeness, mark.digits),
            _errors(mark),
            _noises(exam.routine, mark, constants),
        )
        for mark in marks
    ]


def _errors(mark: Mark) -> dict[str, float]:
    if mark.actual is None:
        return {}
    compared = (name for name, value in mark.expected.items() if value is not None)
    return dict.fromkeys(compared, 0.0) | {d.output: d.relative_error for d in mark.differences}


def _noises(routine: Routine, mark: Mark, constants: Constants) -> dict[str, float]:
    if constants not in mark.question.noises:
        return {}
    allowances, noises = mark.question.noises[constants][0].allowances, {}
    for field in routine.answer_type.fields:
        if (value := mark.expected[field.name]) is not None:
            sizes = map(size_of, field.type.scalars(value, value) or ())
            pairs = zip(allowances.get(field.name, ()), sizes, strict=False)
            shares = (allowed / size if size else math.inf for allowed, size in pairs if allowed)
            noises[field.name] = max(shares, default=0.0)
    return noises
