"""A routine's variables as a port sees them, and the values that they are drawn from."""

import json
from collections.abc import Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.description import CALLS, plain_numbers
from availkit.harness.adopted.ranges import order_of, range_of
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.reading.expressions import names_in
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
    Text,
    ValueType,
)

_LARGEST_END = 1e300


def input_fields(slots: Sequence[Slot]) -> tuple[Field, ...]:
    """Raises InputError if a range or a shape depends on itself."""
    inputs = {slot.name: slot for slot in slots if slot.is_input}
    try:
        TopologicalSorter({name: slot.depends_on() for name, slot in inputs.items()}).prepare()
    except CycleError as error:
        slot = inputs[error.args[1][0]]
        raise slot.description.error(
            slot.keys, f"the range, value or shape of {slot.name} depends on {slot.name} itself"
        ) from None
    extents = (extent for slot in slots for extent in slot.extents if isinstance(extent, str))
    sizes = {CALLS}.union(*map(names_in, extents))
    return tuple(
        _field(slot, as_input=True, is_size=name in sizes) for name, slot in inputs.items()
    )


def output_fields(slots: Sequence[Slot], names: Sequence[str]) -> tuple[Field, ...]:
    """In the order of their names."""
    by_name = {slot.name: slot for slot in slots}
    return tuple(_field(by_name[name], as_input=False) for name in names)


def _field(slot: Slot, *, as_input: bool, is_size: bool = False) -> Field:
    is_single = slot.variable.kind == 4
    scalars = {"real": Real(is_single), "complex": Complex(is_single), "integer": INTEGER}
    kind: ValueType = (scalars | {"logical": Logical()}).get(slot.variable.type, Text())
    for extent in reversed(slot.extents):
        kind = ListOf(kind, partial(slot.length, extent))
    declared = slot.name.upper()
    if slot.variable.dimensions:
        declared += f"({','.join(slot.variable.dimensions).upper()})"
    if not as_input:
        return Field(slot.name, declared, kind, _help(slot, as_input))
    is_fixed = not slot.extents and not slot.depends_on()
    return Field(
        slot.name,
        declared,
        kind,
        _help(slot, as_input),
        default=plain_numbers(slot.entry.get("value")) if is_fixed else None,
        values=_values_of(slot, kind, is_size=is_size),
        order=order_of(slot.entry),
        needs=frozenset(slot.depends_on()),
    )


def _help(slot: Slot, as_input: bool) -> str:
    entry, variable = slot.entry, slot.variable
    parts = [variable.type.upper()]
    if variable.type in ("real", "complex"):
        parts[0] += ", double precision" if variable.kind == 8 else ", single precision"
    if slot.extents:
        parts.append(f"of shape {' by '.join(map(str, slot.extents))}")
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
            for extent in reversed(slot.shape(scope)):
                value = [value] * extent
        return read(kind, value)

    if "choices" in entry:
        return Choices(tuple(read(kind.scalar, choice) for choice in entry["choices"]))
    if "value" in entry:
        return Fixed(fixed)
    if "min" not in entry:
        return None
    is_whole, largest = slot.variable.type == "integer", min(slot.largest, _LARGEST_END)
    return range_of(slot.description, slot.keys, entry, is_whole, largest, is_size=is_size)
