"""What a description says of an input's values, in the terms that cases are drawn by."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from availkit.harness.adopted.description import Description, Keys
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.ports.values import Order, Range, Scope


def range_of(
    description: Description,
    keys: Keys,
    entry: Mapping[str, Any],
    is_whole: bool,
    largest: float,
    *,
    is_size: bool,
) -> Range:
    """From `min` and `max`, which may be expressions of other inputs."""

    def ends(scope: Scope) -> tuple[float, float]:
        low, high = (description.computed(keys, entry[key], scope) for key in ("min", "max"))
        low, high = (math.ceil(low), math.floor(high)) if is_whole else (float(low), float(high))
        if low > high or max(-low - is_whole, high) > largest:
            cause = f"goes beyond the largest size allowed, {largest:g}"
            cause = "is empty" if low > high else cause
            raise description.error(keys, f"the range of {keys[-1]}, {low} to {high}, {cause}")
        return low, high

    if isinstance(entry["min"], str) or isinstance(entry["max"], str):
        return Range(ends, is_size)
    constant = ends({})
    return Range(lambda scope: constant, is_size)


def order_of(entry: Mapping[str, Any]) -> Order:
    """As `sorted` asks."""
    orders = {False: Order.ANY, True: Order.ASCENDING, "strictly": Order.STRICTLY_ASCENDING}
    return orders[entry.get("sorted", False)]


def is_within(entry: Mapping[str, Any], value: Any, scope: Scope) -> bool:
    """Whether a stored value is among those that an entry allows today."""

    def number(setting: Any) -> Any:
        return evaluate(setting, scope.__getitem__) if isinstance(setting, str) else setting

    scalars = list(_scalars(value))
    try:
        if entry.get("sorted") and value and isinstance(value, list) and value == scalars:
            is_tied = entry["sorted"] == "strictly" and len(set(value)) < len(value)
            if is_tied or value != sorted(value):
                return False
        if "min" in entry:
            low, high = number(entry["min"]), number(entry["max"])
            return all(low <= one <= high for one in scalars)
        is_text = any(isinstance(one, str) for one in scalars)
        allowed = _scalars(entry.get("choices") or [entry.get("value", scalars)])
        known = {one.rstrip(" ") if is_text else number(one) for one in allowed}
    except (ValueError, TypeError, AttributeError):
        return False
    # A complex number may have been given by its real part alone.
    return all(one in known or (one == 0 and isinstance(value, list)) for one in scalars)


def _scalars(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from _scalars(item)
    else:
        yield value
