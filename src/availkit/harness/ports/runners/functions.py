"""A port that is a Python function in this process."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.runners.port import Fault, Port, Symptom
from availkit.harness.ports.runners.python_steps import PortSteps, watch
from availkit.harness.ports.runners.user_functions import Calling, PortError
from availkit.harness.ports.values import Complex, Field, Struct


class FunctionPort(Port):
    """Its crash or its endless loop is that of this process."""

    has_steps = True

    def __init__(self, routine: Routine, function: Callable[..., Any]) -> None:
        self._routine, self._function = routine, function
        self._calling = calling_of(routine)
        self._answer = self._calling.bound(function)
        self.options = _function_option(function)

    def results(self, cases: Sequence[Case]) -> list[Any]:
        """An exception is the fault of its own case alone."""
        results: list[Any] = []
        for case in cases:
            try:
                results.append(self._answer(_copied(message_of(self._routine, case))))
            except PortError as error:
                results.append(Fault(Symptom.CRASH, str(error)))
        return results

    def steps(self, case: Case) -> PortSteps | None:
        """The assignments that the function makes on a case."""
        return watch(self._calling, self._function, _copied(message_of(self._routine, case)))


def calling_of(routine: Routine) -> Calling:
    """How a Python port of a routine is called."""
    paths = [path for field in routine.inputs for path in _complex_paths(field)]
    return Calling(paths, dict(routine.callbacks), routine.sequence is not None)


def message_of(routine: Routine, case: Case) -> Any:
    """What a Python port is sent for a case: its inputs or, for a sequence, a list of those."""
    if routine.sequence or routine.sizes:
        calls = routine.port_calls_of(case)
        return calls if routine.sequence else calls[0]
    return case


def _complex_paths(field: Field) -> list[list[str]]:
    scalar = field.type.scalar
    if isinstance(scalar, Struct):
        return [[field.name, *path] for one in scalar.fields for path in _complex_paths(one)]
    return [[field.name]] if isinstance(scalar, Complex) else []


def _copied(value: Any) -> Any:
    """A port may change its arguments."""
    if isinstance(value, dict):
        return {name: _copied(item) for name, item in value.items()}
    if isinstance(value, list):
        return (
            list(map(_copied, value)) if value and isinstance(value[0], list | dict) else value[:]
        )
    return value


def _function_option(function: Callable[..., Any]) -> tuple[str, ...] | None:
    """Only a function at the top of a module can be imported again."""
    name = getattr(function, "__name__", "")
    module = sys.modules.get(getattr(function, "__module__", ""))
    file = getattr(module, "__file__", None)
    if module is None or file is None or getattr(module, name, None) is not function:
        return None
    is_in_package = Path(file).with_name("__init__.py").exists() and module.__package__
    return "--function", f"{module.__name__ if is_in_package else file}:{name}"
