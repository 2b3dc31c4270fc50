"""A trial in words, for the terminal and for a failed assertion."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.diagnosis.divergence import Divergence
from availkit.harness.ports.diagnosis.explaining import Failure
from availkit.harness.ports.diagnosis.locating import Findings
from availkit.harness.ports.judging import Score
from availkit.harness.ports.records.format import Origin
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Case, Caveat, Routine
from availkit.harness.ports.runners.port import Symptom
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.verdict import BaseTrial, PortTrial
from availkit.wording import counted

HEADLINES = {
    Symptom.WRONG: "gives a wrong answer",
    Symptom.CRASH: "crashes",
    Symptom.HANG: "hangs",
    Symptom.INVALID_OUTPUT: "gives output that is not a valid answer",
}
_WIDTH, _LONGEST_VALUES, _MOST_UNITS_NAMED = 80, 600, 3
_MOST_FILES_LISTED, _MOST_BRIEFS = 3, 3
_INDENT = " " * len("  wanted: ")
_CONSTANTS = {
    Constants.AS_COMPILED: "The port was judged against the Fortran as it is compiled, which holds "
    "a constant without D0, such as 0.1, to 7 digits. A port that keeps all the written digits of "
    "every such constant would pass too, but not one that mixes the two.",
    Constants.AS_WRITTEN: "The port was judged against the Fortran with its constants as written, "
    "and all in double precision. As compiled, the Fortran holds only 7 digits of a single-"
    "precision variable, or of a constant without D0 such as 0.1, and so gives other answers.",
}


class FailureEntry(NamedTuple):
    """One thing that is said of a failure."""

    label: str
    words: str
    #: Source lines or a command, which must not be folded.
    verbatim: Sequence[str] = ()


def describe_trial(trial: PortTrial) -> str:
    """The marks, what they rest on, and the verdict."""
    lines = [
        *([wrapped("", records_note(trial.recorded_by))] if trial.recorded_by else []),
        *count_lines(trial),
        *(describe_coverage(trial.coverage, trial.routine) if trial.coverage else ()),
        *(wrapped("note: ", note) for note in trial_notes(trial)),
        verdict_line(trial),
        *describe_failures(trial),
    ]
    return "\n".join(lines)


def count_lines(trial: PortTrial) -> list[str]:
    """How many cases of each kind agree, and which were not judged."""
    has_absolute = any(one.absolute for one in trial.routine.tolerances.values())
    return [
        *_marks("published cases", trial.published, has_absolute),
        *_marks("captured calls", trial.captured, has_absolute),
        *_marks("edge cases", trial.edges, has_absolute),
        *_marks("generated cases", trial.generated, has_absolute),
        *describe_unjudged(trial),
    ]


def trial_notes(trial: PortTrial) -> list[str]:
    """Which reference was used, if there were two, and each caveat in full."""
    return [*([_CONSTANTS[trial.constants]] if trial.constants else []), *trial.notes]


def verdict_line(trial: PortTrial) -> str:
    """The verdict and what it rests on. It is one line however long, so that it is read whole."""
    subject = f"the port of {trial.routine.name}"
    if trial.failures:
        ways = f", in {len(trial.failures)} ways" if trial.failures[1:] else ""
        return disagreement_line(trial, subject, [f.fault.symptom for f in trial.failures], ways)
    reference = "the Fortran's recorded answers" if trial.recorded_by else "the Fortran"
    return agreement_line(trial, f"{subject} equals {reference}", weaknesses(trial))


def disagreement_line(
    trial: BaseTrial, subject: str, symptoms: Sequence[Symptom], extent: str
) -> str:
    """The verdict on a wrong port, with any reason to doubt the Fortran instead."""
    headline = " and ".join(dict.fromkeys(HEADLINES[one] for one in symptoms))
    doubts = briefs_of(one for one in trial.caveats if one.doubts_the_fortran)
    return _verdict(trial, f"{subject} {headline}{extent}", doubts)


def agreement_line(trial: BaseTrial, claim: str, weak: Sequence[str]) -> str:
    """The verdict on a port that agrees. `weak` begins with any branches that were not reached."""
    if trial.lacks_coverage:
        weak = [f"{weak[0]}, and {trial.min_coverage:g}% must be", *weak[1:]]
    constants = f", with its constants {trial.constants}" if trial.constants else ""
    return _verdict(trial, claim + constants, weak)


def _verdict(trial: BaseTrial, claim: str, weak: Sequence[str]) -> str:
    word = "PASSED" if trial.has_passed else "FAILED"
    return f"{word}: {claim}{', but ' * bool(weak)}{'; '.join(weak)}."


def weaknesses(trial: PortTrial) -> list[str]:
    """In a few words each, what a passing port was not held to."""
    found = unreached(trial.coverage)
    if unjudged := trial.total.too_noisy + trial.skipped:
        cases = trial.total.cases + trial.skipped
        found.append(f"{unjudged:,} of {cases:,} cases {_was(unjudged)} not judged")
    return found + briefs_of(trial.caveats)


def unreached(coverage: Coverage | None) -> list[str]:
    """How many branches were not reached, if any."""
    reached, branches = coverage.count(branches=True) if coverage else (0, 0)
    missed = branches - reached
    return [f"{missed} of {branches} branches {_was(missed)} not reached"] if missed else []


def briefs_of(caveats: Iterable[Caveat]) -> list[str]:
    """As many as a verdict's line has room for."""
    briefs = list(dict.fromkeys(caveat.brief for caveat in caveats if caveat.brief))
    if briefs[_MOST_BRIEFS + 1 :]:
        briefs[_MOST_BRIEFS:] = [f"see {len(briefs) - _MOST_BRIEFS} more notes above"]
    return briefs


