"""Serves a Python function as a command, so that its crash or hang cannot take check-port along."""

import json
import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from availkit.harness.ports.runners.user_functions import Calling, failure_in_words

#: The shell's status for a command that does not exist; 126 is one that cannot be run.
NOT_FOUND = 127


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


def serve(target: str, calling: Calling, *, with_steps: bool) -> None:
    """Answer each line of stdin, or give its steps. What the function prints goes to stderr."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    try:
        function = load(target)
        for line in sys.stdin:
            if with_steps:
                from availkit.harness.ports.runners.functions import steps_of

                steps = steps_of(calling, function, json.loads(line))
                result = [steps.places, steps.sites, steps.values]
            else:
                result = calling.call(function, json.loads(line))
            print(json.dumps(result, default=repr), file=answers, flush=True)
    except Exception as error:
        sys.exit(failure_in_words(error))


if __name__ == "__main__":
    serve(sys.argv[1], Calling(**json.loads(sys.argv[2])), with_steps="--steps" in sys.argv[3:])
