"""A routine's arguments from a user's file."""

from typing import Any

from availkit.cli.inputs import SheetSource
from availkit.cli.terminal import print_note
from availkit.errors import InputError
from availkit.files.sheets.formats.containers import file_name, read_bytes, unpack
from availkit.files.sheets.formats.detection import is_text
from availkit.files.sheets.formats.json_text import is_json_object, json_utf8, parse_json
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import Column, Sheet, parse_sheet
from availkit.files.values.numbers import parse_numbers
from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.values import Field, Integer, Real, Text


def read_case(source: SheetSource, routine: Routine) -> Case:
    """The arguments that a JSON object or a sheet holds, by name."""
    names = [field.name for field in routine.case_type.fields]
    if source.file is None:
        return _from_sheet(source.sheet(names=names), routine)
    name, settings = file_name(source.file), source.chosen(SheetOptions)
    content = unpack(read_bytes(source.file), name)
    case = _json_object(content, name, settings.encoding) if settings.sheet is None else None
    if case is not None:
        return case
    return _from_sheet(parse_sheet(content, name, settings, names=names), routine)


def _json_object(content: bytes, name: str, encoding: str | None) -> Case | None:
    """The one object that a file holds. A list of objects, or JSON Lines, is a sheet instead."""
    if not is_text(content) or not is_json_object(content, name, encoding):
        return None
    case, *others = parse_json(json_utf8(content, name, encoding)[0].decode(), name).values()
    return None if others else dict(case)


def _from_sheet(sheet: Sheet, routine: Routine) -> Case:
    """Each argument has a column; a list of lists has several. A lone column is the first list."""
    fields = {field.name.replace("_", ""): field for field in routine.case_type.fields}
    lists = [field for field in routine.case_type.fields if _depth(field) == 1]
    columns = sheet.columns()
    case: Case = {}
    for column in columns:
        key = "".join(filter(str.isalnum, column.heading.key))
        field = fields.get(key) or fields.get(key.rstrip("0123456789"))
        if field is None and len(columns) == 1 and lists:
            field = lists[0]
        if field is None:
            sheet.warn(
                f"Ignored {column.label}, since {routine.name} has no argument of that name."
            )
        elif _depth(field) == 2 and isinstance(field.type.scalar, Real):
            case.setdefault(field.name, []).append(parse_numbers(column, ragged=True).tolist())
        elif field.name in case:
            raise InputError(f"{sheet.name} has several columns for {field.name}")
        else:
            case[field.name] = _value(field, column)
    if not case:
        wanted = ", ".join(field.name for field in routine.case_type.fields)
        raise InputError(f"{sheet.name}: {routine.name} takes {wanted}, but {sheet.contents()}")
    for warning in sheet.warnings:
        print_note(f"warning: {warning}")
    return case


def _depth(field: Field) -> int | None:
    """How deeply its lists are nested, if they hold plain numbers."""
    return field.type.depth if isinstance(field.type.scalar, Real | Integer) else None


def _value(field: Field, column: Column) -> Any:
    if isinstance(field.type, Text):
        return column.text(0)
    if _depth(field) not in (0, 1):
        raise column.refusal(
            0, f"is for {field.name}, which can only be given in a JSON file or as an option"
        )
    numbers = parse_numbers(column, ragged=True)
    if isinstance(field.type.scalar, Integer) and (too_long := abs(numbers) >= 2**53).any():
        raise column.refusal(
            too_long, "has too many digits to be read exactly; give it in a JSON file or an option"
        )
    if field.type.depth:
        return numbers.tolist()
    if not len(numbers):
        raise column.refusal(0, "is empty")
    if (others := numbers != numbers[0]).any():
        raise column.refusal(others, f"is a second value, but {field.name} takes only one")
    return float(numbers[0])
