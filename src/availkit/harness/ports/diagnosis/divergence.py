"""The first assignment at which a Python port and the Fortran part."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from availkit.harness.fortran.running.tracing import Action, Trace, TracedPlace
from availkit.harness.ports.diagnosis.pairing import Name, Pairer, Pairing
from availkit.harness.ports.runners.python_steps import PortPlace

#: A port may put a few independent statements in another order.
_REORDERED = 3
_LOOK_BACK = 50


@dataclass(frozen=True)
class Divergence:
    """Where the two sides part. A value is None if that side does not make the assignment."""

    variable: str
    fortran: TracedPlace
    fortran_value: float | None
    port: PortPlace
    port_value: float | None
    #: The call and the loop pass, in words.
    moment: str


def first_divergence(pairer: Pairer, pairings: Mapping[Name, Pairing]) -> Divergence | None:
    """None if all the paired variables agree to the end."""
    if all(pairing.is_whole for pairing in pairings.values()):
        return None
    return _Parting(pairer, pairings).divergence()


class _Parting:
    """The steps that agree serve as a clock, which orders the two sides' first odd steps."""

    def __init__(self, pairer: Pairer, pairings: Mapping[Name, Pairing]) -> None:
        self._pairer, self._pairings = pairer, pairings
        self._trace, self._port = pairer.trace, pairer.port
        self._pairs = sorted(pair for pairing in pairings.values() for pair in pairing.pairs)
        self._fortran_clock = [step for step, _ in self._pairs]
        self._port_clock = sorted(own for _, own in self._pairs)

    def divergence(self) -> Divergence:
        left = self._pairings.values()
        step = min((p.fortran_left for p in left if p.fortran_left is not None), default=None)
        own = min((p.port_left for p in left if p.port_left is not None), default=None)
        fortran_time, port_time = self._times(step, own)
        time = min(fortran_time, port_time)
        for name, pairing in self._pairings.items():
            is_first = (
                pairing.fortran_left == step if fortran_time == time else pairing.port_left == own
            )
            if is_first and (found := self._other_value(name)):
                return self._omission_before(pairing.fortran_left or 0) or found
        if own is None or (step is not None and self._fortran_comes_first(step, own, time)):
            assert step is not None
            return self._missing_in_port(step, time)
        return self._missing_in_fortran(own, time)

    def _times(self, step: int | None, own: int | None) -> tuple[int, int]:
        never = len(self._pairs) + _REORDERED + 1
        return (
            never if step is None else bisect_left(self._fortran_clock, step),
            never if own is None else bisect_left(self._port_clock, own),
        )

    def _other_value(self, name: Name) -> Divergence | None:
        """Both sides set the variable at the same moment, in statements that correspond."""
        step, own = self._pairings[name].fortran_left, self._pairings[name].port_left
        if step is None or own is None:
            return None
        fortran_time, port_time = self._times(step, own)
        partner = self._port_partner(int(self._trace.sites[step]))
        is_call = self._port.places[self._port.sites[own]].is_call
        is_partner = is_call or partner is None or partner == self._port.sites[own]
        is_new_loop = self._trace.place(step).action is Action.PASS and self._pairings[name].pairs
        if abs(fortran_time - port_time) > (0 if is_new_loop else _REORDERED) or not is_partner:
            return None
        value: float = self._port.values[own]
        return Divergence(
            self._trace.place(step).target,
            self._trace.place(step),
            self._trace.value(step),
            self._port.places[self._port.sites[own]],
            int(value) if not self._trace.is_real[step] and value.is_integer() else value,
            _moment(self._trace, step),
        )

    def _omission_before(self, step: int) -> Divergence | None:
        """An assignment that was passed over for having no partner, though this step reads it."""
        read = set(re.findall(r"[A-Z][\w$]*", self._trace.place(step).statement.code))
        paired, seen = set(self._fortran_clock), set()
        for earlier in range(step - 1, max(step - _LOOK_BACK, 0) - 1, -1):
            name = self._pairer.fortran_names[self._trace.sites[earlier]]
            if name in self._pairings and name[1] in read and name not in seen:
                seen.add(name)
                if earlier not in paired and self._pairings[name].is_whole:
                    found = self._missing_in_port(
                        earlier, bisect_left(self._fortran_clock, earlier)
                    )
                    reader = self._pairings[self._pairer.fortran_names[self._trace.sites[step]]]
                    return replace(
                        found, port=self._port.places[self._port.sites[reader.port_left or 0]]
                    )
        return None

    def _fortran_comes_first(self, step: int, own: int, time: int) -> bool:
        """Whether the port passed over the Fortran's next assignment, and not the reverse."""
        fortran_time, port_time = self._times(step, own)
        if fortran_time != port_time:
            return fortran_time < port_time
        skipped = self._port.places[self._nearest_port_site(step)]
        made = self._port.places[self._port.sites[own]]
        tests = self._tests_at(time)
        if tests and skipped.function != made.function:
            return tests[0].function == skipped.function
        start = tests[0].line if tests else 0
        # Lines above the first test are reached only by going round a loop, and so later.
        return (skipped.line < start, skipped.line) <= (made.line < start, made.line)

    def _missing_in_port(self, step: int, time: int) -> Divergence:
        skipped = self._port.places[self._nearest_port_site(step)]
        tests = self._tests_at(time)
        above = [t for t in tests if t.function == skipped.function and t.line <= skipped.line]
        decided = max(above, key=lambda test: test.line) if above else next(iter(tests), skipped)
        place, value = self._trace.place(step), self._trace.value(step)
        return Divergence(place.target, place, value, decided, None, _moment(self._trace, step))

    def _missing_in_fortran(self, own: int, time: int) -> Divergence:
        made = self._port.places[self._port.sites[own]]
        name = self._pairer.port_names[self._port.sites[own]]
        sites, own_sites = self._pairer.fortran_sites(name), self._pairer.port_sites(name)
        rank = own_sites.index(self._port.sites[own])
        place = self._trace.places[sites[min(rank, len(sites) - 1)]]
        moment = (
            f"after {_moment(self._trace, self._fortran_clock[time - 1])}"
            if time
            else "at the start"
        )
        value = self._port.values[own]
        shown = int(value) if value.is_integer() else value
        return Divergence(place.target, place, None, made, shown, moment)

    def _tests_at(self, time: int) -> list[PortPlace]:
        """The tests that the port made between the last step that agrees and its next such step."""
        start = self._port_clock[time - 1] + 1 if time else 0
        stop = self._port_clock[time] if time < len(self._port_clock) else len(self._port.sites)
        places = (self._port.places[site] for site in self._port.sites[start:stop])
        return list(dict.fromkeys(place for place in places if not place.variable))

    def _port_partner(self, site: int) -> int | None:
        """The port's statement for one of the Fortran's: by their order, or else by their steps."""
        name = self._pairer.fortran_names[site]
        sites, own_sites = self._pairer.fortran_sites(name), self._pairer.port_sites(name)
        pairs = self._pairings[name].pairs
        seen = Counter(
            self._port.sites[own] for step, own in pairs if self._trace.sites[step] == site
        )
        if seen:
            return seen.most_common(1)[0][0]
        return own_sites[sites.index(site)] if name[0] and len(sites) == len(own_sites) else None

    def _nearest_port_site(self, step: int) -> int:
        site = int(self._trace.sites[step])
        partner = self._port_partner(site)
        name = self._pairer.fortran_names[site]
        return self._pairer.port_sites(name)[-1] if partner is None else partner


