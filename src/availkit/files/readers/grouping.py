"""Dividing a sheet's rows into groups, and noticing machines that were not told apart."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.column_contents import holds_flags, option_value
from availkit.files.readers.lists import list_separator, names_in
from availkit.files.readers.selection import is_chosen
from availkit.files.sheets.cells import fold, split_by_code
from availkit.files.sheets.headings import heading_hints, parse_heading, usual_names
from availkit.files.sheets.sheet import Column, Sheet
from availkit.option_names import option
from availkit.units import unit_named
from availkit.wording import quoted_list

Members = dict[str | None, Integers | slice]

#: Stands between the values of several columns in a group's name.
_JOINER = " / "
#: Besides the words for an id, these may follow a machine's heading.
_DESCRIPTIONS = frozenset({"label", "desc", "description"})


def groups(sheet: Sheet) -> Members:
    """The places of each group's rows, in order of appearance; one group None without `by`.

    A row that lists several machines is in the group of each.
    """
    columns = sheet.grouping()
    if not columns:
        return {None: slice(None)}
    if not len(sheet.rows):
        return {}
    values = [_group_values(column) for column in columns]
    codes = _combined([own for _, own in values])
    each = split_by_code(codes, int(codes.max()) + 1)
    if len(values) == 1 and not sheet.list_columns():
        return dict(zip(values[0][0], each, strict=True))
    listed = [_listed(column, texts) for column, (texts, _) in zip(columns, values, strict=True)]
    found: dict[str, list[Integers]] = {}
    for places in each:
        cells = (names[own[places[0]]] for names, (_, own) in zip(listed, values, strict=True))
        for parts in product(*cells):
            # Quotes keep ("a / b", "c") apart from ("a", "b / c").
            shown = (repr(part) if parts[1:] and "/" in part.split() else part for part in parts)
            found.setdefault(_JOINER.join(shown), []).append(places)
    return {
        name: np.sort(np.concatenate(some)) if some[1:] else some[0] for name, some in found.items()
    }


def one_place_each(members: Members, size: int) -> tuple[Integers, Members]:
    """The places of so many rows, each once for every group of its; and the groups among those."""
    order, bounds = in_group_order(members, size)
    places = np.arange(size)[order]
    ranks = np.argsort(np.argsort(places, kind="stable"))
    return np.sort(places), dict(zip(members, np.split(ranks, bounds[1:-1]), strict=False))


def in_group_order(members: Members, size: int) -> tuple[Integers | slice, Integers]:
    """The places of so many rows, group after group, and the bounds of each group's."""
    places = [which for which in members.values() if not isinstance(which, slice)]
    if not places:
        return slice(None), np.array([0, size][: len(members) + 1])
    return np.concatenate(places), np.cumsum([0, *map(len, places)])


def pooled_machines(sheet: Sheet) -> list[Column]:
    """The columns that are named like one of machines, and have several values in some group."""
    grouping = sheet.grouping()
    named = [c for c in sheet.columns() if c not in grouping and names_machines(c)]
    if not named or not len(sheet.rows):
        return []
    return [column for column in named if _count(*grouping, column) > _count(*grouping)]


def value_codes(columns: Sequence[Column]) -> Integers:
    """For each row, a number that it shares with the rows that have its values in the columns."""
    return _combined([_spellings(column)[1] for column in columns])


def names_machines(column: Column) -> bool:
    """Whether its heading is a usual one for machines, and its values could be their names."""
    if not _is_headed_as_machines(column) or holds_flags(column):
        return False
    # "Engine hours" is a meter, and "unit" may be the unit of a duration.
    return not column.heading.unit and not any(map(unit_named, _words(column)))


def _is_headed_as_machines(column: Column) -> bool:
    """As "pump", "pump_num" and "id_pump" are, and a path such as "labels.pump"."""
    (names,), ids = usual_names("machine"), heading_hints("id") | _DESCRIPTIONS
    keys = {column.heading.key, parse_heading(column.heading.text.rpartition(".")[2]).key}
    stems = {key.removesuffix(word) for key in keys for word in ids}
    return not names.isdisjoint({*keys, *stems, *(key.removeprefix("id") for key in keys)})


def _words(column: Column) -> list[str]:
    """Single letters are left out, since H and M may be machines as well as units."""
    return [text for text in column.sample() if len(text) > 1]


def _count(*columns: Column) -> int:
    """How many combinations of values the columns have."""
    return int(value_codes(columns).max()) + 1 if columns else 1


def _combined(codes: Sequence[Integers]) -> Integers:
    """A code for each combination of codes, numbered in order of appearance as they are."""
    combined, *others = codes
    for other in others:
        pairs = combined * (other.max() + 1) + other
        _, firsts, inverse = np.unique(pairs, return_index=True, return_inverse=True)
        combined = np.argsort(np.argsort(firsts))[inverse]
    return combined


def _spellings(column: Column) -> tuple[list[list[str]], Integers]:
    """Each value's spellings, the commonest first, and for each row the index of its value."""
    return column.sheet.once(("spellings", column.index), lambda: _alike(*column.labels()))


def _alike(texts: list[str], codes: Integers) -> tuple[list[list[str]], Integers]:
    counts = np.bincount(codes)
    alike: dict[str, list[int]] = {}
    for code, text in enumerate(texts):
        alike.setdefault(fold(text).removesuffix(".") or text, []).append(code)
    if len(alike) == len(texts):
        return [[text] for text in texts], codes
    values, value_of = [], np.empty(len(texts), np.int64)
    for number, own in enumerate(alike.values()):
        value_of[own] = number
        values.append([texts[code] for code in sorted(own, key=lambda code: -counts[code])])
    return values, value_of[codes]


def _listed(column: Column, texts: list[str]) -> list[list[str]]:
    """For each text, the groups that it names and that no option leaves out, in one spelling."""
    if not (separator := list_separator(column)):
        return [[text] for text in texts]
    lists = [names_in(text, separator) for text in texts]
    spellings = {fold(name): name for names in reversed(lists) for name in names}
    chosen = {key: name for key, name in spellings.items() if is_chosen(column, name)}
    return [
        [chosen[key] for key in dict.fromkeys(map(fold, own)) if key in chosen] for own in lists
    ]


def _group_values(column: Column) -> tuple[list[str], Integers]:
    values, codes = _spellings(column)
    if [""] in values:
        raise column.refusal(
            codes == values.index([""]),
            "is empty, so the row belongs to no group; fill it in, or leave such rows out with "
            + option("exclude", f"{option_value(column)}="),
        )
    for spellings in values:
        if len(spellings) > 1:
            spelled = quoted_list(spellings)
            column.sheet.warn(
                f"In {column.label}, the spellings {spelled} were taken as one group."
            )
    return [spellings[0] for spellings in values], codes
