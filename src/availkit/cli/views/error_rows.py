"""Each case's errors, as rows of a CSV file."""

from collections.abc import Iterator, Mapping
from typing import Any

from availkit.files.csv_output import as_text
from availkit.harness.ports.agreement import Closeness
from availkit.harness.ports.case_errors import OUTCOMES
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs.trial import ProgramTrial
from availkit.report.checks.summary import case_digits


def case_rows(trial: PortTrial) -> Iterator[dict[str, object]]:
    """A row for each case."""
    for number, one in enumerate(trial.errors, 1):
        is_unanswered = one.closeness is Closeness.WRONG and not one.errors
        yield {
            "name": as_text(trial.routine.name),
            "case": number,
            "kind": one.kind.value,
            "outcome": "no answer" if is_unanswered else OUTCOMES[one.closeness],
            "digits": round(case_digits(one), 2),
            **{f"input {name}": value for name, value in _cells(one.case)},
            **{f"error of {name}": error for name, error in one.errors.items()},
            **{f"noise of {name}": noise for name, noise in one.noises.items()},
        }


def deck_rows(trial: ProgramTrial) -> Iterator[dict[str, object]]:
    """A row for each deck."""
    for mark in trial.marks:
        yield {
            "name": as_text(trial.program.name),
            "case": as_text(mark.deck.name),
            "kind": "deck",
            "outcome": mark.outcome,
            "numbers": mark.score.numbers,
            "lines that differ": len(mark.score.differences),
        }


def _cells(case: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, object]]:
    for name, value in case.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{within}{name}%")
        else:
            is_number = type(value) in (int, float)
            yield within + name, value if is_number else as_text(option_text(value))
