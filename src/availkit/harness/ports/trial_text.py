"""A trial in words, for the terminal and for a failed assertion."""

import json
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import PurePath

from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.agreement import differences
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.comparison import compare
from availkit.harness.ports.diagnosis.divergence import Divergence
from availkit.harness.ports.diagnosis.locating import Findings
from availkit.harness.ports.routine import Provenance, Routine
from availkit.harness.ports.runners.functions import Symptom
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.verdict import Failure, PortTrial, Score
from availkit.wording import counted

_HEADLINES = {
    Symptom.WRONG: "gives a wrong answer",
    Symptom.CRASH: "crashes",
    Symptom.HANG: "hangs",
    Symptom.INVALID_OUTPUT: "gives output that is not a valid answer",
}
_WIDTH, _LONGEST_VALUES, _MOST_UNITS_NAMED = 80, 600, 3
_MOST_FILES_LISTED = 3
_INDENT = " " * len("  wanted: ")


def describe_trial(trial: PortTrial) -> str:
    """The marks, what they rest on, and the verdict."""
    lines = [
        *([_wrapped("", records_note(trial))] if trial.recorded_by else []),
        *_marks("published cases", trial.published),
        *_marks("edge cases", trial.edges),
        *_marks("generated cases", trial.generated),
        *describe_outside_domain(trial),
        *(describe_coverage(trial.coverage, trial.routine) if trial.coverage else ()),
        *(_wrapped("note: ", note) for note in trial.notes),
    ]
    if trial.failure:
        return "\n".join([*lines, describe_failure(trial.routine, trial.failure)])
    reference = "the Fortran's recorded answers" if trial.recorded_by else "the Fortran"
    verdict = _wrapped("PASSED: ", f"the port of {trial.routine.name} equals {reference}.")
    return "\n".join([*lines, verdict])


def records_note(trial: PortTrial) -> str:
    """That the Fortran did not run."""
    assert trial.recorded_by is not None
    return (
        "The Fortran did not run. The port was checked against its record, a file of "
        f"inputs and answers that was made earlier with {trial.recorded_by.compiler}."
    )


def describe_coverage(coverage: Coverage, routine: Routine) -> Iterator[str]:
    """How much of the Fortran the cases reach, and what they miss, in the routine's file first."""
    own_file, units = routine.source, routine.units
    subject = ", ".join(units) if len(units) <= _MOST_UNITS_NAMED else f"{units[0]} and its callees"
    lines, branches = (coverage.count(branches=kind) for kind in (False, True))
    reached = "{} of {} lines and {} of {} branches of {}".format(*lines, *branches, subject)
    yield _wrapped("coverage: ", reached)
    own = Coverage(
        *(
            frozenset(s for s in sites if s.file == own_file)
            for sites in (coverage.sites, coverage.reached)
        )
    )
    if own.sites and own.sites != coverage.sites:
        yield "  in {} alone: {} of {} lines".format(
            PurePath(own_file).name, *own.count(branches=False)
        )
    for label, sites in (
        ("lines never run", coverage.missed_lines),
        ("lines with a branch never taken", coverage.one_way_lines),
    ):
        if sites := sorted(sites, key=lambda site: not site.file.endswith(own_file)):
            yield _wrapped(f"  {label}: ", _missed(sites, own_file))
    if coverage.reached != coverage.sites and routine.provenance is not Provenance.ADOPTED:
        yield "  No single call on valid input can take those branches."


def describe_failure(routine: Routine, failure: Failure) -> str:
    """What went wrong, on which input, where it comes from, and the command that replays it."""
    lines = [
        _wrapped("FAILED: ", f"the port of {routine.name} {_HEADLINES[failure.fault.symptom]}."),
        _wrapped("  input:  ", shortened(json.dumps(failure.case), _LONGEST_VALUES)),
        _wrapped("  wanted: ", shortened(json.dumps(failure.expected), _LONGEST_VALUES)),
        _wrapped("  fault:  ", failure.fault.detail),
        *(_wrapped("  hint:   ", hint) for hint in _mended_defects(routine, failure)),
        *(_findings(failure.findings) if failure.findings else ()),
    ]
    if failure.replay:
        return "\n".join([*lines, f"  replay: {failure.replay}"])
    advice = (
        "call your function on the input above. The command line cannot import that function, so "
        "this command runs the input without it:"
    )
    command = replay_command(routine, failure.case)
    return "\n".join([*lines, _wrapped("  replay: ", advice), _INDENT + command])


