"""The columns that a reading left unused, and whether they look like the names of machines."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from availkit.files.readers.column_contents import (
    heading_words,
    holds_codes,
    holds_dates,
    holds_quantities,
    holds_times_of_day,
    holds_unix_times,
    is_named,
)
from availkit.files.readers.selection import unused_columns
from availkit.files.readers.states.words import is_switch
from availkit.files.sheets.headings import heading_hints, is_value, usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword

_ADDRESS = re.compile(r"\w+://\S+|\d+(\.\d+){3}(:\d+)?|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?")
#: Such as E1, "Lift 12" or db-02a.
_NUMBERED = re.compile(r"(?=.*[^\W\d_])([\w#./:-]{1,20} ){0,2}[\w#./:-]{0,30}\d[A-Za-z]?")
#: Such as "Lift A".
_LETTERED = re.compile(r"(\w{2,})[ _-][A-Z]")
_MOST = 0.8
#: A text of more words is a remark, and no name.
_MOST_WORDS = 4
_EXAMINED_ROWS = 10_000


def label_columns(sheet: Sheet, used: Collection[Column]) -> list[Column]:
    """The unused columns that may sort the rows: those that hold no times and no measurements."""
    return [
        column
        for column in unused_columns(sheet, used)
        if not (holds_quantities(column) or holds_dates(column))
        if not (holds_times_of_day(column) or holds_unix_times(column))
    ]


def has_hint(column: Column, hint: str) -> bool:
    """Whether a word of its heading is one of a kind, also at the end of one such as WORKTYPE."""
    hints = heading_hints(hint)
    endings = tuple(word for word in hints if len(word) > 3)
    return any(word in hints or word.endswith(endings) for word in heading_words(column))


def describes_events(column: Column) -> bool:
    """Whether its heading is like "priority" or "crew", whose values tell no machines apart."""
    words = heading_words(column)
    return words == ["code"] or has_hint(column, "trait") or _starts_with_trait("".join(words))


def is_headed_as_state(column: Column) -> bool:
    """Whether its heading is like "result" or "pump status"."""
    return is_named(column, "reading", "working", "up", "faulty") or has_hint(column, "state")


def is_headed_as_id(column: Column) -> bool:
    """Whether its heading is like "lift no", and not like "order no"."""
    words = heading_words(column)
    return bool(words) and words[-1] in heading_hints("id") and not describes_events(column)


def holds_names(column: Column) -> bool:
    """Whether its values are built as the names of machines are, or its heading calls them ids."""
    if describes_events(column) or all(map(is_switch, texts := column.sample())):
        return False
    # Under "name", "API down" is an incident's title.
    faults = usual_words("probe_down") | usual_words("fault")
    if 2 * sum(bool(faults & set(text.lower().split()[1:])) for text in texts) > len(texts):
        return False
    stems = {match and match[1] for match in map(_LETTERED.fullmatch, texts)}
    names = [
        t for t in texts if _ADDRESS.fullmatch(t) or (_NUMBERED.fullmatch(t) and not is_value(t))
    ]
    is_lettered = len(stems) == 1 and None not in stems
    return is_headed_as_id(column) or is_lettered or len(names) >= _MOST * len(texts)


def has_namesakes(column: Column) -> bool:
    """Whether half its values share a word with another, as "Hoist North" and "Hoist South" do."""
    names = [re.findall(r"[^\W_]+", text.casefold()) for text in column.sample()]
    if is_unlikely_machine(column) or not all(0 < len(name) <= _MOST_WORDS for name in names):
        return False
    ends = [{name[0], name[-1]} for name in names]
    counts = Counter(word for words in ends for word in words)
    return 2 * sum(any(counts[word] > 1 for word in words) for words in ends) >= len(names) > 0


def is_unlikely_machine(column: Column) -> bool:
    """Whether it is headed as a trait of events, or holds numbers or flags and no ids."""
    are_numbers = all(is_value(text) or is_switch(text) for text in column.sample())
    return describes_events(column) or (are_numbers and not is_headed_as_id(column))


def may_hold_lengths(column: Column) -> bool:
    """Whether its numbers may be lengths of time, where its heading does not say that they are."""
    if column.heading.unit:
        return True
    # Counts of parts or of customers are mostly 0.
    texts, codes = column.take(slice(_EXAMINED_ROWS)).labels()
    is_none = np.array([keyword(text) in ("", "0") for text in texts])[codes]
    return not (is_headed_as_id(column) or holds_codes(column) or is_none.mean() > 0.5)


def _starts_with_trait(key: str) -> bool:
    """As FAILURECODE does."""
    return key.removesuffix("code").removesuffix("id").removesuffix("num") in heading_hints("trait")
