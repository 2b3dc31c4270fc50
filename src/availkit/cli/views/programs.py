"""What a port of a whole program must do, and how it did."""

from dataclasses import asdict
from typing import Any

from availkit.cli.terminal import print_definitions, print_paragraph, print_text
from availkit.cli.views.trials import coverage_document
from availkit.harness.programs.deck_marks import DeckMark
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.trial import ProgramTrial
from availkit.harness.programs.trial_text import (
    program_notes,
    program_rule,
    program_verdict,
    program_weaknesses,
    statement_at,
)


def program_document(program: WholeProgram) -> dict[str, Any]:
    """What someone needs to know to port a program, as JSON."""
    return {
        "name": program.name,
        "decks": [deck.name for deck in program.decks],
        "files": [place for _, place in program.files],
        "rule": program_rule(program),
    }


def print_program(program: WholeProgram) -> None:
    """The same, for the terminal."""
    document = program_document(program)
    print_paragraph(
        f"{program.name} is a whole program. Its port is a command, which is run in a fresh "
        "folder. It reads a deck from standard input, and prints and writes what the Fortran does."
    )
    given = ((key, ", ".join(document[key])) for key in ("decks", "files") if document[key])
    print_definitions("What it is given", given)
    print_text("\nWhen a port counts as agreeing")
    print_paragraph(document["rule"], "  ")


def program_trial_document(trial: ProgramTrial) -> dict[str, Any]:
    """A trial as JSON."""
    failures = [_failure_document(trial.program, mark) for mark in trial.failures]
    return {
        "name": trial.program.name,
        "passed": trial.has_passed,
        "verdict": program_verdict(trial),
        "weaknesses": program_weaknesses(trial),
        "constants": trial.constants,
        "decks": [
            {
                "deck": mark.deck.name,
                "passed": not mark.failure,
                "numbers": mark.score.numbers,
                "within_noise": mark.score.within_noise,
                "not_judged": mark.score.unjudged,
                "published_numbers": mark.published,
            }
            for mark in trial.marks
        ],
        "notes": program_notes(trial),
        "record": trial.recorded_by and asdict(trial.recorded_by),
        "coverage": trial.coverage and coverage_document(trial.coverage),
        "failure": failures[0] if failures else None,
        "failures": failures,
    }


def _failure_document(program: WholeProgram, mark: DeckMark) -> dict[str, Any]:
    failure = mark.failure
    assert failure is not None
    write = failure.write
    return {
        "deck": mark.deck.name,
        "symptom": failure.symptom,
        "detail": failure.detail,
        "print_out": failure.print_out or None,
        "line": failure.place + 1 if failure.print_out else None,
        "expected": next(iter(failure.lines[failure.place :]), None),
        "actual": next(iter(failure.port_lines[failure.port_place :]), None),
        "write": write
        and {"file": write.file, "line": write.line, "source": statement_at(program, write)},
    }
