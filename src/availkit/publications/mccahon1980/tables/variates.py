"""McCahon's Appendix E: the simulated cycles from which data set 2 was made."""

from availkit.harness.tables.computation import MODERN_ONLY, Run, Values, computes
from availkit.harness.tables.golden import Key
from availkit.publications.printed import tables

_SCALE = 100


@computes("mccahon1980/E", by=MODERN_ONLY)
def simulated_cycles(run: Run) -> Values:
    """Each on time as Table 4-B has it at the same rank, and each cycle as its row's sum."""
    table, data_set = run.table, tables()["mccahon1980/4-B"]
    values: dict[Key, float] = {}
    for rank, row in enumerate(sorted(table.rows, key=lambda r: table.number(r, "on time")), 1):
        values[row, "on time"] = data_set.number(str(rank), "on time") / _SCALE
        values[row, "cycle time"] = table.number(row, "on time") + table.number(row, "off time")
    return values
