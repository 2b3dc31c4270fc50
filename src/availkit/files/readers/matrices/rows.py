"""The rows of a decision matrix that are no alternatives: weights, directions and their like."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from availkit.checks import Floats, Integers
from availkit.files.readers.column_contents import option_value
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.headings import row_label, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword
from availkit.option_names import option

_SIGN = re.compile(r"([-+]?)1([.,]0*)?")


def is_setting_label(text: str) -> bool:
    """Whether a text is the name of a row of weights or of directions."""
    return _label(text) in usual_words("weights") | usual_words("directions") | _direction_words()


def is_direction_column(column: Column) -> bool:
    """Whether a column says of every row that more, or less, is better."""
    cells = set(map(keyword, column.sample()))
    if len(cells) > 1 and cells <= _direction_words() - {
        "+",
        "-",
        "higher",
        "lower",
        "more",
        "less",
    }:
        return True
    is_signs = len(cells) > 1 and all(map(_SIGN.fullmatch, cells))
    return is_signs and _label(column.heading.text) in ("direction", "type", "sense")


def weight_rows(names: Column) -> Flags:
    """Which rows give weights."""
    return _where(names, lambda text: _label(text) in usual_words("weights"))


def direction_rows(names: Column | None, columns: list[Column]) -> Flags:
    """Which rows say whether more is better: in words, or in codes under a name that says so."""
    words = _direction_words()
    found: Flags = np.any(
        [_where(c, lambda text: _label(text) in words - {"-"}) for c in columns], 0
    )
    if names is None:
        return found
    codes = usual_words("true") | usual_words("false") | {"2", "-", ""}
    is_signs = np.all([_where(c, _is_sign) for c in columns], 0)
    is_coded = np.all([_where(c, lambda t: _is_sign(t) or keyword(t) in codes) for c in columns], 0)
    is_named = _where(names, lambda text: _label(text) in words | usual_words("directions"))
    found |= (is_named & is_coded) | (names.blank() & is_signs)
    return found


def read_directions(label: str, cells: list[Column]) -> Flags:
    """For each attribute, whether more is better, from the cells of the row with that label."""
    benefit, cost = usual_words("benefit"), usual_words("cost")
    words = [_label(cell.text(0)) for cell in cells]
    if not any(word in _direction_words() - {"+", "-"} for word in words):
        flags = [word in usual_words("true") for word in words]
        is_flags = set(words) <= usual_words("true") | usual_words("false")
        if is_flags and _label(label) in benefit | cost:
            return np.array(flags, np.bool_) ^ (_label(label) in cost)
    for cell, word in zip(cells, words, strict=True):
        # Under "cost", 1 could say that the attribute is one, or that more is better.
        if word not in benefit | cost and (not _is_sign(word) or _label(label) in cost):
            raise cell.refusal(
                0,
                "does not say whether more or less is better; write benefit or max if more is "
                "better, and cost or min if less is (or 1 and -1, in a row named 'direction')",
            )
    if any(map(_is_sign, words)):
        cells[0].sheet.note(
            "In the row that says which way is better, 1 means more and -1 means less."
        )
    return np.array([word not in cost and not word.startswith("-") for word in words])


def doubtful_rows(
    names: Column | None, alternatives: Sequence[str], rows: Integers, values: Floats
) -> list[str]:
    """Warnings of the alternatives that look like directions, weights or other settings."""
    known = usual_words("parameters") | usual_words("directions") | _direction_words()
    doubts = {
        index: "has a name that suggests a target, limit or other setting"
        for index, name in enumerate(alternatives)
        if _label(name) in known
    }
    if len(values) > 2 and values.shape[1] > 1:
        is_signs = (np.abs(values) == 1).all(axis=1) & (values < 0).any(axis=1)
        # In a Pugh matrix every score is -1, 0 or 1.
        if not np.isin(values, (-1, 0, 1)).all() and is_signs.sum() == 1:
            doubts[int(is_signs.argmax())] = (
                "holds only 1 and -1. If these say whether more or less is better, name the row "
                "'direction'"
            )
        shares = np.clip(values, -1, 101)
        is_percent = np.array([fold(name) == "w" for name in alternatives])
        is_shares = (shares >= 0).all(axis=1) & (
            np.isclose(shares.sum(axis=1), 1, atol=0.011)
            | (is_percent & (shares.sum(axis=1) == 100))
        )
        if is_shares.sum() == 1 and is_shares[[0, -1]].any():
            doubts[int(is_shares.argmax())] = (
                "adds up to 1 or 100%, as weights do. If these are weights, name the row 'weight'"
            )
    warnings = []
    for index, doubt in sorted(doubts.items()):
        name = alternatives[index]
        warning = f"Row {rows[index]} was ranked as an alternative, but it {doubt}"
        if names:
            condition = f"{option_value(names)}={name}"
            warning += f". To leave it out, give {option('exclude', condition)}"
        warnings.append(f"{warning}.")
    return warnings


def _direction_words() -> frozenset[str]:
    return usual_words("benefit") | usual_words("cost")


def _label(text: str) -> str:
    return keyword(row_label(text))


def _is_sign(text: str) -> bool:
    return bool(_SIGN.fullmatch(fold(text)))


def _where(column: Column, holds: Callable[[str], bool]) -> Flags:
    texts, codes = column.labels()
    return np.array(list(map(holds, texts)), np.bool_)[codes]
