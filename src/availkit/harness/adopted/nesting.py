"""Between a derived type as a port has it, an object, and an array for each of its components."""

from collections.abc import Mapping, Sequence
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.slots import Slot


def flattened(values: Mapping[str, Any]) -> dict[str, Any]:
    """With each component beside the variables, under a name such as top%depth."""
    flat = dict(values)
    for name, value in values.items():
        if (first := _first_object(value)) is not None:
            flat |= flattened({f"{name}%{own}": _component(value, own) for own in first})
    return flat


def gathered(slot: Slot, flat: Mapping[str, Any], shape: Sequence[int]) -> Any:
    """An input's value. An array of no elements shows no components."""
    if slot.name in flat or 0 in shape:
        return flat.get(slot.name, [])
    raise InputError(f"{slot.name} is missing")


def assembled(slots: Sequence[Slot], flat: Mapping[str, Any]) -> dict[str, Any]:
    """The variables that some slots belong to, from the values of those slots."""
    whole: dict[str, Any] = {}
    for slot in slots:
        path = slot.member.path
        steps = [(one.name.rpartition("%")[2], len(one.variable.dimensions)) for one in path]
        _put(whole, steps, flat[slot.name])
    return whole


def _put(outer: dict[str, Any], steps: list[tuple[str, int]], value: Any) -> None:
    (name, rank), *inner = steps

    def merged(old: Any, new: Any, rank: int) -> Any:
        if rank:
            olds = old or [None] * len(new)
            return [merged(*pair, rank - 1) for pair in zip(olds, new, strict=True)]
        _put(own := old or {}, inner, new)
        return own

    outer[name] = merged(outer.get(name), value, rank) if inner else value


def _first_object(value: Any) -> dict[str, Any] | None:
    while isinstance(value, list) and value:
        value = value[0]
    return value if isinstance(value, dict) else None


def _component(value: Any, name: str) -> Any:
    return [_component(item, name) for item in value] if isinstance(value, list) else value[name]
