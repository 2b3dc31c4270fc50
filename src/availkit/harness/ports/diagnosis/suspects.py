"""Which part of the Fortran a port most likely has wrong, from the Fortran's steps alone."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from availkit.harness.fortran.running.tracing import Action, Trace, TracedPlace
from availkit.harness.ports.diagnosis.tracer import Tracer
from availkit.harness.ports.marks import Mark, spread
from availkit.harness.ports.routine import Routine

_WRONG_TRACED, _RIGHT_TRACED = 8, 16
#: A mistake in arithmetic that always runs would not let this share of the cases pass.
_MANY_PASS = 0.2


def suspect_clues(
    routine: Routine, tracer: Tracer, wrong: Sequence[Mark], right: Sequence[Mark]
) -> Iterator[str]:
    """Sentences on a term, a line or an inner routine. The marks come shortest first."""
    failing = [(mark, tracer.trace(mark.case)) for mark in spread(wrong, _WRONG_TRACED)]
    passing = [tracer.trace(mark.case) for mark in spread(right, _RIGHT_TRACED)]
    places = failing[0][1].places
    always = set.intersection(*(set(np.unique(trace.sites).tolist()) for _, trace in failing))
    ever_right = {site for trace in passing for site in np.unique(trace.sites).tolist()}

    # Not in every case, since a small term is lost in the rounding of the answer.
    seen = Counter(site for mark, trace in failing for site in _sites_of_the_gap(mark, trace))
    terms = [site for site, count in seen.items() if count >= 0.7 * len(failing)]
    if terms and len(failing) > 2:
        place = places[min(terms)]
        yield (
            "The error equals a term in this line of the Fortran, so the port may have left that "
            f"term out: {_cited(place)}"
        )
    elif passing and (
        telling := [
            s
            for s in sorted(always - ever_right)
            if places[s].action in (Action.ASSIGN, Action.PASS)
        ]
    ):
        yield (
            f"Of the cases that were traced ({len(failing)} failing, {len(passing)} passing), "
            "every failing one and no passing one runs this line of the Fortran: "
            f"{_cited(places[telling[0]])}"
        )
    else:
        many_pass = len(right) >= _MANY_PASS * (len(right) + len(wrong))
        yield from _inner_routines(routine, failing[0][1], always, many_pass)


def _sites_of_the_gap(mark: Mark, trace: Trace) -> set[int]:
    """The assignments that set, or add to their variable, just what the port's answer is off by."""
    if (pair := mark.worst_pair) is None or not pair[1]:
        return set()
    gap = abs(pair[0] - pair[1])
    names = [f"{place.unit.name} {place.variable}" for place in trace.places]
    variables = np.unique(names, return_inverse=True)[1][trace.sites]
    steps = np.flatnonzero(np.isin(variables, variables[trace.is_real]))
    steps = steps[np.argsort(variables[steps], kind="stable")]
    values, is_first = trace.values[steps], np.diff(variables[steps], prepend=-1) != 0
    with np.errstate(all="ignore"):
        terms = np.abs([values, np.where(is_first, values, np.diff(values, prepend=0))])
    return set(trace.sites[steps[np.isclose(terms, gap, 1e-3, 0).any(axis=0)]].tolist())


def _inner_routines(
    routine: Routine, trace: Trace, always: set[int], many_pass: bool
) -> Iterator[str]:
    depths: dict[str, int] = {}
    depth = 0
    for site in trace.sites.tolist():
        place = trace.places[site]
        depth += (place.action is Action.ENTER) - (place.action is Action.LEAVE)
        if place.action is Action.ENTER and site in always:
            depths[place.unit.name] = max(depth, depths.get(place.unit.name, 0))
    if len(depths) < 2:
        return
    has_tests = {
        place.unit.name: any(s.code.startswith("IF(") for s in place.unit.executable)
        for place in trace.places
    }
    order = sorted(depths, key=lambda unit: (many_pass and not has_tests[unit], -depths[unit]))
    reason = "innermost first"
    if many_pass and not all(has_tests[unit] for unit in order):
        reason = "those with an IF first, since many cases pass"
    checks = {unit: name for unit in order if (name := routine.check_of(unit))}
    named = (f"{unit} (check-port {checks[unit]})" if unit in checks else unit for unit in order)
    yield f"Check your port of these routines, in this order ({reason}): {', '.join(named)}."


def _cited(place: TracedPlace) -> str:
    where = f"{place.unit.name}, {place.file}:{place.statement.first_line}"
    return f"{' '.join(place.statement.text.split())} ({where})."
