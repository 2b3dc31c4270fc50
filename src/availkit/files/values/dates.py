"""The spellings of dates and times, read a shape at a time."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from availkit.checks import Integers
from availkit.files.sheets.cells import Flags, Shape
from availkit.files.sheets.headings import vocabulary

#: Moments are whole microseconds since 1970.
SECOND = 1_000_000
HOUR = 3600 * SECOND
DAY = 24 * HOUR
#: Stands for a moment, or an offset from UTC, that is not there.
ABSENT = np.iinfo(np.int64).min
#: Databases end what is still open in the year 9999, which east of Greenwich begins early.
NEVER = int(np.datetime64("9999", "us").astype(np.int64)) - DAY
#: The dates from which programs count, and which they write for a time that was never set.
_ZERO_DATES = np.array(
    ["0001", "1601", "1753", "1899-12-30", "1899-12-31", "1900", "1904", "1970"], "M8[us]"
).astype(np.int64)
#: No zone is further from UTC.
_WIDEST_OFFSET = 14 * HOUR

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_MONTH = r"(?P<month>[^\W\d]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_TIME = (
    r"(?P<hour>00?)(?:(?:[:.h時时]|(?<=t00))(?P<minute>00)"
    r"(?:(?:[:.分]|(?<=t0000))(?P<second>00)(?:[.,](?P<fraction>0+))?秒?)?分?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| uhr)?"
)
_ZONE = (
    r"(?: ?(?:(?:utc|gmt)? ?(?P<sign>[-+])(?P<zone_hours>00?)(?::?(?P<zone_minutes>00))?"
    r"(?: [a-z]{3,4}| \(.*\)|\[.*\])?|\(?(?P<zone>z|[a-z]{2,4}t|utc|msk)\)?))?"
)
_DATES = (
    r"(?P<year>0000) ?[-/.年년] ?(?P<month>00?) ?[-/.月월] ?(?P<day>00?)[.日일]?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<first>00?)(?P<gap>[-/.]) ?(?P<middle>00?)(?P=gap) ?(?P<last>0000|00)",
    rf"{_DAY}(?:[-/ ]| of | de )?{_MONTH}(?:[-/ ]|, | de )?(?P<year>0000|00)",
    rf"{_MONTH}[-/ ]{_DAY}(?:[-/ ]|, ?)(?P<year>0000|00)",
    rf"(?P<year>0000)[-/ ]{_MONTH}[-/ ]{_DAY}",
)
_SPELLINGS = [
    *(rf"{_WEEKDAY}{date}(?:(?:[t_: ]|,? at |, | - ){_TIME})?{_ZONE}" for date in _DATES),
    rf"{_WEEKDAY}{_MONTH} {_DAY} {_TIME}{_ZONE} (?P<year>0000)",
    rf"{_TIME},? {_DATES[2]}",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)[ _-]?"
    r"(?P<hour>00)(?P<minute>00)(?P<second>00)?(?P<zone>z)?",
    rf"{_TIME}{_ZONE}",
]


@dataclass(frozen=True)
class Spelling:
    """How a shape spells a date, a time of day, or both."""

    shape: Shape
    match: re.Match[str]

    def text(self, part: str) -> str:
        """A part of the shape's text, empty if it has none."""
        return self.match.groupdict().get(part) or ""

    @property
    def has_date(self) -> bool:
        """Whether it is more than a time of day."""
        return bool(self.text("day") or self.text("first"))

    def orders(self) -> tuple[str, ...]:
        """The orders of day, month and year that it may be in; none if it shows its own."""
        if not self.text("first"):
            return ()
        return (
            ("dmy", "mdy", "ymd")
            if self.text("last") == "00" == self.text("first")
            else ("dmy", "mdy")
        )

    def dates(self, order: str) -> Integers:
        """The midnight that begins each date, or ABSENT where there is no such date."""
        parts = dict(zip("ymd", ("year", "month", "day"), strict=True))
        if self.text("first"):
            parts = dict(zip(order, ("first", "middle", "last"), strict=True))
        year, month, day = (self._integers(parts[letter]) for letter in "ymd")
        if self.text("month").isalpha():
            month += _months()[self.text("month")]
        if len(self.text(parts["y"])) == 2:
            year += np.where(year < 69, 2000, 1900)
        # Calendar arithmetic is slow, so it is done once for each month in the range.
        months = (year - 1970) * 12 + month - 1
        span = np.arange(months.min(), months.max() + 2)
        beginnings = span.astype("M8[M]").astype("M8[D]").astype(np.int64)
        days = beginnings[months - span[0]] + day - 1
        exists = (
            (month >= 1) & (month <= 12) & (day >= 1) & (days < beginnings[months - span[0] + 1])
        )
        return np.where(exists & (year > 0), days * DAY, ABSENT)

    def times(self) -> Integers:
        """The time since midnight, or ABSENT where there is no such time."""
        hour, minute, second = map(self._integers, ("hour", "minute", "second"))
        time = (minute * 60 + second) * SECOND
        if digits := min(len(self.text("fraction")), 6):
            start = self.match.start("fraction")
            time += self.shape.integers((start, start + digits)) * 10 ** (6 - digits)
        exists = (minute < 60) & (second <= 60)
        if half := self.text("half"):
            exists &= hour <= 12
            hour = hour % 12 + (12 if half == "p" else 0)
        time += hour * HOUR
        # Beside a column of dates, timetables and shift logs write 01:00 of the next day as 25:00.
        latest = DAY if self.has_date else 2 * DAY
        return np.where(exists & (time <= latest), time, ABSENT)

    def offsets(self) -> Integers | int:
        """How far ahead of UTC each time is, or ABSENT if that is not said."""
        if sign := self.text("sign"):
            minutes = self._integers("zone_hours") * 60 + self._integers("zone_minutes")
            return minutes * (60 * SECOND if sign == "+" else -60 * SECOND)
        hours = vocabulary()["zones"].get(self.text("zone"))
        return ABSENT if hours is None else round(hours * HOUR)

    def _integers(self, part: str) -> Integers:
        return self.shape.integers(self.match.span(part) if self.text(part) else (0, 0))


def spelling_of(shape: Shape) -> Spelling | None:
    """How a shape spells a date or time, if it does."""
    match = _match(shape.text) if len(shape.text) < 100 else None
    month = match.groupdict().get("month", "") if match else ""
    return Spelling(shape, match) if match and (not month.isalpha() or month in _months()) else None


def is_zero_date(moments: Integers) -> Flags:
    """Which moments are such as 1970-01-01 00:00, in any zone."""
    is_zero: Flags = (np.abs(moments[:, None] - _ZERO_DATES) <= _WIDEST_OFFSET).any(axis=1)
    return is_zero


def _match(text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(spelling, text) for spelling in _SPELLINGS)), None)


@cache
def _months() -> dict[str, int]:
    names = enumerate(vocabulary()["calendar"]["months"], 1)
    return {name: number for number, spellings in names for name in spellings.split()}
