"""How far rounding alone moves the Fortran's answer to a case. No port has a part in this.

Noise is measured twice over. The operations are made to round in other ways, which may take the
Fortran down another branch. And the inputs are moved a little, since a port that adds in another
order rounds where the Fortran happened not to. Only the slope counts there, and never a jump.
"""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.running.worker import EndlessError
from availkit.harness.ports.agreement import Noise, distance
from availkit.harness.ports.references import ReferenceBuild
from availkit.harness.ports.routine import Answer, Case, FortranRun, Routine
from availkit.harness.ports.values import Real

#: A port may be off by this many times the furthest that any other rounding went.
ALLOWANCE_FACTOR = 2
#: A long computation averages its roundings by itself, so it is run fewer times.
_SHORT, _MOST_OPERATIONS = 100, 4_000_000
#: The inputs are taken to be uncertain by so many units in their last place.
_INPUT_UNITS = 4
_UNIT = {False: 2.0**-52, True: 2.0**-23}
#: The slope is taken over so many units, which is well clear of the answer's own rounding.
_STRIDE = {False: 1024, True: 64}
#: A product of a few numbers below this underflows or not, by the order in which it is taken.
#: In single precision a nudge shows that, and only an input that has lost digits is left out.
_TINY = {False: 1e-60, True: 1e-37}
_CASES_AT_ONCE = 32
#: A guess that spares a run. If it is too low, the thorough measure makes up for it.
_OPERATIONS_FOR_COST = 10_000


class Care(IntEnum):
    """How thoroughly noise is measured. More care never finds less."""

    GLANCE = 0
    QUICK = 1
    THOROUGH = 2


#: By care, so many other roundings, and so many directions for the inputs.
_ROUNDINGS, _DIRECTIONS = (1, 5, 80), (0, 1, 8)
#: And so many in which numbers that are computed alike may part. The bits are runtime/nudging.c's.
_PARTINGS, _PARTING, _MAGNIFIED = (0, 0, 10), 1 << 20, 1 << 21
#: The seeds that push every operation one way come after one that does not.
_FIRST_SEEDS = (3, 1, 2)


def measure_noise(
    routine: Routine,
    reference: ReferenceBuild,
    cases: Sequence[Case],
    answers: Sequence[Answer],
    care: Care,
    cost: float = math.inf,
) -> list[Noise]:
    """The noise of each case. `cost` is that of the dearest, as the search counts it."""
    noises = []
    for start in range(0, len(cases), _CASES_AT_ONCE):
        part = slice(start, start + _CASES_AT_ONCE)
        gauges = [_Gauge(routine, *pair) for pair in zip(cases[part], answers[part], strict=True)]
        _measure(reference, gauges, care, cost)
        noises += [gauge.noise() for gauge in gauges]
    return noises


def boundless(routine: Routine, answer: Answer) -> Noise:
    """That of a case on which no port can be blamed."""
    scalars = _scalars(routine, answer, answer).items()
    return Noise({name: [math.inf] * len(own or ()) for name, own in scalars}, is_fragile=True)


def _scalars(routine: Routine, answer: Answer, like: Answer) -> dict[str, list[Any] | None]:
    return {
        f.name: f.type.scalars(answer[f.name], like[f.name]) for f in routine.answer_type.fields
    }


def _measure(
    reference: ReferenceBuild, gauges: Sequence["_Gauge"], care: Care, cost: float
) -> None:
    requests = [reference.fortran.request(gauge.case) for gauge in gauges]
    if care is Care.THOROUGH or cost == math.inf:
        steps = [run.steps for run in reference.nudged(requests, [0] * len(requests), 0)]
    else:
        steps = [int(_OPERATIONS_FOR_COST * cost)] * len(gauges)
    shares = [
        min(1.0 if own < _SHORT else 0.4, _MOST_OPERATIONS / _ROUNDINGS[-1] / (own + 1))
        for own in steps
    ]

    def counts(by_care: tuple[int, ...]) -> list[int]:
        if care < Care.THOROUGH:
            return [by_care[care]] * len(gauges)
        return [max(by_care[Care.QUICK], int(by_care[care] * share)) for share in shares]

    tries = [
        (gauge, request, seed)
        for gauge, request, count in zip(gauges, requests, counts(_ROUNDINGS), strict=True)
        for seed in (*_FIRST_SEEDS, *range(4, count + 1))[:count]
    ]
    # Another rounding may keep a loop from ending.
    runs = reference.nudged([t[1] for t in tries], [t[2] for t in tries], 20 * max(steps) + 10**5)
    for (gauge, _, _), run in zip(tries, runs, strict=True):
        gauge.add_rounding(run)

    pairs = [
        (gauge, request, _PARTING + number)
        for gauge, request, count in zip(gauges, requests, counts(_PARTINGS), strict=True)
        for number in range(1, count + 1)
    ]
    near, far = (
        reference.nudged(
            [p[1] for p in pairs], [p[2] + more for p in pairs], 20 * max(steps) + 10**5
        )
        for more in (0, _MAGNIFIED)
    )
    for (gauge, _, _), *both in zip(pairs, near, far, strict=True):
        gauge.add_parting(*both)

    moved = [
        (add, own)
        for gauge, count in zip(gauges, counts(_DIRECTIONS), strict=True)
        for add, cases in gauge.moved_inputs(count)
        if (own := _requests(reference, cases))
    ]
    answered = iter(reference.answers([request for _, own in moved for request in own]))
    for add, own in moved:
        add(list(islice(answered, len(own))))


