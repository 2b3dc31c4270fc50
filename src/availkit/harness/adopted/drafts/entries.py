"""What a draft says of each variable: whether it goes in or comes out, and with what values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from availkit.harness.adopted.callbacks import find_call_site
from availkit.harness.adopted.description import BLANK
from availkit.harness.adopted.drafts.guesses import Guesses
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, Role
from availkit.harness.adopted.slots import WORK_SPACE
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.symbols import Storage, overlaps_any
from availkit.harness.fortran.reading.usage import Use


@dataclass(frozen=True)
class DraftEntry:
    """One variable's line."""

    member: Member
    settings: dict[str, Any]
    is_output: bool
    #: What the user must still write, and what was guessed.
    to_fill: tuple[str, ...] = ()
    to_check: tuple[str, ...] = ()

    @property
    def is_input(self) -> bool:
        """Whether it is given values."""
        return bool(self.settings.keys() & {"min", "choices", "value"})

    @property
    def direction(self) -> str:
        """In a word or two."""
        if self.member.role is Role.CALLBACK:
            return "callback"
        if self.member.is_struct:
            return "by its components"
        return {(True, True): "in and out", (True, False): "in", (False, True): "out"}.get(
            (self.is_input, self.is_output), "work space"
        )

    @property
    def declared(self) -> str:
        """Such as REAL*8 X(N)."""
        variable = self.member.variable
        if self.member.role is Role.CALLBACK:
            return f"EXTERNAL {variable.name.upper()}"
        size = variable.kind * (2 if variable.type == "complex" else 1)
        shown = f"*({variable.length})" if variable.type == "character" else f"*{size}" * bool(size)
        axes = f"({','.join(variable.dimensions)})" if variable.dimensions else ""
        declared = f"{variable.type}{shown} {variable.name}{axes}".upper()
        if not self.member.is_shared:
            return declared
        holder = self.member.holder.upper()
        if self.member.role is Role.MODULE:
            return f"{declared} in the module {holder}"
        return f"{declared} in {f'COMMON /{holder}/' if holder else 'blank COMMON'}"


@dataclass(frozen=True)
class Draft:
    """All that a description is to say. Its paths are relative to the working folder."""

    interface: Interface
    sources: Sequence[Path]
    flags: Sequence[str]
    entries: list[DraftEntry]
    files: Sequence[Path] = ()
    #: For a routine that keeps state, the most calls in a row that are to be tried.
    longest_sequence: int | None = None
    #: Why the routine could not be run, to see what it does. None once it has been.
    obstacle: str | None = ""
    #: The rest are from a program's real calls.
    captured: Path | None = None
    seen_sizes: dict[str, dict[str, int]] | None = None
    #: What the rest of that program reads, and leaves to the routine to set.
    awaited: Sequence[Storage] = ()
    #: What the rest of that program sets.
    supplied: Sequence[Storage] = ()

    def is_supplied(self, member: Member) -> bool:
        """Whether a shared variable is an input from the program, though it has a default."""
        return member.use.is_read and overlaps_any(member.storage, self.supplied)

    def is_awaited(self, member: Member) -> bool:
        """Whether a shared variable is a result for the program, though it looks like scratch."""
        return member.use.is_set and overlaps_any(member.storage, self.awaited)

    @property
    def shown(self) -> list[DraftEntry]:
        """Without the shared variables that turn out to be neither inputs nor outputs."""
        leaves = (one.member for one in self.entries if one.is_input or one.is_output)
        taking_part = {node for leaf in leaves for node in leaf.path}
        return [
            one
            for one in self.entries
            if one.member in taking_part
            or not (one.member.is_shared or one.member.parent)
            or (one.member.variable.is_dynamic and one.settings and not one.member.is_shared)
        ]

    @property
    def sizes(self) -> dict[str, dict[str, int]]:
        """The lengths that no argument gives."""
        if self.seen_sizes is not None:
            return self.seen_sizes
        guesses = Guesses(self.interface)
        extents = (extent for one in self.entries for extent in one.settings.get("shape", ()))
        is_used = any(guesses.free_size in names_in(str(extent)) for extent in extents)
        return {guesses.free_size: {"min": 1, "max": guesses.longest}} if is_used else {}

    def left_out(self) -> tuple[list[str], list[str]]:
        """The shared variables that the Fortran initialises and reads, and those that it sets."""
        shown = [one.member.storage for one in self.shown if one.member.storage]
        others = [
            one
            for one in self.interface.members.values()
            if one.storage and not one.parent
            if not overlaps_any(one.storage, shown)
        ]
        in_use = (one for one in others if one.use.is_ever_read or one.use.is_set)
        lists: tuple[list[str], list[str]] = [], []
        for one in distinct(in_use):
            lists[not one.is_initialised].append(one.name)
        return lists


