"""Finding the two columns of a log of states, probes or events."""

from dataclasses import dataclass

from availkit.files.readers.column_contents import (
    Moment,
    holds_amounts,
    is_named,
    moments,
    named_moment,
    only_one,
)
from availkit.files.readers.states.words import NamedStates, is_switch, meaning_under, means_down
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword

_UNNAMED = NamedStates()


@dataclass(frozen=True)
class StateColumns:
    """Where a log of states has its times and its states."""

    time: Moment
    state: Column

    @property
    def used(self) -> list[Column]:
        """All of them."""
        return [*self.time, self.state]


def find_state_log(
    sheet: Sheet, time: str | None = None, state: str | None = None, named: NamedStates = _UNNAMED
) -> StateColumns | None:
    """The columns that the options name, or that headings and contents settle; or else None."""
    moment = _time(sheet, time)
    column = find_state_column(sheet, moment, state, named) if moment else None
    return StateColumns(moment, column) if column else None


def find_state_column(
    sheet: Sheet, times: list[Column], name: str | None, named: NamedStates
) -> Column | None:
    """The column that an option names, or else the one beside the times that fits best."""
    if name is not None:
        return sheet.column(name)
    candidates = _state_columns(sheet, times, named.down | named.up)
    return only_one(candidates, "state_column") if candidates else None


def says_both_states(column: Column) -> bool:
    """Whether the column has words for up and for down. The first failure may be far down."""
    if all(means_down(text) is None for text in column.sample()):
        return False
    return {True, False} <= set(map(means_down, column.labels()[0]))


def _time(sheet: Sheet, name: str | None) -> Moment:
    found = moments(sheet)
    if name is not None:
        named = named_moment(sheet, name)
        whole = [moment for moment in found if len(named) == 1 and named[0] in moment]
        return whole[0] if len(whole) == 1 else named
    if len(found) == 1:
        return found[0]
    found = found or [[column] for column in sheet.columns() if holds_amounts(column)]
    # Numbers under "time" are as likely to be durations.
    usual = [moment for moment in found if is_named(moment[-1], "moment")]
    return usual[0] if len(usual) == 1 else []


def _others(sheet: Sheet, time: Moment) -> list[Column]:
    taken = [*time, *sheet.grouping()]
    return [column for column in sheet.columns() if column not in taken]


def _state_columns(sheet: Sheet, time: Moment, named: frozenset[str]) -> list[Column]:
    """The columns that fit best. Words count for more than 1 and 0, and a usual name for more."""
    others = _others(sheet, time)
    holding = [c for c in others if named and named & set(map(keyword, c.labels()[0]))]
    candidates = holding or [column for column in others if not column.heading.unit]

    def fit(column: Column) -> tuple[bool, ...]:
        texts = column.sample()
        has_name = is_named(column, "state", "reading", "working")
        has_words = any(means_down(text) is not None for text in texts)
        # Where no option names it, a column that never says up is a list of failures.
        says_up = any(means_down(text) is False for text in texts)
        are_words = says_up and all(meaning_under(column, text) is not None for text in texts)
        are_switches = bool(texts) and all(map(is_switch, texts))
        is_switch_name = has_name or is_named(column, "up", "faulty") or len(others) == 1
        is_switch_column = are_switches and is_switch_name and not is_named(column, "duration")
        return (
            says_both_states(column),
            has_name and (says_up or is_switch_column),
            are_words or is_switch_column,
            bool(holding) and has_words,
            bool(holding) and has_name,
            bool(holding),
        )

    # A label that reads "up" in every row, such as a metric's name, is not the state.
    if not holding and any(_holds_both_switches(column) for column in others):
        candidates = [
            c
            for c in candidates
            if len(c.sample()) > 1
            or is_named(c, "state", "reading", "working", "up", "faulty")
            or says_both_states(c)
        ]
    fits = {column: fit(column) for column in candidates}
    best = max(fits.values(), default=())
    return [column for column in candidates if fits[column] == best and any(best)]


def _holds_both_switches(column: Column) -> bool:
    return len(texts := column.sample()) > 1 and all(map(is_switch, texts))
