"""What survives other ways of compiling."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from availkit.cli.terminal import print_definitions, print_paragraph, print_table, print_text
from availkit.harness.fortran.building.variants import build_variants
from availkit.harness.ports.agreement import MAX_DIGITS
from availkit.harness.ports.diagnosis.build_variants import BuildReport
from availkit.harness.ports.routine import Routine
from availkit.wording import counted

_CHANGES_SHOWN = 3


def builds_document(routine: Routine, cases: int, report: BuildReport) -> dict[str, Any]:
    """A routine's builds as JSON."""
    document = asdict(report)
    return {"routine": routine.name, "cases": cases, "builds": document.pop("results"), **document}


def print_builds(routine: Routine, cases: int, report: BuildReport) -> None:
    """The digits that each build keeps, and what the answers depend on."""
    print_paragraph(
        f"{routine.name} was compiled in several ways. The table shows how many significant "
        "digits of each output agree with the usual build, in the worst of "
        f"{counted(cases, 'case')}."
    )
    print_text()
    names = [field.name for field in routine.outputs]
    rows = (
        [one.name, *(_digits(one.digits.get(name)) for name in names)] for one in report.results
    )
    print_table(["build", *names], rows)
    _print_meanings()
    print_text()
    for sentence in _findings(report):
        print_paragraph(sentence)


def print_program_builds(changes: Mapping[str, Mapping[str, list[str]]]) -> None:
    """By program and by build, the printed lines that differ from the usual build's."""
    print_paragraph(
        "Each program was compiled in several ways, and what it prints was compared with what "
        "the usual build prints."
    )
    print_text()
    for program, builds in changes.items():
        print_text(program)
        for name, lines in builds.items():
            state = f"differs in {counted(len(lines), 'line')}" if lines else "prints the same"
            print_text(f"  {name}: {state}")
            for line in lines[:_CHANGES_SHOWN]:
                print_paragraph(line, " " * 4)
    _print_meanings()


def _print_meanings() -> None:
    print_definitions(
        "Builds", ((way.name, way.meaning) for way in build_variants() if way.meaning)
    )


def _digits(digits: float | None) -> str:
    if digits is None:
        return "-"
    return "all" if digits == MAX_DIGITS else str(math.floor(digits))


def _findings(report: BuildReport) -> Iterator[str]:
    for result in report.results:
        if result.problem:
            yield f"With {result.name}, {result.problem}."
    if report.reads_uninitialised:
        yield (
            "UNINITIALISED: the answer depends on a variable that is read before it is set. The "
            "usual build starts such a variable at 0, as many old compilers did."
        )
    if report.needs_saved_locals:
        yield (
            "SAVED: the answer depends on a local variable keeping its value between calls, "
            "although it has no SAVE statement."
        )
    if report.depends_on_earlier_calls:
        yield "SAVED: the same input gives another answer after earlier calls in the same run."
    if report.is_sound:
        yield "No answer depends on an uninitialised or saved variable."
