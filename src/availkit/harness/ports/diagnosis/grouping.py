"""Sorting a port's failures by the Fortran's path, so that two faults are shown apart."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from availkit.harness.fortran.running.comparisons import ABOVE, BELOW, EQUAL, Path
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.runners.port import Symptom

#: The ways in which a test can come out, the narrower first.
_WAYS = (EQUAL, BELOW, ABOVE, BELOW | EQUAL, ABOVE | EQUAL, BELOW | ABOVE)
_MOST_GROUPS = 4
#: A way marks a group if this share of its cases fail, or if they fail so much more than others.
_NEARLY_ALL, _TIMES_AS_OFTEN = 0.9, 8


class Way(NamedTuple):
    """Some of the outcomes of one comparison."""

    site: int
    relations: int

    def is_on(self, path: Path) -> bool:
        """Whether a case has one of them."""
        return any(8 * self.site + one in path for one in _WAYS[:3] if one & self.relations)


class Group(NamedTuple):
    """Failing cases that are alike."""

    marks: list[Mark]
    #: What they all have in their paths, and few of the passing cases do.
    way: Way | None


def group_failures(wrong: Sequence[Mark], right: Sequence[Mark]) -> list[Group]:
    """A crash is reported before a wrong answer, and a large group before a small one."""
    groups = []
    for symptom in (Symptom.HANG, Symptom.CRASH, Symptom.INVALID_OUTPUT, Symptom.WRONG):
        own = [mark for mark in wrong if _symptom(mark) is symptom]
        groups += sorted(_by_path(own, right) if own else (), key=lambda group: -len(group.marks))
    return groups


def _symptom(mark: Mark) -> Symptom:
    return Symptom.WRONG if mark.actual is not None else mark.fault.symptom


def _by_path(wrong: Sequence[Mark], right: Sequence[Mark]) -> Iterator[Group]:
    sites, table = _relations([mark.question.path for mark in (*wrong, *right)])
    has_way = np.stack([table & way != 0 for way in _WAYS], axis=-1).reshape(len(table), -1)
    passes = has_way[len(wrong) :].sum(axis=0)
    left = np.arange(len(wrong))
    for _ in range(_MOST_GROUPS - 1 if len(sites) else 0):
        fails = has_way[left].sum(axis=0)
        rates = fails / np.maximum(fails + passes, 1)
        others = (len(left) - fails) / np.maximum(len(left) + len(right) - fails - passes, 1)
        is_telling = (rates >= _NEARLY_ALL) | (rates > _TIMES_AS_OFTEN * others)
        # Of few cases, all may fail by chance.
        sureness = np.where(is_telling & (fails > 0), fails / (fails + passes + 2), 0)
        if not sureness.any() or len(left) / (len(left) + len(right) + 2) > 0.9 * sureness.max():
            break
        best = int(np.argmax(np.where(sureness > 0.9 * sureness.max(), fails + sureness, 0)))
        way = Way(int(sites[best // len(_WAYS)]), _WAYS[best % len(_WAYS)])
        yield Group([wrong[place] for place in left[has_way[left, best]].tolist()], way)
        left = left[~has_way[left, best]]
    if len(left):
        yield Group([wrong[place] for place in left.tolist()], None)


def _relations(paths: Sequence[Path]) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """The sites, and by case and site the relations that were seen."""
    outcomes = np.fromiter((outcome for path in paths for outcome in path), np.int64)
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    sites, columns = np.unique(outcomes // 8, return_inverse=True)
    table = np.zeros((len(paths), len(sites)), np.uint8)
    np.bitwise_or.at(table, (owners, columns), (outcomes % 8).astype(np.uint8))
    return sites, table
