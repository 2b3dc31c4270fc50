"""A user's source files and folders: finding a procedure in them, and all that it needs."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.fortran.reading.declarations import Scope
from availkit.harness.fortran.reading.intrinsics import LATER_FUNCTIONS, STANDARD_FUNCTIONS
from availkit.harness.fortran.reading.references import effects
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile, form_by_name
from availkit.harness.fortran.reading.statements import Form

_SUFFIXES = (".f", ".for", ".f77", ".ftn", ".fpp", ".f90", ".f95", ".f03", ".f08", ".f18")
_INCLUDE = re.compile(r"""[ \t]*(?:#[ \t]*)?include[ \t]*(['"])(.+?)\1""", re.IGNORECASE)
_LARGEST_FILE_BYTES = 20_000_000


@dataclass(frozen=True)
class Procedure:
    """A subroutine, a function or an ENTRY of one. Its names are in lower case."""

    name: str
    arguments: tuple[str, ...]
    source: SourceFile
    scope: Scope
    line: int

    @property
    def unit(self) -> ProgramUnit:
        """The unit that it is, or is an ENTRY of."""
        return self.scope.unit

    @property
    def place(self) -> str:
        """Its file and line, for a message."""
        return f"{self.source.name}, line {self.line}"


class Library:
    """Files come before folders, and a folder's files are read only when something is sought."""

    def __init__(self, paths: Sequence[Path], base: Path, flags: Sequence[str] = ()) -> None:
        """The sources are named relative to `base`, and read as they would be under `flags`."""
        self._base, self.flags = base, tuple(flags)
        self._files = [path for path in paths if not path.is_dir()]
        self._folders = [path for path in paths if path.is_dir()]
        self._sources: dict[Path, SourceFile] = {}
        self._texts: dict[Path, str] = {}
        self._scopes: dict[ProgramUnit, Scope] = {}
        self._found: dict[str, Procedure | None] = {}
        for path in self._files:
            self._source(path)

    def procedures(self) -> Iterator[Procedure]:
        """Every one that can be called from outside its file."""
        for path in [*self._files, *self._folder_files]:
            yield from self._procedures_in(self._source(path))

    def likely_names(self) -> list[str]:
        """Those in the named files, and a folder's by its files' names: it may be slow to read."""
        named = (one.name for p in self._files for one in self._procedures_in(self._source(p)))
        return [*named, *(path.stem.lower() for path in self._folder_files)]

    def callee(self, scope: Scope, name: str) -> Procedure | None:
        """The procedure of the sources that a name calls within a scope, as gfortran takes it."""
        if name not in STANDARD_FUNCTIONS | LATER_FUNCTIONS:
            return self.procedure(name)
        if "external" in scope.variable(name).attributes:
            return self.procedure(name)
        found = self.procedure(name) if scope.modules or scope.host else None
        return found if found and found.unit.host else None

    def bypassed(self, scope: Scope) -> Iterator[tuple[int, Procedure]]:
        """The sources' functions in whose place a unit gets gfortran's, with each call's line."""
        for name, line in self.called_names(scope.unit).items():
            is_own = name in LATER_FUNCTIONS and not self.callee(scope, name)
            if is_own and (found := self.procedure(name)) and found.unit.kind == "FUNCTION":
                yield line, found

    def procedure(self, name: str) -> Procedure | None:
        """The first of that name."""
        name = name.lower()
        if name not in self._found:
            sources = self._likely_sources(
                name, rf"(?:subroutine|function|entry)\s*{re.escape(name)}\b"
            )
            found = (one for source in sources for one in self._procedures_in(source))
            self._found[name] = next((one for one in found if one.name == name), None)
        return self._found[name]

    def scope(self, unit: ProgramUnit | str) -> Scope | None:
        """That of a unit, or of the module with that name."""
        if isinstance(unit, str):
            module = self._module(unit)
            return module and self.scope(module[1])
        if unit not in self._scopes:
            self._scopes[unit] = Scope(unit, self.scope)
        return self._scopes[unit]

    def called_names(self, unit: ProgramUnit) -> dict[str, int]:
        """What a unit may call, Fortran's own functions included, each with its first line."""
        scope = self.scope(unit)
        assert scope is not None
        called: dict[str, int] = {}
        for statement in (*unit.executable, *(s for s in unit.specification if s.assigned)):
            for reference in (one for effect in effects(statement) for one in effect.references()):
                variable = scope.variable(reference.name)
                is_substring = any(":" in argument for argument in reference.arguments[:1])
                is_data = variable.dimensions or (variable.type == "character" and is_substring)
                if not is_data and not variable.attributes & {"local", "intrinsic"}:
                    called.setdefault(reference.name, statement.first_line)
        mentioned = " ".join(statement.code.lower() for statement in unit.executable)
        for name in scope.names_with("external"):
            if name in mentioned:
                called.setdefault(name, unit.lines.start)
        dummies = {name for one in self._procedures_of(unit, None) for name in one.arguments}
        return {name: line for name, line in called.items() if name not in dummies}

    def needed(self, roots: Iterable[Procedure]) -> dict[ProgramUnit, SourceFile]:
        """The outermost units that must be compiled, with each module before its users."""
        order: dict[ProgramUnit, SourceFile] = {}
        seen: set[ProgramUnit] = set()
        pending = [(root.source, root.unit) for root in roots]

        def visit(source: SourceFile, unit: ProgramUnit) -> None:
            unit = _outermost(unit)
            if unit in seen:
                return
            seen.add(unit)
            members = [member for member in source.units if _outermost(member) is unit]
            own = {member.name.lower() for member in members}
            for scope in filter(None, map(self.scope, members)):
                for module in filter(None, map(self._module, scope.modules)):
                    visit(*module)
                names = self.called_names(scope.unit).keys() - own
                callees = (self.callee(scope, name) for name in names)
                pending.extend(
                    (one.source, one.unit)
                    for one in sorted(filter(None, callees), key=lambda one: one.name)
                )
            order[unit] = source

        while pending:
            visit(*pending.pop(0))
        blocks = {block for unit in order for block in self._scopes[unit].commons}
        for source in self._likely_sources("", r"block\s*data") if blocks else ():
            for unit in (unit for unit in source.units if unit.kind == "BLOCKDATA"):
                if (scope := self.scope(unit)) and blocks & scope.commons.keys():
                    blocks -= scope.commons.keys()
                    visit(source, unit)
        return order

    def _module(self, name: str) -> tuple[SourceFile, ProgramUnit] | None:
        for source in self._likely_sources(name, rf"module\s+{re.escape(name)}\b"):
            for unit in source.units:
                if (unit.kind, unit.name) == ("MODULE", name.upper()):
                    return source, unit
        return None

    def _procedures_in(self, source: SourceFile) -> Iterator[Procedure]:
        for unit in source.units:
            if unit.host is None or unit.host.kind == "MODULE":
                yield from self._procedures_of(unit, source)

    def _procedures_of(self, unit: ProgramUnit, source: SourceFile | None) -> Iterator[Procedure]:
        if unit.kind in ("SUBROUTINE", "FUNCTION") and (scope := self.scope(unit)):
            source = source or SourceFile("", "")
            arguments = tuple(map(str.lower, unit.arguments))
            yield Procedure(unit.name.lower(), arguments, source, scope, unit.lines.start)
            for name, (arguments, line) in scope.entries.items():
                yield Procedure(name, arguments, source, scope, line)

    def _likely_sources(self, stem: str, pattern: str) -> Iterator[SourceFile]:
        """The named files, a folder's file of that stem, and its files that have the pattern."""
        yield from map(self._source, self._files)
        yield from (self._source(p) for p in self._folder_files if p.stem.lower() == stem)
        search = re.compile(pattern).search
        for path in self._folder_files:
            if path not in self._texts:
                self._texts[path] = re.sub(r"(?m)^[*!].*|^c\W.*", "", _read(path).lower())
            if stem in self._texts[path] and search(self._texts[path]):
                yield self._source(path)

    @cached_property
    def _folder_files(self) -> list[Path]:
        inside = (path for folder in self._folders for path in sorted(folder.rglob("*")))
        return [path for path in inside if path.suffix.lower() in _SUFFIXES and path.is_file()]

    def _source(self, path: Path, including: tuple[Path, ...] = ()) -> SourceFile:
        path = Path(os.path.abspath(path))  # noqa: PTH100
        if path not in self._sources:
            text, name = _read(path), os.path.relpath(path, self._base)
            includes = []
            for number, line in enumerate(text.split("\n"), 1):
                if wanted := _INCLUDE.match(line):
                    found = self._included(path, wanted[2])
                    if found in (path, *including):
                        raise InputError(f"{name}, line {number}: {wanted[2]} includes itself")
                    # One that is missing is the compiler's to report, and only if it is needed.
                    if found:
                        includes.append((number, self._source(found, (*including, path))))
            self._sources[path] = SourceFile(name, text, tuple(includes), self._form(name))
        return self._sources[path]

    def _form(self, name: str) -> Form:
        form = form_by_name(name)
        for flag in self.flags:
            if length := re.fullmatch(r"-ffixed-line-length-(\d+|none)", flag):
                form = form._replace(columns=int(length[1].replace("none", "0")) or None)
        return form

    def _included(self, source: Path, name: str) -> Path | None:
        """Beside the source, or in one of the folders. Old systems ignored the case of names."""
        places = [source.parent, *self._folders, self._base]
        spellings = (place / one for one in (name, name.lower(), name.upper()) for place in places)
        return next((Path(os.path.abspath(p)) for p in spellings if p.is_file()), None)  # noqa: PTH100


def sources_of(needed: dict[ProgramUnit, SourceFile]) -> tuple[SourceFile, ...]:
    """The files of some units, with the other units blanked out, since those may lack callees."""
    by_modules = sorted(needed.items(), key=lambda pair: pair[0].kind != "MODULE")
    files = dict.fromkeys(source for _, source in by_modules)
    return tuple(source.without(lambda unit: _outermost(unit) not in needed) for source in files)


def _outermost(unit: ProgramUnit) -> ProgramUnit:
    return _outermost(unit.host) if unit.host else unit


def _read(path: Path) -> str:
    """Comments may be in any encoding, so bytes that are not UTF-8 are kept as they are."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > _LARGEST_FILE_BYTES:
        raise InputError(
            f"{path} is over {_LARGEST_FILE_BYTES // 10**6} MB, too large for a source"
        )
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = content.decode(encoding, errors="surrogateescape" if "8" in encoding else "replace")
    return re.sub("[\x1a\f]", "", re.sub("\r\n?", "\n", text))
