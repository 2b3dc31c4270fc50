"""One variable of a routine's interface, and what keeps one from being passed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.symbols import Scope, Storage, Variable, extent_of
from availkit.harness.fortran.reading.usage import Use

_NO_OVERLAY = {"allocatable", "pointer", "target", "protected"}
_KINDS = {"real": (4, 8), "complex": (4, 8), "integer": (1, 2, 4, 8), "logical": (1, 2, 4, 8)}


class Role(Enum):
    """How a variable reaches the routine."""

    ARGUMENT = "argument"
    RESULT = "function's value"
    COMMON = "COMMON variable"
    MODULE = "module variable"
    CALLBACK = "procedure"
    #: These two are not the Fortran's: how many times in a row it is called, and an array's length.
    COUNTER = "number of calls"
    SIZE = "size"


@dataclass(frozen=True, eq=False)
class Member:
    """A variable or a component of one. That has the role of its variable, and a name like a%b."""

    variable: Variable
    role: Role
    scope: Scope
    use: Use
    parent: "Member | None" = None
    #: These are of a shared variable.
    storage: Storage | None = None
    #: Whether DATA, its declaration or a set-up routine gives it a value.
    is_initialised: bool = False
    #: What the routine does with it by itself, apart from its callees.
    own_use: Use | None = None

    @property
    def name(self) -> str:
        """In lower case."""
        return self.variable.name

    @property
    def path(self) -> "tuple[Member, ...]":
        """From the variable down to this."""
        return (*self.parent.path, self) if self.parent else (self,)

    @property
    def root(self) -> "Member":
        """The variable that it is, or is a component of."""
        return self.path[0]

    @property
    def holder(self) -> str:
        """The COMMON block or the module that holds it."""
        return self.storage.holder.strip("/").partition(" ")[0] if self.storage else ""

    @property
    def is_shared(self) -> bool:
        """Whether it is in COMMON or in a module."""
        return self.role in (Role.COMMON, Role.MODULE)

    @property
    def is_struct(self) -> bool:
        """Whether it is of a derived type."""
        return "(" in self.variable.type

    @property
    def is_open_ended(self) -> bool:
        """Whether its declaration leaves its last extent to the caller: X(*), X(:) or X(1)."""
        last = self.variable.dimensions[-1]
        is_plain_argument = self.role is Role.ARGUMENT and self.parent is None
        return last.endswith(("*", ":")) or (last == "1" and is_plain_argument)

    def extents(self) -> list[int | str | None]:
        """Each as a number, or as an expression of other variables; None if it is not declared."""
        extents = [
            None if "size(" in d or "len(" in d else extent_of(d) for d in self.variable.dimensions
        ]
        return [*extents[:-1], None] if extents and self.is_open_ended else extents

    def length(self) -> int | None:
        """That of a character variable, if it is fixed."""
        return int(self.variable.length) if self.variable.length.isdigit() else None

    def obstacle(self) -> str | None:
        """Why it cannot be given or read, if it cannot."""
        if self.parent and (outer := self.parent.obstacle()):
            return outer
        is_hidden = (
            self.role is Role.MODULE and not self.parent and not self.scope.is_public(self.name)
        )
        # We reach a private variable by EQUIVALENCE, which some cannot take part in.
        is_hidden &= self.is_struct or bool(self.variable.attributes & _NO_OVERLAY)
        if is_hidden or (self.parent and "private" in self.variable.attributes):
            return f"{self.name.upper()} is PRIVATE"
        return obstacle_of(self.variable)


def result_of(procedure: Procedure) -> Variable | None:
    """The value of a function, under the procedure's own name."""
    if procedure.unit.kind != "FUNCTION":
        return None
    variable = declared_result(procedure)
    attributes, dimensions = variable.attributes - {"external", "private"}, variable.dimensions
    if any("size(" in one or "?" in one for one in dimensions):
        # The assignment of the result finds its shape.
        attributes, dimensions = attributes | {"allocatable"}, (":",) * len(dimensions)
    return replace(variable, name=procedure.name, attributes=attributes, dimensions=dimensions)


def declared_result(procedure: Procedure) -> Variable:
    """The variable that holds a function's value."""
    found = procedure.scope.lookup(procedure.name)
    return procedure.scope.variable((found and found[1].result) or procedure.name)


def role_of(procedure: Procedure, name: str) -> Role:
    """Whether an argument is data or a procedure."""
    is_called = "external" in procedure.scope.variable(name).attributes
    return Role.CALLBACK if is_called else Role.ARGUMENT


def obstacles(procedure: Procedure) -> Iterator[str]:
    """What availkit does not support in a procedure's heading."""
    for name in procedure.arguments:
        if name == "*":
            yield "it has an alternate return (*)"
        elif role_of(procedure, name) is Role.ARGUMENT:
            variable = procedure.scope.variable(name)
            # An optional argument that we cannot give is simply left out.
            if (obstacle := obstacle_of(variable)) and "optional" not in variable.attributes:
                yield obstacle
    if (result := result_of(procedure)) and (obstacle := obstacle_of(result)):
        yield obstacle


def obstacle_of(variable: Variable) -> str | None:
    """Why a variable cannot be passed, if it cannot."""
    name, derived = variable.name.upper(), variable.derived
    if "external" in variable.attributes:
        return f"{name} is a pointer to a procedure"
    if variable.dimensions == ("..",):
        return f"{name} is of assumed rank"
    if "(" in variable.type:
        if derived is None or derived.name.lower() == "star":
            return f"{name} may be of any type"
        if "ABSTRACT" in derived.symbol.attributes:
            return f"{name} is of the abstract type {derived.name.upper()}"
        if not derived.module or derived.module.startswith(("iso_", "__")):
            return f"{name} is of the type {derived.name.upper()}, which no module here defines"
    elif variable.type == "character":
        return f"{name} is CHARACTER of kind {variable.kind}" if variable.kind != 1 else None
    elif variable.type not in _KINDS:
        return f"{name} is of a type that availkit does not know"
    elif variable.kind not in _KINDS[variable.type]:
        return f"{name} is {variable.type.upper()} of kind {variable.kind}"
    return None
