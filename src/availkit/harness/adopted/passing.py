"""From a case's values to the words that a worker reads, and from its words to an answer."""

import math
import struct
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from availkit.errors import InputError
from availkit.harness.adopted.members import Role
from availkit.harness.adopted.shim.declaring import LONGEST_TEXT
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.running.worker import BLANK, GIVEN, KEPT, SIZED, WANTED
from availkit.harness.ports.values import Scope, nested

#: The extents of a variable as it crosses. A text's length is the first of its own.
Extents = tuple[int, ...]
_WORD = 8


class Passage:
    """How one variable crosses to the Fortran and back."""

    def __init__(self, slot: Slot, *, is_kept: bool = False) -> None:
        """What `is_kept` stays as the last call of a sequence left it, and is not cleared."""
        self.slot, self._type = slot, slot.variable.type
        self.flags = GIVEN * slot.is_input | WANTED * slot.is_output
        self.flags |= SIZED * slot.is_sized_by_fortran
        self._kept_flags = self.flags | KEPT * (is_kept and not slot.is_input)
        self.letter = "d" if self._type in ("real", "complex") else "q"
        self._parts = 2 if self._type == "complex" else 1
        self.largest = slot.largest if self._type in ("real", "complex", "integer") else math.inf
        self.is_plain = self._type in ("real", "integer") and len(slot.extents) < 2

    def filled(self, scope: Scope, value: Callable[[int], list[int]]) -> tuple[bytes, Extents]:
        """As `packed`, but with other first values than zeros or a case's own."""
        extents = self.packed(scope, True)[1]
        values = value(math.prod(extents) * self._parts)
        if self._type in ("character", "logical"):
            values = [ord("a") + abs(v) if self._type == "character" else v % 2 for v in values]
        form = f"{1 + len(extents)}q{len(values)}{self.letter}"
        return struct.pack(form, self.flags | GIVEN, *extents, *values), extents

    def unpacked(self, results: bytes, start: int, extents: Extents) -> tuple[Any, int]:
        """Its value from the results of a call, and where the next variable's begins."""
        if self.flags & SIZED:
            extents = struct.unpack_from(f"{len(extents)}q", results, start)
            start += _WORD * len(extents)
        count = math.prod(extents) * self._parts
        end = start + _WORD * count
        if self.is_plain:
            values = struct.unpack_from(f"{count}{self.letter}", results, start)
            return list(values) if extents else values[0], end
        flat = np.frombuffer(results, self.letter, count, start)
        if self._type == "character":
            rows = np.moveaxis(flat.reshape(extents, order="F"), 0, -1).astype(np.uint8)
            texts = rows.reshape(math.prod(extents[1:]), extents[0])
            decoded = [row.tobytes().decode("latin-1").rstrip(" \0") for row in texts]
            return nested(decoded, extents[1:]), end
        array = np.moveaxis(flat.reshape((self._parts, *extents), order="F"), 0, -1)
        array = array if self._type == "complex" else array[..., 0]
        return (array != 0 if self._type == "logical" else array).tolist(), end

    def packed(self, scope: Scope, is_first: bool) -> tuple[bytes, Extents]:
        """An output or work space starts as zeros, or blanks."""
        slot = self.slot
        shape = slot.shape(scope)
        if len(shape) > 1:
            _check_leading_extents(slot, shape, scope)
        if self._type == "character":
            texts = self._array(scope, shape) if slot.is_input else np.full(shape, "")
            codes = _text_codes(slot, texts)
            flags = self.flags | GIVEN | BLANK * (not slot.is_input)
            head = struct.pack(f"{1 + codes.ndim}q", flags, *codes.shape)
            return head + codes.tobytes(order="F"), codes.shape
        head = struct.pack(
            f"{1 + len(shape)}q", self.flags if is_first else self._kept_flags, *shape
        )
        if not slot.is_input:
            return head, shape
        value = _gathered(slot, scope, shape)
        if self.is_plain and (not shape or len(value) == shape[0]):
            values = value if shape else [value]
            self._check_size(values)
            return head + struct.pack(f"{len(values)}{self.letter}", *values), shape
        array = self._array(scope, (*shape, 2) if self._type == "complex" else shape)
        self._check_size(array.ravel().tolist())
        array = np.moveaxis(array, -1, 0) if self._type == "complex" else array
        return head + array.astype(self.letter).tobytes(order="F"), shape

    def _array(self, scope: Scope, shape: Extents) -> NDArray[Any]:
        name = self.slot.name
        try:
            array = np.asarray(_gathered(self.slot, scope, shape))
        except ValueError:
            raise InputError(f"the lists of {name} must all be equally long") from None
        if array.shape != shape and (array.size or math.prod(shape)):
            shown = (one[: len(one) - self._parts + 1] for one in (array.shape, shape))
            found, wanted = (" by ".join(map(str, one)) for one in shown)
            raise InputError(f"{name} has {found} values, but its shape calls for {wanted}")
        return array.reshape(shape)

    def _check_size(self, values: list[Any]) -> None:
        if values and max(max(values), -min(values) - (self._type == "integer")) > self.largest:
            raise InputError(
                f"{self.slot.name} is too large: this {self._type.upper()} holds at most "
                f"{self.largest:.10g}"
            )


