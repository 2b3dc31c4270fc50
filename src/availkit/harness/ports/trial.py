"""Holding a port, ours or anyone's, to the Fortran or to the record of its answers."""

import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from typing import NamedTuple

from availkit.errors import FortranMissingError, InputError
from availkit.harness.fortran.building.compiling import has_gfortran
from availkit.harness.fortran.running.coverage import has_gcov
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.agreement import NoiseSource, differences
from availkit.harness.ports.cases import complete_case, replay_command
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.diagnosis.locating import locate, without_fortran
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.noise import NoiseMeter
from availkit.harness.ports.records.format import Purpose, Record, current_record, notes_on
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.runners.functions import Fault, Port, Symptom, function_port
from availkit.harness.ports.search.searching import Explorer
from availkit.harness.ports.search.shrinking import shrink
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.verdict import Failure, PortTrial, Score

# Cases are made and sent in batches, so that a long sweep needs no more memory than a short one.
_BATCH = 500
#: Once so many cases have had no answer, a trial ends as soon as they are the great majority.
_ENOUGH_ABORTED = 30
#: So many cases with one and the same answer are no coincidence.
_ENOUGH_ALIKE = 20


class _Question(NamedTuple):
    case: Case
    expected: Answer
    noise: NoiseSource
    #: What the mark counts towards.
    score: Score


def run_trial(
    routine: Routine,
    port: Port,
    cases: int = DEFAULT_CASES,
    seed: int = 0,
    *,
    records_only: bool = False,
    explains: bool = True,
) -> PortTrial:
    """Mark a port. A crash, a hang or invalid output ends the trial; wrong answers are counted.

    Unless `explains` is off, a failing case is made small, and traced to its cause.
    """
    record = current_record(routine)
    if not records_only and can_run_fortran(routine):
        trial = _against_fortran(routine, port, record, cases, seed, explains)
    elif record:
        trial = _against_record(routine, port, record)
    else:
        cause = "" if records_only else "its Fortran cannot be run here, and "
        raise InputError(
            f"{routine.name} cannot be checked: {cause}it has no record of stored answers. "
            f"`availkit record {routine.name}` makes one, on a machine with gfortran"
        )
    trial.notes = notes_on(routine, record)
    total = trial.total
    if not total.cases:
        raise InputError(f"no verdict on {routine.name}: there are no cases to give the port")
    if not trial.failure and total.agreements <= total.too_noisy:
        raise InputError(
            f"no verdict on {routine.name}: {total.too_noisy} of its {total.cases} cases are too "
            "noisy to judge, because rounding error swamps the Fortran's own answer"
        )
    if not trial.failure:
        _refuse_if_all_alike(trial)
    return trial


def sweep(routine: Routine, cases: int, seed: int = 0, *, records_only: bool = False) -> PortTrial:
    """Hold our own port to the Fortran."""
    if routine.port is None:
        raise InputError(
            f"a sweep checks availkit's own ports, and it has none of {routine.name}; "
            "use `availkit check-port` to check yours"
        )
    port = function_port(routine, routine.port)
    return run_trial(routine, port, cases, seed, records_only=records_only)


def can_run_fortran(routine: Routine) -> bool:
    """Whether the routine can be called, and compiled again to measure its noise and coverage."""
    if routine.fortran is None or not has_gfortran() or not has_gcov():
        return False
    try:
        for case in list(routine.published())[:1]:
            routine.legacy(**complete_case(routine, case))
    except FortranMissingError:
        return False
    return True


def _against_record(routine: Routine, port: Port, record: Record) -> PortTrial:
    trial = PortTrial(routine, coverage=record.coverage, recorded_by=record.origin)
    scores = {Purpose.PUBLISHED: trial.published, Purpose.GENERATED: trial.generated}
    questions = [
        _Question(one.case, one.answer, one.noise_source, scores.get(one.purpose, trial.edges))
        for one in record.cases
    ]
    for question in questions:
        trial.variety.add(question.case, question.expected)
    marks = list(_marks(routine, port, questions))
    if failing := _plainest_failing(marks):
        trial.failure = _failure(routine, port, failing)
        if failing.wrong_outputs:
            trial.failure = replace(trial.failure, findings=without_fortran(routine, marks))
    return trial


def _against_fortran(
    routine: Routine, port: Port, record: Record | None, cases: int, seed: int, explains: bool
) -> PortTrial:
    assert routine.fortran is not None
    trial = PortTrial(routine)
    with Explorer(routine, seed) as explorer, NoiseMeter(routine) as noise:

        def ask(score: Score, chosen: Sequence[Case]) -> list[_Question]:
            return [_Question(*pair, noise, score) for pair in _answered(trial, chosen)]

        def marked(questions: list[_Question]) -> list[Mark]:
            """The coverage is counted while the port works."""
            with ThreadPoolExecutor() as pool:
                counted = pool.submit(explorer.count, [one.case for one in questions])
                marks = list(_marks(routine, port, questions))
            counted.result()
            return marks

        published = [complete_case(routine, case) for case in routine.published()]
        edges = [complete_case(routine, case) for case in routine.examples()]
        if record:
            edges = [one.case for one in record.cases if one.purpose is not Purpose.PUBLISHED]
        questions = ask(trial.published, published) + ask(trial.edges, edges)
        for start in range(0, max(cases, 1), _BATCH):
            questions += ask(trial.generated, explorer.generate(min(_BATCH, cases - start)))
            _refuse_if_mostly_aborted(trial, trial.total.cases + len(questions))
            marks = marked(questions)
            # The search has been made already, if there is a record of these sources.
            is_searched = start or (
                record and not record.origin.sources_changed(routine.fortran.code())
            )
            if not is_searched and all(mark.actual is not None for mark in marks):
                marks += marked(ask(trial.edges, explorer.search([one.case for one in questions])))
            questions = []
            if not trial.failure and (failing := _plainest_failing(marks)):
                trial.failure = _failure(routine, port, failing)
                if explains:
                    trial.failure = _explained(routine, port, failing, marks, noise)
            if trial.failure and trial.failure.fault.symptom is not Symptom.WRONG:
                break
        trial.coverage = explorer.coverage
    return trial


