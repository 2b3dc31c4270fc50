"""What a routine takes and gives, and a file to start a port from."""

from collections.abc import Iterable
from typing import Any

from availkit.cli.terminal import folded, print_definitions, print_paragraph, print_text
from availkit.harness.ports.agreement import rule
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.defaults import STARTER_LANGUAGES
from availkit.harness.ports.routine import Field, Provenance, Routine
from availkit.harness.ports.runners.starters import starter_file
from availkit.publications.defects import defects_to_keep
from availkit.publications.references import PROVENANCES


def routine_document(routine: Routine) -> dict[str, Any]:
    """A routine's description as JSON."""
    return {
        "name": routine.name,
        "summary": routine.summary,
        "provenance": routine.provenance,
        "origin": routine.origin,
        "tolerance": routine.tolerance,
        "inputs": [_field_document(field) for field in routine.inputs],
        "outputs": [_field_document(field) for field in routine.outputs],
    }


def print_routines(routines: Iterable[Routine]) -> None:
    """Each routine with its provenance and arguments, under the program that it belongs to."""
    by_origin: dict[str, list[Routine]] = {}
    for routine in routines:
        by_origin.setdefault(routine.origin, []).append(routine)
    for origin, members in by_origin.items():
        print_text(origin)
        for routine in members:
            print_text(folded(f"  {routine.name} ({routine.provenance}): {routine.summary}"))
            arguments = ", ".join(field.name for field in routine.inputs)
            print_text(folded(f"      arguments: {arguments}"))
        print_text()
    print_text("`availkit compare ROUTINE --help` explains a routine's arguments.")
    kinds = dict.fromkeys(one.provenance for members in by_origin.values() for one in members)
    print_definitions("Where the Fortran comes from", ((kind, PROVENANCES[kind]) for kind in kinds))


def porting_document(routine: Routine, language: str) -> dict[str, Any]:
    """What someone needs to know to port a routine, as JSON."""
    return routine_document(routine) | {
        "formula": routine.formula,
        "rule": rule(routine),
        "defects": [entry.id for entry in defects_to_keep(routine)],
        "starter": starter_file(routine, language),
    }


def print_description(routine: Routine, language: str) -> None:
    """What someone needs to know to port a routine."""
    print_paragraph(f"{routine.name}: {routine.summary}")
    print_origin(routine)
    if routine.provenance is not Provenance.ADOPTED:
        print_paragraph(f"The Fortran is in {source_path(routine)}.")
    if routine.formula:
        print_text("\nWhat it computes, in LaTeX")
        print_paragraph(routine.formula, "  ")
    for heading, fields in ("Inputs", routine.inputs), ("Outputs", routine.outputs):
        meanings = (
            (f.name, f"{f.fortran} in the Fortran; {f.type_in_words}: {field_help(f)}")
            for f in fields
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
    print_paragraph(
        f"From {routine.origin} ({routine.provenance}: {PROVENANCES[routine.provenance]})."
    )


def source_path(routine: Routine) -> str:
    """The file of a routine's Fortran."""
    is_ours = routine.provenance is not Provenance.ADOPTED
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
    return {key: getattr(field, key) for key in keys} | {"type": field.type_in_words}
