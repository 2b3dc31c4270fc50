"""Which values in a column of states mean down."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import is_named
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import is_value, usual_names, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword, keywords
from availkit.option_names import option
from availkit.wording import quoted_list

#: A code, perhaps with its phrase. Tools write 0 or -1 where no server answered.
_HTTP_ANSWER = re.compile(r"(20[0-8]|30[0-8]|4[0-5]\d|49\d|5[0-39]\d|0+|-1)( [a-z -]+)?")


@dataclass(frozen=True)
class NamedStates:
    """The keywords of the values that options name as down, and as up."""

    down: frozenset[str] = frozenset()
    up: frozenset[str] = frozenset()

    @classmethod
    def of(cls, down: Sequence[str], up: Sequence[str]) -> "NamedStates":
        """From the options' values, each alone or with commas."""
        return cls(*(frozenset().union(*map(keywords, values)) for values in (down, up)))

    def __bool__(self) -> bool:
        return bool(self.down or self.up)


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
    edges = set(map(_begins_fault, column.sample()))
    if False not in edges or True in edges:
        return True in edges
    # Checks may say "recovered" once after each outage, and "ok" for the rest of the time.
    texts, codes = column.labels()
    counts = np.bincount(codes)
    ends = counts[[_begins_fault(text) is False for text in texts]].sum()
    return bool(counts[[means_down(text) is False for text in texts]].sum() <= 2 * ends)


def holds_http_codes(column: Column) -> bool:
    """Whether it holds 200, and otherwise only a web server's answers or the lack of one."""
    if not any(re.match(r"[2-5]\d\d\b", text) for text in column.sample()):
        return False
    texts = column.labels()[0]
    numbers = [text for text in map(keyword, texts) if re.match(r"-?\d", text)]
    is_answer = (_HTTP_ANSWER.fullmatch(text) for text in numbers)
    return any(text.startswith("200") for text in numbers) and all(is_answer)


def meanings(column: Column) -> list[bool | None]:
    """For each of the column's labels, whether it means down; None if nothing says."""
    texts = column.labels()[0]
    if not holds_http_codes(column):
        return [meaning_under(column, text) for text in texts]
    return [
        not re.match(r"[23]\d\d", text) if re.match(r"-?\d", text) else means_down(text)
        for text in texts
    ]


def meaning_under(column: Column, text: str) -> bool | None:
    """As `means_down`, but the heading settles values such as 1 and "active"."""
    is_on = _is_on(text)
    return means_down(text) if is_on is None else is_on == _is_about_faults(column)


def is_guessed(column: Column) -> bool:
    """Whether it holds values such as 1 and 0, under a heading that does not say which is up."""
    if _is_about_faults(column) or is_named(column, "up", "working") or holds_http_codes(column):
        return False
    # "On" is up as a state, but not under a heading such as "maintenance".
    is_state = is_named(column, "state", "reading") or column.heading.key in ("", "power")
    return any(is_switch(t) and (means_down(t) is None or not is_state) for t in column.labels()[0])


def is_no_state(text: str) -> bool:
    """Whether a cell is empty, or says that the state is not known."""
    return keyword(text) in usual_words("missing") | usual_words("unknown") | {"", "nan"}


def rows_down(column: Column, named: NamedStates) -> Flags:
    """Which rows say down: by the values that are named, or without any, by the usual words."""
    texts, codes = column.labels()
    # A controller's fault column says "none" when all is well.
    stated = named.down | named.up | ({"none"} if named.down else set())
    for code, text in enumerate(texts):
        if is_no_state(text) and keyword(text) not in stated:
            raise column.refusal(codes == code, "gives no state; fill it in or remove the row")
    if named:
        are_down = _as_named(column, texts, named)
    elif None in (known := meanings(column)):
        raise column.refusal(
            codes == known.index(None),
            f"is not a known word for up or down (the column holds {quoted_list(texts)})",
        )
    else:
        are_down = list(map(bool, known))
    sides = (
        ([text for text, is_down in zip(texts, are_down, strict=True) if is_down == side], state)
        for side, state in ((True, "down"), (False, "up"))
    )
    said = " and ".join(f"{quoted_list(some)} as {state}" for some, state in sides if some)
    column.sheet.note(f"In {column.label}, took {said}.")
    return np.array(are_down, np.bool_)[codes]


def _as_named(column: Column, texts: list[str], named: NamedStates) -> list[bool]:
    sheet, words = column.sheet, list(map(keyword, texts))
    if both := named.down & named.up & set(words):
        raise InputError(
            f"{option('down_value')} and {option('up_value')} both name {quoted_list(sorted(both))}"
        )
    setting, values = ("up_value", named.up) if named.up else ("down_value", named.down)
    if not values & set(words):
        message = f"{option(setting)} names no value in {column.label}, which holds "
        if len(texts) > 1:
            raise InputError(f"{sheet.name}: {message}{quoted_list(texts)}")
        sheet.warn(f"{message}{quoted_list(texts)}.")
    if named.up:
        return [word not in named.up for word in words]
    known = zip(texts, words, meanings(column), strict=True)
    others = {text: is_down for text, word, is_down in known if word not in named.down}
    if not holds_http_codes(column):
        # Where only a check that measured nothing is down, the measurements need no word.
        is_measured = not any(re.match(r"\d", word) for word in named.down)
        others = {t: means_down(t) for t in others if not (is_measured and is_value(t))}
    if len(others) > 1 and (doubtful := [text for text in others if others[text] is not False]):
        sheet.warn(
            f"In {column.label}, {quoted_list(doubtful)} counted as up. If a value means down, "
            f"name it with another {option('down_value')}."
        )
    return [word in named.down for word in words]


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
