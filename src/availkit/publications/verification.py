"""Verifying the publications' tables by whichever implementations are installed."""

from collections.abc import Sequence

from availkit.errors import InputError
from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.golden import Table
from availkit.harness.tables.verify import Verified, judge_table
from availkit.publications import printed
from availkit.publications.catalogue import computations
from availkit.suggestions import did_you_mean
from availkit.wrappers.extension import is_built


def select_tables(names: Sequence[str] = ()) -> list[Table]:
    """The tables of the named publications and the tables named by id; all if there is no name."""
    tables = printed.tables()
    chosen: dict[str, Table] = {}
    for name in names or printed.publications():
        wanted = name.lower().rstrip("/")
        matches = {
            id_: table
            for id_, table in tables.items()
            if wanted in (id_.lower(), table.publication.key)
        }
        if names and not matches:
            hint = did_you_mean(name, [*printed.publications(), *tables])
            raise InputError(f"no publication or table is named {name!r}{hint}")
        chosen |= matches
    return list(chosen.values())


def implementations(table: Table) -> tuple[Implementation, ...]:
    """The implementations that have an answer for a table, whether or not they are built."""
    computation = computations().get(table.id)
    return computation.implementations if computation else ()


def verify_table(table: Table, seed: int = 0) -> Verified:
    """Compute a table and judge its cells."""
    return judge_table(table, computations().get(table.id), seed, with_legacy=is_built())
