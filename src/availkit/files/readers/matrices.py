"""Decision matrices: a row for each alternative and a column for each attribute."""

import re
from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.selection import named_columns, select
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.headings import is_value, usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.flags import keyword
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
            f"Row {sheet.rows[0]} was taken as data; if it is the header, "
            f"use {option('header_row')}."
        )
    names, columns = _columns(sheet, options)
    is_weights = (
        _labelled(names, usual_words("weights")) if names else np.zeros(len(sheet.rows), bool)
    )
    directions = usual_words("benefit") | usual_words("cost")
    is_directions = np.logical_or.reduce([_labelled(c, directions - {"-"}) for c in columns])
    for is_special, what in ((is_weights, "weights"), (is_directions, "benefit and cost")):
        if len(rows := sheet.rows[is_special]) > 1:
            raise InputError(f"{sheet.name}: rows {rows[0]} and {rows[1]} both give {what}")
        if len(rows):
            sheet.note(f"Row {rows[0]} gives the {what}.")

    _, body = select(sheet.take(~is_weights & ~is_directions))
    if not len(body.rows):
        raise InputError(f"{sheet.name} has no alternatives")
    attributes = tuple(c.heading.text or f"column {c.index + 1}" for c in columns)
    if repeated := next((name for name in attributes if attributes.count(name) > 1), None):
        raise InputError(f"{sheet.name} has several columns {repeated!r}")
    values = np.column_stack([parse_numbers(Column(body, column.index)) for column in columns])
    weights = _weights([c.take(is_weights) for c in columns]) if is_weights.any() else None
    return Matrix(
        source=sheet.name,
        alternatives=_alternatives(body, names),
        attributes=attributes,
        values=values,
        weights=weights,
        benefit=_benefit(columns, is_directions),
        notes=tuple(sheet.notes),
        warnings=tuple(sheet.warnings),
    )


def _columns(sheet: Sheet, options: MatrixOptions) -> tuple[Column | None, list[Column]]:
    """The column of names, if any, and those of attributes."""
    conditions = [sheet.column(name) for name in named_columns(sheet.settings) if name is not None]
    filled = [column for column in sheet.columns() if column.sample()]
    textual = [column for column in filled if not any(map(is_value, column.sample()))]
    names = sheet.find("alternative", options.name_column, option("name_column"))
    if names is None and filled:
        first, sample = filled[0], filled[0].sample()
        is_index = first.heading.key in ("", "id", "no", "index") and sheet.has_header
        is_mostly_text = sum(map(is_value, sample)) * 2 < len(sample)
        names = first if is_index or is_mostly_text else next(iter(textual), None)
    columns = []
    for column in sheet.columns():
        if column in (names, *conditions):
            continue
        if column in textual or column not in filled:
            sheet.warn(f"Left out {column.label}, which holds no numbers.")
        elif sheet.has_header and (
            column.heading.key in ("id", "index") or not (column.heading.key or column.index)
        ):
            sheet.note(f"Left out {column.label}, which only numbers the rows.")
        else:
            columns.append(column)
    if not columns:
        raise InputError(f"{sheet.name} has no column of numbers; {sheet.contents()}")
    return names, columns


def _labelled(column: Column, words: frozenset[str]) -> Flags:
    texts, codes = column.cells().labels()
    labels = (keyword(re.sub(r" ?\(.*\)$|:$", "", text)) for text in texts)
    return np.array([label in words for label in labels], np.bool_)[codes]


def _alternatives(sheet: Sheet, names: Column | None) -> tuple[str, ...]:
    if names is None:
        sheet.note(
            "No column names the alternatives, so they go by row; "
            f"{option('name_column')} names one."
        )
        return tuple(f"row {row}" for row in sheet.rows)
    column = Column(sheet, names.index)
    texts, codes = column.cells().labels()
    if "" in texts:
        raise column.refusal(codes == texts.index(""), "gives the alternative no name")
    if len(texts) < len(codes):
        raise column.refusal(codes != np.arange(len(codes)), "names an earlier alternative too")
    return tuple(texts)


def _weights(cells: list[Column]) -> Floats:
    weights = np.concatenate([parse_numbers(cell) for cell in cells])
    if (weights < 0).any():
        raise cells[int(np.argmax(weights < 0))].refusal(0, "is a negative weight")
    if not weights.any():
        raise cells[0].refusal(0, "is a weight of zero, and so is every other")
    return weights


def _benefit(columns: list[Column], is_directions: Flags) -> Flags | None:
    """From the row of directions, or else from headings such as "price (min)"."""
    benefit, cost = usual_words("benefit"), usual_words("cost")
    if is_directions.any():
        cells = [column.take(is_directions) for column in columns]
        words = [keyword(cell.text(0)) for cell in cells]
        for cell, word in zip(cells, words, strict=True):
            if word not in benefit | cost:
                raise cell.refusal(0, "is not benefit or cost, max or min, + or -")
        return np.array([word in benefit for word in words])
    words = [fold(column.heading.remark) for column in columns]
    # "(min)" by itself may be minutes, and "(-)" a number with no unit.
    if not set(words) & (benefit | cost) - {"min", "-"}:
        return None
    for column, word in zip(columns, words, strict=True):
        if word not in benefit | cost:
            column.sheet.warn(f"The heading of {column.label} gives no direction: more is better.")
    return np.array([word not in cost for word in words])
