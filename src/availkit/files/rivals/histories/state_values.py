"""Which column says whether the machine was down, and which of its values mean down?"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from availkit.checks import Floats
from availkit.files.readers.column_contents import is_named, option_value
from availkit.files.readers.grouping import names_machines, pooled_machines
from availkit.files.readers.history import History
from availkit.files.readers.states.words import (
    holds_events,
    holds_http_codes,
    is_guessed,
    is_no_state,
    is_switch,
    meanings,
    means_down,
)
from availkit.files.rivals.doubts import Doubt, OptionValues, Rival, Standing
from availkit.files.rivals.histories.measurements import flickers, may_be_measured, numbers_among
from availkit.files.rivals.histories.timed_rows import TimedRows, neighbours
from availkit.files.rivals.spare_columns import (
    describes_events,
    has_hint,
    holds_names,
    is_headed_as_state,
    is_unlikely_machine,
)
from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column
from availkit.option_names import option
from availkit.wording import quoted_list

#: A column with more values is no column of states, unless one says up or has a large share.
_MOST_STATES, _MOST_REASONS, _RETURNING = 12, 200, 0.25
#: Beyond so many values that mean down, it is easier to name those that mean up.
_MOST_NAMED = 3
#: A state that holds for this share of the time is surely the machine's usual one.
_USUAL_SHARE = 0.75
#: In fewer rows, one of an idle column's values may have that share by chance.
_FEWEST_USUAL = 50
#: Where 1 and 0 make a machine down for more of the time than this, they are the other way round.
_ABSURD_DOWN_SHARE = 0.9
#: Checks have paused if one comes more than so many of their usual steps after the last.
_PAUSE = 2
#: Values do not alternate by chance in this share of so many steps from one row to the next.
_ALTERNATING, _FEWEST_CHANGES = 0.95, 12


@dataclass(frozen=True)
class StateCandidate:
    """A column that could hold states, and what its own values say."""

    column: Column
    #: Whether some value is a usual word or code for up, and some for down.
    says_up: bool
    says_down: bool
    #: Whether every value is one or the other, or is such as 1 and 0.
    is_known: bool
    has_name: bool
    #: Whether it has one word for up in every row, and no heading of states.
    is_constant: bool = False

    @property
    def stands_out(self) -> bool:
        """Whether its words for up make a column with unknown words not worth offering."""
        return self.says_up and not self.is_constant

    @property
    def marks_faults(self) -> bool:
        """Whether it has two values, under a heading such as "fault active"."""
        return has_hint(self.column, "outage") and len(self.column.sample()) == 2

    @property
    def is_likely(self) -> bool:
        """Whether its words or its heading speak for it, and not only its having few values."""
        is_switch = self.is_known and not has_hint(self.column, "planned")
        # "Critical" is a severity too, and a state that never changes must at least be known.
        says_down = self.says_down and (self.has_name or not describes_events(self.column))
        is_headed = self.has_name and len(self.column.labels()[0]) > 1
        return self.says_up or says_down or is_headed or is_switch or self.marks_faults


def state_candidates(rows: TimedRows) -> list[StateCandidate]:
    """The unused columns that could say which rows are down, the likeliest first."""
    found = [one for column in rows.labels if (one := _candidate(column, rows))]
    if varying := [one for one in found if not one.is_constant]:
        # A label that reads "up" in every row may be a metric's name.
        has_better = any(one.is_likely for one in varying)
        constant = (replace(one, is_known=False) for one in found if one.is_constant)
        found = varying if has_better else [*constant, *varying]
    return sorted(
        found,
        key=lambda one: (
            not (one.says_up and one.says_down),
            not one.says_up,
            not (one.has_name or (one.marks_faults and one.is_known)),
            not is_named(one.column, "state", "reading", "working"),
            not one.is_known,
            # A code that gives a state's details spreads the usual state over several values.
            -_commonest_share(one.column, rows) if one.has_name and not one.is_known else 0,
            len(one.column.sample()),
        ),
    )


def with_states(options: OptionValues, kind: str, column: Column, rows: TimedRows) -> list[Rival]:
    """A reading that takes its states from a column, once for each likely meaning of its values."""
    options = {**options, "state_column": option_value(column)}
    if None not in meanings(column) and not is_guessed(column):
        return [Rival(options, f"{kind}, with its state in {column.label}")]
    return [
        Rival({**options, **one.options}, f"{kind}, and in {column.label} {one.condition}")
        for one in _likely_meanings(column, rows)
    ]


def alternating_states(
    options: OptionValues, columns: Sequence[Column], rows: TimedRows
) -> Iterator[Rival]:
    """In a log of changes, every second row of a machine returns to the state that is up."""
    for column in columns:
        texts, values = rows.own(column).labels()
        machines = (c for c in rows.splits if c != column and not is_unlikely_machine(c))
        for by in [[], *([one] for one in machines)]:
            before, after = neighbours(rows.codes(*by))
            if len(before) < _FEWEST_CHANGES:
                continue
            held = np.bincount(values[before], rows.starts[after] - rows.starts[before])
            is_usual = values == (usual := int(held.argmax()))
            if np.mean(is_usual[before] != is_usual[after]) < _ALTERNATING:
                continue
            meaning = _naming(texts, [text for text in texts if text != texts[usual]])
            named = {**options, "state_column": option_value(column), **meaning.options}
            row = "each row is a change of state"
            if by:
                named["by"] = (option_value(*by),)
                row += f" of the machine in {by[0].label}"
            yield Rival(named, f"{row}, and in {column.label} {meaning.condition}")
            break


def doubt_meanings(
    column: Column, rows: TimedRows | None, found: Sequence[History]
) -> Doubt | None:
    """For a column of states whose values no option names. `found` is empty after a refusal."""
    texts, known = column.labels()[0], meanings(column)
    named = {"state_column": option_value(column)}
    if None in known and not found:
        likely = _likely_meanings(column, rows)
        rivals = [Rival({**named, **one.options}, one.condition) for one in likely]
        lack = (
            "Nothing in the file shows which values mean down. If some do, name them with "
            f"{option('down_value', 'VALUE')}."
        )
        return Doubt("", rivals, standing=Standing.REFUTED, lack="" if rivals else lack)
    if not found or not is_guessed(column):
        return None
    downs = [text for text, is_down in zip(texts, known, strict=True) if is_down]
    own, other = (_naming(texts, some) for some in (downs, [t for t in texts if t not in downs]))
    up, down = (sum(float(getattr(one, side).sum()) for one in found) for side in ("up", "down"))
    return Doubt(
        f"the heading of {column.label} does not say which of its values ({quoted_list(texts)}) "
        "mean down",
        [Rival({**named, **other.options}, other.condition)],
        Rival({**named, **own.options}, own.condition),
        Standing.REFUTED if down > _ABSURD_DOWN_SHARE * (up + down) else Standing.POSSIBLE,
        never_lapses=True,
    )


def doubt_constant(column: Column, rows: TimedRows) -> Doubt | None:
    """A result that is always "ok" may say only that the check ran, and another what it found."""
    if column.sample()[1:] or meanings(column) != [False]:
        return None
    others = [
        one.column
        for one in state_candidates(rows)
        if rows.own(one.column).labels()[0][1:]
        if one.has_name or (len(rows.starts) >= _FEWEST_USUAL and not describes_events(one.column))
        if may_be_measured(one.column, rows) or _commonest_share(one.column, rows) >= _USUAL_SHARE
    ]
    rivals = [
        rival
        for other in others[:2]
        for rival in with_states({}, "each row is a check", other, rows)[:1]
    ]
    if not rivals:
        return None
    return Doubt(
        f"{column.label} holds {quoted_list(column.labels()[0])} in every row, so no row was "
        "taken as down",
        rivals,
        Rival({"state_column": option_value(column)}, "the machine was never down"),
    )


def _candidate(column: Column, rows: TimedRows) -> StateCandidate | None:
    if len(rows.own(column).labels()[0]) > _MOST_REASONS or holds_events(column):
        return None
    top, has_name = column.sample(), is_headed_as_state(column)
    is_http = holds_http_codes(column)
    # The first failure may be far down, so a column that may say up is read in full.
    is_promising = is_http or any(means_down(text) is False for text in top)
    texts = (column if is_promising else rows.own(column)).labels()[0]
    said = meanings(column) if is_http else list(map(means_down, texts))
    if is_named(column, "up", "working", "faulty") and all(map(is_switch, texts)):
        said = meanings(column)
    elif not has_name and all(map(is_switch, texts)):
        said = [None] * len(texts)
    says_up = False in said
    if says_up and len(texts) == 1 and not (has_name or is_http):
        is_result = rows.rhythm.step or len(rows.labels) == 1
        return StateCandidate(column, True, False, True, False, True) if is_result else None
    if not says_up and may_be_measured(column, rows):
        # Only a check that measured nothing can have failed.
        has_failures = len(numbers_among(texts)) < len(texts) and rows.rhythm.step
        return StateCandidate(column, False, True in said, False, False) if has_failures else None
    is_name = names_machines(column) or (holds_names(column) and not has_name)
    recurs = 1 < len(texts) < len(rows.starts)
    # A machine returns to its one state that is up, however many reasons it has to stop.
    has_usual = _commonest_share(column, rows) >= _RETURNING
    is_few = len(texts) <= _MOST_STATES or has_usual
    if not says_up and (is_name or not is_few or not (has_name or recurs)):
        return None
    if not (says_up or has_name or True in said) and _is_fixed_by_group(column, rows):
        return None
    is_known = None not in said or all(map(is_switch, texts))
    return StateCandidate(column, says_up, True in said, is_known, has_name or is_http)


def _is_fixed_by_group(column: Column, rows: TimedRows) -> bool:
    """Whether each machine keeps its value, as it keeps its make or its fuel."""
    return bool(rows.whole.grouping()) and rows.codes(column).max() == rows.codes().max()


def _marks_restarts(text: str, column: Column, rows: TimedRows | None) -> bool:
    """Whether the value only ever opens a run of regular checks, as a logger's "START" does."""
    if not rows or not rows.rhythm.step or _sounds_down(text) or is_no_state(text):
        return False
    texts, codes = column.labels()
    has_value = codes == texts.index(text)
    times = np.unique(rows.all_starts)
    firsts = times[np.append(True, np.diff(times) > _PAUSE * rows.rhythm.step)]
    marked = rows.all_starts[has_value]
    # A check that fails may come late too, having waited for an answer.
    return bool(marked.min() == times[0] and np.isin(marked, firsts).all())


