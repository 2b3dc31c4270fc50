"""A file to start a port from: it reads cases and writes answers, with the body left to write."""

import keyword
import re
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import PurePath

from availkit.harness.ports.routine import Field, Routine, Type

_RESERVED = ("auto", "case", "char", "const", "do", "end", "float", "int", "long", "next", "short")


def starter_file(routine: Routine, language: str) -> str:
    """The starter in one of STARTER_LANGUAGES."""
    import jinja2

    notes = [*_comment("Inputs:", routine.inputs), *_comment("Outputs:", routine.outputs)]
    text = (resources.files(__package__) / f"{language}.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters["identifier"] = _identifier
    return environment.from_string(text).render(
        routine=routine,
        name=shlex.quote(routine.name),
        function=_identifier(re.sub(r"\W|^(?=\d)", "_", PurePath(routine.name).stem)),
        notes=[*notes, "Write the computation here, and put its results in the outputs."],
        Type=Type,
    )


def _comment(heading: str, fields: Sequence[Field]) -> Iterator[str]:
    yield heading
    for field in fields:
        meaning = f"{field.name} ({field.type_in_words}): {field.help}"
        yield from textwrap.wrap(
            meaning, 72, initial_indent="  ", subsequent_indent=" " * 6, break_on_hyphens=False
        )


def _identifier(name: str) -> str:
    """A name that none of the languages reserves."""
    is_reserved = keyword.iskeyword(name) or name in _RESERVED
    return f"{name}_" if is_reserved else name.replace("$", "_")
