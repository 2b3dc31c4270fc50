"""Holding one print-out to another, line by line and number by number."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from availkit.harness.ports.noise import ALLOWANCE_FACTOR
from availkit.harness.ports.routine import DOUBLE, Tolerance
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
#: Noise beyond this share of a number, and beyond its last digit, leaves it unjudged.
_NOISE_LIMIT = 1e-3
_CARRIAGE_CONTROLS = ("0", "1", "+")
#: A 1 before a digit or a point belongs to a number that fills its field.
_CONTROLLED = re.compile(r"[0+]|1(?![\d.])")


@dataclass(frozen=True)
class PrintRules:
    """How two print-outs are compared."""

    tolerance: Tolerance = Tolerance(DOUBLE)  # noqa: RUF009
    ignored: tuple[re.Pattern[str], ...] = ()
    #: Whether a line's first character may be for a line printer, so that a port need not have it.
    has_carriage_control: bool = False

    def kept(self, lines: Sequence[str]) -> list[int]:
        """The places of the lines that count."""
        return [
            place
            for place, line in enumerate(lines)
            if line.strip() and not any(pattern.search(line) for pattern in self.ignored)
            if not (self.has_carriage_control and line.rstrip() in _CARRIAGE_CONTROLS)
        ]

    def may_pass_over(self, line: str) -> bool:
        """Whether a port's line may be one that does not count, however it is spaced."""
        if self.has_carriage_control and line.rstrip() in _CARRIAGE_CONTROLS:
            return True
        starts = ("", " ", *(_CARRIAGE_CONTROLS if self.has_carriage_control else ()))
        spaced = (line, *(start + " ".join(line.split()) for start in starts))
        return any(pattern.search(one) for pattern in self.ignored for one in spaced)

    def readings(self, line: str) -> list[str]:
        """A line of the Fortran's, as a port may have it."""
        is_controlled = self.has_carriage_control and _CONTROLLED.match(line)
        return [line, line[1:]] if is_controlled else [line]


@dataclass
class PrintNoise:
    """How far other roundings move one print-out."""

    #: By line, for each of its numbers.
    allowances: dict[int, list[float]] = field(default_factory=dict)
    #: The line from which they change even its words, or how many lines it has.
    unsteady_from: int | None = None
    #: The line from which they all have the same words again, as after the log of an iteration.
    steady_from: int | None = None

    def take_in(self, lines: Sequence[str], other: Sequence[str], rules: PrintRules) -> None:
        """Add what another rounding printed."""
        own, theirs = rules.kept(lines), rules.kept(other)
        head = self._follow(lines, other, zip(own, theirs, strict=False))
        if head == len(own) == len(theirs):
            return
        first = own[head] if own[head:] else len(lines)
        own, theirs = own[head:], theirs[head:]
        tail = self._follow(lines, other, zip(own[::-1], theirs[::-1], strict=False))
        # Lines like those that come and go may be more or fewer in a port, too.
        surplus = {
            _words(side[place])
            for side, places in ((lines, own), (other, theirs))
            for place in places[: len(places) - tail]
        }
        steady = (n for n in own[len(own) - tail :] if _words(lines[n]) not in surplus)
        self.unsteady_from = first if self.unsteady_from is None else min(first, self.unsteady_from)
        self.steady_from = max(next(steady, len(lines)), self.steady_from or 0)

    def _follow(
        self, lines: Sequence[str], other: Sequence[str], places: Iterable[tuple[int, int]]
    ) -> int:
        """Take in pairs of lines while they differ only in their numbers, and count those."""
        count = 0
        for place, match in places:
            if lines[place] != other[match]:
                pairs = _paired(tokens_of(lines[place]), tokens_of(other[match]))
                if pairs is None:
                    break
                known = self.allowances.get(place) or [0.0] * len(pairs)
                moves = (ALLOWANCE_FACTOR * gap(*pair) for pair in pairs)
                self.allowances[place] = list(map(max, known, moves))
            count += 1
        return count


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

    def add(self, other: "LineScore") -> None:
        """Count another in."""
        self.numbers += other.numbers
        self.within_noise += other.within_noise
        self.unjudged += other.unjudged
        self.differences += other.differences


