"""A description set against the Fortran: what is passed for each variable, and in what shape."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from availkit.harness.adopted.description import CALLS, SIZES, Description, Keys, check_names
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, Role
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.symbols import Variable
from availkit.harness.fortran.reading.usage import Use
from availkit.harness.ports.nesting import Steps
from availkit.harness.ports.routine import SEQUENCE
from availkit.harness.ports.values import Scope
from availkit.wording import counted

#: The names that work space usually has.
WORK_SPACE = re.compile(r"[a-z]?(work|wrk|wk|wa|scratch)\d*|[ir]w\d*")
_MOST_ELEMENTS = 5_000_000
#: A shim works out a lower bound, so it must mean the same in Fortran.
_TERM = r" *(?:[a-zA-Z]\w*|\d{1,9}) *"
_LOWER_BOUND = re.compile(rf" *[-+]?{_TERM}(?:[-+*]{_TERM})*")


@dataclass(frozen=True, eq=False)
class Slot:
    """A variable that is passed to the Fortran, read from it, or both.

    A derived type has a slot for each component that takes part. Its own slot gives only its shape.
    """

    member: Member
    #: What the description says of it.
    entry: Mapping[str, Any]
    #: Whole numbers, and expressions of the scalar inputs. None if the Fortran is to allocate it.
    own_extents: tuple[int | str, ...] | None
    is_input: bool
    is_output: bool
    description: Description
    keys: Keys
    parent: "Slot | None" = None

    @cached_property
    def name(self) -> str:
        """In lower case."""
        return self.member.name

    @cached_property
    def variable(self) -> Variable:
        """What crosses for it."""
        own = self.member.variable
        return replace(own, type="integer", kind=1) if self.member.is_struct else own

    @cached_property
    def extents(self) -> tuple[int | str, ...]:
        """Those of the arrays that it is a component of, and then its own."""
        own = (0,) * len(self.variable.dimensions) if self.own_extents is None else self.own_extents
        return (*self.parent.extents, *own) if self.parent else own

    @cached_property
    def lower_bounds(self) -> tuple[str, ...]:
        """Those with which it is allocated for the Fortran."""
        ones = [1] * len(self.member.variable.dimensions)
        return tuple(str(one).lower() for one in self.entry.get("lower_bounds", ones))

    @cached_property
    def steps(self) -> Steps:
        """From its variable down to itself."""
        path = self.member.path
        return [(one.name.rpartition("%")[2], len(one.variable.dimensions)) for one in path]

    @property
    def is_sized_by_fortran(self) -> bool:
        """Whether it is an output whose shape is known only after the call."""
        is_dynamic = any(one.variable.is_dynamic for one in self.member.path)
        return self.is_output and is_dynamic and bool(self.extents)

    @property
    def largest(self) -> float:
        """The largest number that its type holds."""
        if self.variable.type == "integer":
            return int(2 ** (8 * self.variable.kind - 1) - 1)
        return float(np.finfo(np.float32 if self.variable.kind == 4 else float).max)

    @property
    def is_scratch(self) -> bool:
        """Whether it is work space, which a port need not have."""
        is_named_so = bool(self.extents and WORK_SPACE.fullmatch(self.name))
        return bool(self.entry.get("scratch", is_named_so))

    @cached_property
    def declared_extents(self) -> list[int | str | None]:
        """As the Fortran has them."""
        return self.member.extents()

    def shape(self, scope: Scope) -> tuple[int, ...]:
        """For one case."""
        shape = tuple([self.length(extent, scope) for extent in self.extents])
        if len(shape) > 1:
            self._check_count(math.prod(shape))
        return shape

    def computed(self, setting: float | str, scope: Scope) -> float:
        """A number of the description, which may be an expression of other inputs."""
        return self.description.computed(self.keys, setting, scope)

    def depends_on(self) -> set[str]:
        """The inputs that its shape and its range mention."""
        keys = ("min", "max") if self.variable.type == "character" else ("min", "max", "value")
        settings = [*self.extents, *(self.entry.get(key) for key in keys)]
        return {name for one in settings if isinstance(one, str) for name in names_in(one)}

    def length(self, extent: int | str, scope: Scope) -> int:
        """One of its extents, for one case."""
        length = scope.get(extent) if isinstance(extent, str) else extent
        length = max(0, int(self.computed(extent, scope) if length is None else length))
        self._check_count(length)
        return length

    def _check_count(self, count: int) -> None:
        if count > _MOST_ELEMENTS:
            cause = f"{self.name} would have {count:,} elements"
            raise self.description.error(self.keys, f"{cause}; the limit is {_MOST_ELEMENTS:,}")


def make_slots(
    description: Description, interface: Interface, generated: Collection[str]
) -> list[Slot]:
    """One for each variable that takes part. `generated` are those that the generator gives."""
    members, sizes = interface.members, description.settings.get(SIZES, {})
    data = [name for name, one in members.items() if one.role is not Role.CALLBACK]
    what = f"an argument or COMMON variable of {interface.procedure.name.upper()}"
    for name in description.arguments:
        check_names(description, ("arguments", name), name, members, what)
    generated = {n for n in generated if n not in (CALLS, *sizes) and not _is_struct(members, n)}
    for key, named in ("outputs", description.outputs), ("generator", generated):
        for name in named:
            check_names(description, (key,), name, data, what)

    outputs = {one.name for name in description.outputs for one in _leaves(members, name)}
    for name in (name for name in description.outputs if not _leaves(members, name)):
        cause = members[name].obstacle() or f"{name} has no component that can be read"
        raise description.error(("outputs",), f"{cause}, which is not supported")
    named = {*description.arguments, *outputs, *generated}
    wanted = {one.name for name in named for one in members[name].path}
    slots: dict[str, Slot] = {}
    for member in map(members.__getitem__, data):
        if member.name in wanted or _is_required(member):
            parent = slots[member.parent.name] if member.parent else None
            slots[member.name] = _slot(description, member, parent, generated, outputs)
    every = [*_counts(description, interface), *slots.values()]
    every.sort(key=lambda slot: slot.member.role is Role.COUNTER)
    scalars = [
        one.name
        for one in every
        if one.is_input and not one.extents and one.variable.type in ("integer", "real")
    ]
    counts = [one.name for one in every if one.name in scalars and one.variable.type == "integer"]
    for slot in every:
        for name in sorted(slot.depends_on()):
            what = "the name of an input that is a single number"
            check_names(description, slot.keys, name, scalars, what)
        for name in sorted({name for bound in slot.lower_bounds for name in names_in(bound)}):
            what = "the name of an input that is a single whole number"
            check_names(description, slot.keys, name, counts, what)
    return every


def _is_struct(members: Mapping[str, Member], name: str) -> bool:
    return name in members and members[name].is_struct


def _leaves(members: Mapping[str, Member], name: str) -> list[Member]:
    """A variable, or all of its components that can be read."""
    if not members[name].is_struct:
        return [members[name]]
    inner = (one for one in members.values() if one.name.startswith(f"{name}%"))
    return [one for one in inner if not one.is_struct and not one.obstacle()]


def _counts(description: Description, interface: Interface) -> list[Slot]:
    """The inputs that are not the Fortran's."""
    settings, scope = description.settings, interface.procedure.scope
    entries: dict[Keys, Any] = {(SIZES, name): one for name, one in settings.get(SIZES, {}).items()}
    entries |= {(key,): settings[key] for key in (CALLS, SEQUENCE) if key in settings}
    slots = []
    for keys, entry in entries.items():
        name, role = str(keys[-1]), Role.SIZE if keys[0] == SIZES else Role.COUNTER
        if name in interface.members:
            cause = f"the name `{name}` cannot be used: the Fortran has a variable of that name"
            raise description.error(keys, cause)
        if keys != (SEQUENCE,):
            member = Member(Variable(name, "integer", 4), role, scope, Use())
            slots.append(Slot(member, entry, (), True, False, description, keys))
    return slots


