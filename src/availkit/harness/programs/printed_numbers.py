"""A printed line as words and numbers, read in Fortran's ways."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_EXPONENT = r"[EeDdQq][-+]?\d{1,4}"
#: Beyond 99 an exponent loses its letter. Before another field's point, it has only two digits.
_NUMBER = re.compile(
    rf"[-+]?(?:(?:\d+\.\d*|\.\d+)(?:[ED][-+]\d\d(?=\d*\.)|{_EXPONENT}|[-+][1-3]\d\d(?![\d.]))?"
    rf"|\d+(?:{_EXPONENT})?)"
)
_NOT_FINITE = r"(?i:[-+]?(?<![a-z])(?:nan|inf(?:inity)?)(?![a-z]))"
_TOKEN = re.compile(rf"({_NUMBER.pattern}|{_NOT_FINITE})|(\*+)|\S")
#: Fields of one format with no blank between them: each has as many decimals as the last.
_RUN = re.compile(r"\d*(?:\.\d+){2,}")
_PARTS = re.compile(r"([-+]?\d*\.?(\d*))(?:[EeDdQq]?([-+]?\d+))?")
#: A field that was too narrow for its number, or a row that is only an ornament.
ASTERISKS = "*"


class PrintedNumber(NamedTuple):
    """A number, and how finely it was printed."""

    text: str
    value: float
    #: Half a unit in its last place. A whole number has none, nor has 0.0E+00.
    half_unit: float


#: A number, ASTERISKS, or any other character but a blank.
Token = PrintedNumber | str


def tokens_of(line: str) -> list[Token]:
    """In order."""
    parted = _RUN.sub(_parted, line)
    return [
        read_number(found[1]) if found[1] else ASTERISKS if found[2] else found[0]
        for found in _TOKEN.finditer(parted)
    ]


def numbers_of(line: str) -> list[PrintedNumber]:
    """In order."""
    return [token for token in tokens_of(line) if isinstance(token, PrintedNumber)]


@lru_cache(maxsize=2**16)
def labels_of(line: str) -> tuple[str, ...]:
    """For each number, the words since the last one: in lower case, each after one blank."""
    labels, start, parted = [], 0, _RUN.sub(_parted, line)
    for found in (one for one in _TOKEN.finditer(parted) if one[1]):
        words = re.findall(r"[^\W\d_]+", parted[start : found.start()].lower())
        labels.append("".join(f" {word}" for word in words))
        start = found.end()
    return tuple(labels)


def count_numbers(line: str) -> int:
    """As many as `numbers_of` gives, but quickly."""
    return len(_NUMBER.findall(line))


def read_number(text: str) -> PrintedNumber:
    """From its digits, or from a word for NaN or infinity."""
    if not (parts := _PARTS.fullmatch(text)):
        return PrintedNumber(text, float(text), 0.0)
    if "." not in text and parts[3] is None:
        return PrintedNumber(text, int(text) if len(text) < 300 else float(text), 0.0)
    exponent, decimals = int(parts[3] or 0), len(parts[2]) if "." in text else 0
    value = float(f"{parts[1]}e{exponent}")
    if parts[3] is not None and not value:
        # Any other number, however small, would have had digits before its exponent.
        return PrintedNumber(text, value, 0.0)
    return PrintedNumber(text, value, float(f"0.5e{exponent - decimals}"))


def leading_numbers(text: str) -> Iterator[PrintedNumber]:
    """Each number that a text may begin with, if another field follows with no blank."""
    for end in range(min(len(text), 40), 0, -1):
        # No format pads a real number with zeros.
        if _NUMBER.fullmatch(text[:end]) and not re.match(r"0\d+\.", text[:end]):
            yield read_number(text[:end])


def gap(one: PrintedNumber, other: PrintedNumber) -> float:
    """How far apart two are. A NaN is like a NaN, and like nothing else."""
    if one.value == other.value or (one.value != one.value and other.value != other.value):
        return 0.0
    distance = abs(one.value - other.value)
    return float(distance) if distance < 1e308 else math.inf


def _parted(run: re.Match[str]) -> str:
    first, *middle, last = run[0].split(".")
    if any(len(digits) < len(last) for digits in middle):
        return run[0]
    parted = (f"{digits[: len(last)]} {digits[len(last) :]}" for digits in middle)
    return ".".join([first, *parted, last])
