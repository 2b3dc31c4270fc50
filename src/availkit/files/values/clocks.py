"""The clock of an outage log: a calendar, or plain numbers such as an hour meter's."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.grids import from_rows
from availkit.files.sheets.headings import Heading
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.dates import ABSENT, DAY, HOUR, NEVER, SECOND, is_zero_date
from availkit.files.values.duration_cells import in_one_unit, parse_durations
from availkit.files.values.numbers import parse_numbers
from availkit.files.values.timestamps import (
    Timestamps,
    no_time_words,
    on_one_clock,
    parse_timestamps,
    time_zone,
)
from availkit.option_names import option
from availkit.wording import amount, quoted, row_list

#: Bare numbers in these ranges are taken as Unix times, from 1980 to 2100.
_UNIX = {
    "seconds": (3e8, 4.1e9, SECOND),
    "milliseconds": (3e11, 4.1e12, SECOND / 1e3),
    "microseconds": (3e14, 4.1e15, SECOND / 1e6),
    "nanoseconds": (3e17, 4.1e18, SECOND / 1e9),
}
#: Bare numbers in this range may be a spreadsheet's dates, from 1990 to 2060.
_SERIAL_DAYS = (32_874, 58_440)
#: The spreadsheet date of 1 January 1970.
_SERIAL_EPOCH = 25_569
#: An end in 2099 or later, and so long after the last start, is no time that anybody saw.
_YEAR = 365 * DAY
_DISTANT, _LONGER_THAN_ANY = int(np.datetime64("2098-12-31", "us").astype(np.int64)), 50 * _YEAR
#: Plain numbers are kept to this many significant digits, as whole ticks.
_DIGITS = 15
_PLAIN_NUMBER = re.compile(r"(?=.*\d)[\d ,']*\.?[\d ,]*([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Clock:
    """How a log's moments, which are whole ticks, map to durations and to text."""

    unit: str | None
    ticks_per_unit: float
    is_calendar: bool
    #: The zone in which `window_from` and `window_to` are read and shown; None if the log has none.
    zone: str | None = None
    date_order: str | None = None

    def parse(self, text: str, setting: str, sheet: Sheet) -> int:
        """The moment that an option gives."""
        settings = replace(sheet.settings, timezone=self.zone, date_order=self.date_order)
        grid = from_rows([[text]], "\t", setting)
        column = Column(
            Sheet(setting, settings, grid, [Heading("", "", None, "")], False, np.ones(1, int)), 0
        )
        try:
            if not self.is_calendar:
                ticks = float(parse_numbers(column)[0]) * self.ticks_per_unit
                if abs(ticks) > 10.0 ** (_DIGITS + 3):
                    raise column.refusal(0, "is far beyond the times in the log")
                return round(ticks)
            (stamp,), _ = parse_timestamps([column])
            if not stamp.has_date[0]:
                raise InputError(f"{setting}: {quoted(text)} is not a date, such as 2024-03-25")
            if stamp.offsets[0] != ABSENT and self.zone is None:
                sheet.warn(
                    f"{setting} gives a time zone and the file's times do not, so the file's "
                    f"times were taken as UTC. If they are not, give {option('timezone')}."
                )
            return int(on_one_clock([stamp])[0][0])
        except InputError as error:
            message = str(error).replace(", row 1, column 1", "", 1)
            if not self.is_calendar:
                message += f" (the times in {sheet.name} are plain numbers, not dates)"
            raise InputError(message) from None

    def show(self, moment: int) -> str:
        """A moment as text."""
        if not self.is_calendar:
            return f"{moment / self.ticks_per_unit:.15g}"
        if self.zone is None or not 0 <= moment < 8000 * 365 * DAY:
            text = str(np.datetime64(moment // SECOND, "s")).replace("T", " ")
            return f"{text}+00:00" if self.zone else text
        return str(datetime.datetime.fromtimestamp(moment // SECOND, time_zone(self.zone)))

    def show_length(self, ticks: int) -> str:
        """A duration as text, with its unit if that is known."""
        length, unit = ticks / self.ticks_per_unit, self.unit
        if self.is_calendar and unit == "hours" and length < 1:
            length, unit = (
                (length * 60, "minutes") if length * 60 >= 1 else (length * 3600, "seconds")
            )
        return amount(length, unit)


def is_unix_time(number: float) -> bool:
    """Whether a bare number would be taken as a Unix time."""
    return any(low <= number <= high for low, high, _ in _UNIX.values())


def may_be_serial_date(number: float) -> bool:
    """Whether a bare number is in the range of a spreadsheet's dates."""
    return _SERIAL_DAYS[0] <= number <= _SERIAL_DAYS[1]


def shows_seconds(days: Floats) -> bool:
    """A meter shows a decimal or two. A spreadsheet's dates show whole seconds in many decimals."""
    is_whole_seconds = np.abs(days * 86_400 - np.rint(days * 86_400)).max() < 0.01
    return bool(is_whole_seconds and np.abs(days - days.round(3)).max() >= 1e-7)


def read_moments(
    edges: Sequence[Sequence[Column]], *, expects_times: bool = True
) -> tuple[list[Integers], Clock]:
    """The moments of the starts, and of the ends if given; ABSENT where a cell is empty.

    Each edge is one column, or a column of dates and one of times of day. With
    `expects_times`, dates that have no times of day draw a warning.
    """
    sheet = edges[0][0].sheet
    places = tuple(tuple(column.index for column in edge) for edge in edges)

    def parse() -> tuple[list[str], list[str], tuple[list[Integers], Clock]]:
        quiet = sheet.quiet()
        found = _moments([[Column(quiet, i) for i in own] for own in places], expects_times)
        return quiet.notes, quiet.warnings, found

    settings = replace(sheet.settings, by=(), exclude=(), only=())
    notes, warnings, found = sheet.once((places, expects_times, settings), parse)
    for note in notes:
        sheet.note(note)
    for warning in warnings:
        sheet.warn(warning)
    return found


def open_ends(column: Column, starts: Integers, ends: Integers, clock: Clock) -> Flags:
    """Which ends, in `column`, are missing, or are a date that programs write for none."""
    is_absent: Flags = ends == ABSENT
    if not clock.is_calendar or not len(ends):
        return is_absent
    is_filler = ends >= min(NEVER, max(_DISTANT, int(starts.max()) + _LONGER_THAN_ANY))
    if (is_early := (ends < starts - _YEAR) & ~is_absent).any():
        is_filler[is_early] = is_zero_date(ends[is_early])
    if is_filler.any():
        column.sheet.note(
            f"In {column.label}, {quoted(column.text(int(is_filler.argmax())))} was taken to mean "
            f"that there is no end yet ({row_list(column.sheet.rows[is_filler])})."
        )
    return is_absent | is_filler


def check_end_times(start: Sequence[Column], end: Sequence[Column], ends: Integers) -> None:
    """Refuse an end that has its own date but no time of day, lest it pass for no end at all."""
    if len(end) < 2 or end[0] == start[0] or not (timeless := ends == ABSENT).any():
        return
    texts, codes = end[0].take(timeless).labels()
    timeless[timeless] = np.array([fold(text) not in no_time_words() for text in texts])[codes]
    if timeless.any():
        raise end[1].refusal(timeless, f"gives no time for the date in {end[0].label}; fill it in")


def _moments(
    edges: Sequence[Sequence[Column]], expects_times: bool
) -> tuple[list[Integers], Clock]:
    sheet = edges[0][0].sheet
    sample = edges[0][0].sample()
    is_number = [bool(_PLAIN_NUMBER.fullmatch(text)) for text in sample]
    is_compact_date = all(re.fullmatch(r"(19|20)\d{6}( ?\d{4}(\d\d)?)?", text) for text in sample)
    if len(edges[0]) == 1 and sum(is_number) * 2 > len(sample) and not is_compact_date:
        return _from_numbers([edge[0] for edge in edges])

    columns = list({column.index: column for edge in edges for column in edge}.values())
    stamps, order = parse_timestamps(columns)
    by_index = {stamp.column.index: stamp for stamp in stamps}
    joined = [_joined([by_index[column.index] for column in edge]) for edge in edges]
    if len(edges) == 2 and len(edges[1]) == 2 and edges[0][0].index == edges[1][0].index:
        _pass_midnight(*joined)
    for stamp in joined:
        if (undated := (stamp.local != ABSENT) & ~stamp.has_date).any():
            raise stamp.column.refusal(
                undated,
                "is a time of day with no date; write the date before it, or if the date has its "
                f"own column, name both in an option such as {option('start_column', 'DATE+TIME')}",
            )
    if expects_times and len(sheet.rows) and not any(stamp.has_time.any() for stamp in joined):
        sheet.warn("The log has dates with no times of day, so each was taken as midnight.")
    zone = sheet.settings.timezone or _own_zone(joined)
    clock = Clock("hours", HOUR, True, zone, order or sheet.settings.date_order)
    return on_one_clock(joined), clock


def _joined(parts: list[Timestamps]) -> Timestamps:
    if len(parts) == 1:
        return parts[0]
    dates, times = parts
    # A cell that has its own date needs no other.
    needs_date = (times.local != ABSENT) & ~times.has_date
    if (lacking := needs_date & ~dates.has_date).any():
        raise dates.column.refusal(
            lacking, f"gives no date for the time in {times.column.label}; fill it in"
        )
    if (late := needs_date & (times.local > DAY)).any():
        sheet = times.column.sheet
        sheet.note(
            f"A time past 24:00 ({row_list(sheet.rows[late])}) is on the day after its date."
        )
    local = np.where(needs_date, dates.local // DAY * DAY + times.local, times.local)
    return replace(times, local=local, has_date=times.has_date | needs_date)


def _pass_midnight(starts: Timestamps, ends: Timestamps) -> None:
    """With one date for both, an end earlier in the day than its start is on the next day."""
    overnight = (ends.local != ABSENT) & (ends.local < starts.local)
    overnight &= ends.local // DAY == starts.local // DAY
    if overnight.any():
        ends.local[overnight] += DAY
        sheet = ends.column.sheet
        sheet.warn(
            f"In {row_list(sheet.rows[overnight])} the end is earlier in the day than the start, "
            "and was taken to be on the next day."
        )


def _own_zone(stamps: list[Timestamps]) -> str | None:
    """The offset that all the times share, or UTC if they have several."""
    offsets = np.concatenate([stamp.offsets[stamp.offsets != ABSENT] for stamp in stamps])
    if not len(offsets):
        return None
    minutes = int(offsets[0]) // (60 * SECOND) if offsets.min() == offsets.max() else 0
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _from_numbers(columns: list[Column]) -> tuple[list[Integers], Clock]:
    sheet = columns[0].sheet
    readings = [
        parse_durations(column, empty=no_time_words(), are_moments=True) for column in columns
    ]
    for one in readings:
        if one.censored.any():
            raise one.column.refusal(
                one.censored,
                "is not an exact time; write the number alone, or leave the cell empty "
                "if it is the end of an outage that is not over",
            )
    values, unit = in_one_unit(*readings)
    every = np.concatenate([one[~np.isnan(one)] for one in values])
    least, most = every.min(), every.max()
    calendar = Clock("hours", HOUR, True, sheet.settings.timezone, sheet.settings.date_order)

    def ticks(scale: float, zero: int = 0, step: int = 1) -> list[Integers]:
        whole = (np.rint((np.nan_to_num(v) - zero) * scale).astype(np.int64) for v in values)
        return [np.where(np.isnan(v), ABSENT, w * step) for v, w in zip(values, whole, strict=True)]

    # Among Unix times, 0 stands for none.
    least_set = every.min(where=every > 0, initial=most)
    for name, (low, high, scale) in _UNIX.items():
        if unit in (None, name) and low <= least_set <= most <= high:
            sheet.note(f"The times were taken as Unix timestamps: {name} since 1 January 1970.")
            return ticks(scale), replace(calendar, zone=calendar.zone or "UTC")
    if unit in (None, "days") and may_be_serial_date(least) and may_be_serial_date(most):
        if unit is None:
            _check_serial_dates(columns[0], every)
        moments = ticks(DAY // 1000, _SERIAL_EPOCH, 1000)
        stamps = [
            Timestamps(column, local, np.full_like(local, ABSENT), local != ABSENT, local != ABSENT)
            for column, local in zip(columns, moments, strict=True)
        ]
        return on_one_clock(stamps), calendar
    if most <= 2400 and unit is None and (dates := sheet.usual("date")):
        raise columns[0].refusal(
            0,
            f"may be a time of day on the date in {dates[0][0].label}, or the reading of an hour "
            "meter. If it is a time of day, write such times with a colon, as in 08:30. If it is "
            f"a reading, give its unit, as in {option('unit', 'hours')}",
        )
    if most >= 10.0**_DIGITS * 1e4:
        column, own = next(pair for pair in zip(columns, values, strict=True) if most in pair[1])
        raise column.refusal(own == most, "is too large to be a time")
    clock = Clock(unit, 10.0 ** (_DIGITS - len(f"{most:.0f}")), False)
    return ticks(clock.ticks_per_unit), clock


def _check_serial_dates(column: Column, days: Floats) -> None:
    if not shows_seconds(days):
        raise column.refusal(
            0,
            "may be a date that a spreadsheet saved as a number of days, or the reading of an "
            f"hour meter. Give {option('unit', 'days')} if it is a date, or "
            f"{option('unit', 'hours')} if it is a reading",
        )
    column.sheet.warn(
        "The times were taken as dates that a spreadsheet saved as numbers of days since 1900. If "
        f"they are the readings of an hour meter, give {option('unit', 'hours')}."
    )
