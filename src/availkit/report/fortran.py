"""The installed Fortran: its program units, its decks, and the period's idioms that they use."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

from availkit.harness.fortran.reading.statements import Statement
from availkit.publications.restored import installed_source
from availkit.publications.routine import RestoredRoutine
from availkit.wrappers.programs import Program

_TYPES = r"(?:DOUBLE PRECISION|REAL(?:\*\d)?|INTEGER|LOGICAL)"


@dataclass(frozen=True)
class ShownUnit:
    """A main program, subroutine or function, with the comment above it."""

    kind: str
    name: str
    arguments: tuple[str, ...]
    text: str
    statements: tuple[str, ...]
    executable: tuple[Statement, ...]
    #: The number in its file of the first line of `text`.
    first_line: int

    def undeclared(self) -> dict[str, list[str]]:
        """The arguments that take their type from their first letter, by that type."""
        statements = self.statements[1:]
        declarations = " ".join(s for s in statements if re.match(f"{_TYPES}|EXTERNAL", s))
        # What stands in brackets is a dimension, and is not being declared.
        declared = re.findall(r"\w+", re.sub(r"\(.*?\)", "", declarations))
        doubled = "".join(s.partition("(")[2] for s in statements if s.startswith("IMPLICIT"))
        by_type: dict[str, list[str]] = {}
        for name in (name for name in self.arguments if name not in declared):
            if re.match(f"[{doubled or ' '}]", name):
                kind = "double precision"
            else:
                kind = "integer" if "I" <= name[0] <= "N" else "single precision"
            by_type.setdefault(kind, []).append(name)
        return by_type


@dataclass(frozen=True)
class Idiom:
    """A habit of the period, with a statement that shows it."""

    title: str
    note: str
    statement: str


def units_of(routine: RestoredRoutine) -> list[ShownUnit]:
    """The units that a routine's description names."""
    return [_units(routine.source)[name] for name in routine.units]


def main_source(program: Program) -> str:
    """The file that holds a program's main unit, under legacy_fortran/."""
    return program.sources[0]


def main_unit(program: Program) -> ShownUnit:
    """The unit that reads the cards and prints the results."""
    return next(unit for unit in _units(main_source(program)).values() if unit.kind == "PROGRAM")


def idioms(units: Sequence[ShownUnit]) -> Iterator[Idiom]:
    """The idioms that these units use, each with the first line that does."""
    lines = [line for unit in units for line in unit.text.splitlines() if line[:1] != "C"]
    for idiom in _known_idioms():
        if line := next((line for line in lines if re.search(idiom["pattern"], line)), None):
            yield Idiom(idiom["title"], idiom["note"], " ".join(line.split()))


@cache
def _known_idioms() -> list[dict[str, str]]:
    text = (resources.files(__package__) / "idioms.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["idioms"])


@cache
def _units(path: str) -> dict[str, ShownUnit]:
    source = installed_source(f"legacy_fortran/{path}")
    return {
        unit.name: ShownUnit(
            unit.kind,
            unit.name,
            unit.arguments,
            source.text_of(unit),
            tuple(statement.text for statement in unit.statements),
            tuple(unit.executable),
            unit.lines.stop - len(source.text_of(unit).split("\n")),
        )
        for unit in source.units
    }
