"""What the search has seen of each comparison, and which one to work on next."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random

import numpy as np

from availkit.harness.fortran.running.comparisons import (
    ABOVE,
    BELOW,
    COMPARISON,
    ENTRY,
    EQUAL,
    HIDDEN,
    LATER,
    OF_INTEGERS,
    read_comparisons,
)
from availkit.harness.ports.search.approach import Operands
from availkit.harness.ports.search.specimens import Specimen

_ALL_WAYS = BELOW | EQUAL | ABOVE
_MOST_GOALS = 20_000
#: How often a site is worked on: in any case, for its contexts, and while a way is missing.
_TRIES_FOR_TIES, _TRIES_FOR_CONTEXTS, _TRIES_FOR_A_WAY = 4, 60, 40
_TRIES_FOR_HIDDEN, _VALUES_TIED = 16, 6


@dataclass(slots=True)
class _Site:
    kind: int
    relations: int = 0
    cases: int = 0
    ties: int = 0
    tries: int = 0
    tries_for_ties: int = 0


@dataclass(slots=True, eq=False)
class Goal:
    """One comparison, after one run of outcomes of those before it."""

    number: int
    context: int
    site: _Site
    nearest: Specimen
    distance: float
    #: Another case that makes it, for a fresh start.
    other: Specimen
    relations: int = 0
    cases: int = 0
    tries: int = 0

    @property
    def is_entry(self) -> bool:
        """Whether it is with one entry of a table."""
        return ENTRY <= self.context < LATER

    def takes_turn_for_ties(self) -> bool:
        """Whether this try is to seek exact ties, which is then counted."""
        # The first try is to land on both sides of the edge, and may be the only one.
        is_turn = self.tries > 1 and _lacks_exact_ties(self.site)
        self.site.tries_for_ties += is_turn
        return is_turn

    def read(self, specimen: Specimen | None) -> Operands | None:
        """Its operands in a case, if that case makes it."""
        if specimen is None:
            return None
        # The site and the context are the first six bytes of a report.
        report, key = specimen.run.comparisons, struct.pack("IH", self.number, self.context)
        start = report.find(key)
        while start > 0 and start % COMPARISON.itemsize:
            start = report.find(key, start + 1)
        if start < 0:
            return None
        return Operands(*struct.unpack_from("3d", report, start + 8))


@dataclass
class Frontier:
    """The goals so far."""

    rng: Random
    goals: dict[int, Goal] = field(default_factory=dict)
    _sites: dict[int, _Site] = field(default_factory=dict)
    _ties: dict[tuple[int, int], set[float]] = field(default_factory=dict)
    _exceptions: set[int] = field(default_factory=set)

    def take_in(self, specimens: Sequence[Specimen]) -> tuple[list[Specimen], list[Specimen]]:
        """Those of some answered cases that take a site a new way, and those that are new only
        in what came before it."""
        new_ways: dict[Specimen, None] = {}
        new_contexts: dict[Specimen, None] = {}
        for exceptions, specimen in {one.run.exceptions: one for one in specimens}.items():
            if exceptions not in self._exceptions:
                self._exceptions.add(exceptions)
                new_ways[specimen] = None
        for key, relations, kind, distance, count, owner in _summary(specimens):
            specimen = specimens[owner]
            if (goal := self.goals.get(key)) is None:
                if key >> 16 not in self._sites:
                    self._sites[key >> 16] = _Site(kind)
                site = self._sites[key >> 16]
                goal = Goal(key >> 16, key & 0xFFFF, site, specimen, distance, specimen)
                if len(self.goals) < _MOST_GOALS:
                    self.goals[key] = goal
            site = goal.site
            if relations & ~site.relations:
                new_ways[specimen] = None
            elif relations & ~goal.relations and key in self.goals and not goal.is_entry:
                new_contexts[specimen] = None
            site.relations |= relations
            goal.relations |= relations
            site.cases += count
            goal.cases += count
            site.ties += count if relations & EQUAL else 0
            if specimen.draws is not None:
                if distance < goal.distance or goal.nearest.draws is None:
                    goal.nearest, goal.distance = specimen, distance
                if self.rng.random() * goal.cases**0.5 < 1 and specimen.cost < 4 * goal.other.cost:
                    goal.other = specimen
        return list(new_ways), [one for one in new_contexts if one not in new_ways]

    def with_new_ties(self, specimens: Sequence[Specimen]) -> list[Specimen]:
        """Those in which a comparison of reals ties at a value at which it has not yet."""
        reports, owners = read_comparisons([one.run.comparisons for one in specimens])
        is_tie = (reports["gap"] == 0) & (reports["kind"] != OF_INTEGERS)
        columns = (reports[name][is_tie].tolist() for name in ("site", "context", "left"))
        found = {}
        for site, context, value, owner in zip(*columns, owners[is_tie].tolist(), strict=True):
            known = self._ties.setdefault((site, context), set())
            if len(known) < _VALUES_TIED and value not in known:
                known.add(value)
                found[owner] = specimens[owner]
        return list(found.values())

    def open_goals(self) -> list[Goal]:
        """Those worth another try, the most promising last."""
        return sorted(filter(_is_open, self.goals.values()), key=_promise)

    def start_on(self, goal: Goal) -> Specimen | None:
        """A case from which to work on a goal, unless that has had enough tries by now."""
        if not _is_open(goal):
            return None
        goal.tries += 1
        goal.site.tries += 1
        is_tied = not goal.distance and goal.tries > 1
        return goal.nearest if goal.tries % 2 and not is_tied else goal.other

    def rare_cases(self, count: int) -> list[Specimen]:
        """Cases for some of the goals that the fewest have reached, the rarest first."""
        goals = sorted(self.goals.values(), key=lambda goal: (goal.site.cases, goal.cases))
        return [one for goal in goals[:count] for one in (goal.nearest, goal.other)]


def _summary(specimens: Sequence[Specimen]) -> Iterator[tuple[int, int, int, float, int, int]]:
    """For each site, context and way: those, its kind, and the nearest of how many cases."""
    reports, owners = read_comparisons([specimen.run.comparisons for specimen in specimens])
    keys = reports["site"].astype(np.int64) << 16 | reports["context"]
    groups, distances = 8 * keys + reports["relations"], np.abs(reports["gap"])
    order = np.lexsort((distances, groups))
    ordered = groups[order]
    starts = np.flatnonzero(np.concatenate(([len(order) > 0], ordered[1:] != ordered[:-1])))
    first, counts = order[starts], np.diff(starts, append=len(order))
    columns = keys, reports["relations"], reports["kind"], distances
    return zip(
        *(column[first].tolist() for column in columns),
        counts.tolist(),
        owners[first].tolist(),
        strict=True,
    )


def _is_open(goal: Goal) -> bool:
    site = goal.site
    if _lacks_exact_ties(site):
        return True
    if site.relations != _ALL_WAYS and not _is_counter(site):
        return site.tries < _TRIES_FOR_A_WAY and goal.tries < 4
    if goal.relations != _ALL_WAYS or site.kind == HIDDEN:
        is_done = _is_counter(site) and goal.relations & EQUAL
        most = _TRIES_FOR_HIDDEN if site.kind == HIDDEN else _TRIES_FOR_CONTEXTS
        return site.tries < most and goal.tries < (5 if site.kind == HIDDEN else 2) and not is_done
    # Chance may have taken it every way, and still not have come next to its edge.
    most = _TRIES_FOR_TIES if goal.tries else _TRIES_FOR_CONTEXTS
    return site.tries < most and not _is_counter(site)


def _lacks_exact_ties(site: _Site) -> bool:
    """Once its edge has been sought, and may have been met only by the luck of rounding."""
    is_crossed = site.relations & EQUAL or site.relations == BELOW | ABOVE
    is_due = site.tries > 1 + 2 * site.tries_for_ties
    return site.kind != OF_INTEGERS and bool(is_crossed) and is_due and site.tries_for_ties < 2


def _is_counter(site: _Site) -> bool:
    """A loop's counter, or a logical, meets its bound in most cases and needs no steering."""
    return site.kind == OF_INTEGERS and 5 * site.ties > site.cases and site.relations != EQUAL


def _promise(goal: Goal) -> tuple[float, int]:
    """A site with a way that no case takes comes first. A rare context lies deep in a condition."""
    site = goal.site
    lacks_way = site.relations != _ALL_WAYS and not _is_counter(site)
    return -(site.tries / 4 if lacks_way else site.tries + 1) - goal.tries, -goal.cases
