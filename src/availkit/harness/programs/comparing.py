"""Holding one print-out to another, line by line and number by number."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from availkit.harness.programs.print_noise import (
    PrintNoise,
    Stretch,
    by_letters,
    is_swamped,
    letters_of,
)
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printed_numbers import (
    ASTERISKS,
    PrintedNumber,
    Token,
    count_numbers,
    gap,
    leading_numbers,
    tokens_of,
)

STANDARD_OUTPUT = "standard output"
#: By STANDARD_OUTPUT, and by the name of each file that a run wrote, the lines.
PrintOuts = Mapping[str, Sequence[str]]


class LineDifference(NamedTuple):
    """Where a port's print-out parts from the Fortran's. A place beyond the end has no line."""

    place: int
    port_place: int
    detail: str


@dataclass
class LineScore:
    """How one print-out compares."""

    numbers: int = 0
    within_noise: int = 0
    unjudged: int = 0
    differences: list[LineDifference] = field(default_factory=list)
    #: The places of the port's lines that did not count.
    passed_over: set[int] = field(default_factory=set)
    #: The last line that differs and could not be judged, as the Fortran and the port have it.
    last_doubt: tuple[str, str] | None = None

    def add(self, other: "LineScore") -> None:
        """Count another in."""
        self.numbers += other.numbers
        self.within_noise += other.within_noise
        self.unjudged += other.unjudged
        self.differences += other.differences
        self.last_doubt = self.last_doubt or other.last_doubt


@dataclass
class _Line:
    detail: str = ""
    is_other_line: bool = False
    within_noise: int = 0
    unjudged: int = 0
    #: Whether the port has numbers for asterisks that were taken for an ornament.
    was_ornament: bool = False


def compare_lines(
    expected: Sequence[str], actual: Sequence[str], rules: PrintRules, noise: PrintNoise
) -> LineScore:
    """It ends at the first line that differs in more than its numbers."""
    return _Comparison(expected, actual, rules, noise).scored()


class _Comparison:
    """One walk through two print-outs. A place just beyond the end stands for the end."""

    def __init__(
        self, expected: Sequence[str], actual: Sequence[str], rules: PrintRules, noise: PrintNoise
    ) -> None:
        self._expected, self._actual, self._rules, self._noise = expected, actual, rules, noise
        self._own = [*rules.kept(expected), len(expected)]
        self._theirs = [*(n for n, line in enumerate(actual) if line.strip()), len(actual)]
        self._score = LineScore(_count(expected, self._own[:-1]))

    def scored(self) -> LineScore:
        start, port_start = 0, 0
        beyond = len(self._expected) + 1
        for stop, next_stop in pairwise([*sorted(self._noise.unsteady), beyond, beyond]):
            for place, match, found in self._followed(start, stop, port_start):
                self._note(place, match, found)
                if found.is_other_line:
                    return self._score
                port_start = match + 1
            if stretch := self._noise.unsteady.get(stop):
                start, match = stretch.end, self._in_step(stretch, next_stop, port_start)
                self._note_unsteady(stop, stretch, range(port_start, match))
                port_start = match
        return self._score

    def _followed(self, start: int, stop: int, port_start: int) -> Iterator[tuple[int, int, _Line]]:
        matches, end = _from(self._theirs, port_start), len(self._actual)
        for place in takewhile(stop.__gt__, _from(self._own, start)):
            while True:
                found = self._compared(place, match := next(matches, end))
                if not found.detail or match == end:
                    break
                if not self._rules.may_pass_over(self._actual[match]):
                    break
                self._score.passed_over.add(match)
            yield place, match, found

    def _in_step(self, stretch: Stretch, stop: int, port_start: int) -> int:
        """The port's line for the steady one after a stretch: that from which the most agree."""

        def merit(match: int) -> tuple[int, bool]:
            lines = self._followed(stretch.end, stop, match)
            ends = ((place, not found.is_other_line) for place, _, found in lines if found.detail)
            return next(ends, (stop, True))

        best, most = len(self._actual), (-1, False)
        for match in _from(self._theirs, port_start):
            if (own := merit(match)) >= most:
                best, most = match, own
            line = "".join(self._actual[match : match + 1])
            may_skip = letters_of(line) in stretch.counts or self._rules.may_pass_over(line)
            if most[0] >= stop or not may_skip:
                break
        return best

    def _note_unsteady(self, start: int, stretch: Stretch, port_places: range) -> None:
        places = takewhile(stretch.end.__gt__, _from(self._own, start))
        matches = (n for n in port_places if self._actual[n].strip())
        own = by_letters(self._expected, places)
        theirs = by_letters(
            self._actual, (n for n in matches if not self._rules.may_pass_over(self._actual[n]))
        )
        first, unjudged = len(self._score.differences), self._score.unjudged
        for letters in stretch.counts:
            lines, others = own.get(letters, []), theirs.get(letters, [])
            pairs = stretch.paired(letters, lines, others)
            for place, match in pairs:
                found = self._compared(place, match)
                if found.detail and math.inf in self._noise.allowances.get(place, ()):
                    found = _Line(unjudged=_count(self._expected, [place]))
                self._note(place, match, found)
            self._score.unjudged += _count(self._expected, {*lines} - dict(pairs).keys())
            if not stretch.allows(letters, len(others)):
                place = next(iter(lines[len(others) :]), stretch.end)
                match = next(iter(others[len(lines) :]), port_places.stop)
                detail = "the port has {} such lines here, and the Fortran {} to {}, as it rounds"
                self._note(
                    place, match, _Line(detail.format(len(others), *stretch.counts[letters]))
                )
        orders = [
            [key for _, key in sorted((n, k) for k, one in side.items() for n in one)]
            for side in (own, theirs)
        ]
        # That the lines come and go as they may is no agreement, so the verdict is to say so.
        self._score.unjudged += orders[0] != orders[1] and self._score.unjudged == unjudged
        self._score.differences[first:] = sorted(self._score.differences[first:])

    def _compared(self, place: int, match: int) -> _Line:
        line = "".join(self._expected[place : place + 1])
        other = "".join(self._actual[match : match + 1])
        if line.split() == other.split():
            return _Line(unjudged=_has_overflow(line))
        allowances = self._noise.allowances.get(place, ())
        readings = (
            _compare_line(one, other, self._rules, allowances, len(line) - len(one))
            for one in self._rules.readings(line)
        )
        return min(readings, key=lambda one: (one.is_other_line, bool(one.detail)))

    def _note(self, place: int, match: int, found: _Line) -> None:
        score = self._score
        score.within_noise += found.within_noise
        score.unjudged += found.unjudged
        score.numbers += found.was_ornament
        if found.unjudged and not _has_overflow(self._expected[place]):
            score.last_doubt = self._expected[place], self._actual[match]
        if found.detail:
            score.differences.append(LineDifference(place, match, found.detail))


