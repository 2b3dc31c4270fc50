"""What a routine takes and gives, and a file to start a port from."""

from collections.abc import Iterable
from typing import Any

from availkit.cli.terminal import folded, print_definitions, print_paragraph, print_text
from availkit.harness.ports.agreement import rule
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.defaults import STARTER_LANGUAGES
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.runners.starters import starter_file
from availkit.harness.ports.values import Field, with_components
from availkit.publications.defects import defects_to_keep
from availkit.publications.references import PROVENANCES
from availkit.publications.routine import RestoredRoutine, formula_of, provenance_of


def routine_document(routine: Routine) -> dict[str, Any]:
    """A routine's description as JSON."""
    return {
        "name": routine.name,
        "summary": routine.summary,
        "provenance": provenance_of(routine),
        "origin": routine.origin,
        "tolerance": routine.tolerance,
        "inputs": [_field_document(field) for field in routine.port_inputs],
        "outputs": [_field_document(field) for field in routine.outputs],
    }


def print_routines(routines: Iterable[RestoredRoutine]) -> None:
    """Each routine with its provenance and arguments, under the program that it belongs to."""
    by_origin: dict[str, list[RestoredRoutine]] = {}
    for routine in routines:
        by_origin.setdefault(routine.origin, []).append(routine)
    for origin, members in by_origin.items():
        print_text(origin)
        for routine in members:
            print_text(folded(f"  {routine.name} ({routine.provenance}): {routine.summary}"))
            arguments = ", ".join(field.name for field in routine.port_inputs)
            print_text(folded(f"      arguments: {arguments}"))
        print_text()
    print_text("`availkit compare ROUTINE --help` explains a routine's arguments.")
    kinds = dict.fromkeys(one.provenance for members in by_origin.values() for one in members)
    print_definitions("Where the Fortran comes from", ((kind, PROVENANCES[kind]) for kind in kinds))


def porting_document(routine: Routine, language: str) -> dict[str, Any]:
    """What someone needs to know to port a routine, as JSON."""
    return routine_document(routine) | {
        "formula": formula_of(routine),
        "rule": rule(routine),
        "defects": [entry.id for entry in defects_to_keep(routine)],
        "starter": starter_file(routine, language),
    }


def print_description(routine: Routine, language: str) -> None:
    """What someone needs to know to port a routine."""
    print_paragraph(f"{routine.name}: {routine.summary}")
    print_origin(routine)
    if isinstance(routine, RestoredRoutine):
        print_paragraph(f"The Fortran is in {source_path(routine)}.")
    if formula_of(routine):
        print_text("\nWhat it computes, in LaTeX")
        print_paragraph(formula_of(routine), "  ")
    for heading, fields in ("Inputs", routine.port_inputs), ("Outputs", routine.outputs):
        meanings = (
            (name, f"{f.fortran} in the Fortran; {f.type.words}: {field_help(f)}")
            for name, f in with_components(fields)
        )
        print_definitions(heading, meanings)
    print_text("\nWhen a port counts as agreeing")
    print_paragraph(rule(routine), "  ")
    print_definitions(
        "Defects that a port must keep", ((e.id, e.title) for e in defects_to_keep(routine))
    )
    others = ", ".join(name for name in STARTER_LANGUAGES if name != language)
    print_text()
    print_paragraph(
        "Below is a starter file for your port. --starter prints only this file, and --language "
        f"gives it in another language ({others})."
    )
    print_text(f"\n{starter_file(routine, language)}\n")


def print_origin(routine: Routine) -> None:
    """Where a routine's Fortran comes from."""
    provenance = provenance_of(routine)
    print_paragraph(f"From {routine.origin} ({provenance}: {PROVENANCES[provenance]}).")


def source_path(routine: Routine) -> str:
    """The file of a routine's Fortran."""
    is_ours = isinstance(routine, RestoredRoutine)
    return f"legacy_fortran/{routine.source}" if is_ours else routine.source


def field_help(field: Field) -> str:
    """A field's meaning, with its choices and its default."""
    choices = f" ({', '.join(field.choices)})" if field.choices else ""
    default = (
        "" if field.default is None else f"; by default {option_text(field.default) or 'none'}"
    )
    return f"{field.help}{choices}{default}"


def _field_document(field: Field) -> dict[str, Any]:
    keys = ("name", "fortran", "type", "help", "default", "choices")
    return {key: getattr(field, key) for key in keys} | {"type": field.type.words}
