"""`%load_ext availkit.cli.magic` gives a notebook the line magic `%availkit`.

It runs the command line inside the kernel. `!availkit` would depend on the kernel's PATH, and would
let a notebook run on after an error.
"""

import shlex
import sys
from contextlib import redirect_stderr
from typing import Any

from availkit.cli import main


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext` calls."""
    shell.register_magic_function(_run, "line", "availkit")


def _run(line: str) -> None:
    """Run an availkit command, such as `%availkit verify kuo1981/17`."""
    from IPython.core.error import UsageError

    try:
        # Jupyter paints stderr red, so that every note would look like an error.
        with redirect_stderr(sys.stdout):
            main(shlex.split(line), prog_name="availkit")
    except SystemExit as end:
        # Status 1 is a disagreement, which is a result and no error.
        if end.code not in (0, 1):
            raise UsageError(f"availkit exited with status {end.code}") from None