def records_note(origin: Origin) -> str:
    """That the Fortran did not run."""
    return (
        "The Fortran did not run. The port was checked against its record, a file of "
        f"inputs and answers that was made earlier with {origin.compiler}."
    )


def describe_coverage(coverage: Coverage, routine: Routine) -> Iterator[str]:
    """That of a routine's cases."""
    units = routine.units
    is_listed = len(units) <= (1 if routine.settings else _MOST_UNITS_NAMED)
    subject = ", ".join(units) if is_listed else f"{units[0]} and its callees"
    yield from coverage_lines(coverage, subject, routine.source)
    if coverage.reached != coverage.sites and routine.settings is None:
        yield "  No single call on valid input can take those branches."


def coverage_lines(coverage: Coverage, subject: str, own_file: str) -> Iterator[str]:
    """How much of some Fortran was reached, and what was missed, in its own file first."""
    lines, branches = (coverage.count(branches=kind) for kind in (False, True))
    reached = "{} of {} lines and {} of {} branches of {}".format(*lines, *branches, subject)
    yield wrapped("coverage: ", reached)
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
            yield wrapped(f"  {label}: ", _missed(sites, own_file))


def describe_failures(trial: PortTrial) -> Iterator[str]:
    """For each group of failures: its example, where that comes from, and how to replay it."""
    for number, failure in enumerate(trial.failures, 1):
        if trial.failures[1:]:
            cases = counted(failure.count, "case")
            yield f"\n{number}. It {HEADLINES[failure.fault.symptom]} in {cases}."
        for entry in failure_entries(trial.routine, failure):
            yield from _entry_lines(entry)


def describe_unjudged(trial: PortTrial) -> Iterator[str]:
    """An example of the cases that were too noisy, and of those that the Fortran did not answer."""
    if mark := trial.unjudged:
        yield f"too noisy to judge: {counted(trial.total.too_noisy, 'case')}"
        yield wrapped("  such as ", _values(mark.case))
        yield wrapped("  on which ", mark.fault.detail)
    if trial.outside_domain:
        case, reason = min(trial.outside_domain, key=lambda pair: len(repr(pair[0])))
        cases = counted(trial.skipped, "case")
        yield f"skipped, because the Fortran itself gave no answer: {cases}"
        yield wrapped("  such as ", _values(case))
        yield wrapped("  on which ", reason)


