"""A description set against the Fortran: what is passed for each variable, and in what shape."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from availkit.harness.adopted.description import CALLS, Description, Keys, check_names
from availkit.harness.adopted.interface import Interface, Member, Role, obstacle_of
from availkit.harness.fortran.reading.declarations import Variable
from availkit.harness.fortran.reading.expressions import evaluate, names_in
from availkit.harness.fortran.reading.usage import Use
from availkit.harness.ports.routine import LISTS, Field, Type
from availkit.wording import counted

_TYPES = {
    "real": Type.REAL,
    "integer": Type.INTEGER,
    "complex": Type.COMPLEX,
    "logical": Type.LOGICAL,
    "character": Type.TEXT,
}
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

    def shape(self, values: Mapping[str, Any]) -> tuple[int, ...]:
        """For one case."""
        shape = tuple(max(0, int(self.computed(extent, values))) for extent in self.extents)
        if math.prod(shape) > _MOST_ELEMENTS:
            cause = f"{self.name} would have {math.prod(shape):,} elements"
            raise self.description.error(self.keys, f"{cause}; the limit is {_MOST_ELEMENTS:,}")
        return shape

    def computed(self, setting: float | str, values: Mapping[str, Any]) -> float:
        """A number of the description, which may be an expression of other inputs."""
        try:
            return evaluate(setting, values.__getitem__) if isinstance(setting, str) else setting
        except ValueError as error:
            raise self.description.error(self.keys, str(error)) from None

    def depends_on(self) -> set[str]:
        """The inputs that its shape and its range mention."""
        keys = ("min", "max") if self.variable.type == "character" else ("min", "max", "value")
        settings = [*self.extents, *(self.entry.get(key) for key in keys)]
        return {name for one in settings if isinstance(one, str) for name in names_in(one)}

    def field(self, *, as_input: bool) -> Field:
        """As a port sees it."""
        items = _TYPES[self.variable.type], len(self.extents)
        listed = next((kind for kind, its in LISTS.items() if its == items), Type.ARRAY)
        kind = listed if self.extents else items[0]
        declared = self.name.upper()
        if self.variable.dimensions:
            declared += f"({','.join(self.variable.dimensions).upper()})"
        value = self.entry.get("value")
        is_fixed = as_input and not self.extents and not self.depends_on()
        return Field(
            self.name,
            declared,
            kind,
            self._help(as_input),
            default=plain_numbers(value) if is_fixed else None,
            items=items if kind is Type.ARRAY else None,
        )

    def _help(self, as_input: bool) -> str:
        entry, variable = self.entry, self.variable
        parts = [variable.type.upper()]
        if variable.type in ("real", "complex"):
            parts[0] += ", double precision" if variable.kind == 8 else ", single precision"
        if self.extents:
            parts.append(f"of shape {' by '.join(map(str, self.extents))}")
        if as_input and "min" in entry:
            parts.append(f"from {entry['min']} to {entry['max']}")
        if as_input and "choices" in entry:
            parts.append(f"one of {', '.join(map(json.dumps, entry['choices']))}")
        if as_input and entry.get("sorted"):
            parts.append("in ascending order")
        if not as_input and self.is_input:
            parts.append("its value after the call")
        return ", ".join(parts)


def plain_numbers(value: Any) -> Any:
    """A value of the description, with ordinary floats in it."""
    if isinstance(value, list):
        return [plain_numbers(item) for item in value]
    return float(value) if isinstance(value, float) else value


def make_slots(
    description: Description, interface: Interface, generated: Collection[str]
) -> list[Slot]:
    """One for each variable that takes part. `generated` are those that the generator gives."""
    members = interface.members
    outputs = [name.lower() for name in description.settings["outputs"]]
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
    if CALLS in description.settings:
        if CALLS in members:
            raise description.error(
                (CALLS,),
                f"the key `{CALLS}` cannot be used: the Fortran has a variable of that name",
            )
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
