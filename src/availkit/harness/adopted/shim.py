"""The Fortran that lets a worker call a user's routine: with plain arrays, and nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from availkit.errors import InputError
from availkit.harness.adopted.callbacks import Callback
from availkit.harness.adopted.interface import Interface, Member, Role, obstacle_of, result_of
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.reading.declarations import Scope, Variable
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.usage import Use

ENTRY = "availkit_adopted"
#: The room for a text that the Fortran writes, where it leaves the length to the caller.
LONGEST_TEXT = 256
_MODULE = "availkit_shim"

_ASKING = """\
  use iso_c_binding, only: c_int, c_loc, c_ptr
  implicit none
  interface
    subroutine availkit_ask(callback, addresses) bind(c)
      import
      integer(c_int), value :: callback
      type(c_ptr) :: addresses(*)
    end subroutine
  end interface"""


def shim_signature(slots: Sequence[Slot]) -> Signature:
    """A text crosses as its bytes, along a first axis of their own."""
    arguments = []
    for slot in slots:
        variable = replace(slot.variable, dimensions=(":",) * len(slot.extents))
        if variable.type == "character":
            variable = replace(
                variable, type="integer", kind=1, dimensions=(":", *variable.dimensions)
            )
        arguments.append(variable)
    return Signature(ENTRY, tuple(arguments), _MODULE)


def shim_source(
    interface: Interface, slots: Sequence[Slot], callbacks: Sequence[Callback]
) -> SourceFile:
    """A subroutine that sets the shared variables, makes the calls, and reads those again."""
    shim = _Shim(interface, slots, callbacks)
    lines = [
        f"module {_MODULE}",
        "contains",
        f"subroutine {ENTRY}({_continued([f'ak_in{place}' for place in range(len(slots))])})",
        *shim.uses,
        "implicit none",
        *shim.declarations,
        *shim.before,
        *shim.calls,
        *shim.after,
        "end subroutine",
        "end module",
        *(line for number, one in enumerate(callbacks) for line in _callback(number, one)),
    ]
    return SourceFile("availkit_shim.f90", "\n".join(lines) + "\n")


class _Shim:
    """Its own names begin with ak_, so that they meet none of the user's."""

    def __init__(
        self, interface: Interface, slots: Sequence[Slot], callbacks: Sequence[Callback]
    ) -> None:
        self.uses: list[str] = []
        self.declarations: list[str] = [
            "integer :: ak_call",
            "logical, save :: ak_set_up = .false.",
        ]
        self.before: list[str] = []
        self.after: list[str] = []
        #: What is passed for each of the user's names.
        self._actual: dict[str, str] = {}
        self._blocks: dict[str, Scope] = {}
        for place, (slot, passed) in enumerate(
            zip(slots, shim_signature(slots).arguments, strict=True)
        ):
            self._add_slot(place, slot, passed)
        for number, callback in enumerate(callbacks):
            self._actual[callback.name] = f"ak_callback{number}"
            self._declare_external(f"ak_callback{number}", callback.site.result)
        set_up = [self._call(number, one, None) for number, one in enumerate(interface.setup)]
        count = next(
            (f"ak_in{p}" for p, s in enumerate(slots) if s.member.role is Role.COUNTER), "1"
        )
        procedure = interface.procedure
        call = self._call(len(set_up), procedure, self._actual.get(procedure.name))
        self.calls = [
            *("if (.not. ak_set_up) then", *set_up, "ak_set_up = .true.", "end if"),
            *(f"do ak_call = 1, {count}", "call availkit_clear_stack()", call, "end do"),
        ]

    def _add_slot(self, place: int, slot: Slot, passed: Variable) -> None:
        name = f"ak_in{place}"
        axes = f"({','.join(passed.dimensions)})" if passed.dimensions else ""
        self.declarations.append(f"{_type(passed)}{', contiguous' if axes else ''} :: {name}{axes}")
        actual, copies = name, []
        if slot.variable.type == "character":
            actual = f"ak_text{place}"
            extents = ",".join(f"size({name},{axis + 2})" for axis in range(len(slot.extents)))
            self.declarations.append(
                f"character(size({name},1)) :: {actual}{f'({extents})' if extents else ''}"
            )
            text = f"transfer({name}, {actual})"
            self.before.append(
                f"{actual} = {f'reshape({text}, shape({actual}))' if extents else text}"
            )
            copies.append(f"{name} = reshape(transfer({actual}, {name}), shape({name}))")
        if slot.member.is_shared:
            shared = self._shared(place, slot.member)
            if slot.extents:
                sections = ",".join(
                    f"lbound({shared},{a}):lbound({shared},{a})+size({actual},{a})-1"
                    for a in range(1, len(slot.extents) + 1)
                )
                shared += f"({sections})"
            if slot.is_input:
                self.before.append(f"{shared} = {actual}")
            copies.insert(0, f"{actual} = {shared}")
        self.after += copies
        self._actual[slot.name] = actual

    def _shared(self, place: int, member: Member) -> str:
        """The shim's name for a variable of COMMON or of a module."""
        if member.role is Role.MODULE:
            self.uses.append(f"use {member.holder}, only: ak_shared{place} => {member.name}")
            return f"ak_shared{place}"
        block, names = member.holder, member.scope.commons[member.holder]
        if block not in self._blocks:
            self._blocks[block] = member.scope
            own = [f"ak_{block}_{position}" for position in range(len(names))]
            for name, original in zip(own, names, strict=True):
                self.declarations.append(_common_declaration(name, original, member))
            self.declarations.append(f"common /{block}/ {_continued(own)}")
        elif self._blocks[block].commons[block] != names:
            raise InputError(
                f"{member.scope.unit.name} and {self._blocks[block].unit.name} name the variables "
                f"of COMMON /{block.upper()}/ differently; in the TOML file, use the names "
                "from only one of the two"
            )
        return f"ak_{block}_{names.index(member.name)}"

    def _call(self, number: int, procedure: Procedure, target: str | None) -> str:
        name, host, result = procedure.name, procedure.scope.host, result_of(procedure)
        if host:
            self.uses.append(f"use {host.unit.name}, only: ak_procedure{number} => {name}")
            name = f"ak_procedure{number}"
        else:
            self._declare_external(name, result)
        given = [one for one in procedure.arguments if one in self._actual]
        arguments = _continued(
            [f"{one}={self._actual[one]}" if host else self._actual[one] for one in given]
        )
        if result and target is None:
            target = f"ak_unused{number}"
            self.declarations.append(f"{_type(result)} :: {target}")
        return f"{target} = {name}({arguments})" if result else f"call {name}({arguments})"

    def _declare_external(self, name: str, result: Variable | None) -> None:
        declaration = f"{_type(result)}, external :: {name}" if result else f"external {name}"
        if declaration not in self.declarations:
            self.declarations.append(declaration)


