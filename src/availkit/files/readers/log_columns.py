"""Finding the columns of an outage log."""

import re
from dataclasses import dataclass

from availkit.files.sheets.cells import Cells
from availkit.files.sheets.sheet import Column, Sheet, the_only
from availkit.files.values.dates import Spelling, spelling_of
from availkit.option_names import option

#: Names that can only be an edge of an outage, whatever the column holds.
_SURE = re.compile("start|begin|end|from|^to$|stop|finish")


@dataclass(frozen=True)
class LogColumns:
    """Where a log has its times. An edge is one column, or one of dates and one of times."""

    start: list[Column]
    #: Empty if the log has durations in place of ends.
    end: list[Column]
    duration: Column | None = None


def find_log(
    sheet: Sheet, start: str | None, end: str | None, duration: str | None
) -> LogColumns | None:
    """The columns that the options name or that have usual names; None if they make no log."""
    if not sheet.has_header and not (start or end):
        columns = sheet.columns()
        is_log = len(columns) == 2 and all(map(_has_dates, columns))
        return LogColumns(columns[:1], columns[1:]) if is_log else None
    starts = _edge(sheet, "start", start)
    if not starts:
        return None
    ends = _edge(sheet, "end", end) if duration is None else []
    if len(starts) == 2 and len(ends) == 1 and _is_time_of_day(ends[0]):
        return LogColumns(starts, [starts[0], *ends])
    if ends:
        return LogColumns(starts, ends)
    setting = option("duration_column")
    lengths = sheet.find("duration", duration, setting) or sheet.find("down", None, setting)
    return LogColumns(starts, [], lengths) if lengths else None


def _edge(sheet: Sheet, role: str, name: str | None) -> list[Column]:
    if name is None:
        ranks = ([c for c in rank if _may_be_edge(c)] for rank in sheet.usual(role))
        found = next(filter(None, ranks), [])
    elif "+" in name and all(name != heading.text for heading in sheet.headings):
        return [sheet.column(part.strip()) for part in name.split("+", 1)]
    else:
        found = [sheet.column(name)]
    times = [column for column in found if _is_time_of_day(column)]
    dates = [column for column in found if column not in times]
    if len(found) == 2 and not times and not found[1].sample():
        # Both columns of the end are empty while the only outage is open.
        return found
    if len(found) == 1 and dates and "date" in dates[0].heading.key:
        key = dates[0].heading.key.replace("date", "time")
        times = [c for c in sheet.columns() if c.heading.key == key and _is_time_of_day(c)]
    elif len(found) == 1 and times:
        key = times[0].heading.key.replace("time", "date")
        others = [column for column in sheet.columns() if column not in times]
        dates = [column for column in others if column.heading.key in (key, f"{key}date")]
        if not dates and role == "start":
            dates = next(iter(sheet.usual("date")), [])
    return [the_only(some, f"--{role}-column") for some in (dates, times) if some]


def _may_be_edge(column: Column) -> bool:
    """A loose name, such as "down" or "failed", must have dates under it."""
    key = column.heading.key
    is_unfilled = not column.sample() and key not in ("up", "down", "repairtime")
    return bool(_SURE.search(key)) or is_unfilled or _has_dates(column)


def _spellings(column: Column) -> list[Spelling]:
    """The dates and times near the top of a column that could not be plain numbers."""
    shapes = (
        s for s in Cells.of(column.sample()).shapes() if not re.fullmatch("0*[.,]?0*", s.text)
    )
    return [spelling for shape in shapes if (spelling := spelling_of(shape))]


def _has_dates(column: Column) -> bool:
    return any(spelling.has_date for spelling in _spellings(column))


def _is_time_of_day(column: Column) -> bool:
    return bool(_spellings(column)) and not _has_dates(column)
