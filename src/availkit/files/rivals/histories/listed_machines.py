"""Do the cells of a column that groups or chooses rows list several machines?"""

from availkit.files.readers.column_contents import option_value
from availkit.files.readers.lists import find_lists
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.sheets.sheet import Sheet
from availkit.wording import quoted_list

#: Cells are surely lists if this share of the names in them also stand alone.
_SURELY_LISTS = 0.8


def doubt_lists(sheet: Sheet) -> Doubt | None:
    """Taken as a machine of its own, "24,32" hides an outage from both 24 and 32."""
    if sheet.settings.list_column:
        return None
    chosen = (sheet.column(one.partition("=")[0].strip()) for one in sheet.settings.only)
    found = {
        column: lists
        for column in [*sheet.grouping(), *chosen]
        if (lists := find_lists(column)) and lists.are_alike
    }
    if not found:
        return None
    column, lists = next(iter(found.items()))
    is_sure = all(one.known_share >= _SURELY_LISTS for one in found.values())
    return Doubt(
        f"some cells in {column.label} look like lists of names, such as "
        f"{quoted_list(lists.cells[:2])}",
        [Rival({"list_column": tuple(map(option_value, found))}, "a row counts for each name")],
        Rival({"list_column": "none"}, "each cell is one name"),
        Standing.REPLACED if is_sure else Standing.POSSIBLE,
        completes_advice=True,
        tolerance=0,
    )
