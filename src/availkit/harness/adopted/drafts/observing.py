"""Running a first draft, to mend what reading the text has got wrong."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from availkit.errors import AvailkitError
from availkit.harness.adopted.audit import Audit
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.description import parse_description
from availkit.harness.adopted.drafts.data_files import found_files, named_files
from availkit.harness.adopted.drafts.entries import Draft, DraftEntry, entry_of
from availkit.harness.adopted.drafts.guesses import Guesses
from availkit.harness.adopted.drafts.writing import draft_text
from availkit.harness.adopted.loading import from_sources
from availkit.harness.fortran.running.data_files import sought_files
from availkit.harness.ports.exams import LiveExam
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.search.thresholds import Threshold

_CASES = 60
#: A branch that a wider range opens may hold another constant.
_MOST_WIDENINGS = 3
#: A constant beyond these guards against overflow or a bad call, and is no part of a range.
_LARGEST_REAL, _LARGEST_WHOLE, _LARGEST_SIZE = 1e9, 10**9, 2000
_LEAST_SEQUENCE = 30
#: For a routine that gives no answer from -10 to 10: it may take only amounts, or only fractions.
_NARROWER = ({"min": 0.1}, {"min": 0.1, "max": 0.9})


@dataclass(frozen=True)
class _Sight:
    audit: Audit
    thresholds: list[Threshold]
    sizes: set[str]


def observed(draft: Draft) -> Draft:
    """The draft with what running it shows. One that cannot run yet gets the reason."""
    try:
        draft, sight = _first_look(draft)
        if sight is None:
            return draft
        for _ in range(_MOST_WIDENINGS):
            wider = replace(draft, entries=[_widened(one, sight) for one in draft.entries])
            if wider == draft:
                break
            try:
                draft, sight = wider, _look(wider)
            except AvailkitError:
                break
        # An input that is also set is tried with no values, to see whether it needs any.
        doubtful = [one.member for one in draft.entries if one.is_input and one.member.use.is_set]
        hidden = set(sight.audit.hidden_inputs())
        idle = {one.name for one in doubtful if sight.audit.is_overwritten_unread(one.name)}
        calls = sight.audit.calls_to_show_state()
        lists = (one.member.name for one in draft.entries if _may_be_grid(one))
        grids = set(filter(sight.audit.must_increase, lists))
    except AvailkitError as error:
        files = draft.files or found_files(named_files(draft.interface.reached), _near(draft))
        return replace(draft, files=files, obstacle=str(error))
    has_result = any(one.is_output and not one.member.is_shared for one in draft.entries)
    guesses, entries = Guesses(draft.interface), []
    for one in draft.entries:
        member, is_output = one.member, one.is_output
        if member.is_shared and is_output and has_result:
            is_scratch = member.name in idle and member.use.is_ever_read
            is_output = not is_scratch and not sight.audit.is_constant(member.name)
        if member.name in hidden | idle:
            one = entry_of(draft.interface, member, member.name in hidden, is_output, guesses)
        elif member.name in grids:
            settings = one.settings | {"sorted": "strictly"}
            one = replace(one, settings=settings, to_check=(*one.to_check, "its order"))
        entries.append(replace(one, is_output=is_output))
    return replace(draft, entries=entries, longest_sequence=sequence_for(calls), obstacle=None)


def sequence_for(calls_to_show_state: int) -> int | None:
    """How many calls in a row to try at the most. None where there is no state."""
    return max(_LEAST_SEQUENCE, 2 * calls_to_show_state) if calls_to_show_state else None


def _may_be_grid(entry: DraftEntry) -> bool:
    variable = entry.member.variable
    is_list = variable.type == "real" and len(variable.dimensions) == 1
    return is_list and entry.is_input and not entry.member.parent


def _first_look(draft: Draft) -> tuple[Draft, _Sight | None]:
    """With the data files that it asks for and, if it gives no answers, with narrower ranges."""
    narrower = [
        [
            replace(one, settings=one.settings | ends) if one.settings.get("min") == -10.0 else one
            for one in draft.entries
        ]
        for ends in _NARROWER
    ]
    trial, near = draft, _near(draft)
    while True:
        routine = _routine(trial)
        assert isinstance(routine.fortran, Caller)
        try:
            sight, failure = _look(trial, routine), None
        except AvailkitError as error:
            failure = error
            routine.fortran.prepare()
        found = found_files(sought_files(routine.fortran.worker.folder), near)
        if files := [one for one in found if one not in trial.files]:
            draft, trial = (replace(one, files=[*one.files, *files]) for one in (draft, trial))
        elif failure is None:
            return trial, sight
        elif narrower and trial.entries != narrower[0]:
            trial = replace(trial, entries=narrower.pop(0))
        else:
            return replace(draft, obstacle=str(failure)), None


def _near(draft: Draft) -> list[Path]:
    return [*draft.sources, *(Path(one.name) for one in draft.interface.needed.values())]


def _routine(draft: Draft) -> Routine:
    text = draft_text(draft, Path(), is_trial=True)
    return from_sources(parse_description(text, Path("draft.toml")), draft.interface)


def _look(draft: Draft, routine: Routine | None = None) -> _Sight:
    routine = routine or _routine(draft)
    assert isinstance(routine.fortran, Caller)
    with LiveExam(routine, _CASES, seed=0) as exam:
        audit = Audit(routine.fortran, exam.varied_cases())
        sizes = {one.name for one in routine.inputs if getattr(one.values, "is_size", False)}
        return _Sight(audit, [threshold for threshold, _ in exam.thresholds()], sizes)


def _widened(entry: DraftEntry, sight: _Sight) -> DraftEntry:
    name, settings = entry.member.name, dict(entry.settings)
    values: Sequence[float] = [one.value for one in sight.thresholds if one.input == name]
    if not values or not all(isinstance(settings.get(key), int | float) for key in ("min", "max")):
        return entry
    is_whole = entry.member.variable.type == "integer"
    largest = (
        _LARGEST_SIZE if name in sight.sizes else _LARGEST_WHOLE if is_whole else _LARGEST_REAL
    )
    for value in (value for value in values if abs(value) <= largest):
        key, way = ("max", 1) if value > settings["max"] else ("min", -1)
        if way * value > way * settings[key]:
            beyond = value + way * max(1, math.ceil(abs(value) / 10)) if is_whole else 2.0 * value
            settings[key] = max(beyond, 0) if name in sight.sizes else beyond
    return replace(entry, settings=settings)
