"""The questions that a port is asked: of the running Fortran, or from a record of its answers."""

import json
import math
import re
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import PurePath
from random import Random

import numpy as np

from availkit.errors import FortranMissingError, InputError
from availkit.harness.fortran.building.compiling import build
from availkit.harness.fortran.compiler import find_compiler
from availkit.harness.fortran.running.comparisons import (
    UNDEFINED,
    WATCHING,
    lines_of,
    outcomes_of,
    read_comparisons,
)
from availkit.harness.fortran.running.coverage import Coverage, Site, forget_counts, read_coverage
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.marks import CaseKind, Question
from availkit.harness.ports.noise import Care, boundless, measure_noise
from availkit.harness.ports.references import Constants, ReferenceBuild
from availkit.harness.ports.routine import Case, Caveat, FortranRun, Routine
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import Draws, DrawSource
from availkit.harness.ports.search.mutations import blended
from availkit.harness.ports.search.searching import Search, remade
from availkit.harness.ports.search.specimens import Specimen
from availkit.harness.ports.search.thresholds import Threshold, thresholds_beyond_ranges
from availkit.harness.ports.shortening import shortened

#: Cases are made and sent in batches, so that a long check needs no more memory than a short one.
_FIRST_BATCH, _BATCH, _BATCH_COST = 500, 1000, 4000
#: The search's budget with the default number of cases, and for each case beyond the first batch.
_SEARCHED, _DEFAULT_CASES, _SEARCHED_FOR_EACH = 6000, 200, 0.2
#: A routine whose cases cost less is soon built and judged, and is searched twice as long.
_SMALL_COST = 3
#: Once so many cases have had no answer, a check ends as soon as they are the great majority.
_ENOUGH_ABORTED = 30
_NEAR_A_REAL_CALL = 0.8
_MOST_SKIPPED_KEPT = 1000
_EQUALITY, _ORDERING = re.compile(r"\.(EQ|NE)\.|[=/]="), re.compile(r"\.[LG][TE]\.|[<>]")
_NUMBER = re.compile(r"(?<![\w])(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?")
_NOT_RUN = FortranRun(None)


class Exam(ExitStack, ABC):
    """Gives questions, and what is needed to judge the replies. Use it in a `with` block."""

    def __init__(self, routine: Routine) -> None:
        super().__init__()
        self.routine = routine
        #: The cases that the Fortran gave no answer to: how many, and some with the reason.
        self.skipped_count = 0
        self.skipped: list[tuple[Case, str]] = []

    @property
    def operations(self) -> int:
        """How much computing has gone into noise so far."""
        return 0

    @abstractmethod
    def batches(self) -> Iterator[list[Question]]:
        """All the questions. The first batch has those that are not merely random."""

    @abstractmethod
    def measure(self, questions: Sequence[Question], constants: Constants, care: Care) -> None:
        """Give each question its noise under one reference."""

    @abstractmethod
    def coverage(self, questions: Sequence[Question]) -> Coverage | None:
        """What some questions reach, if that can be measured."""

    @abstractmethod
    def caveats(self) -> list[Caveat]:
        """What the verdict should mention, once the first batch has been given."""

    @abstractmethod
    def line_of(self, site: int) -> Site | None:
        """Where a comparison of the questions' paths stands."""


