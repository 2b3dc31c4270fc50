"""Serves a Python function as a command, so that its crash or hang cannot take check-port along."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from availkit.harness.ports.functions import call, steps_of
from availkit.harness.ports.processes import NOT_FOUND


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
        print(f"there is no module {module!r} in {folder} or installed", file=sys.stderr)
        sys.exit(NOT_FOUND)
    if not callable(function):
        print(f"module {module!r} has no function {name!r}", file=sys.stderr)
        sys.exit(NOT_FOUND)
    return function  # type: ignore[no-any-return]


def serve(target: str, *, with_steps: bool) -> None:
    """Answer each line of stdin, or give its steps. What the function prints goes to stderr."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    try:
        function = load(target)
        for line in sys.stdin:
            if with_steps:
                steps = steps_of(function, json.loads(line))
                result = [steps.places, steps.sites, steps.values]
            else:
                result = call(function, json.loads(line))
            print(json.dumps(result, default=repr), file=answers, flush=True)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[-1:]
        place = "".join(f" in {Path(f.filename).name}, line {f.lineno}" for f in frames)
        # A syntax error carries its own place; the last frame is then the import system's.
        place = "" if isinstance(error, SyntaxError) else place
        sys.exit(f"{type(error).__name__}{place}: {error}")


if __name__ == "__main__":
    serve(sys.argv[1], with_steps="--steps" in sys.argv[2:])
