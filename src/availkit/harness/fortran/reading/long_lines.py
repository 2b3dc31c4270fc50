"""Finding code that stands beyond the last column of fixed form, where a compiler ignores it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.statements import card_image, is_comment, without_comment

_CARD_COLUMNS = 80
#: A deck's name and a card's number, as in SORT0120 or ABC  12.
_CARD_NUMBER = re.compile(r"[A-Za-z][\w$.]* *\d+|\d{3,}")


class CutOff(NamedTuple):
    """The end of a line that is not compiled."""

    file: str
    line: int
    text: str
    columns: int


def cut_off_code(source: SourceFile, columns: int | None = None) -> Iterator[CutOff]:
    """Punched cards were numbered in columns 73 to 80, and that is not code."""
    columns = columns or source.form.columns
    if not source.is_fixed_form or columns is None:
        return
    lines = enumerate(map(card_image, source.text.split("\n")), 1)
    code = [
        (number, line) for number, line in lines if line[:columns].strip() and not is_comment(line)
    ]
    tails = [
        (number, line, tail)
        for number, line in code
        if (tail := without_comment(line[6:], is_fixed_form=True)[columns - 6 :].strip())
    ]
    is_numbered = 2 * len(tails) > len(code) > 2
    for number, line, tail in tails:
        is_joined = line[columns - 1] != " " != line[columns]
        is_within_card = len(line.rstrip()) <= _CARD_COLUMNS
        if is_numbered and is_within_card:
            is_card_number = not re.search(r"[+*=,()]", tail)
        else:
            is_card_number = is_within_card and not is_joined and bool(_CARD_NUMBER.fullmatch(tail))
        if not is_card_number:
            yield CutOff(source.name, number, tail, columns)
    for _, included in source.includes:
        yield from cut_off_code(included, columns)
