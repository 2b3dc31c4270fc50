"""Finding out, by running a routine, what its description would have a check overlook."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.members import Member, Role
from availkit.harness.adopted.passing import Passage
from availkit.harness.adopted.source_notes import unset_variables
from availkit.harness.fortran.running.data_files import sought_files
from availkit.harness.ports.nesting import flattened
from availkit.harness.ports.routine import Answer, Case, Caveat

#: First values in the place of zeros. They are small, since an integer may be used as a subscript.
_FILLS = ((3, 2, 5, 1, 7), (-7, -1, -4, -9, -2))
_LONGEST_CHAIN = 30
#: A shorter list is often in order by chance.
_SHORTEST_GRID, _GAIN_BY_SORTING = 4, 3

#: What each call left in the outputs, and which variables it changed. None if one did not return.
_Seen = list[tuple[Answer, bytes]] | None


class Audit:
    """Experiments on the reference build, with cases that it answers."""

    def __init__(self, caller: Caller, cases: Sequence[Case]) -> None:
        self._caller, self._routine = caller, caller.routine
        self._cases = [self._routine.calls_of(case) for case in cases]

    def caveats(self) -> Iterator[Caveat]:
        """All that was found, in words."""
        yield from unset_variables(self._caller.builder)
        yield from self._missing_files()
        interface = self._caller.builder.interface
        never_given = interface.never_given(self._names())
        closed = (one for one in never_given if one.obstacle())
        if hidden := [o.name.upper() for o in closed if not interface.may_stay_unallocated(o)]:
            yield Caveat(
                f"The Fortran reads {', '.join(hidden)}, which nothing has given a value. Name the "
                "routine that does so under `setup` in the TOML file.",
                f"{', '.join(hidden)} was never set up",
                doubts_the_fortran=True,
            )
        open_ones = (one.name for one in never_given if not one.obstacle())
        shown = self.hidden_inputs()
        if names := list(dict.fromkeys([*shown, *open_ones])):
            depends = "depends" if names == shown else "may depend"
            listed, was = ", ".join(names), "was" if len(names) == 1 else "were"
            yield Caveat(
                f"The answer {depends} on the first value of {listed}, and the TOML file gives "
                "none. Add a range under [arguments], and have the port take it as an input; or "
                "name the routine that sets it under `setup`.",
                f"{listed} {was} tried only as zeros",
            )
        if unchecked := self._unchecked():
            listed = ", ".join(unchecked)
            yield Caveat(
                f"The Fortran also sets {listed}, which the TOML file does not list in `outputs`. "
                "The port was not checked on that. For work space, say `scratch = true`.",
                f"{listed} {'is' if len(unchecked) == 1 else 'are'} set and not compared",
            )
        if self._routine.sequence is None and self.calls_to_show_state():
            yield Caveat(
                "The Fortran's answer to a call depends on the calls before it, and each case "
                "starts afresh. To check that the port keeps the same state, add "
                "`sequence = { min = 1, max = 30 }` to the TOML file, and take out any `calls`.",
                "the Fortran keeps state, and no sequence of calls was tried",
            )

    def _missing_files(self) -> Iterator[Caveat]:
        sought = sought_files(self._caller.worker.folder)
        for name in (name for name, is_made in sought.items() if not is_made):
            yield Caveat(
                f"The Fortran looked for the file {name}, and went on without it. If it should be "
                "there, list it under `files` in the TOML file.",
                f"the Fortran did not find {name}",
                doubts_the_fortran=True,
            )

    def _unchecked(self) -> list[str]:
        """A component that has no slot is known to be set only from the text."""
        slots = {one.slot.name for one in self._caller.passages}
        changed = (one.slot for one in self.changed())
        return [
            *(one.name for one in changed if not one.is_scratch and not one.member.is_initialised),
            *(
                one.name
                for one in self._caller.builder.interface.members.values()
                if one.parent and one.root.name in slots and one.name not in slots
                if one.use.is_set and not (one.is_shared or one.is_struct or one.is_initialised)
                if not one.obstacle()
            ),
        ]

    def hidden_inputs(self) -> list[str]:
        """The arguments that get no values, though their first values affect the answer."""
        blank = [
            one
            for one in self._caller.passages
            if not one.slot.is_input and not one.slot.member.is_struct
            if _may_be_input(one.slot.member)
        ]
        if not blank or not self._is_moved_by(blank):
            return []
        return [one.slot.name for one in blank if len(blank) == 1 or self._is_moved_by([one])]

    def changed(self) -> list[Passage]:
        """The variables that a call has changed, and that are not compared."""
        flags = {flags for seen in self._usual for _, flags in seen or ()}
        passages = enumerate(self._caller.passages)
        return [one for place, one in passages if any(own[place] for own in flags)]

    def is_constant(self, name: str) -> bool:
        """Whether an output is the same in every case."""
        return len({repr(answer[name]) for answer in self._answers(self._usual)}) == 1

    def is_overwritten_unread(self, name: str) -> bool:
        """Whether an input is changed by a call, and its first value never affects the answer."""
        passage = next(one for one in self._caller.passages if one.slot.name == name)
        pairs = zip(self._cases, self._usual, strict=True)
        is_changed = passage in self.changed() or any(
            seen and name in seen[0][0] and seen[0][0][name] != flattened(calls[0]).get(name)
            for calls, seen in pairs
        )
        zeros = self._seen(self._cases, {name: partial(_repeated, (0,))})
        is_alike = all(
            (one is None) == (other is None) for one, other in zip(zeros, self._usual, strict=True)
        )
        if not is_changed or not is_alike or self._is_moved_by([passage], zeros):
            return False
        # An array of which only a part is ever set is changed in place, and the rest is kept.
        is_whole = not passage.slot.extents or passage.slot.member.is_shared
        return is_whole or repr(self._answers(zeros)) == repr(self._answers(self._usual))

    def must_increase(self, name: str) -> bool:
        """Whether a list gets the same few answers, such as an error code, unless it is sorted."""
        firsts = zip((calls[0] for calls in self._cases), self._usual, strict=True)
        long = [
            (call, seen)
            for call, seen in firsts
            if len(set(call.get(name) or ())) >= _SHORTEST_GRID and call[name] != sorted(call[name])
        ]
        enough = max(self._kinds_of_answer([seen for _, seen in long]), 1) * _GAIN_BY_SORTING
        if enough >= len(long):
            return False
        ordered = [[call | {name: sorted(call[name])}] for call, _ in long]
        return self._kinds_of_answer(self._seen(ordered)) > enough

    def calls_to_show_state(self) -> int:
        """How many calls in a row it took for one to answer otherwise than alone. 0 if none did."""
        singles = [calls[0] for calls in self._cases]
        set_up = self._caller.builder.interface.set_up_arguments
        chains = [singles[start : start + _LONGEST_CHAIN] for start in range(0, len(singles), 20)]
        chains += [[one, one] for one in singles[:_LONGEST_CHAIN]]
        chains += [[one, other] for one, other in zip(singles[1:], singles, strict=False)]
        lengths = []
        # A call stands in several chains, and need be made alone only once.
        usual = zip(self._cases, self._usual, strict=True)
        alone = {repr(calls[0]): seen for calls, seen in usual if len(calls) == 1}
        for chain in chains:
            calls = [
                call | {name: chain[0][name] for name in set_up & call.keys()} for call in chain
            ]
            keys = list(map(repr, calls))
            new = {key: [call] for key, call in zip(keys, calls, strict=True) if key not in alone}
            alone |= zip(new, self._seen(list(new.values())), strict=True)
            (together,) = self._seen([calls])
            pairs = enumerate(zip(together or (), map(alone.get, keys), strict=False), 1)
            lengths += [n for n, (own, one) in pairs if one and _differ(own[0], one[0][0])][:1]
        return min(lengths, default=0)

    @cached_property
    def _usual(self) -> list[_Seen]:
        return self._seen(self._cases)

    def _kinds_of_answer(self, seen: list[_Seen]) -> int:
        """An error code that fills an array is one answer, however long the array."""
        answers = self._answers(seen)
        return len({frozenset(map(repr, _flat(list(one.values())))) for one in answers})

    def _names(self) -> set[str]:
        return {one.slot.name for one in self._caller.passages if one.slot.is_input}

    def _is_moved_by(self, filled: Sequence[Passage], zeros: list[_Seen] | None = None) -> bool:
        """An element that is left alone has its first value, which is no effect on the answer."""
        names = {one.slot.name for one in filled}
        others = [
            self._seen(self._cases, dict.fromkeys(names, partial(_repeated, fill)))
            for fill in _FILLS
        ]
        for usual, *seen in zip(zeros or self._usual, *others, strict=True):
            if usual is None:
                continue
            if None in seen:
                return True
            for (answer, _), *own in zip(usual, *filter(None, seen), strict=True):
                for name, value in answer.items():
                    if all(other[name] == value for other, _ in own):
                        continue
                    values = zip(
                        *(_flat(one) for one in (value, *(o[name] for o, _ in own))), strict=False
                    )
                    if not all(_is_unmoved(name in names, *scalars) for scalars in values):
                        return True
        return False

    def _seen(self, sessions: Sequence[Sequence[Case]], fills: Any = None) -> list[_Seen]:
        caller, requests = self._caller, {}
        for place, calls in enumerate(sessions):
            with suppress(InputError):
                requests[place] = caller.request_of(calls, fills)
        outcomes = caller.worker.run([request.session for request in requests.values()])
        seen: list[_Seen] = [None] * len(sessions)
        for (place, request), outcome in zip(requests.items(), outcomes, strict=True):
            if isinstance(outcome, list):
                seen[place] = [
                    (self._compared(caller.outputs_of(one, extents)), one.results[: len(extents)])
                    for one, extents in zip(outcome, request.extents, strict=True)
                ]
        return seen

    @staticmethod
    def _answers(seen: list[_Seen]) -> list[Answer]:
        return [answer for calls in seen for answer, _ in calls or ()]

    def _compared(self, outputs: Answer) -> Answer:
        return self._routine.valid_if.applied(outputs) if self._routine.valid_if else outputs


def _may_be_input(member: Member) -> bool:
    """A shared flag that the Fortran sets is its own state."""
    if member.is_shared:
        return not member.is_initialised and not member.use.is_flagged
    return member.role is Role.ARGUMENT and not (member.parent and member.is_initialised)


def _differ(one: Answer, other: Answer) -> bool:
    """A NaN is like a NaN."""
    return one != other and repr(one) != repr(other)


def _repeated(fill: Sequence[int], count: int) -> list[int]:
    return [fill[place % len(fill)] for place in range(count)]


def _flat(value: Any) -> list[Any]:
    return (
        [scalar for item in value for scalar in _flat(item)] if isinstance(value, list) else [value]
    )


def _is_unmoved(is_filled: bool, usual: Any, first: Any, second: Any) -> bool:
    if repr(usual) == repr(first) == repr(second) or usual == first == second:
        return True
    if not is_filled or isinstance(usual, str | bool):
        # A text or a logical that was filled cannot be told from one that was set.
        return is_filled
    return not usual and (first, second) in set(zip(*_FILLS, strict=True))
