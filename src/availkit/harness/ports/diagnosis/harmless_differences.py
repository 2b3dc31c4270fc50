"""Variables that share a name and differ, though the difference does no harm."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from availkit.harness.fortran.running.tracing import Action
from availkit.harness.ports.diagnosis.pairing import Name, Pairer, Pairing


def other_meanings(pairers: Sequence[Pairer], unlike: Collection[Name]) -> set[Name]:
    """Those of `unlike` from which, on the passing cases, the same things are computed."""
    return set(unlike).intersection(
        *(harmless_names(one, one.pairings(), unlike) for one in pairers)
    )


def unlike_names(pairers: Sequence[Pairer]) -> set[Name]:
    """Those that differ on every one of some passing cases that sets them."""
    verdicts: dict[Name, list[bool]] = {}
    for pairer in pairers:
        for name, pairing in pairer.pairings().items():
            if pairing.pairs or not pairing.is_whole:
                verdicts.setdefault(name, []).append(pairing.is_whole)
    return {name for name, found in verdicts.items() if not any(found)}


def harmless_names(
    pairer: Pairer, pairings: Mapping[Name, Pairing], unlike: Collection[Name]
) -> set[Name]:
    """The names that differ on a failing case, while what is computed from them agrees.

    To differ on passing cases too is not enough, since a real fault may be too small there.
    """
    harmless: set[Name] = set()
    is_paired = np.zeros(len(pairer.trace.sites), dtype=bool)
    is_paired[[step for pairing in pairings.values() for step, _ in pairing.pairs]] = True

    def does_no_harm(name: Name) -> bool:
        others = pairings.keys() - harmless - {name}
        readers = [site for site in _readers(pairer, name) if pairer.fortran_names[site] in others]
        start = pairings[name].fortran_left or max(pairings[name].pairs, default=(0,))[0]
        later = start + np.flatnonzero(np.isin(pairer.trace.sites[start:], readers))
        if not later.size:
            return False
        if name in unlike and pairer.trace.place(later[0]).action is Action.ASSIGN:
            return bool(is_paired[later[0]])
        return all(pairings[pairer.fortran_names[site]].is_whole for site in readers)

    differing = {name for name, pairing in pairings.items() if not pairing.is_whole}
    while found := {name for name in differing - harmless if does_no_harm(name)}:
        harmless |= found
    return harmless


def _readers(pairer: Pairer, name: Name) -> list[int]:
    """The statements that mention a variable, or that stand in a loop over it."""
    variable = name[1].split()[-1]
    mention = re.compile(rf"(?<![\w$]){re.escape(variable)}(?![\w$])")
    places = pairer.trace.places
    readers = [
        site
        for site, place in enumerate(places)
        if place.action in (Action.ASSIGN, Action.PASS)
        if variable in place.loops or mention.search(place.statement.code)
    ]
    # Other units have their own variables of that name, unless it is in COMMON.
    units = {places[site].unit.name for site in pairer.fortran_sites(name)}
    return [site for site in readers if places[site].unit.name in units] or readers
