"""A routine's arguments and results as users write them: JSON values and option text."""

import math
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.routine import Case, Field, Routine, Type
from availkit.suggestions import did_you_mean

_ITEM_TYPES = {Type.REALS: Type.REAL, Type.INTEGERS: Type.INTEGER, Type.ROWS: Type.REALS}


def typed(field: Field, value: Any) -> Any:
    """A JSON value as the field's type, or an InputError that says what is wrong with it."""
    if field.type is Type.CHOICE:
        if value not in field.choices:
            raise InputError(f"{field.name} must be one of {', '.join(field.choices)}")
        return value
    return _typed(field.name, field.type, value)


def complete_case(routine: Routine, given: Mapping[str, Any]) -> Case:
    """The arguments of a routine, from those given and the defaults."""
    names = [field.name for field in routine.inputs]
    for name in given.keys() - names:
        hint = did_you_mean(name, names) or f"; it takes {', '.join(names)}"
        raise InputError(f"{routine.name} has no argument {name!r}{hint}")
    values = {field.name: given.get(field.name, field.default) for field in routine.inputs}
    if missing := [option_name(name) for name, value in values.items() if value is None]:
        raise InputError(
            f"{routine.name} needs {', '.join(missing)}. For example:\n"
            f"  {replay_command(routine, shortest_published(routine))}"
        )
    return {field.name: typed(field, values[field.name]) for field in routine.inputs}


def shortest_published(routine: Routine) -> Case:
    """The published case that is quickest to read."""
    return min(routine.published(), key=lambda case: len(repr(case)))


def option_name(name: str) -> str:
    """The command-line option of a field."""
    return f"--{name.replace('_', '-')}"


def parse_option(field: Field, text: str) -> Any:
    """A field's value from its option. Commas separate numbers, and semicolons lists."""

    def parse(kind: Type, part: str) -> Any:
        if kind in _ITEM_TYPES:
            items = part.split(";" if kind is Type.ROWS else ",") if part.strip() else []
            return [parse(_ITEM_TYPES[kind], item) for item in items]
        try:
            return part if kind is Type.CHOICE else float(part)
        except ValueError:
            raise InputError(f"{option_name(field.name)}: {part!r} is not a number") from None

    return parse(field.type, text)


def replay_command(routine: Routine, case: Case, port_options: Sequence[str] = ()) -> str:
    """The command that shows a case side by side."""
    options = (
        f"{option_name(field.name)}={shlex.quote(option_text(case[field.name]))}"
        for field in routine.inputs
        if case[field.name] != field.default
    )
    return " ".join([shlex.join(["availkit", "compare", routine.name, *port_options]), *options])


def option_text(value: Any) -> str:
    """A value as parse_option reads it, with every digit kept."""
    if isinstance(value, list | tuple):
        nested = any(isinstance(item, list | tuple) for item in value)
        return (";" if nested else ",").join(map(option_text, value))
    return str(value).removesuffix(".0")


def _typed(name: str, kind: Type, value: Any) -> Any:
    if kind in _ITEM_TYPES:
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} must be a {kind}, not {value!r:.60}")
        return [_typed(f"{name}[{i}]", _ITEM_TYPES[kind], item) for i, item in enumerate(value)]
    try:
        finite = not isinstance(value, bool) and math.isfinite(value)
    except (TypeError, OverflowError):
        finite = False
    if not finite:
        raise InputError(f"{name} must be a finite number, not {value!r:.60}")
    if kind is Type.REAL:
        return float(value)
    if value != int(value):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(value)
