"""A Fortran source file and its program units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath

from availkit.harness.fortran.statements import Statement, read_statements

_FREE_FORM_SUFFIXES = (".f90", ".f95", ".f03", ".f08", ".f18")

_TYPE = (
    r"(?:DOUBLEPRECISION|DOUBLECOMPLEX|REAL|INTEGER|COMPLEX|LOGICAL|CHARACTER|TYPE|CLASS)"
    r"(?:\*\d+|\*?\((?:[^()]|\([^()]*\))*\))?"
)
_HEADER = re.compile(
    rf"(?:RECURSIVE|PURE|IMPURE|ELEMENTAL|{_TYPE})*"
    r"(?P<kind>PROGRAM|SUBROUTINE|FUNCTION|BLOCKDATA|MODULE)(?P<name>[\w$]*)(?:\*\d+)?"
    r"(?:\((?P<arguments>[^)]*)\).*)?"
)
_END = re.compile(r"END(?:(?:PROGRAM|SUBROUTINE|FUNCTION|BLOCKDATA|MODULE)[\w$]*)?")
_NOT_EXECUTED = re.compile(
    r"USE|IMPORT|IMPLICIT|PARAMETER|DOUBLE(?:PRECISION|COMPLEX)|REAL|INTEGER|COMPLEX|LOGICAL"
    r"|CHARACTER|BYTE|TYPE(?!IS\()|ENDTYPE|SEQUENCE|CLASS\(|PROCEDURE|DIMENSION|COMMON|EQUIVALENCE"
    r"|EXTERNAL|INTRINSIC|SAVE|DATA|NAMELIST|INTENT|OPTIONAL|POINTER|TARGET|ALLOCATABLE|VOLATILE"
    r"|VALUE|PUBLIC|PRIVATE|FORMAT\(|ENTRY|INCLUDE|CONTAINS$"
)


@dataclass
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

    @property
    def lines(self) -> range:
        """The numbers of its lines in the file."""
        return range(self.statements[0].first_line, self.statements[-1].last_line + 1)


@dataclass(frozen=True)
class SourceFile:
    """The text of a source. Its name's suffix says whether it is in fixed form."""

    name: str
    text: str = field(repr=False)

    @property
    def is_fixed_form(self) -> bool:
        """Whether its lines are laid out as punched cards."""
        return PurePath(self.name).suffix.lower() not in _FREE_FORM_SUFFIXES

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """Every statement, in order."""
        return tuple(read_statements(self.text, self.is_fixed_form))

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
        dropped = {line for unit in self.units if unit.kind == "PROGRAM" for line in unit.lines}
        lines = self.text.split("\n")
        kept = ("" if number in dropped else line for number, line in enumerate(lines, 1))
        return SourceFile(self.name, "\n".join(kept))


def _read_unit(
    first: Statement, rest: Iterator[Statement], host: ProgramUnit | None, units: list[ProgramUnit]
) -> None:
    """Add to `units` the one that begins with `first`, and those that it contains."""
    header = None if first.assigned else _HEADER.fullmatch(first.code)
    if header:
        arguments = tuple(filter(None, (header["arguments"] or "").split(",")))
        unit = ProgramUnit(header["kind"], header["name"], arguments, host)
    else:
        unit = ProgramUnit("PROGRAM", "MAIN", (), host)  # A main program needs no header.
    units.append(unit)
    unit.statements.append(first)

    open_interfaces, is_past_contains = 0, False
    for statement in rest:
        keywords = "" if statement.assigned else statement.code
        is_end = not open_interfaces and _END.fullmatch(keywords)
        if is_past_contains and not is_end:
            _read_unit(statement, rest, unit, units)
            continue
        unit.statements.append(statement)
        if is_end:
            return
        if re.match(r"(ABSTRACT)?INTERFACE", keywords):
            open_interfaces += 1
        elif open_interfaces:
            open_interfaces -= keywords.startswith("ENDINTERFACE")
        elif keywords == "CONTAINS":
            is_past_contains = True
        elif not _NOT_EXECUTED.match(keywords) and not _defines_function(statement, unit):
            unit.executable.append(statement)


def _defines_function(statement: Statement, unit: ProgramUnit) -> bool:
    """Whether `F(X) = ...` is a statement function: it comes first, and F is no declared array."""
    name, bracket, dummies = (statement.assigned or "").replace(" ", "").upper().partition("(")
    if unit.executable or not bracket or not re.fullmatch(r"([A-Z]\w*,?)*\)", dummies):
        return False
    hosts = unit.host.statements if unit.host else []
    declared = ",".join(
        other.code for other in [*hosts, *unit.statements[1:]] if not other.assigned
    )
    keyword = rf"{_TYPE}|DIMENSION|COMMON|[,/:]"
    as_array = rf"(?:{keyword}){re.escape(name)}\(|DIMENSION\(.*::.*\b{re.escape(name)}\b"
    return not re.search(as_array, declared)
