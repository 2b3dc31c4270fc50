"""How far other roundings move a print-out: its numbers, and the lines that come and go."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from availkit.harness.ports.noise import ALLOWANCE_FACTOR
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printed_numbers import gap, numbers_of, tokens_of

#: By place, the words of each line that counts, and the kind of each of its numbers.
_Forms = dict[int, Hashable]


@dataclass
class PrintNoise:
    """That of one print-out."""

    #: By line, for each of its numbers.
    allowances: dict[int, list[float]] = field(default_factory=dict)
    #: In order, the stretches where other roundings have other words or more lines, as at the end
    #: of an iteration's log. Each has its first line, and the steady line that follows it.
    unsteady: list[tuple[int, int]] = field(default_factory=list)

    def take_in(self, lines: Sequence[str], other: Sequence[str], rules: PrintRules) -> None:
        """Add what another rounding printed."""
        own, theirs = ({n: _form(side[n]) for n in rules.kept(side)} for side in (lines, other))
        loose = _loose_forms(list(own.values()), list(theirs.values()))
        stretches = (_stretches(own, loose, len(lines)), _stretches(theirs, loose, len(other)))
        for places, matches in zip(*stretches, strict=True):
            for place, match in zip(places, matches, strict=False):
                if own.get(place) != theirs.get(match):
                    self._add_unsteady(place, places[-1])
                    break
                self._allow(place, lines, other[match : match + 1])
            self._allow(places[-1], lines, other[matches[-1] : matches[-1] + 1])

    def steady_after(self, place: int) -> int | None:
        """Where a port's lines must be in step again, if they may be out of step at a place."""
        return next((end for start, end in self.unsteady if start <= place <= end), None)

    def _allow(self, place: int, lines: Sequence[str], other: Sequence[str]) -> None:
        if other and other[0] != lines[place]:
            pairs = list(zip(numbers_of(lines[place]), numbers_of(other[0]), strict=True))
            known = self.allowances.get(place) or [0.0] * len(pairs)
            moves = (ALLOWANCE_FACTOR * gap(*pair) for pair in pairs)
            self.allowances[place] = list(map(max, known, moves))

    def _add_unsteady(self, start: int, end: int) -> None:
        apart = []
        for one in self.unsteady:
            if one[0] <= end and start <= one[1]:
                start, end = min(start, one[0]), max(end, one[1])
            else:
                apart.append(one)
        self.unsteady = sorted([*apart, (start, end)])


def _form(line: str) -> Hashable:
    return tuple(
        one if isinstance(one, str) else isinstance(one.value, int) for one in tokens_of(line)
    )


def _loose_forms(own: list[Hashable], theirs: list[Hashable]) -> set[Hashable]:
    """The forms of line without which two print-outs have the same forms in the same order."""
    counts, others = Counter(own), Counter(theirs)
    loose = set((counts - others) + (others - counts))
    while True:
        rests = ((one for one in side if one not in loose) for side in (own, theirs))
        if not (parting := next((p for p in zip_longest(*rests) if p[0] != p[1]), None)):
            return loose
        # One log may be longer by as much as another is shorter. Its lines are the more common.
        loose.add(max(parting, key=counts.__getitem__))


def _stretches(forms: _Forms, loose: set[Hashable], end: int) -> list[list[int]]:
    """The places up to and with each line of a steady form, and last those up to the end."""
    places = [*forms, end]
    ends = [n + 1 for n, place in enumerate(places) if forms.get(place) not in loose]
    return [places[start:stop] for start, stop in pairwise([0, *ends])]
