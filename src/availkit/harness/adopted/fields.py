"""A routine's variables as a port sees them, and the values that they are drawn from."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.description import CALLS, plain_numbers
from availkit.harness.adopted.members import Role
from availkit.harness.adopted.ranges import order_of, range_of
from availkit.harness.adopted.shim.declaring import LONGEST_TEXT
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.ports.routine import Parameter
from availkit.harness.ports.values import (
    INTEGER,
    Choices,
    Complex,
    Field,
    Fixed,
    ListOf,
    Logical,
    Range,
    Real,
    Scope,
    Struct,
    Text,
    ValueType,
)

_LARGEST_END = 1e300


def input_fields(slots: Sequence[Slot]) -> tuple[Field, ...]:
    """Raises InputError if a range or a shape depends on itself."""
    inputs = [slot for slot in slots if slot.is_input]
    extents = (extent for slot in slots for extent in slot.extents if isinstance(extent, str))
    sizes = {CALLS}.union(*map(names_in, extents))
    return _fields(inputs, None, partial(_input_field, sizes))


def output_fields(slots: Sequence[Slot], names: Sequence[str]) -> tuple[Field, ...]:
    """In the order of their names."""
    fields = _fields([slot for slot in slots if slot.is_output], None, _output_field)
    return tuple(sorted(fields, key=lambda one: names.index(one.name)))


def parameters_of(slots: Sequence[Slot], has_callbacks: bool) -> list[Parameter] | str:
    """What a function in a library takes, or else why none can stand for the routine."""
    if has_callbacks:
        return "it takes a procedure"
    parameters = []
    for slot in (slot for slot in slots if not slot.member.is_struct):
        kind, is_text = slot.variable.type, slot.variable.type == "character"
        if slot.is_sized_by_fortran or (is_text and slot.extents):
            return (
                f"{slot.name} is {'an array of texts' if is_text else 'allocated by the Fortran'}"
            )
        reals = {4: "float", 8: "double"} if kind in ("real", "complex") else {}
        is_plain = kind not in ("complex", "character") and not slot.extents and not slot.parent
        parameters.append(
            Parameter(
                slot.name,
                "char"
                if is_text
                else reals.get(slot.variable.kind, f"int{8 * slot.variable.kind}_t"),
                *(slot.extents, slot.steps, slot.is_input, slot.is_output),
                is_result=slot.member.role is Role.RESULT and is_plain,
                is_complex=kind == "complex",
                is_logical=kind == "logical",
                length=(slot.member.length() or LONGEST_TEXT) if is_text else 0,
            )
        )
    return parameters


def _fields(
    leaves: Sequence[Slot], parent: Slot | None, field_of: Callable[[Slot, ValueType], Field]
) -> tuple[Field, ...]:
    """The variables, or the components of `parent`, that have some of `leaves` in them."""
    within: dict[Slot, list[Slot]] = {}
    for leaf in leaves:
        own = leaf
        while own.parent is not parent and own.parent:
            own = own.parent
        within.setdefault(own, []).append(leaf)
    fields = []
    for slot, own_leaves in within.items():
        is_struct = slot.member.is_struct
        kind = Struct(_fields(own_leaves, slot, field_of)) if is_struct else _scalar_type(slot)
        for extent in reversed(slot.extents[len(parent.extents) if parent else 0 :]):
            kind = ListOf(kind, partial(slot.length, extent))
        named = {name for leaf in own_leaves for name in leaf.depends_on()}
        needs = {
            other.name.rpartition("%")[2]
            for other in within
            if any(f"{name}%".startswith(f"{other.name}%") for name in named)
            if not (is_struct and other is slot)
        }
        fields.append(replace(field_of(slot, kind), needs=frozenset(needs)))
    try:
        TopologicalSorter({one.name: one.needs for one in fields}).prepare()
    except CycleError as error:
        slot = next(one for one in within if one.name.rpartition("%")[2] == error.args[1][0])
        raise slot.description.error(
            slot.keys, f"the range, value or shape of {slot.name} depends on {slot.name} itself"
        ) from None
    return tuple(fields)


def _scalar_type(slot: Slot) -> ValueType:
    is_single = slot.variable.kind == 4
    scalars = {"real": Real(is_single), "complex": Complex(is_single), "integer": INTEGER}
    return (scalars | {"logical": Logical()}).get(slot.variable.type, Text())


def _output_field(slot: Slot, kind: ValueType, as_input: bool = False) -> Field:
    dimensions = ",".join(slot.variable.dimensions)
    declared = f"{slot.name}({dimensions})" if dimensions else slot.name
    return Field(slot.name.rpartition("%")[2], declared.upper(), kind, _help(slot, as_input))


def _input_field(sizes: Collection[str], slot: Slot, kind: ValueType) -> Field:
    is_fixed = not slot.extents and not slot.depends_on()
    return replace(
        _output_field(slot, kind, as_input=True),
        default=plain_numbers(slot.entry.get("value")) if is_fixed else None,
        values=_values_of(slot, kind, is_size=slot.name in sizes),
        order=order_of(slot.entry),
    )


def _help(slot: Slot, as_input: bool) -> str:
    entry, variable = slot.entry, slot.member.variable
    parts = [variable.type.upper()]
    if variable.type in ("real", "complex"):
        parts[0] += ", double precision" if variable.kind == 8 else ", single precision"
    if slot.own_extents is None:
        parts.append("of the shape that the Fortran gives it")
    elif slot.own_extents:
        parts.append(f"of shape {' by '.join(map(str, slot.own_extents))}")
    if as_input and "min" in entry:
        parts.append(f"from {entry['min']} to {entry['max']}")
    if as_input and "choices" in entry:
        parts.append(f"one of {', '.join(map(json.dumps, entry['choices']))}")
    if as_input and entry.get("sorted"):
        parts.append(f"in {order_of(entry).value} order")
    if not as_input and slot.is_input:
        parts.append("its value after the call")
    return ", ".join(parts)


def _values_of(slot: Slot, kind: ValueType, *, is_size: bool) -> Range | Choices | Fixed | None:
    """None if the generator is to give them."""
    entry = slot.entry

    def read(kind: ValueType, value: Any) -> Any:
        try:
            return kind.read(plain_numbers(value), slot.name)
        except InputError as error:
            raise slot.description.error(slot.keys, str(error)) from None

    def fixed(scope: Scope) -> Any:
        value = entry["value"]
        if isinstance(value, str) and slot.variable.type != "character":
            value = slot.computed(value, scope)
        # One value fills a whole array.
        is_pair = slot.variable.type == "complex" and isinstance(value, list) and len(value) == 2
        if not isinstance(value, list) or (is_pair and not isinstance(value[0], list)):
            for extent in reversed(slot.own_extents or ()):
                value = [value] * slot.length(extent, scope)
        return read(kind, value)

    if "choices" in entry:
        return Choices(tuple(read(kind.scalar, choice) for choice in entry["choices"]))
    if "value" in entry:
        return Fixed(fixed)
    if "min" not in entry:
        return None
    is_whole, largest = slot.variable.type == "integer", min(slot.largest, _LARGEST_END)
    return range_of(slot.description, slot.keys, entry, is_whole, largest, is_size=is_size)
