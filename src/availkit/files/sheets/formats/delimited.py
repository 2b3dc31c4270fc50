"""CSV and its kin: finding what separates the cells."""

import csv
import re
from collections import Counter

from availkit.errors import InputError
from availkit.files.sheets.grids import Grid, split
from availkit.files.sheets.headings import is_value
from availkit.option_names import option

#: The rarer a character is inside cells, the earlier it stands, and wins a tie.
_SEPARATORS = "\t;|,"
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
#: No text has it, so it leaves each line whole.
_NONE = "\x1f"
_SAMPLE_BYTES, _SAMPLE_LINES = 1 << 16, 200
#: A cell in quotes, between any of the separators, or up to the end of the text.
_QUOTED = re.compile(r'(?<![^\n\t;|,]) ?"(?:[^"]++|"")*+(?:"(?= *[\n\t;|,])|(?P<unclosed>\Z))')


def read_delimited(content: bytes, name: str, separator: str | None) -> Grid:
    """The grid of UTF-8 text."""
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content.endswith(b"\n"):
        content += b"\n"
    if declared := re.match(rb'"?sep=([\t -~])"?[,;\t]*(?=\n)', content, re.IGNORECASE):
        separator, content = separator or declared[1].decode(), content[declared.end() :]
    lines = [line for line in _first_rows(content) if line.strip() and not line.startswith("```")]
    if lines and re.match(r"\s*<[?!a-zA-Z]", lines[0]):
        raise InputError(f"{name} looks like XML or HTML; save it as CSV, JSON or xlsx")
    separator = _NAMED.get(separator.lower(), separator) if separator else _sniff(lines)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise InputError(
            f"{option('separator')} must be one character, tab or space, not {separator!r}"
        )
    if separator == " ":
        # A program's log may have its times in brackets.
        content = re.sub(rb"(?m)^\[(\d[^]\n]*)\]", rb"\1", content)
        content = re.sub(rb"(?m)^(# )?[ \t]*|[ \t]+$", b"", content)
        content, separator = re.sub(_gap(lines) or rb"[ \t]+", b"\t", content), "\t"
    return split(content, separator, name)


def _first_rows(content: bytes) -> list[str]:
    """Each on one line, since what follows a line break in a quoted cell is no row."""
    is_cut = len(content) > _SAMPLE_BYTES

    def joined(cell: re.Match[str]) -> str:
        is_stray = cell["unclosed"] is not None and not is_cut
        return cell[0] if is_stray else cell[0].replace("\n", " ")

    text = _QUOTED.sub(joined, content[:_SAMPLE_BYTES].decode(errors="ignore"))
    return text.split("\n")[:_SAMPLE_LINES]


def _sniff(lines: list[str]) -> str:
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    has_header, rows = scores[best]
    numbers = [bool(re.fullmatch(r'"?[-+]?[\d.]*,?[\d.,]+\+?"?', line.strip())) for line in lines]
    if best == "," and not has_header and True in numbers[1:] and not numbers[0]:
        first = numbers.index(True)
        # One column under its heading, with decimal commas.
        if all(numbers[first:]) and "," not in lines[first - 1]:
            return _NONE
    if rows:
        return best
    return " " if _gap(lines) else _NONE


def _score(lines: list[str], separator: str) -> tuple[bool, int]:
    """Whether a header is as wide as the usual row, and how many rows are."""
    rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    split_rows = [(len(row), any(map(is_value, row))) for row in rows if len(row) > 1]
    widths = Counter(width for width, has_value in split_rows if has_value)
    if not widths and len(split_rows) * 2 > len(rows):
        return False, len(split_rows)
    headers = {width for width, has_value in split_rows if not has_value}
    if not widths:
        return False, int(bool(headers) and not any(map(is_value, lines)))
    usual, count = widths.most_common(1)[0]
    return usual in headers or (count * 2 > len(rows) and usual < max(headers, default=0)), count


def _gap(lines: list[str]) -> bytes | None:
    """The pattern of spaces, if any, that splits the lines into even columns of values."""
    for gap in (r" {2,}", r" +"):
        rows = [re.split(gap, line.removeprefix("# ").strip()) for line in lines]
        first = next((i for i, row in enumerate(rows) if any(map(is_value, row))), None)
        if first is not None and len(rows[first]) > 1:
            header_and_data = rows[max(first - 1, 0) : first + 1]
            if all(len(row) == len(rows[first]) for row in header_and_data):
                return gap.encode()
    return None
