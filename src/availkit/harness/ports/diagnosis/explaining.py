"""From a port's wrong marks to a few small examples, each with what is known of its cause."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import NamedTuple

from availkit.harness.fortran.running.comparisons import EQUAL
from availkit.harness.fortran.running.coverage import Site
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.diagnosis.grouping import Group, group_failures
from availkit.harness.ports.diagnosis.locating import Findings, locate, without_fortran
from availkit.harness.ports.diagnosis.regions import region_of
from availkit.harness.ports.diagnosis.remedies import Remedy, remedies_for
from availkit.harness.ports.exams import Exam, LiveExam
from availkit.harness.ports.judging import Judge
from availkit.harness.ports.marks import Mark, shortest_first
from availkit.harness.ports.routine import Answer, Case, Caveat
from availkit.harness.ports.runners.port import Fault, Port, Symptom
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.shrinking import shrink

_AT_A_TIE = (
    "In each failing case the Fortran compares two equal numbers, or rounds an exact half. See "
    "what the port does there: it may have < in the place of <=, or lack a special case."
)
_MOST_SHOWN, _EXAMPLES_TRIED, _TRIED_FIRST, _ENOUGH_TIES = 4, 30, 4, 2


class Turning(NamedTuple):
    """A test of the Fortran's that comes out in one way on all of a group's cases."""

    line: Site
    statement: str
    is_tie: bool


@dataclass(frozen=True)
class Failure:
    """A group of cases that a port fails, by one small example."""

    case: Case
    expected: Answer
    actual: Answer | None
    fault: Fault
    #: The command that runs the port on this case, if a command line can name the port.
    replay: str | None
    count: int = 1
    turning: Turning | None = None
    findings: Findings | None = None
    remedies: tuple[Remedy, ...] = ()


def explain_failures(exam: Exam, port: Port, judge: Judge, *, in_depth: bool) -> list[Failure]:
    """One for each group. Only `in_depth` is a case shrunk and traced."""
    tally, failures = judge.tally, list[Failure]()
    groups = group_failures(judge.blamed(), tally.right) if in_depth else [Group(tally.wrong, None)]
    for group in groups:
        if len(failures) == _MOST_SHOWN or (example := _example(group, judge)) is None:
            continue
        failure = (
            _explained(exam, port, judge, group, example)
            if in_depth
            else _bare(exam, port, example)
        )
        failure = replace(
            failure, count=len(group.marks), turning=_turning(exam, group, tally.right)
        )
        same = next((n for n, one in enumerate(failures) if _has_same_cause(one, failure)), None)
        if same is None:
            failures.append(failure)
        else:
            count = failures[same].count + failure.count
            failures[same] = replace(failures[same], count=count, turning=None)
    # A case was only counted as wrong unmeasured after others had been found so.
    return failures or [_bare(exam, port, mark) for mark in tally.wrong[:1]]


def tie_caveats(exam: Exam, judge: Judge) -> list[Caveat]:
    """For a port that differs at one line's exact ties, and nowhere beside them.

    Another order of work differs beside an edge too, so this is more likely a slip.
    """
    tally = judge.tally
    if tally.wrong or len(tally.unjudged) < _ENOUGH_TIES:
        return []
    group = group_failures(tally.unjudged, tally.right)[0]
    is_all = len(group.marks) == len(tally.unjudged) and _is_at_a_tie(group, tally.right)
    if not (is_all and group.way and (line := exam.line_of(group.way.site))):
        return []
    place = f"{PurePath(line.file).name}:{line.line}"
    return [
        Caveat(
            f"The port differs only where the Fortran has an exact tie at {place}. Rounding can "
            "cause that, so those cases were not judged. So can < in the place of <=, or another "
            "way to round a half: compare that line with yours.",
            f"the port differs at exact ties of {place}",
        )
    ]


def _example(group: Group, judge: Judge) -> Mark | None:
    """A short case that can be shrunk, and that a thorough measure of its noise does not clear."""
    marks = sorted(shortest_first(group.marks), key=lambda mark: mark.question.draws is None)
    for mark in marks[:_EXAMPLES_TRIED]:
        if judge.confirmed(mark.question, mark.result).is_wrong:
            return mark
    return None


def _bare(exam: Exam, port: Port, mark: Mark) -> Failure:
    replay = None if port.options is None else replay_command(exam.routine, mark.case, port.options)
    return Failure(mark.case, mark.expected, mark.actual, mark.fault, replay)


def _explained(exam: Exam, port: Port, judge: Judge, group: Group, example: Mark) -> Failure:
    routine, tally, symptom = exam.routine, judge.tally, example.fault.symptom
    is_live = isinstance(exam, LiveExam)
    if isinstance(exam, LiveExam) and symptom is not Symptom.HANG:
        port.restart()
        (alone,) = port.results([example.case])
        if not _fails_as(judge.confirmed(example.question, alone), symptom):
            detail = (
                f"{example.fault.detail} (this does not happen when the case is sent alone, so the "
                "port may keep state between cases, or have lost output that it had not flushed)"
            )
            return replace(_bare(exam, port, example), fault=Fault(symptom, detail))
        example = _shrunk(exam, port, judge, group, example)
    failure = _bare(exam, port, example)
    wrong = list(dict.fromkeys([*group.marks, example]))
    if symptom is not Symptom.WRONG:
        region = region_of(routine, wrong, tally.right)
        return replace(failure, findings=region and Findings(None, "", (region.clue,)))
    marks = [*wrong, *tally.right]
    cause = _AT_A_TIE if _is_at_a_tie(group, tally.right) else None
    findings = (
        locate(routine, port, example, marks, tally.constants, cause)
        if is_live
        else without_fortran(routine, marks, cause)
    )
    own = set(group.marks)
    others = [*tally.right, *(mark for mark in tally.wrong if mark not in own)]
    remedies = remedies_for(
        routine, [example, *(m for m in group.marks if m is not example)], others
    )
    return replace(failure, findings=findings, remedies=tuple(remedies))


def _shrunk(exam: LiveExam, port: Port, judge: Judge, group: Group, example: Mark) -> Mark:
    routine, symptom = exam.routine, example.fault.symptom
    maker = CaseMaker(routine, by_value=routine.refuses_bad_input)
    draws = maker.draws_of(example.case) or example.question.draws

    def first_failing(cases: list[Case]) -> int | None:
        """Mostly it is one of the first few, and then the rest need not be run."""
        if (place := first_of(cases[:_TRIED_FIRST])) is not None or len(cases) <= _TRIED_FIRST:
            return place
        place = first_of(cases[_TRIED_FIRST:])
        return None if place is None else _TRIED_FIRST + place

    def first_of(cases: list[Case]) -> int | None:
        nonlocal example
        asked = exam.ask((case, None) for case in cases)
        places = [n for n, one in enumerate(asked) if one and _is_in(group, one.path)]
        results: Sequence[object] = port.results([cases[n] for n in places]) if places else ()
        for place, result in zip(places, results, strict=False):
            question = asked[place]
            if question and _fails_as(mark := judge.confirmed(question, result), symptom):
                example = mark
                return place
        return None

    if draws:
        shrink(maker, draws, first_failing)
    return example


def _is_at_a_tie(group: Group, right: Sequence[Mark]) -> bool:
    """A rare one: a loop's counter ties in every case that runs the loop."""
    return bool(group.way and group.way.relations == EQUAL) and 5 * len(group.marks) < len(right)


def _is_in(group: Group, path: frozenset[int]) -> bool:
    return group.way is None or group.way.is_on(path)


def _fails_as(mark: Mark, symptom: Symptom) -> bool:
    return mark.is_wrong and mark.fault.symptom is symptom


def _turning(exam: Exam, group: Group, right: Sequence[Mark]) -> Turning | None:
    if group.way is None or (line := exam.line_of(group.way.site)) is None:
        return None
    is_loose = sum(group.way.is_on(mark.question.path) for mark in right) > len(group.marks)
    if is_loose and region_of(exam.routine, group.marks, right):
        # The inputs say it better.
        return None
    statement = exam.statement_at(line) if isinstance(exam, LiveExam) else ""
    return Turning(line, statement, _is_at_a_tie(group, right))


def _has_same_cause(one: Failure, other: Failure) -> bool:
    """Two paths may lead through one faulty line."""
    if one.fault.symptom is not other.fault.symptom:
        return False
    if one.fault.symptom is not Symptom.WRONG or one.findings is None or other.findings is None:
        return one.fault.detail == other.fault.detail
    first, second = one.findings.divergence, other.findings.divergence
    if first is None or second is None:
        return False
    return (first.port[:2], first.fortran.statement) == (second.port[:2], second.fortran.statement)
