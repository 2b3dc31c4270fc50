"""How far other roundings move a print-out: its numbers, and the lines that come and go."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from availkit.harness.ports.noise import ALLOWANCE_FACTOR
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printed_numbers import gap, numbers_of, tokens_of

#: By place, the words of each line that counts, and the kind of each of its numbers.
_Forms = dict[int, Hashable]


class Stretch(NamedTuple):
    """Lines among which other roundings print more or fewer, as in the log of an iteration."""

    #: The place of the steady line that follows them.
    end: int
    #: By their letters, the fewest and the most such lines that any rounding has there.
    counts: Mapping[str, tuple[int, int]]

    def allows(self, letters: str, count: int) -> bool:
        """Where a line is repeated, a port may be further out than any rounding, as in a number."""
        least, most = self.counts.get(letters, (0, 0))
        spread = (ALLOWANCE_FACTOR - 1) * (most - least) * (most > 1)
        return max(least - spread, min(least, 1)) <= count <= most + spread


@dataclass
class PrintNoise:
    """That of one print-out."""

    #: By line, for each of its numbers. It is infinite for a line that most roundings lack.
    allowances: dict[int, list[float]] = field(default_factory=dict)
    #: By the place of their first line.
    unsteady: dict[int, Stretch] = field(default_factory=dict)

    @classmethod
    def of(
        cls, lines: Sequence[str], others: Sequence[Sequence[str]], rules: PrintRules
    ) -> "PrintNoise":
        """From what other roundings printed."""
        noise, form, sides = cls(), cache(_form), (lines, *others)
        forms = [{place: form(side[place]) for place in rules.kept(side)} for side in sides]
        loose = _loose_forms([list(own.values()) for own in forms])
        every = (_stretches(own, loose, len(side)) for own, side in zip(forms, sides, strict=True))
        for stretches in zip(*every, strict=True):
            places = stretches[0]
            shapes = {tuple(map(own.get, one)) for own, one in zip(forms, stretches, strict=True)}
            if len(shapes) > 1:
                noise._add_unsteady(sides, stretches)
            for step in range(len(places) - 1 if len(shapes) > 1 else 0, len(places)):
                if places[step] < len(lines):
                    at = step - len(places)
                    noise._allow(
                        places[step], [s[one[at]] for s, one in zip(sides, stretches, strict=True)]
                    )
        return noise

    def _add_unsteady(self, sides: Sequence[Sequence[str]], stretches: Sequence[list[int]]) -> None:
        """The nth line with some letters answers to the nth with those letters."""
        sorts = [by_letters(side, one[:-1]) for side, one in zip(sides, stretches, strict=True)]
        sizes = {key: [len(own.get(key, ())) for own in sorts] for one in sorts for key in one}
        counts = {letters: (min(own), max(own)) for letters, own in sizes.items()}
        self.unsteady[stretches[0][0]] = Stretch(stretches[0][-1], counts)
        for letters, places in sorts[0].items():
            for n, place in enumerate(places):
                pairs = zip(sides, sorts, strict=True)
                alike = [side[own[letters][n]] for side, own in pairs if own.get(letters, [])[n:]]
                self._allow(place, alike, is_rare=2 * len(alike) <= len(sides))

    def _allow(self, place: int, alike: Sequence[str], *, is_rare: bool = False) -> None:
        """`alike` has the line itself, and then what other roundings make of it."""
        if not is_rare and len(set(alike)) == 1:
            return
        own, *others = map(numbers_of, dict.fromkeys(alike))
        if is_rare or any(len(other) != len(own) for other in others):
            self.allowances[place] = [math.inf] * len(own)
        else:
            moves = (max(gap(one, other[n]) for other in others) for n, one in enumerate(own))
            self.allowances[place] = [ALLOWANCE_FACTOR * move for move in moves]


def letters_of(line: str) -> str:
    """What is left of a line however its numbers are printed."""
    return "".join(one for one in tokens_of(line) if isinstance(one, str) and one.isalpha())


def by_letters(lines: Sequence[str], places: Iterable[int]) -> dict[str, list[int]]:
    """Some places, sorted by the letters of their lines."""
    found: dict[str, list[int]] = {}
    for place in places:
        found.setdefault(letters_of(lines[place]), []).append(place)
    return found


def _form(line: str) -> Hashable:
    return tuple(
        one if isinstance(one, str) else isinstance(one.value, int) for one in tokens_of(line)
    )


def _loose_forms(sides: Sequence[list[Hashable]]) -> set[Hashable]:
    """The forms of line without which all the print-outs have the same forms in the same order."""
    counts, *others = map(Counter, sides)
    loose = {form for other in others for form in (counts - other) + (other - counts)}
    while True:
        rests = ([one for one in side if one not in loose] for side in sides)
        if not (parting := next((row for row in zip_longest(*rests) if len(set(row)) > 1), None)):
            return loose
        # One log may be longer by as much as another is shorter. Its lines are the more common.
        loose.add(max(parting, key=counts.__getitem__))


def _stretches(forms: _Forms, loose: set[Hashable], end: int) -> list[list[int]]:
    """The places up to and with each line of a steady form, and last those up to the end."""
    places = [*forms, end]
    ends = [n + 1 for n, place in enumerate(places) if forms.get(place) not in loose]
    return [places[start:stop] for start, stop in pairwise([0, *ends])]
