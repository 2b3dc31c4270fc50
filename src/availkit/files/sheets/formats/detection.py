"""Telling a file's format by its content, and having that format's reader find the tables."""

from collections.abc import Callable
from dataclasses import replace

from availkit.errors import InputError
from availkit.files.sheets.decoding import to_utf8
from availkit.files.sheets.formats.containers import ZIP_SIGNATURE, unpack
from availkit.files.sheets.formats.delimited import read_delimited
from availkit.files.sheets.formats.json_text import is_json, json_utf8
from availkit.files.sheets.headings import Heading
from availkit.files.sheets.limits import check_line_lengths
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.tables import RawTable, chosen_titles
from availkit.option_names import option


def read_tables(
    content: bytes, name: str, settings: SheetOptions, is_known: Callable[[Heading], bool]
) -> dict[str, RawTable]:
    """The table that the option `sheet` names, or else every one, by title."""
    content = unpack(content, name)
    if content.startswith(ZIP_SIGNATURE):
        from availkit.files.sheets.formats.workbooks import read_workbook

        return read_workbook(content, name, settings.sheet)
    if is_text(content) and is_json(content, name, settings.encoding) and not settings.separator:
        from availkit.files.sheets.formats.json_tables import read_json

        content, guess = json_utf8(content, name, settings.encoding)
        tables = read_json(content.decode(), name, is_known)
        titles = chosen_titles(list(tables), settings.sheet, name)
        return {title: _with_guess(tables[title], guess) for title in titles}
    if settings.sheet is not None:
        raise InputError(
            f"{name} is not a workbook, so {option('sheet')} does not apply; leave that option out"
        )
    if _is_parquet(content):
        from availkit.files.sheets.formats.parquet import read_parquet

        return {"": read_parquet(content, name)}
    check_line_lengths(name, content)
    content, guess = to_utf8(content, name, settings.encoding)
    table = RawTable(read_delimited(content, name, settings.separator), is_delimited=True)
    return {"": _with_guess(table, guess)}


def is_text(content: bytes) -> bool:
    """Whether unpacked content is in neither of the binary formats that are read."""
    return not content.startswith(ZIP_SIGNATURE) and not _is_parquet(content)


def _is_parquet(content: bytes) -> bool:
    """A heading may begin with PAR1 too. A file that was cut short lacks the closing mark."""
    return content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1"


def _with_guess(table: RawTable, code_page: str | None) -> RawTable:
    if code_page is None:
        return table
    text = (
        f"The text is not UTF-8 and was read as {code_page}. If names look garbled, give the "
        f"file's encoding with {option('encoding')}."
    )
    if code_page == "cp1252":
        return replace(table, notes=[*table.notes, text])
    # The other code pages can be told apart only by statistics.
    return replace(table, warnings=[*table.warnings, text])