def _is_required(member: Member) -> bool:
    is_optional = "optional" in member.variable.attributes
    is_passed = member.role is Role.RESULT or (member.role is Role.ARGUMENT and not is_optional)
    return is_passed and member.parent is None


def _slot(
    description: Description,
    member: Member,
    parent: Slot | None,
    generated: Collection[str],
    outputs: Collection[str],
) -> Slot:
    name, variable = member.name, member.variable
    entry, keys = description.arguments.get(name, {}), ("arguments", name)
    is_input = name in generated or any(key in entry for key in ("min", "choices", "value"))
    cause = _misfit(member, entry, is_input) or _misshape(member, entry, is_input)
    if cause := cause or _misbound(member, entry):
        raise description.error(keys, cause)
    if is_input and parent and (open_ := _left_to_fortran(parent)):
        raise description.error(keys, f"give {open_} a shape, since its components are inputs")
    extents = entry.get("shape", member.extents())
    is_allocated_later = variable.is_dynamic and None in extents
    own = None if is_allocated_later else tuple(extents)
    return Slot(member, entry, own, is_input, name in outputs, description, keys, parent)


def _left_to_fortran(slot: Slot) -> str | None:
    if slot.own_extents is None:
        return slot.name
    return _left_to_fortran(slot.parent) if slot.parent else None


