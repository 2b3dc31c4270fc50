"""Guessing an input's range and an array's shape, from declarations, comments and loops."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from availkit.harness.adopted.description import BLANK
from availkit.harness.adopted.drafts.axes import Axes
from availkit.harness.adopted.drafts.comments import Comments
from availkit.harness.adopted.drafts.selectors import selector_values
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, Role
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.references import effects
from availkit.harness.fortran.reading.symbols import extent_of

_WORK_LENGTH = re.compile(r"l(en)?[a-z]?(work|wrk|wk|wa)|l[ir]w|len[ir]?w")
_INCREMENT = re.compile(r"inc[a-z]{1,2}")
_LONGEST_LIST, _LONGEST_SIDE = 100, 12


class Guesses:
    """For the variables of one routine."""

    def __init__(self, interface: Interface) -> None:
        self._interface, self._members = interface, interface.members
        #: An integer that the code never uses may still be an array's length in the comments.
        self.integers = [
            one.name
            for one in self._members.values()
            if (one.role, one.variable.type, one.variable.dimensions)
            == (Role.ARGUMENT, "integer", ())
            and not one.parent
            and (one.use.is_read or not one.use.is_set)
        ]
        self._axes = Axes(interface.procedure)
        self.comments = Comments(interface.procedure, self.integers)
        #: The name of a length that no argument gives. With one for all, any two fit.
        self.free_size = next(n for n in ("n", "length", "n_elements") if n not in self._members)

    def shape(self, array: Member) -> list[int | str]:
        """Each extent as it is declared, or else by the comments, or else by the loops."""
        dimensions, told = array.variable.dimensions, self.comments.extents(array.name)
        told = told if len(told) == len(dimensions) else [None] * len(dimensions)
        extents: list[int | str] = []
        for axis, (dimension, declared) in enumerate(zip(dimensions, array.extents(), strict=True)):
            if "size(" in dimension:
                declared = extent_of(re.sub(r"size\(([\w$%]+),?(\d*)\)", self._size, dimension))
            if isinstance(declared, str):
                declared = extent_of(re.sub(r"[a-z][\w$%]*(?![\w(])", self._known, declared))
            if declared is None and dimension.endswith(":"):
                declared = told[axis] or self._length((array.name, axis)) or self.free_size
            extents.append(
                told[axis] or self._extent(array, axis) if declared is None else declared
            )
        return extents

    def values(self, member: Member) -> dict[str, Any]:
        """The keys that give an input its values."""
        name, kind = member.name, member.variable.type
        if kind == "logical":
            return {"choices": [True, False]}
        if kind == "character":
            return {"choices": list(dict.fromkeys(self._compared_texts(name))) or [BLANK]}
        if kind != "integer":
            return {"min": -10.0, "max": 10.0}
        if choices := selector_values(self._interface, name):
            return {"choices": choices}
        if _INCREMENT.fullmatch(name):
            return {"choices": [1, 2, 3, -1, -2] if self.comments.has_sign(name) else [1, 2, 3]}
        is_leading = name.startswith("ld") and any(
            own[0] == name for own in self._matrices.values()
        )
        if (is_leading or _WORK_LENGTH.fullmatch(name)) and (least := self.comments.least(name)):
            return {"min": least, "max": f"{least} + 2"}
        if _WORK_LENGTH.fullmatch(name):
            return {"value": BLANK}
        for array in (one for one, extents in self._matrices.items() if extents[0] == name):
            rows = self._extent(array, 0)
            if rows not in (name, BLANK):
                return {"min": rows, "max": f"{rows} + 2"}
            if (
                rows == BLANK
                and name.startswith(("ld", "lw"))
                and name not in self._loop_ends.values()
            ):
                return {"value": _LONGEST_SIDE}
        length = None if self._is_extent(name) else self._length(name)
        if length and not self._follows(length, name):
            return {"min": 1, "max": length}
        if member.variable.dimensions or not self._is_size(name):
            return {"min": 1, "max": 5}
        return {"min": 1, "max": self.longest}

    @cached_property
    def longest(self) -> int:
        """The largest size to draw: a loop up to it must stay within any array of fixed length."""
        own = (extents for one, extents in self._shapes.items() if not one.parent)
        fixed = [extent for extents in own for extent in extents if isinstance(extent, int)]
        return min(
            [_LONGEST_SIDE if self._matrices else _LONGEST_LIST, *(n for n in fixed if n > 1)]
        )

    @cached_property
    def _shapes(self) -> dict[Member, list[int | str]]:
        return {
            one: self.shape(one)
            for one in self._members.values()
            if one.variable.dimensions and (one.role is not Role.MODULE or one.use.is_read)
        }

    @cached_property
    def _matrices(self) -> dict[Member, list[int | str]]:
        return {one: extents for one, extents in self._shapes.items() if len(extents) > 1}

    def _size(self, call: re.Match[str]) -> str:
        """What SIZE gives."""
        array = self._members.get(call[1])
        extents = self.shape(array) if array else [BLANK]
        chosen = extents[int(call[2]) - 1 : int(call[2])] if call[2] else extents
        return "*".join(
            str(one) if re.fullmatch(r"[\w%]+", str(one)) else f"({one})" for one in chosen
        )

    def _known(self, name: re.Match[str]) -> str:
        """A module's variable in an extent: its first value, or the argument that sets it up."""
        member = self._members.get(name[0])
        if member and not (member.is_shared and member.is_initialised) and not member.obstacle():
            return name[0]
        for one in self._interface.setup:
            for statement in one.unit.executable:
                target, _, value = statement.code.lower().partition("=")
                if target == name[0] and (value in one.arguments or value.isdigit()):
                    return value
        found = member and member.scope.lookup(name[0])
        return found[1].value if found and found[1].value.isdigit() else BLANK

    def _length(self, node: tuple[str, int] | str) -> str | None:
        """That of an axis, or of what a variable subscripts, if the inputs give it."""
        length = re.sub(r".+", self._known, self._axes.length(node) or "")
        return length if length and BLANK not in length else None

    def _follows(self, length: str, name: str) -> bool:
        """Whether a length is itself drawn from `name`, as a leading dimension is from the rows."""
        parts = (self._members.get(one) for one in names_in(length) if self._is_extent(one))
        ends = (str(end) for one in parts if one for end in self.values(one).values())
        return any(name in names_in(one) for one in (length, *ends))

    def _is_extent(self, name: str) -> bool:
        extents = (one for own in self._shapes.values() for one in own if isinstance(one, str))
        return any(name in names_in(one) for one in extents)

    def _is_size(self, name: str) -> bool:
        return name in self._loop_ends.values() or self._is_extent(name)

    @cached_property
    def _loop_ends(self) -> dict[str, str]:
        """For each DO variable, the input that its loops run up to, if there is just one."""
        ends: dict[str, set[str]] = {}
        for statement in self._interface.procedure.unit.executable:
            if statement.loop and statement.loop.variable:
                bounds = names_in(statement.code.partition("=")[2]) & set(self._counts)
                ends.setdefault(statement.loop.variable.lower(), set()).update(bounds)
        return {variable: min(bounds) for variable, bounds in ends.items() if len(bounds) == 1}

    @cached_property
    def _counts(self) -> list[str]:
        """The arguments, and their components, that are single whole numbers."""
        return [
            one.name
            for one in self._members.values()
            if one.root.name in self._interface.procedure.arguments and not one.obstacle()
            if one.variable.type == "integer" and not any(n.variable.dimensions for n in one.path)
        ]

    def _extent(self, array: Member, axis: int) -> str:
        """The end of the loops whose variables are this axis's subscripts, if they agree."""
        own = re.escape(array.name.rpartition("%")[2])
        start = "%" if array.parent else r"(?<![\w$%])"
        element = re.compile(rf"{start}{own}\(([^()]*)\)")
        found = (one.split(",") for one in element.findall(self._code))
        subscripts = {one[axis] for one in found if len(one) > axis}
        guesses = {self._loop_ends.get(name, name) for one in subscripts for name in names_in(one)}
        sizes = [one for one in self._counts if one in guesses]
        return sizes[0] if len(guesses) == len(sizes) == 1 else BLANK

    @cached_property
    def _code(self) -> str:
        statements = self._interface.procedure.unit.executable
        steps = (effect for statement in statements for effect in effects(statement))
        targets = (s.guarded[1] if s.guarded else s for s in statements)
        assigned = ("".join((one.assigned or "").lower().split()) for one in targets)
        return " ".join([*assigned, *(effect.expression for effect in steps)])

    def _compared_texts(self, name: str) -> Iterator[str]:
        own = re.escape(name)
        pattern = rf"""(?i)\b{own}\s*\)?\s*(?:,|\.EQ\.|\.NE\.|==|/=)\s*(['"])(.*?)\1"""
        is_selected = False
        for statement in self._interface.procedure.unit.executable:
            if statement.code.startswith("SELECTCASE"):
                is_selected = name in names_in(statement.code)
            elif is_selected and statement.code.startswith("CASE("):
                yield from (found[1] for found in re.findall(r"""(['"])(.*?)\1""", statement.text))
            elif not statement.code.startswith(("WRITE", "PRINT")):
                yield from (found[2] for found in re.finditer(pattern, statement.text))
