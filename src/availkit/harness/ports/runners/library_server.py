"""Serves a function of a shared library, so that its crash cannot take check-port along."""

import ctypes
import json
import sys
from collections.abc import Sequence
from typing import Any

from availkit.harness.ports.runners.serve import NOT_FOUND, answer_lines, take_streams
from availkit.harness.ports.runners.user_functions import PortError, apart

_TYPES: dict[str, Any] = {"float": ctypes.c_float, "double": ctypes.c_double, "char": ctypes.c_char}
_TYPES |= {f"int{bits}_t": getattr(ctypes, f"c_int{bits}") for bits in (8, 16, 32, 64)}
#: This follows each array, and shows a write beyond its end.
_FENCE = b"\xa5" * 256


def call(function: Any, parameters: Sequence[Any], arguments: Sequence[Any]) -> list[Any]:
    """What one call leaves in each parameter that is wanted."""
    arrays, buffers = [], []
    for (_, c_type, _), (count, values, _) in zip(parameters, arguments, strict=True):
        kind = _TYPES[c_type] * count
        buffers.append(bytearray(ctypes.sizeof(kind)) + _FENCE)
        arrays.append(kind.from_buffer(buffers[-1]))
        given = (values or "").encode("latin-1") if c_type == "char" else values
        arrays[-1][: len(given)] = given
    value = function(*(array for array, one in zip(arrays, parameters, strict=True) if not one[2]))
    results = []
    for (name, c_type, is_result), array, buffer, argument in zip(
        parameters, arrays, buffers, arguments, strict=True
    ):
        if not buffer.endswith(_FENCE):
            raise PortError(f"it wrote beyond the end of {name}")
        own = (
            array.value.decode("latin-1")
            if c_type == "char"
            else [value]
            if is_result
            else array[:]
        )
        results.append(own if argument[2] else None)
    return results


def _own_function(library: str, name: str) -> Any:
    """A library also yields the C functions that it links to, such as erf or hypot."""
    function = getattr(ctypes.CDLL(library), name)
    if (standard := getattr(ctypes.CDLL(None), name, None)) is not None:
        ours, theirs = (ctypes.cast(one, ctypes.c_void_p).value for one in (function, standard))
        if ours == theirs:
            raise AttributeError(f"{library} has no {name} but that of the standard C library")
    return function


def serve(library: str, name: str, parameters: Sequence[Any]) -> None:
    """A message says whether its calls are a sequence, and has their arguments."""
    streams = take_streams()
    try:
        function = _own_function(library, name)
    except (OSError, AttributeError) as error:
        hint = '. In C++, declare it extern "C"' if isinstance(error, AttributeError) else ""
        print(f"{error}{hint}", file=sys.stderr)
        sys.exit(NOT_FOUND)
    function.restype = next(
        (_TYPES[c_type] for _, c_type, is_result in parameters if is_result), None
    )

    def answer(message: Any) -> Any:
        def calls() -> list[Any]:
            return [call(function, parameters, one) for one in message[1]]

        return apart(calls) if message[0] else calls()

    answer_lines(answer, *streams)


if __name__ == "__main__":
    serve(sys.argv[1], sys.argv[2], json.loads(sys.argv[3]))
