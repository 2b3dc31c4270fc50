"""Durations and flags as users hold them: lists, arrays, pandas Series and timedeltas.

Numbers keep the user's unit, and timedeltas become hours. Each refusal gives the position.
"""

import numbers
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError

DurationLike: TypeAlias = float | timedelta | np.timedelta64
DurationsLike: TypeAlias = ArrayLike | timedelta | Sequence[DurationLike]
Flags = NDArray[np.bool_]

_TIMEDELTAS = (timedelta, np.timedelta64)
_HOUR = np.timedelta64(1, "h")


def as_durations(name: str, values: DurationsLike) -> Floats:
    """`values` as a new flat array of finite durations, none negative. It may be empty.

    >>> as_durations("down", [timedelta(minutes=90), np.timedelta64(1, "D")]).tolist()
    [1.5, 24.0]
    >>> as_durations("down", [2, -1])
    Traceback (most recent call last):
    availkit.errors.InputError: down[1] must be at least 0, not -1
    """
    return checks.vector(name, np.atleast_1d(as_times(name, values)), shortest=0, low=0)


def as_times(name: str, values: DurationsLike) -> Floats:
    """`values` as a new array of any shape, none negative. Infinity is allowed."""
    array = _array(name, values)
    if array.dtype.kind == "m":
        array = _hours(name, array)
    elif array.dtype.kind == "O":
        array = _from_objects(name, array)
    elif array.size and array.dtype.kind not in "iuf":
        raise _not_a_duration(name, array, 0)
    return checks.reals(name, array, low=0, infinite=True).copy()


def has_unit(values: DurationsLike) -> bool:
    """Whether `values`, which `as_times` accepts, are timedeltas rather than bare numbers."""
    first = values[:1] if isinstance(values, list | tuple) else values
    array = _array("values", first)
    return array.dtype.kind == "m" or (array.size > 0 and isinstance(array.flat[0], _TIMEDELTAS))


def as_flags(name: str, values: ArrayLike) -> Flags:
    """`values` as a new flat array of booleans. Only True, False, 1 and 0 are taken.

    >>> as_flags("observed", [1, 0, True]).tolist()
    [True, False, True]
    """
    array = np.atleast_1d(_array(name, values))
    if array.ndim != 1:
        raise InputError(
            f"{name} must be a flat list of True and False (or 1 and 0), not an array of shape "
            f"{array.shape}"
        )
    if array.dtype.kind == "b":
        return array.copy()
    if array.dtype.kind not in "iuf":
        for position, value in enumerate(array):
            if not _is_number(type(value)) and not isinstance(value, bool | np.bool_):
                raise _not_a_flag(name, array, position)
        array = array.astype(np.float64)
    if (wrong := (array != 0) & (array != 1)).any():
        raise _not_a_flag(name, array, int(wrong.argmax()))
    return array.astype(np.bool_)


def _array(name: str, values: Any) -> NDArray[Any]:
    """An array in which nothing has been converted silently."""
    if isinstance(values, Iterator):
        raise InputError(f"{name} must be a list or an array; wrap the iterator in list()")
    if isinstance(values, list | tuple):
        # Left to itself, NumPy reads True as 1, and a 2 among timedeltas in their unit.
        plain = all(map(_is_number, set(map(type, values))))
        if not plain:
            checks.unmasked(name, values)
        try:
            return np.asarray(values, dtype=None if plain else object)
        except ValueError:
            raise InputError(
                f"{name} must be a list of values, not of lists that differ in length"
            ) from None
    checks.unmasked(name, values)
    return np.asarray(values)


def _is_number(kind: type) -> bool:
    return issubclass(kind, numbers.Real | Decimal) and not issubclass(kind, bool | np.timedelta64)


def _hours(name: str, array: NDArray[np.timedelta64]) -> Floats:
    if (missing := np.isnat(array)).any():
        raise _not_a_duration(name, array, int(missing.argmax()))
    if array.size and np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        raise InputError(
            f"{name} is of type {array.dtype}, which has no fixed length in hours; convert it to "
            "days or a smaller unit"
        )
    return np.asarray(array / _HOUR, dtype=np.float64)


def _from_objects(name: str, array: NDArray[np.object_]) -> NDArray[Any]:
    timed = array.size > 0 and isinstance(array.flat[0], _TIMEDELTAS)
    converted = []
    for position, value in enumerate(array.flat):
        if not (isinstance(value, _TIMEDELTAS) or _is_number(type(value))):
            raise _not_a_duration(name, array, position)
        if isinstance(value, _TIMEDELTAS) != timed:
            raise InputError(
                f"{checks.place(name, array.shape, position)} is {value}, and {name} begins with "
                f"{array.flat[0]}: give all as numbers or all as timedeltas"
            )
        # A pandas Timedelta is a timedelta that also holds nanoseconds.
        exact = value.to_timedelta64() if hasattr(value, "to_timedelta64") else value
        if isinstance(exact, np.timedelta64):
            exact = float(_hours(checks.place(name, array.shape, position), np.asarray(exact)))
        converted.append(exact / timedelta(hours=1) if isinstance(exact, timedelta) else exact)
    return np.array(converted).reshape(array.shape)


def _not_a_duration(name: str, array: NDArray[Any], position: int) -> InputError:
    place, shown = checks.place(name, array.shape, position), _shown(array.flat[position])
    return InputError(f"{place} must be a number or a timedelta, not {shown}")


def _not_a_flag(name: str, array: NDArray[Any], position: int) -> InputError:
    message = f"{name}[{position}] must be True, False, 1 or 0, not {_shown(array[position])}"
    if array.dtype.kind in "iuf" and np.isin(array, (1, 2)).all():
        message += (
            "; values coded 1/2 can be read either way, so pass a comparison that says which code "
            "means True, such as `codes == 2`"
        )
    return InputError(message)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return checks.shown_number(value)
    return repr(str(value)[:40]) if isinstance(value, str) else str(value)[:40]
