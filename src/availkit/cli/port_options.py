"""The options that name a user's port."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from availkit.cli.options import RealRange
from availkit.harness.ports.defaults import DEFAULT_TIMEOUT_SECONDS

if TYPE_CHECKING:
    from availkit.harness.ports.routine import NamedPort

_OPTIONS = (
    click.option(
        "--function",
        metavar="MODULE:NAME",
        help="Your port, if it is a function: MODULE:NAME or FILE.py:NAME in Python, or "
        "FILE.so:NAME in a shared library.",
    ),
    click.option(
        "--command",
        "shell",
        metavar="CMD",
        help="Your port, if it is a program: a shell command that reads one JSON object per "
        "line and answers each with one line of JSON. A whole program's port reads the deck.",
    ),
    click.option(
        "--timeout",
        type=RealRange(0, 1e6),
        help="Seconds to wait for each of your port's answers. By default "
        f"{DEFAULT_TIMEOUT_SECONDS:g}, or a whole program's own time limit.",
    ),
)

records_option = click.option(
    "--records",
    is_flag=True,
    help="Do not run the Fortran, but use the answers that `availkit record` stored. "
    "This is automatic where there is no compiler.",
)


def port_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --function, --command and --timeout to a command."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def named_port(function: str | None, shell: str | None) -> "NamedPort | None":
    """The port that the options name, if any."""
    from availkit.harness.ports.routine import NamedPort

    if function is not None and shell is not None:
        raise click.UsageError("give --function or --command, not both")
    if shell is not None:
        return NamedPort("command", shell)
    return None if function is None else NamedPort("function", function)
