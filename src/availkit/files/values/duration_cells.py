"""Durations: bare numbers, clock readings such as 1:30:00, and numbers with units."""

import re
from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.sheets.cells import Flags, Shape
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.numbers import NUMBER, NumberReader
from availkit.option_names import option
from availkit.units import SECONDS, checked_unit, unit_named

#: Survival data mark a censored time as 12+, 12* or >12, and an inclusive one as >=12.
_MARKED = re.compile(r"(?P<before>>=|≥|>)? ?(?P<duration>.*?) ?(?P<after>[+*])?")
_BARE = re.compile(NUMBER)
_CLOCK = re.compile(
    r"(?:(?P<days>0+)(?: ?d(?:ays?)?,? ?|[.: ](?=00?:00:00)))?"
    r"(?P<first>0{1,9}):(?P<second>00?)(?::(?P<third>00?))?(?P<fraction>[.,]0+)?"
)
_AMOUNT = re.compile(rf"({NUMBER}) ?([^\W\d]+)\.?(?:,? (?:and )?|,)?")
_ISO = re.compile(r"p(0+w)?(0+d)?(t([0.,]+[hms])+)?")
#: What machines age by, other than time.
_USAGE = frozenset(
    {"cycles", "km", "miles", "mi", "starts", "operations", "landings", "revolutions"}
)


@dataclass(frozen=True)
class DurationColumn:
    """A column of durations, before their unit is settled."""

    column: Column
    #: NaN for an empty cell. In seconds where `has_unit`, and otherwise as written.
    values: Floats
    has_unit: Flags
    #: The units that the cells state; a clock reading counts as hours.
    cell_units: frozenset[str]
    censored: Flags
    inclusive: Flags

    @property
    def has_bare_numbers(self) -> bool:
        """Whether any cell needs a unit from elsewhere."""
        return bool((~self.has_unit & ~np.isnan(self.values)).any())

    @property
    def stated_unit(self) -> str | None:
        """The unit that the heading or the option `unit` gives to bare numbers."""
        heading = self.column.heading
        usage = next((word for word in (heading.remark, heading.key) if word in _USAGE), None)
        return heading.unit or usage or checked_unit(self.column.sheet.settings.unit)


def parse_durations(
    column: Column, *, empty: frozenset[str] = frozenset(), are_moments: bool = False
) -> DurationColumn:
    """The durations in a column. Cells that are blank, "n/a" or in `empty` are left as NaN.

    If they `are_moments`, a column of units does not apply to them.
    """
    size = len(column.sheet.rows)
    values = np.full(size, np.nan)
    has_unit, censored, inclusive, is_empty = (np.zeros(size, np.bool_) for _ in range(4))
    numbers = NumberReader(column)
    units: set[str] = set()
    for shape in column.cells().shapes():
        marked = _MARKED.fullmatch(shape.text)
        if not marked or not shape.text or shape.text in usual_words("missing") | empty:
            is_empty[shape.where] = True
            continue
        span = marked.span("duration")
        if _BARE.fullmatch(shape.text, *span):
            values[shape.where] = numbers.read(shape, span)
        elif clock := _CLOCK.fullmatch(shape.text, *span):
            values[shape.where], has_unit[shape.where] = _clock(column, shape, clock), True
            units.add("hours")
        elif amounts := _amounts(shape.text, span):
            parts = (numbers.read(shape, place) * SECONDS[unit] for place, unit in amounts)
            with np.errstate(over="ignore"):
                values[shape.where], has_unit[shape.where] = sum(parts), True
            units.update(unit for _, unit in amounts)
        else:
            break
        if marked["before"] or marked["after"]:
            censored[shape.where] = True
            inclusive[shape.where] = marked["before"] in (">=", "≥")
    if (wrong := ~(is_empty | (values >= 0) & (values < np.inf))).any():
        index = int(np.argmax(wrong))
        is_negative = values[index] < 0 or re.match(r"-\d", column.text(index))
        cause = (
            "is negative, which a duration cannot be; correct it or remove the row"
            if is_negative
            else "is not a duration, such as 1.5, 90 min or 1:30:00"
        )
        raise column.refusal(index, cause)
    if (repeated := column.continues_merge() & ~is_empty).any():
        raise column.refusal(
            repeated,
            "is merged with the cell above, so it could count once or for each row; "
            "unmerge the cells and give each row its own duration",
        )
    beside = None if are_moments else _unit_column(column)
    if beside and (is_bare := ~has_unit & ~is_empty).any():
        seconds, stated = _units_in(beside.take(is_bare))
        with np.errstate(over="ignore"):
            values[is_bare] *= seconds
        if np.isinf(values).any():
            raise column.refusal(np.isinf(values), "is too large")
        has_unit, units = has_unit | is_bare, units | stated
        column.sheet.note(f"The numbers in {column.label} are in the units of {beside.label}.")
    return DurationColumn(column, values + 0.0, has_unit, frozenset(units), censored, inclusive)


