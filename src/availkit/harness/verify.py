"""Computing the printed tables and judging every cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from availkit.errors import InputError
from availkit.harness import golden
from availkit.harness.computation import Implementation, Run, Values, computations
from availkit.harness.golden import Table
from availkit.harness.verdicts import Cell, judge
from availkit.suggestions import did_you_mean
from availkit.wrappers.extension import is_built

DEFAULT_SEED = 0


@dataclass(frozen=True)
class Verified:
    """A table with the verdict of each of its cells."""

    table: Table
    cells: tuple[Cell, ...]

    def failures(self, implementation: Implementation | None) -> list[str]:
        """A line for each cell that `implementation` fails, or that the golden files leave open."""
        return [
            f"{cell.table}, row {cell.row!r}, column {cell.column!r}: {cause}"
            for cell in self.cells
            for culprit, cause in cell.failures.items()
            if culprit in (implementation, None)
        ]


def select_tables(names: Sequence[str] = ()) -> list[Table]:
    """The tables of the named publications and the tables named by id; all if there is no name."""
    tables = golden.tables()
    chosen: dict[str, Table] = {}
    for name in names or golden.publications():
        wanted = name.lower().rstrip("/")
        matches = {
            id_: table
            for id_, table in tables.items()
            if wanted in (id_.lower(), table.publication.key)
        }
        if names and not matches:
            hint = did_you_mean(name, [*golden.publications(), *tables])
            raise InputError(f"no publication or table is named {name!r}{hint}")
        chosen |= matches
    return list(chosen.values())


def implementations(table: Table) -> tuple[Implementation, ...]:
    """The implementations that have an answer for a table, whether or not they are built."""
    computation = computations().get(table.id)
    return computation.implementations if computation else ()


def verify_table(table: Table, seed: int = DEFAULT_SEED) -> Verified:
    """Compute a table by every implementation at hand, and judge its cells."""
    answers: dict[Implementation, Values] = {
        name: computations()[table.id].compute(Run(table, name, seed))
        for name in implementations(table)
        if name is not Implementation.LEGACY or is_built()
    }
    if Implementation.LEGACY in answers and (
        answers[Implementation.LEGACY].keys() != answers[Implementation.PORT].keys()
    ):
        raise RuntimeError(f"{table.id}: legacy and port must answer the same cells")
    cells = (
        judge(table, key, {name: values[key] for name, values in answers.items() if key in values})
        for key in table.results
    )
    return Verified(table, tuple(cells))


def all_cells(results: Iterable[Verified]) -> list[Cell]:
    """The judged cells of several tables."""
    return [cell for result in results for cell in result.cells]
