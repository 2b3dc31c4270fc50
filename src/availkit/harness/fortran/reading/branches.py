"""The branches of IF and SELECT blocks, and what is set on every way through them."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Generic, TypeVar

from availkit.harness.fortran.reading.statements import Statement, outer_level

_Key = TypeVar("_Key", bound=Hashable)


class Turn(Enum):
    """What a statement does to the block that it stands in."""

    IF = auto()
    SELECT = auto()
    #: A further branch with a condition, and the branch that is taken if no other is.
    BRANCH = auto()
    DEFAULT = auto()
    END = auto()


_TURNS = {
    Turn.IF: re.compile(r"(\w+:)?IF\(\)THEN"),
    Turn.SELECT: re.compile(r"(\w+:)?SELECT(CASE|TYPE|RANK)\(\)"),
    Turn.BRANCH: re.compile(r"(ELSEIF\(\)THEN|(CASE|TYPEIS|CLASSIS|RANK)\(\))\w*"),
    Turn.DEFAULT: re.compile(r"(ELSE(?!WHERE)|(CASE|CLASS|RANK)DEFAULT)\w*"),
    Turn.END: re.compile(r"END(IF|SELECT)\w*"),
}


def turn_of(statement: Statement) -> Turn | None:
    """None for a statement that neither opens, divides nor ends a block."""
    keywords = "" if statement.assigned else outer_level(statement.code)
    return next((turn for turn, form in _TURNS.items() if form.fullmatch(keywords)), None)


@dataclass
class _Block(Generic[_Key]):
    #: What each branch so far has set. A SELECT has none before its first CASE.
    branches: list[set[_Key]] = field(default_factory=list)
    has_default: bool = False


class OpenBlocks(Generic[_Key]):
    """The blocks around a statement, as a unit is read from the top."""

    def __init__(self) -> None:
        self._blocks: list[_Block[_Key]] = []

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def has_set(self, key: _Key) -> bool:
        """Whether the branches that lead here have set it."""
        return any(key in block.branches[-1] for block in self._blocks if block.branches)

    def note_set(self, key: _Key) -> None:
        """The innermost branch sets it."""
        if self._blocks and self._blocks[-1].branches:
            self._blocks[-1].branches[-1].add(key)

    def follow(self, turn: Turn | None) -> set[_Key]:
        """At the end of a block, this gives what was set whichever branch was taken."""
        if turn in (Turn.IF, Turn.SELECT):
            self._blocks.append(_Block([set()] if turn is Turn.IF else []))
        elif turn is Turn.END and self._blocks:
            block = self._blocks.pop()
            return set.intersection(*block.branches) if block.has_default else set()
        elif turn and self._blocks:
            self._blocks[-1].branches.append(set())
            self._blocks[-1].has_default |= turn is Turn.DEFAULT
        return set()