def _answered(trial: PortTrial, cases: Iterable[Case]) -> Iterator[tuple[Case, Answer]]:
    """The cases that the Fortran answers. The trial is told of the others."""
    routine, answered, aborted = trial.routine, 0, 0
    for case in cases:
        try:
            answer = routine.answer(routine.legacy, case)
            trial.variety.add(case, answer)
            yield case, answer
            answered += 1
        except FortranAbortedError as error:
            trial.outside_domain.append((case, str(error)))
            aborted += 1
            if aborted >= _ENOUGH_ABORTED and aborted > 4 * answered:
                _refuse_if_mostly_aborted(trial, answered)


def _refuse_if_mostly_aborted(trial: PortTrial, answered: int) -> None:
    aborted = trial.outside_domain
    if len(aborted) > answered:
        case, reason = min(aborted, key=lambda pair: len(repr(pair[0])))
        raise InputError(
            f"no verdict on {trial.routine.name}: the Fortran gave no answer to {len(aborted)} of "
            f"{len(aborted) + answered} cases. For example, on {shortened(json.dumps(case), 500)}, "
            f"{reason}. Narrow the ranges under [arguments] to inputs that the routine accepts"
        )


def _refuse_if_all_alike(trial: PortTrial) -> None:
    """Mostly that is the exit for bad input. A known case says that it is meant."""
    variety, cases = trial.variety, trial.total.cases
    is_constant = variety.cases_differ and not variety.answers_differ and cases >= _ENOUGH_ALIKE
    if variety.first and is_constant and not trial.published.cases:
        raise InputError(
            f"no verdict on {trial.routine.name}: the Fortran's answer to all {cases} cases is "
            f"{shortened(json.dumps(variety.first[1]), 200)}, so a port that computes nothing "
            "would pass. Check the ranges and the outputs in the TOML file. If that answer is "
            "right, add a case that has it under [[cases]]"
        )


def _marks(routine: Routine, port: Port, questions: Sequence[_Question]) -> Iterator[Mark]:
    if not questions:
        return
    with closing(port.replies([question.case for question in questions])) as replies:
        for (case, expected, noise, score), reply in zip(questions, replies, strict=False):
            mark = Mark(case, expected, reply)
            if not isinstance(reply, Fault):
                found = differences(routine, case, expected, reply, noise)
                mark = replace(mark, differences=tuple(found))
            score.add(mark)
            yield mark


def _plainest_failing(marks: Iterable[Mark]) -> Mark | None:
    """A crash is reported before a wrong answer, and a short case before a long one."""
    failing = (mark for mark in marks if mark.actual is None or mark.wrong_outputs)
    return min(failing, key=lambda one: (one.actual is not None, len(repr(one.case))), default=None)


def _failure(routine: Routine, port: Port, mark: Mark) -> Failure:
    assert mark.fault is not None
    replay = None if port.options is None else replay_command(routine, mark.case, port.options)
    return Failure(mark.case, mark.expected, mark.actual, mark.fault, replay)


def _explained(
    routine: Routine, port: Port, failing: Mark, marks: Sequence[Mark], noise: NoiseSource
) -> Failure:
    """The failure at its smallest and, for a wrong answer, where it comes from."""
    failure = _failure(routine, port, failing)
    symptom = failure.fault.symptom
    if symptom is Symptom.HANG:
        return failure

    def first_failing(candidates: Iterable[Case]) -> Case | None:
        nonlocal failing
        questions = []
        for case in candidates:
            with suppress(InputError, FortranAbortedError):
                answer = routine.answer(routine.legacy, case)
                questions.append(_Question(case, answer, noise, Score()))
        for mark in _marks(routine, port, questions):
            if mark.fault and mark.fault.symptom is symptom:
                failing = mark
                return mark.case
        return None

    if first_failing([failure.case]) is None:
        detail = (
            f"{failure.fault.detail} (this does not happen when the case is sent alone, so the "
            "port may keep state between cases, or may have lost output that it had not flushed)"
        )
        return replace(failure, fault=Fault(symptom, detail))
    shrink(routine, failure.case, first_failing)
    findings = locate(routine, port, failing, marks) if symptom is Symptom.WRONG else None
    return replace(_failure(routine, port, failing), findings=findings)
