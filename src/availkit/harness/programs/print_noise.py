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
from availkit.harness.programs.printed_numbers import PrintedNumber, gap, numbers_of, tokens_of

#: Noise beyond this share of a number, and beyond its last digit, leaves it unjudged.
_NOISE_LIMIT = 1e-3
#: Where an error grows from line to line, a few roundings show only a small part of its reach.
_CHAOS_FACTOR = 100
#: By place, the words of each line that counts, and the kind of each of its numbers.
_Forms = dict[int, Hashable]


class Stretch(NamedTuple):
    """Lines among which other roundings print more or fewer, as in the log of an iteration."""

    #: The place of the steady line that follows them.
    end: int
    #: By their letters, the fewest and the most such lines that any rounding has there.
    counts: Mapping[str, tuple[int, int]]
    #: By their letters, how many of the last lines count from the end, as a table after a log.
    tails: Mapping[str, int]

    def paired(
        self, letters: str, own: Sequence[int], theirs: Sequence[int]
    ) -> list[tuple[int, int]]:
        """The nth line with some letters answers to the nth with those letters."""
        tail = min(self.tails.get(letters, 0), len(own), len(theirs))
        (own_head, own_tail), (head, last) = (
            (one[: len(one) - tail], one[len(one) - tail :]) for one in (own, theirs)
        )
        return [*zip(own_head, head, strict=False), *zip(own_tail, last, strict=True)]

    def allows(self, letters: str, count: int) -> bool:
        """A port may round less than any of ours, and so end a long iteration sooner."""
        least, most = self.counts.get(letters, (0, 0))
        spread = max(most - least, most // 4) if most > max(least, 1) else 0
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
            shapes = {tuple(map(own.get, one)) for own, one in zip(forms, stretches, strict=True)}
            rows = list(zip(*stretches, strict=False))
            if len(shapes) > 1:
                noise._add_unsteady(sides, stretches)
                rows = [tuple(one[-1] for one in stretches)]
            for row in (row for row in rows if row[0] < len(lines)):
                noise._allow(row[0], [side[place] for side, place in zip(sides, row, strict=True)])
        noise._widen_chaos(lines, forms[0])
        return noise

    def _add_unsteady(self, sides: Sequence[Sequence[str]], stretches: Sequence[list[int]]) -> None:
        sorts = [by_letters(side, one[:-1]) for side, one in zip(sides, stretches, strict=True)]
        sizes = {key: [len(own.get(key, ())) for own in sorts] for one in sorts for key in one}
        counts = {letters: (min(own), max(own)) for letters, own in sizes.items()}
        tails = {}
        for letters, places in sorts[0].items():
            kinds = [
                [side[n] for n in own.get(letters, ())]
                for side, own in zip(sides, sorts, strict=True)
            ]
            for n, place in enumerate(places):
                alike = [own[n] for own in kinds if n < len(own)]
                self._allow(place, alike, is_rare=2 * len(alike) <= len(sides))
            for n in range(1, counts[letters][0] + 1) if len(set(sizes[letters])) > 1 else ():
                moves = _allowances(alike := [own[-n] for own in kinds])
                if any(map(is_swamped, numbers_of(alike[0]), moves)) or not moves:
                    break
                self.allowances[places[-n]], tails[letters] = moves, n
        self.unsteady[stretches[0][0]] = Stretch(stretches[0][-1], counts, tails)

    def _allow(self, place: int, alike: Sequence[str], *, is_rare: bool = False) -> None:
        if is_rare:
            self.allowances[place] = [math.inf] * len(numbers_of(alike[0]))
        elif len(set(alike)) > 1:
            self.allowances[place] = _allowances(alike)

    def _widen_chaos(self, lines: Sequence[str], forms: _Forms) -> None:
        """That of a real number which is swamped in two lines running."""
        swamped = {
            (place, n)
            for place, own in self.allowances.items()
            for n, number in enumerate(numbers_of(lines[place]))
            if isinstance(number.value, float) and is_swamped(number, own[n])
        }
        earlier = {
            place: before for before, place in pairwise(forms) if forms[before] == forms[place]
        }
        for place, n in swamped:
            if (earlier.get(place), n) in swamped:
                self.allowances[place][n] *= _CHAOS_FACTOR


def is_swamped(number: PrintedNumber, allowance: float) -> bool:
    """Whether its noise leaves too little to judge by."""
    return allowance > max(4 * number.half_unit * (1 + 1e-9), _NOISE_LIMIT * abs(number.value))


def _allowances(alike: Sequence[str]) -> list[float]:
    """`alike` has a line, and then what other roundings make of it."""
    own, *others = map(numbers_of, dict.fromkeys(alike))
    if any(len(other) != len(own) for other in others):
        return [math.inf] * len(own)
    moves = (
        max((gap(one, other[n]) for other in others), default=0.0) for n, one in enumerate(own)
    )
    return [ALLOWANCE_FACTOR * move for move in moves]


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
