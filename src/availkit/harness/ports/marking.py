"""A trial in words, for the terminal and for a failed assertion."""

import json
from dataclasses import replace

from availkit.harness.ports.agreement import differences
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.comparison import compare
from availkit.harness.ports.functions import Symptom
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.trial import Failure, PortTrial, Score

_HEADLINES = {
    Symptom.WRONG: "gives a wrong answer",
    Symptom.CRASH: "crashes",
    Symptom.HANG: "hangs",
    Symptom.INVALID_OUTPUT: "gives something that is no answer",
}


def describe_trial(trial: PortTrial) -> str:
    """The marks, and the failure if there is one."""
    lines = [
        f"published cases: {_marks(trial.published)}",
        f"generated cases: {_marks(trial.generated)}",
    ]
    if trial.failure is None:
        return "\n".join([*lines, f"PASSED: the port of {trial.routine.name} equals the Fortran."])
    return "\n".join([*lines, describe_failure(trial.routine, trial.failure)])


def describe_failure(routine: Routine, failure: Failure) -> str:
    """What went wrong, on which input, and the command that replays it."""
    lines = [
        f"FAILED: the port of {routine.name} {_HEADLINES[failure.fault.symptom]}.",
        f"  input:  {json.dumps(failure.case)}",
        f"  wanted: {json.dumps(failure.expected)}",
        f"  fault:  {failure.fault.detail}",
        *(f"  hint:   {hint}" for hint in _mended_defects(routine, failure)),
        f"  replay: {replay_command(routine, failure.case)}",
    ]
    return "\n".join(lines)


def _marks(score: Score) -> str:
    if not score.cases:
        return "not run"
    marks = f"{score.cases - score.disagreements} of {score.cases} agree"
    return marks if score.disagreements else f"{marks}, to at least {score.min_digits:.1f} digits"


def _mended_defects(routine: Routine, failure: Failure) -> list[str]:
    """The commonest way to fail is to be right where the Fortran is wrong."""
    if failure.actual is None or routine.modern is None:
        return []
    comparison = compare(replace(routine, port=routine.legacy), failure.case)
    modern = failure.expected | {n: d.actual for n, d in comparison.modern_differences.items()}
    if not all(
        d.within_tolerance for d in differences(routine, failure.case, modern, failure.actual)
    ):
        return []
    return [
        f"that is the right value, but a port keeps the Fortran's defects; see {found.erratum} "
        f"({found.detail})"
        for found in comparison.diagnoses
    ]
