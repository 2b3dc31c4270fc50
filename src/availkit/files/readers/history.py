"""What a file says about one machine."""

from collections.abc import Sequence
from dataclasses import dataclass

from availkit.checks import Floats, Integers
from availkit.files.readers.timelines import Timeline
from availkit.files.sheets.cells import Flags
from availkit.files.values.clocks import Clock


@dataclass(frozen=True)
class History:
    """Up and down periods, in one unit."""

    #: The file's name, for messages.
    source: str
    #: The value in the column `by`, or None without it.
    group: str | None
    up: Floats
    down: Floats
    up_censored: Flags
    down_censored: Flags
    #: Such as "hours"; None if nothing says.
    unit: str | None
    #: The file's row for each period. An up period of a log has that of the outage that ends it,
    #: or else of the one before it; 0 if there is neither.
    up_rows: Integers
    down_rows: Integers
    #: Whether up[i] and down[i] are one cycle, for every i that both have. In a log one of the two
    #: may have a period more, and the cycles begin with whichever state the window begins in.
    paired: bool
    #: What was read, merged and assumed. Every group repeats those about the whole file.
    notes: tuple[str, ...]
    #: What may have been misunderstood.
    warnings: tuple[str, ...]
    #: When the periods were, in the clock's ticks. Only a log has these.
    timeline: Timeline | None = None
    clock: Clock | None = None
    #: Whether outages of one day were spread over it, so that single up times are made up.
    is_spread: bool = False


def total_times(histories: Sequence[History]) -> tuple[float, float]:
    """All their up time, and all their down time."""
    up = sum(float(one.up.sum()) for one in histories)
    return up, sum(float(one.down.sum()) for one in histories)
