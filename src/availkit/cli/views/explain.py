"""The short form of a publication, table, routine or entry of the errata: as JSON, and in words."""

import shlex
from collections.abc import Iterable
from typing import Any

from availkit.cli.terminal import print_definitions, print_note, print_paragraph, print_text
from availkit.cli.views.legends import IMPLEMENTATIONS
from availkit.cli.views.programs import print_program, program_document
from availkit.cli.views.routines import field_help, print_origin, routine_document, source_path
from availkit.errors import FortranMissingError
from availkit.harness.ports.cases import replay_command, shortest_case
from availkit.harness.ports.routine import Routine
from availkit.harness.programs.program import WholeProgram
from availkit.harness.tables.golden import Erratum, Publication, Table
from availkit.harness.tables.tallies import (
    BASES,
    OUTCOMES,
    by_basis,
    count_outcomes,
    count_verdicts,
)
from availkit.publications import printed, references
from availkit.publications.catalogue import routines
from availkit.publications.names import Subject
from availkit.publications.references import KINDS, brief
from availkit.publications.routine import RestoredRoutine, formula_of
from availkit.publications.verification import implementations, verify_table
from availkit.routine_names import find_routine, find_subject
from availkit.wording import counted
from availkit.wrappers.extension import is_built

Document = dict[str, Any]
Explained = Subject | Routine | WholeProgram | None

_LONGEST_COMMAND = 300


def document(subject: Explained, seed: int) -> Document:
    """What there is to say, with a table's outcomes and a defect's example computed afresh."""
    match subject:
        case Publication():
            return _publication(subject)
        case Table():
            return _table(subject, seed)
        case Routine():
            return _routine(subject)
        case Erratum():
            return _erratum(subject)
        case WholeProgram():
            command = f"availkit compare {shlex.quote(subject.name)} --builds"
            return {"type": "program", **program_document(subject), "command": command}
    listed = [{"name": key, "title": p.citation} for key, p in printed.publications().items()]
    return {"type": "publications", "publications": listed}


def print_document(about: Document) -> None:
    """The same, for the terminal."""
    if "title" in about:
        print_paragraph(f"{about['name']}: {about['title']}")
    printers = {"table": _print_table, "routine": _print_routine, "erratum": _print_erratum}
    printers["program"] = _print_program
    if about["type"] in printers:
        printers[about["type"]](about)
    for heading in ("publications", "tables", "routines", "errata"):
        print_definitions(
            heading.capitalize(), ((e["name"], _entry(e)) for e in about.get(heading, ()))
        )
    if about["type"] == "publications":
        print_text("\nTry `availkit explain kuo1981` to list its tables, routines and errata.")
    if about.get("command"):
        print_text(f"\nTry: {about['command']}")
    if about.get("legacy_ran") is False:
        print_note(f"The Fortran (legacy) did not run: {FortranMissingError()}")


def _publication(publication: Publication) -> Document:
    key = publication.key
    tables = (table for table in printed.tables().values() if table.publication is publication)
    return {
        "type": "publication",
        "name": key,
        "title": publication.citation,
        "tables": [{"name": table.id, "title": table.title} for table in tables],
        "routines": _routines(r for r in routines().values() if r.origin.startswith(key)),
        "errata": _errata(references.errata_of(publication)),
    }


def _table(table: Table, seed: int) -> Document:
    cells = verify_table(table, seed).cells
    counts = count_verdicts(cells)
    return {
        "type": "table",
        "name": table.id,
        "title": table.title,
        "citation": table.citation,
        "note": _one_line(table.note),
        "implementations": implementations(table),
        "verdicts": {verdict: count for verdict, count in counts.items() if count},
        "outcomes": {outcome: count for outcome, count in count_outcomes(cells).items() if count},
        "bases": {basis: len(own) for basis, own in by_basis(cells).items() if basis and own},
        "given": len(table.printed) - len(table.results),
        "errata": _errata(references.errata_of(table)),
        "command": f"availkit verify {table.id}",
        "legacy_ran": is_built(),
    }


