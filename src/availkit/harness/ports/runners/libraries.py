"""A port that is a function in a shared library. It takes a pointer to each variable."""

import json
import math
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.ports.nesting import assembled, flattened
from availkit.harness.ports.routine import Case, NamedPort, Parameter, Routine
from availkit.harness.ports.runners import library_server
from availkit.harness.ports.runners.commands import LastingPort
from availkit.harness.ports.runners.port import Fault


class LibraryPort(LastingPort):
    """It is loaded in a process of its own."""

    def __init__(self, routine: Routine, target: str, timeout: float, folder: Path) -> None:
        library, _, function = target.rpartition(":")
        if not library or not function:
            raise InputError(f"{target!r} does not name a function; write FILE.so:NAME")
        if not (folder / library).is_file():
            raise InputError(f"there is no library {folder / library}")
        self._routine, self._parameters = routine, library_parameters(routine)
        described = [(one.name, one.c_type, one.is_result) for one in self._parameters]
        path = str((folder / library).absolute())
        server = [sys.executable, "-B", "-P", "-m", library_server.__name__]
        super().__init__([*server, path, function, json.dumps(described)], timeout, folder)
        self.options = ("--function", target) if folder == Path() and is_library(target) else ()

    def results(self, cases: Sequence[Case]) -> list[Any]:
        """A sequence is run in a copy of the process, so that static variables start afresh."""
        calls = [list(map(flattened, self._routine.calls_of(case))) for case in cases]
        shapes = [
            [[_shape(one, call) for one in self._parameters] for call in own] for own in calls
        ]
        is_sequence = self._routine.sequence is not None
        messages = [
            [is_sequence, list(map(self._sent, *own))] for own in zip(calls, shapes, strict=True)
        ]
        results = []
        for reply, own in zip(self._exchange(messages), shapes, strict=False):
            answers = [reply] if isinstance(reply, Fault) else list(map(self._answer, reply, own))
            results.append(answers if is_sequence and not isinstance(reply, Fault) else answers[0])
        return results

    def _sent(self, call: Case, shapes: list[tuple[int, ...]]) -> list[Any]:
        """For each parameter: its count of numbers, its first values, and whether it is wanted."""
        sent = []
        for one, shape in zip(self._parameters, shapes, strict=True):
            value = call.get(one.name) if one.is_input else None
            if one.c_type == "char":
                sent.append([one.length + 1, value, one.is_output])
                continue
            array = np.array([] if value is None else value, object)
            array = np.moveaxis(array, -1, 0) if one.is_complex and array.size else array
            sent.append(
                [math.prod(shape) * (1 + one.is_complex), array.ravel("F").tolist(), one.is_output]
            )
        return sent

    def _answer(self, reply: list[Any], shapes: list[tuple[int, ...]]) -> dict[str, Any]:
        flat = {}
        for one, shape, values in zip(self._parameters, shapes, reply, strict=True):
            if one.is_output and one.c_type == "char":
                flat[one.name] = values
            elif one.is_output:
                array = np.array(values, object).reshape((1 + one.is_complex, *shape), order="F")
                array = np.moveaxis(array, 0, -1) if one.is_complex else array[0, ...]
                flat[one.name] = np.asarray(array != 0 if one.is_logical else array).tolist()
        return assembled({one.name: one.steps for one in self._parameters if one.is_output}, flat)


def is_library(target: str) -> bool:
    """Whether FILE:NAME is in a shared library, by the file's name."""
    return bool(re.search(r"\.(so(\.\d+)*|dylib|dll):[^:]*$", target))


def names_a_library(port: NamedPort) -> bool:
    """Whether a description says so, or the file's name does."""
    return port.kind == "library" or (port.kind == "function" and is_library(port.target))


def library_parameters(routine: Routine) -> Sequence[Parameter]:
    """Raises InputError if a function in a library cannot stand for the routine."""
    if isinstance(routine.parameters, str):
        raise InputError(
            f"a port of {routine.name} cannot be a function in a library, since "
            f"{routine.parameters}. Use --command"
        )
    return routine.parameters


def _shape(parameter: Parameter, call: Case) -> tuple[int, ...]:
    return tuple(max(0, int(evaluate(str(one), call.__getitem__))) for one in parameter.extents)
