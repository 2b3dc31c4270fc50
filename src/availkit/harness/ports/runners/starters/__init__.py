"""A file to start a port from: it reads cases and writes answers, with the body left to write."""

import keyword
import re
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import PurePath
from typing import NamedTuple

from availkit.errors import InputError
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.runners.libraries import library_parameters
from availkit.harness.ports.values import (
    Complex,
    Field,
    Integer,
    ListOf,
    Logical,
    Struct,
    Text,
    ValueType,
    with_components,
)

_RESERVED = """
    auto bool case char class const default delete do double end float function int long new next
    operator private public register repeat short signed static struct switch template this union
    unsigned void
"""
#: By the kind of a value in C: its type, how it is read, and how it is written.
_IN_C = {
    "real": ("double ", "strtod(%s, NULL)", 'printf("%%.17g", %s)'),
    "whole": ("long long ", "strtoll(%s, NULL, 10)", 'printf("%%lld", %s)'),
    "logical": ("int ", "*%s == 't'", 'printf(%s ? "true" : "false")'),
    "text": ("const char *", "read_text(%s)", "write_text(%s)"),
    "list": ("List ", "read_list(%s)", "write_list(%s)"),
    "whole list": ("WholeList ", "read_whole_list(%s)", "write_whole_list(%s)"),
}


class _Leaf(NamedTuple):
    """An input or an output, or one component of a derived type, as C has it."""

    identifier: str
    kind: str
    #: The C that finds its value in a line, and the JSON that comes before it in an answer.
    in_c: str
    opening: str


def starter_file(routine: Routine, language: str) -> str:
    """The starter in one of STARTER_LANGUAGES."""
    import jinja2

    notes = [*_comment("Inputs:", routine.port_inputs), *_comment("Outputs:", routine.outputs)]
    if routine.sequence:
        notes += ["This is called several times in a row. Keep what the Fortran keeps"]
        notes += ["between calls in global or static variables."]
    text = (resources.files(__package__) / f"{language}.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"identifier": _identifier, "blank": _blank}
    return environment.from_string(text).render(
        routine=routine,
        name=shlex.quote(routine.name),
        function=_identifier(re.sub(r"\W|^(?=\d)", "_", PurePath(routine.name).stem)),
        notes=[*notes, "Write the computation here, and put its results in the outputs."],
        **(_for_c(routine) if language == "c" else {}),
        **(_for_library(routine) if language == "library" else {}),
    )


def _for_library(routine: Routine) -> dict[str, object]:
    every = library_parameters(routine)
    result = next((one for one in every if one.is_result), None)
    return {"parameters": [one for one in every if one is not result], "result": result}


def _for_c(routine: Routine) -> dict[str, object]:
    def leaves(fields: Sequence[Field]) -> Iterator[_Leaf]:
        last: tuple[str, ...] | None = None
        for path, kind in _paths(fields):
            shared = max(n for n in range(len(path)) if (last or ())[:-1][:n] == path[:n])
            between = "{" if last is None else "}" * (len(last) - 1 - shared) + ", "
            opening = between + "{".join(f'"{name}": ' for name in path[shared:])
            in_c = "value_of(" * len(path) + "line" + "".join(f', "{name}")' for name in path)
            yield _Leaf(_identifier("_".join(path)), _kind_in_c(kind), in_c, opening)
            last = path

    parts = zip(
        ("c_types", "c_readers", "c_writers"), zip(*_IN_C.values(), strict=True), strict=True
    )
    return {
        "inputs": list(leaves(routine.port_inputs)),
        "outputs": list(leaves(routine.outputs)),
        "closing": "}" * len(list(_paths(routine.outputs))[-1][0]),
        **{name: dict(zip(_IN_C, own, strict=True)) for name, own in parts},
    }


def _paths(fields: Sequence[Field]) -> Iterator[tuple[tuple[str, ...], ValueType]]:
    for one in fields:
        if isinstance(one.type, Struct):
            yield from (((one.name, *path), kind) for path, kind in _paths(one.type.fields))
        elif isinstance(one.type.scalar, Struct):
            raise InputError(
                f"there is no starter in C for {one.name}, which is an array of a derived type; "
                "read its JSON with a library, or start from another language"
            )
        else:
            yield (one.name,), one.type


def _kind_in_c(kind: ValueType) -> str:
    if kind.depth:
        return "whole list" if isinstance(kind.scalar, Integer | Logical) else "list"
    return {Integer: "whole", Logical: "logical", Text: "text"}.get(type(kind), "real")


def _blank(kind: ValueType, language: str) -> str:
    """A value of the type, for an output to start as."""
    if isinstance(kind, Struct):
        form, pair = {
            "python": ("{%s}", '"%s": %s'),
            "julia": ("Dict(%s)", '"%s" => %s'),
            "r": ("list(%s)", "`%s` = %s"),
        }[language]
        return form % ", ".join(pair % (f.name, _blank(f.type, language)) for f in kind.fields)
    if isinstance(kind, ListOf):
        empty = "Int[]" if isinstance(kind.scalar, Integer) else "Float64[]"
        return {"python": "[]", "julia": empty, "r": "I(numeric(0))"}[language]
    if isinstance(kind, Complex):
        return "c(0, 0)" if language == "r" else "[0.0, 0.0]"
    return '""' if isinstance(kind, Text) else "0"


def _comment(heading: str, fields: Sequence[Field]) -> Iterator[str]:
    yield heading
    for name, one in with_components(fields):
        meaning = f"{name} ({one.type.words}): {one.help}"
        yield from textwrap.wrap(
            meaning, 72, initial_indent="  ", subsequent_indent=" " * 6, break_on_hyphens=False
        )


def _identifier(name: str) -> str:
    """A name that none of the languages reserves."""
    is_reserved = keyword.iskeyword(name) or name in _RESERVED.split()
    return f"{name}_" if is_reserved else re.sub("[$%]", "_", name)
