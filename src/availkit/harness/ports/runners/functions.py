"""A port under test, as something that answers a run of cases: here, a Python function."""

import sys
from collections.abc import Callable, Generator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.cases import typed
from availkit.harness.ports.routine import Answer, Case, Routine, Type
from availkit.harness.ports.runners.python_steps import PortSteps, watch
from availkit.harness.ports.runners.user_functions import Calling, failure_in_words


class Symptom(StrEnum):
    """The ways in which a port fails."""

    WRONG = "wrong"
    CRASH = "crash"
    HANG = "hang"
    INVALID_OUTPUT = "rubbish"


@dataclass(frozen=True)
class Fault:
    """What a port did instead of giving the right answer."""

    symptom: Symptom
    detail: str


@dataclass(frozen=True)
class Port:
    """A port under test."""

    #: Yields a reply to each case in turn. It may stop after a fault, and only then.
    replies: Callable[[Sequence[Case]], Generator[Answer | Fault]]
    #: What makes `compare` run this port. None if no command line can name it.
    options: tuple[str, ...] | None
    #: Its steps on a case, or None if they are too many. Only Python functions have this.
    steps: Callable[[Case], PortSteps | None] | None = None


def function_port(routine: Routine, function: Callable[..., Any]) -> Port:
    """A function in this process."""
    calling = calling_of(routine)

    def replies(cases: Sequence[Case]) -> Generator[Answer | Fault]:
        for case in cases:
            try:
                result = calling.call(function, deepcopy(case))
            except (Exception, SystemExit) as error:
                yield Fault(Symptom.CRASH, f"it raised {failure_in_words(error)}")
            else:
                yield checked_answer(routine, result)

    options = () if function is routine.port else _function_option(function)
    return Port(replies, options, partial(steps_of, calling, function))


def calling_of(routine: Routine) -> Calling:
    """How a Python port of a routine is called."""
    complex_inputs = [field.name for field in routine.inputs if field.scalar is Type.COMPLEX]
    return Calling(complex_inputs, dict(routine.callbacks))


def steps_of(calling: Calling, function: Callable[..., Any], case: Case) -> PortSteps:
    """The assignments that a function makes on a case."""
    return watch(function, lambda: calling.call(function, deepcopy(case)))


def _function_option(function: Callable[..., Any]) -> tuple[str, ...] | None:
    """Only a function at the top of a module can be imported again."""
    name = getattr(function, "__name__", "")
    module = sys.modules.get(getattr(function, "__module__", ""))
    file = getattr(module, "__file__", None)
    if module is None or file is None or getattr(module, name, None) is not function:
        return None
    is_in_package = Path(file).with_name("__init__.py").exists() and module.__package__
    return "--function", f"{module.__name__ if is_in_package else file}:{name}"


def checked_answer(routine: Routine, result: Any) -> Answer | Fault:
    """A result by name, from a mapping, from the one output itself or from a list in order."""
    names = [field.name for field in routine.outputs]
    if not isinstance(result, dict):
        values = [result] if len(names) == 1 else result
        if not isinstance(values, list) or len(values) != len(names):
            return Fault(
                Symptom.INVALID_OUTPUT,
                f"it gave {result!r:.80}, but must give a value for each of: {', '.join(names)}",
            )
        result = dict(zip(names, values, strict=True))
    if missing := [name for name in names if name not in result]:
        return Fault(
            Symptom.INVALID_OUTPUT, f"its answer {result!r:.80} lacks {', '.join(missing)}"
        )
    try:
        return {field.name: typed(field, result[field.name]) for field in routine.outputs}
    except InputError as error:
        return Fault(Symptom.INVALID_OUTPUT, f"in its answer, {error}")
