"""The routines found in a user's sources, and the draft of one's description."""

import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from availkit.cli.terminal import folded, print_paragraph, print_table, print_text
from availkit.harness.adopted.drafts.adopting import Adoption
from availkit.harness.adopted.source_notes import source_caveats
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.symbol_tables import Placed
from availkit.harness.programs.drafting import ProgramDraft

Document = dict[str, Any]


def listing_document(
    procedures: Mapping[Procedure, list[str]], programs: Sequence[Placed]
) -> Document:
    """Each routine, with what keeps it from being adopted, and each main program."""
    routines = [
        {
            "name": one.name.upper(),
            "kind": "entry" if one.is_entry else one.unit.kind.lower(),
            "file": one.source.name,
            "line": one.line,
            "arguments": one.arguments,
            "unsupported": obstacles,
        }
        for one, obstacles in procedures.items()
    ]
    mains = [{"name": u.name, "file": one.name, "line": u.lines[0]} for one, u in programs]
    return {"routines": routines, "programs": mains}


def print_listing(document: Document) -> None:
    """A line for each."""
    for one in document["programs"]:
        print_text(folded(f"{one['file']}:{one['line']}: program {one['name']}"))
    for one in document["routines"]:
        heading = f"{one['kind']} {one['name']}({', '.join(one['arguments']).upper()})"
        print_text(folded(f"{one['file']}:{one['line']}: {heading}"))
        if one["unsupported"]:
            print_paragraph("; ".join(one["unsupported"]), "  not supported: ")
    print_text()
    if document["routines"]:
        print_text("Add --routine NAME to draft a TOML file that describes how to call a routine.")
    if document["programs"]:
        print_paragraph(
            "Add --run DECK to draft a TOML file for the whole program, which gets that file on "
            "its standard input. If it reads none, add --program NAME."
        )


def program_draft_document(draft: ProgramDraft) -> Document:
    """What was found, and what is left to do."""
    return {
        "program": draft.name,
        "file": str(draft.path),
        "decks": list(map(str, draft.decks)),
        "files": list(map(str, draft.files)),
        "writes": draft.writes,
        "notes": draft.notes,
        "to_fill_in": ["decks"] * draft.needs_decks,
    }


def print_program_draft(document: Document) -> None:
    """The same, for the terminal."""
    print_paragraph(f"Wrote {document['file']}, which describes the program {document['program']}.")
    for key, lead in ("decks", "Its decks: "), ("files", "It reads: "), ("writes", "It writes: "):
        if document[key]:
            print_paragraph(", ".join(document[key]), lead)
    for note in document["notes"]:
        print_paragraph(note, "Note: ")
    if document["to_fill_in"]:
        print_text('It reads standard input. Name its input files in place of the "?" in `decks`.')
    print_text("\nThen check your port, which is a command that reads the same deck:")
    print_text(f"  availkit check-port {shlex.quote(document['file'])} --command 'python port.py'")


def draft_document(adoption: Adoption) -> Document:
    """What was inferred, and what is left to do."""
    draft = adoption.draft
    procedure = draft.interface.procedure
    callees = (one.unit for one in draft.interface.library.reached([procedure]))
    entries = draft.shown
    return {
        "routine": procedure.name.upper(),
        "file": str(adoption.path),
        "variables": [
            {"name": e.member.name, "declared": e.declared, "direction": e.direction, **e.settings}
            for e in entries
        ],
        "callees": list(dict.fromkeys(one.name for one in callees if one is not procedure.unit)),
        "setup": [one.name.upper() for one in draft.interface.setup],
        "files": list(map(str, draft.files)),
        "has_run": draft.obstacle is None,
        "not_run_because": draft.obstacle and re.sub(r"^.*?draft\.toml.*?: ", "", draft.obstacle),
        "keeps_state": draft.longest_sequence is not None,
        "lacking": adoption.lacking,
        "capture": adoption.capture and {**adoption.capture, "findings": adoption.findings},
        "notes": [caveat.note for caveat in source_caveats(draft.interface)],
        "to_fill_in": [f"{e.member.name}: {one}" for e in entries for one in e.to_fill]
        + ([] if any(entry.is_output for entry in entries) else ["outputs"]),
        "to_check": [f"{e.member.name}: {one}" for e in entries for one in e.to_check],
    }


def print_draft(document: Document) -> None:
    """The same, for the terminal."""
    print_paragraph(f"Wrote {document['file']}, which describes {document['routine']}.")
    print_text()
    rows = ([one["name"], one["declared"], one["direction"]] for one in document["variables"])
    print_table(["variable", "declared as", "seems to be"], rows, left=range(3))
    print_text()
    for sentence in document["capture"]["findings"] if document["capture"] else ():
        print_paragraph(sentence)
    if document["callees"]:
        print_paragraph(", ".join(document["callees"]), "It calls: ")
    for key, heading in ("setup", "It is set up by: "), ("files", "It reads: "):
        if document[key]:
            print_paragraph(", ".join(document[key]), heading)
    for sentence in document["lacking"].values():
        advice = "Add the file that defines it to `sources`, or its library to `flags`."
        print_paragraph(f"{sentence} {advice}", "Missing: ")
    if document["keeps_state"]:
        print_paragraph(
            "It keeps state between calls, so the file asks for a `sequence` of calls.", "Note: "
        )
    if not document["has_run"]:
        print_paragraph(
            "The routine could not be run yet, so all of this comes from reading its text. A check "
            "will say if it has other inputs, or keeps state.",
            "Note: ",
        )
        if not document["to_fill_in"] and not document["lacking"]:
            print_paragraph(document["not_run_because"], "Why: ")
    for note in document["notes"]:
        print_paragraph(note, "Note: ")
    for key, heading in (
        ("to_fill_in", 'Fill in these, which the file marks with "?":'),
        ("to_check", "Check these guesses in the file:"),
    ):
        if document[key]:
            print_text(heading)
            for task in document[key]:
                print_paragraph(task, "  ")
    file = shlex.quote(document["file"])
    print_text("\nThen see what your port must take and return, and check it:")
    print_text(f"  availkit check-port {file} --describe")
    print_text(f"  availkit check-port {file} --function my_port:{document['routine'].lower()}")
