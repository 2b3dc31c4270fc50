"""Is there a column that gives each row's unit of time?"""

from collections.abc import Collection, Sequence

from availkit.files.readers.column_contents import heading_words, labels, option_value
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.spare_columns import has_hint
from availkit.files.sheets.headings import heading_hints
from availkit.files.sheets.sheet import Column
from availkit.files.values.duration_cells import may_give_units, parse_durations
from availkit.units import unit_named
from availkit.wording import quoted_list


def doubt_unit(durations: Sequence[Column], used: Collection[Column]) -> Doubt | None:
    """`durations` are the columns that were read as lengths of time."""
    bare = [column for column in durations if not column.heading.unit]
    if not bare or bare[0].sheet.settings.unit_column:
        return None
    found = [column for column in unused_columns(bare[0].sheet, used) if _holds_units(column)]
    beside = [c for c in found if any(c.index == one.index + 1 for one in bare)]
    headed = [column for column in found if has_hint(column, "unit")]
    # D and M may be shifts or machines, and "day" beside nothing may be anything.
    spelled = [column for column in found if any(len(text) > 1 for text in column.sample())]
    clear = [column for column in beside if column in headed + spelled] or headed[:1]
    chosen = clear or [column for column in spelled if len(column.sample()) > 1][:1]
    bare = [column for column in bare if any(may_give_units(one, column) for one in chosen)]
    if not any(parse_durations(column.quiet()).has_bare_numbers for column in bare):
        return None
    texts = dict.fromkeys(text for column in chosen for text in column.sample())
    # "Interval unit", far from the durations, may be that of another column.
    is_clear = clear and (clear[0] in beside or _is_of_durations(clear[0], bare))
    return Doubt(
        f"there are units of time in {labels(chosen)} ({quoted_list(texts)})",
        [
            Rival(
                {"unit_column": tuple(map(option_value, chosen))},
                f"they are the units of {labels(bare)}",
            )
        ],
        Rival({"unit_column": "none"}, "they are not"),
        Standing.REPLACED if is_clear else Standing.POSSIBLE,
        bars_advice=bool(is_clear) and len(texts) > 1,
        tolerance=0,
    )


def _holds_units(column: Column) -> bool:
    """One mistyped cell is then refused with its row, and does not hide the column."""
    units = list(filter(unit_named, texts := column.sample()))
    is_spelled = any(len(text) > 1 for text in units)
    return bool(units) and (units == texts or (is_spelled and 2 * len(units) >= len(texts)))


def _is_of_durations(column: Column, durations: Sequence[Column]) -> bool:
    """Whether its heading names no quantity, or theirs."""
    known = {*heading_hints("unit"), *heading_words(*durations), "time", "of", "measure"}
    return set(heading_words(column)) <= known
