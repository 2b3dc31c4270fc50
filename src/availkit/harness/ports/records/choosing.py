"""Choosing the cases of a record, and holding today's Fortran to one."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.agreement import (
    NOISE_FACTOR,
    Difference,
    Noise,
    NoiseSource,
    differences,
    noise_limit,
    numeric,
)
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.noise import NoiseMeter
from availkit.harness.ports.records.format import (
    Origin,
    Purpose,
    Record,
    RecordedCase,
    case_document,
    interface_of,
)
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.search.searching import Explorer

_CANDIDATES = 500
#: Cases for each doubling of each size. More than one, since a case may happen to hide a fault.
_PER_SIZE, _NOISY_TRIES = 2, 3
#: Ordinary cases are added, the shorter half first, up to so many and so much text.
_MOST_GENERATED, _GENERATED_BYTES = 150, 12_000
#: A case longer than this is stored only once for its size.
_LONG_CASE_BYTES = 2000
_MOST_TIES = 256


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
    with Explorer(routine, seed=0) as explorer, NoiseMeter(routine) as meter:
        stored: dict[str, RecordedCase] = {}
        measured: dict[str, Noise] = {}

        def noise(case: Case, answer: Answer) -> Noise:
            if (key := json.dumps(case)) not in measured:
                measured[key] = meter(case, answer)
            return measured[key]

        def keep(purpose: Purpose, answered: Iterable[RecordedCase]) -> None:
            for one in answered:
                notable = _notable(routine, one.answer, noise(one.case, one.answer))
                stored.setdefault(
                    json.dumps(one.case), replace(one, purpose=purpose, noise=notable)
                )

        def store(purpose: Purpose, cases: Iterable[Case]) -> list[Case]:
            answered = list(_answered(routine, purpose, cases))
            keep(purpose, answered)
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
            answered = list(_answered(routine, Purpose.GENERATED, candidates))
            keep(Purpose.SIZE, _spanning_sizes(answered, partial(_is_noisy, routine, noise)))
            keep(Purpose.GENERATED, _filling_the_budget(answered))
        if not stored:
            raise InputError(f"the Fortran of {routine.name} gave no answer to any generated input")
        origin = Origin.of(routine.fortran.code())
        name = PurePath(routine.name).name
        return Record(
            name, origin, explorer.coverage, tuple(stored.values()), interface_of(routine)
        )


def _answered(routine: Routine, purpose: Purpose, cases: Iterable[Case]) -> Iterator[RecordedCase]:
    """The cases that the Fortran answers, with their noise not yet measured."""
    for given in cases:
        try:
            case = complete_case(routine, given)
            answer = routine.answer(routine.legacy, case)
        except (InputError, FortranAbortedError):
            if purpose in (Purpose.PUBLISHED, Purpose.EXAMPLE):
                raise
            continue
        yield RecordedCase(purpose, case, answer, {})


def _notable(routine: Routine, answer: Answer, noise: Noise) -> Noise:
    """Noise that the plain tolerance covers is left out."""
    return {
        name: np.where(
            NOISE_FACTOR * moves > routine.tolerance * np.abs(numeric(answer[name])), moves, 0
        )
        for name, moves in noise.items()
    }


def _spanning_sizes(
    candidates: list[RecordedCase], is_noisy: Callable[[RecordedCase], bool]
) -> Iterator[RecordedCase]:
    """For each length, count of ties, whole number and exponent: every doubling, and the most."""
    sizes = [dict(_sizes(one)) for one in candidates]
    largest = {name: max(own.get(name, 0) for own in sizes) for name in set().union(*sizes)}
    lengths = [_bytes(one) for one in candidates]
    taken: Counter[tuple[str, int]] = Counter()
    passed_over: Counter[tuple[str, int]] = Counter()
    for place in sorted(
        range(len(candidates)), key=lambda i: (_dullness(candidates[i]), lengths[i])
    ):
        classes = [
            (name, -1 if size == largest[name] else size.bit_length())
            for name, size in sizes[place].items()
        ]
        wanted = 1 if lengths[place] > _LONG_CASE_BYTES else _PER_SIZE
        if any(taken[size_class] < wanted for size_class in classes):
            # A noisy case would hide a fault, so it is taken only when others have been tried.
            passed_over.update(classes)
            is_last_resort = any(
                passed_over[one] > _NOISY_TRIES and not taken[one] for one in classes
            )
            if not is_last_resort and is_noisy(candidates[place]):
                continue
            taken.update(classes)
            yield candidates[place]


def _sizes(stored: RecordedCase) -> Iterator[tuple[str, int]]:
    for name, value in stored.case.items():
        if isinstance(value, list):
            yield name, len(value)
            if value and not isinstance(value[0], list):
                # Cut short, since a case for each doubling of this too would take much room.
                yield f"ties in {name}", min(max(Counter(value).values()), _MOST_TIES)
        elif type(value) is int:
            yield name, abs(value)
    yield from ((f"answer {n}", len(v)) for n, v in stored.answer.items() if isinstance(v, list))
    # The answers' orders of magnitude, below 1 and above it. They are not worth a long case.
    sizes = np.abs(_flat(stored.answer.values()))
    if (sizes := sizes[sizes > 0]).size and _bytes(stored) <= _LONG_CASE_BYTES:
        yield "smallest answer", max(0, -int(np.log10(sizes.min())))
        yield "largest answer", max(0, int(np.log10(sizes.max())))


def _is_noisy(routine: Routine, noise: NoiseSource, stored: RecordedCase) -> bool:
    moves, sizes = (
        _flat(noise(stored.case, stored.answer).values()),
        np.abs(_flat(stored.answer.values())),
    )
    return len(moves) != len(sizes) or 2 * np.sum(
        NOISE_FACTOR * moves > noise_limit(routine) * sizes
    ) > len(sizes)


def _dullness(stored: RecordedCase) -> tuple[float, float]:
    """An answer of 0 or 1 would hide most faults, and so would inputs that are all alike."""
    values = _flat(stored.answer.values())
    is_dull = np.isin(values, (0, 1))
    inputs = _flat(v for v in stored.case.values() if isinstance(v, list) and np.ndim(v[:1]) == 1)
    is_constant = len(inputs) > 1 and len(np.unique(inputs)) <= 2
    return round(float(is_dull.mean()), 1) if len(values) else 1.0, is_constant


def _filling_the_budget(candidates: list[RecordedCase]) -> Iterator[RecordedCase]:
    sized = [(_bytes(one), one) for one in candidates]
    median = np.median([size for size, _ in sized]) if sized else 0
    left = _GENERATED_BYTES
    for size, one in sorted(sized, key=lambda pair: pair[0] > median)[:_MOST_GENERATED]:
        if size <= left:
            left -= size
            yield one


def _bytes(stored: RecordedCase) -> int:
    return len(json.dumps(case_document(stored), separators=(",", ":")))


def _flat(values: Iterable[Any]) -> Any:
    return np.concatenate([np.empty(0), *(np.ravel(numeric(v)) for v in values)])
