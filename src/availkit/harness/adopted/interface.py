"""What can be given to a user's routine and read from it: arguments, COMMON, and its value."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

from availkit.harness.fortran.reading.declarations import Scope, Variable
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import effects
from availkit.harness.fortran.reading.usage import Usage, Use

_KINDS = {"real": (4, 8), "complex": (4, 8), "integer": (1, 2, 4, 8), "logical": (1, 2, 4, 8)}


class Role(Enum):
    """How a variable reaches the routine."""

    ARGUMENT = "argument"
    RESULT = "function's value"
    COMMON = "COMMON variable"
    MODULE = "module variable"
    CALLBACK = "procedure"
    #: Not the Fortran's: how many times in a row it is called.
    COUNTER = "number of calls"


@dataclass(frozen=True)
class Member:
    """One variable of the interface."""

    variable: Variable
    role: Role
    scope: Scope
    use: Use
    #: The COMMON block or the module that holds it.
    holder: str = ""

    @property
    def name(self) -> str:
        """In lower case."""
        return self.variable.name

    @property
    def is_shared(self) -> bool:
        """Whether it is in COMMON or in a module."""
        return self.role in (Role.COMMON, Role.MODULE)

    @property
    def is_open_ended(self) -> bool:
        """Whether its declaration leaves its last extent to the caller: X(*), X(:) or X(1)."""
        last = self.variable.dimensions[-1]
        return last.endswith(("*", ":")) or (last == "1" and self.role is Role.ARGUMENT)

    def extents(self) -> list[int | str | None]:
        """Each as a number, or as an expression of other variables; None if it is not declared."""
        extents = [self._extent(dimension) for dimension in self.variable.dimensions]
        return [*extents[:-1], None] if extents and self.is_open_ended else extents

    def length(self) -> int | None:
        """That of a character variable, if it is fixed."""
        length = self._extent(self.variable.length)
        return length if isinstance(length, int) else None

    def _extent(self, dimension: str) -> int | str | None:
        lower, _, upper = dimension.rpartition(":")
        if upper in ("", "*") or "size(" in upper or "len(" in upper:
            return None
        expression = {"": upper, "1": upper, "0": f"{upper}+1"}.get(lower, f"{upper}-({lower})+1")
        try:
            return int(self.scope.value(expression))
        except ValueError:
            pass
        for name in names_in(expression):
            if "parameter" in self.scope.variable(name).attributes:
                try:
                    expression = re.sub(rf"\b{name}\b", str(self.scope.constant(name)), expression)
                except ValueError:
                    return None
        return expression


class Interface:
    """A procedure, after any that set it up, with all that they need."""

    def __init__(
        self, library: Library, procedure: Procedure, setup: Sequence[Procedure] = ()
    ) -> None:
        self.library, self.procedure, self.setup = library, procedure, tuple(setup)
        self.needed = library.needed([procedure, *setup])

    @cached_property
    def members(self) -> dict[str, Member]:
        """By name: the arguments in order, the function's value, and then the shared variables."""
        usage = Usage(self.library)
        uses: dict[str, Use] = {}
        for procedure in (*self.setup, self.procedure):
            for name, use in usage.of(procedure).items():
                uses.setdefault(name, Use()).add(use, is_conditional=False)
        members: dict[str, Member] = {}
        for member in (*self._arguments(), *self._shared()):
            use = member.use if member.role is Role.RESULT else uses.get(member.name, Use())
            members.setdefault(member.name, replace(member, use=use))
        return members

    @property
    def scopes(self) -> list[Scope]:
        """Those of every unit that is compiled, the procedure's own first."""
        units = (u for outer, s in self.needed.items() for u in s.units if outer in (u, u.host))
        return [self.procedure.scope, *filter(None, map(self.library.scope, units))]

    def never_given(self, inputs: Collection[str]) -> list[str]:
        """The shared variables that are read, and that neither code nor case gives a value."""
        initialised = {name for scope in self.scopes for name in scope.initialised}
        return [
            one.name
            for one in self.members.values()
            if one.is_shared and one.use.is_read and not one.use.is_set
            if one.name not in initialised and one.name not in inputs
        ]

    def _arguments(self) -> Iterator[Member]:
        for procedure in (*self.setup, self.procedure):
            for name in procedure.arguments:
                yield Member(
                    procedure.scope.variable(name), role_of(procedure, name), procedure.scope, Use()
                )
        if (result := result_of(self.procedure)) is not None:
            yield Member(result, Role.RESULT, self.procedure.scope, Use(is_set=True))

    def _shared(self) -> Iterator[Member]:
        for scope in self.scopes:
            for block, names in scope.commons.items():
                for name in names:
                    yield Member(scope.variable(name), Role.COMMON, scope, Use(), block)
            if scope.unit.kind == "MODULE":
                for name in filter(scope.is_public, scope.variable_names()):
                    yield Member(scope.variable(name), Role.MODULE, scope, Use(), scope.unit.name)


