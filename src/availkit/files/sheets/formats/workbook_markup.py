"""What openpyxl's streaming reader does not tell of a sheet, found in the sheet's XML."""

import re

from openpyxl.utils import range_boundaries

from availkit.files.sheets import limits
from availkit.files.sheets.tables import Merge

#: A formula with no result saved beside it.
_UNCALCULATED = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^<>]*/>)(<v ?/>|<v></v>)?</(\w+:)?c>")
_MERGE = re.compile(rb"mergeCell\s[^<>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_HIDDEN = re.compile(rb"\shidden=[\"'](1|true)")


def check_sheet_size(xml: bytes, name: str) -> None:
    """Refuse a sheet by its count of tags, which takes a moment where parsing takes minutes."""
    rows = xml.count(b"<row ") + xml.count(b"<row>")
    limits.check_size(name, rows, limits.MAX_WORKBOOK_ROWS, "rows in a sheet")


def has_uncalculated_formulas(xml: bytes) -> bool:
    """Whether some formula has no saved result."""
    return bool(re.search(rb"[<:]f[ >]", xml) and _UNCALCULATED.search(xml))


def vertical_merges(xml: bytes) -> list[Merge]:
    """The merged cells that span several rows."""
    bounds = (range_boundaries(match[1].decode()) for match in _MERGE.finditer(xml))
    return [
        Merge(left - 1, top - 1, bottom - 1)
        for left, top, _, bottom in bounds
        if left and top and bottom and bottom > top
    ]


def hidden_rows(xml: bytes) -> list[int]:
    """The rows, from 0, that were hidden by hand or by a filter."""
    if b"hidden=" not in xml:
        return []
    rows, number = [], 0
    for tag in re.finditer(rb"<(?:\w+:)?row\b[^<>]*", xml):
        number = _attribute(tag[0], b"r") or number + 1
        if _HIDDEN.search(tag[0]):
            rows.append(number - 1)
    return rows


def hidden_columns(xml: bytes) -> list[range]:
    """The stretches of columns, from 0, that are hidden."""
    tags = re.findall(rb"<(?:\w+:)?col\s[^<>]*", xml[: xml.find(b"sheetData")])
    return [
        range(_attribute(tag, b"min") - 1, _attribute(tag, b"max"))
        for tag in tags
        if _HIDDEN.search(tag)
    ]


def _attribute(tag: bytes, name: bytes) -> int:
    match = re.search(rb"\s%s=[\"'](\d+)" % name, tag)
    return int(match[1]) if match else 0
