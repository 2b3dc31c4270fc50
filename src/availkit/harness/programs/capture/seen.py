"""The ranges and the shapes that some real calls show."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, pairwise
from typing import Any

from availkit.harness.adopted.members import Member
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.ports.search.draws import shortest_single

#: A range goes beyond what was seen by this share of its width.
_MARGIN = 0.1
_MOST_CHOICES = 8


def scalars_in(value: Any) -> Iterator[Any]:
    """Those of a value, however deeply its lists are nested."""
    if isinstance(value, list):
        for item in value:
            yield from scalars_in(item)
    else:
        yield value


def as_input(value: Any, member: Member) -> Any:
    """As a case has it. What is no finite number can only be an element that was never set."""
    if isinstance(value, list):
        return [as_input(item, member) for item in value]
    if not isinstance(value, float):
        return value
    is_single = member.variable.kind == 4
    return 0.0 if not abs(value) < 1e299 else (shortest_single(value) if is_single else value) + 0.0


def cut(value: Any, shape: Sequence[int]) -> Any:
    """The part of an array that a shape takes in. Raises ValueError if it has too little."""
    if not shape:
        return value
    if len(value) < shape[0]:
        raise ValueError
    return [cut(item, shape[1:]) for item in value[: shape[0]]]


def own_shape(value: Any, member: Member) -> list[int]:
    """The extents of a variable or of a component, within any arrays that hold it."""
    extents = []
    for _ in range(sum(len(node.variable.dimensions) for node in member.path)):
        extents.append(len(value))
        value = value[0] if value else []
    return extents[len(extents) - len(member.variable.dimensions) :]


def seen_values(member: Member, values: Sequence[Any]) -> dict[str, Any]:
    """The keys that give an input such values, and some beyond them."""
    kind, distinct = (
        member.variable.type,
        sorted({one for value in values for one in scalars_in(value)}),
    )
    is_table = member.is_shared and member.variable.dimensions and not member.parent
    if is_table and all(value == values[0] for value in values):
        return {"value": distinct[0] if len(distinct) == 1 else values[0]}
    if len(distinct) < 2 and (kind not in ("real", "complex") or not any(distinct)):
        blank = {"character": "", "logical": False, "integer": 0}.get(kind, 0.0)
        return {"value": distinct[0] if distinct else blank}
    if kind in ("character", "logical"):
        return {"choices": distinct}
    low, high = distinct[0], distinct[-1]
    if kind == "integer":
        has_gaps = (
            len(distinct) <= min(_MOST_CHOICES, high - low) and len(values) > 2 * _MOST_CHOICES
        )
        return {"choices": distinct} if has_gaps else {"min": low, "max": high}
    margin = _MARGIN * (high - low or abs(high))
    # Many a routine takes numbers of one sign only.
    ends = {
        "min": _rounded(
            max(low - margin, low / 2) if low >= 0 else low - margin, margin, math.floor
        ),
        "max": _rounded(
            min(high + margin, high / 2) if high <= 0 else high + margin, margin, math.ceil
        ),
    }
    rows = [value for value in values if isinstance(value, list) and len(value) > 2]
    is_grid = (
        rows and kind == "real" and not isinstance(rows[0][0], list) and len(rows) == len(values)
    )
    if is_grid and all(one < other for row in rows for one, other in pairwise(row)):
        return ends | {"sorted": "strictly"}
    return ends


def extent_values(extent: int | str, counts: Sequence[Mapping[str, Any]]) -> list[int] | None:
    """What an extent comes to in each call. None if it cannot be worked out."""
    with suppress(ValueError):
        return [max(0, int(evaluate(str(extent), one.__getitem__))) for one in counts]
    return None


def plausible_extents(names: Sequence[str]) -> Iterator[str]:
    """What an array's length often is, in terms of some whole numbers. The simpler come first."""
    yield from names
    for form in (
        "{} + 1",
        "{} - 1",
        "2*{}",
        "3*{}",
        "{} + 2",
        "2*{} + 1",
        "4*{}",
        "{0}*{0}",
        "{0}*({0} + 1)/2",
    ):
        yield from map(form.format, names)
    for form in ("{}*{}", "{} + {}", "max({}, {})", "min({}, {})"):
        yield from (form.format(*pair) for pair in combinations(names[:6], 2))


def fitted_bound(
    seen: Sequence[int], counts: Sequence[Mapping[str, Any]], names: Sequence[str]
) -> int | str:
    """A lower bound that was so in each call, in terms of some whole numbers if it varied."""
    options = (
        text
        for name in names
        for sign in (-1, 1)
        if len(gaps := {low - sign * own[name] for low, own in zip(seen, counts, strict=True)}) == 1
        for text in [f"{'-' * (sign < 0)}{name}{gaps.pop():+}".removesuffix("+0")]
    )
    return seen[0] if len(set(seen)) == 1 else next(options, seen[0])


def _rounded(end: float, margin: float, outwards: Callable[[float], int]) -> float:
    """To a short number, of the same sign."""
    if not end:
        return 0.0
    unit = 10.0 ** max(-300, math.floor(math.log10(min(margin, abs(end) / 2) or abs(end))))
    return float(f"{outwards(end / unit) * unit:.15g}")
