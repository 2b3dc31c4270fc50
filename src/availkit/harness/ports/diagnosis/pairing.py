"""Pairing the Fortran's assignments with a Python port's, by the variables' names."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from availkit.checks import Floats
from availkit.harness.fortran.running.tracing import Action, Trace, TracedPlace
from availkit.harness.ports.runners.python_steps import PortSteps

#: A program unit, if the port has a function of that name, and a variable.
Name = tuple[str, str]
_NO_NAME = "", ""
#: Keeps what a variable is given by a call apart from what it is assigned.
_ARGUMENT = "argument "


@dataclass
class Pairing:
    """One variable's steps on both sides: those that agree, and the first that do not."""

    pairs: list[tuple[int, int]] = field(default_factory=list)
    fortran_left: int | None = None
    port_left: int | None = None

    @property
    def is_whole(self) -> bool:
        """Whether every step has a partner."""
        return self.fortran_left is None and self.port_left is None


class Pairer:
    """Pairs one case's steps. `allowance` gives how far each Fortran value may be missed."""

    def __init__(self, trace: Trace, allowance: Callable[[], Floats], port: PortSteps) -> None:
        self.trace, self.port, self._measure_allowance = trace, port, allowance
        self._sites, self._values = trace.sites.tolist(), trace.values.tolist()
        units = {trace.places[site].unit.name for site in np.unique(trace.sites)}
        functions = {port.places[site].function for site in set(port.sites)}
        scopes = units & functions
        self.port_names = [_name(p.function, p.variable, p.is_call, scopes) for p in port.places]
        self.fortran_names = [
            _name(p.unit.name, p.variable, p.action is Action.RECEIVE, scopes) for p in trace.places
        ]
        for unit in units - scopes:
            self._forget_unless_followed(unit)
        self._ran = units, functions
        self._sites_by_name = [
            _by_name(range(len(names)), names) for names in (self.fortran_names, self.port_names)
        ]

    def pairings(self) -> dict[Name, Pairing]:
        """Those of every variable that both sides have a statement to set."""
        return self._pairings

    @cached_property
    def _allowance(self) -> list[float]:
        """It takes several more traces, and a port with other names never needs it."""
        return list(self._measure_allowance().tolist())

    @cached_property
    def _pairings(self) -> dict[Name, Pairing]:
        fortran, port = (
            _by_name(self._sites, self.fortran_names),
            _by_name(self.port.sites, self.port_names),
        )
        shared = (name for name in fortran.keys() | port.keys() if name[1])
        return {
            name: self._best(name, fortran[name], port[name])
            for name in sorted(shared)
            if self.fortran_sites(name) and self.port_sites(name)
        }

    def fortran_sites(self, name: Name) -> list[int]:
        """The statements that set a variable, in the units that ran."""
        sites = self._sites_by_name[0].get(name, ())
        return [site for site in sites if self.trace.places[site].unit.name in self._ran[0]]

    def port_sites(self, name: Name) -> list[int]:
        """The same for the port."""
        sites = self._sites_by_name[1].get(name, ())
        return [site for site in sites if self.port.places[site].function in self._ran[1]]

    def _forget_unless_followed(self, unit: str) -> None:
        """A port with few of a unit's names does that work otherwise, and has those by chance."""
        sites = [site for site, place in enumerate(self.trace.places) if place.unit.name == unit]
        own = {self.fortran_names[site] for site in sites if self.fortran_names[site][1]}
        if 2 * len(own & set(self.port_names)) <= len(own):
            for site in sites:
                self.fortran_names[site] = _NO_NAME

    def _best(self, name: Name, fortran: list[int], port: list[int]) -> Pairing:
        """A side with more statements for a name may put it to other uses: try without each."""
        best = self._pair(fortran, port)
        if len(port) < len(fortran) and len(used := self._used(fortran)) == len(port):
            # As where the Fortran sets a default first, and the port has an else.
            best = max(self._pair(used, port), best, key=_merit)
        surplus = len(self.port_sites(name)) - len(self.fortran_sites(name))
        if surplus < 0 and not best.is_whole and len(finals := self._finals(fortran)) == len(port):
            # As in total = sum(x), where the Fortran has a loop.
            return max(self._pair(finals, port), best, key=_merit)
        for _ in range(0 if name[1].startswith(_ARGUMENT) else abs(surplus)):
            steps, sites = (port, self.port.sites) if surplus > 0 else (fortran, self._sites)
            options = [
                (fortran, kept) if surplus > 0 else (kept, port)
                for site in sorted({sites[step] for step in steps})
                for kept in [[step for step in steps if sites[step] != site]]
            ]
            if best.is_whole or not options:
                break
            tried = [(self._pair(*option), option) for option in options]
            pairing, (fortran, port) = max(tried, key=lambda one: _merit(one[0]))
            best = max(best, pairing, key=_merit)
        return best

    def _used(self, steps: list[int]) -> list[int]:
        """Without those whose value the next one replaces before anything can read it."""
        places = list(map(self.trace.place, steps))
        pairs = zip(steps, places, places[1:], strict=False)
        return [*(step for step, one, later in pairs if not _is_replaced(one, later)), steps[-1]]

    def _finals(self, steps: list[int]) -> list[int]:
        """The last of some steps in each call of their units."""
        units = {self.trace.place(step).unit for step in steps}
        entries = [
            s
            for s, p in enumerate(self.trace.places)
            if p.action is Action.ENTER and p.unit in units
        ]
        calls = np.cumsum(np.isin(self.trace.sites, entries))
        return list({calls[step]: step for step in steps}.values())

    def _pair(self, fortran: Sequence[int], port: Sequence[int]) -> Pairing:
        pairing = Pairing()
        shifts: dict[int, float] = {}
        waiting = iter(fortran)
        step = next(waiting, None)
        for own in port:
            value = self.port.values[own]
            if step is not None and self._agrees(step, value, shifts):
                pairing.pairs.append((step, own))
                step = next(waiting, None)
            elif self.port.places[self.port.sites[own]].is_certain or self._is_news(own, pairing):
                pairing.port_left = own
                break
        pairing.fortran_left = step
        return pairing

    def _is_news(self, own: int, pairing: Pairing) -> bool:
        """Whether a line that may not have set its variable has in fact changed it."""
        values = self.port.values
        return bool(pairing.pairs) and values[own] != values[pairing.pairs[-1][1]]

    def _agrees(self, step: int, value: float, shifts: dict[int, float]) -> bool:
        wanted, site = self._values[step], self._sites[step]
        if site not in shifts:
            # Python counts from 0, so an index may be one less throughout.
            is_index = not self.trace.is_real[step] and _is_index(self.trace.places[site])
            shifts[site] = -1.0 if is_index and value == wanted - 1 else 0.0
        if math.isnan(wanted):
            return math.isnan(value)
        return bool(value == wanted or abs(value - shifts[site] - wanted) <= self._allowance[step])


