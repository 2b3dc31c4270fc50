"""Loading and calling a user's Python functions."""

import inspect
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from availkit.errors import InputError


@dataclass(frozen=True)
class Calling:
    """What a Python port gets besides plain JSON values."""

    #: The inputs whose pairs of numbers become complex numbers.
    complex_inputs: list[str] = field(default_factory=list)
    #: By name, as FILE.py:NAME. Only a port that has such a parameter gets one.
    callbacks: dict[str, str] = field(default_factory=dict)

    def call(self, function: Callable[..., Any], case: Mapping[str, Any]) -> Any:
        """Call by keyword if the function uses the fields' names, and otherwise in their order."""
        given = {n: as_complex(v) if n in self.complex_inputs else v for n, v in case.items()}
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError):
            return plain(function(*given.values()))
        taken = signature.parameters
        callbacks = {n: load_function(target) for n, target in self.callbacks.items() if n in taken}
        # Python cannot have a parameter named lambda.
        keywords = {
            f"{n}_" if f"{n}_" in taken and n not in taken else n: v for n, v in given.items()
        }
        try:
            signature.bind(**keywords, **callbacks)
        except TypeError:
            return plain(function(*given.values(), **callbacks))
        return plain(function(**keywords, **callbacks))


def as_complex(value: list[Any]) -> Any:
    """With each innermost pair of numbers as one complex number."""
    is_pair = value and not isinstance(value[0], list)
    return complex(*value) if is_pair else [as_complex(item) for item in value]


def plain(value: Any) -> Any:
    """A function's result in JSON's terms."""
    # Looked up, not imported: a port that needs no NumPy starts several times as fast without it.
    if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.ndarray | numpy.generic):
        return plain(value.tolist()) if value.dtype.kind in "cO" else value.tolist()
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def load_function(target: str) -> Callable[..., Any]:
    """The function FILE.py:NAME. Raises InputError if the file fails, or lacks it."""
    file, _, name = target.rpartition(":")
    if not file.endswith(".py") or not Path(file).is_file():
        raise InputError(
            f"there is no file {file}" if file else "name the function as FILE.py:NAME"
        )
    status = Path(file).stat()
    function = _names_in(file, status.st_mtime_ns, status.st_size).get(name)
    if not callable(function):
        raise InputError(f"{file} has no function {name!r}")
    return function  # type: ignore[no-any-return]


def failure_in_words(error: BaseException) -> str:
    """An exception from a user's code, with its place."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" in {Path(f.filename).name}, line {f.lineno}" for f in frames)
    # A syntax error carries its own place; the last frame is then the import system's.
    return f"{type(error).__name__}{'' if isinstance(error, SyntaxError) else place}: {error}"


@cache
def _names_in(file: str, *version: int) -> dict[str, Any]:
    """The file may import those beside it. No bytecode is left in the user's folder."""
    sys.path.insert(0, str(Path(file).parent))
    names: dict[str, Any] = {"__name__": Path(file).stem, "__file__": file}
    try:
        exec(compile(Path(file).read_bytes(), file, "exec"), names)
    except (Exception, SystemExit) as error:
        raise InputError(failure_in_words(error)) from None
    finally:
        sys.path.remove(str(Path(file).parent))
    return names
