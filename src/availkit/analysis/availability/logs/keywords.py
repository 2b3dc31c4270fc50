"""Sorting the keywords of `estimate_log`, and checking them as the command line would."""

import datetime
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from availkit import checks
from availkit.analysis.availability.settings import Settings
from availkit.errors import InputError
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.sheets.options import SheetOptions
from availkit.suggestions import did_you_mean

_CHOICES = {
    "unknown_end": ("skip", "open"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
}
_SCALARS = (str, int, float, datetime.date, np.generic)


def sort_keywords(
    keywords: Mapping[str, Any],
) -> tuple[SheetOptions, HistoryOptions, dict[str, Any]]:
    """How to read the sheet, what its columns mean, and the settings of the methods but `unit`."""
    kinds = (SheetOptions, HistoryOptions, Settings)
    known = [field.name for kind in kinds for field in fields(kind)]
    for name in keywords:
        if name not in known:
            near = did_you_mean(
                f"window_{name.strip('_')}" if name in ("from_", "to") else name,
                [*known, "every", "system"],
            )
            raise TypeError(f"estimate_log() got an unexpected keyword argument {name!r}{near}")
    rest = {name: value for name, value in keywords.items() if value is not None}
    sheet, history = (
        {
            f.name: _checked(f.name, rest.pop(f.name), f.default)
            for f in fields(kind)
            if f.name in rest
        }
        for kind in kinds[:2]
    )
    return SheetOptions(**sheet), HistoryOptions(**history), rest


def _checked(name: str, value: Any, default: object) -> Any:
    """A value in the form in which the command line gives it."""
    if name == "header_row":
        return checks.integer(name, value)
    if isinstance(default, bool):
        return bool(value)
    if name in ("exclude", "only") and isinstance(value, Mapping):
        return tuple(
            f"{column}={'' if one is None else _text(name, one)}"
            for column, values in value.items()
            for one in _listed(values)
        )
    if default == ():
        return tuple(_text(name, one) for one in _listed(value))
    if name in _CHOICES and value not in _CHOICES[name]:
        raise InputError(f"{name} must be one of {', '.join(_CHOICES[name])}, not {value!r}")
    return _text(name, value)


def _listed(value: Any) -> list[Any]:
    return list(value) if np.iterable(value) and not isinstance(value, str) else [value]


def _text(name: str, value: object) -> str:
    if not isinstance(value, _SCALARS):
        raise InputError(f"{name} takes a text, a number or a time, not {value!r}")
    return str(value)
