"""The command line. Each module in `commands` holds one command, and imports its work lazily."""

import pkgutil
import sys
from importlib import import_module
from typing import IO, Any

import click

from availkit.cli import commands
from availkit.cli.repeated_options import refuse_lost_values
from availkit.cli.terminal import folded
from availkit.errors import INTERRUPTED_STATUS, AvailkitError
from availkit.option_names import naming_flags
from availkit.suggestions import did_you_mean
from availkit.wording import printable


class _Refusal(click.ClickException):
    exit_code = 2

    def show(self, file: IO[Any] | None = None) -> None:
        """Fold the first line for a terminal. Any others may be a compiler's, or a command."""
        first, *rest = f"Error: {self.message}".split("\n")
        lines = [folded(first) if sys.stderr.isatty() else first, *rest]
        click.echo("\n".join(lines), file, err=True)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(m.name.replace("_", "-") for m in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        names = self.list_commands(ctx)
        if cmd_name not in names:
            ctx.fail(f"no command is named {cmd_name!r}{did_you_mean(cmd_name, names)}")
        module = import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            refuse_lost_values(command, arguments, ctx)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with naming_flags():
                return super().invoke(ctx)
        except AvailkitError as error:
            raise _Refusal(printable(str(error))) from error
        except KeyboardInterrupt:
            # click would exit with 1, which here means a disagreement.
            raise click.exceptions.Exit(INTERRUPTED_STATUS) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="availkit")
def main() -> None:
    """Check ports of old Fortran, and estimate availability from your own data.

    Availability is the share of time that a repairable system is working. availkit restores the
    Fortran programs of three theses on estimating it, ports them to Python, and checks both against
    the tables of those theses and of two later papers. `availkit explain` lists all five.

    \b
    Three versions of a routine appear side by side:
      legacy  the restored Fortran, with its original defects
      port    the same algorithm in Python, with the same defects
      modern  the quantity that the author meant, computed correctly

    The exit status is 0 for success, 1 if a check found a disagreement, 2 for bad usage or input,
    and 130 after Ctrl-C.

    \b
    Examples:
      availkit estimate --example palletizer
      availkit verify kuo1981/17
    """
