"""What a column holds, judged from the cells near its top, and how an option names it."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from availkit.files.readers.undecided import UndecidedError
from availkit.files.sheets.cells import Cells, fold
from availkit.files.sheets.headings import is_value, usual_names, usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import is_unix_time, may_be_serial_date, shows_seconds
from availkit.files.values.dates import Spelling, spelling_of
from availkit.files.values.flags import keyword
from availkit.files.values.timestamps import no_time_words
from availkit.option_names import option

#: Where a moment stands: in one column, or in one of dates and one of times of day.
Moment = list[Column]

#: So many rows that count up by one are enough to show that a column numbers them.
_NUMBERED_ROWS = 100
#: Codes are sought in so many rows, and need so many. Up to `_FEW_CODES` may come in any order.
_CODED_ROWS, _FEWEST_CODED, _FEW_CODES = 10_000, 4, 10
#: Codes take this share of the numbers in their range, or their range is this share of the largest.
_DENSE, _NARROW = 0.8, 0.1
#: Every date and time has a digit, and is short, and more than a plain number.
_MAY_BE_TIME = re.compile(r"(?!\d*[.,]?\d*$)(?=.*\d).{,99}")
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")
#: The shape of 1:30:00, "0 days 00:20:00" or "15 hrs, 38 mins".
_DURATION = re.compile(r"(?=\d|pt?\d).*[:a-z].*", re.IGNORECASE)


def holds_dates(column: Column) -> bool:
    """Whether most of its values are dates, with or without a time of day."""
    return _is_most(column, [spelling for spelling in _spellings(column) if spelling.has_date])


def holds_bare_dates(column: Column) -> bool:
    """Whether it holds dates with no time but midnight, which is how a workbook stores a date."""
    return holds_dates(column) and not any(s.times().any() for s in _spellings(column))


def holds_times_of_day(column: Column) -> bool:
    """Whether most of its values are like 08:30. They may be durations all the same."""
    return _is_most(column, _spellings(column)) and not holds_dates(column)


def holds_unix_times(column: Column) -> bool:
    """Whether it holds numbers of the size of recent Unix times."""
    texts = _values(column)
    is_unit_possible = column.heading.unit in (None, "seconds", "milliseconds")
    are_times = (re.fullmatch(r"\d+(\.\d+)?", t) and is_unix_time(float(t)) for t in texts)
    return bool(texts) and is_unit_possible and all(are_times)


def holds_amounts(column: Column) -> bool:
    """Whether it holds any numbers or durations, and is no column of dates."""
    return any(map(is_value, _values(column))) and not holds_dates(column)


def holds_quantities(column: Column) -> bool:
    """Whether it has a unit, or mostly fractions or durations. Such values name nothing."""
    texts = column.sample()
    found = sum(
        bool(_FRACTION.fullmatch(text) or (_DURATION.fullmatch(text) and _is_duration(text)))
        for text in texts
    )
    # The S of "F or S" is no unit.
    has_unit = bool(column.heading.unit) and (not texts or bool(re.search(r"\d", "".join(texts))))
    return has_unit or 2 * found > len(texts)


def holds_flags(column: Column) -> bool:
    """Whether it holds only words such as yes and false. 0, 1, X and Y may be names too."""
    words = {keyword(text) for text in column.sample()}
    yes, no = words & (usual_words("true") | {"on"}), words & (usual_words("false") | {"off"})
    are_plain = all(len(word) > 1 for word in words) or bool(yes and no and words != {"0", "1"})
    return bool(words) and words == yes | no and are_plain


def holds_words_alone(column: Column) -> bool:
    """Whether it is filled, and has no digit."""
    texts = _values(column)
    return bool(texts) and not any(re.search(r"\d", text) for text in texts)


def is_binary(column: Column) -> bool:
    """Whether it holds nothing but 0 and 1."""
    return {keyword(text) for text in column.sample()} <= {"0", "1"}


def is_serial(column: Column) -> bool:
    """Whether it numbers the rows."""
    texts = [keyword(text) for text in column.sample()]
    if len(texts) < min(len(column.sheet.rows), _NUMBERED_ROWS):
        return False
    are_numbers = all(text.isdecimal() and len(text) < 19 for text in texts)
    return are_numbers and all(int(b) - int(a) == 1 for a, b in pairwise(texts))


def holds_codes(column: Column) -> bool:
    """Whether its whole numbers look like labels, such as those of units, batches or years.

    They crowd far from 0; or they leave hardly a number out, and are few or come in runs.
    """
    texts, codes = column.take(slice(_CODED_ROWS)).labels()
    words = [word for word in map(keyword, texts) if word not in no_time_words()]
    if column.heading.unit or not all(word.isdecimal() and len(word) < 19 for word in words):
        return False
    if len(codes) < _FEWEST_CODED or not (numbers := {int(word) for word in words} - {0}):
        return False
    spread = max(numbers) - min(numbers)
    is_in_runs = np.count_nonzero(np.diff(codes)) < len(texts)
    is_dense = len(numbers) > _DENSE * spread and (len(numbers) <= _FEW_CODES or is_in_runs)
    return bool(is_dense or spread < _NARROW * max(numbers))


def is_unfilled(column: Column) -> bool:
    """Whether it has no value near its top."""
    return not _values(column)


def is_named(column: Column, *roles: str) -> bool:
    """Whether its heading is a usual one for any of the roles."""
    return any(column.heading.key in names for role in roles for names in usual_names(role))


def clock_columns(sheet: Sheet) -> list[Column]:
    """The columns of times of day, less those whose headings make them durations."""
    columns = (c for c in sheet.columns() if not is_named(c, "duration", "up", "down"))
    return [column for column in columns if holds_times_of_day(column)]


def moments(sheet: Sheet) -> list[Moment]:
    """Every place that holds moments, with dates and times of day paired by their positions."""
    dated = [column for column in sheet.columns() if holds_dates(column)]
    if not dated:
        unix = [column for column in sheet.columns() if holds_unix_times(column)]
        return [[column] for column in unix or _serial_date_columns(sheet)]
    dates, clocks = [column for column in dated if holds_bare_dates(column)], clock_columns(sheet)
    if len(dates) == len(clocks):
        pairs = [[date, clock] for date, clock in zip(dates, clocks, strict=True)]
    else:
        pairs = [[d, c] for d in dates for c in clocks if len(dates) == 1 or c.index == d.index + 1]
    paired = [date for date, _ in pairs]
    found = pairs + [[column] for column in dated if column not in paired]
    return sorted(found, key=lambda moment: moment[0].index)


def named_moment(sheet: Sheet, name: str) -> Moment:
    """The columns that an option names, as COLUMN or as DATE+TIME."""
    if "+" in name and all(name != heading.text for heading in sheet.headings):
        return [sheet.column(part.strip()) for part in name.split("+", 1)]
    return [sheet.column(name)]


def option_value(*columns: Column) -> str:
    """How an option names a column or a moment: by heading, or by number where that will not do."""
    texts = [heading.text for heading in columns[0].sheet.headings]

    def name(column: Column) -> str:
        text = column.heading.text
        is_clear = text and texts.count(text) == 1 and (len(columns) == 1 or "+" not in text)
        return text if is_clear else str(column.index + 1)

    return "+".join(map(name, columns))


def only_one(columns: list[Column], setting: str) -> Column:
    """The one column that fits, or a refusal that leaves the choice to the option `setting`."""
    if len(columns) > 1:
        either = " or ".join(column.label for column in columns)
        message = (
            f"{columns[0].sheet.name}: cannot tell whether to use {either} for {option(setting)}"
        )
        raise UndecidedError(message, setting, column_choices(columns))
    return columns[0]


def column_choices(columns: Sequence[Column]) -> dict[str, str]:
    """The choices of an `UndecidedError` between columns."""
    return {option_value(column): f"{column.label} is the right one" for column in columns}


def heading_words(*columns: Column) -> list[str]:
    """The words of their headings, in lower case: "actualEnd_UTC" has three."""
    text = " ".join(column.heading.text for column in columns)
    return re.findall(r"[^\W\d_]+|#", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def labels(columns: Sequence[Column]) -> str:
    """How messages call some columns."""
    return " and ".join(dict.fromkeys(column.label for column in columns))


def _serial_date_columns(sheet: Sheet) -> list[Column]:
    """The dates that a spreadsheet saved as numbers, if the times of day in some give them away."""
    days = {
        column: np.array(texts, float)
        for column in sheet.columns()
        if not column.heading.unit and (texts := _values(column))
        if all(re.fullmatch(r"\d+(\.\d+)?", t) and may_be_serial_date(float(t)) for t in texts)
    }
    return list(days) if any(map(shows_seconds, days.values())) else []


def _is_duration(text: str) -> bool:
    """A lone letter is no proof of a unit: 2D and 4H are names."""
    return is_value(text) and not re.fullmatch(r"\d+[A-Z]", text)


def _values(column: Column) -> list[str]:
    def parse() -> list[str]:
        return [text for text in column.sample() if keyword(text) not in no_time_words()]

    return column.sheet.once(("values", column.index), parse)


def _spellings(column: Column) -> list[Spelling]:
    """The dates and times that could not be plain numbers."""

    def parse() -> list[Spelling]:
        shapes = Cells.of(text for text in _values(column) if _MAY_BE_TIME.fullmatch(text)).shapes()
        return list(filter(None, map(spelling_of, shapes)))

    return column.sheet.once(("time spellings", column.index), parse)


def _is_most(column: Column, spellings: list[Spelling]) -> bool:
    return 2 * sum(len(s.shape.where) for s in spellings) >= len(_values(column)) > 0
