"""Serves a Python function as a command, so that its crash or hang cannot take check-port along."""

import json
import os
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from availkit.harness.ports.runners.user_functions import Calling, PortError, failure_in_words

#: The shell's status for a command that does not exist; 126 is one that cannot be run.
NOT_FOUND = 127
#: Opens a line that says what the function raised, as a text in JSON.
RAISED = "!"


def load(target: str) -> Callable[..., Any]:
    """The function named by `module:name` or `path/to/file.py:name`."""
    module, _, name = target.rpartition(":")
    folder = Path.cwd()
    if module.endswith(".py"):
        folder, module = Path(module).resolve().parent, Path(module).stem
    sys.path.insert(0, str(folder))
    try:
        function = getattr(import_module(module), name, None)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        print(f"there is no module {module!r} in {folder}, and none is installed", file=sys.stderr)
        sys.exit(NOT_FOUND)
    if not callable(function):
        print(f"module {module!r} has no function {name!r}", file=sys.stderr)
        sys.exit(NOT_FOUND)
    return function  # type: ignore[no-any-return]


def take_streams() -> tuple[int, TextIO]:
    """Standard output and input, for our use alone. What the port prints goes to standard error."""
    answers, messages = os.dup(1), os.fdopen(os.dup(0), encoding="utf-8")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return answers, messages


def answer_lines(answer: Callable[[Any], Any], answers: int, messages: TextIO) -> None:
    """Until there are no more messages."""
    encode = json.JSONEncoder(default=repr).encode
    for message in map(json.loads, messages):
        try:
            line = encode(answer(message))
        except PortError as error:
            line = RAISED + encode(str(error))
        content = f"{line}\n".encode()
        while content:
            content = content[os.write(answers, content) :]


def serve(target: str, calling: Calling, *, with_steps: bool) -> None:
    """Answer each line of stdin, or give its steps."""
    streams = take_streams()
    try:
        function = load(target)
    except Exception as error:
        sys.exit(failure_in_words(error))
    answer = calling.bound(function)
    if with_steps:
        from availkit.harness.ports.runners.python_steps import watch

        answer = partial(watch, calling, function)
    answer_lines(answer, *streams)


if __name__ == "__main__":
    serve(sys.argv[1], Calling(**json.loads(sys.argv[2])), with_steps="--steps" in sys.argv[3:])
