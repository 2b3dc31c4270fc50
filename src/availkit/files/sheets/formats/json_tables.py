"""Finding the tables in JSON. Row n of a table is its nth record, or line n of JSON Lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.formats.json_text import parse_json
from availkit.files.sheets.headings import Heading, is_value, parse_heading
from availkit.files.sheets.tables import RawTable, cell_text, converted_grid, number_text
from availkit.option_names import option
from availkit.units import unit_named
from availkit.wording import quoted, quoted_list, row_list

Record = dict[str, Any]

#: The title of a table that is the whole document.
_TOP = "top level"


def read_json(text: str, name: str, is_known: Callable[[Heading], bool]) -> dict[str, RawTable]:
    """The tables, by their paths of keys. `is_known` tells the headings that the caller wants."""
    documents = parse_json(text, name, _number)
    finder = _Finder(name, is_known)
    if len(documents) == 1:
        finder.search(next(iter(documents.values())), "", {})
    else:
        limits.check_size(name, max(documents), limits.MAX_ROWS, "rows")
        finder.add_list([documents.get(line) for line in range(max(documents) + 1)], "", {})
    if not finder.tables:
        raise InputError(f"{name} has no rows of data")
    return finder.tables


def _number(text: str) -> str:
    """Numbers stay text, and keep every digit. Python writes NaN for a missing one."""
    return "" if text == "NaN" else number_text(text)


class _Finder:
    def __init__(self, name: str, is_known: Callable[[Heading], bool]) -> None:
        self.tables: dict[str, RawTable] = {}
        self._name = name
        self._is_known = is_known

    def search(self, node: list[Any] | Record, path: str, beside: Record) -> None:
        """Add the tables in a node. `beside` holds the single values in the objects round it."""
        if isinstance(node, list):
            self.add_list(node, path, beside)
            return
        width = sum(not isinstance(value, dict) for value in node.values())
        limits.check_size(self._name, width, limits.MAX_COLUMNS, "columns")
        singles = {_joined(path, k): v for k, v in node.items() if not isinstance(v, list | dict)}
        lists = {key: value for key, value in node.items() if isinstance(value, list)}
        beside, count = beside | singles, len(self.tables)
        if rows := next((lists[k] for k in ("data", "rows", "values") if lists.get(k)), None):
            names = lists.get("columns", [])
            if names and _is_flat(names) and all(isinstance(row, list) for row in rows):
                self._add_split(names, rows, lists.get("index"), path, beside)
                return
        if len(node) > 1 and all(
            isinstance(v, dict) and _is_flat(v.values()) for v in node.values()
        ):
            self._add_crossed(node, path, beside)
            return
        if columns := {key: value for key, value in lists.items() if value and _is_flat(value)}:
            columns |= {key: value for key, value in lists.items() if not value}
            self._add(zip_longest(*columns.values()), list(columns), path, beside)
        for key, value in node.items():
            if isinstance(value, list | dict) and key not in columns:
                self.search(value, _joined(path, key), beside)
        # JSON Lines of one line.
        if not path and len(self.tables) == count and node and not lists:
            self.add_list([node], path, {})

    def add_list(self, items: list[Any], path: str, beside: Record) -> None:
        """Add a list of records, of rows or of single values."""
        kinds = [type(item) if isinstance(item, list | dict) else str for item in items]
        present = [kind for kind, item in zip(kinds, items, strict=True) if item is not None]
        if not present:
            return
        if len(set(present)) > 1:
            odd = next(i for i, k in enumerate(kinds) if k != present[0] and items[i] is not None)
            what = {dict: "an object", list: "a list", str: "a single value"}
            place = f" of {quoted(path)}" if path else ""
            raise InputError(
                f"{self._name}, row {odd + 1}{place} is {what[kinds[odd]]}, but the first row is "
                f"{what[present[0]]}; every row must have the same form"
            )
        if present[0] is dict:
            records = [_flattened(item or {}) for item in items]
            self._add_records(records, path, beside)
            self._add_nested(records, path, beside)
        elif present[0] is list:
            self._add((item or () for item in items), None, path, beside)
        else:
            self._add(([item] for item in items), None, path, beside)

    def _add_records(self, records: list[Record], path: str, beside: Record) -> None:
        names = list(dict.fromkeys(key for record in records for key in record))
        limits.check_size(self._name, len(names), limits.MAX_COLUMNS, "columns")
        cells = len(names) * len(records)
        limits.check_size(self._name, cells, limits.MAX_CONVERTED_CELLS, "cells in a table")
        self._add((map(record.get, names) for record in records), names, path, beside)

    def _add_nested(self, records: list[Record], path: str, beside: Record) -> None:
        """Add the lists inside records, such as each machine's outages, with the outer values."""
        keys = (k for r in records for k, v in r.items() if isinstance(v, list) and not _is_flat(v))
        for key in dict.fromkeys(keys):
            rows: list[Record] = []
            empty, cells = [], 0
            for number, record in enumerate(records, 1):
                outer = {k: v for k, v in record.items() if not isinstance(v, list)}
                items = record[key] if isinstance(record.get(key), list) else []
                if record and not items:
                    empty.append(number)
                cells += len(outer) * len(items)
                limits.check_size(self._name, cells, limits.MAX_JSON_VALUES, "values in JSON")
                for item in items:
                    inner = _as_record(item, key)
                    rows.append(
                        {f"outer.{k}" if k in inner else k: v for k, v in outer.items()} | inner
                    )
            title = _joined(path, key)
            self._add_records(rows, title, beside)
            table = replace(self.tables[title], parent=path or _TOP)
            if empty:
                warning = (
                    f"Left out {row_list(empty)} of the outer list, where {quoted(key)} is empty "
                    "or missing."
                )
                table = replace(table, warnings=[*table.warnings, warning])
            self.tables[title] = table

    def _add_split(
        self,
        names: list[Any],
        rows: list[list[Any]],
        index: list[Any] | None,
        path: str,
        beside: Record,
    ) -> None:
        """Add rows whose columns are named apart from them, as in pandas's orient="split"."""
        for number, row in enumerate(rows, 1):
            if len(row) != len(names):
                raise InputError(
                    f"{self._name}, row {number} has {len(row)} values for {len(names)} columns"
                )
        if index and len(index) == len(rows) and not _counts_rows(map(cell_text, index)):
            names, rows = ["", *names], [[i, *row] for i, row in zip(index, rows, strict=True)]
        self._add(rows, list(map(cell_text, names)), path, beside)

    def _add_crossed(self, node: dict[str, Record], path: str, beside: Record) -> None:
        """Add an object of objects, whose outer keys name either the columns or the rows."""
        inner = list(dict.fromkeys(key for member in node.values() for key in member))
        # Objects with no key in common are details of an export, not a table.
        if len(inner) == sum(map(len, node.values())):
            if not path:
                self.add_list([node], path, {})
            return
        outer_score, inner_score = self._likeness_to_names(node), self._likeness_to_names(inner)
        if outer_score == inner_score:
            if path:
                return
            raise InputError(
                f"{self._name}: either {quoted_list(node)} or {quoted_list(inner)} could be the "
                "columns; save it as a list with one object for each row (in pandas, "
                "orient='records')"
            )
        if outer_score > inner_score:
            cells = len(inner) * len(node)
            limits.check_size(self._name, cells, limits.MAX_JSON_VALUES, "values in JSON")
            node = {row: {key: column.get(row) for key, column in node.items()} for row in inner}
        is_counted = _counts_rows(node)
        records = [row if is_counted else {"": label} | row for label, row in node.items()]
        self._add_records(records, path, beside)

    def _likeness_to_names(self, keys: Iterable[str]) -> tuple[bool, bool]:
        some = list(keys)[: limits.MAX_COLUMNS]
        return not all(map(is_value, some)), any(self._is_known(parse_heading(k)) for k in some)

    def _add(
        self,
        rows: Iterable[Iterable[Any]],
        names: Sequence[str] | None,
        path: str,
        beside: Record,
    ) -> None:
        limits.check_size(self._name, len(self.tables) + 1, limits.MAX_TABLES, "tables")
        grid = converted_grid((list(map(cell_text, row)) for row in rows), self._name)
        notes = [f"Keys outside the table, not used: {quoted_list(beside)}."] if beside else []
        warnings = [
            f"The key {quoted(key)} says {quoted(value)}, but it is outside the table and was not "
            f"used. If that is the unit of the durations, give it with {option('unit')}."
            for key, value in beside.items()
            if "unit" in key.lower() and isinstance(value, str) and unit_named(value.lower())
        ]
        self.tables[path or _TOP] = RawTable(grid, names, notes, warnings)


def _joined(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _is_flat(values: Iterable[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _counts_rows(labels: Iterable[str]) -> bool:
    """Whether labels are row numbers. Longer numbers may be Unix times."""
    return all(label.isdecimal() and len(label) < 9 for label in labels)


def _as_record(item: Any, key: str) -> Record:
    if isinstance(item, list):
        return {f"{key}.{number}": value for number, value in enumerate(item, 1)}
    return _flattened(item) if isinstance(item, dict) else {key: item}


def _flattened(record: Record) -> Record:
    """The record with the members of its inner objects under names such as "host.name"."""
    return dict(_members(record, "")) if dict in map(type, record.values()) else record


def _members(record: Record, path: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _members(value, _joined(path, key))
        else:
            yield _joined(path, key), value