def _marks(label: str, score: Score) -> Iterator[str]:
    if not score.cases:
        return
    marks = f"{score.agreements} of {score.cases} agree"
    if score.agreements and not score.disagreements:
        marks += f", to at least {score.min_digits:.1f} significant digits"
    yield f"{label}: {marks}"
    if score.within_noise:
        yield f"  {score.within_noise} of those agree only within the Fortran's own rounding error"
    if score.too_noisy:
        yield f"  {score.too_noisy} too noisy to judge: rounding error swamps the Fortran's answer"


def describe_outside_domain(trial: PortTrial) -> Iterator[str]:
    """How many cases the Fortran did not answer, and one of them."""
    if trial.outside_domain:
        case, reason = min(trial.outside_domain, key=lambda pair: len(repr(pair[0])))
        yield (
            "skipped, because the Fortran itself gave no answer: "
            f"{counted(len(trial.outside_domain), 'case')}"
        )
        yield _wrapped("  such as ", shortened(json.dumps(case), _LONGEST_VALUES))
        yield _wrapped("  on which ", reason)


def _missed(sites: list[Site], own_file: str) -> str:
    """A library routine uses a small part of its many callees, so those are only counted."""
    advice = "; --json lists them all"
    others = {site.file for site in sites if not site.file.endswith(own_file)}
    if len(others) <= _MOST_FILES_LISTED:
        return shortened(_line_list(sites), _LONGEST_VALUES, advice)
    own = shortened(_line_list(site for site in sites if site.file not in others), _LONGEST_VALUES)
    return f"{own}{', and ' if own else ''}some in {len(others)} other files{advice}"


def _line_list(sites: Iterable[Site]) -> str:
    """Such as "sort.f 12, 20-23; lib.f 7"."""
    parts = []
    for file, own in groupby(sites, key=lambda site: site.file):
        numbered = enumerate(site.line for site in own)
        runs = [[line for _, line in run] for _, run in groupby(numbered, lambda p: p[1] - p[0])]
        spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
        parts.append(f"{PurePath(file).name} {', '.join(spans)}")
    return "; ".join(parts)


def _findings(findings: Findings) -> Iterator[str]:
    for clue in findings.clues:
        yield _wrapped("  clue:   ", clue)
    if findings.divergence is None:
        yield _wrapped("  where:  ", f"The line is not known: {findings.caveat}.")
        return
    yield from _divergence(findings.divergence)
    if findings.caveat:
        yield _wrapped("  note:   ", f"{findings.caveat}.")


def _divergence(found: Divergence) -> Iterator[str]:
    name, wanted, got = found.variable, found.fortran_value, found.port_value
    parting = f"{name} is {got!r} in the port, and {wanted!r} in the Fortran"
    if got is None:
        parting = f"the Fortran sets {name} to {wanted!r}, and the port does not"
    elif wanted is None:
        parting = f"the port sets {name} to {got!r}, and the Fortran does not"
    yield _wrapped("  where:  ", f"The first difference is that {parting} ({found.moment}).")
    statement = found.fortran.statement
    for file, line, text in (
        (found.fortran.file, statement.first_line, statement.text),
        (found.port.file, found.port.line, found.port.text),
    ):
        yield f"{_INDENT}{PurePath(file).name}:{line}: {' '.join(text.split())}"


def _mended_defects(routine: Routine, failure: Failure) -> list[str]:
    """The commonest way to fail is to be right where the Fortran is wrong."""
    if failure.actual is None or routine.modern is None:
        return []
    comparison = compare(routine, failure.case)
    modern = failure.expected | {n: d.actual for n, d in comparison.modern_differences.items()}
    if not all(
        d.within_tolerance for d in differences(routine, failure.case, modern, failure.actual)
    ):
        return []
    return [
        "Your answer is mathematically right, but a port must keep the Fortran's defects. Here "
        f"{found.detail}. `availkit explain {found.erratum}` describes this defect."
        for found in comparison.diagnoses
    ]


def _wrapped(lead: str, text: str) -> str:
    indent = " " * min(len(lead), len(_INDENT))
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
