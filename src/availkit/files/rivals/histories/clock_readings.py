"""Are numbers that were taken as durations the readings of a clock?"""

import numpy as np

from availkit.checks import Floats
from availkit.files.readers.column_contents import (
    holds_bare_dates,
    holds_times_of_day,
    is_named,
    option_value,
)
from availkit.files.readers.cycles import CycleColumns, StateTable
from availkit.files.readers.states.words import is_switch
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.histories.timed_rows import examined_durations
from availkit.files.sheets.sheet import Column

#: Fewer numbers than this often rise by chance.
_FEWEST_RISING = 4


def doubt_cycles(columns: CycleColumns) -> Doubt | None:
    """For up and down times that no option named."""
    up, down = columns.up, columns.down
    own = Rival(
        {"up_column": option_value(up), "down_column": option_value(down)},
        "they are the lengths of up and down periods",
    )
    evidence, rivals = [], []
    if not up.sheet.has_header:
        evidence.append(
            "the file has no header, so the first column was taken as up times and the second as "
            "down times"
        )
        if all(map(is_switch, down.sample())):
            options = {"time_column": option_value(up), "state_column": option_value(down)}
            rivals.append(Rival(options, "they are times, and whether the machine was up"))
    date = next(filter(holds_bare_dates, up.sheet.columns()), None)
    # Beside a date, 08:00 under "Time off" is a reading of the clock more often than a length.
    if date and all(is_named(c, "switched") and holds_times_of_day(c) for c in (up, down)):
        evidence.append(f"the values in {up.label} and {down.label} were taken as durations")
        options = {"start_column": option_value(date, down), "end_column": option_value(date, up)}
        rivals.append(Rival(options, "they are times of day"))
    elif len(up.sheet.rows) >= _FEWEST_RISING and (_steps(up, down) > 0).all():
        evidence.append("each time is larger than the one before, like the readings of a clock")
        options = {"start_column": option_value(up), "end_column": option_value(down)}
        rivals.append(Rival(options, "they are the starts and ends of outages"))
    return Doubt(", and ".join(evidence), rivals, own, never_lapses=True) if evidence else None


def doubt_lengths(table: StateTable) -> Doubt | None:
    """Numbers beside states may be the times of the changes, in any order."""
    column, steps = table.lengths, _steps(table.lengths)
    name, key = option_value(column), column.heading.key
    is_rising = len(steps) + 1 >= _FEWEST_RISING and (steps > 0).all()
    is_sorted = len(steps) > 1 and steps.any() and ((steps >= 0).all() or (steps <= 0).all())
    if not (is_rising or key in ("time", "times", "t") or (is_sorted and key != "duration")):
        return None
    sign = (
        "rise from each row to the next, so they" if is_rising else "were taken as durations, but"
    )
    return Doubt(
        f"the values in {column.label} {sign} may be the times when the state changed",
        [Rival({"time_column": name}, "they are the times of the changes")],
        Rival({"duration_column": name}, "they are how long each state lasted"),
        Standing.REFUTED if is_rising else Standing.POSSIBLE,
        never_lapses=True,
    )


def _steps(*columns: Column) -> Floats:
    """From each number to the next, row by row."""
    values = [examined_durations(column).values for column in columns]
    return np.diff(np.column_stack(values).ravel())