def compare_lines(
    expected: Sequence[str], actual: Sequence[str], rules: PrintRules, noise: PrintNoise
) -> LineScore:
    """It ends at the first line that differs in more than its numbers.

    Where noise makes lines come and go, the steady end of the print-out is compared backwards.
    """
    own, theirs = rules.kept(expected), [n for n, line in enumerate(actual) if line.strip()]
    score = LineScore(_count(expected, own))

    def compared(place: int, match: int) -> _Line:
        line, other = "".join(expected[place : place + 1]), "".join(actual[match : match + 1])
        if line.split() == other.split():
            return _Line(unjudged=_has_overflow(line))
        allowances = noise.allowances.get(place, ())
        readings = (
            _compare_line(one, other, rules, allowances, len(line) - len(one))
            for one in rules.readings(line)
        )
        return min(readings, key=lambda one: (one.is_other_line, bool(one.detail)))

    def followed(places: Sequence[int], others: Sequence[int]) -> Iterator[tuple[int, int, _Line]]:
        matches = iter(others)
        for place in places:
            while True:
                found = compared(place, match := next(matches, len(actual)))
                if not found.detail or match == len(actual):
                    break
                if not rules.may_pass_over(actual[match]):
                    break
                score.passed_over.add(match)
            yield place, match, found
            if found.is_other_line:
                return

    def note(place: int, match: int, found: _Line) -> None:
        score.within_noise += found.within_noise
        score.unjudged += found.unjudged
        score.numbers += found.was_ornament
        if found.detail:
            score.differences.append(LineDifference(place, match, found.detail))

    end = len(expected) if noise.steady_from is None else noise.steady_from
    for place, match, found in followed([*own, len(expected)], theirs):
        if found.detail and noise.unsteady_from is not None and noise.unsteady_from <= place <= end:
            score.unjudged += max(1, _count(expected, (n for n in own if place <= n < end)))
            last = [n for n in own if n >= end], [n for n in theirs if n >= match]
            for one in list(followed(last[0][::-1], last[1][::-1]))[::-1]:
                note(*one)
            break
        note(place, match, found)
    return score


def _count(lines: Sequence[str], places: Iterable[int]) -> int:
    """The numbers in some lines, with those that were too wide for their fields."""
    return sum(count_numbers(lines[place]) + _has_overflow(lines[place]) for place in places)


@dataclass
class _Line:
    detail: str = ""
    is_other_line: bool = False
    within_noise: int = 0
    unjudged: int = 0
    #: Whether the port has numbers for asterisks that were taken for an ornament.
    was_ornament: bool = False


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
        elif allowance > max(4 * one.half_unit * (1 + 1e-9), _NOISE_LIMIT * abs(one.value)):
            found.unjudged += 1
        else:
            found.within_noise += 1
    if (pairs is None or found.detail) and _fits(" ".join(line.split()), theirs, rules):
        was_ornament = ASTERISKS in own and ASTERISKS not in theirs and not _has_overflow(line)
        return _Line(unjudged=_has_overflow(line) or was_ornament, was_ornament=was_ornament)
    if pairs is None:
        counts = [sum(isinstance(one, PrintedNumber) for one in side) for side in (theirs, own)]
        detail = "the port's line has {} numbers, and the Fortran's {}".format(*counts)
        return _Line(detail if counts[0] != counts[1] else "the words differ", is_other_line=True)
    return found


def _words(line: str) -> tuple[str | None, ...]:
    return tuple(one if isinstance(one, str) else None for one in tokens_of(line))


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


def _fits(line: str, theirs: Sequence[Token], rules: PrintRules) -> bool:
    """Whether a line can be cut into fields that agree with the port's, where none is set apart."""
    reached = {0}
    for token in theirs:
        reached = {end for start in reached for end in _ends(line, start, token, rules)}
    return len(line) in reached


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
