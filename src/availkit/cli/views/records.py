"""How records stand against today's Fortran."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from availkit.cli.terminal import folded, print_text
from availkit.cli.views.trials import coverage_document
from availkit.errors import AvailkitError
from availkit.harness.ports.records.renewing import BEFORE_COMMAND, Renewal, renew
from availkit.harness.ports.trial_text import describe_coverage
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.records import renew_program
from availkit.routine_names import find_subject
from availkit.wording import counted

_MOVES_SHOWN = 5


class RenewalResult(NamedTuple):
    """One record's, as it passes between processes."""

    document: dict[str, Any]
    lines: Sequence[str]
    #: 1 if a check found it stale, and 2 if it could not be done.
    status: int
    coverage_lines: Sequence[str] = ()

    @classmethod
    def of_error(cls, name: str, error: AvailkitError) -> "RenewalResult":
        """Its Fortran was not run."""
        document = {"name": name, "written": False, "holds": False, "error": str(error)}
        return cls(document, [f"{name}: ERROR: {error}"], 2)


def renewal_result(name: str, *, check_only: bool, afresh: bool) -> RenewalResult:
    """Raises InputError if the Fortran cannot be run."""
    subject = find_subject(name)
    if isinstance(subject, WholeProgram):
        renewal, noun = renew_program(subject, check_only=check_only, afresh=afresh), "deck"
    else:
        renewal, noun = renew(subject, check_only=check_only, afresh=afresh), "case"
    lines = [
        folded(f"{renewal.name}: {_state(renewal, counted(renewal.cases, noun))}"),
        *(folded(f"  {line}") for line in _details(renewal)),
        *_move_lines(renewal.moved),
    ]
    coverage, routine = renewal.coverage, renewal.routine
    reached = list(describe_coverage(coverage, routine)) if coverage and routine else ()
    return RenewalResult(_document(renewal), lines, int(check_only and not renewal.holds), reached)


def print_renewals(results: Sequence[RenewalResult], *, with_coverage: bool) -> None:
    """A line for each record, and what has moved in it."""
    for one in results:
        print_text("\n".join([*one.lines, *(one.coverage_lines if with_coverage else ())]))


def print_tally(results: Sequence[RenewalResult], *, is_check: bool) -> None:
    """One line on them all."""
    counts = Counter(one.status for one in results)
    words = f"{counts[0]} of {counted(len(results), 'record')}"
    words += " up to date" if is_check else " written"
    words += f", {counts[1]} stale or missing" * bool(counts[1])
    print_text(f"\n{words}{f', {counts[2]} with an error' * bool(counts[2])}.")


def _document(renewal: Renewal) -> dict[str, Any]:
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


def _state(renewal: Renewal, cases: str) -> str:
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


def _move_lines(moves: Sequence[str]) -> Iterator[str]:
    for move in moves[:_MOVES_SHOWN]:
        change, joint, command = move.partition(BEFORE_COMMAND)
        yield folded(f"    {change}{joint}")
        if command:
            yield f"      {command}"
    if moves[_MOVES_SHOWN:]:
        yield f"    ... and {len(moves) - _MOVES_SHOWN} more; --json lists them all"
