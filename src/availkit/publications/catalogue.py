"""Finding each publication's table functions and routines, so that a new one needs no listing."""

import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from availkit.errors import InputError
from availkit.harness.ports.routine import Case
from availkit.harness.tables.computation import Computation
from availkit.publications.printed import errata, publications
from availkit.publications.restored import WrappedFortran, program_of, records_folder
from availkit.publications.routine import RestoredRoutine
from availkit.suggestions import did_you_mean


@cache
def computations() -> dict[str, Computation]:
    """The computation of each table that has one."""
    members = (member for module in _modules("tables") for member in vars(module).values())
    return {id_: one for one in members if isinstance(one, Computation) for id_ in one.tables}


@cache
def routines() -> dict[str, RestoredRoutine]:
    """Every routine by name. A module lists its own in ROUTINES."""
    every = [one for module in _modules("routines") for one in getattr(module, "ROUTINES", ())]
    return {routine.name: _completed(routine, every) for routine in every}


def find_routine(name: str) -> RestoredRoutine:
    """The routine that a user named, in any letter case."""
    if name.lower() not in routines():
        hint = did_you_mean(name, routines()) or "; `availkit compare` lists them"
        raise InputError(f"no routine is named {name!r}{hint}")
    return routines()[name.lower()]


def _completed(routine: RestoredRoutine, every: list[RestoredRoutine]) -> RestoredRoutine:
    """With what follows from its place: its Fortran, its defects' examples and its record."""

    def examples() -> list[Case]:
        shown = (entry.example for entry in errata().values())
        own = (dict(one.input) for one in shown if one and one.routine == routine.name)
        return [*own, *routine.examples()]

    record = records_folder(program_of(routine)) / f"{routine.name}.jsonl"
    relatives = (other for other in every if program_of(other) is program_of(routine))
    widest_first = sorted(relatives, key=lambda other: -len(other.units))
    checks = {unit: other.name for other in widest_first for unit in other.units}
    return replace(
        routine,
        fortran=WrappedFortran(routine),
        examples=examples,
        record=record,
        unit_checks=checks,
    )


def _modules(part: str) -> list[ModuleType]:
    """Each publication's module of that name or, if it is a package, the modules in it."""
    homes = [f"{__package__}.{key}.{part}" for key in sorted(publications())]
    modules = []
    for home in map(import_module, filter(find_spec, homes)):
        inside = sorted(found.name for found in pkgutil.iter_modules(getattr(home, "__path__", [])))
        modules += [import_module(f"{home.__name__}.{name}") for name in inside] or [home]
    return modules