class LiveExam(Exam):
    """Runs the Fortran. `stored` are further cases, from a record."""

    def __init__(
        self, routine: Routine, cases: int, seed: int, stored: Sequence[Case] = ()
    ) -> None:
        super().__init__(routine)
        assert routine.fortran is not None
        self._fortran, self._cases, self._stored = routine.fortran, cases, stored
        self._answered = 0
        # By the Fortran's name, since a description's can be spelt in many ways.
        self.seed = f"{seed} {zlib.crc32(routine.units[0].encode())}"
        self._rng, self._maker = Random(self.seed), CaseMaker(routine)
        with ThreadPoolExecutor() as pool:
            watching = pool.submit(build, self._fortran.code, WATCHING)
            written = pool.submit(self._fortran.build_as_written)
            self._fortran.prepare()
        self._watcher = self.enter_context(Worker(watching.result()))
        self._search = Search(routine, self._watcher, Random(f"search {self.seed}"))
        self.references = {Constants.AS_COMPILED: ReferenceBuild(self._fortran)}
        if written.result():
            self.references[Constants.AS_WRITTEN] = ReferenceBuild(self._fortran, written.result())
        for reference in self.references.values():
            self.enter_context(reference)
        self._sample: list[Specimen] = []
        self._real_draws: list[Draws] = []

    @property
    def operations(self) -> int:
        """Over its references."""
        return sum(reference.operations for reference in self.references.values())

    def batches(self) -> Iterator[list[Question]]:
        """The search goes on beside the later batches."""
        yield self.first_batch
        left, size = self._cases - _FIRST_BATCH, _BATCH // 4
        while left > 0:
            specimens = self._generated(min(size, left))
            questions = self._asked(specimens, CaseKind.GENERATED, are_counted=True)
            yield questions + self._searched(len(specimens) * _SEARCHED_FOR_EACH)
            left -= len(specimens)
            cost = sum(one.cost for one in specimens) / len(specimens)
            size = max(1, min(_BATCH, int(_BATCH_COST / cost)))

    @cached_property
    def edge_cases(self) -> list[Case]:
        """The routine's own, with their defaults filled in."""
        return [complete_case(self.routine, case) for case in self.routine.edge_cases()]

    @cached_property
    def first_batch(self) -> list[Question]:
        """The known cases, the stored ones, the first random ones, and what the search finds."""
        routine, questions = self.routine, []
        known = routine.known_cases()
        specimens = [self._given(one.case) for one in known]
        by_case = {id(specimen.case): one for specimen, one in zip(specimens, known, strict=True)}
        for question in self._asked(specimens, CaseKind.PUBLISHED, are_counted=True):
            question.known = by_case[id(question.case)]
            questions.append(question)
        real = [self._given(case) for case in routine.captured_cases()]
        questions += self._asked(real, CaseKind.CAPTURED, are_counted=True)
        self._real_draws = [one.draws for one in real if one.draws]
        examples = [self._given(case) for case in self.edge_cases]
        questions += self._asked(examples, CaseKind.EDGE, are_counted=True)
        count = min(self._cases, _FIRST_BATCH)
        for start in range(0, count, _ENOUGH_ABORTED + 10):
            specimens = self._generated(min(_ENOUGH_ABORTED + 10, count - start))
            questions += self._asked(specimens, CaseKind.GENERATED, are_counted=True)
            if self.skipped_count >= _ENOUGH_ABORTED and self.skipped_count > 4 * self._answered:
                break
        self._refuse_if_mostly_aborted()
        if count < _ENOUGH_ABORTED:
            # The search needs cases to start from, though the port was not to get them.
            self._asked(self._generated(_ENOUGH_ABORTED - count), CaseKind.EDGE, are_counted=False)
        share = min(1.0, max(count / _DEFAULT_CASES, 0.2))
        is_small = sum(one.cost for one in self._sample) < _SMALL_COST * len(self._sample)
        questions += self._searched(_SEARCHED * share * (1 + share * is_small))
        questions += self._from_record({repr(question.case) for question in questions})
        if all(_is_same_as_written(question) for question in questions):
            self.references.pop(Constants.AS_WRITTEN, None)
            for question in questions:
                question.answers.pop(Constants.AS_WRITTEN, None)
        return questions

    def ask(self, cases: Iterable[tuple[Case, Draws | None]]) -> list[Question | None]:
        """Further questions, with None for each case that the Fortran does not answer."""
        specimens: list[Specimen | None] = []
        for case, draws in cases:
            specimens.append(None)
            with suppress(InputError):
                specimens[-1] = Specimen(case, draws, self._fortran.request(case), _NOT_RUN)
        questions = self._questions(list(filter(None, specimens)), CaseKind.EDGE, watches=True)
        by_case = {id(question.case): question for question in questions}
        return [by_case.get(id(specimen.case)) if specimen else None for specimen in specimens]

    def measure(self, questions: Sequence[Question], constants: Constants, care: Care) -> None:
        """No case is measured twice in the same way."""
        wanted = [
            one
            for one in questions
            if constants not in one.noises or one.noises[constants][1] < care
        ]
        cases, answers = [q.case for q in wanted], [q.answers[constants] for q in wanted]
        reference = self.references[constants]
        cost = max((one.cost for one in wanted), default=1.0)
        noises = measure_noise(self.routine, reference, cases, answers, care, cost)
        for question, noise in zip(wanted, noises, strict=True):
            if question.is_undefined:
                noise = boundless(self.routine, question.answers[constants])
            question.noises[constants] = noise, care

    def coverage(self, questions: Sequence[Question]) -> Coverage | None:
        """Each case runs in a process of its own, which leaves its counts as it ends."""
        self._watcher.most_steps = 0
        self._watcher.end_process()
        forget_counts(self._watcher)
        for question in questions:
            self._fortran.run(self._watcher, [self._fortran.request(question.case)])
            self._watcher.end_process()
        return read_coverage(self._watcher.build, self._watcher.folder, self.routine.units)

    def caveats(self) -> list[Caveat]:
        """What the Fortran itself was seen to do."""
        return self._caveats

    def line_of(self, site: int) -> Site | None:
        """By the build's own table of lines."""
        return self._lines.get(site)

    def varied_cases(self) -> list[Case]:
        """Some cases of the first batch, which between them take every way that it does."""
        batch = self.first_batch
        return [one.case for one in (*covering(batch), *batch[:: max(1, len(batch) // 60)])]

    def thresholds(self) -> list[tuple[Threshold, Site | None]]:
        """The constants that an IF compares an input with, beyond that input's range."""
        if self.routine.generate:
            return []
        found = thresholds_beyond_ranges(self._search.frontier, self._sample)
        placed = [(one, self.line_of(one.site) if found else None) for one in found]
        return [
            (one, line) for one, line in placed if line is None or self._is_test(line, one.value)
        ]

    def statement_at(self, line: Site) -> str:
        """The text of the statement that a line belongs to."""
        source = next(one for one in self._fortran.code.sources if one.name == line.file)
        own = (s.text for s in source.statements if s.first_line <= line.line <= s.last_line)
        return " ".join(next(own, "").split())

    @cached_property
    def _caveats(self) -> list[Caveat]:
        caveats = [*self.routine.audit(self.varied_cases())]
        caveats += [_beyond_range(*pair) for pair in self.thresholds()]
        if find_compiler().gcov is None:
            caveats.append(
                Caveat(
                    "Coverage was not measured, since the gcov that belongs to this gfortran is "
                    "not on the PATH. It comes with the gcc of the same version.",
                    "coverage was not measured",
                )
            )
        return caveats

    @cached_property
    def _lines(self) -> dict[int, Site]:
        sites = {goal.number for goal in self._search.frontier.goals.values()}
        return lines_of(self._watcher.build, sorted(sites))

    def _is_test(self, line: Site, value: float) -> bool:
        """A test for equality with a variable is no edge. That mostly holds an earlier input."""
        code = self.statement_at(line).upper().replace(" ", "")
        numbers = (float(one.replace("D", "E")) for one in _NUMBER.findall(code))
        is_written = any(math.isclose(one, abs(value), rel_tol=1e-5) for one in numbers)
        if isinstance(value, int) and re.search(r"\*\*[A-Z(]", code) and not is_written:
            # The compiler tests the exponent of a whole power by itself.
            return False
        if _EQUALITY.search(code) and not _ORDERING.search(code):
            return isinstance(value, int) or is_written
        return code.startswith(("IF(", "ELSEIF(", "SELECT", "CASE", "END", "WHERE(", "GOTO"))

    def _given(self, given: Case) -> Specimen:
        case = complete_case(self.routine, given)
        return Specimen(case, self._draws_of(case), self._fortran.request(case), _NOT_RUN)

    def _draws_of(self, case: Case) -> Draws | None:
        """With the ends of their ranges, within which they can be changed."""
        draws = self._maker.draws_of(case) if self.routine.admits(case) else None
        made = remade(self._maker, draws, Random(0)) if draws is not None else None
        return made and made[1]

    def _generated(self, count: int) -> list[Specimen]:
        specimens, make, request = [], self._maker.make, self._fortran.request
        for _ in range(count):
            # Ranges cannot say how a real call's inputs go together, so most cases stay near one.
            is_near = self._real_draws and self._rng.random() < _NEAR_A_REAL_CALL
            near = is_near and remade(self._maker, blended(self._real_draws, self._rng), self._rng)
            source = DrawSource(self._rng, near[1] if near else None)
            case = make(source)
            try:
                specimens.append(Specimen(case, source.draws, request(case), _NOT_RUN))
            except InputError as error:
                is_own = self.routine.generate is None or str(error).startswith(self.routine.name)
                raise (error if is_own else self.routine.generator_error(str(error))) from None
        return specimens

    def _searched(self, budget: float) -> list[Question]:
        return self._questions(self._search.explore(budget), CaseKind.EDGE, watches=False)

    def _from_record(self, asked: set[str]) -> list[Question]:
        """The search is not told of these, so that it finds the same with a record as without."""
        fresh = [case for case in self._stored if repr(case) not in asked]
        return list(filter(None, self.ask((case, self._draws_of(case)) for case in fresh)))

    def _asked(
        self, specimens: list[Specimen], kind: CaseKind, *, are_counted: bool
    ) -> list[Question]:
        runs = self._fortran.answers([one.request for one in specimens])
        answered = [
            pair for pair in zip(specimens, runs, strict=True) if pair[1].answer is not None
        ]
        if are_counted:
            self._answered += len(answered)
            self.skipped_count += len(runs) - len(answered)
            skipped = zip(specimens, runs, strict=True) if len(answered) < len(runs) else ()
            self.skipped += [
                (one.case, str(run.error)) for one, run in skipped if run.answer is None
            ]
            del self.skipped[_MOST_SKIPPED_KEPT:]
        self._search.watch([specimen for specimen, _ in answered])
        self._sample += [specimen for specimen, _ in answered[: _FIRST_BATCH - len(self._sample)]]
        return self._with_answers(answered, kind)

    def _questions(
        self, specimens: list[Specimen], kind: CaseKind, *, watches: bool
    ) -> list[Question]:
        runs = self._fortran.answers([one.request for one in specimens])
        answered = [
            pair for pair in zip(specimens, runs, strict=True) if pair[1].answer is not None
        ]
        if watches:
            self._search.trace([specimen for specimen, _ in answered])
        return self._with_answers(answered, kind)

    def _with_answers(
        self, answered: list[tuple[Specimen, FortranRun]], kind: CaseKind
    ) -> list[Question]:
        compiled = Constants.AS_COMPILED
        questions = [
            Question(
                one.case,
                kind,
                {compiled: run.answer or {}},
                one.run.comparisons,
                one.draws,
                one.cost,
                is_undefined=bool(one.run.exceptions & UNDEFINED),
            )
            for one, run in answered
        ]
        if written := self.references.get(Constants.AS_WRITTEN):
            runs = written.answers([specimen.request for specimen, _ in answered])
            for question, run in zip(questions, runs, strict=True):
                if run.answer is not None:
                    question.answers[Constants.AS_WRITTEN] = run.answer
        return questions

    def _refuse_if_mostly_aborted(self) -> None:
        if self.skipped_count > self._answered:
            case, reason = min(self.skipped, key=lambda pair: len(repr(pair[0])))
            raise InputError(
                f"no verdict on {self.routine.name}: the Fortran gave no answer to "
                f"{self.skipped_count} of {self.skipped_count + self._answered} cases. For "
                f"example, on {shortened(json.dumps(case), 500)}, {reason}. "
                + self.routine.advice(reason)
            )


def obstacle_to_running(routine: Routine) -> str | None:
    """Why the routine cannot be called and compiled again, if it cannot."""
    try:
        find_compiler()
        if routine.fortran is None:
            return "its sources are missing"
        routine.fortran.check_available()
    except FortranMissingError as error:
        return str(error).partition(". ")[0]
    return None


def covering(questions: Sequence[Question], reached: set[int] | None = None) -> list[Question]:
    """The first of some questions to take each way of each comparison that `reached` lacks."""
    reached = set() if reached is None else reached
    ways, owners = outcomes_of(
        *read_comparisons([q.way for q in questions if isinstance(q.way, bytes)])
    )
    # Code that makes no comparison has one way, which its first case takes.
    first_with = {0: 0} if questions else {}
    distinct, places = np.unique(ways, return_index=True)
    first_with |= zip(distinct.tolist(), owners[places].tolist(), strict=True)
    chosen = {owner for way, owner in first_with.items() if way not in reached}
    reached.update(first_with)
    return [questions[owner] for owner in sorted(chosen)]


def _is_same_as_written(question: Question) -> bool:
    return question.answers.get(Constants.AS_WRITTEN) == question.answers[Constants.AS_COMPILED]


def _beyond_range(threshold: Threshold, line: Site | None) -> Caveat:
    name, value, low, high, _ = threshold
    where = f"{PurePath(line.file).name}, line {line.line}" if line else "A test in the Fortran"
    return Caveat(
        f"{where} turns where {name} is {value:g}, which is outside the range of {name}, "
        f"{low:g} to {high:g}. Widen the range if the port will meet such values.",
        f"{value:g} is outside the range of {name}",
    )
