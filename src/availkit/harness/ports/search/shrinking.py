"""Making a failing case small enough to work through by hand."""

import time
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from availkit.harness.ports.routine import Case, Routine

# Each round starts the port again. The time limit is for a port that is slow to start.
_MOST_ROUNDS, _TIME_LIMIT_SECONDS = 30, 4
_BATCH, _MOST_CHANGES = 50, 2000


def shrink(
    routine: Routine, case: Case, first_failing: Callable[[list[Case]], Case | None]
) -> Case:
    """Simplify a case for as long as it fails. `first_failing` picks from a batch of candidates."""
    deadline = time.monotonic() + _TIME_LIMIT_SECONDS
    candidates = _candidates(routine, case)
    for _ in range(_MOST_ROUNDS):
        if time.monotonic() > deadline or not (batch := list(islice(candidates, _BATCH))):
            break
        if (smaller := first_failing(batch)) is not None:
            case, candidates = smaller, _candidates(routine, smaller)
    return case


def _candidates(routine: Routine, case: Case) -> Iterator[Case]:
    # With a domain, a smaller size cuts the lists too, which is the boldest step of all.
    sizes = (name for name, value in case.items() if routine.domain and type(value) is int)
    smaller = (case | {name: size} for name in sizes for size in _simpler_values(case[name]))
    changes = islice(chain(smaller, _simpler(routine, case)), _MOST_CHANGES)
    varied = (routine.varied(changed, case) for changed in changes)
    return (one for one in varied if one is not None and one != case)


def _simpler(routine: Routine, case: Case) -> Iterator[Case]:
    """Cases that differ by one step, boldest first. Each is strictly simpler, so shrinking ends."""
    defaults = {field.name: field.default for field in routine.inputs}
    lists = [name for name, value in case.items() if isinstance(value, list)]
    for length in sorted({len(case[name]) for name in lists}, reverse=True):
        # Lists of one length most likely run in parallel, and must lose the same places.
        parallel = [name for name in lists if len(case[name]) == length]
        groups = [parallel] + ([[name] for name in parallel] if len(parallel) > 1 else [])
        for names in groups:
            for start, stop in _stretches(length):
                yield case | {name: case[name][:start] + case[name][stop:] for name in names}
    for name, value in case.items():
        if value != defaults[name]:
            if defaults[name] is not None:
                yield case | {name: defaults[name]}
            for simpler in _simpler_values(value):
                yield case | {name: simpler}


def _stretches(length: int) -> Iterator[tuple[int, int]]:
    width = length
    while width:
        yield from ((start, start + width) for start in range(0, length, width))
        width //= 2


def _simpler_values(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            shorter = _stretches(len(item)) if isinstance(item, list) else ()
            options = [*(item[:start] + item[stop:] for start, stop in shorter)]
            for simpler in (*options, *_simpler_values(item)):
                yield [*value[:index], simpler, *value[index + 1 :]]
    elif type(value) is int:
        yield from (x for x in sorted({0, 1, value // 2, value - 1}) if 0 <= x < value)
    elif isinstance(value, float):
        rounded = (float(f"{value:.{digits}g}") for digits in (1, 2, 3, 6))
        for x in dict.fromkeys((1.0, 2.0, 3.0, abs(value), *rounded)):
            if _complexity(x) < _complexity(value):
                yield x


def _complexity(value: float) -> tuple[int, float]:
    return len(repr(value).removesuffix(".0")), abs(value)
