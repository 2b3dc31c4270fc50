"""Computing a printed table and judging every cell."""

from collections.abc import Iterable
from dataclasses import dataclass

from availkit.harness.tables.computation import Computation, Implementation, Run, Values
from availkit.harness.tables.golden import Table
from availkit.harness.tables.verdicts import Cell, judge


@dataclass(frozen=True)
class Verified:
    """A table with the verdict of each of its cells."""

    table: Table
    cells: tuple[Cell, ...]
    #: Those that have an answer for the table, and those of them that could not run.
    implementations: tuple[Implementation, ...]
    skipped: tuple[Implementation, ...]

    @property
    def is_computed(self) -> bool:
        """Whether we have a value for any of its cells."""
        return any(cell.values for cell in self.cells)

    def failures(self, implementation: Implementation | None) -> list[str]:
        """A line for each cell that `implementation` fails, or that the golden files leave open."""
        return [
            f"{cell.table}, row {cell.row!r}, column {cell.column!r}: {cause}"
            for cell in self.cells
            for culprit, cause in cell.failures.items()
            if culprit in (implementation, None)
        ]


def judge_table(
    table: Table, computation: Computation | None, seed: int, *, with_legacy: bool
) -> Verified:
    """Compute a table by each implementation, and judge its cells."""
    offered = computation.implementations if computation else ()
    skipped = tuple(name for name in offered if name is Implementation.LEGACY and not with_legacy)
    answers: dict[Implementation, Values] = {
        name: computation.compute(Run(table, name, seed))
        for name in offered
        if computation and name not in skipped
    }
    if Implementation.LEGACY in answers and (
        answers[Implementation.LEGACY].keys() != answers[Implementation.PORT].keys()
    ):
        raise RuntimeError(f"{table.id}: legacy and port must answer the same cells")
    cells = (
        judge(table, key, {name: values[key] for name, values in answers.items() if key in values})
        for key in table.results
    )
    return Verified(table, tuple(cells), offered, skipped)


def all_cells(results: Iterable[Verified]) -> list[Cell]:
    """The judged cells of several tables."""
    return [cell for result in results for cell in result.cells]