def _misfit(member: Member, entry: Mapping[str, Any], is_input: bool) -> str | None:
    """What is wrong with the values that a description gives a variable."""
    name, variable = member.name, member.variable
    if obstacle := member.obstacle():
        return f"{obstacle}, which is not supported"
    if "callback" in entry or "parameters" in entry:
        return f"{name} is not a procedure, so it cannot have `callback` or `parameters`"
    if member.is_struct:
        example = "".join(f', as in "{name}%{one.name}"' for one in _components(variable)[:1])
        return f"{name} is of a derived type, so give values to its components{example}" * is_input
    is_only_read = member.use.is_read and not member.use.is_set and not member.parent
    if not is_input and member.role is Role.ARGUMENT and is_only_read:
        return f"the Fortran reads {name}, so give it min and max, choices or a value"
    if is_input and member.role is Role.RESULT:
        return f"{name} is the function's result, so it cannot be given input values"
    if is_input and "protected" in member.root.variable.attributes:
        return f"{name} is PROTECTED, so only a `setup` routine can give it values"
    if "min" in entry and variable.type in ("logical", "character"):
        return f"{name} is {variable.type.upper()}, so give it choices or a value, not min and max"
    return None


def _misshape(member: Member, entry: Mapping[str, Any], is_input: bool) -> str | None:
    """What is wrong with its shape."""
    name, variable, declared = member.name, member.variable, member.extents()
    extents = entry.get("shape", declared)
    if (None in extents and (is_input or not variable.is_dynamic)) or (declared and not extents):
        written = f"{name.upper()}({','.join(variable.dimensions).upper()})"
        return f'{written} does not say how long it is; give it a shape such as ["n"]'
    is_free = member.role is Role.ARGUMENT and not member.parent and not member.is_struct
    is_bound = not is_free or any(one.endswith(":") for one in variable.dimensions)
    if is_bound and len(extents) != len(declared):
        return f"{name} has {counted(len(declared), 'dimension')}, so its shape must list as many"
    if extents and not declared:
        return f"{name} is not an array, so it cannot have a shape"
    for given, room in zip(extents, declared, strict=False) if is_bound else ():
        if isinstance(given, int) and isinstance(room, int) and given > room:
            return f"{name} has room for {room} values in a dimension where its shape has {given}"
    return None


def _misbound(member: Member, entry: Mapping[str, Any]) -> str | None:
    """What is wrong with its lower bounds."""
    name, rank = member.name, len(member.variable.dimensions)
    if "lower_bounds" not in entry:
        return None
    if not (rank and member.variable.is_dynamic and "shape" in entry):
        return f"lower_bounds is for an allocatable or pointer array with a shape, unlike {name}"
    if len(entry["lower_bounds"]) != rank:
        return f"{name} has {counted(rank, 'dimension')}, so its lower_bounds must list as many"
    if not all(_LOWER_BOUND.fullmatch(str(one)) for one in entry["lower_bounds"]):
        return 'a lower bound may have only whole numbers, names, +, - and *, as in "1 - n"'
    return None


def _components(variable: Variable) -> list[Variable]:
    return variable.derived.components if variable.derived else []
