"""Argument checks shared by the wrappers and the port. Each failure names the argument."""

import numbers
from collections.abc import Sized

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_FORTRAN_INTEGER_MAX = 2**31 - 1


def reals(
    name: str,
    values: ArrayLike,
    *,
    above: float | None = None,
    low: float | None = None,
    high: float | None = None,
    infinite: bool = False,
) -> Floats:
    """`values` as a float array of any shape, within the bounds. It may share their memory."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        array = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numeric, not {_brief(values)}") from None
    if given is not values and (array.ndim > 1 or isinstance(values, np.ndarray)):
        unmasked(name, values)
    if array.size == 0:
        return array
    # The extremes carry any NaN, so two reductions settle every condition.
    least, most = (array.min(), array.max()) if array.ndim else (array[()], array[()])
    if least != least:
        raise _refusal(name, array, np.isnan(array), "a number")
    if not infinite and (least == -np.inf or most == np.inf):
        raise _refusal(name, array, np.isinf(array), "finite")
    if above is not None and least <= above:
        raise _refusal(name, array, array <= above, f"greater than {above:g}")
    if low is not None and least < low:
        raise _refusal(name, array, array < low, f"at least {low:g}")
    if high is not None and most > high:
        raise _refusal(name, array, array > high, f"at most {high:g}")
    return array


def real(
    name: str,
    value: float,
    *,
    above: float | None = None,
    low: float | None = None,
    high: float | None = None,
    infinite: bool = False,
) -> float:
    """`value` as one float within the bounds."""
    array = reals(name, value, above=above, low=low, high=high, infinite=infinite)
    if array.ndim:
        raise InputError(f"{name} must be one number, not {_brief(value)}")
    return float(array)


def vector(
    name: str,
    values: ArrayLike,
    *,
    shortest: int = 1,
    longest: int | None = None,
    above: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> Floats:
    """`values` as a one-dimensional array of finite floats. It may share their memory."""
    array = reals(name, values, above=above, low=low, high=high)
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers, not {_brief(values)}")
    if len(array) < shortest:
        noun = "value" if len(array) == 1 else "values"
        raise InputError(f"{name} has {len(array)} {noun}; it needs at least {shortest}")
    if longest is not None and len(array) > longest:
        raise InputError(f"{name} has {len(array)} values; there is room for {longest}")
    return array


def integer(name: str, value: int, low: int = 0, high: int = _FORTRAN_INTEGER_MAX) -> int:
    """`value` as an int in low..high. f2py alone would take 4.7 for 4."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {_brief(value)}")
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low} to {high}, not {value}")
    return int(value)


def integers(
    name: str, values: ArrayLike, low: int = 0, high: int = _FORTRAN_INTEGER_MAX
) -> Integers:
    """`values` as a new one-dimensional array of whole numbers in low..high."""
    array = vector(name, values, shortest=0, low=low, high=high)
    if (fractional := array != np.floor(array)).any():
        raise _refusal(name, array, fractional, "a whole number")
    return array.astype(np.int64)


def unmasked(name: str, values: object) -> None:
    """Refuse a masked value, in an array or in a list of them. NumPy would drop the mask."""
    if isinstance(values, list | tuple):
        for index, row in enumerate(values):
            if isinstance(row, np.ndarray):
                unmasked(f"{name}[{index}]", row)
    elif isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        index_of = np.argwhere(np.ma.getmaskarray(values))[0].tolist()
        raise InputError(f"{name}{index_of or ''} is masked; leave it out or fill it in")


def same_length(**arrays: Sized) -> None:
    """Refuse arrays that should run in parallel and do not."""
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise InputError(f"the lengths must be equal: {lengths}")


def place(name: str, shape: tuple[int, ...], position: int) -> str:
    """How a message names the element at a flat position: "up[2]", or "up" for a single value."""
    index = np.unravel_index(position, shape)
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def shown_number(value: float) -> str:
    """A refused number, briefly; but in full where rounding would hide that it is not whole.

    >>> shown_number(1 / 3), shown_number(2.0), shown_number(1.0000001)
    ('0.333333', '2', '1.0000001')
    """
    brief = f"{value:g}"
    return repr(float(value)) if float(brief).is_integer() and value % 1 else brief


def _refusal(name: str, array: Floats, wrong: NDArray[np.bool_], condition: str) -> InputError:
    position = int(np.argmax(wrong))
    shown = shown_number(array.flat[position])
    return InputError(f"{place(name, array.shape, position)} must be {condition}, not {shown}")


def _brief(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."