def _requests(reference: ReferenceBuild, cases: Sequence[Case]) -> list[Any]:
    with suppress(InputError):
        return [reference.fortran.request(case) for case in cases]
    return []


class _Gauge:
    """The noise of one case, as the evidence comes in."""

    def __init__(self, routine: Routine, case: Case, answer: Answer) -> None:
        self.case = case
        self._routine, self._answer = routine, answer
        self._scalars = partial(_scalars, routine, like=answer)
        self._wanted = {name: scalars or [] for name, scalars in self._scalars(answer).items()}
        self._allowances = {name: [0.0] * len(own) for name, own in self._wanted.items()}
        self._is_fragile = False

    def noise(self) -> Noise:
        if self._has_tiny_input():
            return boundless(self._routine, self._answer)
        return Noise({n: own for n, own in self._allowances.items() if any(own)}, self._is_fragile)

    def add_rounding(self, run: FortranRun) -> None:
        if run.answer is None:
            self._is_fragile |= not isinstance(run.error, EndlessError)
        elif run.answer != self._answer:
            scalars = self._scalars(run.answer)
            if _has_overflowed(scalars) and not _has_overflowed(self._wanted):
                # That excuses a port that overflows too, and none that gives another number.
                self._is_fragile = True
                return
            for name, got in scalars.items():
                wanted = self._wanted[name]
                moves = [math.inf] * len(wanted) if got is None else map(distance, wanted, got)
                self._allow(name, [ALLOWANCE_FACTOR * move for move in moves])

    def add_parting(self, near: FortranRun, far: FortranRun) -> None:
        """A move that grows with the pushes is rounding. One that does not is a broken tie."""
        if near.answer is None or far.answer is None:
            return
        nears, fars = self._scalars(near.answer), self._scalars(far.answer)
        for name, wanted in self._wanted.items():
            if (first := nears[name]) and (second := fars[name]):
                moves = zip(
                    map(distance, wanted, first), map(distance, wanted, second), strict=True
                )
                are_real = (isinstance(one, float | complex) for one in wanted)
                self._allow(
                    name,
                    [
                        ALLOWANCE_FACTOR * short
                        if is_real and 16 * short < long < 256 * short
                        else 0.0
                        for (short, long), is_real in zip(moves, are_real, strict=True)
                    ],
                )

    def moved_inputs(
        self, count: int
    ) -> Iterator[tuple[Callable[[list[FortranRun]], None], list[Case]]]:
        """Cases to run, each time with what takes in their answers."""
        for direction in range(count):
            cases = [self._moved(direction, strides) for strides in (1, 2, 3)]
            if cases[0] != self.case:
                yield self._add_slope, cases
        for way in (-1, 1):
            case = self._routine.case_type.with_reals(self.case, _long_singles_moved(way))
            if case != self.case:
                yield (lambda runs: self.add_rounding(runs[0])), [case]

    def _moved(self, direction: int, strides: int) -> Case:
        draw, is_single = random.Random(direction).uniform, self._routine.is_single
        step = strides * _STRIDE[is_single] * _UNIT[is_single]
        return self._routine.case_type.with_reals(  # type: ignore[no-any-return]
            self.case, lambda value, _: value * (1 + step * draw(-1, 1))
        )

    def _add_slope(self, runs: list[FortranRun]) -> None:
        """From three points on one side of the case. Two like steps show that neither is a jump."""
        answers = [self._scalars(run.answer) for run in runs if run.answer is not None]
        share = _INPUT_UNITS / _STRIDE[self._routine.is_single]
        for name, wanted in self._wanted.items() if len(answers) == 3 else ():
            first, second, third = (one[name] for one in answers)
            if first is None or second is None or third is None:
                continue
            slopes = [0.0] * len(wanted)
            for place, one in enumerate(wanted):
                if isinstance(one, float | complex):
                    near, far = second[place] - first[place], third[place] - second[place]
                    if distance(near, far) < distance(0.0, near):
                        slopes[place] = share * min(distance(0.0, near), distance(0.0, far))
            self._allow(name, slopes)

    def _allow(self, name: str, allowances: list[float]) -> None:
        self._allowances[name] = list(map(max, self._allowances[name], allowances))

    def _has_tiny_input(self) -> bool:
        """One so small that only a range or a constant of such a size asks to be right on it."""
        floor = min(_TINY[self._routine.is_single], self._routine.smallest_named)
        scalars = self._routine.case_type.scalars(self.case, self.case) or ()
        parts = (
            p for one in scalars if isinstance(one, float | complex) for p in (one.real, one.imag)
        )
        guards = self._routine.tiny_constants
        tiny = (abs(part) for part in parts if 0 < abs(part) < floor)
        return any(not any(guard / 10 < size < 10 * guard for guard in guards) for size in tiny)


def _has_overflowed(scalars: Mapping[str, list[Any] | None]) -> bool:
    reals = (one for own in scalars.values() for one in own or () if isinstance(one, float))
    return not all(map(math.isfinite, reals))


def _long_singles_moved(way: int) -> Callable[[float, Real], float]:
    """An input that takes all of single precision's digits may lie to either side of a constant
    that it is rounded to, for a port in double."""

    def moved(value: float, kind: Real) -> float:
        if not kind.is_single or float(f"{value:.6g}") == value:
            return value
        with np.errstate(over="ignore"):
            nearest = np.float32(value)
            is_exact = float(nearest) == value
            return value if is_exact else float(np.nextafter(nearest, np.float32(way * np.inf)))

    return moved
