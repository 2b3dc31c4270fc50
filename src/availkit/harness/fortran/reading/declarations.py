"""What each name means within a program unit, from its declarations and implicit rules.

Names and expressions here are in lower case, without blanks.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from string import ascii_lowercase

from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.kinds import (
    NAMED_KINDS,
    TYPE,
    TypeSpec,
    read_type,
    with_kinds_known,
)
from availkit.harness.fortran.reading.sources import HEADER, ProgramUnit
from availkit.harness.fortran.reading.statements import bracketed, split_outer

_NAME = re.compile(r"[a-z][\w$]*")
_ATTRIBUTE_STATEMENT = re.compile(
    r"(dimension|external|intrinsic|optional|pointer|allocatable|value|target|public|private"
    r"|intent\(\w+\))(?:::)?(.*)"
)


@dataclass(frozen=True)
class Variable:
    """A variable, an argument, or the value of a function."""

    name: str
    #: real, integer, logical, complex or character; or a derived type, as in "type(point)".
    type: str
    #: In bytes, as gfortran counts kinds; 0 if it cannot be worked out.
    kind: int
    #: As declared; none for a scalar.
    dimensions: tuple[str, ...] = ()
    #: "in", "out" or "inout", where it is declared.
    intent: str | None = None
    #: Of a character variable, as declared.
    length: str = "1"
    #: Such as "external", "optional" or "pointer".
    attributes: frozenset[str] = frozenset()


@dataclass
class _Declared:
    spec: TypeSpec | None = None
    dimensions: tuple[str, ...] = ()
    attributes: set[str] = field(default_factory=set)


class Scope:
    """The names of one unit. `scope_of` gives its host's, and any known module's by name."""

    def __init__(
        self, unit: ProgramUnit, scope_of: "Callable[[ProgramUnit | str], Scope | None]"
    ) -> None:
        self.unit = unit
        self.host = scope_of(unit.host) if unit.host else None
        #: The members of each COMMON block; the blank block's name is empty.
        self.commons: dict[str, list[str]] = {}
        #: The arguments of each ENTRY, and its line.
        self.entries: dict[str, tuple[tuple[str, ...], int]] = {}
        self.modules: list[str] = []
        #: The names that a DATA statement or an initial value sets.
        self.initialised: set[str] = set()
        #: The variable that holds a function's value.
        self.result = unit.name.lower()
        self._scope_of = scope_of
        self._declared: dict[str, _Declared] = {}
        self._constants: dict[str, str] = {}
        self._renamed: dict[str, str] = {}
        self._implicit: dict[str, TypeSpec] = dict(self.host._implicit) if self.host else {}
        self._is_private = False
        self._read_header()
        for statement in unit.specification:
            if statement.assigned:
                self._entity(statement.code.lower().partition("(")[0]).attributes.add("local")
            else:
                self._read(statement.code.lower())
        for header in filter(None, (HEADER.fullmatch(s.code) for s in unit.nested)):
            if header["kind"] != "MODULE":
                self._entity(header["name"].lower()).attributes.add("external")

    def variable(self, name: str) -> Variable:
        """A name as it is declared here, in a host or in a module, or else by its first letter."""
        home, own_name = self.home_of(name) or (self, name)
        return replace(home._own_variable(own_name), name=name)

    def home_of(self, name: str) -> "tuple[Scope, str] | None":
        """The scope that declares a name, and what it is called there."""
        if name in self._declared or name.upper() in self.unit.arguments:
            return self, name
        for scope in filter(None, map(self._scope_of, self.modules)):
            if scope is not self and (found := scope.home_of(self._renamed.get(name, name))):
                return found
        return self.host.home_of(name) if self.host else None

    def names_with(self, attribute: str) -> list[str]:
        """The names that are declared here to have an attribute."""
        return [name for name, one in self._declared.items() if attribute in one.attributes]

    def variable_names(self) -> list[str]:
        """The variables that are given a type here."""
        typed = (name for name, one in self._declared.items() if one.spec)
        return [n for n in typed if not self._declared[n].attributes & {"parameter", "external"}]

    def is_public(self, name: str) -> bool:
        """Whether the users of this module can see a name."""
        stated = self._declared.get(name, _Declared()).attributes
        return "public" in stated or not (self._is_private or "private" in stated)

    def constant(self, name: str) -> float:
        """The value of a named constant. Raises ValueError if it is not known."""
        home, own_name = self.home_of(name) or (self, name)
        if own_name in home._constants:
            return home.value(home._constants[own_name])
        for scope in self._enclosing():
            if scope._renamed.get(name, name) in NAMED_KINDS:
                return NAMED_KINDS[scope._renamed.get(name, name)]
        for module in filter(
            None, (self._scope_of(m) for s in self._enclosing() for m in s.modules)
        ):
            with suppress(ValueError):
                return module.constant(self._renamed.get(name, name))
        raise ValueError(f"{name} is not a constant")

    def value(self, expression: str) -> float:
        """The value of a constant expression. Raises ValueError if it is not known."""
        return evaluate(with_kinds_known(expression), self.constant)

    def _enclosing(self) -> "Iterator[Scope]":
        yield self
        yield from self.host._enclosing() if self.host else ()

    def _own_variable(self, name: str) -> Variable:
        declared = self._declared.get(name, _Declared())
        by_letter = TypeSpec("integer" if name[0] in "ijklmn" else "real", "4")
        spec = declared.spec or self._implicit.get(name[0], by_letter)
        kind = 0
        with suppress(ValueError):
            kind = int(self.value(spec.kind))
        intents = (one[len("intent(") : -1] for one in declared.attributes if "intent(" in one)
        attributes = frozenset(declared.attributes)
        return Variable(
            name, spec.type, kind, declared.dimensions, next(intents, None), spec.length, attributes
        )

    def _entity(self, name: str) -> _Declared:
        return self._declared.setdefault(name, _Declared())

    def _read_header(self) -> None:
        code = self.unit.statements[0].code.lower()
        if self.unit.kind != "FUNCTION":
            return
        if result := re.search(r"\)result\((\w+)\)", code):
            self.result = result[1]
        prefix, _, rest = code.partition(f"function{self.unit.name.lower()}")
        self._entity(self.result)
        if typed := TYPE.search(prefix):
            size = re.match(r"\*\d+", rest)
            spec = read_type(prefix[typed.start() :] + (size[0] if size else ""))[0]
            self._entity(self.result).spec = spec

    def _read(self, code: str) -> None:
        if code.startswith("implicit"):
            self._read_implicit(code.removeprefix("implicit"))
        elif code.startswith("parameter("):
            for name, _, value in (one.partition("=") for one in split_outer(code[10:-1])):
                self._entity(name).attributes.add("parameter")
                self._constants[name] = value
        elif code.startswith("common"):
            self._read_common(code.removeprefix("common"))
        elif code.startswith("data"):
            self.initialised.update(_NAME.findall(re.sub(r"/[^/]*/", ",", code[len("data") :])))
        elif entry := re.fullmatch(r"entry([\w$]+)(?:\((.*?)\).*)?", code):
            line = next(s.first_line for s in self.unit.specification if s.code.lower() == code)
            self.entries[entry[1]] = tuple(split_outer(entry[2] or "")), line
        elif use := re.fullmatch(r"use(?:,\w+)?(?:::)?(\w+)(?:,(?:only:)?(.*))?", code):
            self.modules.append(use[1])
            renames = (one.split("=>") for one in split_outer(use[2] or "") if "=>" in one)
            self._renamed |= {pair[0]: pair[1] for pair in renames}
        elif code == "private":
            self._is_private = True
        elif stated := _ATTRIBUTE_STATEMENT.fullmatch(code):
            self._read_entities(stated[2], None, [stated[1]])
        elif TYPE.match(code):
            spec, rest = read_type(code)
            attributes, _, entities = rest.partition("::") if "::" in rest else ("", "", rest)
            self._read_entities(entities, spec, split_outer(attributes))

    def _read_entities(self, code: str, spec: TypeSpec | None, attributes: list[str]) -> None:
        shared = next((one[9:] for one in attributes if one.startswith("dimension(")), "")
        # An old way to give initial values is between slashes: REAL A(2)/1.,2./
        for text in split_outer(re.sub(r"(?<=[\w)])/[^/()]*/(?=,|$)", "=0", code)):
            if not (name := _NAME.match(text)):
                continue
            entity = self._entity(name[0])
            declarator, _, initial = text[name.end() :].partition("=")
            size = re.search(r"^\*\d+|\*\d+$|\*\([^()]*\)$", declarator)
            dimensions = bracketed(
                declarator.replace(size[0], "", 1) if size and not size.start() else declarator
            )[0]
            entity.dimensions = (
                tuple(split_outer(dimensions or bracketed(shared)[0])) or entity.dimensions
            )
            entity.attributes.update(attributes)
            if spec:
                entity.spec = read_type(spec.type + size[0])[0] if size else spec
                if spec.type.startswith("procedure"):
                    entity.attributes.add("external")
            if initial:
                self.initialised.add(name[0])
            if "parameter" in attributes:
                self._constants[name[0]] = initial

    def _read_implicit(self, code: str) -> None:
        for rule in split_outer(code):
            if letters := re.search(r"\(([a-z,$-]+)\)$", rule):
                with suppress(ValueError):
                    spec = read_type(rule[: letters.start()])[0]
                    for span in letters[1].split(","):
                        chosen = (one for one in ascii_lowercase if span[0] <= one <= span[-1])
                        self._implicit |= dict.fromkeys(chosen, spec)

    def _read_common(self, code: str) -> None:
        parts = split_outer(code if code.startswith("/") else f"//{code}", "/")[1:]
        for block, members in zip(parts[::2], parts[1::2], strict=False):
            self._read_entities(members, None, ["common"])
            names = (_NAME.match(member) for member in split_outer(members))
            self.commons.setdefault(block, []).extend(name[0] for name in names if name)
