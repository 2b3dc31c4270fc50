"""How records stand against today's Fortran."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from availkit.cli.terminal import folded, print_text
from availkit.cli.views.trials import coverage_document
from availkit.harness.ports.records.renewing import BEFORE_COMMAND, Renewal
from availkit.harness.ports.trial_text import describe_coverage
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
        "changes": [change.words for change in renewal.changes],
        "moved": renewal.moved,
        "earlier": renewal.earlier and asdict(renewal.earlier),
        "today": asdict(renewal.today),
        "coverage": renewal.coverage and coverage_document(renewal.coverage),
    }


def print_renewals(renewals: Sequence[Renewal]) -> None:
    """A line for each record, and what has moved in it."""
    for renewal in renewals:
        print_text(folded(f"{renewal.name}: {_state(renewal)}"))
        for line in _details(renewal):
            print_text(folded(f"  {line}"))
        _print_moves(renewal.moved)
        if len(renewals) == 1 and renewal.coverage and renewal.routine:
            print_text("\n".join(describe_coverage(renewal.coverage, renewal.routine)))


def _state(renewal: Renewal) -> str:
    cases = counted(renewal.cases, "case")
    if renewal.is_written:
        return f"wrote {cases} to {renewal.path}"
    if renewal.earlier is None:
        return f"there is no record at {renewal.path}"
    return f"the record is {'up to date' if renewal.holds else 'STALE'} ({cases})"


def _details(renewal: Renewal) -> Iterator[str]:
    for change in renewal.changes:
        yield f"{change.words} since the record was made"
    if renewal.earlier and renewal.earlier.compiler != renewal.today.compiler:
        yield f"it was made with {renewal.earlier.compiler}"
        yield f"the compiler is now {renewal.today.compiler}"
    if renewal.moved or (renewal.earlier and (renewal.is_written or renewal.changes)):
        yield f"answers that changed: {len(renewal.moved) or 'none'}"


def _print_moves(moves: Sequence[str]) -> None:
    for move in moves[:_MOVES_SHOWN]:
        change, joint, command = move.partition(BEFORE_COMMAND)
        print_text(folded(f"    {change}{joint}"))
        if command:
            print_text(f"      {command}")
    if moves[_MOVES_SHOWN:]:
        print_text(f"    ... and {len(moves) - _MOVES_SHOWN} more; --json lists them all")
