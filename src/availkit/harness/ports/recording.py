"""Choosing the cases of a record, and holding today's Fortran to one."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.worker import FortranAbortedError
from availkit.harness.ports.agreement import NOISE_FACTOR, Difference, differences
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.exploring import Explorer
from availkit.harness.ports.noise import NoiseMeter
from availkit.harness.ports.records import Origin, Purpose, Record, RecordedCase, case_document
from availkit.harness.ports.routine import Case, Routine

_CANDIDATES = 600
#: Cases for each doubling of each size. More than one, since a case may happen to hide a fault.
_PER_SIZE = 2
#: Ordinary cases are added, the shorter half first, up to so many and so much text.
_MOST_GENERATED, _GENERATED_BYTES = 150, 22_000
#: A case longer than this is stored only once for its size.
_LONG_CASE_BYTES = 2000
_BULKY_BYTES = 6000


@dataclass(frozen=True)
class MovedCase:
    """A stored case that the Fortran no longer answers as it did."""

    stored: RecordedCase
    #: The outputs that moved by more than rounding. Empty if the case no longer runs.
    changes: tuple[Difference, ...]
    refusal: str | None = None


def moved_cases(routine: Routine, record: Record) -> Iterator[MovedCase]:
    """Hold the Fortran to a record, by the rule that a port is held to."""
    for stored in record.cases:
        try:
            now = routine.answer(routine.legacy, complete_case(routine, stored.case))
        except (InputError, FortranAbortedError) as error:
            yield MovedCase(stored, (), str(error))
            continue
        found = differences(routine, stored.case, stored.answer, now, stored.noise_source)
        if changes := tuple(change for change in found if not change.within_tolerance):
            yield MovedCase(stored, changes)


def make_record(routine: Routine, earlier: Record | None) -> Record:
    """Run the Fortran on an earlier record's cases, and on any that it lacks, or on new ones."""
    assert routine.fortran is not None
    with Explorer(routine, seed=0) as explorer, NoiseMeter(routine) as noise:
        stored: dict[str, RecordedCase] = {}

        def store(purpose: Purpose, cases: Iterable[Case]) -> list[Case]:
            answered = list(_answered(routine, noise, purpose, cases))
            for one in answered:
                stored.setdefault(json.dumps(one.case), one)
            return [one.case for one in answered]

        known = store(Purpose.PUBLISHED, routine.published())
        known += store(Purpose.EXAMPLE, routine.examples())
        for one in earlier.cases if earlier else ():
            if one.purpose not in (Purpose.PUBLISHED, Purpose.EXAMPLE):
                known += store(one.purpose, [one.case])
        explorer.count(known)

        candidates = explorer.generate(_CANDIDATES)
        shortest_first = sorted(candidates, key=lambda case: len(repr(case)))
        store(Purpose.COVERAGE, explorer.keep_new(shortest_first))
        store(Purpose.COVERAGE, explorer.search(known + candidates))
        if earlier is None:
            answered = list(_answered(routine, noise, Purpose.GENERATED, candidates))
            answered = [one for one in answered if not _is_bulky(one)]
            store(Purpose.SIZE, _spanning_sizes(answered))
            store(Purpose.GENERATED, _filling_the_budget(answered))
        origin = Origin.of(routine.fortran.code())
        return Record(routine.name, origin, explorer.coverage, tuple(stored.values()))


def _answered(
    routine: Routine, noise: NoiseMeter, purpose: Purpose, cases: Iterable[Case]
) -> Iterator[RecordedCase]:
    """The cases that the Fortran answers. Noise that the plain tolerance covers is left out."""
    for given in cases:
        try:
            case = complete_case(routine, given)
            answer = routine.answer(routine.legacy, case)
        except (InputError, FortranAbortedError):
            if purpose in (Purpose.PUBLISHED, Purpose.EXAMPLE):
                raise
            continue
        notable = {
            name: np.where(
                NOISE_FACTOR * moves > routine.tolerance * np.abs(answer[name]), moves, 0
            )
            for name, moves in noise(case, answer).items()
        }
        yield RecordedCase(purpose, case, answer, notable)


def _spanning_sizes(candidates: list[RecordedCase]) -> Iterator[Case]:
    """For each length of list and each whole number: every doubling, and the largest."""
    sizes = [dict(_sizes(one.case)) for one in candidates]
    largest = {name: max(own.get(name, 0) for own in sizes) for name in set().union(*sizes)}
    taken: Counter[tuple[str, int]] = Counter()
    for place in sorted(range(len(candidates)), key=lambda i: _dullness(candidates[i])):
        classes = [
            (name, -1 if size == largest[name] else size.bit_length())
            for name, size in sizes[place].items()
        ]
        wanted = 1 if _bytes(candidates[place]) > _LONG_CASE_BYTES else _PER_SIZE
        if any(taken[size_class] < wanted for size_class in classes):
            taken.update(classes)
            yield candidates[place].case


def _sizes(case: Case) -> Iterator[tuple[str, int]]:
    for name, value in case.items():
        if isinstance(value, list):
            yield name, len(value)
        elif type(value) is int:
            yield name, abs(value)


def _dullness(stored: RecordedCase) -> tuple[float, float]:
    """An answer of 0 or 1, or one that is lost in noise, would hide most faults."""
    values = _flat(stored.answer.values())
    noise = _flat(np.broadcast_to(stored.noise[n], np.shape(v)) for n, v in stored.answer.items())
    is_dull = np.isin(values, (0, 1)) | (noise > 1e-4 * np.abs(values))
    inputs = _flat(v for v in stored.case.values() if isinstance(v, list) and np.ndim(v[:1]) == 1)
    is_constant = len(inputs) > 1 and len(np.unique(inputs)) <= 2
    return round(float(is_dull.mean()), 1) if len(values) else 1.0, is_constant


def _filling_the_budget(candidates: list[RecordedCase]) -> Iterator[Case]:
    median = np.median([_bytes(one) for one in candidates]) if candidates else 0
    left = _GENERATED_BYTES
    for one in sorted(candidates, key=lambda one: _bytes(one) > median)[:_MOST_GENERATED]:
        if _bytes(one) <= left:
            left -= _bytes(one)
            yield one.case


def _is_bulky(stored: RecordedCase) -> bool:
    """Whether a short input has a very long answer, as a random generator's may."""
    return _bytes(stored) > max(_BULKY_BYTES, 100 * len(json.dumps(stored.case)))


def _bytes(stored: RecordedCase) -> int:
    return len(json.dumps(case_document(stored), separators=(",", ":")))


def _flat(values: Iterable[Any]) -> Any:
    return np.concatenate([np.empty(0), *(np.ravel(np.asarray(v, dtype=float)) for v in values)])