def failure_entries(routine: Routine, failure: Failure) -> Iterator[FailureEntry]:
    """A group's example, where that comes from, and how to replay it."""
    yield FailureEntry("input", _values(failure.case))
    yield FailureEntry("wanted", _values(failure.expected))
    yield FailureEntry("fault", failure.fault.detail)
    if failure.actual is not None:
        for hint in routine.hints(failure.case, failure.expected, failure.actual):
            yield FailureEntry("hint", hint)
    if turning := failure.turning:
        how = "are all exact ties at" if turning.is_tie else "all go one way at"
        place = f"{PurePath(turning.line.file).name}:{turning.line.line}"
        line = f"{place}{': ' if turning.statement else ''}{turning.statement}"
        yield FailureEntry("path", f"The failing cases {how} this line of the Fortran:", [line])
    yield from _findings(failure.findings) if failure.findings else ()
    for remedy in failure.remedies:
        words = f"{remedy.condition}, put this above [arguments]:"
        yield FailureEntry("remedy", words, [remedy.line])
        yield FailureEntry("", remedy.gives_up)
    if failure.replay:
        yield FailureEntry("replay", "", [failure.replay])
        return
    advice = (
        "call your function on the input above. The command line cannot import that function, so "
        "this command runs the input without it:"
    )
    yield FailureEntry("replay", advice, [replay_command(routine, failure.case)])


def _entry_lines(entry: FailureEntry) -> Iterator[str]:
    lead = f"  {entry.label}{':' * bool(entry.label)}".ljust(len(_INDENT))
    if entry.words:
        yield wrapped(lead, entry.words)
    yield from ((_INDENT if entry.words else lead) + line for line in entry.verbatim)


def _marks(label: str, score: Score, has_absolute: bool) -> Iterator[str]:
    if not score.cases:
        return
    marks = f"{score.agreements} of {score.cases} agree"
    if score.agreements and not score.disagreements and not score.within_noise:
        marks += f", to at least {score.min_digits:.1f} significant digits"
        marks += " or the absolute tolerance" * has_absolute
    if score.within_noise:
        marks += f", {score.within_noise} of them only within the Fortran's own rounding error"
    yield wrapped(f"{label}: ", marks)


def _was(count: int) -> str:
    return "was" if count == 1 else "were"


def _values(values: Case) -> str:
    return shortened(json.dumps(values), _LONGEST_VALUES)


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


def _findings(findings: Findings) -> Iterator[FailureEntry]:
    yield from (FailureEntry("clue", clue) for clue in findings.clues)
    if findings.divergence is None:
        if findings.caveat:
            yield FailureEntry("where", f"The line is not known: {findings.caveat}.")
        return
    yield _divergence(findings.divergence)
    if findings.caveat:
        yield FailureEntry("note", f"{findings.caveat}.")


def _divergence(found: Divergence) -> FailureEntry:
    name, wanted, got = found.variable, found.fortran_value, found.port_value
    parting = f"{name} is {got!r} in the port, and {wanted!r} in the Fortran"
    if got is None:
        parting = f"the Fortran sets {name} to {wanted!r}, and the port does not"
    elif wanted is None:
        parting = f"the port sets {name} to {got!r}, and the Fortran does not"
    statement = found.fortran.statement
    places = (
        (found.fortran.file, statement.first_line, statement.text),
        (found.port.file, found.port.line, found.port.text),
    )
    return FailureEntry(
        "where",
        f"The first difference is that {parting} ({found.moment}).",
        [f"{PurePath(file).name}:{line}: {' '.join(text.split())}" for file, line, text in places],
    )


def wrapped(lead: str, text: str) -> str:
    """Folded to the terminal's usual width, under a lead."""
    indent = " " * min(len(lead), len(_INDENT))
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
