"""The results of the sweep and of check-port."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from availkit.cli.terminal import print_definitions, print_paragraph, print_table, print_text
from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.diagnosis.divergence import Divergence
from availkit.harness.ports.diagnosis.explaining import Failure
from availkit.harness.ports.trial_text import (
    describe_coverage,
    describe_failures,
    records_note,
    verdict_line,
    weaknesses,
)
from availkit.harness.ports.verdict import PortTrial
from availkit.wording import counted

_SWEEP_COLUMNS = {
    "cases": "inputs tried: published ones, edge cases and random ones",
    "wrong": "cases in which the port disagrees with the Fortran",
    "too noisy": "cases that cannot be judged, because rounding errors swamp the answer",
    "fewest digits": "significant digits that port and Fortran share, in the worst case",
    "lines": "lines of the Fortran that the cases ran, out of its total",
    "branches": "branches of the Fortran that the cases took, out of its total",
}


def trial_document(trial: PortTrial) -> dict[str, Any]:
    """A trial as JSON. `cases` counts the generated ones; `disagreements` is over all."""
    total, failures = trial.total, list(map(_failure_document, trial.failures))
    return {
        "name": trial.routine.name,
        "passed": trial.has_passed,
        "verdict": verdict_line(trial),
        "weaknesses": weaknesses(trial),
        "constants": trial.constants,
        "cases": trial.generated.cases,
        "disagreements": total.disagreements,
        "min_digits": round(total.min_digits, 2),
        "published_cases": trial.published.cases,
        "captured_cases": trial.captured.cases,
        "edge_cases": trial.edges.cases,
        "within_noise": total.within_noise,
        "too_noisy": total.too_noisy,
        "skipped": trial.skipped,
        "outside_domain": [{"input": case, "reason": why} for case, why in trial.outside_domain],
        "notes": trial.notes,
        "record": trial.recorded_by and asdict(trial.recorded_by),
        "coverage": trial.coverage and coverage_document(trial.coverage),
        "divergence": failures[0]["divergence"] if failures else None,
        "failure": failures[0] if failures else None,
        "failures": failures,
    }


def coverage_document(coverage: Coverage) -> dict[str, Any]:
    """The counts of lines and branches, and the lines that were not wholly reached."""

    def listed(sites: Sequence[Site]) -> list[dict[str, Any]]:
        return [{"file": site.file, "line": site.line} for site in sites]

    (reached, lines), (taken, branches) = (coverage.count(branches=k) for k in (False, True))
    return {
        "lines": lines,
        "reached": reached,
        "branches": branches,
        "branches_taken": taken,
        "never_run": listed(coverage.missed_lines),
        "branch_never_taken": listed(coverage.one_way_lines),
    }


def finite_or_text(value: Any) -> Any:
    """JSON has no NaN and no infinity, which a trace or a port's answer may hold."""
    if isinstance(value, dict):
        return {name: finite_or_text(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(finite_or_text, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def print_sweep(trials: Sequence[PortTrial], seed: int) -> None:
    """A line for each routine, what was not reached, and each disagreement at its smallest."""
    print_table(["routine", *_SWEEP_COLUMNS], map(_row, trials))
    print_definitions("Columns", _SWEEP_COLUMNS.items())
    print_text()
    for trial in trials:
        if trial.coverage and (
            missed := list(describe_coverage(trial.coverage, trial.routine))[1:]
        ):
            print_text("\n".join([f"Not reached in {trial.routine.name}:", *missed]))
    for trial in trials:
        if trial.failure:
            print_text("\n".join([verdict_line(trial), *describe_failures(trial), ""]))
    if recorded := next((trial.recorded_by for trial in trials if trial.recorded_by), None):
        print_paragraph(records_note(recorded))
    totals = [trial.total for trial in trials]
    wrong, cases = sum(t.disagreements for t in totals), sum(t.cases for t in totals)
    tally = f"{counted(wrong, 'disagreement')} in {counted(cases, 'case')}"
    print_text(f"{tally}{'' if recorded else f', seed {seed}'}.")
    if noisy := sum(total.too_noisy for total in totals):
        print_text(f"{noisy} of those cases were too noisy to judge.")


def _row(trial: PortTrial) -> list[str]:
    total, coverage = trial.total, trial.coverage
    return [
        trial.routine.name,
        *map(str, (total.cases, total.disagreements, total.too_noisy)),
        f"{total.min_digits:.1f}",
        *("{}/{}".format(*coverage.count(branches=k)) if coverage else "" for k in (False, True)),
    ]


def _failure_document(failure: Failure) -> dict[str, Any]:
    findings, turning = failure.findings, failure.turning
    return {
        "symptom": failure.fault.symptom,
        "detail": failure.fault.detail,
        "cases": failure.count,
        "path": turning
        and {"file": turning.line.file, "line": turning.line.line, "tie": turning.is_tie},
        "input": failure.case,
        "expected": failure.expected,
        "actual": finite_or_text(failure.actual),
        "replay": failure.replay,
        "clues": findings.clues if findings else [],
        "caveat": (findings and findings.caveat) or None,
        "divergence": findings
        and findings.divergence
        and _divergence_document(findings.divergence),
        "remedies": [remedy._asdict() for remedy in failure.remedies],
    }


def _divergence_document(found: Divergence) -> dict[str, Any]:
    return {
        "variable": found.fortran.variable,
        "fortran_line": found.fortran.statement.first_line,
        "port_line": found.port.line,
        "fortran_file": found.fortran.file,
        "port_file": found.port.file,
        "fortran_source": found.fortran.statement.text,
        "port_source": found.port.text,
        "fortran_value": finite_or_text(found.fortran_value),
        "port_value": finite_or_text(found.port_value),
        "moment": found.moment,
    }
