"""A user's source files and folders: finding a procedure in them, and all that it needs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from availkit.harness.fortran.compiler import BuildError
from availkit.harness.fortran.flags import Flags
from availkit.harness.fortran.reading.dump import Symbol
from availkit.harness.fortran.reading.files import SourceReader, read_text
from availkit.harness.fortran.reading.intrinsics import LATER_FUNCTIONS, STANDARD_FUNCTIONS
from availkit.harness.fortran.reading.references import effects, names
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile
from availkit.harness.fortran.reading.symbol_tables import Placed, SymbolTables
from availkit.harness.fortran.reading.symbols import Scope

_SUFFIXES = (".f", ".for", ".f77", ".ftn", ".fpp", ".f90", ".f95", ".f03", ".f08", ".f18")
#: What old code needs, in every build. The user's own flags come after these.
_LENIENT = (
    *("-std=legacy", "-ffp-contract=off", "-fallow-invalid-boz", "-fdollar-ok"),
    *("-fd-lines-as-comments", "-ffree-line-length-none"),
)
_NOT_OF_THE_SOURCES = {"INTRINSIC", "INTRINSIC-PROC", "DUMMY", "STATEMENT-PROC", "PROC-POINTER"}


@dataclass(frozen=True)
class Procedure:
    """A subroutine, a function or an ENTRY of one. Its names are in lower case."""

    name: str
    arguments: tuple[str, ...]
    source: SourceFile = field(compare=False)
    #: The unit that it is, or is an ENTRY of.
    unit: ProgramUnit
    line: int
    tables: SymbolTables = field(compare=False, repr=False)

    @property
    def scope(self) -> Scope:
        """Raises InputError if its unit does not compile."""
        return self.tables.scope(self.source, self.unit)

    @property
    def is_entry(self) -> bool:
        """Whether it starts within its unit."""
        return self.name != self.unit.name.lower()

    @property
    def place(self) -> str:
        """Its file and line, for a message."""
        return f"{self.source.name}, line {self.line}"


class Library:
    """Files come before folders, and a folder's files are read only when something is sought."""

    def __init__(self, paths: Sequence[Path], base: Path, flags: Flags) -> None:
        """The sources are named relative to `base`."""
        self.flags, self.compiler_flags = flags, (*_LENIENT, *flags.compiling)
        self._files = [path for path in paths if not path.is_dir()]
        self._folders = [path for path in paths if path.is_dir()]
        self._source = SourceReader(base, self._folders, flags).source
        self.tables = SymbolTables(self._module, self.compiler_flags, flags.include_folders)
        self._texts: dict[Path, str] = {}
        self._found: dict[str, Procedure | None] = {}
        self._modules: dict[str, Placed | None] = {}
        self._placed: dict[ProgramUnit, SourceFile] = {}
        self._callees: dict[ProgramUnit, list[Procedure]] = {}
        self._named = [self._read(path) for path in self._files]

    def sources(self) -> Iterator[SourceFile]:
        """All of them, but for those in a folder that the preprocessor refuses."""
        yield from self._named
        for path in self._folder_files:
            with suppress(BuildError):
                yield self._read(path)

    def is_named(self, source: SourceFile) -> bool:
        """Whether a file was given by itself, and not only in a folder."""
        return any(source is one for one in self._named)

    def procedures(self, sources: Iterable[SourceFile]) -> Iterator[Procedure]:
        """Those of some sources that stand in no other procedure."""
        for source in sources:
            for unit in source.units:
                if unit.host is None or unit.host.kind == "MODULE":
                    yield from self._procedures_of(unit)

    def likely_names(self) -> list[str]:
        """Those in the named files, and a folder's by its files' names: it may be slow to read."""
        named = (one.name for one in self.procedures(self._named))
        return [*named, *(path.stem.lower() for path in self._folder_files)]

    def procedure(self, name: str) -> Procedure | None:
        """The first of that name. As "module::name", it is that module's."""
        module, _, name = name.lower().rpartition("::")
        if module:
            found = self._module(module)
            return next(iter(self._contained(found[1], name) if found else ()), None)
        if name not in self._found:
            self._found[name] = next(self._named_so(name), None)
        return self._found[name]

    def scope(self, unit: ProgramUnit) -> Scope:
        """That of a unit that has been found here."""
        return self.tables.scope(self._placed[unit], unit)

    def source_of(self, unit: ProgramUnit) -> SourceFile:
        """The file of a unit that has been found here."""
        return self._placed[unit]

    def targets(self, scope: Scope, name: str) -> list[Procedure]:
        """The procedures of the sources that a name may call within a scope."""
        if (found := scope.lookup(name)) is None:
            # The table was made without the unit's statements.
            is_own = name in STANDARD_FUNCTIONS | LATER_FUNCTIONS
            return [] if is_own else self._external(name)
        home, symbol = found
        if "PROCEDURE" not in symbol.attributes or symbol.attributes & _NOT_OF_THE_SOURCES:
            return []
        specifics = [one for one in home.symbols.values() if one.name in symbol.specifics]
        return [one for own in specifics or [symbol] for one in self._defined(home, own)]

    def is_outside(self, scope: Scope, name: str) -> bool:
        """Whether a procedure's name is of one that neither the sources nor the compiler have."""
        found = scope.lookup(name)
        if not found or found[1].specifics or found[1].attributes & _NOT_OF_THE_SOURCES:
            return False
        is_plain = not found[1].module and "BIND(C)" not in found[1].attributes
        return is_plain and not self.targets(scope, name)

    def callees(self, unit: ProgramUnit) -> list[Procedure]:
        """Those of the sources that a unit names, in a call or as an argument."""
        if unit not in self._callees:
            scope = self.scope(unit)
            found = [one for name in self.mentions(unit) for one in self.targets(scope, name)]
            self._callees[unit] = list(dict.fromkeys([*found, *self._bound(scope)]))
        return self._callees[unit]

    def mentions(self, unit: ProgramUnit) -> dict[str, int]:
        """The names of procedures in a unit, Fortran's own included, each with its first line."""
        scope, lines = self.scope(unit), dict[str, int]()
        for statement in (*unit.executable, *(s for s in unit.specification if s.assigned)):
            for effect in effects(statement):
                for name in (one.name for one in effect.references() if not scope.lookup(one.name)):
                    lines.setdefault(name, statement.first_line)
                for name in (
                    *names(effect.expression),
                    *([effect.call.name] if effect.call else ()),
                ):
                    if (found := scope.lookup(name)) and "PROCEDURE" in found[1].attributes:
                        lines.setdefault(name, statement.first_line)
        return lines

    def bypassed(self, scope: Scope) -> Iterator[tuple[int, Procedure]]:
        """The sources' functions in whose place a unit gets gfortran's, with each call's line."""
        for name, line in self.mentions(scope.unit).items():
            is_own = name in LATER_FUNCTIONS and not self.targets(scope, name)
            if is_own and (found := self._external(name)) and found[0].unit.kind == "FUNCTION":
                yield line, found[0]

    def reached(self, roots: Iterable[Procedure]) -> list[Procedure]:
        """Some procedures, and all that those may call."""
        found = list(dict.fromkeys(roots))
        for procedure in found:
            found += [one for one in self.callees(procedure.unit) if one not in found]
        return found

    def needed(self, roots: Iterable[Placed]) -> dict[ProgramUnit, SourceFile]:
        """The outermost units that must be compiled, with each module before its users."""
        order: dict[ProgramUnit, SourceFile] = {}
        seen: set[ProgramUnit] = set()

        def visit(source: SourceFile, unit: ProgramUnit) -> None:
            if unit in seen:
                return
            seen.add(unit)
            for member in source.members_of(unit):
                for module in filter(None, map(self._module, member.modules)):
                    visit(*module)
                outside = (one for one in self.callees(member) if one.unit.host is None)
                pending.extend((p.source, p.unit) for p in sorted(outside, key=lambda p: p.name))
            order[unit] = source

        pending = list(roots)
        while wave := [(source, unit.outermost) for source, unit in pending if unit not in seen]:
            pending.clear()
            self.tables.prepare(wave)
            for placed in wave:
                visit(*placed)
        blocks = {block for unit in order for block in self.scope(unit).commons}
        for source in self.mentioning("", r"block\s*data") if blocks else ():
            for unit in (unit for unit in source.units if unit.kind == "BLOCKDATA"):
                named = set(re.findall(r"/([\w$]*)/", "".join(s.code for s in unit.specification)))
                if blocks & set(map(str.lower, named)) and blocks & self.scope(unit).commons.keys():
                    blocks -= self.scope(unit).commons.keys()
                    visit(source, unit)
        return order

    def mentioning(self, stem: str, pattern: str) -> Iterator[SourceFile]:
        """The named files, a folder's file of that stem, and its files that have the pattern."""
        yield from self._named
        yield from (self._read(p) for p in self._folder_files if p.stem.lower() == stem)
        search = re.compile(pattern).search
        for path in self._folder_files:
            if path not in self._texts:
                self._texts[path] = _searchable(read_text(path))
            if stem in self._texts[path] and search(self._texts[path]):
                yield self._read(path)

    def _named_so(self, name: str) -> Iterator[Procedure]:
        pattern = rf"(?:subroutine|function|entry)\s*{re.escape(name)}\b"
        return (one for one in self.procedures(self.mentioning(name, pattern)) if one.name == name)

    def _external(self, name: str) -> list[Procedure]:
        found = self.procedure(name)
        if found and found.unit.host:
            found = next((one for one in self._named_so(name) if one.unit.host is None), None)
        return [found] if found else []

    def _defined(self, home: Scope, symbol: Symbol) -> list[Procedure]:
        module = self._module(symbol.module) if symbol.module else None
        inner = self._contained(module[1] if module else home.unit, symbol.name)
        return inner or ([] if "ABSTRACT" in symbol.attributes else self._external(symbol.name))

    def _contained(self, host: ProgramUnit, name: str) -> list[Procedure]:
        units = (unit for unit in self._placed[host].units if unit.host is host)
        units = (unit for unit in units if unit.name == name.upper() or unit.entries)
        return [one for unit in units for one in self._procedures_of(unit) if one.name == name]

    def _bound(self, scope: Scope) -> Iterator[Procedure]:
        """Those that a unit may call through a variable of a derived type."""
        code = " ".join(statement.code for statement in scope.unit.executable).lower()
        wanted, outer = set(re.findall(r"%(\w+)", code)), scope
        for table in (scope, *filter(None, (outer.host, outer.host and outer.host.host))):
            for symbol in (one for one in table.symbols.values() if one.bindings and wanted):
                for name in wanted & symbol.bindings.keys():
                    for target in symbol.bindings[name]:
                        for own in symbol.bindings.get(target, [target]):
                            yield from self._defined(table, Symbol(own, module=symbol.module))

    def _module(self, name: str) -> Placed | None:
        if name not in self._modules:
            sources = self.mentioning(name, rf"module\s+{re.escape(name)}\b")
            units = ((source, unit) for source in sources for unit in source.units)
            wanted = ("MODULE", name.upper())
            self._modules[name] = next((p for p in units if (p[1].kind, p[1].name) == wanted), None)
        return self._modules[name]

    def _procedures_of(self, unit: ProgramUnit) -> Iterator[Procedure]:
        if unit.kind in ("SUBROUTINE", "FUNCTION"):
            for name, arguments, line in [
                (unit.name, unit.arguments, unit.lines.start),
                *unit.entries,
            ]:
                lower = tuple(map(str.lower, arguments))
                yield Procedure(name.lower(), lower, self._placed[unit], unit, line, self.tables)

    def _read(self, path: Path) -> SourceFile:
        source = self._source(path)
        if source.units and source.units[0] not in self._placed:
            self._placed |= dict.fromkeys(source.units, source)
        return source

    @cached_property
    def _folder_files(self) -> list[Path]:
        inside = (path for folder in self._folders for path in sorted(folder.rglob("*")))
        return [path for path in inside if path.suffix.lower() in _SUFFIXES and path.is_file()]


def sources_of(needed: dict[ProgramUnit, SourceFile]) -> tuple[SourceFile, ...]:
    """The files of some units, with the other units blanked out, since those may lack callees."""
    homes = {unit.name.lower(): source for unit, source in needed.items() if unit.kind == "MODULE"}
    ordered: dict[int, SourceFile] = {}
    seen: set[int] = set()

    def add(source: SourceFile) -> None:
        if id(source) not in seen:
            seen.add(id(source))
            own = (unit for unit in source.units if unit.outermost in needed)
            for name in (name for unit in own for name in unit.modules if name in homes):
                add(homes[name])
            ordered[id(source)] = source

    for source in (*homes.values(), *needed.values()):
        add(source)
    return tuple(one.without(lambda unit: unit.outermost not in needed) for one in ordered.values())


def _searchable(text: str) -> str:
    """In lower case, without whole-line comments, and with continued lines joined."""
    code = re.sub(r"(?m)^(?:[*!].*|c(?:[^\w\n].*)?)$", "", text.lower())
    return re.sub(r"&\s*\n\s*&?|\n {5}[^\w\s]|\n {5}[1-9]", "", code)
