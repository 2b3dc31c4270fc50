"""What every record's file is: a header, and then one JSON object to a line."""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.files.writing import write_file


def read_lines(path: Path, formats: Collection[int]) -> list[dict[str, Any]]:
    """The header and the rows. Raises InputError, naming the line, if the file is damaged."""
    try:
        lines = path.read_text(encoding="utf-8-sig").rstrip().split("\n")
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        raise InputError(f"cannot read the record {path}: {cause}") from None
    objects = []
    for number, line in enumerate(lines, 1):
        try:
            objects.append(dict(json.loads(line)))
        except (TypeError, ValueError, RecursionError):
            raise InputError(f"{path}, line {number}: this is not a JSON object") from None
    header = objects[0]
    if type(found := header.get("format")) is not int or found not in formats:
        raise InputError(
            f"{path}, line 1: its format is {found!r}, and this availkit reads only format "
            f"{' or '.join(map(str, formats))}"
        )
    if header.get("rows") != len(objects) - 1:
        raise InputError(
            f"{path}, line 1: the record is damaged: its header says that there are "
            f"{header.get('rows')} rows, but {len(objects) - 1} follow"
        )
    return objects


def write_lines(path: Path, header: Mapping[str, Any], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write a record whole, or not at all."""
    body = list(rows)
    write_file(path, "".join(map(as_line, [{**header, "rows": len(body)}, *body])).encode())


def as_line(row: Mapping[str, Any]) -> str:
    """One row as the file has it."""
    return json.dumps(row, separators=(",", ":"), allow_nan=False) + "\n"
