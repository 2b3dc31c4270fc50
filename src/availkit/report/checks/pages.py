"""A front page with every verdict, and a page for each check."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path, PurePath
from typing import NamedTuple

import jinja2

from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.ports import trial_text
from availkit.harness.ports.case_errors import OUTCOMES
from availkit.harness.ports.diagnosis.explaining import Failure
from availkit.harness.ports.routine import NamedPort, Routine
from availkit.harness.ports.trial_text import HEADLINES, FailureEntry, failure_entries
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs import trial_text as program_text
from availkit.harness.programs.trial import ProgramTrial
from availkit.report.checks import plots
from availkit.report.checks.listings import (
    Listing,
    coverage_listings,
    file_listing,
    fortran_listing,
    listing_of,
    port_listing,
)
from availkit.report.checks.summary import CheckSummary, overall_verdict, summary_of
from availkit.report.templating import FRONT_PAGE, environment
from availkit.wording import counted, printable

_LONGEST_NAME = 80


class _Shown(NamedTuple):
    """A failure. Each pair has the Fortran's side, and the port's if that is known."""

    heading: str
    entries: Sequence[FailureEntry]
    pairs: Sequence[tuple[Listing | None, Listing | None]]


def report_files(checks: Sequence[tuple[CheckSummary, bytes | None]]) -> dict[str, bytes]:
    """The content of each file, by its name."""
    files, rows = dict[str, bytes](), []
    for number, (summary, page) in enumerate(checks, 1):
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", PurePath(summary.name).stem)[:_LONGEST_NAME]
        rows.append((summary, page and f"{number}-{stem}.html"))
        files |= {f"{number}-{stem}.html": page} if page else {}
    verdict = overall_verdict([summary for summary, _ in checks])
    return files | {FRONT_PAGE: _rendered("checks.html", rows=rows, verdict=verdict)}


def check_page(trial: PortTrial | ProgramTrial, port: NamedPort | None) -> bytes:
    """The page of one check."""
    if isinstance(trial, PortTrial):
        routine, notes = trial.routine, trial_text.trial_notes(trial)
        code, own_file = routine.fortran and routine.fortran.code, routine.source
        failures = [_routine_failure(routine, one, port) for one in trial.failures]
        given = {"plots": plots.plots_of(trial), "tolerances": plots.tolerance_digits(trial)}
        counts = trial_text.count_lines(trial)
    else:
        code, own_file = trial.program.code, trial.program.source
        notes, failures = program_text.program_notes(trial), list(_deck_failures(trial, port))
        given, counts = {"plots": []}, program_text.deck_lines(trial)
    notes += [trial_text.records_note(trial.recorded_by)] if trial.recorded_by else []
    listings = (
        list(coverage_listings(code.sources, trial.coverage)) if code and trial.coverage else []
    )
    return _rendered(
        "check.html",
        summary=summary_of(trial),
        port=port,
        counts=re.split(r"\n(?! )", "\n".join(counts)),
        notes=notes,
        failures=failures,
        coverage=trial.coverage,
        listings=sorted(listings, key=lambda one: one.title != PurePath(own_file).name),
        **given,
    )


def _routine_failure(routine: Routine, failure: Failure, port: NamedPort | None) -> _Shown:
    code = routine.fortran.code if routine.fortran else None
    ported = port and port_listing(port)
    if found := failure.findings and failure.findings.divergence:
        statement = found.fortran.statement
        fortran = _fortran_at(code, found.fortran.file, statement.first_line, statement.last_line)
        whole = file_listing((port.folder if port else Path()) / found.port.file)
        ported = whole.around(found.port.line) if whole else ported
    elif failure.turning:
        fortran = _fortran_at(code, failure.turning.line.file, failure.turning.line.line)
    else:
        units = ((one, unit) for one in code.sources for unit in one.units) if code else ()
        own = (fortran_listing(s).only(u.lines) for s, u in units if u.name == routine.units[0])
        fortran = next(own, None)
    heading = f"It {HEADLINES[failure.fault.symptom]} in {counted(failure.count, 'case')}"
    return _Shown(heading, list(failure_entries(routine, failure)), [(fortran, ported)])


def _deck_failures(trial: ProgramTrial, port: NamedPort | None) -> Iterator[_Shown]:
    for mark in trial.failures:
        failure, pairs = mark.failure, list[tuple[Listing | None, Listing | None]]()
        assert failure is not None
        if failure.print_out:
            own, theirs = (
                listing_of(failure.print_out, "\n".join(lines[: place + 100])).around(place + 1)
                for lines, place in (
                    (failure.lines, failure.place),
                    (failure.port_lines, failure.port_place),
                )
            )
            pairs.append((own, theirs))
        if write := failure.write:
            fortran = _fortran_at(trial.program.code, write.file, write.line)
            pairs.append((fortran, port and port_listing(port)))
        heading = f"On {mark.deck.name}, it {HEADLINES[failure.symptom]}"
        yield _Shown(heading, [FailureEntry("fault", failure.detail)], pairs)


def _fortran_at(
    code: FortranCode | None, file: str, first: int, last: int | None = None
) -> Listing | None:
    sources = (one for one in code.sources if one.name == file) if code else ()
    return next((fortran_listing(one).around(first, last) for one in sources), None)


def _rendered(template: str, **given: object) -> bytes:
    return printable(_templates().get_template(template).render(given)).encode()


@cache
def _templates() -> jinja2.Environment:
    templates = environment()
    templates.globals |= {
        "version": metadata.version("availkit"),
        "front_page": FRONT_PAGE,
        "frame": plots,
        "outcomes": OUTCOMES,
    }
    return templates