def _from(places: Sequence[int], start: int) -> Iterator[int]:
    return (places[n] for n in range(bisect_left(places, start), len(places)))


def _count(lines: Sequence[str], places: Iterable[int]) -> int:
    """The numbers in some lines, with those that were too wide for their fields."""
    return sum(count_numbers(lines[place]) + _has_overflow(lines[place]) for place in places)


def _compare_line(
    line: str, other: str, rules: PrintRules, allowances: Sequence[float], cut: int
) -> _Line:
    if not line.strip() or not other.strip():
        more = "goes on where the Fortran's ends" if other.strip() else "ends before this line"
        return _Line(f"the port's print-out {more}", is_other_line=True)
    own, theirs = tokens_of(line), tokens_of(other)
    found = _Line(unjudged=_has_overflow(line))
    pairs = _paired(own, theirs)
    # With its first character cut off, a line may have lost its first number.
    allowances = allowances[len(allowances) - len(pairs) :] if cut and pairs else allowances
    for index, (one, ported) in enumerate(pairs or ()):
        distance, allowance = (
            gap(one, ported),
            allowances[index] if index < len(allowances) else 0.0,
        )
        if _agrees(one, ported, rules):
            continue
        if distance > allowance + one.half_unit * (1 + 1e-9) or distance == math.inf > allowance:
            found.detail = (
                found.detail or f"the port has {ported.text} where the Fortran has {one.text}"
            )
        elif is_swamped(one, allowance):
            found.unjudged += 1
        else:
            found.within_noise += 1
    if pairs is not None and not found.detail:
        return found
    fits, stray = _cut_into(" ".join(line.split()), theirs, rules)
    if fits or _has_spilt(line, other):
        was_ornament = ASTERISKS in own and ASTERISKS not in theirs and not _has_overflow(line)
        return _Line(unjudged=_has_overflow(line) or was_ornament, was_ornament=was_ornament)
    return found if pairs is not None else _Line(_misfit(own, theirs, stray), is_other_line=True)