def in_one_unit(*columns: DurationColumn) -> tuple[list[Floats], str | None]:
    """The columns in the unit that they share, or else in hours; None if none states a unit."""
    sheet = columns[0].column.sheet
    units: set[str] = set()
    for one in columns:
        if one.stated_unit and (one.has_bare_numbers or one.column.heading.unit):
            units.add(one.stated_unit)
        else:
            units |= one.cell_units
    unstated = [one for one in columns if one.has_bare_numbers and not one.stated_unit]
    remarks = {one.column.heading.remark for one in columns}
    for one in unstated:
        remark = one.column.heading.remark
        is_multiple = bool(re.search(r"[\d%]|thousand|^k", remark)) and len(remarks) > 1
        if units - {"hours"} or is_multiple:
            raise one.column.refusal(
                ~one.has_unit & ~np.isnan(one.values),
                "has no known unit, while other durations have one; give its unit with "
                f"{option('unit')}, or in brackets in the heading, such as (min)",
            )
        if units:
            sheet.warn(
                f"The numbers with no unit in {one.column.label} were taken as hours, like the "
                f"other durations. If that is wrong, give their unit with {option('unit')}."
            )
    if not units:
        return [one.values for one in columns], None
    if units & _USAGE:
        if len(units) > 1 or any(one.cell_units for one in columns):
            mixed = " and ".join(sorted(units.union(*(one.cell_units for one in columns))))
            raise InputError(
                f"{sheet.name}: durations in {mixed} cannot be converted to one unit; give them "
                "all in the same unit"
            )
        return [one.values for one in columns], units.pop()
    unit = units.pop() if len(units) == 1 else "hours"
    if checked_unit(sheet.settings.unit) not in (None, unit):
        sheet.note(
            f"Results are in {unit}, going by the units in the file; {option('unit')} applies "
            "only to numbers that have no unit."
        )
    for one in columns:
        if one.has_bare_numbers and one.stated_unit not in (None, unit):
            sheet.note(f"Converted {one.column.label} from {one.stated_unit} to {unit}.")
    return [converted(one, unit) for one in columns], unit


def converted(durations: DurationColumn, unit: str) -> Floats:
    """The durations in a unit of time, which is also that of bare numbers with none stated."""
    values, own = durations.values, durations.stated_unit or unit
    if own not in SECONDS:
        raise InputError(
            f"{durations.column.sheet.name}: {durations.column.label} is in {own}, which are not "
            "a unit of time; give the durations in a unit such as hours"
        )
    with np.errstate(over="ignore"):
        bare = values if own == unit else values * SECONDS[own] / SECONDS[unit]
    if np.isinf(bare).any():
        raise durations.column.refusal(np.isinf(bare), "is too large")
    return np.where(durations.has_unit, values / SECONDS[unit], bare)


def may_give_units(units: Column, durations: Column) -> bool:
    """False if its heading names another column, as "downtime_unit" does beside "uptime"."""
    others = (one for one in units.sheet.columns() if one.index != units.index)
    named = [
        one.index for one in others if one.heading.key[1:] and one.heading.key in units.heading.key
    ]
    return not named or durations.index in named


def _unit_column(column: Column) -> Column | None:
    """The nearest of the columns of units; of two as near, the one to its right."""
    if column.heading.unit:
        return None
    fitting = (one for one in column.sheet.unit_columns() if may_give_units(one, column))
    return min(fitting, key=lambda one: abs(one.index - column.index - 0.5), default=None)


def _units_in(column: Column) -> tuple[Floats, set[str]]:
    """The seconds in each row's unit, and the units. The option `unit` fills empty cells."""
    texts, codes = column.labels()
    units = []
    for code, text in enumerate(texts):
        if not (unit := unit_named(text) if text else checked_unit(column.sheet.settings.unit)):
            raise column.refusal(codes == code, "is no unit of time, such as min or hours")
        units.append(unit)
    return np.array([SECONDS[unit] for unit in units])[codes], set(units)


def _clock(column: Column, shape: Shape, match: re.Match[str]) -> Floats:
    """Seconds, or NaN where a field passes 59."""
    days, first, second, third = (
        shape.integers(match.span(part)) for part in ("days", "first", "second", "third")
    )
    fraction = (
        shape.floats(match.span("fraction"), match["fraction"][0]) if match["fraction"] else 0
    )
    unit = column.heading.unit or checked_unit(column.sheet.settings.unit)
    is_short = not match["third"] and not match["days"]
    if is_short and (match["fraction"] or unit in ("minutes", "seconds")):
        column.sheet.note(
            f"Times such as 1:30 in {column.label} were taken as minutes and seconds."
        )
        seconds = first * 60.0 + second
    else:
        if is_short and unit is None:
            column.sheet.warn(
                f"Times such as 1:30 in {column.label} were taken as hours and minutes. If they "
                f"are minutes and seconds, give {option('unit', 'minutes')}."
            )
        seconds = (days * 24.0 + first) * 3600 + second * 60 + third
    return np.where((second < 60) & (third < 60), seconds + fraction, np.nan)


def _amounts(text: str, span: tuple[int, int]) -> list[tuple[tuple[int, int], str]]:
    """The place and unit of each number in "1h 30min" or "PT1H30M"; none if it is neither."""
    position, end = span
    if _ISO.fullmatch(text, *span):
        text = text.replace("dt", "d ").replace("wt", "w ")
        position += 2 if text.startswith("pt", position) else 1
    amounts: list[tuple[tuple[int, int], str]] = []
    while position < end:
        match = _AMOUNT.match(text, position, end)
        if not match or not (unit := unit_named(match[2])) or (amounts and match[1][0] in "+-"):
            return []
        amounts.append((match.span(1), unit))
        position = match.end()
    return [] if len(amounts) > 1 and text[span[0]] == "-" else amounts
