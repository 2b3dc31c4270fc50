"""Are the rows of a log something else than outages: runs, or work that stopped nothing?"""

from collections.abc import Sequence

import numpy as np

from availkit.files.readers.column_contents import heading_words, holds_flags
from availkit.files.readers.history import History, total_times
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals.doubts import Doubt
from availkit.files.rivals.histories.row_kinds import OUTAGES
from availkit.files.rivals.histories.timed_rows import TimedRows
from availkit.files.rivals.placeholders import without_rows
from availkit.files.sheets.headings import usual_words
from availkit.files.values.flags import keyword

_STOPS = frozenset({"stop", "stopped", "stoppage", "down", "downtime", "outage", "shutdown"})
#: Rows that never meet, and yet fill this share of the time, are more often runs than outages.
_FILLED, _FEWEST_RUNS = 0.75, 4


def doubt_runs(given: HistoryOptions, found: Sequence[History]) -> Doubt | None:
    """Under "started" and "stopped", a file may list either."""
    up, down = total_times(found)
    timelines = [one.timeline for one in found if one.timeline]
    are_apart = not any(one.merged_rows.size or one.ends_down for one in timelines)
    is_long = sum(len(one.down) for one in found) >= _FEWEST_RUNS * len(found)
    if given.state_column or not (are_apart and is_long and down > _FILLED * (up + down)):
        return None
    return Doubt(
        f"the rows were taken as outages, but they fill {down / (up + down):.1%} of the time. If "
        "they are the periods when the machine ran, that is its availability, and up and down are "
        "swapped in the results: list the stops in the file instead",
        [],
        OUTAGES,
        never_lapses=True,
    )


def doubt_no_stops(rows: TimedRows, given: HistoryOptions) -> Doubt | None:
    """A list of jobs may say of each whether the machine stood still for it."""
    for column in () if given.state_column else unused_columns(rows.whole, rows.used):
        if _STOPS.intersection(heading_words(column)) and holds_flags(column):
            texts, codes = column.labels()
            is_no = np.array([keyword(text) in usual_words("false") for text in texts])[codes]
            if is_no.any() and not is_no.all():
                rival = without_rows(column, is_no, "the machine kept running in those rows")
                evidence = f"every row was taken as an outage, but {column.label} says no in some"
                return Doubt(evidence, [rival], OUTAGES)
    return None
