"""A description set against the Fortran: what is passed for each variable, and in what shape."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from availkit.harness.adopted.description import (
    CALLS,
    Description,
    Keys,
    check_names,
)
from availkit.harness.adopted.interface import Interface, Member, Role, obstacle_of
from availkit.harness.fortran.reading.declarations import Variable
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.usage import Use
from availkit.harness.ports.routine import SEQUENCE
from availkit.harness.ports.values import (
    Scope,
)
from availkit.wording import counted

#: The names that work space usually has.
WORK_SPACE = re.compile(r"[a-z]?(work|wrk|wk|wa|scratch)\d*|[ir]w\d*")
_MOST_ELEMENTS = 5_000_000


@dataclass(frozen=True)
class Slot:
    """A variable that is passed to the Fortran, read from it, or both."""

    member: Member
    #: What the description says of it.
    entry: Mapping[str, Any]
    #: Whole numbers, and expressions of the scalar inputs.
    extents: tuple[int | str, ...]
    is_input: bool
    is_output: bool
    description: Description
    keys: Keys

    @property
    def name(self) -> str:
        """In lower case."""
        return self.member.name

    @property
    def variable(self) -> Variable:
        """As the Fortran declares it."""
        return self.member.variable

    @property
    def largest(self) -> float:
        """The largest number that its type holds."""
        if self.variable.type == "integer":
            return int(2 ** (8 * self.variable.kind - 1) - 1)
        return float(np.finfo(np.float32 if self.variable.kind == 4 else float).max)

    @property
    def is_scratch(self) -> bool:
        """Whether it is work space, which a port need not have."""
        is_named_so = bool(self.extents and WORK_SPACE.fullmatch(self.name))
        return bool(self.entry.get("scratch", is_named_so))

    @cached_property
    def declared_extents(self) -> list[int | str | None]:
        """As the Fortran has them."""
        return self.member.extents()

    def shape(self, scope: Scope) -> tuple[int, ...]:
        """For one case."""
        shape = tuple([self.length(extent, scope) for extent in self.extents])
        if len(shape) > 1:
            self._check_count(math.prod(shape))
        return shape

    def computed(self, setting: float | str, scope: Scope) -> float:
        """A number of the description, which may be an expression of other inputs."""
        return self.description.computed(self.keys, setting, scope)

    def depends_on(self) -> set[str]:
        """The inputs that its shape and its range mention."""
        keys = ("min", "max") if self.variable.type == "character" else ("min", "max", "value")
        settings = [*self.extents, *(self.entry.get(key) for key in keys)]
        return {name for one in settings if isinstance(one, str) for name in names_in(one)}

    def length(self, extent: int | str, scope: Scope) -> int:
        """One of its extents, for one case."""
        length = scope.get(extent) if isinstance(extent, str) else extent
        length = max(0, int(self.computed(extent, scope) if length is None else length))
        self._check_count(length)
        return length

    def _check_count(self, count: int) -> None:
        if count > _MOST_ELEMENTS:
            cause = f"{self.name} would have {count:,} elements"
            raise self.description.error(self.keys, f"{cause}; the limit is {_MOST_ELEMENTS:,}")


def make_slots(
    description: Description, interface: Interface, generated: Collection[str]
) -> list[Slot]:
    """One for each variable that takes part. `generated` are those that the generator gives."""
    members = interface.members
    outputs = description.outputs
    what = f"an argument or COMMON variable of {interface.procedure.name.upper()}"
    for name in description.arguments:
        check_names(description, ("arguments", name), name, members, what)
    for key, named in ("outputs", outputs), ("generator", set(generated) - {CALLS}):
        for name in named:
            data = [one for one in members if members[one].role is not Role.CALLBACK]
            check_names(description, (key,), name, data, what)

    mentioned = {*description.arguments, *outputs, *generated}
    slots = [
        _slot(description, member, member.name in generated, member.name in outputs)
        for member in members.values()
        if member.role is not Role.CALLBACK and (member.name in mentioned or _is_required(member))
    ]
    for key in (CALLS, SEQUENCE):
        if key in description.settings and key in members:
            raise description.error(
                (key,), f"the key `{key}` cannot be used: the Fortran has a variable of that name"
            )
    if CALLS in description.settings:
        counter = Member(
            Variable(CALLS, "integer", 4), Role.COUNTER, interface.procedure.scope, Use()
        )
        slots.append(
            Slot(counter, description.settings[CALLS], (), True, False, description, (CALLS,))
        )
    scalars = [
        s.name
        for s in slots
        if s.is_input and not s.extents and s.variable.type in ("integer", "real")
    ]
    for slot in slots:
        for name in sorted(slot.depends_on()):
            check_names(
                description,
                slot.keys,
                name,
                scalars,
                "the name of an input that is a single number",
            )
    return slots


def _is_required(member: Member) -> bool:
    is_optional = "optional" in member.variable.attributes
    return member.role is Role.RESULT or (member.role is Role.ARGUMENT and not is_optional)


def _slot(description: Description, member: Member, is_generated: bool, is_output: bool) -> Slot:
    name, variable = member.name, member.variable
    entry, keys = description.arguments.get(name, {}), ("arguments", name)

    def refusal(cause: str) -> Exception:
        return description.error(keys, cause)

    if obstacle := obstacle_of(variable):
        raise refusal(f"{obstacle}, which is not supported")
    if "callback" in entry or "parameters" in entry:
        raise refusal(f"{name} is not a procedure, so it cannot have `callback` or `parameters`")
    is_input = is_generated or any(key in entry for key in ("min", "choices", "value"))
    if (
        not is_input
        and member.role is Role.ARGUMENT
        and member.use.is_read
        and not member.use.is_set
    ):
        raise refusal(f"the Fortran reads {name}, so give it min and max, choices or a value")
    if is_input and member.role is Role.RESULT:
        raise refusal(f"{name} is the function's result, so it cannot be given input values")
    if "min" in entry and variable.type in ("logical", "character"):
        raise refusal(
            f"{name} is {variable.type.upper()}, so give it choices or a value, not min and max"
        )

    declared = member.extents()
    extents = entry.get("shape", declared)
    if None in extents or (declared and not extents):
        written = f"{name.upper()}({','.join(variable.dimensions).upper()})"
        raise refusal(f'{written} does not say how long it is; give it a shape such as ["n"]')
    is_bound = member.role is not Role.ARGUMENT or any(d.endswith(":") for d in variable.dimensions)
    if is_bound and len(extents) != len(declared):
        raise refusal(
            f"{name} has {counted(len(declared), 'dimension')}, so its shape must list as many"
        )
    if extents and not declared:
        raise refusal(f"{name} is not an array, so it cannot have a shape")
    return Slot(member, entry, tuple(extents), is_input, is_output, description, keys)
