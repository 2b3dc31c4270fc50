"""Write golden/PUBLICATION/units.toml: the Fortran units that each printed cell depends on."""

import json
from collections import defaultdict
from collections.abc import Iterator

from availkit.harness.tables.golden import Key, Table
from availkit.publications.printed import publications, tables
from scripts.builds import ROOT
from scripts.units.measuring import measure

_NOTICE = """\
# Written by `python -m scripts.units`; a test measures it again. For each table, the cells that
# change when a Fortran unit's results are spoiled. A row or column that is left out means all."""


def _selections(table: Table, cells: set[Key]) -> Iterator[str]:
    """The cells, with the rows that have the same columns taken together."""
    rows_by_columns = defaultdict(list)
    for row in table.rows:
        if columns := tuple(column for column in table.columns if (row, column) in cells):
            rows_by_columns[columns].append(row)
    for columns, rows in rows_by_columns.items():
        labels = {"row": (rows, table.rows), "column": (columns, table.columns)}
        parts = [
            f" {axis} = {json.dumps(chosen, ensure_ascii=False)}"
            for axis, (chosen, every) in labels.items()
            if len(chosen) < len(every)
        ]
        yield f"{{{','.join(parts)} }}" if parts else "{}"


for publication in publications():
    lines = []
    for id_, units in measure(publication).items():
        lines += ["", f'["{id_.partition("/")[2]}"]']
        for unit, cells in units.items():
            lines.append(f"{unit} = [{', '.join(_selections(tables()[id_], cells))}]")
    if lines:
        text = "\n".join([_NOTICE, *lines, ""])
        (ROOT / "golden" / publication / "units.toml").write_text(text, encoding="utf-8")
