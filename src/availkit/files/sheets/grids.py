"""Splitting delimited text into rows and cells, without making an object of each cell."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Cells, Flags, Positions, clean
from availkit.files.sheets.limits import (
    LONG_CELL_BYTES,
    MAX_BYTES,
    MAX_BYTES_IN_LONG_CELLS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROW_BYTES,
    MAX_ROWS,
    check_size,
)

_NEWLINE, _QUOTE = b'\n"'
_BLOCK = 1 << 20


@dataclass(frozen=True)
class Grid:
    """Rows of cells. Row i, from 0, is the one that a spreadsheet numbers i + 1."""

    content: bytes
    separator: str
    #: Cell k lies between the bytes at bounds[k] and bounds[k + 1].
    bounds: Positions
    #: Row i holds the cells from firsts[i] up to firsts[i + 1].
    firsts: Positions

    def row(self, index: int) -> list[str]:
        """The texts in a row, without the empty ones at its end."""
        bounds = self.bounds[self.firsts[index] : self.firsts[index + 1] + 1].tolist()
        texts = [clean(self.content[a + 1 : b]) for a, b in pairwise(bounds)]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def column(self, index: int, rows: Integers) -> Cells:
        """The cells of a column in the given rows. A row that is too short has an empty one."""
        cell, limit = self.firsts[rows] + index, self.firsts[rows + 1]
        ends = self.bounds[np.minimum(cell + 1, limit)]
        return Cells(self.content, np.minimum(self.bounds[np.minimum(cell, limit)] + 1, ends), ends)

    def filled(self, rows: Integers, from_column: int = 0) -> tuple[Integers, Positions]:
        """Those of the rows that hold anything from a column on, and the byte where it begins."""
        content = np.frombuffer(self.content, np.uint8)
        padding = b' \t"\0\x1a' + self.separator.encode()
        is_padding = _table(padding)
        rows = rows[self.firsts[rows] + from_column < self.firsts[rows + 1]]
        position = self.bounds[self.firsts[rows] + from_column] + 1
        moving = np.flatnonzero(is_padding[content[position]])
        while len(moving) > 100:
            position[moving] += 1
            moving = moving[is_padding[content[position[moving]]]]
        other = re.compile(b"[^%s]" % re.escape(padding))
        for index in moving:
            position[index] = next(other.finditer(self.content, position[index])).start()
        filled = position < self.bounds[self.firsts[rows + 1]]
        return rows[filled], position[filled]


def split(content: bytes, separator: str, name: str) -> Grid:
    """The grid of UTF-8 text whose every line ends in a line feed."""
    check_size(name, len(content), MAX_BYTES, "bytes")
    return _split_regular(content, separator, name) or from_rows(
        _irregular_rows(content, separator, name), separator, name
    )


def from_rows(rows: Iterable[Sequence[str]], separator: str, name: str) -> Grid:
    """The grid of the given texts."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    for number, row in enumerate(rows, 1):
        line = separator.join(row)
        if len(row) > MAX_COLUMNS or len(line) > MAX_ROW_BYTES:
            _check_row(name, number, len(row), len(line))
        # The csv module is slow, and few rows need its quotes.
        if '"' in line or "\n" in line or line.count(separator) >= len(row):
            writer.writerow(row)
        else:
            text.write(f"{line}\n")
    return split(text.getvalue().encode(errors="replace") or b"\n", separator, name)


def _split_regular(content: bytes, separator: str, name: str) -> Grid | None:
    """The grid, or None if a quote stands anywhere but round a cell or doubled inside one."""
    everything = np.frombuffer(content, np.uint8)
    beside_quote = _table(b'\n"' + separator.encode())
    bounds, firsts = [np.array([-1], np.int32)], [np.array([0], np.int32)]
    cells = rows = quotes_before = 0
    for offset in range(0, len(content), _BLOCK):
        block = everything[offset : offset + _BLOCK]
        found = np.flatnonzero((block == ord(separator)) | (block == _NEWLINE))
        if quotes_before % 2 or content.find(b'"', offset, offset + _BLOCK) >= 0:
            quotes = np.flatnonzero(block == _QUOTE)
            opening, closing = quotes[quotes_before % 2 :: 2], quotes[1 - quotes_before % 2 :: 2]
            neighbours = np.concatenate([opening - 1, closing + 1]) + offset
            if not beside_quote[everything[neighbours]].all():
                return None
            found = found[(np.searchsorted(quotes, found) + quotes_before) % 2 == 0]
            quotes_before += len(quotes)
        bounds.append((found + offset).astype(np.int32))
        firsts.append((np.flatnonzero(block[found] == _NEWLINE) + cells + 1).astype(np.int32))
        cells, rows = cells + len(found), rows + len(firsts[-1])
        check_size(name, rows, MAX_ROWS, "rows")
        check_size(name, cells, MAX_CELLS, "cells")
    if quotes_before % 2:
        return None
    grid = Grid(content, separator, np.concatenate(bounds), np.concatenate(firsts))
    widths, lengths = np.diff(grid.firsts), np.diff(grid.bounds[grid.firsts]) - 1
    for row in (widths.argmax(), lengths.argmax()):
        _check_row(name, int(row) + 1, int(widths[row]), int(lengths[row]))
    if lengths.max() > LONG_CELL_BYTES:
        sizes = np.diff(grid.bounds) - 1
        what = f"bytes in all in cells of over {LONG_CELL_BYTES:,} bytes"
        check_size(name, int(sizes[sizes > LONG_CELL_BYTES].sum()), MAX_BYTES_IN_LONG_CELLS, what)
    return grid


def _check_row(name: str, number: int, width: int, length: int) -> None:
    check_size(f"{name}, row {number}", width, MAX_COLUMNS, "columns")
    check_size(f"{name}, row {number}", length, MAX_ROW_BYTES, "bytes in a row")


def _irregular_rows(content: bytes, separator: str, name: str) -> Iterator[list[str]]:
    """The rows of text with quotes inside bare cells (a 5" pipe) or spaces round quoted ones."""
    check_size(name, content.count(b"\n"), MAX_ROWS, "rows")
    # The last line shows whether a quote was left open: it comes back as a row only if none was.
    lines = io.BytesIO(content + b'""\n')
    reader = csv.reader(map(bytes.decode, lines), delimiter=separator, skipinitialspace=True)
    count = lines_read = 0
    try:
        for row in reader:
            spans_lines = reader.line_num > lines_read + 1
            if spans_lines and not _closes(row, lines, separator):
                break
            count, lines_read = count + 1, reader.line_num
            yield row
        else:
            return
    except csv.Error:
        pass
    raise InputError(
        f'{name}, row {count + 1}: a cell opens with a quote (") and never closes; '
        "remove that quote or add the closing one"
    )


def _closes(row: list[str], lines: io.BytesIO, separator: str) -> bool:
    """Whether a row of several lines is one, and not rows swallowed by a stray quote."""
    position = lines.tell()
    at_end = not lines.read(1)
    lines.seek(position)
    swallowed = (line for cell in row for line in cell.split("\n")[1:])
    return not at_end and not any(0 < line.count(separator) >= len(row) - 1 for line in swallowed)


def _table(members: bytes) -> Flags:
    table = np.zeros(256, np.bool_)
    table[list(members)] = True
    return table
