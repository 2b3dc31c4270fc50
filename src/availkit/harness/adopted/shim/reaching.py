"""How Fortran of ours gets at the user's shared variables, and at what is private."""

from collections.abc import Iterable, Iterator

from availkit.errors import InputError
from availkit.harness.adopted.members import Member, Role
from availkit.harness.adopted.shim.declaring import type_of
from availkit.harness.fortran.building.compiling import Additions
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.statements import laid_out
from availkit.harness.fortran.reading.symbols import Variable, extent_of


class SharedNames:
    """Gathers what one subroutine needs, to have those under names of its own."""

    def __init__(self) -> None:
        #: What must stand before the subroutine, and at its top.
        self.modules: list[str] = []
        self.uses: list[str] = []
        self._added: dict[str, list[str]] = {}
        self._names: dict[Member, str] = {}

    @property
    def additions(self) -> Additions:
        """What must be declared within the user's modules."""
        return tuple((module, tuple(lines)) for module, lines in self._added.items())

    def add(self, module: str, name: str, *declarations: str) -> None:
        """Have a module declare a public name, which the subroutine uses."""
        self._added.setdefault(module, []).extend([*declarations, f"public :: {name}"])
        self.uses.append(f"use {module}, only: {name}")

    def name_of(self, member: Member) -> str:
        """That for a variable of COMMON or of a module."""
        if member not in self._names:
            name = self._names[member] = f"ak_shared{len(self._names)}"
            if member.role is Role.COMMON:
                self.modules += _common_module(name, member)
                self.uses.append(f"use {name}_block, only: {name}")
            elif member.scope.is_public(member.name):
                self.uses.append(f"use {member.holder}, only: {name} => {member.name}")
            else:
                overlay = f"equivalence ({name}, {member.name})"
                self.add(member.holder, name, _declared(name, member.variable), overlay)
        return self._names[member]


def free_form(statements: Iterable[str], name: str = "availkit_shim.f90") -> SourceFile:
    """Statements as a source."""
    lines = (laid_out(None, statement, is_fixed_form=False) for statement in statements)
    return SourceFile(name, "\n".join(lines) + "\n")


def _common_module(name: str, member: Member) -> Iterator[str]:
    """A module with a block as one unit has it, up to a variable. Other units may differ."""
    names = member.scope.commons[member.holder]
    own = [*(f"ak_{place}" for place in range(names.index(member.name))), name]
    yield f"module {name}_block"
    for one, variable in zip(own, map(member.scope.variable, names), strict=False):
        if variable.derived or variable.is_dynamic:
            raise InputError(
                f"COMMON /{member.holder.upper()}/ is not supported: {variable.name.upper()} is a "
                "pointer or of a derived type"
            )
        yield _declared(one, variable)
    yield from (f"common /{member.holder}/ {', '.join(own)}", "end module")


def _declared(name: str, like: Variable) -> str:
    extents = ",".join(str(extent_of(one)) for one in like.dimensions)
    return f"{type_of(like)} :: {name}{f'({extents})' if extents else ''}"
