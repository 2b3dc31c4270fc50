"""The routines found in a user's sources, and the draft of one's description."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from availkit.cli.terminal import folded, print_paragraph, print_table, print_text
from availkit.harness.adopted.drafts.adopting import Adoption
from availkit.harness.adopted.source_notes import source_caveats
from availkit.harness.fortran.reading.library import Procedure

Document = dict[str, Any]


def listing_document(procedures: Mapping[Procedure, list[str]]) -> Document:
    """Each routine, with what keeps it from being adopted."""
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
    return {"routines": routines}


def print_listing(document: Document) -> None:
    """A line for each routine."""
    for one in document["routines"]:
        heading = f"{one['kind']} {one['name']}({', '.join(one['arguments']).upper()})"
        print_text(folded(f"{one['file']}:{one['line']}: {heading}"))
        if one["unsupported"]:
            print_paragraph("; ".join(one["unsupported"]), "  not supported: ")
    print_text("\nAdd --routine NAME to draft a TOML file that describes how to call one of them.")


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
