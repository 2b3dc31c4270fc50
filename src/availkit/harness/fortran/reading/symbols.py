"""What each name means within a program unit, as the compiler has it. Names are in lower case."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import dropwhile, takewhile
from typing import NamedTuple

from availkit.harness.fortran.reading.dump import Namespace, Symbol
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.sources import ProgramUnit
from availkit.harness.fortran.reading.statements import split_outer

_ATTRIBUTES = frozenset(
    ("optional", "pointer", "allocatable", "value", "private", "protected", "parameter", "target")
)
_IN_BYTES = {10: 16}


@dataclass(frozen=True)
class Variable:
    """A variable, an argument, a component, or the value of a function."""

    name: str
    #: real, integer, logical, complex or character; or a derived type, as in "type(point)".
    type: str
    #: In bytes, as gfortran counts kinds.
    kind: int
    #: Such as "n", "0:3", ":" or "*"; none for a scalar.
    dimensions: tuple[str, ...] = ()
    #: "in", "out" or "inout", where it is declared.
    intent: str | None = None
    #: Of a character variable.
    length: str = "1"
    #: Such as "external", "optional" or "pointer".
    attributes: frozenset[str] = frozenset()
    derived: "DerivedType | None" = field(default=None, compare=False)

    @property
    def is_dynamic(self) -> bool:
        """Whether it has to be allocated."""
        return bool(self.attributes & {"allocatable", "pointer"})


class Storage(NamedTuple):
    """Where a shared variable lives, whatever a unit calls it."""

    #: "/name/" for a COMMON block, and otherwise a module and the variable's name there.
    holder: str
    #: Its bytes within a block.
    start: int = 0
    stop: int = 1

    def overlaps(self, other: "Storage") -> bool:
        """Whether to set one may be to set the other."""
        return self.holder == other.holder and self.start < other.stop and other.start < self.stop


@dataclass(frozen=True, eq=False)
class DerivedType:
    """A type, with the scope that defines it as far as the sources have that."""

    symbol: Symbol
    scope: "Scope"

    @property
    def name(self) -> str:
        """What its own module calls it."""
        return self.symbol.name

    @property
    def module(self) -> str:
        """Empty for a type that a procedure defines for itself."""
        return self.symbol.module or (self.scope.name if self.scope.unit.kind == "MODULE" else "")

    @cached_property
    def components(self) -> list[Variable]:
        """Those that it inherits come first."""
        opening = re.compile(rf"TYPE(,.*)?(::)?{re.escape(self.name.upper())}")
        codes = dropwhile(
            lambda code: not opening.fullmatch(code), (s.code for s in self.scope.unit.statements)
        )
        definition = list(takewhile(lambda code: not re.match("ENDTYPE|CONTAINS$", code), codes))
        own = []
        for one in (one for one in self.symbol.components if not one.name.startswith("_")):
            # The compiler's table does not show a PRIVATE that stands for all the components.
            is_private = "PRIVATE" in definition and "PUBLIC" not in one.attributes
            marked = replace(one, attributes=one.attributes | {"PRIVATE"}) if is_private else one
            own.append(self.scope.variable_of(one.name, marked))
        if definition and "EXTENDS(" in definition[0] and own[0].derived:
            return [*own[0].derived.components, *own[1:]]
        return own


class Scope:
    """The names of one unit. `module_of` gives the scope of any module in the sources."""

    def __init__(
        self,
        unit: ProgramUnit,
        namespace: Namespace,
        host: "Scope | None",
        module_of: "Callable[[str], Scope | None]",
    ) -> None:
        self.unit, self.host, self.name = unit, host, unit.name.lower()
        self._namespace, self.module_of = namespace, module_of

    @property
    def symbols(self) -> dict[str, Symbol]:
        """Its own, and those that it uses from modules."""
        return self._namespace.symbols

    def lookup(self, name: str) -> "tuple[Scope, Symbol] | None":
        """A name's symbol, and the unit, this or a host, in whose table it stands."""
        own, outer = self.symbols.get(name), self.host.lookup(name) if self.host else None
        # A call of a procedure that the host defines further down leaves an empty symbol behind.
        is_settled = own and ("PROCEDURE" not in own.attributes or _is_defined(own))
        return (self, own) if own and (is_settled or not outer) else outer

    def variable(self, name: str) -> Variable:
        """The type of a name that the compiler does not know is "unknown"."""
        home, symbol = self.lookup(name) or (self, Symbol(name))
        return home.variable_of(name, symbol)

    def variable_of(self, name: str, symbol: Symbol) -> Variable:
        """A symbol of this unit's, or a component of one of its types."""
        stated = {one.lower() for one in symbol.attributes}
        intents = (one[len("dummy(") : -1] for one in stated if one.startswith("dummy("))
        attributes = stated & _ATTRIBUTES
        if "procedure" in stated or "ppc" in stated:
            attributes.add("external")
        kind, dimensions, derived = symbol.type, symbol.dimensions, None
        if kind in ("derived", "class"):
            derived, word = self._type(symbol.detail), "type" if kind == "derived" else kind
            if kind == "class" and derived:
                # The compiler keeps a CLASS in a type of its own, whose name ends in p or a.
                data = derived.symbol.components[0]
                suffix = {"p": "pointer", "a": "allocatable"}.get(symbol.detail[-1])
                attributes |= {suffix} if suffix else set()
                derived, dimensions = self._type(data.detail), data.dimensions
            kind = f"{word}({derived.name if derived else '*'})"
        length = symbol.detail if kind == "character" else "1"
        return Variable(
            *(name, kind, symbol.kind, dimensions, next(intents, None), length),
            *(frozenset(attributes), derived),
        )

    @cached_property
    def commons(self) -> dict[str, list[str]]:
        """The members of each COMMON block, in order; the blank block's name is empty."""
        blank = list(_blank_common(self.unit))
        return self._namespace.commons | ({"": blank} if blank else {})

    def storage(self, name: str) -> Storage | None:
        """That of a variable of COMMON or of a module."""
        if not (found := self.lookup(name)) or "VARIABLE" not in found[1].attributes:
            return None
        home, symbol = found
        if symbol.module and (module := self.module_of(symbol.module)):
            return module.storage(symbol.name)
        is_modules = home.unit.kind == "MODULE"
        return home.layout.get(name) or (Storage(f"{home.name} {name}") if is_modules else None)

    @cached_property
    def layout(self) -> dict[str, Storage]:
        """Where each variable of its COMMON blocks lies, and each that is laid over one."""
        places = {}
        for block, names in self.commons.items():
            stop = 0
            for variable in map(self.variable, names):
                start = stop + -stop % _IN_BYTES.get(variable.kind, variable.kind or 1)
                stop = start + _bytes_of(variable)
                places[variable.name] = Storage(f"/{block}/", start, stop)
        for names in self._namespace.overlays:
            for anchor in [places[name] for name in names if name in places][:1]:
                for name in (name for name in names if name not in places):
                    stop = anchor.start + _bytes_of(self.variable(name))
                    places[name] = anchor._replace(stop=max(stop, anchor.stop))
        return places

    def variable_names(self) -> list[str]:
        """Those that the unit itself declares."""
        own = self.symbols.items()
        return [n for n, s in own if "VARIABLE" in s.attributes and not s.module and n[0].isalpha()]

    def overlays(self) -> list[list[Variable]]:
        """The variables of each EQUIVALENCE."""
        return [list(map(self.variable, names)) for names in self._namespace.overlays]

    def initialised(self) -> Iterator[Storage]:
        """The shared variables that DATA, or a declaration, gives a value here."""
        names = (name for name in self.variable_names() if self.symbols[name].value)
        return filter(None, map(self.storage, names))

    def is_public(self, name: str) -> bool:
        """Whether the users of this module can see a name. A type's has a capital."""
        stated = self.symbols.get(name, Symbol(name)).attributes
        is_private = any(one.code == "PRIVATE" for one in self.unit.specification)
        return "PUBLIC" in stated or not (is_private or "PRIVATE" in stated)

    def _type(self, name: str) -> DerivedType | None:
        for symbol in self.symbols.values():
            if symbol.name == name and "DERIVED" in symbol.attributes:
                module = self.module_of(symbol.module) if symbol.module else None
                return (module and module._type(name)) or DerivedType(symbol, self)
        return self.host._type(name) if self.host else None


