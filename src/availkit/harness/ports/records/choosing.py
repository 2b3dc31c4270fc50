"""Choosing the cases of a record."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.agreement import CANCELLED, Noise, noise_limit, size_of
from availkit.harness.ports.exams import LiveExam, covering
from availkit.harness.ports.marks import CaseKind, Question
from availkit.harness.ports.noise import Care
from availkit.harness.ports.records.format import (
    Origin,
    Purpose,
    Record,
    RecordedCase,
    RecordedFields,
)
from availkit.harness.ports.records.lines import as_line
from availkit.harness.ports.records.staleness import RecordStanding
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import DOUBLE, SINGLE, Routine

_CANDIDATES = 500
#: Cases for each doubling of each size. More than one, since a case may happen to hide a fault.
_PER_SIZE, _NOISY_TRIES = 2, 3
#: Of a routine's room, the share for ordinary cases. What the search found has the rest.
_GENERATED_SHARE, _MOST_GENERATED = 0.3, 200
#: A case longer than this is stored only once for its size.
_LONG_CASE_BYTES = 2000
_MOST_TIES = 256
_COMPILED = Constants.AS_COMPILED


def make_record(standing: RecordStanding, *, afresh: bool) -> Record:
    """Run the Fortran on a record's cases, unless `afresh`, and on those that it lacks."""
    routine, earlier = standing.routine, () if afresh else standing.inputs
    assert routine.fortran is not None
    with LiveExam(routine, _CANDIDATES, seed=0) as exam:
        chosen: dict[str, tuple[Purpose, Question]] = {}

        def keep(purpose: Purpose, questions: Iterable[Question | None]) -> None:
            for question in filter(None, questions):
                chosen.setdefault(repr(question.case), (purpose, question))

        batch = exam.first_batch
        keep(Purpose.PUBLISHED, (one for one in batch if one.kind is CaseKind.PUBLISHED))
        keep(Purpose.CAPTURED, (one for one in batch if one.kind is CaseKind.CAPTURED))
        keep(Purpose.EXAMPLE, exam.ask((case, None) for case in exam.edge_cases))
        for purpose, case in earlier:
            if purpose not in (Purpose.PUBLISHED, Purpose.EXAMPLE):
                keep(purpose, exam.ask([(case, None)]))
        reached: set[int] = set()
        covering([question for _, question in chosen.values()], reached)
        keep(Purpose.COVERAGE, covering(sorted(batch, key=_length), reached))
        found = [one for one in batch if one.kind is CaseKind.EDGE]
        keep(Purpose.EDGE, _within((1 - _GENERATED_SHARE) * routine.record_bytes, found))
        # New ranges need ordinary cases too. Otherwise a diff should show only what has moved.
        if not earlier or any("sources" not in change.words for change in standing.changes):
            generated = [one for one in batch if one.kind is CaseKind.GENERATED]
            keep(Purpose.SIZE, _spanning_sizes(exam, generated))
            room = _GENERATED_SHARE * routine.record_bytes
            keep(Purpose.GENERATED, _within(room, generated)[:_MOST_GENERATED])
        if not chosen:
            raise InputError(f"the Fortran of {routine.name} gave no answer to any generated input")
        return _record(exam, list(chosen.values()))