def draft_entries(interface: Interface) -> list[DraftEntry]:
    """A line for each argument, and for each shared variable that may go in or come out."""
    guesses, members = Guesses(interface), interface.members.values()
    own = [one for one in members if not one.is_shared]
    has_result = any(one.use.is_set and not _is_work(one) and not one.is_initialised for one in own)
    entries = []
    for member in own:
        if member.role is Role.CALLBACK and "optional" not in member.variable.attributes:
            entries.append(_callback(interface, member))
        elif member.role is not Role.CALLBACK and not member.obstacle():
            is_input = member.use.is_read or member.name in guesses.integers
            is_input &= not (member.use.is_set and guesses.comments.is_output_only(member.name))
            is_input &= not (member.parent and member.is_initialised)
            is_output = member.use.is_set and _is_set_by_routine(interface, member)
            is_work = _is_work(member)
            entries.append(
                entry_of(
                    interface, member, is_input and not is_work, is_output and not is_work, guesses
                )
            )
    for member in distinct(one for one in members if one.is_shared and not one.obstacle()):
        use, direct = member.use, member.own_use or Use()
        is_open = use.is_read and not member.is_initialised and not use.is_flagged
        # ALLOCATE fails on a variable that we have given values.
        is_open &= bool(member.parent) or member.is_struct or not interface.allocates(member)
        # Beside a result of the routine's own, what it sets and reads is scratch or a memory,
        # unless it is carried forward.
        is_open &= not (has_result and use.is_set) or use.is_updated
        is_input = is_open and (not use.is_set or use.is_updated or direct.is_read)
        is_result = direct.is_set and not (has_result and use.is_ever_read)
        is_output = is_result or is_input or not (has_result or _sets_any(members))
        is_output &= use.is_set and not _is_work(member) and not use.is_flagged
        if is_open or is_output or member.is_struct:
            entries.append(entry_of(interface, member, is_input, is_output, guesses))
    return entries


def entry_of(
    interface: Interface, member: Member, is_input: bool, is_output: bool, guesses: Guesses
) -> DraftEntry:
    """With guesses at what it needs."""
    is_input, is_output = is_input and not member.is_struct, is_output and not member.is_struct
    settings = guesses.values(member) if is_input else {}
    to_fill = ["its choices"] if BLANK in settings.get("choices", ()) else []
    to_fill += ["its value"] if settings.get("value") == BLANK else []
    to_check = []
    if settings and not to_fill and member.variable.type != "logical":
        to_check.append(f"its {'range' if 'min' in settings else next(iter(settings))}")
    is_allocated = member.variable.is_dynamic and not is_input
    if is_allocated:
        is_idle = not member.use.is_read and not member.use.is_set
        is_made = interface.is_allocated_within(member) and not (
            member.is_struct and member.use.is_read
        )
        is_allocated = is_idle or is_made or member.is_initialised
    if member.variable.dimensions and not is_allocated:
        settings["shape"] = guesses.shape(member)
        if any(BLANK in str(extent) for extent in settings["shape"]):
            settings["shape"] = [BLANK if BLANK in str(one) else one for one in settings["shape"]]
            to_fill.append("its shape")
        elif None in member.extents():
            to_check.append("its shape")
    return DraftEntry(member, settings, is_output, tuple(to_fill), tuple(to_check))


def _is_work(member: Member) -> bool:
    own = member.name.rpartition("%")[2]
    return bool(member.use.is_set and member.variable.dimensions and WORK_SPACE.fullmatch(own))


def _is_set_by_routine(interface: Interface, member: Member) -> bool:
    """And not by its set-up alone."""
    uses = interface.usage.of(interface.procedure)
    if member.role is Role.RESULT or not interface.setup:
        return True
    own = member.root.name in interface.procedure.arguments and uses[member.root.name].is_set
    return own and (
        not member.parent or uses.get(f"%{member.name.rpartition('%')[2]}", Use()).is_set
    )


def _sets_any(members: Iterable[Member]) -> bool:
    return any(one.own_use and one.own_use.is_set and not one.use.is_flagged for one in members)


def distinct(members: Iterable[Member]) -> list[Member]:
    """Where units have other names for the same storage, the first unit's."""
    found: list[Member] = []
    for one in members:
        others = (other for other in found if other.scope is not one.scope)
        if not overlaps_any(one.storage, (other.storage for other in others)):
            found.append(one)
    return found


def _callback(interface: Interface, member: Member) -> DraftEntry:
    settings: dict[str, Any] = {"callback": BLANK}
    site = find_call_site(interface.library, interface.procedure, member.name)
    to_check: tuple[str, ...] = ()
    is_open = site and (site.result is None or any(one.dimensions for one in site.parameters))
    if site and is_open and not site.is_declared:
        settings["parameters"] = [
            one.name + (f"({','.join(one.dimensions)})" if one.dimensions else "")
            for one in site.parameters
        ]
        to_check = ('its parameters: write "out" or "inout" before each one that it sets',)
    return DraftEntry(member, settings, False, ('its callback, as "FILE.py:NAME"',), to_check)
