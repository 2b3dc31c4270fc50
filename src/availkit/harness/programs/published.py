"""Holding a print-out to a published one, or to a table that was made from it."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.files.sheets.decoding import decode
from availkit.harness.programs.comparing import PrintOuts
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printed_numbers import PrintedNumber, gap, labels_of, numbers_of

_SUPERSCRIPT = "⁰¹²³⁴-⁹"
_POWER_OF_TEN = re.compile(rf"(?<=[\d.]) ?[\u00d7x·*] ?10(?:\^|(?=[⁺⁻{_SUPERSCRIPT}]))")
#: An en dash after a digit is that of a range.
_MINUS = re.compile(r"\u2212|(?<!\d)[\u2010-\u2013](?=[\d.])")


def _ungrouped(mark: str, line: str) -> str:
    grouped = rf"(?<![\d.])\d{{1,3}}(?:{re.escape(mark)}\d{{3}})+(?!\d)"
    return re.sub(grouped, lambda found: found[0].replace(mark, ""), line)


def _with_points(line: str) -> str:
    return re.sub(r"(?<=\d),(?=\d)", ".", line)


#: How a table may write 1234.5: so, or as 1,234.5 or 1 234.5 or 1.234,5 or 1 234,5.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    lambda line: line,
    lambda line: _ungrouped(",", line),
    lambda line: _ungrouped(" ", line),
    lambda line: _with_points(_ungrouped(".", line)),
    lambda line: _with_points(_ungrouped(" ", line)),
)


class PublishedRow(NamedTuple):
    """A published line that has numbers."""

    line: int
    text: str
    numbers: list[PrintedNumber]
    #: How far noise may move each of them.
    allowances: Sequence[float] = ()


class PublishedMiss(NamedTuple):
    """A row that a print-out lacks, and the line that comes nearest to it."""

    row: PublishedRow
    nearest: str
    #: Whether the print-out has the row, but only before the rows above it.
    is_out_of_order: bool = False


#: Whether a row may stand in a printed line, by their words.
_MayHold = Callable[[PublishedRow, str], bool]


def read_published(path: Path, rules: PrintRules) -> list[list[PublishedRow]]:
    """Its rows, in each way that its numbers can be read, the plainest first.

    A line that starts with # does not count.
    """
    try:
        lines = re.split(r"\r\n?|\n", decode(path.read_bytes(), str(path)))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    kept = (place for place in rules.kept(lines) if not lines[place].lstrip().startswith("#"))
    plain = {place: _plain(lines[place]) for place in kept}
    readings = [
        [
            PublishedRow(place + 1, lines[place].strip(), numbers)
            for place, line in zip(plain, spelt, strict=True)
            if (numbers := numbers_of(line))
        ]
        for spelt in dict.fromkeys(tuple(map(way, plain.values())) for way in _SPELLINGS)
    ]
    if not readings[0]:
        raise InputError(f"{path} has no number to hold the program to")
    return readings


def first_miss(
    rows: Sequence[PublishedRow],
    printed: PrintOuts,
    rules: PrintRules,
    noises: Mapping[str, PrintNoise] = {},
) -> PublishedMiss | None:
    """Each row's numbers must stand in one printed line, in order, and the rows in order too.

    So a table may leave out rows and columns. All of it comes from one of the print-outs. If any
    printed line labels its numbers as a row does, that row must stand in such a line.
    """
    misses, may_hold = [], _holders(printed)
    for name, lines in printed.items():
        found = list(_followed(rows, lines, rules, noises.get(name, PrintNoise()), may_hold))
        if len(found) == len(rows):
            return None
        row, start = rows[len(found)], found[-1][0] + 1 if found else 0
        later = (one for one in lines[start:] if may_hold(row, one))
        nearest = max(later, key=lambda one: len(_matched(row, one)), default="")
        is_earlier = any(_followed([row], lines[:start], rules, PrintNoise(), may_hold))
        misses.append(PublishedMiss(row, nearest, is_earlier))
    return max(
        misses,
        key=lambda one: (one.row.line, len(_matched(one.row, one.nearest)), bool(one.nearest)),
    )


def with_allowances(
    rows: Sequence[PublishedRow],
    printed: PrintOuts,
    rules: PrintRules,
    noises: Mapping[str, PrintNoise],
) -> list[PublishedRow]:
    """Rows that the Fortran prints, each with the noise of the line that it stands in."""
    may_hold = _holders(printed)
    tries = (list(_followed(rows, own, rules, noises[n], may_hold)) for n, own in printed.items())
    found = max(tries, key=len)
    return [row._replace(allowances=own) for row, (_, own) in zip(rows, found, strict=True)]


def without_carriage_control(rows: Sequence[PublishedRow]) -> list[PublishedRow]:
    """Without a leading 0 or 1, which a port need not print."""
    cut = (
        row._replace(numbers=row.numbers[1:], allowances=row.allowances[1:])
        if row.numbers[0].text == row.text[0] and row.text[0] in "01"
        else row
        for row in rows
    )
    return [row for row in cut if row.numbers]


def _plain(line: str) -> str:
    """With a typesetter's minus signs, powers of ten and digits as a program has them."""
    # Any other superscript marks a footnote, or belongs to a unit.
    line = re.sub(
        rf"(e[⁺⁻]?[{_SUPERSCRIPT}]+)|[{_SUPERSCRIPT}]",
        lambda found: found[1] or " ",
        _POWER_OF_TEN.sub("e", line),
    )
    return _MINUS.sub("-", unicodedata.normalize("NFKC", line))


