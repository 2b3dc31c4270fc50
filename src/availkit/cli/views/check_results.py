"""A check's outcome in every form that was asked for, as it passes between processes."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from availkit.checking import CheckOptions, run_check
from availkit.cli.terminal import folded
from availkit.cli.views.error_rows import case_rows, deck_rows
from availkit.cli.views.programs import program_trial_document
from availkit.cli.views.trials import trial_document
from availkit.errors import AvailkitError
from availkit.harness.ports.routine import NamedPort
from availkit.harness.ports.runners.libraries import names_a_library
from availkit.harness.ports.trial_text import describe_trial
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs.trial_text import describe_program_trial
from availkit.report.checks.summary import CheckSummary, summary_of
from availkit.routine_names import find_subject


@dataclass(frozen=True)
class CheckResult:
    """One description's."""

    summary: CheckSummary
    text: str
    document: Mapping[str, Any]
    seconds: float = 0.0
    page: bytes | None = None
    rows: Sequence[Mapping[str, object]] = field(default=())

    @classmethod
    def of_error(cls, name: str, error: AvailkitError) -> "CheckResult":
        """There is no verdict."""
        document = {"name": name, "passed": False, "error": str(error)}
        return cls(CheckSummary.of_error(name, error), str(error), document)


@dataclass(frozen=True)
class CheckJob:
    """What is to be done for each description."""

    port: NamedPort | None
    options: CheckOptions
    wants_page: bool
    wants_rows: bool

    def __call__(
        self, name: str, advance: Callable[[int], None] = lambda cases: None
    ) -> CheckResult:
        """Raises InputError if there is no verdict."""
        start, subject = time.monotonic(), find_subject(name)
        options = replace(self.options, keeps_errors=self.wants_page or self.wants_rows)
        trial = run_check(subject, self.port, options, advance)
        if isinstance(trial, PortTrial):
            text, document, rows = describe_trial(trial), trial_document(trial), case_rows(trial)
            text += _heading_note(trial, self.port or subject.named_port)
        else:
            text, document = describe_program_trial(trial), program_trial_document(trial)
            rows = deck_rows(trial)
        page = None
        if self.wants_page:
            from availkit.report.checks.pages import check_page

            page = check_page(trial, self.port or subject.named_port)
        kept = list(rows) if self.wants_rows else ()
        return CheckResult(summary_of(trial), text, document, time.monotonic() - start, page, kept)


def _heading_note(trial: PortTrial, port: NamedPort | None) -> str:
    """A library does not say what its function takes, so a wrong heading shows only like this."""
    if not (port and names_a_library(port)) or trial.total.disagreements <= trial.total.agreements:
        return ""
    return folded(
        "\nnote: Most cases fail, so check the function's heading: it must take a pointer to each "
        "variable, outputs included. `--starter --language library` prints it."
    )
