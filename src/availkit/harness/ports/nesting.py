"""Between a derived type as a port has it, an object, and an array for each of its components."""

from collections.abc import Mapping, Sequence
from typing import Any

#: From a variable down to a component: each name, with its rank.
Steps = Sequence[tuple[str, int]]


def flattened(values: Mapping[str, Any]) -> dict[str, Any]:
    """With each component beside the variables, under a name such as top%depth."""
    flat = dict(values)
    for name, value in values.items():
        if (first := _first_object(value)) is not None:
            flat |= flattened({f"{name}%{own}": _component(value, own) for own in first})
    return flat


def assembled(paths: Mapping[str, Steps], flat: Mapping[str, Any]) -> dict[str, Any]:
    """The variables that some components belong to, from the values of those."""
    whole: dict[str, Any] = {}
    for name, steps in paths.items():
        _put(whole, steps, flat[name])
    return whole


def _put(outer: dict[str, Any], steps: Steps, value: Any) -> None:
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
