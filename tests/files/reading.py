"""Reading a file's content as the commands do."""

import io
import re
import shlex
from dataclasses import fields

import openpyxl
import pytest

from availkit.errors import InputError
from availkit.files.readers import history_columns as histories
from availkit.files.readers.lifetimes import table as lifetimes
from availkit.files.readers.lifetimes.columns import LifetimeOptions
from availkit.files.readers.matrices import table as matrices
from availkit.files.rivals.histories.reading import read_histories
from availkit.files.rivals.lifetimes.reading import read_lifetimes
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import parse_sheet


def sheet_of(content, roles=(), **options):
    settings = {f.name: options[f.name] for f in fields(SheetOptions) if f.name in options}
    names = [value for key, value in options.items() if key.endswith("_column")]
    names = [name for name in names if isinstance(name, str)]
    content = content.encode() if isinstance(content, str) else content
    return parse_sheet(content, "data.csv", SheetOptions(**settings), roles=roles, names=names)


def _read(module, read, kind, content, options):
    own = {key: value for key, value in options.items() if not hasattr(SheetOptions, key)}
    return read(sheet_of(content, module.ROLES, **options), kind(**own))


def all_histories(content, **options):
    return _read(histories, read_histories, histories.HistoryOptions, content, options)


def history(content, **options):
    (only,) = all_histories(content, **options)
    return only


def all_lifetimes(content, **options):
    return _read(lifetimes, read_lifetimes, LifetimeOptions, content, options)


def lives(content, **options):
    (only,) = all_lifetimes(content, **options)
    return only


def matrix(content, **options):
    return _read(matrices, matrices.read_matrix, matrices.MatrixOptions, content, options)


def periods(one):
    return one.up.tolist(), one.down.tolist()


def said(one):
    return " ".join(one.notes + one.warnings)


def advised(message):
    """The options of each piece of advice in a message, as keywords."""
    found = []
    for words in map(shlex.split, re.findall(r"Give (--.*?) (?:if|in place of) ", message)):
        options = {}
        for flag, value in zip(words[::2], words[1::2], strict=True):
            key = {"--from": "window_from", "--to": "window_to"}.get(
                flag, flag[2:].replace("-", "_")
            )
            is_list = key in (
                "by",
                "exclude",
                "down_value",
                "up_value",
                "unit_column",
                "list_column",
            )
            options[key] = (*options.get(key, ()), value) if is_list else value
        found.append(options)
    return found


def refusal(read, content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    return str(raised.value)


def workbook(*rows, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, its_rows in (sheets or {"Sheet1": rows}).items():
        page = book.create_sheet(title)
        for row in its_rows:
            page.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