def result_of(procedure: Procedure) -> Variable | None:
    """The value of a function, under the procedure's own name."""
    if procedure.unit.kind != "FUNCTION":
        return None
    is_entry = procedure.name in procedure.scope.entries
    variable = procedure.scope.variable(procedure.name if is_entry else procedure.scope.result)
    return replace(variable, name=procedure.name)


def role_of(procedure: Procedure, name: str) -> Role:
    """Whether an argument is data or a procedure, which old code need not declare."""
    variable = procedure.scope.variable(name)
    if "external" in variable.attributes:
        return Role.CALLBACK
    if variable.dimensions or variable.type == "character":
        return Role.ARGUMENT
    steps = (effect for statement in procedure.unit.executable for effect in effects(statement))
    is_called = any(one.name == name for effect in steps for one in effect.references())
    return Role.CALLBACK if is_called else Role.ARGUMENT


def obstacles(procedure: Procedure) -> Iterator[str]:
    """What availkit does not support in a procedure's heading."""
    host = procedure.scope.host
    if host and not host.is_public(procedure.name):
        yield f"it is PRIVATE to the module {host.unit.name}"
    if not host and "BIND(C" in procedure.unit.statements[0].code:
        yield "it is BIND(C), and not in a module"
    for name in procedure.arguments:
        if name == "*":
            yield "it has an alternate return (*)"
        elif role_of(procedure, name) is Role.ARGUMENT:
            variable = procedure.scope.variable(name)
            # An optional argument that we cannot give is simply left out.
            if (obstacle := obstacle_of(variable)) and "optional" not in variable.attributes:
                yield obstacle
            is_assumed = any(dimension.endswith(":") for dimension in variable.dimensions)
            if not host and (is_assumed or variable.attributes & {"optional", "value"}):
                yield (
                    f"{name.upper()} is OPTIONAL, VALUE or of assumed shape, and the routine is "
                    "not in a module"
                )
    if (result := result_of(procedure)) and (obstacle := obstacle_of(result)):
        yield obstacle
    elif result and result.dimensions and not host:
        yield "it returns an array, and is not in a module"


def obstacle_of(variable: Variable) -> str | None:
    """Why a variable cannot be passed, if it cannot."""
    name = variable.name.upper()
    if "(" in variable.type:
        return f"{name} is of a derived type, {variable.type.upper()}"
    for attribute in sorted(variable.attributes & {"pointer", "allocatable"}):
        return f"{name} is {attribute.upper()}"
    if variable.dimensions == ("..",):
        return f"{name} is of assumed rank"
    if variable.type != "character" and variable.kind not in _KINDS[variable.type]:
        kind = f"kind {variable.kind}" if variable.kind else "a kind that no source here defines"
        return f"{name} is {variable.type.upper()} of {kind}"
    return None
