"""Drawing cases within the ranges of a description, and keeping changed cases within them."""

import math
from collections.abc import Callable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.errors import InputError
from availkit.harness.adopted.slots import Slot, plain_numbers
from availkit.harness.ports.cases import typed
from availkit.harness.ports.routine import Case
from availkit.harness.ports.search import generators

_DIGITS = 5
#: How far below a range's larger end its small values are drawn, if the range reaches 0.
_SMALLEST_SHARE = 1e-6


class Ranges:
    """The domain of an adopted routine. `generator` gives some of a case's inputs, or all."""

    def __init__(
        self, inputs: Sequence[Slot], generator: Callable[[np.random.Generator], Case] | None
    ) -> None:
        self._inputs, self._generator = inputs, generator
        self._fields = {slot.name: slot.field(as_input=True) for slot in inputs}
        by_name = {slot.name: slot for slot in inputs}
        try:
            order = TopologicalSorter(
                {s.name: sorted(s.depends_on()) for s in inputs}
            ).static_order()
            self._ordered = [by_name[name] for name in order]
        except CycleError as error:
            slot = by_name[error.args[1][0]]
            raise slot.description.error(
                slot.keys, f"the range, value or shape of {slot.name} depends on {slot.name} itself"
            ) from None

    def generate(self, rng: np.random.Generator) -> Case:
        """A case, often with a value at an end of its range."""
        return self.completed(self._generator(rng) if self._generator else {}, rng)

    def completed(self, given: Mapping[str, Any], rng: np.random.Generator | None) -> Case:
        """A case with some inputs given. Without `rng`, the others must have fixed values."""
        case: Case = {}
        for slot in self._ordered:
            if slot.name in given:
                value = given[slot.name]
            elif "value" in slot.entry:
                value = self._fixed(slot, case)
            elif rng is not None and slot.entry.keys() & {"min", "choices"}:
                value = _drawn(slot, case, rng)
            else:
                raise InputError(f"{slot.name} is missing")
            try:
                case[slot.name] = typed(self._fields[slot.name], value)
            except InputError as error:
                raise (
                    error if slot.name in given else slot.description.error(slot.keys, str(error))
                ) from None
        return {slot.name: case[slot.name] for slot in self._inputs}

    def admits(self, case: Case) -> bool:
        """Whether a case is within the ranges. What a generator allows, we cannot tell."""
        return self._generator is not None or all(self._holds(slot, case) for slot in self._ordered)

    def conformed(self, varied: Case, original: Case) -> Case | None:
        """A changed case, with its lists and its sizes made to fit each other."""
        if self._generator:
            return None
        case = dict(varied)
        for slot in self._ordered:
            size = slot.extents[0] if slot.extents else None
            if size in case and len(varied[slot.name]) != len(original[slot.name]):
                case[str(size)] = len(varied[slot.name])
        try:
            for slot in self._ordered:
                case[slot.name] = self._fitted(slot, case, case[slot.name] == original[slot.name])
                if not self._holds(slot, case):
                    return None
        except (ValueError, OverflowError):
            return None
        return case

    def _fitted(self, slot: Slot, case: Case, is_unchanged: bool) -> Any:
        """What was not itself changed follows the rest."""
        value = case[slot.name]
        if "value" in slot.entry:
            return typed(self._fields[slot.name], self._fixed(slot, case))
        if not slot.extents:
            if is_unchanged and "min" in slot.entry and not isinstance(value, list):
                low, high = _bounds(slot, case)
                return type(value)(min(max(value, low), high))
            return value
        array = np.asarray(value)
        for axis, extent in enumerate(slot.shape(case)):
            if array.shape[axis : axis + 1] in ((), (0,)) or (
                extent > array.shape[axis] and not is_unchanged
            ):
                raise ValueError
            array = array.take(range(extent), axis, mode="wrap")
        return (np.sort(array, axis=0) if slot.entry.get("sorted") else array).tolist()

    def _holds(self, slot: Slot, case: Case) -> bool:
        array, shape = np.asarray(case[slot.name]), slot.shape(case)
        parts = (2,) if slot.variable.type == "complex" else ()
        if array.shape != (*shape, *parts) and (array.size or math.prod(shape)):
            return False
        if "min" in slot.entry:
            low, high = _bounds(slot, case)
            return bool(((low <= array) & (array <= high)).all())
        if "value" in slot.entry:
            return bool(case[slot.name] == typed(self._fields[slot.name], self._fixed(slot, case)))
        choices = [
            one.rstrip(" ") if isinstance(one, str) else one for one in slot.entry["choices"]
        ]
        return bool(np.isin(array, choices).all())

    def _fixed(self, slot: Slot, case: Case) -> Any:
        """One value fills a whole array."""
        value = plain_numbers(slot.entry["value"])
        if isinstance(value, str) and slot.variable.type != "character":
            value = slot.computed(value, case)
        is_one = not isinstance(value, list) or (
            slot.variable.type == "complex" and np.ndim(value) == 1
        )
        for extent in reversed(slot.shape(case)) if is_one else ():
            value = [value] * extent
        return value


