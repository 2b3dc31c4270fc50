"""Every file of the site."""

import posixpath
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import jinja2
from jinja2.runtime import Context

from availkit.errors import FortranMissingError
from availkit.harness.ports.cases import replay_command, shortest_case
from availkit.harness.tables.golden import Erratum, Table
from availkit.harness.tables.tallies import AGREEMENTS, BASES, OUTCOMES, CellOutcome
from availkit.publications import printed, references
from availkit.publications.catalogue import routines
from availkit.publications.comparison import compare
from availkit.publications.restored import program_of
from availkit.publications.routine import RestoredRoutine
from availkit.publications.unit_evidence import OTHER_CHECKS, units
from availkit.publications.verification import implementations
from availkit.report import fortran, markup, python
from availkit.report.counterparts import Counterparts
from availkit.report.evidence import Evidence, PrintedCell
from availkit.report.figures import publications, simpson, watching
from availkit.report.figures.panel import Panel
from availkit.report.lessons import LESSONS, Lesson
from availkit.report.notebook import notebook
from availkit.report.templating import FRONT_PAGE, environment, static
from availkit.report.transcript import CommandLine, transcript
from availkit.wrappers.programs import PROGRAMS, Program, run_program

_MARKS = {
    CellOutcome.REPRODUCED: "✓",
    CellOutcome.PREDICTED: "◆",
    CellOutcome.FITTED: "◇",
    CellOutcome.SIMULATED: "≈",
    CellOutcome.TRIVIAL: "=",
    CellOutcome.ERRATUM: "≠",
    CellOutcome.UNCLEAR: "?",
    CellOutcome.FAILED: "✕",
}

#: A page's path, its template, and what the template is given.
_Page = tuple[str, str, dict[str, Any]]
_Target = Table | PrintedCell | RestoredRoutine | Program | Erratum | Lesson | Panel | str


def build_site(
    evidence: Evidence, command_line: CommandLine, *, student: bool = False
) -> dict[str, bytes]:
    """The content of each file, by its path. A student's site has no answers to the exercises."""
    files = {"static/icon.svg": static("icon.svg").encode()}

    @jinja2.pass_context
    def url(context: Context, target: _Target) -> str:
        if isinstance(target, Panel):
            files[_path(target)] = target.svg
        path, mark, anchor = _path(target).partition("#")
        return (
            posixpath.relpath(f"/{path}", f"/{posixpath.dirname(context['page'])}") + mark + anchor
        )

    templates = _templates(evidence)
    exercises = [name for lesson in LESSONS for name in lesson.exercise_ports if student]
    withheld = {found for name in exercises for found in python.answers_to(routines()[name])}
    templates.globals |= {"url": url, "student": student, "withheld": withheld}
    for page, template, given in _pages(evidence):
        files[page] = templates.get_template(template).render(given, page=page).encode()
    for lesson in LESSONS:
        files |= _lesson_files(lesson, evidence, templates, command_line)
    return files


def _lesson_files(
    lesson: Lesson, evidence: Evidence, templates: jinja2.Environment, command_line: CommandLine
) -> dict[str, bytes]:
    """The page and the notebook, from one template."""
    given = lesson.facts(evidence) | {"lesson": lesson, "page": lesson.page}
    pictures = {}

    def attach(panel: Panel, step: int | None = None) -> str:
        pictures[f"{panel.name}.png"] = panel.png(step)
        return f"attachment:{panel.name}.png"

    def render(template: str, **more: object) -> str:
        return templates.get_template(template).render(given | more)

    text = render(f"{lesson.name}.md", medium="parts.html")
    with transcript(command_line) as reader:
        body = markup.markdown(text, reader)
    cells = render("notebook.jinja", medium="notebook_parts.jinja", attach=attach)
    return {
        lesson.page: render("lesson.html", body=body).encode(),
        lesson.notebook: notebook(cells, pictures),
    }


def _path(target: _Target) -> str:
    match target:
        case Table():
            return f"tables/{_slug(target.id)}.html"
        case PrintedCell():
            return f"{_path(target.table)}#{target.anchor}"
        case RestoredRoutine():
            return f"routines/{target.name}.html"
        case Program():
            return f"programs/{target.name}.html"
        case Erratum():
            return f"errata.html#{_slug(target.id)}"
        case Lesson():
            return target.page
        case Panel():
            return f"figures/{target.name}.svg"
    return target


def _slug(name: str) -> str:
    return name.replace("/", "-").replace("_", "-")


def _origin(origin: str) -> str:
    key, _, place = origin.partition(", ")
    return f"{printed.publications()[key].author} ({key[-4:]}), {place}"


def _pages(evidence: Evidence) -> Iterator[_Page]:
    yield (
        FRONT_PAGE,
        "front.html",
        {"machine": watching, "slider": watching.watching(evidence.seed)},
    )
    yield "errata.html", "errata.html", {}
    yield "figures.html", "figures.html", publications.figures(evidence)
    members = {
        name: [routine for routine in routines().values() if program_of(routine) is program]
        for name, program in PROGRAMS.items()
    }
    yield "routines.html", "routines.html", {"members": members, "units": units()}

    for result in evidence.of():
        table = result.table
        siblings = [other.table for other in evidence.of(table.publication.key)]
        given = {"table": table, "siblings": siblings, "implementations": implementations(table)}
        yield _path(table), "table.html", given

    for name, program in PROGRAMS.items():
        shared = {"program": program, "siblings": members[name]}
        printout = run_program(name) if evidence.legacy_ran else None
        yield _path(program), "program.html", shared | {"printout": printout}
        for routine in members[name]:
            yield _path(routine), "routine.html", shared | _routine(routine, evidence)


def _routine(routine: RestoredRoutine, evidence: Evidence) -> dict[str, Any]:
    case, is_trap = shortest_case(routine), routine.name in simpson.INTEGRANDS
    return {
        "routine": routine,
        "comparison": compare(routine, case),
        "command": replay_command(routine, case),
        "rule": simpson.rule_at_work(routine, evidence.legacy_ran) if is_trap else None,
    }


def _templates(evidence: Evidence) -> jinja2.Environment:
    templates = environment()
    templates.filters |= {
        "brief": references.brief,
        "command": markup.command,
        "formula": markup.formula,
        "highlighted": markup.highlighted,
        "one_line": markup.one_line,
        "paired": markup.paired,
        "prose": markup.prose,
        "slug": _slug,
        "origin": _origin,
        "places": lambda number, places=4: f"{number:,.{places}f}".replace("-", "−"),
        "percent": lambda share, places=0: f"{100 * share:.{places}f}%",
    }
    templates.globals |= {
        "evidence": evidence,
        "publications": printed.publications(),
        "tables": printed.tables(),
        "errata": printed.errata(),
        "routines": routines(),
        "programs": PROGRAMS,
        "lessons": LESSONS,
        "marks": _MARKS,
        "meanings": OUTCOMES,
        "bases": BASES,
        "agreements": AGREEMENTS,
        "other_checks": OTHER_CHECKS,
        "references": references,
        "fortran": fortran,
        "python": python,
        "Counterparts": Counterparts,
        "version": metadata.version("availkit"),
        "how_to_get_fortran": str(FortranMissingError()),
    }
    return templates
