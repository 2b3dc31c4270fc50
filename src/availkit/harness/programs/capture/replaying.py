"""Calling a routine alone on the calls that a program made of it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.description import parse_description
from availkit.harness.adopted.drafts.entries import Draft
from availkit.harness.adopted.drafts.writing import draft_text
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.loading import from_sources
from availkit.harness.adopted.members import Role
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.ports.nesting import assembled
from availkit.harness.ports.routine import Answer, Case
from availkit.harness.programs.capture.calls import RealCall
from availkit.harness.programs.capture.seen import as_input, cut, scalars_in

#: By the name of a size that no argument gives, its value in each call.
Sizes = Mapping[str, Sequence[int]]


class Replay:
    """Some calls, under one draft."""

    def __init__(self, draft: Draft, calls: Sequence[RealCall], sizes: Sizes) -> None:
        description = parse_description(
            draft_text(draft, Path(), is_trial=True), Path("draft.toml")
        )
        caller = from_sources(description, draft.interface).fortran
        assert isinstance(caller, Caller)
        self.caller, self._calls = caller, calls
        self._slots = {one.slot.name: one.slot for one in caller.passages}
        #: By each call's place. One that does not fit the draft's shapes has none.
        self.cases: dict[int, Case] = {}
        requests = {}
        for place, call in enumerate(calls):
            try:
                case = self._case(call.before | {name: own[place] for name, own in sizes.items()})
                requests[place], self.cases[place] = caller.request_of([case]), case
            except (InputError, ValueError):
                continue
        outcomes = caller.worker.run([request.session for request in requests.values()])
        #: What the routine left, for the calls from which it returned.
        self.answers: dict[int, Answer] = {
            place: caller.outputs_of(outcome[0], request.extents[0])
            for (place, request), outcome in zip(requests.items(), outcomes, strict=True)
            if isinstance(outcome, list)
        }
        self.reasons = [str(outcome) for outcome in outcomes if not isinstance(outcome, list)]

    def reproduced(self) -> set[int]:
        """The calls on which the routine gives what it gave in the program."""
        return {place for place in self.answers if not any(self.differing(place))}

    def differing(self, place: int) -> Iterator[str]:
        """The outputs of a call that are not as in the program."""
        call = self._calls[place]
        for name, value in self.answers[place].items():
            if not _is_same(value, call.after[name], call.before.get(name), self._slots[name]):
                yield name

    def _case(self, values: Mapping[str, Any]) -> Case:
        inputs = [slot for slot in self._slots.values() if slot.is_input]
        flat = {
            one.name: as_input(cut(values[one.name], one.shape(values)), one.member)
            for one in inputs
        }
        return assembled({one.name: one.steps for one in inputs}, flat)


def missing_state(interface: Interface) -> list[str]:
    """What the routine may remember or read, and a description cannot give it."""
    found = [
        f"{one.name.upper()} of the module {one.holder.upper()}"
        for one in interface.members.values()
        if one.role is Role.MODULE and not one.parent and one.use.is_read and one.obstacle()
    ]
    for procedure in interface.reached:
        found += (
            f"{name.upper()}, which {procedure.name.upper()} saves"
            for name in _saved(interface, procedure)
        )
        for words, starts in ("a file", "READ("), ("random numbers", "CALLRANDOM_NUMBER("):
            if any(starts in statement.code for statement in procedure.unit.executable):
                found.append(f"{words} that {procedure.name.upper()} reads from")
    return found


def _saved(interface: Interface, procedure: Procedure) -> Iterator[str]:
    """The local variables that are set in one call and may be read in the next."""
    scope, uses = procedure.scope, interface.usage.of(procedure)
    saves_all = procedure.source.is_fixed_form or any(
        one.code == "SAVE" for one in procedure.unit.specification
    )
    for name in scope.variable_names():
        symbol, use = scope.symbols[name], uses.get(name)
        is_saved = saves_all or symbol.value or any("SAVE" in one for one in symbol.attributes)
        if is_saved and use and use.is_read and use.is_set and name not in procedure.arguments:
            yield name


def _is_same(alone: Any, after: Any, before: Any, slot: Slot) -> bool:
    """An element that an output leaves alone is 0 here, and anything in the program."""
    if after is None:
        return not any(scalars_in(alone))
    if isinstance(alone, list):
        is_whole = len(alone) == len(after) or (
            len(alone) < len(after) and not slot.is_sized_by_fortran
        )
        earlier = (
            before
            if isinstance(before, list) and len(before) == len(after)
            else [None] * len(after)
        )
        return is_whole and all(
            _is_same(*own, slot) for own in zip(alone, after, earlier, strict=False)
        )
    is_left = repr(after) == repr(before) and not alone
    return bool(alone == after or repr(alone) == repr(after) or is_left)