def _commonest_share(column: Column, rows: TimedRows) -> float:
    return float(np.bincount(rows.own(column).labels()[1]).max() / len(rows.starts))


def _time_held(column: Column, rows: TimedRows | None) -> Floats:
    """How long each of the column's labels holds; by the count of rows if they have no times."""
    texts, codes = column.labels()
    if rows is None:
        return np.bincount(codes).astype(float)
    if rows.rhythm.step:
        lengths = np.ones(len(rows.starts))
    elif rows.ends is not None and rows.rhythm.touches:
        lengths = (rows.ends - rows.starts).astype(float)
    else:
        machines = rows.codes(*pooled_machines(rows.whole))
        before, after = neighbours(machines)
        lengths = np.zeros(len(rows.starts))
        lengths[before] = rows.starts[after] - rows.starts[before]
        # Rows of one time may be several machines', so the last has no claim to all that follows.
        ranks = rows.starts.searchsorted(rows.starts)
        ties = np.unique(machines * len(ranks) + ranks, return_inverse=True)[1]
        lengths = (np.bincount(ties, lengths) / np.bincount(ties))[ties]
    return np.bincount(rows.among(codes), lengths, len(texts)).astype(float)


def _likely_meanings(column: Column, rows: TimedRows | None) -> Iterator[Rival]:
    """A machine is up in its usual state, unless the words say otherwise."""
    texts, held = column.labels()[0], _time_held(column, rows)
    known = list(map(means_down, texts)) if is_guessed(column) else meanings(column)
    ups, downs = (
        [text for text, is_down in zip(texts, known, strict=True) if is_down is side]
        for side in (False, True)
    )
    has_word_for_up = bool(ups)
    if not ups and may_be_measured(column, rows):
        numbers = set(numbers_among(texts))
        if (failed := [text for text in texts if text not in numbers]) and len(
            failed
        ) <= _MOST_NAMED:
            yield _naming(texts, failed)
        return
    if not ups and len(downs) < len(texts):
        if (usual := _usual_state(column, rows, held, downs)) is None:
            return
        ups = [usual]
    others = [text for text in texts if text not in ups]
    unknown = [text for text in others if text not in downs]
    if has_word_for_up and len(unknown) == 1 and _marks_restarts(unknown[0], column, rows):
        marker = f"{option_value(column)}={unknown[0]}"
        yield Rival({"exclude": marker}, f"{_listed(unknown)} only marks where the checks begin")
        return
    if blanks := [text for text in others if is_no_state(text)]:
        filled = [text for text in texts if text not in blanks]
        rest = _naming(filled, [text for text in others if text not in blanks])
        left_out = tuple(f"{option_value(column)}={text}" for text in blanks)
        condition = "a row with no state is to be left out"
        if holds_http_codes(column):
            # A check that got no answer has no code.
            yield _naming(texts, others)
        if set(filled) == {*downs, *ups} and has_word_for_up:
            yield Rival({"exclude": left_out}, condition)
        else:
            yield Rival({**rest.options, "exclude": left_out}, f"{rest.condition}, and {condition}")
    if ups == ["1"] and "0" in others and others[1:]:
        yield _naming(texts, ["0"])
    yield _naming(texts, others)
    if downs and downs != others:
        yield _naming(texts, downs)
    elif (
        len(texts) == 2
        and not (has_word_for_up or any(map(_sounds_down, texts)) or downs)
        and held.max() < _USUAL_SHARE * held.sum()
    ):
        yield _naming(texts, ups)


