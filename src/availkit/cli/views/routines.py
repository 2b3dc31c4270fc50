"""What a routine takes and gives, and a file to start a port from."""

import json
import textwrap
from collections.abc import Iterable
from typing import Any

from availkit.cli.terminal import print_table, print_text
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.routine import Field, Routine
from availkit.harness.tables.golden import Kind
from availkit.publications.printed import errata

_STARTER = '''\
"""A port of {name}: {summary}.

Save it as my_port.py, and have it marked in either of two ways:

    availkit check-port {name} --function my_port:{function}
    availkit check-port {name} --command "python3 my_port.py"
"""

import json
import sys


def {function}({arguments}):
{notes}
    return {result}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps({function}(**json.loads(line))), flush=True)'''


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
            print_text(f"  {routine.name} ({routine.provenance}): {routine.summary}")
            arguments = ", ".join(field.name for field in routine.inputs)
            print_text(textwrap.indent(textwrap.fill(arguments, 74), " " * 6))
        print_text()
    print_text("`availkit compare ROUTINE --help` explains a routine's arguments.")


def print_fields(routine: Routine) -> None:
    """What someone needs to know to port a routine."""
    print_text(f"{routine.name}: {routine.summary}")
    print_text(f"{routine.origin}; {routine.provenance}; legacy_fortran/{routine.source}\n")
    print_table(
        ["", "field", "Fortran", "type", "meaning"],
        (
            [direction, field.name, field.fortran, field.type, field_help(field)]
            for direction, fields in (("in", routine.inputs), ("out", routine.outputs))
            for field in fields
        ),
        left=range(5),
    )
    print_text(f"\nA port must agree with the Fortran to {routine.tolerance:.0e}, relative.")
    for entry in errata().values():
        if entry.kind is Kind.DEFECT and routine.name in entry.routines:
            print_text(f"It keeps the defect {entry.id}: {entry.title}")
    print_text()


def field_help(field: Field) -> str:
    """A field's meaning, with its choices and its default."""
    choices = f" ({', '.join(field.choices)})" if field.choices else ""
    default = (
        "" if field.default is None else f"; by default {option_text(field.default) or 'none'}"
    )
    return f"{field.help}{choices}{default}"


def starter(routine: Routine) -> str:
    """A Python file that serves as a function and as a command, with the body left to write."""
    notes = [f"{field.name} ({field.type}): {field.help}" for field in routine.inputs]
    notes += [f"-> {field.name} ({field.type}): {field.help}" for field in routine.outputs]
    blanks: dict[str, object] = {
        field.name: [] if "list" in field.type else 0 for field in routine.outputs
    }
    return _STARTER.format(
        name=routine.name,
        summary=routine.summary,
        function=routine.name.replace("-", "_"),
        arguments=", ".join(field.name for field in routine.inputs),
        notes="\n".join(
            textwrap.fill(note, 88, initial_indent="    # ", subsequent_indent="    #     ")
            for note in notes
        ),
        result=json.dumps(blanks),
    )


def _field_document(field: Field) -> dict[str, Any]:
    keys = ("name", "fortran", "type", "help", "default", "choices")
    return {key: getattr(field, key) for key in keys}
