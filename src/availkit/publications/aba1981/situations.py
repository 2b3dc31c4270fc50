"""Aba's twelve pairs of distributions, as systems to simulate."""

from availkit.analysis.simulation.studies import System
from availkit.errors import InputError
from availkit.publications.printed import inputs
from availkit.pyport.studies.durations import of_family

_SITUATIONS = inputs("aba1981", "situations")
LISTING = "".join(f"\n  {letter}  {entry['title']}" for letter, entry in _SITUATIONS.items())


def systems(letters: str) -> list[System]:
    """The situations named by their letters with commas, or by "all"."""
    chosen = dict.fromkeys(letter.strip() for letter in letters.upper().split(","))
    if unknown := [letter for letter in chosen if letter not in (*_SITUATIONS, "ALL")]:
        raise InputError(f"no situation is named {unknown[0]!r}; choose from:{LISTING}")
    return [_system(letter) for letter in (_SITUATIONS if "ALL" in chosen else chosen)]


def _system(letter: str) -> System:
    entry = _SITUATIONS[letter]
    return System(
        f"{letter}. {entry['title']}", of_family(**entry["up"]), of_family(**entry["down"])
    )
