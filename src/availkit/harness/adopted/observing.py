"""Running a first draft, to mend what reading the text has got wrong."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from availkit.errors import AvailkitError
from availkit.harness.adopted.audit import Audit
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.description import parse_description
from availkit.harness.adopted.drafting import Draft, DraftEntry, as_input, draft_text
from availkit.harness.adopted.loading import from_sources
from availkit.harness.ports.exams import LiveExam
from availkit.harness.ports.search.thresholds import Threshold

_CASES = 60
#: A branch that a wider range opens may hold another constant.
_MOST_WIDENINGS = 3
#: A constant beyond these guards against overflow or a bad call, and is no part of a range.
_LARGEST_REAL, _LARGEST_WHOLE, _LARGEST_SIZE = 1e9, 10**9, 2000
_LEAST_SEQUENCE = 5


@dataclass(frozen=True)
class _Sight:
    audit: Audit
    thresholds: list[Threshold]
    sizes: set[str]


def observed(draft: Draft) -> Draft:
    """The draft with what running it shows. One that cannot run yet is given back as it is."""
    # An argument that is both read and set is tried with no values, to see whether it needs any.
    doubtful = {one.member.name for one in draft.entries if one.is_input and one.member.use.is_set}
    try:
        sight = _look(draft)
        for _ in range(_MOST_WIDENINGS):
            wider = replace(draft, entries=[_widened(one, sight) for one in draft.entries])
            if wider == draft:
                break
            try:
                draft, sight = wider, _look(wider)
            except AvailkitError:
                break
        hidden = set(sight.audit.hidden_inputs())
        idle = {name for name in doubtful if sight.audit.is_overwritten_unread(name)}
        calls = sight.audit.calls_to_show_state()
    except AvailkitError:
        return draft
    entries = [
        as_input(draft.interface, one, one.member.name in hidden)
        if one.member.name in hidden | idle
        else one
        for one in draft.entries
    ]
    entries = [one for one in entries if not one.member.is_shared or one.is_input or one.is_output]
    longest = max(_LEAST_SEQUENCE, 2 * calls) if calls else None
    return replace(draft, entries=entries, longest_sequence=longest, has_run=True)


def _look(draft: Draft) -> _Sight:
    description = parse_description(draft_text(draft, Path()), Path("draft.toml"))
    routine = from_sources(description, draft.interface)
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
