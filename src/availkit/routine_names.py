"""From what a user typed to a routine."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Routine


def is_description(name: str) -> bool:
    """Whether a name is that of a TOML file, which describes a user's own routine."""
    return name.lower().endswith(".toml")


def find_routine(name: str | os.PathLike[str]) -> "Routine":
    """One of ours by its name, or a user's by its description's path."""
    if is_description(name := os.fspath(name)):
        from availkit.harness.adopted.loading import load_routine

        return load_routine(name)
    from availkit.publications import catalogue

    return catalogue.find_routine(name)
