"""Marking a port's replies against each reference, and finding the one that it matches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from availkit.harness.ports.agreement import MAX_DIGITS, Closeness, usual_sizes
from availkit.harness.ports.exams import Exam
from availkit.harness.ports.marks import CaseKind, Mark, Question, mark_reply
from availkit.harness.ports.noise import Care
from availkit.harness.ports.references import Constants
from availkit.harness.ports.runners.port import Fault, Symptom

#: So many marks of each sort are kept, to explain a failure by.
_MOST_KEPT = 2000
#: Once so many cases are wrong by a thorough measure of their noise, a quick one will do.
_ENOUGH_CONFIRMED = 24
#: Once a port has failed, noise only sorts out its other cases, which is worth no more than this.
_MOST_OPERATIONS = 10**7
_FIRST_MEASURED, _MOST_MEASURED = 1, 128


@dataclass
class Score:
    """How a port did on a run of cases."""

    cases: int = 0
    disagreements: int = 0
    #: Cases that missed the plain tolerance, by little or by too much noise to tell.
    within_noise: int = 0
    too_noisy: int = 0
    #: Over the cases that could be judged.
    min_digits: float = MAX_DIGITS

    @classmethod
    def of_all(cls, scores: Iterable["Score"]) -> "Score":
        """Several together."""
        total = cls()
        for score in scores:
            total.cases += score.cases
            total.disagreements += score.disagreements
            total.within_noise += score.within_noise
            total.too_noisy += score.too_noisy
            total.min_digits = min(total.min_digits, score.min_digits)
        return total

    @property
    def agreements(self) -> int:
        """How many cases were judged, and agree."""
        return self.cases - self.disagreements - self.too_noisy

    def add(self, mark: Mark) -> None:
        """Count one case."""
        self.cases += 1
        if mark.closeness or mark.differences:
            self.disagreements += mark.closeness is Closeness.WRONG
            self.within_noise += mark.closeness is Closeness.WITHIN_NOISE
            self.too_noisy += mark.closeness is Closeness.TOO_NOISY
            self.min_digits = min(self.min_digits, mark.digits)


@dataclass
class Tally:
    """How a port stands against one reference."""

    constants: Constants
    scores: dict[CaseKind, Score] = field(
        default_factory=lambda: {kind: Score() for kind in CaseKind}
    )
    wrong: list[Mark] = field(default_factory=list)
    right: list[Mark] = field(default_factory=list)
    unjudged: list[Mark] = field(default_factory=list)
    #: All the marks in order, where they are wanted.
    every: list[Mark] | None = None

    def add(self, marks: Sequence[Mark]) -> None:
        """Count some marks."""
        if self.every is not None:
            self.every += marks
        scores = self.scores
        for mark in marks:
            scores[mark.question.kind].add(mark)
        for kept, closeness in (self.wrong, Closeness.WRONG), (self.unjudged, Closeness.TOO_NOISY):
            kept += [mark for mark in marks if mark.closeness is closeness][
                : _MOST_KEPT - len(kept)
            ]
        if len(self.right) < _MOST_KEPT:
            self.right += [mark for mark in marks if mark.agrees][: _MOST_KEPT - len(self.right)]

    @property
    def total(self) -> Score:
        """Over all kinds of case."""
        return Score.of_all(self.scores.values())


class Judge:
    """A port must match one reference throughout, so each is dropped at its first wrong case."""

    def __init__(
        self, exam: Exam, first_batch: Sequence[Question], *, keeps_all: bool = False
    ) -> None:
        self._exam = exam
        ordinary = [one for one in first_batch if one.kind is CaseKind.GENERATED]
        answers = [one.answers[Constants.AS_COMPILED] for one in ordinary]
        self._mark = partial(mark_reply, exam.routine, usual=usual_sizes(exam.routine, answers))
        offered = {constants for question in first_batch for constants in question.answers}
        self._tallies = [
            Tally(one, every=[] if keeps_all else None) for one in Constants if one in offered
        ]
        self._has_choice = len(self._tallies) > 1
        # Single precision as written is double throughout, and so only a last resort.
        self._prefers_compiled = exam.routine.is_single

    @property
    def tally(self) -> Tally:
        """Against the reference that the port matches best."""
        first = self._tallies[0].total
        if self._prefers_compiled and first.too_noisy < first.agreements:
            return self._tallies[0]
        return min(self._tallies, key=lambda one: (one.total.too_noisy, one.total.within_noise))

    @property
    def chosen_constants(self) -> Constants | None:
        """Those of that reference, unless they go without saying."""
        constants = self.tally.constants
        is_usual = self._prefers_compiled and constants is Constants.AS_COMPILED
        return constants if self._has_choice and not is_usual else None

    def add(self, questions: Sequence[Question], results: Sequence[Any]) -> list[Mark]:
        """Mark what a port gave, and give the marks under the reference that it is nearest to."""
        drafts = [(one, self._drafted(questions, results, one.constants)) for one in self._tallies]
        if len(drafts) > 1 and not self._prefers_compiled:
            drafts.sort(key=lambda pair: sum(MAX_DIGITS - mark.digits for mark in pair[1]))
        (leader, marks), *others = drafts
        self._settle(marks, leader.constants, stops_at_first=False)
        leader.add(marks)
        self._tallies = [leader]
        for other, own in others:
            if self._settle(own, other.constants, stops_at_first=True):
                other.add(own)
                total = other.total
                if not leader.wrong:
                    self._tallies = sorted([leader, other], key=lambda one: one.constants)
                elif total.agreements > total.too_noisy and _clears(own, marks):
                    self._tallies, marks = [other], own
        return marks

    def blamed(self) -> list[Mark]:
        """The wrong marks, but for those that the other reference clears while some others stay."""
        tally = self.tally

        def is_cleared(mark: Mark) -> bool:
            others = (one for one in mark.question.answers if one is not tally.constants)
            return any(self._mark(mark.question, one, mark.result).agrees for one in others)

        return [mark for mark in tally.wrong if not is_cleared(mark)] or tally.wrong

    def confirmed(self, question: Question, result: Any) -> Mark:
        """One mark, with its noise measured thoroughly if it would be wrong."""
        marks = self._drafted([question], [result], self.tally.constants)
        self._settle(marks, self.tally.constants, stops_at_first=True)
        return marks[0]

    def _drafted(
        self, questions: Sequence[Question], results: Sequence[Any], constants: Constants
    ) -> list[Mark]:
        pairs = zip(questions, results, strict=False)
        return [self._mark(question, constants, result) for question, result in pairs]

    def _settle(self, marks: list[Mark], constants: Constants, stops_at_first: bool) -> bool:
        """Mark again, with their noise, those that miss the tolerance. True if none is wrong."""
        doubtful = [place for place, mark in enumerate(marks) if mark.is_wrong]
        doubtful.sort(key=lambda place: len(repr(marks[place].case)))
        confirmed, count, start = 0, _FIRST_MEASURED, self._exam.operations
        while doubtful and not (stops_at_first and confirmed):
            places, doubtful = doubtful[:count], doubtful[count:]
            hung = [place for place in places if _has_hung(marks[place].result)]
            places = [place for place in places if place not in hung]
            is_costly = self._exam.operations - start > _MOST_OPERATIONS
            if confirmed and is_costly:
                break
            for care in Care if confirmed < _ENOUGH_CONFIRMED else (Care.QUICK,):
                self._exam.measure([marks[p].question for p in places], constants, care)
                for place in places:
                    question, result = marks[place].question, marks[place].result
                    marks[place] = self._mark(question, constants, result)
                places = [place for place in places if _exceeds_noise(marks[place])]
            confirmed += sum(marks[place].is_wrong for place in places) + len(hung)
            count = min(2 * count, _MOST_MEASURED)
        return not confirmed


def _exceeds_noise(mark: Mark) -> bool:
    return mark.is_wrong or any(one.exceeds_noise for one in mark.differences)


def _has_hung(result: Any) -> bool:
    return isinstance(result, Fault) and result.symptom is Symptom.HANG


def _clears(other: Sequence[Mark], leading: Sequence[Mark]) -> bool:
    """Whether another reference agrees on some case that is wrong by the nearest. One that is
    merely too noisy on them all does not clear the port."""
    return any(mark.is_wrong and own.agrees for mark, own in zip(leading, other, strict=True))
