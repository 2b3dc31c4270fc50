"""From what a user typed to a routine."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Routine


def find_routine(name: str) -> "Routine":
    """One of ours, by its name."""
    from availkit.publications import catalogue

    return catalogue.find_routine(name)
