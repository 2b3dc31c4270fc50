"""A check in one row of a table, and several in one line."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from availkit.errors import AvailkitError
from availkit.harness.ports.agreement import MAX_DIGITS, Closeness, digits_of
from availkit.harness.ports.case_errors import CaseError
from availkit.harness.ports.judging import Score
from availkit.harness.ports.trial_text import unreached, verdict_line, weaknesses
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs.trial import ProgramTrial
from availkit.harness.programs.trial_text import program_verdict, program_weaknesses
from availkit.wording import counted


class CheckStatus(IntEnum):
    """Its value is the exit status."""

    PASSED = 0
    FAILED = 1
    NO_VERDICT = 2

    @property
    def words(self) -> str:
        """As a table shows it."""
        return self.name.replace("_", " ")


@dataclass(frozen=True)
class CheckSummary:
    """All in words."""

    name: str
    status: CheckStatus
    verdict: str
    tried: str = ""
    #: The fewest on which a routine and its port agree.
    digits: str = ""
    branches: str = ""
    #: What weakens a pass, beside branches that were not reached.
    limits: Sequence[str] = ()
    is_weak: bool = False
    #: What went wrong first, if the port failed on a case or a deck.
    fault: str = ""

    @classmethod
    def of_error(cls, name: str, error: AvailkitError) -> "CheckSummary":
        """That of a check which could not be finished."""
        return cls(name, CheckStatus.NO_VERDICT, str(error))


def summary_of(trial: PortTrial | ProgramTrial) -> CheckSummary:
    """That of a check which has a verdict."""
    if isinstance(trial, PortTrial):
        name, verdict, weak = trial.routine.name, verdict_line(trial), weaknesses(trial)
        tried = counted(trial.total.cases, "case")
        digits = "within noise" if trial.total.within_noise else worst_digits(trial.total)
        faults = [one.fault.detail for one in trial.failures]
    else:
        name, verdict, weak = trial.program.name, program_verdict(trial), program_weaknesses(trial)
        tried, digits = counted(len(trial.marks), "deck"), ""
        faults = [f"on {m.deck.name}, {m.failure.detail}" for m in trial.marks if m.failure]
    limits = [one for one in weak if one not in unreached(trial.coverage)]
    limits += ["checked against its record"] * bool(trial.recorded_by)
    return CheckSummary(
        *(name, CheckStatus.PASSED if trial.has_passed else CheckStatus.FAILED, verdict, tried),
        digits if trial.has_passed else "",
        "{}/{}".format(*trial.coverage.count(branches=True)) if trial.coverage else "",
        limits if trial.has_passed else (),
        is_weak=trial.has_passed and bool(weak),
        fault=faults[0] if faults else "",
    )


def worst_digits(score: Score) -> str:
    """The significant digits that Fortran and port share in the worst case."""
    return "all" if score.min_digits == MAX_DIGITS else str(math.floor(score.min_digits))


def case_digits(error: CaseError) -> float:
    """Those that they share on one case, even if it is too noisy to judge."""
    if error.closeness is Closeness.TOO_NOISY:
        return min(map(digits_of, error.errors.values()), default=0.0)
    return error.digits


def overall_verdict(summaries: Sequence[CheckSummary]) -> str:
    """On one line."""
    counts = Counter(one.status for one in summaries)
    words = f"{counts[CheckStatus.PASSED]} of {counted(len(summaries), 'port')} passed"
    if weak := sum(one.is_weak for one in summaries):
        words += f" ({weak} of them with a caveat)"
    if failed := counts[CheckStatus.FAILED]:
        words += f", {failed} failed"
    if unfinished := counts[CheckStatus.NO_VERDICT]:
        words += f", {unfinished} could not be checked"
    return f"{(CheckStatus.FAILED if failed else max(counts)).words}: {words}."