def _misfit(own: list[Token], theirs: list[Token], stray: Token | None) -> str:
    """Fields that run together count as one number, so a port may rightly have more."""
    counts = [sum(isinstance(one, PrintedNumber) for one in side) for side in (theirs, own)]
    if counts[0] > counts[1] and isinstance(stray, PrintedNumber):
        return f"the numbers differ from the port's {stray.text} on"
    if counts[0] == counts[1]:
        return "the words differ"
    return "the port's line has {} numbers, and the Fortran's {}".format(*counts)


def _paired(
    own: list[Token], theirs: list[Token]
) -> list[tuple[PrintedNumber, PrintedNumber]] | None:
    """The numbers of two lines, unless those differ in anything else."""
    if len(own) != len(theirs):
        return None
    pairs = []
    for one, other in zip(own, theirs, strict=True):
        if isinstance(one, PrintedNumber) and isinstance(other, PrintedNumber):
            pairs.append((one, other))
        elif one != other:
            return None
    return pairs


def _agrees(one: PrintedNumber, other: PrintedNumber, rules: PrintRules) -> bool:
    """To the Fortran's last digit, or within the tolerance. A whole number must be equal."""
    distance = gap(one, other)
    if isinstance(one.value, int) or not math.isfinite(distance):
        return not distance
    relative, absolute = rules.tolerance
    return distance <= max(one.half_unit * (1 + 1e-9), relative * abs(one.value), absolute)


def _has_overflow(line: str) -> bool:
    """Whether asterisks stand as a number would, and not as an ornament round some words."""
    return "**" in line and bool(re.search(r"[\d=] *\*\*|\*\* *-?[\d.]", line))


def _has_spilt(line: str, other: str) -> bool:
    """Whether a port has the same text, but for a number that outgrows each field of asterisks."""
    parts = re.split(r"\*{2,}", "".join(line.split()))
    pattern = r"-?\d+(?:\.\d*)?".join(map(re.escape, parts))
    return (
        1 < len(parts) < 5
        and _has_overflow(line)
        and bool(re.fullmatch(pattern, "".join(other.split())))
    )


def _cut_into(line: str, theirs: Sequence[Token], rules: PrintRules) -> tuple[bool, Token | None]:
    """Whether a line can be cut into fields that agree with the port's, where none is set apart.

    With it comes the port's token after the last that ends where a field plainly does.
    """
    reached, plain = {0}, 0
    for count, token in enumerate(theirs, 1):
        reached = {end for start in reached for end in _ends(line, start, token, rules)}
        if any(not line[end : end + 1].strip(" -") for end in reached):
            plain = count
    return len(line) in reached, next(iter(theirs[plain:]), None)


def _ends(line: str, start: int, token: Token, rules: PrintRules) -> Iterator[int]:
    start += line[start : start + 1] == " "
    rest = line[start:]
    if stars := len(rest) - len(rest.lstrip(ASTERISKS)):
        # One row of them may stand for several fields. Four have room for NaN and for -Inf.
        is_number = isinstance(token, PrintedNumber) and (stars < 4 or abs(token.value) < math.inf)
        if token == ASTERISKS or is_number:
            yield start + stars
            yield from [start + 1] * (stars > 1)
    elif isinstance(token, PrintedNumber):
        for one in leading_numbers(rest):
            # A field rarely starts with a 0, so 100200 is not 10 and 200.
            is_padded = re.match(r"0\d", one.text) and not re.match(r"0\d", token.text)
            if _agrees(one, token, rules) and not (is_padded and line[start - 1 : start].isdigit()):
                yield start + len(one.text)
    elif rest.startswith(token):
        yield start + 1
