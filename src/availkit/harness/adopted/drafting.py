"""A first description of a user's routine: what its source shows, and guesses marked as such."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from availkit.harness.adopted.callbacks import find_call_site
from availkit.harness.adopted.comments import Comments
from availkit.harness.adopted.description import BLANK, FORMAT
from availkit.harness.adopted.interface import Interface, Member, Role, obstacle_of
from availkit.harness.adopted.slots import WORK_SPACE
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.references import effects

_WORK_LENGTH = re.compile(r"l(en)?[a-z]?(work|wrk|wk|wa)|l[ir]w|len[ir]?w")
_INCREMENT = re.compile(r"inc[a-z]{1,2}")
_LONGEST_LIST, _LONGEST_SIDE = 100, 12

_OUTPUTS = "What your port must return"
_NO_OUTPUTS = "TODO: name the results; availkit saw no variable being set"
_STATE = """\
# The routine keeps state between calls. So your port is called several times in a
# row, with different inputs, and must keep the same state."""
_KEYS = """
# The keys of an argument:
#   min, max  the range from which its test values are drawn
#   choices   a list of values to draw from, in place of a range
#   value     one fixed value
#   shape     an array's size in each dimension, such as [3] or ["m", "n + 1"]
# An argument with no range, choices or value is an output or work space. It
# starts as zeros, and your port does not get it.
"""


@dataclass(frozen=True)
class DraftEntry:
    """One variable's line."""

    member: Member
    settings: dict[str, Any]
    is_output: bool
    #: What the user must still write, and what was guessed.
    to_fill: tuple[str, ...]
    to_check: tuple[str, ...]

    @property
    def is_input(self) -> bool:
        """Whether it is given values."""
        return bool(self.settings.keys() & {"min", "choices", "value"})

    @property
    def direction(self) -> str:
        """In a word or two."""
        if self.member.role is Role.CALLBACK:
            return "callback"
        return {(True, True): "in and out", (True, False): "in", (False, True): "out"}.get(
            (self.is_input, self.is_output), "work space"
        )

    @property
    def declared(self) -> str:
        """Such as REAL*8 X(N)."""
        variable = self.member.variable
        if self.member.role is Role.CALLBACK:
            return f"EXTERNAL {variable.name.upper()}"
        size = variable.kind * (2 if variable.type == "complex" else 1)
        shown = f"({variable.length})" if variable.type == "character" else size
        axes = f"({','.join(variable.dimensions)})" if variable.dimensions else ""
        declared = f"{variable.type}*{shown} {variable.name}{axes}".upper()
        if self.member.role is not Role.COMMON:
            return declared
        block = self.member.holder.upper()
        return f"{declared} in {f'COMMON /{block}/' if block else 'blank COMMON'}"


@dataclass(frozen=True)
class Draft:
    """All that a description is to say."""

    interface: Interface
    sources: Sequence[Path]
    entries: list[DraftEntry]
    #: For a routine that keeps state, the most calls in a row that are to be tried.
    longest_sequence: int | None = None
    #: Whether the routine was run, to see what it does.
    has_run: bool = False


def draft_entries(interface: Interface) -> list[DraftEntry]:
    """A line for each argument, and for each shared variable that the routine reads or sets."""
    initialised = {name for scope in interface.scopes for name in scope.initialised}
    integers, comments = _sizes_and_comments(interface)
    has_result = any(one.use.is_set and not one.is_shared for one in interface.members.values())
    entries = []
    for member in interface.members.values():
        is_shared = member.is_shared
        if member.role is Role.CALLBACK:
            entries.append(_callback(interface, member))
        elif not obstacle_of(member.variable):
            is_input = member.use.is_read and not (is_shared and member.name in initialised)
            is_input |= member.name in integers
            is_input &= not (member.use.is_set and comments.is_output_only(member.name))
            is_work = bool(member.variable.dimensions and WORK_SPACE.fullmatch(member.name))
            is_work &= member.use.is_set
            # What only a callee has in COMMON is its own affair.
            is_private = (
                member.role is Role.COMMON and member.scope is not interface.procedure.scope
            )
            is_output = member.use.is_set and not is_work and not (is_private and has_result)
            if not is_shared or is_input or is_output:
                entries.append(
                    _data(interface, comments, member, is_input and not is_work, is_output)
                )
    return entries


