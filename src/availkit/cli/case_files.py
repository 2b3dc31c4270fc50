"""A routine's arguments from a user's file."""

import json
import sys
from pathlib import Path
from typing import Any

from availkit.cli.inputs import SheetSource
from availkit.cli.terminal import print_note
from availkit.errors import InputError
from availkit.files.sheets.decoding import decode
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.numbers import parse_numbers
from availkit.harness.ports.routine import Case, Field, Routine, Type


def read_case(source: SheetSource, routine: Routine) -> Case:
    """The arguments that a JSON object or a sheet holds, by name."""
    if source.file and _is_json(source.file):
        return _from_json(source.file)
    return _from_sheet(source.sheet(names=[field.name for field in routine.inputs]), routine)


def _is_json(file: str) -> bool:
    if file != "-":
        return file.lower().endswith(".json")
    peek = getattr(sys.stdin.buffer, "peek", None)
    return peek is not None and peek(64).lstrip().startswith(b"{")


def _from_json(file: str) -> Case:
    name = "standard input" if file == "-" else file
    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        case = json.loads(decode(content, name))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not JSON ({error.msg})") from None
    if not isinstance(case, dict):
        raise InputError(f"{name} should hold one JSON object, with a key for each argument")
    return case


def _from_sheet(sheet: Sheet, routine: Routine) -> Case:
    """Each argument has a column; a list of lists has several. A lone column is the first list."""
    fields = {field.name.replace("_", ""): field for field in routine.inputs}
    lists = [field for field in routine.inputs if field.type in (Type.REALS, Type.INTEGERS)]
    columns = sheet.columns()
    case: Case = {}
    for column in columns:
        key = "".join(filter(str.isalnum, column.heading.key))
        field = fields.get(key) or fields.get(key.rstrip("0123456789"))
        if field is None and len(columns) == 1 and lists:
            field = lists[0]
        if field is None:
            sheet.warn(f"{routine.name} has no argument for {column.label}, which was left out.")
        elif field.type is Type.ROWS:
            case.setdefault(field.name, []).append(parse_numbers(column, ragged=True).tolist())
        elif field.name in case:
            raise InputError(f"{sheet.name} has several columns for {field.name}")
        else:
            case[field.name] = _value(field, column)
    if not case:
        wanted = ", ".join(field.name for field in routine.inputs)
        raise InputError(f"{sheet.name}: {routine.name} takes {wanted}, but {sheet.contents()}")
    for warning in sheet.warnings:
        print_note(f"warning: {warning}")
    return case


def _value(field: Field, column: Column) -> Any:
    if field.type is Type.CHOICE:
        return column.text(0)
    numbers = parse_numbers(column, ragged=True)
    if field.type in (Type.REALS, Type.INTEGERS):
        return numbers.tolist()
    if not len(numbers):
        raise column.refusal(0, "is empty")
    if (others := numbers != numbers[0]).any():
        raise column.refusal(others, f"is a second value, and {field.name} takes one")
    return float(numbers[0])
