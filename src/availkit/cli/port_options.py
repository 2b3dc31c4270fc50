"""The options that name a user's port."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from availkit.cli.options import RealRange
from availkit.harness.ports.defaults import DEFAULT_TIMEOUT_SECONDS

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Routine
    from availkit.harness.ports.runners.port import Port

_OPTIONS = (
    click.option(
        "--function",
        metavar="MODULE:NAME",
        help="Your port, if it is a Python function. FILE.py:NAME also works.",
    ),
    click.option(
        "--command",
        "shell",
        metavar="CMD",
        help="Your port, if it is a program: a shell command that reads one JSON object per "
        "line and answers each with one line of JSON.",
    ),
    click.option(
        "--timeout",
        type=RealRange(0, 1e6),
        default=DEFAULT_TIMEOUT_SECONDS,
        show_default=True,
        help="Seconds to wait for each of your port's answers.",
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


def chosen_port(
    routine: "Routine", function: str | None, shell: str | None, timeout: float
) -> "Port | None":
    """The port that the options name, if any."""
    from availkit.harness.ports.runners.commands import CommandPort, ServedPort

    if function is not None and shell is not None:
        raise click.UsageError("give --function or --command, not both")
    if shell is not None:
        return CommandPort(routine, shell, timeout)
    return None if function is None else ServedPort(routine, function, timeout)