def as_input(interface: Interface, entry: DraftEntry, is_input: bool) -> DraftEntry:
    """An entry with values, or without."""
    comments = _sizes_and_comments(interface)[1]
    return _data(interface, comments, entry.member, is_input, entry.is_output)


def _sizes_and_comments(interface: Interface) -> tuple[list[str], Comments]:
    # An integer that the code never uses may still be an array's length in the comments.
    integers = [
        one.name
        for one in interface.members.values()
        if (one.role, one.variable.type, one.variable.dimensions) == (Role.ARGUMENT, "integer", ())
        and (one.use.is_read or not one.use.is_set)
    ]
    return integers, Comments(interface.procedure, integers)


def draft_text(draft: Draft, folder: Path) -> str:
    """The TOML, for a file in `folder`."""
    interface, entries, sources = draft.interface, draft.entries, draft.sources
    outputs = [entry.member.name for entry in entries if entry.is_output] or [BLANK]
    lines = [
        f"# How availkit calls {interface.procedure.name.upper()}, and which inputs it tries.",
        f'# Fill in each "{BLANK}", and check each guess. Both are marked TODO.',
        f"format = {FORMAT}",
        f"routine = {_toml(interface.procedure.name.upper())}",
        f"sources = {_toml([Path(os.path.relpath(path, folder)).as_posix() for path in sources])}",
        f"outputs = {_toml(outputs)}  # {_NO_OUTPUTS if BLANK in outputs else _OUTPUTS}",
    ]
    if draft.longest_sequence:
        lines += [_STATE, f"sequence = {_toml({'min': 1, 'max': draft.longest_sequence})}"]
    lines += ["", "[arguments]"]
    for entry in entries:
        tasks = [
            *(f"fill in {one}" for one in entry.to_fill),
            *(f"check {one}" for one in entry.to_check),
        ]
        remark = f"{entry.declared}, {entry.direction}" + (
            f". TODO: {'; '.join(tasks)}" if tasks else ""
        )
        name = entry.member.name
        key = name if "$" not in name else _toml(name)
        lines.append(
            f"{key} = {_toml(entry.settings)}  # {remark}"
            if entry.settings
            else f"# {name}: {remark}"
        )
    return "\n".join([*lines, _KEYS])


def _data(
    interface: Interface, comments: Comments, member: Member, is_input: bool, is_output: bool
) -> DraftEntry:
    settings = _guessed_values(interface, comments, member) if is_input else {}
    to_fill = ["its choices"] if BLANK in settings.get("choices", ()) else []
    to_fill += ["its value"] if settings.get("value") == BLANK else []
    to_check = []
    if settings and not to_fill and member.variable.type != "logical":
        to_check.append(f"its {'range' if 'min' in settings else next(iter(settings))}")
    if member.variable.dimensions:
        declared = member.extents()
        settings["shape"] = _guessed_shape(interface, comments, member)
        if BLANK in settings["shape"]:
            to_fill.append("its shape")
        elif None in declared:
            to_check.append("its shape")
    return DraftEntry(member, settings, is_output, tuple(to_fill), tuple(to_check))


def _guessed_shape(interface: Interface, comments: Comments, array: Member) -> list[int | str]:
    """Each extent as it is declared, or else as the comments give it, or else from the loops."""
    declared, told = array.extents(), comments.extents(array.name)
    told = told if len(told) == len(declared) else [None] * len(declared)
    return [
        extent if extent is not None else told[axis] or _guessed_extent(interface, array, axis)
        for axis, extent in enumerate(declared)
    ]


