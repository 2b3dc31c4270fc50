"""A column's cells, left in the file's bytes and parsed a spelling at a time.

A million timestamps have a handful of shapes, such as `0000-00-00 00:00`. A parser reads each
shape once, with a regular expression, and then takes the digits of all its cells as arrays.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, starmap

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from availkit.checks import Floats, Integers

Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Positions = NDArray[np.int32]

_ZERO = ord("0")
_MASK_DIGITS = bytes.maketrans(b"123456789", b"000000000")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\x1a\u200b\u200e\u200f\ufeff]")
#: Cells handled at once: few enough to stay in the processor's cache.
_BLOCK = 1 << 16
#: A whole number of this many digits is exact as a float.
_EXACT_DIGITS = 15


def clean(raw: bytes) -> str:
    """A cell's text without its quotes, invisible characters and surplus spaces."""
    if raw.isalnum():
        return raw.decode()
    text = raw.decode().strip()
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1].replace('""', '"')
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def fold(text: str) -> str:
    """`text` for comparing: in lower case, with full-width and other variant forms made plain."""
    if text.isascii():
        return text.lower()
    return "".join(map(_plain, text)).casefold()


def _plain(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if character in "−–—":
        return "-"
    if character == "\N{RIGHT SINGLE QUOTATION MARK}":
        return "'"
    # Normalizing would turn 10² into 102.
    return character if character.isnumeric() else unicodedata.normalize("NFKC", character)


@dataclass(frozen=True)
class Shape:
    """Cells that differ in their digits alone."""

    #: Their folded text, with 0 for each digit.
    text: str
    #: Their places in the column, in rising order.
    where: Integers
    #: The values of their digits: one row for each 0 in `text`.
    digits: Bytes

    def digits_in(self, span: tuple[int, int]) -> Bytes:
        """The digits that lie in a span of the text."""
        start, end = (self.text.count("0", 0, max(position, 0)) for position in span)
        return self.digits[start:end]

    def integers(self, span: tuple[int, int]) -> Integers:
        """The whole numbers in a span of the text; 0 where it has no digit."""
        values = np.zeros(len(self.where), np.int64)
        for digit in self.digits_in(span):
            values *= 10
            values += digit
        return values

    def floats(self, span: tuple[int, int], mark: str) -> Floats:
        """The numbers in a span of the text, correctly rounded, with `mark` as decimal mark."""
        text = self.text[slice(*span)]
        plain = re.sub(f"[^-+0e{mark}]", "", text).replace(mark, ".")
        if "e" not in plain and plain.count("0") <= _EXACT_DIGITS:
            scale = 10.0 ** len(plain.partition(".")[2])
            return self.integers(span) / (-scale if "-" in plain else scale)
        template = np.frombuffer(plain.encode(), np.uint8)
        spelled = np.tile(template, (len(self.where), 1))
        spelled[:, template == _ZERO] += self.digits_in(span).T
        with np.errstate(over="ignore"):
            return spelled.view(f"S{len(template)}").ravel().astype(np.float64)


@dataclass(frozen=True)
class Cells:
    """Stretches of a file's UTF-8 content."""

    content: bytes
    starts: Positions
    ends: Positions

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Cells":
        """Cells that hold the given texts."""
        encoded = [text.encode(errors="replace") for text in texts]
        lengths = np.array([len(text) for text in encoded], np.int32)
        ends = np.cumsum(lengths, dtype=np.int32)
        return cls(b"".join(encoded), ends - lengths, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, which: Flags | Integers | slice) -> "Cells":
        """Some of the cells."""
        return Cells(self.content, self.starts[which], self.ends[which])

    def text(self, index: int) -> str:
        """The text of one cell."""
        return clean(self.content[self.starts[index] : self.ends[index]])

    def labels(self) -> tuple[list[str], Integers]:
        """The distinct texts in order of appearance, and for each cell the index of its own."""
        firsts: dict[str, int] = {}
        places: dict[str, int] = {}
        known: dict[bytes, int] = {}
        codes = np.empty(len(self), np.int64)
        for where, matrix in chain(*map(self._by_length, range(0, len(self), _BLOCK))):
            keys, local = _distinct(matrix)
            for key, first in zip(keys, where[_first_of_each(local)].tolist(), strict=True):
                if key not in known:
                    text = clean(key)
                    known[key] = places.setdefault(text, len(places))
                    firsts[text] = min(first, firsts.get(text, first))
            codes[where] = np.array([known[key] for key in keys])[local]
        order = np.argsort(list(firsts.values()))
        texts = list(places)
        return [texts[index] for index in order], np.argsort(order)[codes]

    def distinct_count(self) -> int:
        """How many different cells there are, byte for byte. It is far quicker than `labels`."""
        bounds = map(slice, self.starts.tolist(), self.ends.tolist())
        return len(set(map(self.content.__getitem__, bounds)))

    def shapes(self) -> Iterator[Shape]:
        """Every cell among others of its shape, by first cell. A shape may come more than once."""
        for offset in range(0, len(self), _BLOCK):
            yield from sorted(self._shapes(offset), key=lambda shape: int(shape.where[0]))

    def _shapes(self, offset: int) -> Iterator[Shape]:
        for where, matrix in self._by_length(offset):
            masked = np.frombuffer(matrix.tobytes().translate(_MASK_DIGITS), np.uint8)
            keys, codes = _distinct(masked.reshape(matrix.shape))
            members: Sequence[Integers | slice] = [slice(None)]
            if len(keys) > 1:
                members = split_by_code(codes, len(keys))
            for key, some in zip(keys, members, strict=True):
                text = fold(clean(key))
                columns = np.flatnonzero(np.frombuffer(key, np.uint8) == _ZERO)
                if len(columns) == text.count("0") and not re.search("[1-9]", text):
                    yield Shape(text, where[some], matrix[some].T[columns] - np.uint8(_ZERO))
                else:
                    yield from self._shapes_one_by_one(where[some])

    def _shapes_one_by_one(self, where: Integers) -> Iterator[Shape]:
        """For cells whose digits differ from those in their bytes: full-width, or colour codes."""
        for index in where:
            text = fold(self.text(index))
            digits = np.array([int(digit) for digit in re.findall("[0-9]", text)], np.uint8)
            yield Shape(re.sub("[0-9]", "0", text), np.array([index]), digits[:, None])

    def _by_length(self, offset: int) -> Iterator[tuple[Integers, Bytes]]:
        """A block's cells of one length: their places, and their bytes as the rows of a matrix."""
        content = np.frombuffer(self.content, np.uint8)
        starts = self.starts[offset : offset + _BLOCK]
        lengths = self.ends[offset : offset + _BLOCK] - starts
        for length in [lengths[0]] if np.ptp(lengths) == 0 else np.unique(lengths):
            where = np.flatnonzero(lengths == length)
            yield where + offset, sliding_window_view(content, int(length))[starts[where]]


def split_by_code(codes: Integers, count: int) -> list[Integers]:
    """For each code below `count`, the places where it stands."""
    # NumPy sorts 16-bit keys in linear time.
    order = np.argsort(codes.astype(np.uint16) if count < 1 << 16 else codes, kind="stable")
    bounds = np.append(0, np.bincount(codes, minlength=count).cumsum())
    return [order[own] for own in stretches_between(bounds)]


def stretches_between(bounds: Integers) -> Iterator[slice]:
    """A slice from each bound to the next."""
    return starmap(slice, pairwise(bounds.tolist()))


def _distinct(matrix: Bytes) -> tuple[list[bytes], Integers]:
    """The distinct rows in order of appearance, and for each row the index of its own."""
    first = matrix[0].tobytes()
    if matrix.tobytes() == first * len(matrix):
        return [first], np.zeros(len(matrix), np.int64)
    rows = np.ascontiguousarray(matrix).view(f"V{matrix.shape[1]}").ravel().tolist()
    codes = {row: code for code, row in enumerate(dict.fromkeys(rows))}
    return list(codes), np.fromiter(map(codes.__getitem__, rows), np.int64, len(rows))


def _first_of_each(codes: Integers) -> Integers:
    """Where each code first stands, for codes numbered in order of appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
