"""Faults that show only at large sizes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.values import INTEGER
from availkit.publications.routine import RestoredRoutine


def stated_limits(routine: RestoredRoutine) -> dict[str, int]:
    """By input, the largest length or count that its help promises."""
    sized = (f for f in routine.inputs if f.type == INTEGER or f.type.depth)
    stated = {f.name: max(map(int, re.findall(r"\bto (\d+)", f.help)), default=0) for f in sized}
    return {name: limit for name, limit in stated.items() if limit > 1 and name != "seed"}


def size_of(case: Case, name: str) -> int:
    """A list's length, or a count."""
    return len(case[name]) if isinstance(case[name], list) else int(case[name])


def wrong_above(routine: RestoredRoutine, name: str, size: int) -> Callable[..., Any]:
    """Our port, but with its first output 1% too large, or 1 too large, above a size."""

    def port(**case: Any) -> Any:
        answer = routine.answer(routine.port, case)
        if size_of(case, name) > size:
            first = routine.outputs[0].name
            value = np.asarray(answer[first])
            answer[first] = (value + 1 if value.dtype.kind == "i" else value * 1.01).tolist()
        return answer

    return port