def _holders(printed: PrintOuts) -> _MayHold:
    """A table may word a row in its own way. Then any line may hold it."""

    def is_alike(wanted: tuple[str, ...], count: int, labels: tuple[str, ...]) -> bool:
        rest = iter(labels)
        return len(labels) >= count and all(any(o.endswith(w) for o in rest) for w in wanted)

    @cache
    def every_kind() -> set[tuple[str, ...]]:
        return {labels_of(line) for lines in printed.values() for line in lines}

    @cache
    def is_printed(wanted: tuple[str, ...], count: int) -> bool:
        return any(is_alike(wanted, count, one) for one in every_kind())

    def may_hold(row: PublishedRow, line: str) -> bool:
        own = tuple(filter(None, labels_of(row.text))), len(row.numbers)
        return not (own[0] and is_printed(*own)) or is_alike(*own, labels_of(line))

    return may_hold


def _followed(
    rows: Sequence[PublishedRow],
    lines: Sequence[str],
    rules: PrintRules,
    noise: PrintNoise,
    may_hold: _MayHold,
) -> Iterator[tuple[int, list[float]]]:
    """As far as the rows are found, the place of each, and the noise of its numbers."""
    places = iter(range(len(lines)))
    for row in rows:
        tries = (
            (place, _matched(row, one, noise.allowances.get(place, ())))
            for place in places
            if may_hold(row, lines[place])
            for one in rules.readings(lines[place])
        )
        if not (found := next((one for one in tries if len(one[1]) == len(row.numbers)), None)):
            return
        yield found


def _matched(row: PublishedRow, line: str, allowances: Sequence[float] = ()) -> list[float]:
    """The allowance of each of a row's numbers that a line has, in order."""
    numbers, found, start = numbers_of(line), [], 0
    # With its first character cut off, a line may have lost its first number.
    noise = [*[0.0] * len(numbers), *allowances][len(allowances) :]
    labels, own = labels_of(line), labels_of(row.text)
    named = zip(row.numbers, own if len(own) == len(row.numbers) else repeat(""), strict=False)
    for (wanted, label), allowed in zip(named, row.allowances or repeat(0.0), strict=False):
        # A number does not stand before its own words.
        start = next((n for n in range(start, len(labels)) if labels[n].endswith(label)), start)
        for place in range(start, len(numbers)):
            if _rounds_to(numbers[place], wanted, allowed + noise[place]):
                found.append(noise[place])
                start = place + 1
                break
    return found


def _rounds_to(printed: PrintedNumber, published: PrintedNumber, allowance: float) -> bool:
    """The one with more digits may round to the other. A table may drop a last point."""
    is_dropped = isinstance(published.value, int) and not isinstance(printed.value, int)
    half_unit = max(
        printed.half_unit, 0.5 if is_dropped and abs(published.value) >= 10 else published.half_unit
    )
    return gap(printed, published) <= allowance + half_unit * (1 + 1e-9)