def _record(exam: LiveExam, chosen: list[tuple[Purpose, Question]]) -> Record:
    routine, questions = exam.routine, [question for _, question in chosen]
    assert routine.fortran is not None
    for constants in exam.references:
        own = (q for q in questions if constants in q.answers)
        differing = [
            q for q in own if constants is _COMPILED or q.answers[constants] != q.answers[_COMPILED]
        ]
        exam.measure(differing, constants, Care.THOROUGH)
    paths = [question.path for question in questions]
    sites = sorted({outcome // 8 for path in paths for outcome in path})
    numbers = {site: number for number, site in enumerate(sites)}
    cases = tuple(
        RecordedCase(
            purpose,
            question.case,
            question.answers,
            {constants: _notable(routine, question, constants) for constants in exam.references},
            frozenset(8 * numbers[outcome // 8] + outcome % 8 for outcome in path),
            question.known.half_units if question.known else {},
        )
        for (purpose, question), path in zip(chosen, paths, strict=True)
    )
    shared = tuple(sorted(routine.sequence.shared)) if routine.sequence else ()
    fields = RecordedFields(
        routine.inputs, routine.outputs, routine.is_single, shared, routine.parameters
    )
    return Record(
        PurePath(routine.name).name,
        Origin.of(routine.fortran.code),
        exam.coverage(covering(questions)),
        cases,
        fields if routine.settings else None,
        routine.settings,
        tuple(exam.caveats()),
        tuple(map(exam.line_of, sites)),
    )


def _notable(routine: Routine, question: Question, constants: Constants) -> Noise:
    """Noise that the plain tolerance covers is left out, unless it shows that terms cancel."""
    if constants not in question.noises:
        return Noise()
    noise, answer = question.noises[constants][0], question.answers[constants]
    usual, notable = SINGLE if routine.is_single else DOUBLE, {}
    for one in routine.answer_type.fields:
        relative = min(usual, routine.tolerance_of(one.name).relative, CANCELLED[routine.is_single])
        scalars = one.type.scalars(answer[one.name], answer[one.name]) or ()
        allowances = [
            allowance if allowance > relative * size_of(scalar) or type(scalar) is int else 0.0
            for allowance, scalar in zip(noise.allowances.get(one.name, ()), scalars, strict=False)
        ]
        if any(allowances):
            notable[one.name] = allowances
    return Noise(notable, noise.is_fragile)


def _spanning_sizes(exam: LiveExam, candidates: Sequence[Question]) -> Iterator[Question]:
    """For each length, count of ties, whole number and exponent: every doubling, and the most."""
    sizes = {one: dict(_sizes(exam.routine, one)) for one in candidates}
    names = {name for own in sizes.values() for name in own}
    largest = {name: max(own.get(name, 0) for own in sizes.values()) for name in names}
    taken: Counter[tuple[str, int]] = Counter()
    passed_over: Counter[tuple[str, int]] = Counter()
    for question in sorted(
        candidates, key=lambda one: (_dullness(exam.routine, one), _length(one))
    ):
        classes = [
            (name, -1 if size == largest[name] else size.bit_length())
            for name, size in sizes[question].items()
        ]
        wanted = 1 if _length(question) > _LONG_CASE_BYTES else _PER_SIZE
        if any(taken[size_class] < wanted for size_class in classes):
            # A noisy case would hide a fault, so it is taken only when others have been tried.
            passed_over.update(classes)
            is_last_resort = any(
                passed_over[one] > _NOISY_TRIES and not taken[one] for one in classes
            )
            if is_last_resort or not _is_noisy(exam, question):
                taken.update(classes)
                yield question


def _sizes(routine: Routine, question: Question) -> Iterator[tuple[str, int]]:
    for name, value in question.case.items():
        if isinstance(value, list):
            yield name, len(value)
            if value and not isinstance(value[0], list | dict):
                # Cut short, since a case for each doubling of this too would take much room.
                yield f"ties in {name}", min(max(Counter(value).values()), _MOST_TIES)
        elif type(value) is int:
            yield name, abs(value)
    answer = question.answers[_COMPILED]
    yield from ((f"answer {n}", len(v)) for n, v in answer.items() if isinstance(v, list))
    # The answers' orders of magnitude, below 1 and above it. They are not worth a long case.
    sizes = [size for size in map(size_of, _scalars(routine, question)) if size]
    if sizes and _length(question) <= _LONG_CASE_BYTES:
        yield "smallest answer", max(0, -int(f"{min(sizes):e}".partition("e")[2]))
        yield "largest answer", max(0, int(f"{min(max(sizes), 1e308):e}".partition("e")[2]))


def _is_noisy(exam: LiveExam, question: Question) -> bool:
    exam.measure([question], _COMPILED, Care.QUICK)
    routine, answer, noisy = exam.routine, question.answers[_COMPILED], 0
    for one in routine.answer_type.fields:
        scalars = one.type.scalars(answer[one.name], answer[one.name]) or ()
        allowances = question.noises[_COMPILED][0].allowances.get(one.name, ())
        pairs = zip(allowances, scalars, strict=False)
        noisy += sum(allowed > noise_limit(routine) * size_of(scalar) for allowed, scalar in pairs)
    return 2 * noisy > len(_scalars(routine, question))


def _dullness(routine: Routine, question: Question) -> tuple[float, bool]:
    """An answer of 0 or 1 would hide most faults, and so would inputs that are all alike."""
    scalars = _scalars(routine, question)
    lists = (v for v in question.case.values() if isinstance(v, list))
    inputs = [item for own in lists for item in own if not isinstance(item, list | dict)]
    share = sum(scalar in (0, 1) for scalar in scalars) / len(scalars) if scalars else 1.0
    return round(share, 1), len(inputs) > 1 and len(set(inputs)) <= 2


def _within(room: float, questions: Sequence[Question]) -> list[Question]:
    """As many as there is room for: the shorter half first, evenly through each half."""
    lengths = {question: _length(question) for question in questions}
    median = sorted(lengths.values())[len(lengths) // 2] if lengths else 0
    places = {question: place for place, question in enumerate(questions)}
    kept = []
    for question in sorted(questions, key=lambda one: (lengths[one] > median, places[one] % 7)):
        if lengths[question] <= room:
            room -= lengths[question]
            kept.append(question)
    return sorted(kept, key=places.__getitem__)


def _length(question: Question) -> int:
    return len(as_line({"input": question.case, "output": question.answers[_COMPILED]}))


def _scalars(routine: Routine, question: Question) -> list[Any]:
    answer = question.answers[_COMPILED]
    return routine.answer_type.scalars(answer, answer) or []
