"""Parsing JSON and JSON Lines within the limits."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.cells import Bytes
from availkit.files.sheets.decoding import opening_text, to_utf8
from availkit.wording import quoted

#: A heading such as "[h]" or a time such as "[2024-01-05 10:00]" opens with a bracket too.
_OPENING = re.compile(
    r"""(\{\s*(["'}]|$)|\[\s*([{\["\]]|$|(null|NaN|-?\d[\d.]*([eE][-+]?\d+)?)\s*(,|\]\s*$)))"""
)
#: What may stand round documents: blanks, lines of comment and Markdown's fences.
_SPACE = re.compile(r"(?:[\s\x1a\ufeff]++|(?://|#|```).*+)*+")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))


def is_json(content: bytes, name: str, encoding: str | None) -> bool:
    """Whether a file opens as JSON does."""
    return bool(_OPENING.match(_opening(content, name, encoding)))


def is_json_object(content: bytes, name: str, encoding: str | None) -> bool:
    """Whether a file opens as a JSON object does."""
    return _opening(content, name, encoding).startswith("{")


def json_utf8(content: bytes, name: str, encoding: str | None) -> tuple[bytes, str | None]:
    """JSON that is within the limits, as UTF-8, and the code page if one had to be guessed."""
    limits.check_size(name, len(content), limits.MAX_JSON_BYTES, "bytes of JSON")
    content, guess = to_utf8(content, name, encoding)
    unescaped = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    marks = marks[~(np.logical_xor.accumulate(is_quote) | is_quote)]
    values = len(marks) - np.count_nonzero((marks == ord("]")) | (marks == ord("}")))
    limits.check_size(name, int(values), limits.MAX_JSON_VALUES, "values in JSON")
    # More marks than this close what was never opened, which the parser refuses.
    _check_nesting(marks[: 2 * limits.MAX_JSON_VALUES], name)
    return content, guess


def _check_nesting(marks: Bytes, name: str) -> None:
    """Refuse JSON that is too deep or has too wide an object, from its brackets and commas."""
    opens, is_comma = (marks == ord("[")) | (marks == ord("{")), marks == ord(",")
    depths = np.cumsum(np.where(opens, np.int8(1), is_comma - np.int8(1)), dtype=np.int32)
    if depths.max(initial=0) > limits.MAX_JSON_DEPTH:
        raise _too_deep(name)
    commas = np.bincount(np.maximum(depths[is_comma], 0))
    for depth in np.flatnonzero(commas >= limits.MAX_JSON_KEYS):
        level = marks[(depths == depth) & (opens | is_comma)]
        starts = np.flatnonzero(level != ord(","))
        keys = np.diff(starts, append=len(level))[level[starts] == ord("{")]
        limits.check_size(name, int(keys.max(initial=0)), limits.MAX_JSON_KEYS, "keys in an object")


def parse_json(
    text: str, name: str, number: Callable[[str], object] | None = None
) -> dict[int, Any]:
    """The documents in a text, by the line on which each starts, from 0.

    JSON has one and JSON Lines has many. `number` converts the text of each number.
    """
    names: set[str] = set()

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"an object has the key {quoted(key)} twice")
        if len(found) <= limits.MAX_COLUMNS and not names.issuperset(found):
            names.update(found)
            limits.check_size(name, len(names), limits.MAX_JSON_NAMES, "different keys in records")
        return found

    decoder = json.JSONDecoder(
        object_pairs_hook=members, parse_float=number, parse_int=number, parse_constant=number
    )
    documents: dict[int, Any] = {}
    line = start = end = 0
    while (following := _after_space(text, end)) < len(text):
        line, start = line + text.count("\n", start, following), following
        if documents and text[start] not in "[{":
            raise InputError(f"{name}, line {line + 1}: not JSON (Expecting an object or a list)")
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, character {error.colno}"
            raise InputError(f"{name}, {place}: not JSON ({error.msg})") from None
        except RecursionError:
            raise _too_deep(name) from None
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{name}, in the JSON from line {line + 1}: {error}") from None
        # Documents that share a line take the next numbers.
        documents[max(line, next(reversed(documents), -1) + 1)] = document
    return documents


def _opening(content: bytes, name: str, encoding: str | None) -> str:
    text = opening_text(content, name, encoding)
    return text[_after_space(text, 0) :]


def _too_deep(name: str) -> InputError:
    return InputError(
        f"{name} is nested too deeply: the limit is {limits.MAX_JSON_DEPTH} levels of JSON"
    )


def _after_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
