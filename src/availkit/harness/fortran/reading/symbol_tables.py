"""Asking gfortran what the names of a unit mean, and holding our reading of the text to that."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.fortran.cache import cached
from availkit.harness.fortran.compiler import BuildError, find_compiler
from availkit.harness.fortran.reading.dump import Namespace, read_dump
from availkit.harness.fortran.reading.sources import HEADER, ProgramUnit, SourceFile
from availkit.harness.fortran.reading.statements import Statement, laid_out
from availkit.harness.fortran.reading.symbols import Scope

#: A unit, with the file that it stands in.
Placed = tuple[SourceFile, ProgramUnit]
_DUMP = "-fdump-fortran-original"
_BODY = "availkit_body"


class SymbolTables:
    """Each outermost unit is compiled by itself, so that a broken one troubles no other."""

    def __init__(
        self,
        find_module: Callable[[str], Placed | None],
        flags: Sequence[str],
        include_folders: Sequence[Path] = (),
    ) -> None:
        self._find_module, self._flags, self._include_folders = find_module, flags, include_folders
        self._folders: dict[ProgramUnit, Path | None] = {}
        self._scopes: dict[ProgramUnit, Scope] = {}

    @classmethod
    def of(
        cls, sources: Sequence[SourceFile], flags: Sequence[str], folders: Sequence[Path] = ()
    ) -> "SymbolTables":
        """For sources that need no others."""
        units = ((source, unit) for source in sources for unit in source.units)
        modules = {one[1].name.lower(): one for one in units if one[1].kind == "MODULE"}
        return cls(modules.get, flags, folders)

    def scope(self, source: SourceFile, unit: ProgramUnit) -> Scope:
        """Raises InputError if the unit does not compile, or we read it otherwise than gfortran."""
        if unit not in self._scopes:
            outer = unit.outermost
            dump = (self._folder(source, outer) / "dump").read_text(encoding="utf-8")
            for member, namespace in _paired(source, outer, list(read_dump(dump))):
                host = self._scopes[member.host] if member.host else None
                self._scopes[member] = Scope(member, namespace, host, self.module)
        return self._scopes[unit]

    def module(self, name: str) -> Scope | None:
        """None for one of the compiler's own, or of a library's."""
        found = self._find_module(name)
        return found and self.scope(*found)

    def prepare(self, units: Iterable[Placed]) -> None:
        """Compile many units at once. Any error is left for whoever asks for that unit."""
        jobs = []
        for source, unit in {one.outermost: (own, one.outermost) for own, one in units}.values():
            try:
                jobs.append(self._job(source, unit))
            except InputError:
                continue
        with ThreadPoolExecutor() as pool:
            for job in jobs:
                pool.submit(job)

    def interface_body(self, source: SourceFile, unit: ProgramUnit, name: str) -> Scope | None:
        """That of a procedure in one of a unit's interface blocks, which a dump leaves out.

        It is compiled as a procedure that the unit contains.
        """
        body = list(_body(unit.nested, name.upper()))
        if not body:
            return None
        heading = re.sub(rf"(?i)\b{name}\b", _BODY, "\n".join(one.text for one in body)).split("\n")
        texts = [text for text in heading if not re.match(r"(?i)import\b", text)]
        for outer in filter(None, (unit, unit.host)):
            texts = [*_declarations(outer), "CONTAINS", *texts, outer.statements[-1].text]
        text = "\n".join(laid_out(None, one, source.is_fixed_form) for one in texts)
        probe = SourceFile(source.name, text, stated_form=source.form)
        return self.scope(probe, probe.units[-1])

    def _folder(self, source: SourceFile, unit: ProgramUnit) -> Path:
        """Where its dump is and, for a module, the file by which others use it."""
        if unit not in self._folders:
            self._folders[unit] = None
            try:
                self._folders[unit] = self._job(source, unit)()
            finally:
                if self._folders[unit] is None:
                    del self._folders[unit]
        if (folder := self._folders[unit]) is None:
            raise InputError(f"{source.name}, line {unit.lines.start}: {unit.name} uses itself")
        return folder

    def _job(self, source: SourceFile, unit: ProgramUnit) -> Callable[[], Path]:
        members = source.members_of(unit)
        names = dict.fromkeys(name for member in members for name in member.modules)
        used = [self._folder(*found) for found in map(self._find_module, names) if found]
        flags = [*self._flags, *(f"-I{one}" for one in (*used, *self._include_folders)), "-w"]
        text = source.marked_text_of(unit)
        file = "unit.f" if source.is_fixed_form else "unit.f90"

        def make(folder: Path) -> None:
            def run(text: str, *more: str) -> str:
                write_file(folder / file, f"{text}\n".encode(errors="surrogateescape"))
                try:
                    return (
                        find_compiler().run([*flags, "-fsyntax-only", *more, file], folder).stdout
                    )
                except BuildError as error:
                    said = error.complaint.replace(f"'{file}'", f"'{source.name}'")
                    raise BuildError("gfortran", said) from None

            try:
                dump = run(text, _DUMP)
            except BuildError:
                # The dump is a debugging aid, and some statements crash it. If those are at fault,
                # the first of these says so.
                run(text)
                texts = _without_code(source, unit)
                dump = run("\n".join(laid_out(None, t, source.is_fixed_form) for t in texts), _DUMP)
            write_file(folder / "dump", _without_statements(dump).encode(errors="replace"))
            (folder / file).unlink()

        return partial(cached, ("symbols", find_compiler().version, text, file, flags), make)


def _without_statements(dump: str) -> str:
    """Most of a dump, and of no use to us. So are the elements of a long table."""
    dump = re.sub(r"(?ms)^ *code:$.*?(?=^ *Namespace:|\Z)", "", dump)
    return re.sub(r"(?m)^( *value: .{40}).*", r"\1", dump)


def _declarations(unit: ProgramUnit) -> list[str]:
    left_out = {id(one) for one in (*unit.executable, unit.statements[-1])}
    kept = (one for one in unit.statements if id(one) not in left_out and one.code != "CONTAINS")
    return [one.text for one in kept if not one.code.startswith("FORMAT(")]


def _without_code(source: SourceFile, unit: ProgramUnit) -> list[str]:
    inner = [
        text for one in source.units if one.host is unit for text in _without_code(source, one)
    ]
    return [
        *_declarations(unit),
        *(["CONTAINS", *inner] if inner else ()),
        unit.statements[-1].text,
    ]


def _body(nested: Sequence[Statement], name: str) -> Iterator[Statement]:
    depth = 0
    for statement in nested:
        header = HEADER.fullmatch(statement.code)
        opens = header and header["kind"] in ("SUBROUTINE", "FUNCTION")
        depth += bool(header and opens and (depth or header["name"] == name))
        if depth:
            yield statement
            depth -= bool(re.fullmatch(r"END((SUBROUTINE|FUNCTION)\w*)?", statement.code))
            if not depth:
                return


def _paired(
    source: SourceFile, outer: ProgramUnit, namespaces: list[Namespace]
) -> Iterator[tuple[ProgramUnit, Namespace]]:
    """Each unit with its namespace, hosts first. They must have the same names and arguments."""

    def disagreement(unit: ProgramUnit, what: str) -> InputError:
        return InputError(
            f"{source.name}, line {unit.lines.start}: availkit and gfortran read {unit.name} "
            f"differently: {what}. No port can be judged against it. Check the form and the line "
            "length under `flags`; if those are right, this is a fault of availkit's"
        )

    # A host's namespace is the last one before it that is less deep.
    by_path, path = {}, list[str]()
    for namespace in namespaces:
        path[namespace.depth :] = [re.sub(r"^master\.\d+\.", "", namespace.name)]
        by_path[tuple(path)] = namespace
    first = next(iter(by_path), ("",))

    def path_of(unit: ProgramUnit) -> tuple[str, ...]:
        is_named = unit.kind not in ("PROGRAM", "BLOCKDATA")
        own = (unit.name.lower(),) if is_named else first
        return (*path_of(unit.host), *own) if unit.host else own

    for unit in source.members_of(outer):
        if (found := by_path.pop(path_of(unit), None)) is None:
            raise disagreement(unit, "gfortran does not see it")
        tables = (found, *(one for one in namespaces if one.depth == found.depth - 1))
        symbols = (table.symbols.get(unit.name.lower()) for table in tables)
        listed = [one.arguments for one in symbols if one and "PROCEDURE" in one.attributes]
        if listed and tuple(map(str.lower, unit.arguments)) not in listed:
            raise disagreement(unit, f"gfortran has the arguments ({', '.join(listed[0])})")
        yield unit, found
    if by_path:
        raise disagreement(outer, f"gfortran also sees {next(iter(by_path))[-1].upper()} there")
