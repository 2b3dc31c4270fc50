"""The pieces of a Markdown page."""

import textwrap
from collections.abc import Iterable

_NOTICE = "<!-- Written by `python -m scripts.docs`. Change its sources, not this page. -->"


def table(header: list[str], rows: Iterable[list[str]], align: str = "---") -> str:
    """A table. `align` is the Markdown alignment of every column but the first."""
    lines = [header, ["---", *[align] * (len(header) - 1)], *rows]
    escaped = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)


def prose(text: str) -> str:
    """A paragraph, folded to the width of the docs."""
    return textwrap.fill(
        " ".join(text.split()), 100, break_on_hyphens=False, break_long_words=False
    )


def page(paragraphs: Iterable[str]) -> str:
    """A whole page, under a notice that it is generated."""
    return "\n\n".join([_NOTICE, *paragraphs]) + "\n"
