"""Making a case from draws, by the fields of its routine, and finding the draws of a given case."""

import math
from collections.abc import Callable, Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import chain, pairwise
from random import Random
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.routine import SEQUENCE, Case, Routine
from availkit.harness.ports.search import distributions
from availkit.harness.ports.search.draws import Draw, DrawKind, Draws, DrawSource, Fresh, UnfitError
from availkit.harness.ports.values import (
    Choices,
    Complex,
    Field,
    Fixed,
    Integer,
    ListOf,
    Logical,
    Order,
    Range,
    Real,
    Struct,
    Text,
    ValueType,
    nested,
)

#: What bounds a value whose field gives no range. Such a value is only ever shrunk.
_WIDEST, _LONGEST = 2**63, 10**7
#: State builds up while an input stays as it is. In a sequence, each has one of these chances to.
_HOLDING = (0.0, 0.0, 0.8, 0.95, 1.0)
_DISTRIBUTIONS: dict[DrawKind, Fresh] = {
    DrawKind.WHOLE: distributions.whole_numbers,
    DrawKind.SIZE: distributions.sizes,
    DrawKind.DOUBLE: distributions.doubles,
    DrawKind.SINGLE: distributions.singles,
}

_Drawer = Callable[[DrawSource, dict[str, Any]], Any]


class CaseMaker:
    """Makes one routine's cases. With `by_value` it leaves out the routine's generator."""

    def __init__(self, routine: Routine, *, by_value: bool = False) -> None:
        self._routine = routine
        self._generate = None if by_value else routine.generate
        self._names = [one.name for one in routine.inputs]
        self._drawers = [(one, _drawer(one, one.name)) for one in _in_order(routine.inputs)]

    @property
    def has_generator(self) -> bool:
        """Whether a generator's code runs for each case."""
        return self._generate is not None

    def make(self, source: DrawSource) -> Case:
        """A case. Raises InputError if the description or the generator is at fault."""
        if (sequence := self._routine.sequence) is None:
            return self._call(source, {})
        low, high = sequence.length.ends({})
        (count,) = source.draw(SEQUENCE, (), low, high, DrawKind.SIZE, distributions.sizes)
        calls = [self._call(source, {})]
        shared = {name: calls[0][name] for name in sequence.shared}
        if not self._generate:
            source.holding = {name: source.rng.choice(_HOLDING) for name, _ in source.draws}
        calls += [self._call(source, shared) for _ in range(count - 1)]
        return self._routine.case_of(calls)

    def completed(self, given: Case) -> Case:
        """A case from some of its inputs, where the others have fixed values."""
        source, sequence = DrawSource(Random(0)), self._routine.sequence
        if sequence is None:
            return self._call(source, given)
        own = {name: value for name, value in given.items() if name != SEQUENCE}
        calls = (
            {name: value if name in sequence.shared else value[call] for name, value in own.items()}
            for call in range(given[SEQUENCE])
        )
        return self._routine.case_of([self._call(source, call) for call in calls])

    def draws_of(self, case: Case) -> Draws | None:
        """Those that give a case, as near as the ranges allow. None if a generator must make it."""
        if self._generate:
            return None
        calls, sequence = self._routine.calls_of(case), self._routine.sequence
        found = [(SEQUENCE, _unbounded([len(calls)], (), DrawKind.SIZE))] if sequence else []
        for place, call in enumerate(calls):
            for one, _ in self._drawers:
                if not (place and sequence and one.name in sequence.shared):
                    found += _draws_of(one, one.type, one.name, call[one.name])
        draws: Draws = {}
        counts: dict[str, int] = {}
        for name, draw in found:
            counts[name] = counts.get(name, -1) + 1
            draws[name, counts[name]] = draw
        return draws

    def _call(self, source: DrawSource, fixed: Case) -> Case:
        given = self._generated(source) | fixed if self._generate else fixed
        scope: dict[str, Any] = {}
        for one, drawer in self._drawers:
            scope[one.name] = given[one.name] if one.name in given else drawer(source, scope)
        if list(scope) == self._names:
            return scope
        return {name: scope[name] for name in self._names}

    def _generated(self, source: DrawSource) -> Case:
        from availkit.harness.ports.search.recording_generator import RecordingGenerator

        assert self._generate is not None
        given, typed = self._generate(RecordingGenerator(source)), {}
        try:
            for one in self._routine.inputs:
                if one.name in given or (
                    one.values is None and not isinstance(one.type.scalar, Struct)
                ):
                    value = given.get(one.name, one.default)
                    if value is None:
                        raise InputError(f"{one.name} is missing")
                    typed[one.name] = one.type.read(value, one.name)
        except InputError as error:
            raise self._routine.generator_error(str(error)) from None
        return typed


def _in_order(fields: Sequence[Field]) -> list[Field]:
    by_name = {one.name: one for one in fields}
    needs = {one.name: sorted(one.needs & by_name.keys()) for one in fields}
    return [by_name[name] for name in TopologicalSorter(needs).static_order()]


def _drawer(field: Field, name: str) -> _Drawer:
    if isinstance(values := field.values, Fixed):
        return lambda source, scope: values.value(scope)
    drawer = _drawer_of_type(field, field.type, name)
    if field.order is Order.ANY:
        return drawer
    return lambda source, scope: _sorted(drawer(source, scope), field)


