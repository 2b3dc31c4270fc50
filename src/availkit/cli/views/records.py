"""How records stand against today's Fortran."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from availkit.cli.terminal import print_text
from availkit.cli.views.trials import coverage_document
from availkit.harness.ports.marking import describe_coverage
from availkit.harness.ports.renewing import Renewal
from availkit.wording import counted

_MOVES_SHOWN = 5


def renewal_document(renewal: Renewal) -> dict[str, Any]:
    """One record as JSON."""
    return {
        "name": renewal.name,
        "file": str(renewal.path),
        "cases": renewal.cases,
        "written": renewal.is_written,
        "holds": renewal.holds,
        "moved": renewal.moved,
        "earlier": renewal.earlier and asdict(renewal.earlier),
        "today": asdict(renewal.today),
        "coverage": renewal.coverage and coverage_document(renewal.coverage),
    }


def print_renewals(renewals: Sequence[Renewal]) -> None:
    """A line for each record, and what has moved in it."""
    for renewal in renewals:
        print_text(f"{renewal.name}: {_state(renewal)}")
        for line in _details(renewal, with_coverage=len(renewals) == 1):
            print_text(f"  {line}")


def _state(renewal: Renewal) -> str:
    cases = counted(renewal.cases, "case")
    if renewal.is_written:
        return f"wrote {cases} to {renewal.path}"
    if renewal.earlier is None:
        return f"there is no record at {renewal.path}"
    return f"the record {'holds' if renewal.holds else 'DOES NOT HOLD'} ({cases})"


def _details(renewal: Renewal, *, with_coverage: bool) -> Iterator[str]:
    if renewal.sources_changed:
        yield "the sources have changed since the record was made"
    if renewal.earlier and renewal.earlier.compiler != renewal.today.compiler:
        yield f"the compiler was {renewal.earlier.compiler}, and is {renewal.today.compiler}"
    if renewal.moved or (renewal.earlier and (renewal.is_written or renewal.sources_changed)):
        yield f"answers that moved: {len(renewal.moved) or 'none'}"
    yield from (f"  {move}" for move in renewal.moved[:_MOVES_SHOWN])
    if renewal.moved[_MOVES_SHOWN:]:
        yield "  ... --json lists them all"
    if with_coverage and renewal.coverage and renewal.routine:
        yield from describe_coverage(renewal.coverage, renewal.routine)