def _routine(routine: Routine) -> Document:
    modern_code = routine.modern_code if isinstance(routine, RestoredRoutine) else ()
    command = replay_command(routine, shortest_case(routine))
    if len(command) > _LONGEST_COMMAND:
        command = f"availkit compare {routine.name} --help"
    return {
        "type": "routine",
        "title": routine.summary,
        **routine_document(routine),
        "formula": formula_of(routine),
        "source": source_path(routine),
        "units": routine.units,
        "modern": [f"{code.__module__}.{code.__name__}" for code in modern_code],
        "errata": _errata(references.errata_of(routine)),
        "command": command,
    }


def _erratum(erratum: Erratum) -> Document:
    cells = references.cells_of(erratum)
    about: Document = {
        "type": "erratum",
        "name": erratum.id,
        "title": erratum.title,
        "kind": erratum.kind,
        **{part: _one_line(getattr(erratum, part)) for part in ("symptom", "cause", "evidence")},
        "example": None,
        "tables": [
            {"name": id_, "title": printed.tables()[id_].title, "cells": len(keys)}
            for id_, keys in cells.items()
        ],
        "routines": _routines(routines()[name] for name in erratum.routines),
        "command": f"availkit verify {next(iter(cells))}" if cells else None,
    }
    if erratum.example and (shown := references.demonstrate(erratum)):
        about["example"] = {
            "routine": erratum.example.routine,
            "input": dict(erratum.example.input),
            "output": shown.output,
            **shown.answers,
            "derivation": _one_line(erratum.example.derivation),
        }
        about |= {"command": shown.command, "legacy_ran": is_built()}
    return about


def _routines(chosen: Iterable[RestoredRoutine]) -> list[Document]:
    return [{"name": r.name, "title": r.summary, "provenance": r.provenance} for r in chosen]


def _errata(entries: Iterable[Erratum]) -> list[Document]:
    return [{"name": entry.id, "title": entry.title, "kind": entry.kind} for entry in entries]


def _print_table(about: Document) -> None:
    print_paragraph(about["citation"])
    if about["note"]:
        print_text()
        print_paragraph(about["note"])
    counts = [(f"{n} {outcome}", OUTCOMES[outcome]) for outcome, n in about["outcomes"].items()]
    if about["given"]:
        counts.append((f"{about['given']} given", "raw data and settings, which nothing computes"))
    by = ", ".join(about["implementations"])
    print_definitions(f"Its printed numbers{f' (computed by {by})' if by else ''}", counts)
    bases = ((f"{count} {basis}", BASES[basis]) for basis, count in about["bases"].items())
    print_definitions("Where our values come from", bases)


def _print_routine(about: Document) -> None:
    routine = find_routine(about["name"])
    print_origin(routine)
    code = [("Fortran", f"{', '.join(routine.units)} in {about['source']}")]
    print_definitions("Code", code + [("modern", name) for name in about["modern"]])
    for kind, fields in (("Inputs", routine.inputs), ("Outputs", routine.outputs)):
        heading = f"{kind} (with their Fortran names)"
        print_definitions(heading, ((f"{f.name} ({f.fortran})", field_help(f)) for f in fields))


def _print_program(about: Document) -> None:
    if isinstance(program := find_subject(about["name"]), WholeProgram):
        print_program(program)


def _print_erratum(about: Document) -> None:
    print_paragraph(f"{about['kind']}: {KINDS[about['kind']]}")
    for part in ("symptom", "cause", "evidence"):
        if about[part]:
            print_text()
            print_paragraph(f"{part.capitalize()}. {about[part]}")
    if example := about["example"]:
        given = ", ".join(f"{name} = {brief(value)}" for name, value in example["input"].items())
        answers = [
            (name, "did not run" if example[name] is None else brief(example[name]))
            for name in ("legacy", "port", "modern")
        ]
        print_definitions(
            f"Smallest example: {example['routine']}'s {example['output']}",
            [("input", given), *answers],
        )
        print_text()
        print_paragraph(f"The right answer was derived independently. {example['derivation']}")
        print_text()
        print_paragraph(IMPLEMENTATIONS)


def _entry(entry: Document) -> str:
    if "cells" in entry:
        return counted(entry["cells"], "cell")
    tag = entry.get("kind") or entry.get("provenance")
    return f"{entry['title']} ({tag})" if tag else str(entry["title"])


def _one_line(text: str) -> str:
    return " ".join(text.split())
