"""A routine's arguments and results as users write them: JSON values and option text."""

import json
import shlex
from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.routine import SEQUENCE, Case, Routine
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import DrawSource
from availkit.harness.ports.values import INTEGER, Field, Logical, Struct, Text
from availkit.suggestions import did_you_mean

#: The options of `compare` itself. An argument with such a name is given as --arg-NAME.
RESERVED_OPTIONS = frozenset(
    (
        *("builds", "command", "decimal", "encoding", "function", "header-row", "help", "json"),
        *("separator", "sheet", "sweep", "timeout", "trace"),
    )
)
_LONGEST_SEQUENCE = 100_000


def complete_case(routine: Routine, given: Mapping[str, Any]) -> Case:
    """The arguments of a routine, from those given and the defaults."""
    fields = routine.case_type.fields
    names = [field.name for field in fields]
    for name in given.keys() - names:
        hint = did_you_mean(name, names) or f"; it takes {', '.join(names)}"
        raise InputError(f"{routine.name} has no argument {name!r}{hint}")
    values = {field.name: given.get(field.name, field.default) for field in fields}
    if routine.sequence:
        values = for_each_call(routine, values)
    if missing := [option_name(name) for name, value in values.items() if value is None]:
        example = replay_command(routine, shortest_case(routine))
        raise InputError(f"{routine.name} needs {', '.join(missing)}. For example:\n  {example}")
    return {field.name: field.type.read(values[field.name], field.name) for field in fields}


def for_each_call(routine: Routine, given: Mapping[str, Any]) -> Case:
    """A sequence's inputs, with its length worked out, and a lone value used in every call."""
    assert routine.sequence is not None
    own = [f for f in routine.inputs if f.name not in routine.sequence.shared]
    values = {f.name: given[f.name] for f in own if given.get(f.name) is not None}
    lists = {f.name for f in own if _depth(values.get(f.name)) > f.type.depth}
    lengths = {len(values[name]) for name in lists}
    if given.get(SEQUENCE) is not None:
        lengths.add(INTEGER.read(given[SEQUENCE], SEQUENCE))
    count = max(lengths, default=1)
    if len(lengths) > 1 or not 0 < count <= _LONGEST_SEQUENCE:
        raise InputError(
            f"a sequence has 1 to {_LONGEST_SEQUENCE:,} calls, and each list in it needs one item "
            "for each call"
        )
    repeated = {name: [value] * count for name, value in values.items() if name not in lists}
    return {**given, **repeated, SEQUENCE: count}


def shortest_case(routine: Routine) -> Case:
    """The known case that is quickest to read or, if there is none, such a generated one."""
    maker, rng = CaseMaker(routine), Random(0)
    cases = [known.case for known in routine.known_cases()]
    cases = cases or ([] if routine.fortran else list(routine.edge_cases()))
    cases = cases or [maker.make(DrawSource(rng)) for _ in range(20)]
    return min(cases, key=lambda case: len(repr(case)))


def option_name(name: str) -> str:
    """The command-line option of a field."""
    option = name.replace("_", "-")
    return f"--arg-{option}" if option in RESERVED_OPTIONS else f"--{option}"


def parse_option(field: Field, text: str) -> Any:
    """A field's value from its option: JSON, or with commas between numbers and ; between lists."""
    scalar = field.type.scalar

    def parse(depth: int, part: str) -> Any:
        if depth:
            items = part.split(";" if depth > 1 else ",") if part.strip() else []
            return [parse(depth - 1, item) for item in items]
        if isinstance(scalar, Text):
            return part
        if isinstance(scalar, Logical):
            return {"true": True, "false": False}.get(part.strip().lower(), part)
        try:
            return int(part) if part.strip().lstrip("+-").isdecimal() else float(part)
        except ValueError:
            raise InputError(f"{option_name(field.name)}: {part!r} is not a number") from None

    if isinstance(scalar, Struct) or (field.type.depth and text.lstrip().startswith("[")):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise InputError(f"{option_name(field.name)}: {text!r:.60} is not JSON") from None
    return parse(field.type.depth, text)


def replay_command(routine: Routine, case: Case, port_options: Sequence[str] = ()) -> str:
    """The command that shows a case side by side."""
    options = (
        f"{option_name(field.name)}={shlex.quote(option_text(case[field.name]))}"
        for field in routine.case_type.fields
        if case[field.name] != field.default
    )
    return " ".join([shlex.join(["availkit", "compare", routine.name, *port_options]), *options])


def option_text(value: Any) -> str:
    """A value as parse_option reads it, with every digit kept."""
    if isinstance(value, dict):
        return json.dumps(value, separators=(",", ":"))
    if not isinstance(value, list | tuple):
        return value if isinstance(value, str) else str(value).removesuffix(".0").lower()
    rows = [item for item in value if isinstance(item, list | tuple)]
    innermost = [item for row in rows for item in row] if rows else value
    if not all(rows) or any(isinstance(item, list | tuple | str | dict) for item in innermost):
        return json.dumps(value, separators=(",", ":"))
    return (";" if rows else ",").join(map(option_text, value))


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list | tuple) else 0