def _drawer_of_type(field: Field, kind: ValueType, name: str) -> _Drawer:
    lengths, item = _rectangle(kind)
    if isinstance(item, Struct):
        return _struct_drawer(item, name) if not lengths else _list_drawer(field, kind, name)
    if isinstance(item, ListOf):
        return _list_drawer(field, kind, name)

    choices, draw_kind, fresh = _choices(field, item), *_kind_and_distribution(field, item)
    parts = (2,) if isinstance(item, Complex) and choices is None else ()
    ends = field.values.ends if isinstance(field.values, Range) else None
    fixed_ends: tuple[float, float] = (-_WIDEST, _WIDEST)
    if choices is not None or draw_kind is not DrawKind.WHOLE:
        fixed_ends = (-math.inf, math.inf) if choices is None else (0, len(choices) - 1)

    def draw(source: DrawSource, scope: dict[str, Any]) -> Any:
        low, high = ends(scope) if ends else fixed_ends
        if not lengths and not parts:
            value = source.draw(name, (), low, high, draw_kind, fresh)[0]
            return value if choices is None else choices[value]
        shape = (*(_length(length, source, scope, name) for length in lengths), *parts)
        values = source.draw(name, shape, low, high, draw_kind, fresh)
        return nested(values if choices is None else [choices[value] for value in values], shape)

    return draw


def _list_drawer(field: Field, kind: ValueType, name: str) -> _Drawer:
    assert isinstance(kind, ListOf)
    item = _drawer_of_type(field, kind.item, f"{name}[]")
    return lambda source, scope: [
        item(source, scope) for _ in range(_length(kind.length, source, scope, name))
    ]


def _struct_drawer(kind: Struct, name: str) -> _Drawer:
    path = name.replace("[]", "")
    drawers = [(one.name, _drawer(one, f"{path}%{one.name}")) for one in _in_order(kind.fields)]

    def draw(source: DrawSource, scope: dict[str, Any]) -> Any:
        for own, drawer in drawers:
            scope[f"{path}%{own}"] = drawer(source, scope)
        return {one.name: scope[f"{path}%{one.name}"] for one in kind.fields}

    return draw


def _rectangle(kind: ValueType) -> tuple[list[Any], ValueType]:
    """The lengths of the lists that are drawn as one array, and what that holds.

    Rows of no stated length may differ, so each of those is drawn by itself.
    """
    lengths: list[Any] = []
    while isinstance(kind, ListOf) and (kind.length or not lengths):
        lengths.append(kind.length)
        kind = kind.item
    return lengths, kind


def _length(length: Any, source: DrawSource, scope: dict[str, Any], name: str) -> int:
    if length:
        return length(scope)  # type: ignore[no-any-return]
    return int(source.draw(f"length of {name}", (), 0, _LONGEST, DrawKind.SIZE, _least)[0])


def _choices(field: Field, item: ValueType) -> Sequence[Any] | None:
    if isinstance(field.values, Choices):
        return field.values.values
    return item.choices if isinstance(item, Text) else (False, True) if item == Logical() else None


def _kind_and_distribution(field: Field, item: ValueType) -> tuple[DrawKind, Fresh]:
    if _choices(field, item) is not None:
        return DrawKind.CHOICE, distributions.places
    if isinstance(item, Integer):
        is_size = isinstance(field.values, Range) and field.values.is_size
        kind = DrawKind.SIZE if is_size else DrawKind.WHOLE
    else:
        kind = (
            DrawKind.SINGLE
            if isinstance(item, Real | Complex) and item.is_single
            else DrawKind.DOUBLE
        )
    fresh = _DISTRIBUTIONS[kind] if field.values else _least
    return kind, distributions.distinct(fresh) if field.order is Order.STRICTLY_ASCENDING else fresh


def _least(rng: object, low: Any, high: Any, count: int) -> list[Any]:
    """With no range, only what was replayed means anything."""
    return [0.0 if isinstance(low, float) else 0] * count


def _sorted(value: Any, field: Field) -> Any:
    """Along the first subscript."""
    if not isinstance(value, list) or not value:
        return value
    if isinstance(value[0], list):
        columns = [_sorted(list(column), field) for column in zip(*value, strict=True)]
        return [list(row) for row in zip(*columns, strict=True)] if columns else value
    ordered = sorted(value)
    if field.order is Order.STRICTLY_ASCENDING and any(a == b for a, b in pairwise(ordered)):
        raise UnfitError(f"the range of {field.name} is too narrow for its values to differ")
    return ordered


def _unbounded(values: Sequence[Any], shape: tuple[int, ...], kind: DrawKind) -> Draw:
    return Draw(values, shape, -math.inf, math.inf, kind)


def _draws_of(field: Field, kind: ValueType, name: str, value: Any) -> Iterator[tuple[str, Draw]]:
    if isinstance(field.values, Fixed):
        return
    lengths, item = _rectangle(kind)
    if lengths and lengths[0] is None:
        yield f"length of {name}", _unbounded([len(value)], (), DrawKind.SIZE)
    if isinstance(item, Struct | ListOf) and isinstance(kind, ListOf):
        for one in value:
            yield from _draws_of(field, kind.item, f"{name}[]", one)
    elif isinstance(item, Struct):
        for one in _in_order(item.fields):
            yield from _draws_of(
                one, one.type, f"{name.replace('[]', '')}%{one.name}", value[one.name]
            )
    else:
        choices = _choices(field, item)
        flat, shape = [value], []
        for _ in range(len(lengths) + (isinstance(item, Complex) and choices is None)):
            shape.append(len(flat[0]) if flat else 0)
            flat = list(chain.from_iterable(flat))
        if choices is not None:
            flat = [choices.index(one) if one in choices else 0 for one in flat]
        yield name, _unbounded(flat, tuple(shape), _kind_and_distribution(field, item)[0])
