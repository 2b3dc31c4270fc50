"""Columns of dates and times, as moments on one clock."""

import datetime
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.dates import ABSENT, SECOND, Spelling, spelling_of
from availkit.option_names import option
from availkit.suggestions import did_you_mean
from availkit.wording import quoted

#: pandas knows no zone's rules for the dates, such as the year 1, that stand for none.
_EARLIEST_ZONED = int(np.datetime64("1700", "us").astype(np.int64))
_ORDER_NAMES = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


@dataclass(frozen=True)
class Timestamps:
    """A column of dates and times as written, in microseconds."""

    column: Column
    #: ABSENT for an empty cell. A time of day with no date counts from midnight.
    local: Integers
    #: How far ahead of UTC each is; ABSENT where the cell does not say.
    offsets: Integers
    has_date: Flags
    has_time: Flags


def parse_timestamps(columns: Sequence[Column]) -> tuple[list[Timestamps], str | None]:
    """Columns of one sheet, and the order of day and month in them if that had to be settled."""
    spellings = [_spellings(column) for column in columns]
    order = _date_order([(c, s) for c, some in zip(columns, spellings, strict=True) for s in some])
    parsed = [_assemble(c, some, order) for c, some in zip(columns, spellings, strict=True)]
    return parsed, order


def on_one_clock(columns: Sequence[Timestamps]) -> list[Integers]:
    """The moments in UTC if anything gives a zone, and otherwise as they are written."""
    sheet = columns[0].column.sheet
    is_zoned = any((one.offsets != ABSENT).any() for one in columns)
    moments = []
    for one in columns:
        zoned, present = one.offsets != ABSENT, one.local != ABSENT
        moment = one.local - np.where(zoned & present, one.offsets, 0)
        if (naive := present & ~zoned).any():
            if sheet.settings.timezone:
                moment[naive] = _localize(one.local[naive], one.column.take(naive))
                sheet.note(
                    f"Times that give no time zone were taken to be in {sheet.settings.timezone}."
                )
            elif is_zoned:
                raise one.column.refusal(
                    naive,
                    "gives no time zone, while other times give one (such as Z or +01:00); say "
                    f"which zone it is in with {option('timezone')}",
                )
            else:
                sheet.note(
                    "The times have no zone and were taken as written; "
                    f"{option('timezone')} allows for daylight saving."
                )
        moments.append(moment)
    return moments


def time_zone(name: str) -> datetime.tzinfo:
    """The zone that the option `timezone` names."""
    if fixed := re.fullmatch(r"(?:UTC|GMT)?([-+])([01]?\d):?([0-5]\d)?", name.upper()):
        offset = datetime.timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return datetime.timezone(offset if fixed[1] == "+" else -offset)
    try:
        return datetime.UTC if name.upper() in ("UTC", "Z") else zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        near = did_you_mean(name, sorted(zoneinfo.available_timezones()))
        raise InputError(
            f"no time zone is named {name!r}{near or '; try Europe/Berlin, UTC or +05:30'}"
        ) from None


@cache
def no_time_words() -> frozenset[str]:
    """What a cell holds in place of a time that is missing, unknown or still to come."""
    return usual_words("missing") | usual_words("open") | usual_words("unknown") | {""}


def _spellings(column: Column) -> list[Spelling]:
    spellings = []
    for shape in column.cells().shapes():
        if spelling := spelling_of(shape):
            spellings.append(spelling)
        elif shape.text not in no_time_words():
            raise column.refusal(shape.where[0], "is not a date and time, such as 2024-03-25 14:30")
    return spellings


