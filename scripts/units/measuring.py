"""A cell depends on a unit if the cell changes when that unit's results are spoiled."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack, nullcontext

from availkit.harness.tables.computation import Implementation, Run, Values
from availkit.harness.tables.golden import Key, Table
from availkit.publications.aba1981.tables import shared_simulation
from availkit.publications.catalogue import computations
from availkit.publications.printed import tables
from availkit.publications.verification import implementations
from availkit.wrappers.extension import standing_in
from availkit.wrappers.programs import PROGRAMS
from scripts.units.spoiling import SpoilableProgram, SpoiledShim

#: What stands for a NaN. A cell that counts results within some bounds needs more than one try.
_MARKERS = (0.001234, 0.998765, 0.75)
_REPLICATIONS = 20


def measure(publication: str) -> dict[str, dict[str, set[Key]]]:
    """By table and by Fortran unit, the cells of a publication that depend on it."""
    with ExitStack() as stack:
        programs = {}
        for program in PROGRAMS.values():
            if program.name.startswith(publication):
                programs[program.module] = SpoilableProgram(program)
                stack.enter_context(programs[program.module].worker)
        return {
            table.id: _measure_table(table, programs)
            for table in tables().values()
            if table.publication.key == publication
            and Implementation.LEGACY in implementations(table)
        }


def _measure_table(table: Table, programs: Mapping[str, SpoilableProgram]) -> dict[str, set[Key]]:
    entered: set[str] = set()

    def values(spoiled: str | None, marker: float) -> Values:
        shared_simulation.cache_clear()
        with standing_in(
            lambda name: nullcontext(SpoiledShim(programs[name], spoiled, marker, entered))
        ):
            run = Run(table, Implementation.LEGACY, seed=0, replications=_REPLICATIONS)
            return computations()[table.id].compute(run)

    sound = values(None, 0.0)
    moved: dict[str, set[Key]] = defaultdict(set)
    for unit in _in_source_order(entered, programs):
        for marker in _MARKERS:
            spoiled = values(unit, marker)
            for key in table.results:
                if spoiled.get(key) != sound.get(key):
                    moved[unit].add(key)
            if len(moved[unit]) == len(sound):
                break
    shared_simulation.cache_clear()
    return {unit: cells for unit, cells in moved.items() if cells}


def _in_source_order(units: set[str], programs: Mapping[str, SpoilableProgram]) -> list[str]:
    return [unit for program in programs.values() for unit in program.units if unit in units]
