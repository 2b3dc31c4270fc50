"""A Fortran source file and its program units."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from availkit.harness.fortran.reading.statements import (
    Form,
    Statement,
    laid_out,
    outer_level,
    read_statements,
    split_outer,
)

_FREE_FORM_SUFFIXES = (".f90", ".f95", ".f03", ".f08", ".f18")

_TYPE = (
    r"(?:DOUBLEPRECISION|DOUBLECOMPLEX|REAL|INTEGER|COMPLEX|LOGICAL|CHARACTER|TYPE|CLASS)"
    r"(?:\*\d+|\*?\((?:[^()]|\([^()]*\))*\))?"
)
HEADER = re.compile(
    rf"(?:RECURSIVE|PURE|IMPURE|ELEMENTAL|{_TYPE})*"
    r"(?P<kind>PROGRAM|SUBROUTINE|FUNCTION|BLOCKDATA|MODULE)(?P<name>[\w$]*)(?:\*\d+)?"
    r"(?:\((?P<arguments>[^)]*)\).*)?"
)
_END = re.compile(r"END(?:(?:PROGRAM|SUBROUTINE|FUNCTION|BLOCKDATA|MODULE)[\w$]*)?")
_OPENS_DEFINITION = re.compile(r"(ABSTRACT)?INTERFACE|TYPE(?!IS\()[A-Z,:]|ENUM,|STRUCTURE")
#: A construct with a name, or a pointer's assignment. Either may begin like any keyword.
_BEGINS_WITH_NAME = re.compile(r"\w+:(?!:)(DO|IF\(|SELECT|BLOCK$|WHERE\(|FORALL\(|ASSOCIATE\()")
_POINTING = re.compile(r"[\w$]+(\(\)|%\w+)*=>[^,]*")
_USE = re.compile(r"USE(?:,\w+)?(?:::)?(\w+)(?:,.*)?")
_ENTRY = re.compile(r"ENTRY([\w$]+)(?:\((.*?)\).*)?")
_CLOSES_DEFINITION = ("ENDINTERFACE", "ENDTYPE", "ENDENUM", "ENDSTRUCTURE")
_NOT_EXECUTED = re.compile(
    r"USE|IMPORT|IMPLICIT|PARAMETER|DOUBLE(?:PRECISION|COMPLEX)|REAL|INTEGER|COMPLEX|LOGICAL"
    r"|CHARACTER|BYTE|TYPE\(|ENDTYPE|SEQUENCE|CLASS\(|PROCEDURE|DIMENSION|COMMON|EQUIVALENCE"
    r"|EXTERNAL|INTRINSIC|SAVE|DATA|NAMELIST|INTENT|OPTIONAL|POINTER|TARGET|ALLOCATABLE|VOLATILE"
    r"|VALUE|PROTECTED|CONTIGUOUS|ASYNCHRONOUS|BIND\(|AUTOMATIC|STATIC|RECORD/"
    r"|PUBLIC|PRIVATE|FORMAT\(|ENTRY|INCLUDE|CONTAINS$"
)


@dataclass(eq=False)
class ProgramUnit:
    """A main program, subroutine, function, module or block data."""

    #: PROGRAM, SUBROUTINE, FUNCTION, MODULE or BLOCKDATA.
    kind: str
    name: str
    arguments: tuple[str, ...]
    #: The unit that contains this one, if any.
    host: "ProgramUnit | None" = field(repr=False)
    #: From the header to END, without those of the units that it contains.
    statements: list[Statement] = field(default_factory=list, repr=False)
    #: Those of the statements that are carried out, but for the END.
    executable: list[Statement] = field(default_factory=list, repr=False)
    #: Its declarations, statement functions, FORMATs and ENTRYs.
    specification: list[Statement] = field(default_factory=list, repr=False)
    #: What stands within its interface blocks and type definitions.
    nested: list[Statement] = field(default_factory=list, repr=False)

    @property
    def lines(self) -> range:
        """The numbers of its lines in the file."""
        return range(self.statements[0].first_line, self.statements[-1].last_line + 1)

    @property
    def outermost(self) -> "ProgramUnit":
        """Itself, or the last of its hosts."""
        return self.host.outermost if self.host else self

    @cached_property
    def modules(self) -> list[str]:
        """Those that it uses, in lower case."""
        uses = (_USE.fullmatch(one.code) for one in (*self.specification, *self.nested))
        return [use[1].lower() for use in uses if use and use[1] != self.outermost.name]

    @cached_property
    def entries(self) -> list[tuple[str, tuple[str, ...], int]]:
        """The name, the arguments and the line of each ENTRY."""
        return [
            (entry[1], tuple(split_outer(entry[2] or "")), one.first_line)
            for one in self.specification
            if (entry := _ENTRY.fullmatch(one.code)) and not one.assigned
        ]


@dataclass(frozen=True)
class SourceFile:
    """The text of a source."""

    name: str
    text: str = field(repr=False)
    #: The files that it includes, each with the number of the line that does so.
    includes: tuple[tuple[int, "SourceFile"], ...] = field(default=(), repr=False)
    #: Without this, its name's suffix says.
    stated_form: Form | None = None
    #: The file before the preprocessor, if that has changed it.
    written: "SourceFile | None" = field(default=None, repr=False)

    @property
    def form(self) -> Form:
        """How it is laid out."""
        return self.stated_form or form_by_name(self.name)

    @property
    def is_fixed_form(self) -> bool:
        """Whether its lines are laid out as punched cards."""
        return self.form.is_fixed

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """Every statement, in order. An included one has the line of its INCLUDE."""
        return tuple(self._statements(self.form))

    def _statements(self, form: Form) -> list[Statement]:
        lines = dict(self.includes)
        own = [s for s in read_statements(self.text, form) if s.first_line not in lines]
        included = (
            replace(statement, first_line=line, last_line=line)
            for line, source in self.includes
            for statement in source._statements(form)
        )
        return sorted([*own, *included], key=lambda statement: statement.first_line)

    @property
    def quoted_name(self) -> str:
        """Its name as it can stand between quotes."""
        return re.sub(r'["\\\n]', "_", self.name)

    @property
    def marked_text(self) -> str:
        """With its included files in place, and markers by which a compiler names each line."""
        return "\n".join([f'# 1 "{self.quoted_name}"', *self._marked_lines])

    def marked_text_with(self, additions: Mapping[int, Sequence[str]]) -> str:
        """The same, with further statements before some lines."""
        lines = list(self._marked_lines)
        for number, texts in additions.items():
            added = (laid_out(None, text, self.is_fixed_form) for text in texts)
            marker = f'# {number} "{self.quoted_name}"'
            lines[number - 1] = "\n".join([*added, marker, lines[number - 1]])
        return "\n".join([f'# 1 "{self.quoted_name}"', *lines])

    def marked_text_of(self, unit: ProgramUnit) -> str:
        """The same of one outermost unit."""
        first = unit.lines.start
        others = (one for one in self.units if one.host is None and one is not unit)
        if any(first in one.lines or one.lines.start in unit.lines for one in others):
            # Several units come from one included file, or stand on one line.
            members = {id(one) for member in self.members_of(unit) for one in member.statements}
            own = (one for one in self.statements if id(one) in members)
            lines = [laid_out(one.label, one.text, self.is_fixed_form) for one in own]
        else:
            lines = self._marked_lines[first - 1 : unit.lines.stop - 1]
        return "\n".join([f'# {first} "{self.quoted_name}"', *lines])

    def members_of(self, outermost: ProgramUnit) -> list[ProgramUnit]:
        """A unit, and all that it contains."""
        return [unit for unit in self.units if unit.outermost is outermost]

    @cached_property
    def _marked_lines(self) -> list[str]:
        lines = self.text.split("\n")
        for line, source in self.includes:
            lines[line - 1] = f'{source.marked_text}\n# {line + 1} "{self.quoted_name}"'
        return lines

    @cached_property
    def units(self) -> tuple[ProgramUnit, ...]:
        """Every program unit, in the order of their headers."""
        units: list[ProgramUnit] = []
        statements = iter(self.statements)
        for header in statements:
            _read_unit(header, statements, None, units)
        return tuple(units)

    def text_of(self, unit: ProgramUnit) -> str:
        """A unit's lines, with the comment that stands directly above it."""
        lines = self.text.split("\n")
        earlier_ends = (s.last_line for s in self.statements if s.last_line < unit.lines.start)
        start, highest = unit.lines.start - 1, max(earlier_ends, default=0)
        while start > highest and lines[start - 1].strip():
            start -= 1
        return "\n".join(lines[start : unit.lines.stop - 1])

    def without_main_program(self) -> "SourceFile":
        """The same file with blank lines in place of its main program."""
        return self.without(lambda unit: unit.kind == "PROGRAM")

    def without(self, is_dropped: Callable[[ProgramUnit], bool]) -> "SourceFile":
        """The same file with blank lines in place of some of its units."""
        lines = [set(), set[int]()]
        for unit in (unit for unit in self.units if unit.host is None):
            lines[is_dropped(unit)].update(unit.lines)
        # One that loses nothing need not be read anew.
        return self._without_lines(lines[True] - lines[False]) if lines[True] else self

    def _without_lines(self, dropped: set[int]) -> "SourceFile":
        lines = self.text.split("\n")
        kept = ("" if number in dropped else line for number, line in enumerate(lines, 1))
        includes = tuple(pair for pair in self.includes if pair[0] not in dropped)
        written = self.written and self.written._without_lines(dropped)
        return replace(self, text="\n".join(kept), includes=includes, written=written)


