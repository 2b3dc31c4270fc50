"""Finding each publication's table functions and routines, so that a new one needs no listing."""

import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from availkit.errors import InputError
from availkit.harness.ports.routine import Routine
from availkit.harness.tables.computation import Computation
from availkit.publications.printed import publications
from availkit.publications.restored import binding
from availkit.suggestions import did_you_mean


@cache
def computations() -> dict[str, Computation]:
    """The computation of each table that has one."""
    members = (member for module in _modules("tables") for member in vars(module).values())
    return {id_: one for one in members if isinstance(one, Computation) for id_ in one.tables}


@cache
def routines() -> dict[str, Routine]:
    """Every routine by name. A module lists its own in ROUTINES."""
    return {
        routine.name: replace(routine, fortran=binding(routine))
        for module in _modules("routines")
        for routine in getattr(module, "ROUTINES", ())
    }


def find_routine(name: str) -> Routine:
    """The routine that a user named, in any letter case."""
    if name.lower() not in routines():
        hint = did_you_mean(name, routines()) or "; `availkit compare` lists them"
        raise InputError(f"no routine is named {name!r}{hint}")
    return routines()[name.lower()]


def _modules(part: str) -> list[ModuleType]:
    """Each publication's module of that name or, if it is a package, the modules in it."""
    homes = [f"{__package__}.{key}.{part}" for key in sorted(publications())]
    modules = []
    for home in map(import_module, filter(find_spec, homes)):
        inside = sorted(found.name for found in pkgutil.iter_modules(getattr(home, "__path__", [])))
        modules += [import_module(f"{home.__name__}.{name}") for name in inside] or [home]
    return modules
