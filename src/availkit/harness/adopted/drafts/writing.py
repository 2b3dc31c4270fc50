"""A draft as TOML."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from availkit.harness.adopted.description import BLANK, FORMAT
from availkit.harness.adopted.drafts.entries import Draft, DraftEntry
from availkit.harness.fortran.flags import moved
from availkit.harness.fortran.reading.library import Library, Procedure

_OUTPUTS = "What your port must return"
_NO_OUTPUTS = "TODO: name the results; availkit saw no variable being set"
_STATE = """\
# The routine keeps state between calls. So your port is called several times in a
# row, with different inputs, and must keep the same state."""
_LEFT_OUT = (
    "These shared variables keep the values that the Fortran gives them, and are no inputs",
    "These shared variables seem to be scratch. To compare one, add it to `outputs`",
)
_KEYS = """
# The keys of an argument:
#   min, max  the range from which its test values are drawn
#   choices   a list of values to draw from, in place of a range
#   value     one fixed value
#   shape     an array's size in each dimension, such as [3] or ["m", "n + 1"]
# An argument with no range, choices or value is an output or work space. It
# starts as zeros, and your port does not get it.
"""


def draft_text(draft: Draft, folder: Path, *, is_trial: bool = False) -> str:
    """For a file in `folder`. A trial also has the shared variables that are still in doubt."""
    interface, entries = draft.interface, draft.entries if is_trial else draft.shown
    outputs = _outputs(draft) or [BLANK]
    name, *setup = (_name(interface.library, p) for p in (interface.procedure, *interface.setup))

    def paths(some: Sequence[Path]) -> list[str]:
        return [Path(os.path.relpath(path, folder)).as_posix() for path in some]

    lists = {"flags": moved(draft.flags, folder), "files": paths(draft.files), "setup": setup}
    lines = [
        f"# How availkit calls {interface.procedure.name.upper()}, and which inputs it tries.",
        f'# Fill in each "{BLANK}", and check each guess. Both are marked TODO.',
        f"format = {FORMAT}",
        f"routine = {toml(name)}",
        f"sources = {toml(paths(draft.sources))}",
        *(f"{key} = {toml(value)}" for key, value in lists.items() if value),
        f"outputs = {toml(outputs)}  # {_NO_OUTPUTS if BLANK in outputs else _OUTPUTS}",
    ]
    if draft.captured:
        lines[1] = "# Its ranges go a little beyond what a real program was seen to give it."
        lines.append(f"captured = {toml(paths([draft.captured])[0])}  # The real calls, as cases")
    if draft.longest_sequence:
        lines += [_STATE, f"sequence = {toml({'min': 1, 'max': draft.longest_sequence})}"]
    if sizes := draft.sizes:
        todo = "  # TODO: check its range" * (draft.seen_sizes is None)
        lines += ["", "[sizes]  # Lengths that no argument gives. Your port does not get them."]
        lines += (f"{key} = {toml(one)}{todo}" for key, one in sizes.items())
    lines += ["", "[arguments]", *(_line(entry, is_trial) for entry in entries)]
    return "\n".join([*lines, *(() if is_trial else _left_out(draft)), _KEYS])


def toml(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()


def _name(library: Library, procedure: Procedure) -> str:
    """With its module, if another procedure of that name comes first."""
    host, is_first = procedure.unit.host, library.procedure(procedure.name) == procedure
    return (f"{host.name}::" if host and not is_first else "") + procedure.name.upper()


def _outputs(draft: Draft) -> list[str]:
    """A derived type goes by its own name if all of it is compared."""
    chosen = [entry.member for entry in draft.entries if entry.is_output]
    members = draft.interface.members.values()
    leaves = (one for one in members if not one.is_struct and not one.obstacle())
    partial = {one.root for one in leaves if one not in chosen}
    return list(dict.fromkeys((one if one.root in partial else one.root).name for one in chosen))


def _line(entry: DraftEntry, is_trial: bool) -> str:
    tasks = [*(f"fill in {t}" for t in entry.to_fill), *(f"check {t}" for t in entry.to_check)]
    remark = f"{entry.declared}, {entry.direction}" + f". TODO: {'; '.join(tasks)}" * bool(tasks)
    member, name = entry.member, entry.member.name
    if entry.settings or (
        is_trial and (member.is_shared or (member.parent and member.use.is_read))
    ):
        key = name if re.fullmatch(r"\w+", name) else toml(name)
        return f"{key} = {toml(entry.settings)}  # {remark}"
    return f"# {name}: {remark}"


def _left_out(draft: Draft) -> Iterator[str]:
    for heading, names in zip(_LEFT_OUT, draft.left_out(), strict=True):
        if names:
            text = f"{heading}: {', '.join(names)}"
            yield from ("", *textwrap.wrap(text, 88, initial_indent="# ", subsequent_indent="# "))
