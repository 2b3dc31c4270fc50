"""Which lines of a routine's Fortran and of its port correspond, by counterparts.toml.

The pairs are data, since our ports rename variables and put array expressions in place of loops.
A pairing by names would light up wrong lines, and leave out most of the right ones.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import TypeVar

from availkit.report.fortran import ShownUnit
from availkit.report.python import Definition

#: A unit or a definition, and the place of a line in its shown text, from 0.
Line = tuple[ShownUnit | Definition, int]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Pair:
    """One entry of the file, and the lines that it picks among those shown."""

    unit: str
    key: str
    fortran: tuple[Line, ...]
    python: tuple[Line, ...]


class Counterparts:
    """The pairs that one page has both sides of."""

    def __init__(
        self, publication: str, units: Sequence[ShownUnit], port: Sequence[Definition]
    ) -> None:
        found = (
            Pair(unit.name, key, tuple(_in_fortran(key, unit)), tuple(_in_python(value, port)))
            for unit in units
            for key, value in entries()[publication].get(unit.name, {}).items()
        )
        self.pairs = [pair for pair in found if pair.fortran and pair.python]
        self._port = port

    def numbers(self, shown: ShownUnit | Definition) -> dict[int, list[int]]:
        """For each line of a unit or a definition, the numbers of the pairs that it is in."""
        numbers = defaultdict(list)
        for number, pair in enumerate(self.pairs):
            for owner, line in dict.fromkeys((*pair.fortran, *pair.python)):
                if owner == shown:
                    numbers[line].append(number)
        return numbers

    def nearest_first(self) -> list[Definition]:
        """The port, led by what corresponds to the Fortran, so that the two stand side by side."""
        paired = dict.fromkeys(owner for pair in self.pairs for owner, _ in pair.python)
        order = {owner: place for place, owner in enumerate(paired)}
        return sorted(self._port, key=lambda found: order.get(found, len(order)))


@cache
def entries() -> Mapping[str, Mapping[str, Mapping[str, str]]]:
    """By publication and unit, the picks in the Fortran and those in the Python."""
    text = (resources.files(__package__) / "counterparts.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


def _in_fortran(picks: str, unit: ShownUnit) -> Iterator[Line]:
    forms = [(one.text.strip(), f"{one.label or ''}") for one in unit.executable]
    for place in _all_or_none([_picked(pick, forms) for pick in picks.split(" & ")]):
        statement = unit.executable[place]
        for line in range(statement.first_line, statement.last_line + 1):
            yield unit, line - unit.first_line


def _in_python(picks: str, port: Sequence[Definition]) -> Iterator[Line]:
    found: list[list[Line]] = []
    function = ""
    for pick in picks.split(" & "):
        if named := re.match(r"([\w.]+): (.*)", pick):
            function, pick = named.groups()
        owners = (one for one in port if f"{one.module}.{one.name}".endswith(f".{function}"))
        found.append(
            [
                (owner, place)
                for owner in owners
                for place in _picked(pick, [(s.strip(),) for s in owner.computation.splitlines()])
            ]
        )
    yield from _all_or_none(found)


def _all_or_none(found: Sequence[Sequence[_T]]) -> list[_T]:
    """Half of a pair would mislead, so one pick that finds nothing voids the rest."""
    return [one for some in found for one in some] if all(found) else []


def _picked(pick: str, items: Sequence[Sequence[str]]) -> Sequence[int]:
    """The places of the items that a pick names. An item may begin in any of its forms."""

    def places(beginning: str) -> list[int]:
        whole_word = re.escape(beginning) + (r"(?!\w)" if re.search(r"\w$", beginning) else "")
        return [n for n, forms in enumerate(items) if any(re.match(whole_word, f) for f in forms)]

    first, _, last = pick.partition(" .. ")
    starts = places(first)
    if not (last and starts):
        return starts
    end = next((place for place in places(last) if place > starts[0]), None)
    return () if end is None else range(starts[0], end + 1)
