"""Fitting a draft to real calls, until the routine alone gives what it gave in the program."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

from availkit.harness.adopted.audit import Audit
from availkit.harness.adopted.description import BLANK
from availkit.harness.adopted.drafts.entries import Draft, DraftEntry, distinct
from availkit.harness.adopted.drafts.guesses import Guesses
from availkit.harness.adopted.drafts.observing import sequence_for
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, Role
from availkit.harness.adopted.slots import WORK_SPACE
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.programs.capture.calls import RealCall
from availkit.harness.programs.capture.probes import is_open
from availkit.harness.programs.capture.replaying import Replay
from availkit.harness.programs.capture.seen import (
    as_input,
    cut,
    extent_values,
    fitted_bound,
    own_shape,
    plausible_extents,
    seen_values,
)

_CALLS_AUDITED, _LARGEST_FACTOR = 60, 6


def is_allocated_by_fortran(interface: Interface, member: Member) -> bool:
    """Whether the routine or its set-up may allocate a shared variable, or what holds it."""
    return member.is_shared and any(map(interface.allocates, member.path))


def leaves_of(draft: Draft, *, allocates_its_own: bool = False) -> list[Member]:
    """The variables to capture: all that may go in or come out.

    Where the Fortran is to allocate its shared arrays, no flag may say that it has done so.
    """
    interface, outputs = draft.interface, {one.member for one in draft.entries if one.is_output}
    outputs |= set(filter(draft.is_awaited, interface.members.values()))

    def is_left_out(member: Member) -> bool:
        if member.role is Role.ARGUMENT:
            return member.root.name not in interface.procedure.arguments
        is_flag = member.is_shared and member.use.is_flagged and not member.variable.dimensions
        return allocates_its_own and (is_flag or is_allocated_by_fortran(interface, member))

    members = [
        m
        for m in interface.members.values()
        if m.role is not Role.CALLBACK and not m.obstacle() and not is_left_out(m)
    ]
    own = (
        m for m in members if not m.is_shared and (not m.parent or m.use.is_read or m.use.is_set)
    )
    shared = (
        m for m in distinct(m for m in members if m.is_shared) if m.use.is_read or m in outputs
    )
    return [one for one in (*own, *shared) if not one.is_struct]


class DraftFitter:
    """Starts from a draft that has only the text to go by."""

    def __init__(self, draft: Draft, leaves: Sequence[Member], calls: Sequence[RealCall]) -> None:
        self._draft, self._guesses = draft, Guesses(draft.interface)
        # One description cannot both give an optional argument and leave it out.
        patterns = [
            frozenset(n for n, value in call.before.items() if value is None) for call in calls
        ]
        absent = Counter(patterns).most_common(1)[0][0]
        self.calls = [call for call, own in zip(calls, patterns, strict=True) if own == absent]
        self._leaves = [
            one
            for one in leaves
            if one.name not in absent
            or ("optional" not in one.root.variable.attributes and one.use.is_set)
        ]
        given = [
            one
            for one in self._leaves
            if one.name in self.calls[0].before and one.name not in absent
        ]
        drafted = {one.member: one for one in draft.entries}
        self._inputs = {one for one in given if one in drafted and drafted[one].is_input}
        supplied = {one for one in given if draft.is_supplied(one)}
        # What a flag is for may not show on these calls. One that the routine sets is its state.
        self._flags = {
            one for one in supplied if one.use.is_flagged and not one.variable.dimensions
        }
        self._inputs |= {one for one in supplied if not one.use.is_set} | self._flags
        self._outputs = {
            one
            for one in self._leaves
            if (one in drafted and drafted[one].is_output)
            or self._is_changed(one)
            or draft.is_awaited(one)
        }
        self._outputs |= self._flags
        self._spare = [one for one in given if one not in self._inputs]
        self._counts = [
            one
            for one in given
            if one.variable.type == "integer"
            and not isinstance(self.calls[0].before[one.name], list)
        ]
        self._sizes: dict[str, list[int]] = {}
        self._shapes: dict[Member, list[int | str]] = {}
        for leaf in (one for one in self._leaves if one.name not in absent):
            for node in (node for node in leaf.path if node.variable.dimensions):
                self._shapes[node] = self._shapes.get(node) or self._shape(node, leaf)
        self._tie_sizes()
        self._bounds = {node: own for node in self._shapes if (own := self._lower_bounds(node))}
        #: Why the routine gave no answer when it had all that was captured, if it gave none.
        self.reasons_with_all: list[str] = []

    def settled(self) -> tuple[Draft, Replay]:
        """The draft, and the replay of the calls under it."""
        needed = self._inputs
        self._inputs = needed | set(self._spare)
        for array in filter(is_open, self._shapes):
            self._shorten(array)
        with_all = self._replay()
        best, self.reasons_with_all, self._inputs = with_all.reproduced(), with_all.reasons, needed
        if not self._replay().reproduced() >= best:
            self._inputs = needed | set(self._spare)
            for one in self._spare:
                self._inputs.remove(one)
                if not self._replay().reproduced() >= best:
                    self._inputs.add(one)
            self._outputs |= {one for one in self._inputs - needed if one.use.is_updated}
        longest = self._audit()
        return replace(self._trial(), longest_sequence=longest, obstacle=None), self._replay()

    def shape_of(self, array: Member) -> Sequence[int | str]:
        """As it has been fitted."""
        return self._shapes.get(array, [BLANK])

    def _audit(self) -> int | None:
        """As for a draft from the text alone, but on real calls."""
        replay = self._replay()
        cases = [replay.cases[place] for place in replay.answers]
        if not cases:
            return None
        audit = Audit(replay.caller, cases[:: max(1, len(cases) // _CALLS_AUDITED)])
        hidden, best = set(audit.hidden_inputs()), replay.reproduced()
        self._inputs |= {one for one in self._spare if one.name in hidden and not one.is_shared}
        # Beside a result, a shared variable that is made anew and then read is scratch.
        has_result = any(not one.is_shared for one in self._outputs)
        for one in [
            one
            for one in self._inputs - self._flags
            if one.use.is_set and audit.is_overwritten_unread(one.name)
        ]:
            self._inputs.remove(one)
            if not self._replay().reproduced() >= best:
                self._inputs.add(one)
            elif (
                one.is_shared
                and one.use.is_ever_read
                and has_result
                and not self._draft.is_awaited(one)
            ):
                self._outputs.discard(one)
        return sequence_for(audit.calls_to_show_state())

    def _is_changed(self, leaf: Member) -> bool:
        """Beyond the end of an open array lie other variables."""
        is_work = WORK_SPACE.fullmatch(leaf.name) and leaf.variable.dimensions
        if leaf.is_shared or is_open(leaf) or is_work:
            return False
        return any(
            repr(call.before.get(leaf.name)) != repr(call.after[leaf.name]) for call in self.calls
        )

    def _shape(self, node: Member, leaf: Member) -> list[int | str]:
        """Each extent as the text suggests it, if that is what was seen."""
        values = [
            (call.before if leaf.name in call.before else call.after)[leaf.name]
            for call in self.calls
        ]
        seen = zip(*(own_shape(value or [], node) for value in values), strict=True)
        counts = [call.before for call in self.calls]
        varying = [one.name for one in self._counts if len({own[one.name] for own in counts}) > 1]
        shape: list[int | str] = []
        for guess, own in zip(self._guesses.shape(node), map(list, seen), strict=True):
            options = [guess, *plausible_extents(varying), own[0]]
            fitting = (one for one in options if self._values_of(one) == own)
            shape.append(next(fitting, BLANK))
            if shape[-1] == BLANK:
                shape[-1] = next((n for n, v in self._sizes.items() if v == own), self._new_size())
                self._sizes[str(shape[-1])] = own
        return shape

    def _tie_sizes(self) -> None:
        """A length that is always a few times another is written so, as with two for a node."""
        multiples = {
            name: f"{factor}*{base}"
            for (name, own), (base, theirs) in permutations(self._sizes.items(), 2)
            for factor in range(2, _LARGEST_FACTOR + 1)
            if len(set(own)) > 1 and own == [factor * one for one in theirs]
        }
        for node, shape in self._shapes.items():
            if not is_open(node):
                self._shapes[node] = [multiples.get(str(one), one) for one in shape]

    def _lower_bounds(self, node: Member) -> list[int | str]:
        """None are listed where all are 1."""
        calls = [call for call in self.calls if node.name in call.lower_bounds]
        axes = zip(*(call.lower_bounds[node.name] for call in calls), strict=True)
        names = [one.name for one in self._counts if not one.parent]
        bounds = [fitted_bound(seen, [call.before for call in calls], names) for seen in axes]
        return bounds if set(bounds) - {1} else []

    def _new_size(self) -> str:
        return f"{self._guesses.free_size}_{len(self._sizes) + 1}"

    def _values_of(self, extent: int | str) -> list[int] | None:
        known = {one.name for one in self._counts}
        return (
            extent_values(extent, [call.before for call in self.calls])
            if names_in(str(extent)) <= known
            else None
        )

    def _shorten(self, array: Member) -> None:
        """To the least that the routine stays within. A worker stops one that goes outside."""
        shape, returning = self._shapes[array], set(self._replay().answers)
        taken = self._sizes.get(str(shape[-1])) or self._values_of(shape[-1]) or [0]

        def will_do(extent: int | str) -> bool:
            self._shapes[array] = [*shape[:-1], extent]
            return set(self._replay().answers) >= returning

        low, high = 1, min(taken)
        while low < high:
            low, high = (
                (low, middle) if will_do(middle := (low + high) // 2) else (middle + 1, high)
            )
        options = [
            self._guesses.shape(array)[-1],
            *plausible_extents([one.name for one in self._counts]),
            low,
        ]
        totals = {
            one: sum(values)
            for one in options
            if (values := self._values_of(one)) and max(values) >= low
        }
        if not any(map(will_do, sorted(totals, key=totals.__getitem__))):
            self._shapes[array] = shape

    def _replay(self) -> Replay:
        return Replay(self._trial(), self.calls, self._sizes)

    def _trial(self) -> Draft:
        lists = (*self._shapes.values(), *self._bounds.values())
        named = {name for own in lists for one in own for name in names_in(str(one))}
        inputs = self._inputs | {one for one in self._counts if one.name in named}
        nodes = {node for leaf in self._leaves for node in leaf.path}
        members = self._draft.interface.members.values()
        entries = [self._entry(one, one in inputs) for one in members if one in nodes]
        sizes = {
            n: {"min": min(own), "max": max(own)} for n, own in self._sizes.items() if n in named
        }
        return replace(self._draft, entries=entries, seen_sizes=sizes)

    def _entry(self, member: Member, is_input: bool) -> DraftEntry:
        settings: dict[str, Any] = {}
        if is_input:
            values = [call.before[member.name] for call in self.calls]
            if is_open(member) and (lengths := self._values_of(self._shapes[member][-1])):
                shapes = (
                    [*own_shape(v, member)[:-1], n] for v, n in zip(values, lengths, strict=True)
                )
                values = [
                    cut(v, list(map(min, s, own_shape(v, member))))
                    for v, s in zip(values, shapes, strict=True)
                ]
            settings = seen_values(member, as_input(values, member))
        if member in self._shapes:
            settings["shape"] = self._shapes[member]
        if member in self._bounds:
            settings["lower_bounds"] = self._bounds[member]
        return DraftEntry(member, settings, member in self._outputs)
