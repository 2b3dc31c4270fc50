"""A routine's arguments and results as users write them: JSON values and option text."""

import json
import math
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.ports.routine import Case, Field, Routine, Type
from availkit.suggestions import did_you_mean

#: The options of `compare` itself. An argument with such a name is given as --arg-NAME.
RESERVED_OPTIONS = frozenset(
    (
        *("builds", "command", "decimal", "encoding", "function", "header-row", "help", "json"),
        *("separator", "sheet", "sweep", "timeout", "trace"),
    )
)


def typed(field: Field, value: Any) -> Any:
    """A JSON value as the field's type, or an InputError that says what is wrong with it."""
    if field.type is Type.CHOICE:
        if value not in field.choices:
            raise InputError(f"{field.name} must be one of {', '.join(field.choices)}")
        return value
    return _typed(field.name, field.scalar, field.depth, value)


def complete_case(routine: Routine, given: Mapping[str, Any]) -> Case:
    """The arguments of a routine, from those given and the defaults."""
    names = [field.name for field in routine.inputs]
    for name in given.keys() - names:
        hint = did_you_mean(name, names) or f"; it takes {', '.join(names)}"
        raise InputError(f"{routine.name} has no argument {name!r}{hint}")
    values = {field.name: given.get(field.name, field.default) for field in routine.inputs}
    if missing := [option_name(name) for name, value in values.items() if value is None]:
        example = replay_command(routine, shortest_published(routine))
        raise InputError(f"{routine.name} needs {', '.join(missing)}. For example:\n  {example}")
    return {field.name: typed(field, values[field.name]) for field in routine.inputs}


def shortest_published(routine: Routine) -> Case:
    """The published case that is quickest to read or, if there is none, such a generated one."""
    rng = np.random.default_rng(0)
    cases = list(routine.published()) or [routine.generate(rng) for _ in range(20)]
    return min(cases, key=lambda case: len(repr(case)))


def option_name(name: str) -> str:
    """The command-line option of a field."""
    option = name.replace("_", "-")
    return f"--arg-{option}" if option in RESERVED_OPTIONS else f"--{option}"


def parse_option(field: Field, text: str) -> Any:
    """A field's value from its option: JSON, or with commas between numbers and ; between lists."""

    def parse(depth: int, part: str) -> Any:
        if depth:
            items = part.split(";" if depth > 1 else ",") if part.strip() else []
            return [parse(depth - 1, item) for item in items]
        if field.scalar in (Type.CHOICE, Type.TEXT):
            return part
        if field.scalar is Type.LOGICAL:
            return {"true": True, "false": False}.get(part.strip().lower(), part)
        try:
            return int(part) if part.strip().isdecimal() else float(part)
        except ValueError:
            raise InputError(f"{option_name(field.name)}: {part!r} is not a number") from None

    if field.depth and text.lstrip().startswith("["):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise InputError(f"{option_name(field.name)}: {text!r:.60} is not JSON") from None
    return parse(field.depth, text)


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
    if not isinstance(value, list | tuple):
        return value if isinstance(value, str) else str(value).removesuffix(".0").lower()
    rows = [item for item in value if isinstance(item, list | tuple)]
    innermost = [item for row in rows for item in row] if rows else value
    if not all(rows) or any(isinstance(item, list | tuple | str) for item in innermost):
        return json.dumps(value, separators=(",", ":"))
    return (";" if rows else ",").join(map(option_text, value))


def _typed(name: str, kind: Type, depth: int, value: Any) -> Any:
    if kind is Type.COMPLEX and depth == 1:
        parts = value if isinstance(value, list | tuple) else [value, 0.0]
        if len(parts) != 2:
            raise InputError(
                f"{name} must be a complex number as [real, imaginary], not {value!r:.60}"
            )
        return [_typed(name, Type.REAL, 0, part) for part in parts]
    if depth:
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} must be a list, not {value!r:.60}")
        if depth == 1 and kind is Type.REAL and _are_finite_floats(value):
            return list(value)
        return [_typed(f"{name}[{i}]", kind, depth - 1, item) for i, item in enumerate(value)]
    if kind is Type.TEXT:
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {value!r:.60}")
        # Fortran pads its strings with blanks, and ignores those when it compares.
        return value.rstrip(" ")
    if kind is Type.LOGICAL:
        if not isinstance(value, int) or value not in (0, 1):
            raise InputError(f"{name} must be true or false, not {value!r:.60}")
        return bool(value)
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


def _are_finite_floats(values: Sequence[Any]) -> bool:
    """The usual case, checked quickly."""
    return set(map(type, values)) <= {float} and math.isfinite(sum(values))
