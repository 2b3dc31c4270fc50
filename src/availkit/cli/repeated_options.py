"""Refusing an option that takes one value and was given several. click would keep the last."""

import shlex
from collections.abc import Sequence

import click

#: Options that take several values in one argument.
_LISTS = ("censored_value",)


def refuse_lost_values(
    command: click.Command, arguments: Sequence[str], parent: click.Context
) -> None:
    """Parse the arguments with every option made repeatable, to see all that each was given."""
    options = [p for p in command.params if isinstance(p, click.Option) and not p.is_flag]
    repeatable = click.Command(
        command.name,
        params=[
            click.Option([*o.opts, str(o.name)], multiple=True, nargs=o.nargs) for o in options
        ],
        add_help_option=False,
        context_settings={"ignore_unknown_options": True, "allow_extra_args": True},
    )
    given = repeatable.make_context(command.name, list(arguments), resilient_parsing=True).params
    for option in options:
        values = dict.fromkeys(map(str, given.get(str(option.name)) or ()))
        if len(values) > 1 and not option.multiple:
            flag = max(option.opts, key=len)
            remedy = f". For several values, write {flag} {shlex.quote(','.join(values))}"
            raise click.UsageError(
                f"{flag} can be given only once, "
                f"and was given {' and '.join(map(repr, values))}"
                f"{remedy if option.name in _LISTS else ''}",
                click.Context(command, parent, command.name),
            )