def _bounds(slot: Slot, case: Case) -> tuple[float, float]:
    low, high = (plain_numbers(slot.computed(slot.entry[key], case)) for key in ("min", "max"))
    if slot.variable.type == "integer":
        low, high = math.ceil(low), math.floor(high)
    return low, high


def _drawn(slot: Slot, case: Case, rng: np.random.Generator) -> Any:
    shape, kind = slot.shape(case), slot.variable.type
    if "choices" in slot.entry:
        choices = np.empty(len(slot.entry["choices"]), dtype=object)
        for place, choice in enumerate(slot.entry["choices"]):
            choices[place] = plain_numbers(choice)
        array = np.asarray(choices[rng.integers(len(choices), size=(*shape, 1))][..., 0])
    else:
        low, high = _bounds(slot, case)
        largest = min(slot.largest, 1e300)
        if low > high or max(-low, high) > largest:
            cause = (
                "is empty" if low > high else f"goes beyond the largest size allowed, {largest:g}"
            )
            raise slot.description.error(
                slot.keys, f"the range of {slot.name}, {low} to {high}, {cause}"
            )
        if kind == "integer":
            array = _integers(rng, int(low), int(high), shape)
        else:
            array = _reals(rng, low, high, (*shape, 2) if kind == "complex" else shape)
    return (np.sort(array, axis=0) if slot.entry.get("sorted") and shape else array).tolist()


def _integers(
    rng: np.random.Generator, low: int, high: int, shape: tuple[int, ...]
) -> NDArray[Any]:
    if shape or rng.random() < (0.5 if low < 0 else 0.0):
        return np.asarray(rng.integers(low, high, shape, endpoint=True))
    if low >= 0:
        return np.asarray(generators.size(rng, low, high))
    return np.asarray(
        rng.choice([low, high, *(min(max(small, low), high) for small in (-1, 0, 1))])
    )


def _reals(
    rng: np.random.Generator, low: float, high: float, shape: tuple[int, ...]
) -> NDArray[Any]:
    """Even over the range, or over its orders of magnitude; at times tied, or at an end or 0."""
    values = np.asarray(rng.uniform(low, high, shape))
    nearest, furthest = max(low, -high, 0), max(-low, high)
    if furthest and rng.random() < (0.6 if furthest > 100 * nearest > 0 else 0.25):
        # Mostly one scale for the whole array, as real data have.
        reach = math.log((nearest or _SMALLEST_SHARE * furthest) / furthest)
        scales = np.exp(rng.uniform(reach, 0, shape if rng.random() < 0.3 else ()))
        values = (
            values * scales
            if not nearest
            else np.sign(values) * furthest * scales * rng.uniform(1, 2, shape)
        )
    with np.errstate(divide="ignore"):
        places = np.clip(_DIGITS - 1 - np.floor(np.log10(np.abs(values))), -22, 22)
    # Short decimals are easier to read. Only a power of ten that is exact gives one.
    power = 10.0 ** np.abs(places)
    short = np.where(places > 0, np.round(values * power) / power, np.round(values / power) * power)
    values = np.where(np.abs(places) < 22, short, values)
    if values.size > 1 and rng.random() < 0.15:
        values = rng.choice(values.ravel()[: max(1, values.size // 3)], shape)
    if rng.random() < 0.15:
        special = rng.choice([low, high, 0.0, 1.0], shape)
        values = np.where(rng.random(shape) < (0.3 if shape else 1), special, values)
    return np.asarray(np.clip(values, low, high) + 0.0)
