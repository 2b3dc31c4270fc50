"""Column headings: the name in one, its unit, and the usual names for each kind of column."""

import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from availkit.files.sheets.cells import fold
from availkit.units import unit_named

#: No name is longer, and the patterns are slow on a very long text.
_LONGEST = 500
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]")
_FILLER = re.compile(r"\(.*\)|[:?.]$|\b(criteri(a|on)|attributes?|of|the|relative)\b|^is\b")
_VALUE = re.compile(
    r"[-+<>=≥$€£ ]*[.,]?\d[\d\s.,:/'+*%$€£-]*(e[-+]?\d+)?"  # numbers and clock readings
    r"|(?>\d[\d.,]* ?(ms|[smhdwy]|(sec|min|hr|hour|day|week|month|year)[a-z]*)(?![a-z])\W*)+[\d:.]*"
    r"|p(\d+d)?t[\d.hms]+"
    r"|.*\d[-/.]\d+[-/.]\d+[t ]\d.*|\d.*\d:\d\d.*|\d+年.*"
    r"|([a-z]+,? )?(\d+\w*[-/ ][a-z]{3,9}\.?|[a-z]{3,9}\.? +\d+\w*),?[-/ ]\d\d.*"
)


@dataclass(frozen=True)
class Heading:
    """What stands at the head of a column."""

    text: str
    #: The name alone, for comparing: "Up-Time (h)" gives "uptime".
    key: str
    unit: str | None
    #: What it says in brackets.
    remark: str
    #: What each row says, in a header of two.
    parts: tuple[str, ...] = ()


def parse_heading(text: str, below: str = "") -> Heading:
    """A heading, with what a row of units says `below` it."""
    folded = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST]))
    bracketed = _BRACKETS.search(folded)
    remark = bracketed[1].strip() if bracketed else fold(below).strip("()[] ")
    words = re.findall(r"[^\W_]+", _BRACKETS.sub(" ", folded))
    stated = [unit for word in re.split(r"[\s,;]+", remark) if (unit := unit_named(word))]
    # "1000 h" is not hours.
    unit = stated[0] if len(stated) == 1 and not re.search(r"\d", remark) else None
    for end in (-1, 0):
        if words and (named := unit_named(words[end])) and (end or len(words[end]) > 1):
            if len(words) > 1:
                words.pop(end)
            elif len(words[0]) == 1:
                break
            if len(words) > 1 and words[-1] in ("in", "utc"):
                words.pop()
            unit = unit or named
            break
    if len(words) > 1 and words[-1] in ("utc", "gmt", "local"):
        remark = remark or words[-1]
        words.pop()
    return Heading(text, "".join(words), unit, remark)


def with_unit(heading: Heading, below: str) -> Heading:
    """A heading with what a row of units says `below` it."""
    stated = parse_heading(heading.text, below)
    return replace(heading, unit=stated.unit or heading.unit, remark=stated.remark)


def row_label(text: str) -> str:
    """A row's name for looking up: "Type of criterion" gives "type", "Weights (%)" "weights"."""
    words = _FILLER.sub(" ", fold(text[:_LONGEST]).replace("_", " ")).split()
    return " ".join(words)


def is_value(text: str) -> bool:
    """Whether a cell looks like a number, a duration or a date, and so not like a heading."""
    return len(text) < 80 and bool(_VALUE.fullmatch(fold(text.strip())))


@cache
def usual_names(role: str) -> tuple[frozenset[str], ...]:
    """The keys of the headings that suggest a role, the surest first."""
    return tuple(frozenset(names.split()) for names in vocabulary()["columns"][role])


@cache
def usual_words(meaning: str) -> frozenset[str]:
    """The texts of the cells that have a meaning."""
    return frozenset(word.strip() for word in vocabulary()["cells"][meaning][0].split(","))


@cache
def heading_hints(meaning: str) -> frozenset[str]:
    """The words that hint at a meaning, wherever they stand in a heading."""
    return frozenset(vocabulary()["hints"][meaning].split())


@cache
def vocabulary() -> dict[str, dict[str, Any]]:
    """The words that files use, by subject."""
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
