"""Holding a port, ours or anyone's, to the Fortran or to the record of its answers."""

import json
from collections.abc import Callable, Sequence
from random import Random

from availkit.errors import InputError
from availkit.harness.ports.case_errors import case_errors
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.diagnosis.explaining import explain_failures, tie_caveats
from availkit.harness.ports.exams import Exam, LiveExam, covering, obstacle_to_running
from availkit.harness.ports.judging import Judge
from availkit.harness.ports.marks import CaseKind, Mark, Question, shortest_first
from availkit.harness.ports.records.recorded_exam import RecordedExam
from availkit.harness.ports.records.staleness import RecordStanding, Staleness, standing_of
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.runners.port import Fault, Port, Symptom
from availkit.harness.ports.search.climbing import Foothold, climb
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import Draws
from availkit.harness.ports.search.searching import remade
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.verdict import PortTrial

#: So many cases with one and the same answer are no coincidence.
_ENOUGH_ALIKE = 20
#: A port whose process has ended on so many cases is not started again.
_MOST_ENDINGS = 3
#: The climb's budget, as a share of the random cases that were asked for.
_CLIMBING_SHARE, _MOST_CLIMBED = 1.0, 2000


def run_trial(
    routine: Routine,
    port: Port,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    *,
    records_only: bool = False,
    explains: bool = True,
    min_coverage: float | None = None,
    keeps_errors: bool = False,
    advance: Callable[[int], None] = lambda cases: None,
) -> PortTrial:
    """Mark a port. Unless `explains` is off, failing cases are made small and traced to a cause.

    `advance` is told of the random cases as they are done.
    """
    standing = standing_of(routine)
    with port, open_exam(routine, standing, cases, seed, records_only=records_only) as exam:
        trial = sit(
            exam, port, cases, explains=explains, keeps_errors=keeps_errors, advance=advance
        )
    is_live = isinstance(exam, LiveExam)
    trial.caveats += standing.caveats(is_used=not is_live)
    trial.min_coverage = min_coverage
    if not trial.failures:
        if not is_live:
            standing.refuse_if(Staleness.GAP)
        if min_coverage is not None and trial.coverage is None:
            raise InputError(
                f"no verdict on {routine.name}: a least coverage was asked for, and coverage was "
                "not measured, since the gcov that belongs to gfortran was not on the PATH"
            )
    return trial


def open_exam(
    routine: Routine, standing: RecordStanding, cases: int, seed: int, *, records_only: bool = False
) -> Exam:
    """Of the running Fortran if that can be had, and otherwise of the record."""
    obstacle = None if records_only else obstacle_to_running(routine)
    if not records_only and obstacle is None:
        return LiveExam(routine, cases, seed, standing.further_cases())
    if standing.record is None:
        cause = "" if records_only else f"its Fortran cannot be run here ({obstacle}), and "
        raise InputError(
            f"{routine.name} cannot be checked: {cause}it has no record of stored answers. "
            f"`availkit record {routine.name}` makes one, on a machine with gfortran"
        )
    return RecordedExam(standing)


def sit(
    exam: Exam,
    port: Port,
    cases: int,
    *,
    explains: bool,
    keeps_errors: bool = False,
    advance: Callable[[int], None] = lambda cases: None,
) -> PortTrial:
    """Put an exam of so many random cases to a port. Raises InputError if that gives no verdict."""
    batches = exam.batches()
    if not (first := next(batches)):
        raise InputError(f"no verdict on {exam.routine.name}: there are no cases to give the port")
    sitting = _Sitting(exam, port, Judge(exam, first, keeps_all=keeps_errors))
    sitting.put(first)
    advance(sum(question.kind is CaseKind.GENERATED for question in first))
    for batch in batches if not sitting.has_ended else ():
        sitting.put(batch)
        advance(sum(question.kind is CaseKind.GENERATED for question in batch))
        if sitting.has_ended:
            break
    if isinstance(exam, LiveExam) and not sitting.judge.tally.wrong:
        sitting.climb(exam, min(_CLIMBING_SHARE * cases, _MOST_CLIMBED))

    judge, tally = sitting.judge, sitting.judge.tally
    trial = PortTrial(
        exam.routine,
        tally.scores[CaseKind.PUBLISHED],
        tally.scores[CaseKind.CAPTURED],
        tally.scores[CaseKind.EDGE],
        tally.scores[CaseKind.GENERATED],
        failures=explain_failures(exam, port, judge, in_depth=explains),
        coverage=exam.coverage(sitting.covering),
        constants=judge.chosen_constants,
        recorded_by=exam.origin if isinstance(exam, RecordedExam) else None,
        outside_domain=exam.skipped,
        skipped=exam.skipped_count,
        unjudged=next(iter(shortest_first(tally.unjudged)), None),
        caveats=[*exam.routine.caveats(), *exam.caveats(), *tie_caveats(exam, judge)],
        errors=case_errors(exam, tally.every or [], tally.constants),
    )
    if not trial.failures:
        _refuse_if_it_shows_nothing(trial, first)
    return trial


