"""What a user's routine takes and gives: its arguments, its shared variables and its value."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from availkit.harness.adopted.members import Member, Role, result_of, role_of
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import designated, effects
from availkit.harness.fortran.reading.symbols import Scope, Storage, overlaps_any
from availkit.harness.fortran.reading.usage import Usage, Use, Uses, use_of


class Interface:
    """A procedure, after any that set it up, with all that they need."""

    def __init__(
        self, library: Library, procedure: Procedure, setup: Sequence[Procedure] = ()
    ) -> None:
        self.library, self.procedure, self.setup = library, procedure, tuple(setup)
        self.needed = library.needed((one.source, one.unit) for one in (procedure, *setup))
        self.usage = Usage(library)

    @cached_property
    def members(self) -> dict[str, Member]:
        """By name: the arguments in order, the function's value, and then the shared variables.

        Each is followed by its components.
        """
        members: dict[str, Member] = {}
        for member in (*self._arguments(), *self._shared()):
            if member.name not in members:
                members |= {one.name: one for one in self._with_components(member)}
        return members

    @cached_property
    def scopes(self) -> list[Scope]:
        """Those of every unit that is compiled, the procedure's own first."""
        units = (unit for outer, source in self.needed.items() for unit in source.members_of(outer))
        return [self.procedure.scope, *map(self.library.scope, units)]

    @cached_property
    def reached(self) -> list[Procedure]:
        """The procedure, its set-up, and all that those may call."""
        return self.library.reached([self.procedure, *self.setup])

    @cached_property
    def set_up_arguments(self) -> frozenset[str]:
        """The names that the set-up takes."""
        return frozenset(name for one in self.setup for name in one.arguments)

    def never_given(self, inputs: Collection[str]) -> list[Member]:
        """The shared variables and components that are read, and that nothing gives a value."""
        given = [
            one.storage for name in inputs if (one := self.members.get(name)) and not one.parent
        ]
        found = []
        for one in self.members.values():
            is_open = (one.is_shared or one.parent) and not one.is_struct and not one.is_initialised
            is_open = is_open and one.use.is_read and not one.use.is_set and one.name not in inputs
            if is_open and (one.parent or not overlaps_any(one.storage, given)):
                found.append(one)
                given.append(None if one.parent else one.storage)
        return found

    def is_allocated_within(self, member: Member) -> bool:
        """Whether the Fortran itself allocates a variable, or assigns to the whole of it."""
        wanted = _last_name(member)
        for statement in (s for one in self.reached for s in one.unit.executable):
            action = statement.guarded[1] if statement.guarded else statement
            is_whole = action.assigned and not action.assigned.rstrip().endswith(")")
            is_making = is_whole or action.code.startswith("ALLOCATE(")
            if is_making and any(wanted in effect.sets for effect in effects(action)):
                return True
        return member.root.variable.intent == "out" or member.role is Role.RESULT

    def allocates(self, member: Member) -> bool:
        """Whether an ALLOCATE names a shared variable under any name, or a component of one."""
        if member.parent:
            return member.root.use.is_set and _last_name(member) in self._allocated
        return member.storage in self._allocated

    def may_stay_unallocated(self, member: Member) -> bool:
        """Whether the Fortran asks if it has been allocated, and so provides for its not being."""
        inquiries = (
            call.arguments
            for one in self.reached
            for statement in one.unit.executable
            for effect in effects(statement)
            for call in effect.references()
            if call.name in ("allocated", "associated")
        )
        return member.variable.is_dynamic and any(
            designated(asked[0])[-1:] == (_last_name(member),) for asked in inquiries if asked
        )

    @cached_property
    def _allocated(self) -> set[Storage | str]:
        found = (
            name if name.startswith("%") else one.scope.storage(name)
            for one in self.reached
            for statement in one.unit.executable
            for action in [statement.guarded[1] if statement.guarded else statement]
            if action.code.startswith("ALLOCATE(") and not action.assigned
            for name in effects(action)[0].sets
        )
        return set(filter(None, found))

    @cached_property
    def _uses(self) -> Uses:
        uses: Uses = {}
        for procedure in (*self.setup, self.procedure):
            for key, use in self.usage.of(procedure).items():
                is_local = isinstance(key, str) and key[0] != "%" and key not in procedure.arguments
                if not is_local:
                    uses.setdefault(key, Use()).add(use, is_conditional=False)
        return uses

    def _arguments(self) -> Iterator[Member]:
        for procedure in (*self.setup, self.procedure):
            for name in procedure.arguments:
                variable, role = procedure.scope.variable(name), role_of(procedure, name)
                taking = (one for one in self.setup if name in one.arguments)
                is_set_up = any(self.usage.of(one)[name].is_set for one in taking)
                yield Member(
                    variable, role, procedure.scope, self._uses[name], is_initialised=is_set_up
                )
        if (result := result_of(self.procedure)) is not None:
            yield Member(result, Role.RESULT, self.procedure.scope, Use(is_set=True))

    def _shared(self) -> Iterator[Member]:
        initialised = [storage for scope in self.scopes for storage in scope.initialised()]
        initialised += [
            key
            for one in self.setup
            for key, use in self.usage.of(one).items()
            if isinstance(key, Storage) and use.is_set
        ]
        own = self.usage.own(self.procedure)
        for scope in self.scopes:
            roles = dict.fromkeys(scope.variable_names(), Role.MODULE)
            roles = roles if scope.unit.kind == "MODULE" else {}
            roles |= {name: Role.COMMON for names in scope.commons.values() for name in names}
            for name, role in roles.items():
                if storage := scope.storage(name):
                    yield Member(
                        *(scope.variable(name), role, scope, use_of(self._uses, storage)),
                        storage=storage,
                        is_initialised=overlaps_any(storage, initialised),
                        own_use=use_of(own, storage),
                    )

    def _with_components(self, member: Member) -> Iterator[Member]:
        yield member
        derived = member.variable.derived
        outer = [one.variable.derived for one in member.path[:-1]]
        if derived is None or derived.name in (one and one.name for one in outer):
            return
        named = {one.name: self._uses.get(f"%{one.name}", Use()) for one in derived.components}
        # Where no component is named, the variable is handled as a whole.
        is_read_whole = not any(use.is_ever_read for use in named.values())
        is_set_whole = not any(use.is_set for use in named.values())
        for one in derived.components:
            use = named[one.name]
            own = Use(
                is_read=member.use.is_read and (use.is_read or (is_read_whole and is_set_whole)),
                is_set=member.use.is_set and (use.is_set or is_set_whole),
                is_ever_read=member.use.is_ever_read and use.is_ever_read,
                is_flagged=use.is_flagged,
                is_updated=use.is_updated,
            )
            variable = replace(one, name=f"{member.name}%{one.name}")
            yield from self._with_components(
                replace(member, variable=variable, use=own, parent=member)
            )


def _last_name(member: Member) -> str:
    """As `designated` has it."""
    return "%" * bool(member.parent) + member.name.rpartition("%")[2]
