"""Fitting a table to a terminal, without breaking a name or a number in the middle."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

#: The blanks between two columns.
GAP = 2


@dataclass(frozen=True)
class PrintedColumn:
    """A column's heading and cells. Text may be folded between words; numbers never are."""

    heading: str
    cells: Sequence[str]
    is_text: bool

    @property
    def full_width(self) -> int:
        """The width at which nothing is folded."""
        return _widest([self.heading, *self.cells])

    @property
    def least_width(self) -> int:
        """The width of the longest piece that must stay whole."""
        pieces = " ".join(self.cells).split() if self.is_text else self.cells
        return _widest([*self.heading.split(), *pieces])


def split_to_fit(columns: Sequence[PrintedColumn], room: int) -> list[list[PrintedColumn]]:
    """The table, in several parts if it is too wide. Each part repeats the rows' labels."""
    count = next((i for i, column in enumerate(columns) if not column.is_text), 1) or 1
    labels = list(columns[:count])
    parts = [list(labels)]
    for column in columns[count:]:
        needed = _total([one.least_width for one in (*parts[-1], column)])
        if needed > room and len(parts[-1]) > count:
            parts.append(list(labels))
        parts[-1].append(column)
    return parts


def fitted_widths(columns: Sequence[PrintedColumn], room: int) -> list[int]:
    """Each column's width. The column with the most to spare is narrowed first."""
    widths = [column.full_width for column in columns]
    least = [column.least_width for column in columns]
    while _total(widths) > room and widths != least:
        widths[max(range(len(widths)), key=lambda i: widths[i] - least[i])] -= 1
    return widths


def _widest(texts: Sequence[str]) -> int:
    return max([1, *(cell_len(line) for text in texts for line in text.splitlines())])


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)
