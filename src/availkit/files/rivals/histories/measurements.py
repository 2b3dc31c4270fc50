"""Does a column hold measurements, such as response times, where states were sought?"""

import re
from collections.abc import Iterable

import numpy as np

from availkit.files.readers.column_contents import heading_words
from availkit.files.readers.selection import unused_columns
from availkit.files.readers.states.words import (
    NamedStates,
    holds_http_codes,
    rows_down,
)
from availkit.files.rivals.doubts import Doubt
from availkit.files.rivals.histories.timed_rows import TimedRows, neighbours
from availkit.files.rivals.placeholders import without_rows
from availkit.files.rivals.spare_columns import describes_events, is_headed_as_state
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword
from availkit.option_names import option

#: With nothing in the heading to go by, codes are this few, and have one digit.
_MOST_CODES = 3
#: Between regular checks, a value that changes more often than this is no state.
_FLICKER = 0.3


def numbers_among(texts: Iterable[str]) -> list[str]:
    """Those that could be measured. Tools write a negative number where they measured nothing."""
    return [text for text in texts if re.fullmatch(r"\d+([.,]\d+)?", text)]


def may_be_measured(column: Column, rows: TimedRows | None) -> bool:
    """Whether it holds numbers that neither its heading nor their fewness shows to be codes."""
    if _is_coded(column):
        return False
    texts = (rows.own(column) if rows else column).labels()[0]
    numbers = set(map(keyword, numbers_among(texts)))
    return len(numbers) > _MOST_CODES or (len(numbers) > 1 and any(n[1:] for n in numbers))


def flickers(column: Column, rows: TimedRows) -> bool:
    """Whether it keeps changing from one regular check to the next, even of one machine."""
    values = rows.own(column).labels()[1]
    # A log of periods or of changes has another state in each row, and returns to the one for up.
    if (
        not rows.rhythm.step
        or rows.rhythm.touches
        or not all(map(np.ptp, (values[::2], values[1::2])))
    ):
        return False
    splits = (
        codes for other, codes in rows.splits.items() if other != column and rows.keeps_pace(codes)
    )
    pairs = map(neighbours, [rows.codes(), *splits])
    return all(np.mean(values[a] != values[b]) > _FLICKER for a, b in pairs if len(a))


def doubt_measured(column: Column, rows: TimedRows, named: NamedStates) -> Doubt | None:
    """To name one response time as up makes a failure of every other."""
    if not named.up or not may_be_measured(column, rows) or not flickers(column, rows):
        return None
    down = column.take(rows_down(column.quiet(), named)).labels()[0]
    if len(numbers := numbers_among(down)) < 2:
        return None
    return Doubt(
        f"the numbers in {column.label} keep changing from one check to the next, as measurements "
        f"do and states do not, and {len(numbers):,} of them were counted as down. If only some "
        f"values mark a failed check, name those with {option('down_value')}, and leave out "
        f"{option('up_value')}",
        [],
        never_lapses=True,
        bars_advice=True,
    )


def doubt_quality(rows: TimedRows) -> Doubt | None:
    """A logger that loses its signal still writes a value, and marks it as bad."""
    for column in unused_columns(rows.whole, rows.used):
        if "quality" in heading_words(column):
            texts, codes = column.labels()
            is_bad = np.array([keyword(text).startswith(("bad", "uncertain")) for text in texts])
            if is_bad.any():
                return Doubt(
                    f"{column.label} marks some readings as bad, and they were taken as real",
                    [
                        without_rows(
                            column, is_bad[codes], "those readings say nothing of the machine"
                        )
                    ],
                )
    return None


def _is_coded(column: Column) -> bool:
    words = heading_words(column)
    is_timed = bool(column.heading.unit) or "time" in words
    is_headed = is_headed_as_state(column) or describes_events(column) or "code" in words
    return holds_http_codes(column) or (is_headed and not is_timed)
