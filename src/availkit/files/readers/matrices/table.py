"""Decision matrices: a row for each alternative and a column for each attribute."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.matrices.columns import find_columns
from availkit.files.readers.matrices.rows import (
    direction_rows,
    doubtful_rows,
    read_directions,
    weight_rows,
)
from availkit.files.readers.selection import select
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.numbers import parse_numbers
from availkit.option_names import option

ROLES = ("alternative",)


@dataclass(frozen=True)
class MatrixOptions:
    """The option that names the column of alternatives."""

    name_column: str | None = None


@dataclass(frozen=True)
class Matrix:
    """Alternatives by attributes."""

    #: The file's name, for messages.
    source: str
    alternatives: tuple[str, ...]
    attributes: tuple[str, ...]
    values: Floats
    #: As the file gives them, not scaled to a sum of 1; None if it gives none.
    weights: Floats | None
    #: For each attribute, whether more is better; None if the file does not say.
    benefit: Flags | None
    #: What was read and assumed.
    notes: tuple[str, ...]
    #: What may have been misunderstood.
    warnings: tuple[str, ...]


def read_matrix(sheet: Sheet, options: MatrixOptions) -> Matrix:
    """The matrix in a sheet, with its optional rows of weights and of benefit or cost."""
    if not len(sheet.rows):
        raise InputError(f"{sheet.name} has no rows of data")
    if not sheet.has_header and sheet.settings.header_row is None:
        sheet.warn(
            f"Row {sheet.rows[0]} was taken as data. If it holds the column headings, give "
            f"{option('header_row', int(sheet.rows[0]))}."
        )
    names, columns = find_columns(sheet, options.name_column)
    is_weights = weight_rows(names) if names else np.zeros(len(sheet.rows), np.bool_)
    is_directions = direction_rows(names, columns)
    for is_special, what in ((is_weights, "weights"), (is_directions, "benefit and cost")):
        if len(rows := sheet.rows[is_special]) > 1:
            raise InputError(
                f"{sheet.name}: rows {rows[0]} and {rows[1]} both give {what}; remove one of them"
            )
        if len(rows):
            sheet.note(f"Row {rows[0]} gives the {what}.")

    _, body = select(sheet.take(~is_weights & ~is_directions))
    if not len(body.rows):
        raise InputError(f"{sheet.name} has no alternatives; it needs a row for each thing to rank")
    attributes = tuple(c.heading.text or f"column {c.index + 1}" for c in columns)
    if repeated := next((name for name, count in Counter(attributes).items() if count > 1), None):
        raise InputError(
            f"{sheet.name} has several columns named {repeated!r}; give each its own heading"
        )
    values = np.column_stack([parse_numbers(Column(body, column.index)) for column in columns])
    weights = _weights([c.take(is_weights) for c in columns]) if is_weights.any() else None
    alternatives = _alternatives(body, names)
    if is_directions.any():
        label = names.take(is_directions).text(0) if names else ""
        benefit: Flags | None = read_directions(label, [c.take(is_directions) for c in columns])
    else:
        benefit = _directions_in_headings(columns)
    doubts = doubtful_rows(names, alternatives, body.rows, values)
    return Matrix(
        source=sheet.name,
        alternatives=alternatives,
        attributes=attributes,
        values=values,
        weights=weights,
        benefit=benefit,
        notes=tuple(sheet.notes),
        warnings=(*sheet.warnings, *doubts),
    )


def _alternatives(sheet: Sheet, names: Column | None) -> tuple[str, ...]:
    if names is None:
        sheet.note(
            "No column of names was found, so the alternatives are called by their row numbers. "
            f"If there is one, give it with {option('name_column')}."
        )
        return tuple(f"row {row}" for row in sheet.rows)
    column = Column(sheet, names.index)
    texts, codes = column.labels()
    if "" in texts:
        raise column.refusal(codes == texts.index(""), "gives the alternative no name; fill it in")
    if len(texts) < len(codes):
        raise column.refusal(
            codes != np.arange(len(codes)),
            "is also the name in an earlier row; give each alternative its own name",
        )
    return tuple(texts)


def _weights(cells: list[Column]) -> Floats:
    weights = np.concatenate([parse_numbers(cell) for cell in cells])
    if (weights < 0).any():
        raise cells[int(np.argmax(weights < 0))].refusal(
            0, "is a negative weight; weights must be 0 or more"
        )
    if not weights.any():
        raise cells[0].refusal(
            0, "is a weight of zero, and so is every other; at least one must be above zero"
        )
    return weights


def _directions_in_headings(columns: list[Column]) -> Flags | None:
    """For each attribute, whether more is better, from headings such as "price (min)"."""
    benefit, cost = usual_words("benefit"), usual_words("cost")
    words = [fold(column.heading.remark) for column in columns]
    # "(min)" by itself may be minutes, and "(-)" a number with no unit.
    if not set(words) & (benefit | cost) - {"min", "-"}:
        return None
    for column, word in zip(columns, words, strict=True):
        if word not in benefit | cost:
            column.sheet.warn(
                f"The heading of {column.label} does not say whether more or less is better, so "
                "more was taken as better. If less is, end the heading with (cost)."
            )
    return np.array([word not in cost for word in words])