def _moment(trace: Trace, step: int) -> str:
    """Such as "pass 3 of the line, with I = 6, in call 2 of TRAP, from BAYES"."""
    calls: Counter[str] = Counter()
    frames: list[tuple[str, int, Counter[int], dict[str, float]]] = []
    for earlier, site in enumerate(trace.sites[: step + 1].tolist()):
        place = trace.places[site]
        if place.action is Action.ENTER or not frames:
            calls[place.unit.name] += 1
            frames.append((place.unit.name, calls[place.unit.name], Counter(), {}))
        if place.action is Action.LEAVE:
            frames.pop()
        else:
            frames[-1][2][site] += 1
            if place.action is Action.PASS:
                frames[-1][3][place.variable] = trace.value(earlier)
    (unit, call, runs, counters), *callers = reversed(frames)
    place, passes = trace.place(step), runs[int(trace.sites[step])]
    loops = ", ".join(f"{name} = {counters[name]}" for name in place.loops if name in counters)
    parts = [
        f"pass {passes} of line {place.statement.first_line}" if loops or passes > 1 else "",
        f"with {loops}" if loops else "",
        f"in call {call} of {unit}",
        *(f"from {caller[0]}" for caller in callers),
    ]
    return ", ".join(filter(None, parts)).removeprefix("in ")
