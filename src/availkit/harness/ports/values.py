"""The one description of a value, by which it is read, drawn, shrunk, sent and compared.

A value is plain JSON: a list for an array, an object for a derived type, and a pair for a complex
number. In the Fortran's answer, None stands for a part that is not to be compared.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from availkit.errors import InputError

#: The inputs that have been drawn so far, by name. A size or a range may depend on them.
Scope = Mapping[str, Any]
#: How other languages spell what JSON has no number for.
_NOT_FINITE = {"nan": math.nan, "na": math.nan, "inf": math.inf, "-inf": -math.inf}


class ValueType(ABC):
    """What a value is made of."""

    @property
    @abstractmethod
    def words(self) -> str:
        """Such as "list of numbers"."""

    @abstractmethod
    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """A JSON value as this type, or an InputError that says what is wrong with it.

        From a port, a NaN or a fraction for a whole number is let through, to be judged wrong.
        """

    def scalars(self, value: Any, like: Any) -> list[Any] | None:
        """The scalars of `value` wherever `like` has one. None if the two differ in shape."""
        if like is None:
            return []
        return None if value is None else [value]

    def places(self, value: Any) -> Iterator[str]:
        """For each of a value's scalars, what follows the value's name: such as "[2].depth"."""
        if value is not None:
            yield ""

    def with_reals(self, value: Any, change: Callable[[float, "Real"], float]) -> Any:
        """The value with each of its real numbers changed."""
        return value

    @property
    def scalar(self) -> "ValueType":
        """Itself or, for a list, its innermost item."""
        return self

    @property
    def depth(self) -> int:
        """How deeply its lists are nested in JSON."""
        return 0

    @property
    def has_reals(self) -> bool:
        """Whether any part of it can be rounded."""
        if isinstance(scalar := self.scalar, Struct):
            return any(field.type.has_reals for field in scalar.fields)
        return isinstance(scalar, Real | Complex)


@dataclass(frozen=True)
class Real(ValueType):
    """A real number."""

    is_single: bool = False
    words = "number"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As a float."""
        number = _number(value, name, from_port)
        try:
            return float(number)
        except OverflowError:
            if from_port:
                return math.inf if number > 0 else -math.inf
            raise InputError(f"{name} must be a finite number, not {value!r:.60}") from None

    def with_reals(self, value: Any, change: Callable[[float, "Real"], float]) -> Any:
        """Changed."""
        return change(value, self)


@dataclass(frozen=True)
class Integer(ValueType):
    """A whole number, which never passes through a float."""

    words = "integer"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As an int. A language that has no long integers may give one as text."""
        if from_port and isinstance(value, str) and re.fullmatch(r"-?\d{1,40}", value):
            return int(value)
        number = _number(value, name, from_port)
        if isinstance(number, int) or number.is_integer():
            return int(number)
        if not from_port:
            raise InputError(f"{name} must be a whole number, not {value!r}")
        return number


@dataclass(frozen=True)
class Complex(ValueType):
    """A complex number."""

    is_single: bool = False
    words = "complex number"
    depth = 1

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As a list of its two parts."""
        parts = value if isinstance(value, list | tuple) else [value, 0.0]
        if len(parts) != 2:
            raise InputError(
                f"{name} must be a complex number as [real, imaginary], not {value!r:.60}"
            )
        return [REAL.read(part, name, from_port=from_port) for part in parts]

    def scalars(self, value: Any, like: Any) -> list[Any] | None:
        """As one complex number, since an error in either part counts against the whole."""
        found = super().scalars(value, like)
        return found and [complex(*value)]

    def with_reals(self, value: Any, change: Callable[[float, Real], float]) -> Any:
        """With both parts changed."""
        return [change(part, Real(self.is_single)) for part in value]


@dataclass(frozen=True)
class Logical(ValueType):
    """True or false."""

    words = "true or false"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As a bool."""
        if not isinstance(value, int | float) or value not in (0, 1):
            raise InputError(f"{name} must be true or false, not {value!r:.60}")
        return bool(value)


@dataclass(frozen=True)
class Text(ValueType):
    """Any text or, if there are `choices`, one of those."""

    choices: tuple[str, ...] = ()

    @property
    def words(self) -> str:
        """Which of the two it is."""
        return "choice" if self.choices else "text"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """Without blanks at its end. Fortran pads with those, and ignores them when it compares."""
        if self.choices and value not in self.choices:
            raise InputError(f"{name} must be one of {', '.join(self.choices)}")
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {value!r:.60}")
        return value.rstrip(" ")


@dataclass(frozen=True)
class ListOf(ValueType):
    """An array, by its first subscript."""

    item: ValueType
    #: None where any length will do.
    length: Callable[[Scope], int] | None = None

    @property
    def words(self) -> str:
        """Such as "list of lists of numbers"."""
        rank = self.depth - self.scalar.depth
        is_plural = (self.scalar.words, rank) in (("number", 1), ("number", 2), ("integer", 1))
        return f"list of {'lists of ' * (rank - 1)}{self.scalar.words}{'s' * is_plural}"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As a list."""
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} must be a list, not {value!r:.60}")
        is_floats = isinstance(self.item, Real) and set(map(type, value)) <= {float}
        if is_floats and (from_port or math.isfinite(sum(value))):
            return list(value)
        return [
            self.item.read(item, f"{name}[{place}]", from_port=from_port)
            for place, item in enumerate(value)
        ]

    def scalars(self, value: Any, like: Any) -> list[Any] | None:
        """Those of each item in turn."""
        if like is None:
            return []
        if value is None or len(value) != len(like):
            return None
        if isinstance(self.item, Real | Integer) and None not in like and None not in value:
            return list(value)
        return _joined(map(self.item.scalars, value, like))

    def places(self, value: Any) -> Iterator[str]:
        """Subscripts count from 0, as a port's do."""
        for index, item in enumerate(value or ()):
            yield from (f"[{index}]{place}" for place in self.item.places(item))

    def with_reals(self, value: Any, change: Callable[[float, Real], float]) -> Any:
        """With each item changed."""
        return [self.item.with_reals(item, change) for item in value]

    @property
    def scalar(self) -> ValueType:
        """Its innermost item."""
        return self.item.scalar

    @property
    def depth(self) -> int:
        """One more than its item's."""
        return self.item.depth + 1