def _guessed_values(interface: Interface, comments: Comments, member: Member) -> dict[str, Any]:
    name, kind = member.name, member.variable.type
    if kind == "logical":
        return {"choices": [True, False]}
    if kind == "character":
        return {"choices": list(dict.fromkeys(_compared_texts(interface, name))) or [BLANK]}
    if kind != "integer":
        return {"min": -10.0, "max": 10.0}
    arrays = [
        (one, _guessed_shape(interface, comments, one))
        for one in interface.members.values()
        if one.variable.dimensions
    ]
    matrices = [extents for _, extents in arrays if len(extents) > 1]
    if _INCREMENT.fullmatch(name):
        return {"choices": [1, 2, 3, -1, -2] if comments.has_sign(name) else [1, 2, 3]}
    is_leading = name.startswith("ld") and any(extents[0] == name for extents in matrices)
    if (is_leading or _WORK_LENGTH.fullmatch(name)) and (least := comments.least(name)):
        return {"min": least, "max": f"{least} + 2"}
    if _WORK_LENGTH.fullmatch(name):
        return {"value": BLANK}
    for array, extents in arrays:
        rows = (
            _guessed_extent(interface, array, 0)
            if len(extents) > 1 and extents[0] == name
            else name
        )
        if rows not in (name, BLANK):
            return {"min": rows, "max": f"{rows} + 2"}
        if rows == BLANK and name not in _loop_ends(interface).values():
            return {"value": _LONGEST_SIDE}
    if member.variable.dimensions or not _is_size(interface, name, [e for _, e in arrays]):
        return {"min": 1, "max": 5}
    fixed = [e for _, extents in arrays for e in extents if isinstance(e, int) and e > 1]
    return {"min": 1, "max": min([_LONGEST_SIDE if matrices else _LONGEST_LIST, *fixed])}


def _is_size(interface: Interface, name: str, extents: list[list[int | str]]) -> bool:
    mentioned = {n for own in extents for one in own if isinstance(one, str) for n in names_in(one)}
    return name in mentioned or name in _loop_ends(interface).values()


def _loop_ends(interface: Interface) -> dict[str, str]:
    """For each DO variable, the argument that its loops run up to, if there is just one."""
    ends: dict[str, set[str]] = {}
    for statement in interface.procedure.unit.executable:
        if statement.loop and statement.loop.variable:
            bounds = names_in(statement.code.partition("=")[2]) & set(interface.procedure.arguments)
            ends.setdefault(statement.loop.variable.lower(), set()).update(bounds)
    return {variable: min(bounds) for variable, bounds in ends.items() if len(bounds) == 1}


def _guessed_extent(interface: Interface, array: Member, axis: int) -> str:
    """The end of the loops whose variables are this axis's subscripts, if they agree."""
    element = re.compile(rf"(?<![\w$]){re.escape(array.name)}\(([^()]*)\)")
    code = " ".join(_lower_code(interface))
    subscripts = {
        found.split(",")[axis] for found in element.findall(code) if found.count(",") >= axis
    }
    ends = _loop_ends(interface)
    guesses = {ends.get(name, name) for one in subscripts for name in names_in(one)}
    sizes = [one for one in interface.procedure.arguments if one in guesses]
    return sizes[0] if len(guesses) == len(sizes) == 1 else BLANK


def _lower_code(interface: Interface) -> Iterator[str]:
    for statement in interface.procedure.unit.executable:
        for effect in effects(statement):
            yield (
                effect.sets[0] if effect.sets and effect.expression.startswith("(") else ""
            ) + effect.expression


def _compared_texts(interface: Interface, name: str) -> Iterator[str]:
    pattern = rf"""(?i)\b{re.escape(name)}\s*(?:,|\.EQ\.|\.NE\.|==|/=)\s*(['"])(.*?)\1"""
    for statement in interface.procedure.unit.executable:
        if not statement.code.startswith(("WRITE", "PRINT")):
            yield from (found[2] for found in re.finditer(pattern, statement.text))


def _callback(interface: Interface, member: Member) -> DraftEntry:
    settings: dict[str, Any] = {"callback": BLANK}
    site = find_call_site(interface.library, interface.procedure, member.name)
    to_check: tuple[str, ...] = ()
    if site and (site.result is None or any(one.dimensions for one in site.parameters)):
        settings["parameters"] = [
            one.name + (f"({','.join(one.dimensions)})" if one.dimensions else "")
            for one in site.parameters
        ]
        to_check = ('its parameters: write "out" or "inout" before each one that it sets',)
    return DraftEntry(member, settings, False, ('its callback, as "FILE.py:NAME"',), to_check)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()