class _Sitting:
    """One port's way through an exam."""

    def __init__(self, exam: Exam, port: Port, judge: Judge) -> None:
        self.judge = judge
        #: Questions that were judged, and between them reach all that those do.
        self.covering: list[Question] = []
        self._exam, self._port = exam, port
        self._reached: set[int] = set()
        self._endings = 0

    @property
    def has_ended(self) -> bool:
        return self._endings >= _MOST_ENDINGS

    def put(self, questions: Sequence[Question]) -> list[Mark]:
        marks: list[Mark] = []
        while (rest := questions[len(marks) :]) and not self.has_ended:
            results = self._port.results([question.case for question in rest])
            marks += self.judge.add(rest[: len(results)], results)
            if len(results) < len(rest) and marks[-1].is_wrong:
                has_hung = isinstance(results[-1], Fault) and results[-1].symptom is Symptom.HANG
                self._endings += _MOST_ENDINGS if has_hung else 1
        judged = [mark.question for mark in marks if mark.agrees or mark.is_wrong]
        self.covering += covering(judged, self._reached)
        return marks

    def climb(self, exam: LiveExam, budget: float) -> None:
        maker, rng = CaseMaker(exam.routine), Random(f"climb {exam.seed}")

        def errors_on(changed: list[Draws]) -> list[Foothold] | None:
            made = filter(None, (remade(maker, draws, rng) for draws in changed))
            marks = self.put(list(filter(None, exam.ask(made))))
            return None if self.judge.tally.wrong else _footholds(marks)

        climb(_footholds(self.judge.tally.right), errors_on, budget, rng)


def _footholds(marks: Sequence[Mark]) -> list[Foothold]:
    """Where noise explains an error, climbing further would only find more noise."""
    return [
        Foothold(draws, max(one.relative_error for one in mark.differences), mark.question.cost)
        for mark in marks
        if (draws := mark.question.draws) and mark.differences and not mark.closeness
    ]


def _refuse_if_it_shows_nothing(trial: PortTrial, questions: Sequence[Question]) -> None:
    name, total = trial.routine.name, trial.total
    if total.agreements <= total.too_noisy:
        raise InputError(
            f"no verdict on {name}: {total.too_noisy} of its {total.cases} cases are too "
            "noisy to judge, because rounding error swamps the Fortran's own answer"
            + (f". On one, {trial.unjudged.fault.detail}" if trial.unjudged else "")
            + ". Try ranges in which less cancels, or an absolute tolerance"
        )
    # Mostly that is the exit for bad input. A known case says that it is meant.
    case, answer = questions[0].case, questions[0].answers[Constants.AS_COMPILED]
    if (
        len(questions) >= _ENOUGH_ALIKE
        and not trial.published.cases
        and all(one.answers[Constants.AS_COMPILED] == answer for one in questions)
        and any(one.case != case for one in questions)
    ):
        raise InputError(
            f"no verdict on {name}: the Fortran's answer to all {len(questions)} cases is "
            f"{shortened(json.dumps(answer), 200)}, so a port that computes nothing "
            "would pass. Check the ranges and the outputs in the TOML file. If that answer is "
            "right, add a case that has it under [[cases]]."
            + "".join(f" {note}" for note in trial.notes)
        )
