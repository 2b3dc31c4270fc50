"""Is a length only a part of the down time, or a row the total of a day?"""

from collections.abc import Collection

import numpy as np

from availkit.files.readers.column_contents import holds_amounts, option_value
from availkit.files.readers.cycles import CycleColumns
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals.doubts import Doubt, Rival
from availkit.files.rivals.histories.timed_rows import examined_durations
from availkit.files.sheets.sheet import Column
from availkit.files.values.duration_cells import in_one_unit
from availkit.units import SECONDS

#: Months have four lengths. For each length there must be so many rows.
_MOST_PERIODS, _ROWS_FOR_EACH = 4, 3


def doubt_parts(lengths: Column, used: Collection[Column]) -> Doubt | None:
    """As with whole hours in one column, and in the next the minutes that are left over."""
    for other in filter(holds_amounts, unused_columns(lengths.sheet, used)):
        units = {one: SECONDS.get(one.heading.unit or "", 0) for one in (lengths, other)}
        small, large = sorted(units, key=units.__getitem__)
        if other.heading.key != lengths.heading.key or not 0 < units[small] < units[large]:
            continue
        rest, whole = (np.nan_to_num(examined_durations(one).values) for one in (small, large))
        if whole.any() and not (whole % 1).any() and (rest * units[small] < units[large]).all():
            return Doubt(
                f"{large.label} and {small.label} look like two parts of one length, and only one "
                "can be read. Add them up in a new column, and name that",
                [],
                never_lapses=True,
                bars_advice=True,
            )
    return None


def doubt_whole_downtime(lengths: Column, used: Collection[Column], setting: str) -> Doubt | None:
    """A repair is only a part of the down time, if another column has that. `setting` names it."""
    if _speaks_of_downtime(lengths):
        return None
    others = filter(_speaks_of_downtime, unused_columns(lengths.sheet, used))
    rivals = [
        Rival({setting: option_value(one)}, f"{one.label} has the whole time down")
        for one in others
        if holds_amounts(one) and one.heading.unit
    ]
    own = Rival({setting: option_value(lengths)}, f"{lengths.label} has")
    evidence = f"the down times were read from {lengths.label}, but others are headed as down time"
    return Doubt(evidence, rivals, own) if rivals else None


def doubt_totals(columns: CycleColumns) -> Doubt | None:
    """Cycles end at any time, so they do not all take equally long."""
    (up, down), _ = in_one_unit(examined_durations(columns.up), examined_durations(columns.down))
    sums = np.unique(np.round(up + down, 1))
    is_varied = len(np.unique(down)) > len(sums) < len(np.unique(up))
    if not is_varied or len(sums) > min(_MOST_PERIODS, (len(up) - 1) / _ROWS_FOR_EACH):
        return None
    own = {"up_column": option_value(columns.up), "down_column": option_value(columns.down)}
    return Doubt(
        f"the up and down times of the rows add up to {' or '.join(f'{one:g}' for one in sums)}, "
        "as totals for each day or month do, but each row was counted as one failure. If they are "
        "totals, only the observed availability is right: the rest needs a row for each outage",
        [],
        Rival(own, "each row is one failure and its repair"),
        never_lapses=True,
    )


def _speaks_of_downtime(column: Column) -> bool:
    return "downtime" in column.heading.key or "outage" in column.heading.key