def _usual_state(
    column: Column, rows: TimedRows | None, held: Floats, downs: list[str]
) -> str | None:
    """The value that may mean up, where no word does; None if no value behaves as that state."""
    times = dict(zip(column.labels()[0], held, strict=True))
    possible = [text for text in times if text not in downs]
    sound = [text for text in possible if not _sounds_down(text)]
    usual = max(sound or possible, key=times.__getitem__)
    if len(sound) == 1 and len(times) == 2:
        return usual if times[usual] >= _RETURNING * held.sum() else None
    is_noise = (
        rows is not None
        and times[usual] < _USUAL_SHARE * held.sum()
        and not is_headed_as_state(column)
        and flickers(column, rows)
    )
    return None if is_noise or times[usual] < held.max() else usual


def _sounds_down(text: str) -> bool:
    """As "Belt_Failure" does, and "no failure" does not."""
    words = set(re.findall(r"[^\W_]+", fold(text)))
    bad = usual_words("fault") | usual_words("down") | usual_words("probe_down")
    return bool(words & bad) and not words & {"no", "not"}


def _naming(texts: list[str], downs: list[str]) -> Rival:
    """The options, as short as can be, that make just those values mean down."""
    ups = [text for text in texts if text not in downs]
    blank_ups, blank_downs = ([text for text in some if is_no_state(text)] for some in (ups, downs))
    if downs and not blank_ups and (len(downs) <= max(_MOST_NAMED, len(ups))):
        verb = "mean" if downs[1:] else "means"
        return Rival({"down_value": _value(downs)}, f"{_listed(downs)} {verb} down")
    options = {"up_value": _value(ups)} | (
        {"down_value": _value(blank_downs)} if blank_downs else {}
    )
    return Rival(options, f"only {_listed(ups)} {'mean' if ups[1:] else 'means'} up")


def _value(texts: list[str]) -> tuple[str, ...]:
    can_join = all(text and "," not in text for text in texts)
    return (",".join(texts),) if can_join else tuple(texts)


def _listed(texts: list[str]) -> str:
    filled = quoted_list(filter(None, texts))
    return " and ".join(filter(None, [filled, "an empty cell" * ("" in texts)]))