@dataclass(frozen=True)
class Range:
    """The values between two ends, which are included."""

    ends: Callable[[Scope], tuple[float, float]]
    #: Whether arrays are as long as this number, so that large values are costly.
    is_size: bool = False


@dataclass(frozen=True)
class Choices:
    """One of a few values."""

    values: tuple[Any, ...]


@dataclass(frozen=True)
class Fixed:
    """One value, for the whole field."""

    value: Callable[[Scope], Any]


class Order(Enum):
    """How an array's values follow each other along its first subscript."""

    ANY = "any"
    ASCENDING = "ascending"
    STRICTLY_ASCENDING = "strictly ascending"


@dataclass(frozen=True)
class Field:
    """An argument, a result, or a component of a derived type."""

    name: str
    #: Its name in the Fortran.
    fortran: str
    type: ValueType
    #: What it means and, for an argument, which values are valid.
    help: str
    #: The value of an argument that the user leaves out.
    default: Any = None
    #: What its scalars are drawn from, unless a generator gives them.
    values: Range | Choices | Fixed | None = None
    order: Order = Order.ANY
    #: The fields beside it that must be drawn first.
    needs: frozenset[str] = frozenset()

    @property
    def choices(self) -> tuple[str, ...]:
        """The only texts that it takes, if it is a choice."""
        return self.type.choices if isinstance(self.type, Text) else ()


@dataclass(frozen=True)
class Struct(ValueType):
    """A derived type. A routine's inputs, taken together, are one too."""

    fields: tuple[Field, ...]

    @property
    def words(self) -> str:
        """With its components' names."""
        return f"object with {', '.join(field.name for field in self.fields)}"

    def read(self, value: Any, name: str, *, from_port: bool = False) -> Any:
        """As a dict. A port may give more components than are compared."""
        names = [field.name for field in self.fields]
        has_all = isinstance(value, dict) and value.keys() >= set(names)
        if not has_all or (not from_port and len(value) > len(names)):
            raise InputError(f"{name} must be an {self.words}, not {value!r:.60}")
        return {
            field.name: field.type.read(
                value[field.name], f"{name}.{field.name}", from_port=from_port
            )
            for field in self.fields
        }

    def scalars(self, value: Any, like: Any) -> list[Any] | None:
        """Those of each component in turn."""
        if like is None or value is None:
            return super().scalars(value, like)
        return _joined(f.type.scalars(value[f.name], like[f.name]) for f in self.fields)

    def places(self, value: Any) -> Iterator[str]:
        """Each after its component's name."""
        for field in self.fields if value is not None else ():
            yield from (f".{field.name}{place}" for place in field.type.places(value[field.name]))

    def with_reals(self, value: Any, change: Callable[[float, Real], float]) -> Any:
        """With each component changed."""
        return {f.name: f.type.with_reals(value[f.name], change) for f in self.fields}


REAL, INTEGER = Real(), Integer()
REALS, INTEGERS = ListOf(REAL), ListOf(INTEGER)
ROWS = ListOf(REALS)


def with_components(fields: Sequence[Field], outer: str = "") -> Iterator[tuple[str, Field]]:
    """Each field, and after it any components, under names such as top%depth."""
    for one in fields:
        yield outer + one.name, one
        if isinstance(one.type.scalar, Struct):
            yield from with_components(one.type.scalar.fields, f"{outer}{one.name}%")


def nested(flat: Sequence[Any], shape: Sequence[int]) -> Any:
    """Scalars as lists within lists, with the last subscript running fastest."""
    if len(shape) < 2:
        return list(flat) if shape else flat[0]
    step = math.prod(shape[1:])
    return [nested(flat[row * step : (row + 1) * step], shape[1:]) for row in range(shape[0])]


def _number(value: Any, name: str, from_port: bool) -> float:
    if from_port:
        if isinstance(value, int | float):
            return value
        if value is None or (isinstance(value, str) and value.lower() in _NOT_FINITE):
            return _NOT_FINITE[(value or "nan").lower()]
    elif type(value) is int or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise InputError(f"{name} must be a finite number, not {value!r:.60}")


def _joined(parts: Iterator[list[Any] | None]) -> list[Any] | None:
    joined = []
    for part in parts:
        if part is None:
            return None
        joined += part
    return joined