class ScalarPassages:
    """How all of a routine's variables cross at once, where each is a single real or integer."""

    def __init__(self, passages: Sequence[Passage]) -> None:
        self.extents: list[list[Extents]] = [[() for _ in passages]]
        self.outputs = [one.slot.name for one in passages if one.slot.is_output]
        letters = "".join(one.letter for one in passages if one.slot.is_output)
        self.unpack = struct.Struct(f"={len(passages)}x{letters}").unpack
        self._pack = struct.Struct(
            "".join("q" + one.letter * one.slot.is_input for one in passages)
        )
        self._words: list[Any] = []
        self._inputs = []
        for one in passages:
            self._words.append(one.flags)
            if one.slot.is_input:
                self._inputs.append((len(self._words), one.slot.name, one.largest))
                self._words.append(0)

    @classmethod
    def of(cls, passages: Sequence[Passage]) -> Self | None:
        """None unless they are all of that kind."""
        is_scalar = all(
            one.is_plain and not one.slot.extents and not one.slot.parent for one in passages
        )
        return cls(passages) if is_scalar else None

    def packed(self, scope: Scope) -> bytes | None:
        """None for a number that may be too large, which a Passage has the words for."""
        words = self._words.copy()
        for place, name, largest in self._inputs:
            words[place] = value = scope[name]
            if not -largest <= value <= largest:
                return None
        return self._pack.pack(*words)


def _check_leading_extents(slot: Slot, shape: Extents, scope: Mapping[str, Any]) -> None:
    """If those differed from the declared ones, A(I,J) would not be a[i - 1][j - 1]."""
    is_passed = slot.member.role is Role.ARGUMENT and slot.parent is None
    declared = slot.declared_extents if is_passed else []
    for axis, extent in enumerate(declared[:-1] if len(declared) == len(shape) else ()):
        try:
            wanted = evaluate(str(extent), scope.__getitem__)
        except ValueError:
            continue
        if wanted != shape[axis] and all(shape):
            cause = (
                f"dimension {axis + 1} of {slot.name} is declared as {extent}, which is {wanted}"
            )
            raise slot.description.error(
                slot.keys, f"{cause}, but its shape has {shape[axis]} there"
            )


def _gathered(slot: Slot, flat: Scope, shape: Extents) -> Any:
    """An input's value. An array of no elements shows no components."""
    if slot.name in flat or 0 in shape:
        return flat.get(slot.name, [])
    raise InputError(f"{slot.name} is missing")


def _may_grow(slot: Slot) -> bool:
    return not slot.is_input or (slot.is_output and slot.variable.is_dynamic)


def _text_codes(slot: Slot, texts: NDArray[Any]) -> NDArray[np.int64]:
    try:
        encoded = [str(text).encode("latin-1") for text in texts.ravel(order="F")]
    except UnicodeError:
        raise InputError(f"{slot.name} has a character that a CHARACTER cannot hold") from None
    longest = max(map(len, encoded), default=0)
    length = slot.member.length() or max(longest, LONGEST_TEXT if _may_grow(slot) else 1)
    if longest > length:
        raise InputError(f"{slot.name} has room for {length} characters, but was given {longest}")
    content = b"".join(text.ljust(length) for text in encoded)
    codes = np.frombuffer(content, np.int8).astype(np.int64)
    return codes.reshape((length, *texts.shape), order="F")
