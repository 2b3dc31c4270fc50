"""The results of the sweep and of check-port."""

from collections.abc import Sequence
from typing import Any

from availkit.cli.terminal import print_table, print_text
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.marking import describe_failure
from availkit.harness.ports.trial import PortTrial


def trial_document(trial: PortTrial) -> dict[str, Any]:
    """A trial as JSON. `cases` counts the generated ones; `disagreements` is over all."""
    failure = trial.failure
    return {
        "name": trial.routine.name,
        "passed": failure is None,
        "cases": trial.generated.cases,
        "disagreements": _disagreements(trial),
        "min_digits": round(_min_digits(trial), 2),
        "published_cases": trial.published.cases,
        "failure": failure
        and {
            "symptom": failure.fault.symptom,
            "detail": failure.fault.detail,
            "input": failure.case,
            "expected": failure.expected,
            "actual": failure.actual,
            "replay": replay_command(trial.routine, failure.case),
        },
    }


def print_sweep(trials: Sequence[PortTrial], seed: int) -> None:
    """A line for each routine, and each disagreement at its smallest."""
    print_table(
        ["routine", "provenance", "published", "generated", "disagreements", "fewest digits"],
        (
            [
                *(trial.routine.name, trial.routine.provenance),
                *map(str, (trial.published.cases, trial.generated.cases, _disagreements(trial))),
                f"{_min_digits(trial):.1f}",
            ]
            for trial in trials
        ),
        left=(0, 1),
    )
    print_text()
    for trial in trials:
        if trial.failure:
            print_text(f"{describe_failure(trial.routine, trial.failure)}\n")
    cases = sum(trial.published.cases + trial.generated.cases for trial in trials)
    print_text(f"{sum(map(_disagreements, trials))} disagreements in {cases} cases, seed {seed}.")


def _disagreements(trial: PortTrial) -> int:
    return trial.published.disagreements + trial.generated.disagreements


def _min_digits(trial: PortTrial) -> float:
    return min(trial.published.min_digits, trial.generated.min_digits)
