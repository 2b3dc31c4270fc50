"""The reference of the commands, from their --help."""

import inspect
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator

import click

from availkit.cli import main as command_line
from scripts.docs.markdown import page, prose, table

#: An option's usage and its meaning.
_Row = tuple[str, str]


def command_pages() -> dict[str, str]:
    """The one page, by its path."""
    return {"docs/commands.md": page(_commands())}


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield prose(
        "Results go to standard output, and warnings and errors to standard error. The exit status "
        "is 0 for success, 1 if a check found a disagreement, 2 for bad usage, bad input or no "
        "verdict, and 130 after Ctrl-C. In a checkout, write `./run` for `availkit`. The "
        "[glossary](glossary.md) defines the terms."
    )
    context = click.Context(command_line)
    commands = {
        name: command
        for name in command_line.list_commands(context)
        if (command := command_line.get_command(context, name))
    }
    takers = defaultdict[_Row, list[str]](list)
    for name, command in commands.items():
        for row in _options(command):
            takers[row].append(name)
    for name, command in commands.items():
        arguments = [
            (param.metavar or f"[{param.human_readable_name}]")
            for param in command.params
            if isinstance(param, click.Argument)
        ]
        yield f"## {name}"
        yield f"`{' '.join(['availkit', name, *arguments])}`"
        yield from map(_paragraph, inspect.cleandoc(command.help or "").split("\n\n"))
        rows = _options(command)
        if own := [list(row) for row in rows if not takers[row][1:]]:
            yield table(["Option", "Meaning"], own)
        if shared := [f"`{row[0].strip('`').split()[0]}`" for row in rows if takers[row][1:]]:
            yield prose(f"[Shared options](#shared-options): {', '.join(shared)}.")
    yield "## Shared options"
    yield table(["Option", "Meaning"], (list(row) for row in takers if takers[row][1:]))


def _options(command: click.Command) -> list[_Row]:
    return [_option(param) for param in command.params if isinstance(param, click.Option)]


def _paragraph(text: str) -> str:
    """A paragraph of help. One that click keeps as it is laid out becomes a block."""
    if not text.startswith("\b\n"):
        return text
    if not text.startswith("\b\nExample"):
        return text.replace("\b", "```text") + "\n```"
    _, heading, examples = text.split("\n", 2)
    # The tests run every console block, in an empty folder.
    kind = "text" if "your own files" in heading else "console"
    session = re.sub(r"(?m)^(?=availkit)", "$ ", textwrap.dedent(examples))
    return f"```{kind}\n{session}\n```"


def _option(option: click.Option) -> _Row:
    choices = getattr(option.type, "choices", ())
    value = option.metavar or "|".join(choices) or option.type.name.split()[0].upper()
    usage = " / ".join([*option.opts, *option.secondary_opts]) + (
        "" if option.is_flag else f" {value}"
    )
    default = f" Default: {option.default}." if option.show_default else ""
    return f"`{usage}`", f"{option.help or ''}{default}"
