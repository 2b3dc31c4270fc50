"""Loading and calling a user's Python functions."""

import inspect
import os
import signal
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, is_dataclass
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from availkit.errors import InputError

_PLAIN = (float, int, bool, str)


class PortError(Exception):
    """What a port did instead of answering, in words."""


@dataclass(frozen=True)
class Calling:
    """What a Python port gets besides plain JSON values, and how often."""

    #: The inputs, and the components within them, whose pairs of numbers become complex numbers.
    complex_inputs: list[list[str]] = field(default_factory=list)
    #: By name, as FILE.py:NAME. Only a port that has such a parameter gets one.
    callbacks: dict[str, str] = field(default_factory=dict)
    #: Whether a message is a list of calls, before which the port must be as it was when loaded.
    is_sequence: bool = False

    def bound(self, function: Callable[..., Any]) -> Callable[[Any], Any]:
        """What answers a message with the function's results. It raises PortError."""
        answer = self.in_this_process(function)
        return (lambda calls: apart(partial(answer, calls))) if self.is_sequence else answer

    def in_this_process(self, function: Callable[..., Any]) -> Callable[[Any], Any]:
        """The same, but that the port keeps whatever state a sequence leaves it in."""
        call = self._caller(function)

        def answer(message: Any) -> Any:
            try:
                if not self.is_sequence:
                    return call(message)
                is_maker = inspect.isclass(function) or (message[0] and _takes_nothing(function))
                own = self._caller(function()) if is_maker else call
                return [own(inputs) for inputs in message]
            except PortError:
                raise
            except (Exception, SystemExit) as error:
                raise PortError(f"it raised {failure_in_words(error)}") from None

        return answer

    def _caller(self, function: Callable[..., Any]) -> Callable[[dict[str, Any]], Any]:
        """It calls by keyword if the function uses the fields' names, and else in their order."""
        keywords: list[str] | None = None
        callbacks: dict[str, Any] = {}

        def call(inputs: dict[str, Any]) -> Any:
            nonlocal keywords, callbacks
            if keywords is None:
                keywords, callbacks = self._keywords(function, list(inputs))
            for path in self.complex_inputs:
                inputs = _with_complex(inputs, path)
            if keywords:
                given = dict(zip(keywords, inputs.values(), strict=True))
                return plain(function(**given, **callbacks))
            return plain(function(*inputs.values(), **callbacks))

        return call

    def _keywords(
        self, function: Callable[..., Any], names: list[str]
    ) -> tuple[list[str], dict[str, Any]]:
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError):
            return [], {}
        taken = signature.parameters
        callbacks = {n: load_function(target) for n, target in self.callbacks.items() if n in taken}
        # Python cannot have a parameter named lambda.
        keywords = [f"{n}_" if f"{n}_" in taken and n not in taken else n for n in names]
        try:
            signature.bind(**dict.fromkeys(keywords), **callbacks)
        except TypeError:
            keywords = []
        try:
            signature.bind(*([] if keywords else names), **dict.fromkeys(keywords), **callbacks)
        except TypeError:
            raise PortError(
                f"it takes ({', '.join(taken)}), and must take the inputs ({', '.join(names)})"
            ) from None
        return keywords, callbacks


def apart(work: Callable[[], Any]) -> Any:
    """The result of some work in a copy of this process, so that this one stays as it is."""
    import pickle
    import warnings

    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        try:
            try:
                outcome = pickle.dumps(work())
            except Exception as error:
                outcome = pickle.dumps(PortError(str(error)))
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(outcome)
        finally:
            os._exit(0)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            content = pipe.read()
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    result = pickle.loads(content) if content else PortError("its process ended without answering")
    if isinstance(result, PortError):
        raise result
    return result


def plain(value: Any) -> Any:
    """A function's result in JSON's terms."""
    if type(value) in _PLAIN:
        return value
    # Looked up, not imported: a port that needs no NumPy starts several times as fast without it.
    if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.ndarray | numpy.generic):
        return plain(value.tolist()) if value.dtype.kind in "cO" else value.tolist()
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    # A derived type comes back as an object as naturally as it does as a dict.
    is_record = is_dataclass(value) or isinstance(value, SimpleNamespace)
    return plain(vars(value)) if is_record and hasattr(value, "__dict__") else value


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


def _takes_nothing(function: Callable[..., Any]) -> bool:
    try:
        return not inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


def _with_complex(value: Any, path: list[str]) -> Any:
    """With each innermost pair of numbers at the end of a path as one complex number."""
    if isinstance(value, dict):
        return value | {path[0]: _with_complex(value[path[0]], path[1:])}
    is_pair = value and not isinstance(value[0], list | dict)
    return complex(*value) if is_pair else [_with_complex(item, path) for item in value]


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
