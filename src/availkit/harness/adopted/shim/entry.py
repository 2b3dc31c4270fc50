"""What a worker calls. It gives the inputs, makes the calls and reads the outputs."""

from collections.abc import Sequence
from dataclasses import replace

from availkit.harness.adopted.callbacks import Callback
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Role, result_of
from availkit.harness.adopted.shim.asking import callback_procedure
from availkit.harness.adopted.shim.copying import HELPERS, SUBSCRIPTS, Copier
from availkit.harness.adopted.shim.declaring import (
    deferred,
    interface_block,
    needs_interface,
    type_of,
)
from availkit.harness.adopted.shim.reaching import SharedNames, free_form
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.building.compiling import Additions
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.symbols import Variable

_ENTRY, _MODULE = "availkit_adopted", "availkit_shim"


class Shim:
    """The Fortran for one description."""

    def __init__(
        self, interface: Interface, slots: Sequence[Slot], callbacks: Sequence[Callback]
    ) -> None:
        self._interface, self._callbacks = interface, callbacks
        self.signature = Signature(_ENTRY, tuple(map(_as_passed, slots)), _MODULE)
        self._shared = SharedNames()
        self._uses = self._shared.uses
        self._declarations = [
            f"integer(8) :: ak_call, ak_shape({len(SUBSCRIPTS)}), {', '.join(SUBSCRIPTS)}",
            "logical, save :: ak_set_up = .false.",
        ]
        self._before: list[str] = []
        self._after: list[str] = []
        #: The shim's name for each of the user's variables.
        self._actual: dict[str, str] = {}
        self._places = {slot.name: place for place, slot in enumerate(slots)}
        for place, slot in enumerate(slots):
            self._add_slot(place, slot)
        for number, callback in enumerate(callbacks):
            self._actual[callback.name] = f"ak_callback{number}"
            self._declare_external(f"ak_callback{number}", callback.site.result)
        set_up = [self._call(number, one, None) for number, one in enumerate(interface.setup)]
        counts = (f"ak_in{p}" for p, one in enumerate(slots) if one.member.role is Role.COUNTER)
        procedure = interface.procedure
        call = self._call(len(set_up), procedure, self._actual.get(procedure.name))
        self._calls = [
            *("if (.not. ak_set_up) then", *set_up, "ak_set_up = .true.", "end if"),
            *(f"do ak_call = 1, {next(counts, 1)}", "call availkit_clear_stack()", call, "end do"),
        ]

    @property
    def sources(self) -> tuple[SourceFile, ...]:
        """The callbacks stand apart, lest the compiler hold them to the user's interfaces."""
        dummies = (f"ak_in{place}" for place in range(len(self.signature.arguments)))
        entry = [
            *self._shared.modules,
            *(f"module {_MODULE}", "contains", f"subroutine {_ENTRY}({', '.join(dummies)})"),
            *("use availkit_runtime", *self._uses, "implicit none", *self._declarations),
            *(*self._before, *self._calls, *self._after, "end subroutine", *HELPERS, "end module"),
        ]
        asking = [line for pair in enumerate(self._callbacks) for line in callback_procedure(*pair)]
        return tuple(free_form(lines) for lines in (entry, asking) if lines)

    @property
    def additions(self) -> Additions:
        """What must be declared within the user's modules."""
        return self._shared.additions

    def _add_slot(self, place: int, slot: Slot) -> None:
        member, passed = slot.member, self.signature.arguments[place]
        axes = deferred(len(passed.dimensions))
        self._declarations.append(
            f"{type_of(passed)}{', contiguous' * bool(axes)} :: ak_in{place}{axes}"
        )
        is_held = member.is_struct or member.variable.is_dynamic
        if not (member.is_shared or member.parent or is_held):
            self._actual[slot.name] = self._plain(place, slot)
            return
        if member.parent is None:
            self._actual[slot.name] = (
                self._shared.name_of(member) if member.is_shared else self._held(place, slot)
            )
        copier = Copier(slot, place, self._actual[member.root.name])
        is_protected = "protected" in member.root.variable.attributes
        if not is_protected and (slot.is_input or slot.entry or member.is_struct or slot.extents):
            is_typed = member.is_struct and member.variable.is_dynamic
            self._before += copier.allocating(
                self._places, self._blank(place, slot) if is_typed else ""
            )
        if not member.is_struct:
            self._before += () if is_protected else copier.inwards()
            self._after += copier.outwards()
        if slot.is_sized_by_fortran:
            self._declarations.append(f"{type_of(passed)}, pointer :: ak_out{place}{axes}")

    def _plain(self, place: int, slot: Slot) -> str:
        """A text crosses as its bytes."""
        name, actual = f"ak_in{place}", f"ak_text{place}"
        if slot.variable.type != "character":
            return name
        extents = ",".join(f"size({name},{axis + 2})" for axis in range(len(slot.extents)))
        self._declarations.append(
            f"character(size({name},1)) :: {actual}" + f"({extents})" * bool(extents)
        )
        text = f"transfer({name}, {actual})"
        self._before.append(
            f"{actual} = {f'reshape({text}, shape({actual}))' if extents else text}"
        )
        self._after.append(f"{name} = reshape(transfer({actual}, {name}), shape({name}))")
        return actual

    def _held(self, place: int, slot: Slot) -> str:
        """A variable of the shim's own. It is made anew for each call, unless the set-up has it."""
        name, member, variable = f"ak_held{place}", slot.member, slot.member.variable
        is_pointer = "pointer" in variable.attributes and member.role is Role.ARGUMENT
        attribute, axes = "pointer" if is_pointer else "allocatable", deferred(len(slot.extents))
        self._declare(name, variable, f"{attribute}, save", axes + " => null()" * is_pointer)
        if slot.name not in self._interface.set_up_arguments:
            self._before.append(
                f"nullify({name})" if is_pointer else f"if (allocated({name})) deallocate({name})"
            )
        if not variable.is_dynamic:
            sizes = ",".join(f"size(ak_in{place},{axis + 1})" for axis in range(len(slot.extents)))
            shape = f"({sizes})" * bool(sizes)
            blank = self._blank(place, slot)
            self._before.append(f"if (.not. allocated({name})) allocate({name}{shape}{blank})")
        return name

    def _blank(self, place: int, slot: Slot) -> str:
        """What has an ALLOCATE give a derived type its defaults, and otherwise zeros."""
        name, variable = f"ak_blank{place}", slot.member.variable
        self._declare(
            name, replace(variable, type=variable.type.replace("class", "type", 1)), "save"
        )
        return f", source={name}"

    def _declare(self, name: str, variable: Variable, attributes: str, rest: str = "") -> None:
        """A variable of a private type can be declared only within that type's module."""
        derived = variable.derived
        if derived is None:
            self._declarations.append(f"{type_of(variable)}, {attributes} :: {name}{rest}")
        elif derived.scope.name != derived.module or derived.scope.is_public(
            derived.name.capitalize()
        ):
            self._uses.append(f"use {derived.module}, only: {name}_type => {derived.name}")
            word = variable.type.partition("(")[0]
            self._declarations.append(f"{word}({name}_type), {attributes} :: {name}{rest}")
        else:
            self._shared.add(derived.module, name, f"{variable.type}, {attributes} :: {name}{rest}")

    def _call(self, number: int, procedure: Procedure, target: str | None) -> str:
        name, host, result = procedure.name, procedure.scope.host, result_of(procedure)
        has_keywords = bool(host) or needs_interface(procedure)
        if host:
            own, name = name, f"ak_procedure{number}"
            if host.is_public(own):
                self._uses.append(f"use {host.name}, only: {name} => {own}")
            else:
                # A generic name can be public though its one procedure is not.
                alias = [f"interface {name}", f"module procedure {own}", "end interface"]
                self._shared.add(host.name, name, *alias)
        elif has_keywords:
            self._declarations += interface_block(procedure)
        else:
            self._declare_external(name, result)
        given = [one for one in procedure.arguments if one in self._actual]
        arguments = ", ".join(f"{one}=" * has_keywords + self._actual[one] for one in given)
        if result and target is None:
            target = f"ak_unused{number}"
            self._declare(target, result, "allocatable", deferred(len(result.dimensions)))
        return f"{target} = {name}({arguments})" if result else f"call {name}({arguments})"

    def _declare_external(self, name: str, result: Variable | None) -> None:
        if any(one.endswith(f"external :: {name}") for one in self._declarations):
            return
        if result:
            self._declare(name, result, "external")
        else:
            self._declarations.append(f"external :: {name}")


def _as_passed(slot: Slot) -> Variable:
    """A text crosses as its bytes, along a first axis of their own."""
    variable = Variable(
        slot.name, slot.variable.type, slot.variable.kind, (":",) * len(slot.extents)
    )
    if variable.type != "character":
        return variable
    return replace(variable, type="integer", kind=1, dimensions=(":", *variable.dimensions))