def _common_declaration(name: str, original: str, within: Member) -> str:
    member = Member(within.scope.variable(original), Role.COMMON, within.scope, Use())
    extents = member.extents()
    obstacle = obstacle_of(member.variable)
    if obstacle or not all(isinstance(extent, int) for extent in extents):
        cause = obstacle or f"the size of {original.upper()} cannot be worked out"
        raise InputError(f"COMMON /{within.holder.upper()}/ is not supported: {cause}")
    axes = f"({','.join(map(str, extents))})" if extents else ""
    return f"{_type(replace(member.variable, length=str(member.length())))} :: {name}{axes}"


def _callback(number: int, callback: Callback) -> Iterator[str]:
    name, result = f"ak_callback{number}", callback.site.result
    parameters = [f"ak_{place}" for place in range(len(callback.site.parameters))]
    yield (
        f"{'function' if result else 'subroutine'} "
        f"{name}({_continued(parameters)}){' result(ak_value)' if result else ''}"
    )
    yield _ASKING
    for own, parameter in zip(parameters, callback.site.parameters, strict=True):
        yield f"{_type(parameter)}, target :: {own}{'(*)' if parameter.dimensions else ''}"
    if result:
        yield f"{_type(result)}, target :: ak_value"
    addresses = [f"c_loc({own})" for own in [*parameters, *(["ak_value"] if result else [])]]
    yield f"call availkit_ask({number}, [c_ptr :: {_continued(addresses)}])"
    yield "end"


def _type(variable: Variable) -> str:
    if variable.type == "character":
        return f"character({variable.length if variable.length.isdigit() else LONGEST_TEXT})"
    return f"{variable.type}({variable.kind})"


def _continued(items: Sequence[str]) -> str:
    return ", &\n    ".join(items)