def _name(scope: str, variable: str, is_argument: bool, scopes: Collection[str]) -> Name:
    if is_argument:
        return (scope, _ARGUMENT + variable) if scope in scopes else _NO_NAME
    return scope if scope in scopes else "", variable


def _by_name(sites: Sequence[int], names: Sequence[Name]) -> dict[Name, list[int]]:
    steps = defaultdict(list)
    for step, site in enumerate(sites):
        steps[names[site]].append(step)
    return steps


def _merit(pairing: Pairing) -> tuple[int, bool]:
    return len(pairing.pairs), pairing.is_whole


@cache
def _is_replaced(place: TracedPlace, later: TracedPlace) -> bool:
    """Whether a later line sets a scalar anew, and nothing up to there mentions it otherwise."""
    lines = range(place.statement.first_line + 1, later.statement.first_line + 1)
    read = re.compile(rf"(?<![\w$]){re.escape(place.variable)}(?![\w$]|=(?!=))")
    return (
        place.unit is later.unit
        and place.action is later.action is Action.ASSIGN
        and place.target == place.variable
        and bool(lines)
        and not any(
            read.search(one.code) for one in place.unit.executable if one.first_line in lines
        )
    )


@cache
def _is_index(place: TracedPlace) -> bool:
    """Whether it sets a loop's counter, an argument, or what is a subscript somewhere."""
    unit = place.unit
    declarations = (s.code for s in unit.statements[1:] if s not in unit.executable)
    declared = ",".join(declarations)
    use = re.compile(rf"([A-Z][\w$]*)\((?:[^()]*[,+])?{re.escape(place.variable)}[-+,)]")
    indexed = {name for statement in unit.executable for name in use.findall(statement.code)}
    return place.action is not Action.ASSIGN or any(f"{name}(" in declared for name in indexed)
