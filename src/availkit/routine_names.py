"""From what a user typed to a routine, or to a whole program."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from availkit.errors import InputError

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Routine
    from availkit.harness.programs.program import WholeProgram


def is_description(name: str) -> bool:
    """Whether a name is that of a TOML file, which describes a user's own Fortran."""
    return name.lower().endswith(".toml")


def is_folder(name: str) -> bool:
    """A name of ours wins over a folder that is called so, which ./NAME still reaches."""
    if not os.path.isdir(name):  # noqa: PTH112
        return False
    from availkit.publications.catalogue import routines
    from availkit.wrappers.programs import PROGRAMS

    return os.sep in name or name == "." or name not in (*routines(), *PROGRAMS)


def expanded(names: Sequence[str]) -> list[str]:
    """With a folder's descriptions in its place, and each file once."""
    from availkit.harness.adopted.folders import descriptions_in

    found: dict[str, str] = {}
    for name in names:
        for one in map(str, descriptions_in(Path(name))) if is_folder(name) else [name]:
            found.setdefault(os.path.abspath(one), one)  # noqa: PTH100
    return list(found.values())


def find_subject(name: str | os.PathLike[str]) -> "Routine | WholeProgram":
    """One of ours by its name, or a user's by its description's path."""
    if is_description(name := os.fspath(name)):
        from availkit.harness.adopted.description import read_description
        from availkit.harness.adopted.loading import load_routine
        from availkit.harness.programs.loading import load_program

        description = read_description(Path(name))
        return (load_program if description.is_of_a_program else load_routine)(description)
    from availkit.publications import catalogue
    from availkit.publications.programs import whole_program
    from availkit.wrappers.programs import PROGRAMS

    return whole_program(PROGRAMS[name]) if name in PROGRAMS else catalogue.find_routine(name)


def find_routine(name: str | os.PathLike[str]) -> "Routine":
    """The same, where a whole program will not do."""
    from availkit.harness.ports.routine import Routine

    if not isinstance(found := find_subject(name), Routine):
        raise InputError(f"{found.name} is a whole program, and this needs a routine")
    return found
