"""A lesson as a Jupyter notebook: its files, commands and Python become cells that run."""

import base64
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

from availkit.report.markup import console_entries, file_name

_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}

_Cell = dict[str, Any]


def notebook(markdown: str, pictures: Mapping[str, bytes]) -> bytes:
    """The .ipynb file. `pictures` holds the PNG for each `attachment:NAME` in the text."""
    cells = [cell for cell in _cells(markdown) if cell["source"]]
    for number, cell in enumerate(cells, 1):
        cell["id"] = f"cell-{number}"
        if names := re.findall(r"\(attachment:(.+?)\)", cell["source"]):
            cell["attachments"] = {
                name: {"image/png": base64.b64encode(pictures[name]).decode()} for name in names
            }
    document = {"cells": cells, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(document, indent=1, ensure_ascii=False).encode()


def _cells(markdown: str) -> Iterator[_Cell]:
    lines, start = markdown.splitlines(), 0
    for block in MarkdownIt().parse(markdown):
        if block.type == "fence" and block.map:
            yield _text("\n".join(lines[start : block.map[0]]))
            yield from _fenced(block)
            start = block.map[1]
    yield _text("\n".join(lines[start:]))


def _fenced(block: Token) -> Iterator[_Cell]:
    if name := file_name(block):
        yield _code(f"%%writefile {name}\n{block.content}")
    elif block.info == "python":
        yield _code(block.content)
    elif block.info == "console":
        for entry in console_entries(block.content):
            yield _code(f"%{entry.command}")
            if entry.output:
                lead = "With a Fortran compiler, the output has these lines:"
                yield _text(f"{lead}\n\n```\n{entry.output}\n```")
    elif block.info == "math":
        yield _text(f"$$\n{block.content}$$")
    else:
        yield _text(f"```{block.info}\n{block.content}```")


def _text(source: str) -> _Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": source.strip()}


def _code(source: str) -> _Cell:
    return _text(source) | {"cell_type": "code", "execution_count": None, "outputs": []}
