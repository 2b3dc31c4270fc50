"""Which values in a column of states mean down."""

import re
from collections.abc import Sequence

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import is_named, option_value
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_names, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword, keywords
from availkit.option_names import option
from availkit.wording import quoted_list


def means_down(text: str) -> bool | None:
    """Whether a word such as "stopped" or "fault_end" means down; None if it does not say."""
    if (begins := _begins_fault(text)) is not None:
        return begins
    for meanings, is_down in ((("down", "probe_down"), True), (("up", "probe_up"), False)):
        if any(_spaced(text) in usual_words(meaning) for meaning in meanings):
            return is_down
    subject, _, state = _spaced(text).replace(" is ", " ").partition(" ")
    if state in ("up", "down") and subject in usual_names("machine")[0] | {"link", "port", "site"}:
        return state == "down"
    return None


def is_switch(text: str) -> bool:
    """Whether a value is like 1, no or off, whose meaning depends on the heading."""
    return _is_on(text) is not None


def holds_events(column: Column) -> bool:
    """Whether the rows are the beginnings and ends of faults, and so no repeated readings."""
    return any(_begins_fault(text) is not None for text in column.sample())


def rows_down(column: Column, down_values: Sequence[str]) -> Flags:
    """Which rows say down: those with one of `down_values`, or without any, by the usual words."""
    texts, codes = column.cells().labels()
    no_state = usual_words("missing") | usual_words("unknown") | {"", "nan"}
    named = named_values(down_values)
    for code, text in enumerate(texts):
        # A controller's fault column says "none" when all is well.
        if keyword(text) in no_state - named - ({"none"} if named else set()):
            raise column.refusal(
                codes == code,
                "gives no state; fill it in, or leave such rows out with "
                + option("exclude", f"{option_value(column)}={text}"),
            )
    if named:
        meanings = _as_named(column, texts, named)
    else:
        known = [meaning_under(column, text) for text in texts]
        if None in known:
            downs = [text for text, is_down in zip(texts, known, strict=True) if is_down]
            raise column.refusal(
                codes == known.index(None),
                f"is not a known word for up or down (the column holds {quoted_list(texts)}). "
                "Name every value that means down, as in "
                f"{option('down_value', ','.join(downs) or texts[-1])}, and the others count as "
                f"up; or leave rows out with {option('exclude')}",
            )
        meanings = [bool(is_down) for is_down in known]
    _say_meanings(column, texts, meanings, is_stated=bool(named))
    return np.array(meanings, np.bool_)[codes]


def named_values(down_values: Sequence[str]) -> set[str]:
    """The keywords of the values that the option names, alone or with commas."""
    return {word for value in down_values for word in keywords(value)}


def _as_named(column: Column, texts: list[str], named: set[str]) -> list[bool]:
    sheet = column.sheet
    meanings = [keyword(text) in named for text in texts]
    if not any(meanings):
        message = f"{option('down_value')} names no value in {column.label}, which holds "
        if len(texts) > 1:
            raise InputError(f"{sheet.name}: {message}{quoted_list(texts)}")
        sheet.warn(f"{message}{quoted_list(texts)}.")
    others = [text for text, is_down in zip(texts, meanings, strict=True) if not is_down]
    if len(others) > 1 and (doubtful := [t for t in others if means_down(t) is not False]):
        sheet.warn(
            f"In {column.label}, {quoted_list(doubtful)} counted as up. If a value means down, "
            f"name it with another {option('down_value')}; or leave its rows out with "
            f"{option('exclude')}."
        )
    return meanings


def meaning_under(column: Column, text: str) -> bool | None:
    """As `means_down`, but the heading settles values such as 1 and "active"."""
    is_on = _is_on(text)
    return means_down(text) if is_on is None else is_on == _is_about_faults(column)


def _say_meanings(column: Column, texts: list[str], meanings: list[bool], is_stated: bool) -> None:
    downs, ups = (
        [text for text, is_down in zip(texts, meanings, strict=True) if is_down == side]
        for side in (True, False)
    )
    sides = (("down", downs), ("up", ups))
    said = " and ".join(f"{quoted_list(some)} as {state}" for state, some in sides if some)
    # "On" is up as a state, but not under a heading such as "maintenance".
    is_state = is_named(column, "state", "reading") or column.heading.key in ("", "power")
    is_guess = any(is_switch(text) and (means_down(text) is None or not is_state) for text in texts)
    is_clear = _is_about_faults(column) or is_named(column, "up", "working")
    if is_guess and not is_clear and not is_stated:
        other_way = option("down_value", ups[0]) if ups else option("down_value")
        column.sheet.warn(
            f"In {column.label}, took {said}. If it is the other way round, give {other_way}."
        )
    else:
        column.sheet.note(f"In {column.label}, took {said}.")


def _is_about_faults(column: Column) -> bool:
    """Under "alarm" or "is_down", 1 is the bad state."""
    words = set(_spaced(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.heading.text)).split())
    is_denied = words & {"no", "not", "free", "ok"}
    return not is_denied and bool(words & (usual_words("fault") | usual_words("down")))


def _is_on(text: str) -> bool | None:
    word = keyword(text)
    if word in usual_words("true") | {"on", "active"}:
        return True
    return False if word in usual_words("false") | {"off", "inactive"} else None


def _begins_fault(text: str) -> bool | None:
    """True for "fault_start" or "raised", False for "end of outage" or "cleared"."""
    words = set(_spaced(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).split()) - {"of"}
    verbs = words - usual_words("fault")
    if len(verbs) != 1:
        return None
    for edge, begins in (("begins", True), ("ends", False)):
        # Alone, "start" may be the machine's as well as the fault's.
        if verbs <= usual_words(f"fault_{edge}") or (verbs != words and verbs <= usual_words(edge)):
            return begins
    return None


def _spaced(text: str) -> str:
    return " ".join(re.split(r"[\s_.-]+", keyword(text)))
