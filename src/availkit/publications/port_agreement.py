"""Whether one of our ports agrees with its Fortran, on the inputs that its record stores.

A record holds the published cases, the edges that a search found, and how far rounding moves each
answer. So this needs no compiler and no search, and is quick enough for every run of `verify`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from availkit.errors import InputError
from availkit.harness.ports.judging import Score
from availkit.harness.ports.marks import Mark, Question, mark_reply, shortest_first
from availkit.harness.ports.records.recorded_exam import question_of
from availkit.harness.ports.records.staleness import standing_of
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Case
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.publications.routine import RestoredRoutine
from availkit.wrappers.extension import is_built


@dataclass(frozen=True)
class PortAgreement:
    """How a port did."""

    routine: RestoredRoutine
    score: Score
    #: The shortest input on which the two disagree.
    failing_case: Case | None

    @property
    def agrees(self) -> bool:
        """Whether no input shows a difference that rounding cannot explain."""
        return self.failing_case is None


def port_agreement(routine: RestoredRoutine) -> PortAgreement:
    """Hold the port to the running Fortran or, if that is not built, to its stored answers."""
    record = standing_of(routine).record
    if record is None or not record.cases:
        raise InputError(
            f"{routine.name} has no stored inputs to check its port on; "
            f"`availkit record {routine.name}` stores them"
        )
    questions = [question_of(stored) for stored in record.cases]
    refused = _ask_the_fortran(routine, questions) if is_built() else []
    answered = [question for question in questions if question.answers]
    score = Score(cases=len(refused), disagreements=len(refused))
    marks = _marks(routine, answered)
    for mark in marks:
        score.add(mark)
    wrong = [mark.case for mark in shortest_first([mark for mark in marks if mark.is_wrong])]
    return PortAgreement(routine, score, next(iter(wrong + refused), None))


def _ask_the_fortran(routine: RestoredRoutine, questions: Sequence[Question]) -> list[Case]:
    """Put today's answers in place of the stored ones. Returns the cases that now have none."""
    assert routine.fortran is not None
    runs = routine.fortran.answers([routine.fortran.request(one.case) for one in questions])
    for question, run in zip(questions, runs, strict=True):
        question.answers = {} if run.answer is None else {Constants.AS_COMPILED: run.answer}
    return [question.case for question in questions if not question.answers]


def _marks(routine: RestoredRoutine, questions: Sequence[Question]) -> list[Mark]:
    with FunctionPort(routine, routine.port) as port:
        results = port.results([question.case for question in questions])
    return [
        mark_reply(routine, question, Constants.AS_COMPILED, result)
        for question, result in zip(questions, results, strict=True)
    ]