def extent_of(dimension: str) -> int | str | None:
    """How many elements an axis has: a number, an expression, or None if that is not declared."""
    lower, _, upper = dimension.rpartition(":")
    if upper in ("", "*", "..") or "?" in dimension:
        return None
    expression = {"": upper, "0": f"{upper}+1"}.get(lower, f"{upper}-({lower})+1")
    try:
        return int(evaluate(expression, dict[str, float]().__getitem__))
    except ValueError:
        return expression


def _is_defined(symbol: Symbol) -> bool:
    return bool(symbol.module or symbol.attributes & {"EXTERNAL", "DUMMY", "CONTAINED", "ENTRY"})


def _bytes_of(variable: Variable) -> int:
    each = _IN_BYTES.get(variable.kind, variable.kind) * (2 if variable.type == "complex" else 1)
    if variable.derived:
        each = sum(map(_bytes_of, variable.derived.components))
    counts = map(extent_of, (variable.length, *variable.dimensions))
    return each * math.prod(count if isinstance(count, int) else 1 for count in counts)


def _blank_common(unit: ProgramUnit) -> Iterator[str]:
    for statement in unit.specification:
        if statement.code.startswith("COMMON") and not statement.assigned:
            code = statement.code.lower().removeprefix("common")
            parts = split_outer(code if code.startswith("/") else f"//{code}", "/")[1:]
            for block, members in zip(parts[::2], parts[1::2], strict=False):
                names = (one.partition("(")[0] for one in split_outer(members) if not block)
                yield from filter(None, names)


def overlaps_any(storage: Storage | None, others: Iterable[Storage | None]) -> bool:
    """None stands for a variable that is not shared, and overlaps nothing."""
    return any(storage and other and storage.overlaps(other) for other in others)
