"""A file to start a port from: it reads cases and writes answers, with the body left to write."""

import re
import shlex
import textwrap
from importlib import resources
from pathlib import PurePath

from availkit.harness.ports.routine import Routine, Type


def starter_file(routine: Routine, language: str) -> str:
    """The starter in one of STARTER_LANGUAGES."""
    import jinja2

    notes = [f"{field.name} ({field.type}): {field.help}" for field in routine.inputs]
    notes += [f"-> {field.name} ({field.type}): {field.help}" for field in routine.outputs]
    text = (resources.files(__package__) / f"{language}.jinja").read_text(encoding="utf-8")
    template = jinja2.Template(text, trim_blocks=True, undefined=jinja2.StrictUndefined)
    starter: str = template.render(
        routine=routine,
        name=shlex.quote(routine.name),
        function=re.sub(r"\W|^(?=\d)", "_", PurePath(routine.name).stem),
        notes=[
            line for note in notes for line in textwrap.wrap(note, 72, subsequent_indent="    ")
        ],
        Type=Type,
    )
    return starter