def _date_order(spellings: list[tuple[Column, Spelling]]) -> str | None:
    """The one order in which every date such as 03/04/2024 exists."""
    open_ = [(column, spelling) for column, spelling in spellings if spelling.orders()]
    if not open_:
        return None
    sheet = open_[0][0].sheet
    # A heading may say it: "Start (dd/mm/yyyy)".
    initials = (re.sub(r"(\w)\1*[-/.]?", r"\1", column.heading.remark)[:3] for column, _ in open_)
    if stated := sheet.settings.date_order or next(
        (o for o in initials if o in _ORDER_NAMES), None
    ):
        return stated
    orders = [o for o in _ORDER_NAMES if all(o in spelling.orders() for _, spelling in open_)]
    dates = {o: np.concatenate([spelling.dates(o) for _, spelling in open_]) for o in orders}
    impossible = {order: int((dates[order] == ABSENT).sum()) for order in orders}
    gaps = {spelling.text("gap") for _, spelling in open_}
    # Custom decides what the digits leave open: 03.04.24 has its day first, 03/04/24 its year last.
    customary = ["dmy"] if gaps == {"."} else ["dmy", "mdy"] if gaps == {"/"} else orders
    best = [order for order in orders if impossible[order] == min(impossible.values())]
    order, *others = [order for order in best if order in customary] or best
    for other in others if not impossible[order] else ():
        if (differ := dates[other] != dates[order]).any():
            places = [(c, int(index)) for c, spelling in open_ for index in spelling.shape.where]
            column, index = min((places[i] for i in np.flatnonzero(differ)), key=lambda p: p[1])
            choices = " or ".join(option("date_order", choice) for choice in [order, *others])
            raise column.refusal(
                index,
                "can be read as more than one date, and no other date in the file shows the order "
                f"of day, month and year; give {choices}",
            )
    sheet.note(f"Dates are in the order {_ORDER_NAMES[order]}.")
    return order


def _assemble(column: Column, spellings: list[Spelling], order: str | None) -> Timestamps:
    size = len(column.sheet.rows)
    local, offsets = np.full(size, ABSENT), np.full(size, ABSENT)
    has_date, has_time, wrong, misordered = (np.zeros(size, np.bool_) for _ in range(4))
    for spelling in spellings:
        where = spelling.shape.where
        times = spelling.times()
        dates = spelling.dates(order or "") if spelling.has_date else np.zeros_like(times)
        local[where], offsets[where] = dates + times, spelling.offsets()
        has_date[where], has_time[where] = spelling.has_date, bool(spelling.text("hour"))
        wrong[where] = (dates == ABSENT) | (times == ABSENT)
        if spelling.has_date and wrong[where].any():
            # MySQL writes 0000-00-00 for no date.
            unset = where[~spelling.shape.digits.any(axis=0)]
            local[unset], offsets[unset], wrong[unset] = ABSENT, ABSENT, False
        if spelling.orders():
            misordered[where] = dates == ABSENT
        is_unknown_zone = spelling.text("zone") and offsets[where[0]] == ABSENT
        if is_unknown_zone and not column.sheet.settings.timezone:
            raise column.refusal(
                where[0],
                "has a time zone abbreviation that is unknown, or that several zones share; name "
                f"the zone in full, as in {option('timezone', 'Asia/Kolkata')}",
            )
    wrong |= (offsets != ABSENT) & (np.abs(offsets) > 18 * 3600 * SECOND)
    if wrong.any():
        cause = "is not a date and time that exists"
        if order and misordered[np.argmax(wrong)]:
            cause = (
                f"is not a date in the order {_ORDER_NAMES[order]}; correct it, or give the "
                f"file's order with {option('date_order')}"
            )
        raise column.refusal(wrong, cause)
    if column.heading.remark in ("utc", "gmt"):
        offsets[(offsets == ABSENT) & (local != ABSENT)] = 0
    return Timestamps(column, local, offsets, has_date, has_time)


def _localize(local: Integers, column: Column) -> Integers:
    name = column.sheet.settings.timezone or "UTC"
    zone = time_zone(name)
    if (offset := zone.utcoffset(None)) is not None:
        return local - offset // datetime.timedelta(microseconds=1)
    import pandas as pd

    # pandas takes a fast path for a zone's name.
    index = pd.DatetimeIndex(np.maximum(local, _EARLIEST_ZONED).astype("M8[us]"))
    moments = index.tz_localize(name, ambiguous="NaT", nonexistent="NaT")
    if (unclear := np.asarray(moments.isna())).any():
        first = int(np.argmax(unclear))
        skipped = index[first : first + 1].tz_localize(name, "NaT", "shift_forward").notna()[0]
        if skipped:
            raise column.refusal(
                first,
                f"never happened in {quoted(name)}, where the clocks skipped that hour; "
                f"correct the time, or check {option('timezone')}",
            )
        raise column.refusal(
            first,
            f"happened twice in {quoted(name)}, as the clocks went back; to say which is meant, "
            "write its offset from UTC after it, such as +01:00",
        )
    universal: Integers = moments.tz_convert(None).to_numpy("M8[us]").astype(np.int64)
    return np.where(local < _EARLIEST_ZONED, local, universal)
