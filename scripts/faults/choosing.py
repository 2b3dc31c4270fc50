"""The files to plant faults in, and a sample of the faults that each allows."""

import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from availkit.harness.ports.records.staleness import standing_of
from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from scripts.builds import ROOT
from scripts.faults.planting import PlantedFault, fortran_faults, python_faults


@dataclass(frozen=True)
class Target:
    """A file to plant faults in, and the Fortran files of the routines that it serves."""

    path: str
    sources: tuple[str, ...]

    @property
    def side(self) -> str:
        return "legacy" if self.path.endswith(".f") else "port"

    @property
    def text(self) -> str:
        return (ROOT / self.path).read_text()


def targets() -> Iterator[Target]:
    """Each Fortran file and each module of the port."""
    by_module: dict[str, set[str]] = defaultdict(set)
    for routine in routines().values():
        by_module[routine.legacy.__module__.rpartition(".")[2]].add(routine.source)
    for sources in by_module.values():
        for source in sorted(sources):
            yield Target(f"legacy_fortran/{source}", tuple(sorted(sources)))
    port = ROOT / "pyport/historic"
    for path in sorted(port.glob("[a-z]*.py")):
        users = [
            name
            for name in by_module
            if name == path.stem or f"historic.{path.stem} " in (port / f"{name}.py").read_text()
        ]
        sources = {source for name in users or by_module for source in by_module[name]}
        yield Target(str(path.relative_to(ROOT)), tuple(sorted(sources)))


def choose(per_unit: int, seed: int) -> Iterator[tuple[Target, PlantedFault]]:
    """Some faults in every routine: a kind at random, and then one of that kind."""
    for target in targets():
        finder = fortran_faults if target.side == "legacy" else python_faults
        by_unit: dict[str, list[PlantedFault]] = defaultdict(list)
        for fault in finder(target.text):
            by_unit[fault.unit].append(fault)
        for unit, faults in by_unit.items():
            rng = random.Random(f"{seed} {target.path} {unit}")
            for _ in range(min(per_unit, len(faults))):
                kind = rng.choice(sorted({fault.kind for fault in faults}))
                fault = rng.choice([fault for fault in faults if fault.kind == kind])
                faults.remove(fault)
                yield target, fault


def reaching(target: Target, unit: str) -> list[RestoredRoutine]:
    """The routines to try on a fault: a Fortran unit's own, or those that call a function."""
    served = [routine for routine in routines().values() if routine.source in target.sources]
    if target.side == "legacy":
        return [routine for routine in served if unit in routine.units] or served
    callers = [routine for routine in served if unit in _functions_called(routine.name)]
    return sorted(callers or served, key=lambda routine: len(_functions_called(routine.name)))


@cache
def _functions_called(name: str) -> set[str]:
    routine, called = routines()[name], set()
    record = standing_of(routine).record
    assert record is not None
    sys.setprofile(lambda frame, event, argument: called.add(frame.f_code.co_name))
    try:
        for stored in sorted(record.cases, key=lambda one: len(repr(one.case)))[:40]:
            routine.port(**stored.case)
    finally:
        sys.setprofile(None)
    return called
