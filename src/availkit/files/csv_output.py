"""Writing results as CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.wording import printable

# A spreadsheet may take what begins with no letter for a formula, a number or a date. Of the rest
# it converts truth values, and months with a number, such as MAR1.
_CONVERTED = re.compile(
    r"[\W\d]|(true|false)\s*$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?[-/., ]*\d[-/., \d]*$",
    re.IGNORECASE,
)


def as_text(label: str) -> str:
    """A label that a spreadsheet leaves as it is: with an apostrophe in front, if it needs one.

    >>> [as_text(label) for label in ("pump 7", "007", "=1+1", "MAR1", "Marta 1")]
    ['pump 7', "'007", "'=1+1", "'MAR1", 'Marta 1']
    """
    return f"'{label}" if _CONVERTED.match(label) else label


def check_csv_path(path: Path, source: str | None) -> None:
    """Refuse a file that cannot or must not be written. Call it before the work."""
    try:
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        is_there = path.is_file()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    # A source that cannot be read is refused by its reader.
    with suppress(OSError):
        if source and is_there and path.samefile(source):
            raise InputError(
                f"cannot write {path}: it is the file that is being read; choose another name"
            )


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    """Write those columns of the rows. A value that is None or absent is an empty cell."""
    content = io.StringIO()
    # Quoted text stays in one cell where a spreadsheet splits at semicolons too.
    writer = csv.writer(content, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(columns)
    writer.writerows(
        [printable(cell) if isinstance(cell, str) else cell for cell in map(row.get, columns)]
        for row in rows
    )
    text = content.getvalue()
    # Without a byte order mark, Excel reads UTF-8 in a local code page.
    write_file(path, text.encode("ascii" if text.isascii() else "utf-8-sig", "replace"))
