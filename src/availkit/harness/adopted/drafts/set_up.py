"""Finding the routines that must be called before another, to give its shared variables values."""

import re
from collections.abc import Iterator
from contextlib import suppress

from availkit.errors import InputError
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, obstacles
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.usage import use_of

_NAMED_SO = re.compile(r"init|set_?up|start|create|new")
#: One that is named so plainly may end by calling the routine itself, for the state at the start.
_NAMED_PLAINLY = re.compile(r"init|set_?up")
_READS_INPUT = re.compile(r"(IF\(.*\))?READ(\((UNIT=)?[*5][,)]|[*\d])")
#: A file may have its COMMON from an INCLUDE, and is then known only by a routine's name.
_MAY_SET_UP = r"subroutine\s*\w*(?:ini|set|start|load|read|rd|inp|tab)"
_MOST_ROUTINES = 4


def with_set_up(interface: Interface) -> Interface:
    """One set-up may need another before it."""
    for _ in range(_MOST_ROUTINES):
        if (found := _best(interface)) is None:
            break
        with suppress(InputError):
            interface = Interface(interface.library, interface.procedure, [found, *interface.setup])
    return interface


def _best(interface: Interface) -> Procedure | None:
    """What has a first value may have only a stand-in, if a routine named like INIT sets it."""
    lacking = [one for one in interface.never_given(()) if one.is_shared and not one.parent]
    lacking += [one for one in interface.members.values() if _is_bare_struct(one)]
    constant = [
        one
        for one in interface.members.values()
        if one.is_shared and not one.parent and one.use.is_read and not one.use.is_set
    ]
    scores = {}
    for candidate in _candidates(interface, [*lacking, *constant]):
        is_named_so = bool(_NAMED_SO.search(candidate.name))
        with suppress(InputError):
            needed = sum(_sets(interface, candidate, one) for one in lacking)
            count = needed + sum(_sets(interface, candidate, one) for one in constant * is_named_so)
            may_call = bool(needed and _NAMED_PLAINLY.search(candidate.name))
            if count and _can_run(interface, candidate, may_call_routine=may_call):
                host = candidate.scope.host
                scores[candidate] = count, not host or host.is_public(candidate.name), is_named_so
    return max(scores, key=scores.__getitem__, default=None)


def _is_bare_struct(member: Member) -> bool:
    """A variable of a derived type that we cannot fill ourselves, and that nothing has."""
    derived = member.variable.derived
    is_closed = derived and any("private" in one.attributes for one in derived.components)
    is_open = member.use.is_read and not member.is_initialised and not member.parent
    return bool(is_open and (is_closed or (derived and member.is_shared and not member.use.is_set)))


def _candidates(interface: Interface, wanted: list[Member]) -> Iterator[Procedure]:
    """Those in the files that name a block or a module in question."""
    library = interface.library
    holders = {one.holder for one in wanted if one.is_shared}
    holders |= {one.variable.derived.module for one in wanted if one.variable.derived}
    including = list(library.mentioning("include", _MAY_SET_UP)) if holders else []
    for holder in sorted(holders):
        pattern = rf"(?:common\s*/\s*|module\s+|use\b.*\b){re.escape(holder)}\b"
        for one in dict.fromkeys(
            library.procedures([*library.mentioning(holder, pattern), *including])
        ):
            outer = one.unit.outermost
            is_near = holder in (outer.name.lower(), *outer.modules, *one.unit.modules) or any(
                f"/{holder.upper()}/" in statement.code for statement in one.unit.specification
            )
            if is_near and one not in interface.reached:
                yield one


def _sets(interface: Interface, candidate: Procedure, member: Member) -> bool:
    uses = interface.usage.of(candidate)
    if member.storage:
        return use_of(uses, member.storage).is_set
    is_same = member.name in candidate.arguments and _NAMED_SO.search(candidate.name)
    own = candidate.scope.variable(member.name).derived
    theirs = member.variable.derived
    return bool(is_same and own and theirs and own.name == theirs.name and uses[member.name].is_set)


def _can_run(interface: Interface, candidate: Procedure, *, may_call_routine: bool) -> bool:
    """A driver, which calls the routine itself or reads its input, is no set-up."""
    reached = interface.library.reached([candidate])
    statements = (statement for one in reached for statement in one.unit.executable)
    is_driver = interface.procedure in reached and not may_call_routine
    if is_driver or any(_READS_INPUT.match(one.code) for one in statements):
        return False
    # An argument of one name is one variable, in the set-up and in the routine.
    alike = (
        (candidate.scope.variable(name), interface.members[name].variable)
        for name in candidate.arguments
        if name in interface.members and not interface.members[name].is_shared
    )
    is_fit = all(
        (one.type, one.kind, len(one.dimensions)) == (other.type, other.kind, len(other.dimensions))
        or (one.derived and other.derived)
        for one, other in alike
    )
    return is_fit and not any(obstacles(candidate))
