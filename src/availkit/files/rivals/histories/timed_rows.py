"""A stretch of a log's rows, and the pattern that their times make."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import Moment
from availkit.files.readers.grouping import value_codes
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.outages.logs import starts_and_ends
from availkit.files.readers.timelines import OPEN
from availkit.files.rivals.spare_columns import label_columns
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import Clock, read_moments
from availkit.files.values.dates import ABSENT, SECOND
from availkit.files.values.duration_cells import DurationColumn, parse_durations

Value = TypeVar("Value", bound=np.generic)

#: So many rows show the pattern of any log. They are neighbours in time, from its middle.
EXAMINED_ROWS = 10_000
#: The pace is steady if this share of four or more steps is within a quarter of their median.
_STEADY_SHARE, _FEWEST_STEPS, _JITTER = 0.6, 4, 0.25
#: Rows touch if they miss each other by what rounding loses: a minute, or a little of their length.
_ROUNDING, _ROUNDED_SHARE = 60 * SECOND, 0.02
#: A column with more different values than this, for each row, tells no groups apart.
_MOST_DISTINCT = 0.9


class Rhythm(NamedTuple):
    """How each machine's rows follow one another."""

    #: How many rows begin where the one before ends, and their share of those that follow one.
    touches: int
    touching_share: float
    #: The share of the time from first to last row that the rows cover.
    cover: float
    #: The usual time from one row to the next if the pace is steady, and otherwise 0.
    step: int


@dataclass(frozen=True)
class TimedRows:
    """The rows that are examined, in order of time."""

    #: The sheet that was read, and one of just these rows.
    whole: Sheet
    sheet: Sheet
    used: Collection[Column]
    starts: Integers
    #: None for rows that have one time, or whose ends cannot be read. An open end is the start.
    ends: Integers | None
    clock: Clock
    #: The start of every row of the whole sheet.
    all_starts: Integers
    #: The places, in the whole sheet, of the rows whose end is open.
    endless: Integers

    @classmethod
    def of(cls, times: LogColumns | Moment, used: Collection[Column]) -> "TimedRows | None":
        """None if the rows' times cannot be read."""
        start = times.start if isinstance(times, LogColumns) else times
        whole = start[0].sheet
        if not len(whole.rows) or not (found := _read(times, start)):
            return None
        starts, ends, clock = found
        places = np.arange(len(starts))
        if (skipped := (len(starts) - EXAMINED_ROWS) // 2) > 0:
            bounds = skipped, skipped + EXAMINED_ROWS
            places = np.sort(np.argpartition(starts, bounds)[slice(*bounds)])
        places = places[np.argsort(starts[places], kind="stable")]
        endless = places[:0] if ends is None else np.flatnonzero(ends == OPEN)
        if ends is not None:
            ends = np.where(ends[places] == OPEN, starts[places], ends[places])
        settings = replace(whole.settings, date_order=clock.date_order)
        sheet = replace(whole.take(places).quiet(), settings=settings)
        return cls(whole, sheet, used, starts[places], ends, clock, starts, endless)

    def own(self, column: Column) -> Column:
        """A column of the whole sheet, in these rows."""
        return Column(self.sheet, column.index)

    def among(self, values: NDArray[Value]) -> NDArray[Value]:
        """Of values for all the sheet's rows, those of these rows."""
        return values[self.whole.rows.searchsorted(self.sheet.rows)]

    def codes(self, *columns: Column) -> Integers:
        """For each row, a number for its group and its values in the columns."""
        every = [*self.whole.grouping(), *columns]
        if not every:
            return np.zeros(len(self.starts), np.int64)
        return value_codes([self.own(column) for column in every])

    @cached_property
    def labels(self) -> list[Column]:
        """The unused columns that could say something of each row, with values that recur."""
        most = max(_MOST_DISTINCT * len(self.starts), min(len(self.starts), 12))
        spare = label_columns(self.whole, self.used)
        return [column for column in spare if self.own(column).cells().distinct_count() <= most]

    @cached_property
    def splits(self) -> dict[Column, Integers]:
        """The labels that divide some group and do recur, with the codes that they give."""
        if not self.labels:
            return {}
        groups = self.codes().max()
        found = {column: self.codes(column) for column in self.labels}
        return {c: codes for c, codes in found.items() if groups < codes.max() < len(codes) - 1}

    @cached_property
    def rhythm(self) -> Rhythm:
        """The clearest pattern: of all the rows, or within the groups of an unused column."""
        return self.rhythm_of(self.ends)

    def keeps_pace(self, codes: Integers) -> bool:
        """Whether the rows with each code come at a steady pace."""
        return bool(_rhythm(self.starts, None, codes, self.clock).step)

    def rhythm_of(self, ends: Integers | None) -> Rhythm:
        """The same, if the rows had these ends."""
        pooled = _rhythm(self.starts, ends, self.codes(), self.clock)
        if pooled.touching_share > 0.5:
            return pooled
        every = [pooled, *(_rhythm(self.starts, ends, c, self.clock) for c in self.splits.values())]
        best = max(every, key=lambda one: one.touches)
        return best._replace(step=next((one.step for one in every if one.step), 0))


def neighbours(codes: Integers) -> tuple[Integers, Integers]:
    """Each row that another with its code follows, and that other."""
    order = np.argsort(codes, kind="stable")
    follows = np.diff(codes[order]) == 0
    return order[:-1][follows], order[1:][follows]


def pace(steps: Integers) -> tuple[int, float]:
    """The median step, and the share of the steps that are near it."""
    usual = int(np.quantile(steps, 0.5, method="lower"))
    return usual, float(np.mean(np.abs(steps - usual) <= _JITTER * usual)) if usual else 0.0


def _read(
    times: LogColumns | Moment, start: Moment
) -> tuple[Integers, Integers | None, Clock] | None:
    if isinstance(times, LogColumns):
        try:
            return starts_and_ends(times.quiet())
        except InputError:
            pass
    try:
        (starts,), clock = read_moments([[column.quiet() for column in start]])
    except InputError:
        return None
    return None if (starts == ABSENT).any() else (starts, None, clock)


def _rhythm(starts: Integers, ends: Integers | None, codes: Integers, clock: Clock) -> Rhythm:
    before, after = neighbours(codes)
    steps = starts[after] - starts[before]
    if not steps.any():
        return Rhythm(0, 0.0, 0.0, 0)
    usual, on_time = pace(steps)
    step = usual if len(steps) >= _FEWEST_STEPS and on_time >= _STEADY_SHARE else 0
    if ends is None:
        return Rhythm(0, 0.0, 0.0, step)
    lengths = ends[before] - starts[before]
    slack = np.maximum(
        np.minimum(_ROUNDING * clock.is_calendar, lengths / 4), _ROUNDED_SHARE * lengths
    )
    touches = int(np.count_nonzero((np.abs(steps - lengths) <= slack) & (lengths > 0)))
    cover = np.minimum(lengths, steps).sum(dtype=float) / steps.sum(dtype=float)
    return Rhythm(touches, touches / len(steps), float(cover), step)


def examined_durations(column: Column) -> DurationColumn:
    """Those of its first rows, read with no notes or warnings."""
    return parse_durations(column.take(slice(EXAMINED_ROWS)).quiet())