def form_by_name(name: str) -> Form:
    """As gfortran takes a file's suffix."""
    return Form(PurePath(name).suffix.lower() not in _FREE_FORM_SUFFIXES)


def _read_unit(
    first: Statement, rest: Iterator[Statement], host: ProgramUnit | None, units: list[ProgramUnit]
) -> None:
    """Add to `units` the one that begins with `first`, and those that it contains."""
    header = None if first.assigned else HEADER.fullmatch(first.code)
    if header:
        arguments = tuple(filter(None, (header["arguments"] or "").split(",")))
        unit = ProgramUnit(header["kind"], header["name"], arguments, host)
    else:
        unit = ProgramUnit("PROGRAM", "MAIN", (), host)  # A main program needs no header.
    units.append(unit)
    unit.statements.append(first)
    if not header and _END.fullmatch(first.code):
        return

    open_definitions, is_past_contains = 0, False
    for statement in rest:
        code = statement.code
        is_named = _BEGINS_WITH_NAME.match(code) or ("=>" in code and _is_pointing(code))
        keywords = "" if statement.assigned or (is_named and not open_definitions) else code
        is_end = not open_definitions and _END.fullmatch(keywords)
        if is_past_contains and not is_end:
            _read_unit(statement, rest, unit, units)
            continue
        unit.statements.append(statement)
        if is_end:
            return
        if _OPENS_DEFINITION.match(keywords):
            open_definitions += 1
        elif open_definitions:
            open_definitions -= keywords.startswith(_CLOSES_DEFINITION)
            unit.nested.append(statement)
        elif keywords == "CONTAINS":
            is_past_contains = True
        elif _NOT_EXECUTED.match(keywords) or _defines_function(statement, unit):
            unit.specification.append(statement)
        else:
            unit.executable.append(statement)


def _is_use(statement: Statement) -> bool:
    return bool(_USE.fullmatch(statement.code))


def _is_pointing(code: str) -> bool:
    return bool(_POINTING.fullmatch(outer_level(code)))


def _defines_function(statement: Statement, unit: ProgramUnit) -> bool:
    """Whether `F(X) = ...` is a statement function: it comes first, and F is no declared array."""
    name, bracket, dummies = (statement.assigned or "").replace(" ", "").upper().partition("(")
    if unit.executable or not bracket or not re.fullmatch(r"([A-Z]\w*,?)*\)", dummies):
        return False
    if not statement.is_fixed_form and (unit.host or any(map(_is_use, unit.specification))):
        # The array may come from a module, and such code has no statement functions to speak of.
        return False
    hosts = unit.host.statements if unit.host else []
    declared = ",".join(
        other.code for other in [*hosts, *unit.statements[1:]] if not other.assigned
    )
    keyword = rf"{_TYPE}|DIMENSION|COMMON|[,/:]"
    as_array = rf"(?:{keyword}){re.escape(name)}\(|DIMENSION\(.*::.*\b{re.escape(name)}\b"
    return not re.search(as_array, declared)
