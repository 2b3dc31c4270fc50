"""Users' sources and print-outs as numbered lines, some of them marked."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import NamedTuple

from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running.coverage import Coverage
from availkit.harness.ports.routine import NamedPort
from availkit.wording import printable

_LANGUAGES = {".py": "python", ".c": "c", ".cc": "cpp", ".cpp": "cpp", ".rs": "rust"}
_LANGUAGES |= {".jl": "julia", ".R": "r", ".r": "r", ".go": "go", ".js": "javascript"}
_AROUND, _MOST_UNMARKED, _LONGEST_LINE = 12, 300, 500


class Listing(NamedTuple):
    """Some lines of one file."""

    title: str
    #: Each with its number, and its mark if it has one.
    lines: Sequence[tuple[int, Markup, str]]

    def marked(self, marks: Mapping[int, str]) -> "Listing":
        """With these marks, by line."""
        return self._replace(lines=[(n, line, marks.get(n, "")) for n, line, _ in self.lines])

    def only(self, numbers: Collection[int]) -> "Listing":
        """With no other lines."""
        return self._replace(lines=[one for one in self.lines if one[0] in numbers])

    def around(self, first: int, last: int | None = None) -> "Listing":
        """The lines that are to blame, marked, and some on either side."""
        blamed = dict.fromkeys(range(first, (last or first) + 1), "blamed")
        near = range(first - _AROUND, (last or first) + _AROUND + 1)
        # Units that the routine does not need have been blanked out.
        filled = {n for n, line, _ in self.lines if n in near and line.striptags()}
        between = {n + 1 for n in filled if n + 2 in filled}
        return self.only(filled | between | set(blamed)).marked(blamed)

    def count_of(self, mark: str) -> int:
        """How many lines have a mark."""
        return sum(own == mark for _, _, own in self.lines)


def listing_of(title: str, text: str, language: str | None = None) -> Listing:
    """The whole of a text."""
    lines = [printable(line.rstrip().expandtabs())[:_LONGEST_LINE] for line in text.split("\n")]
    shown = list(map(escape, lines))
    if language:
        lexer = get_lexer_by_name(language, stripnl=False)
        html = highlight("\n".join([*lines, ""]), lexer, HtmlFormatter(nowrap=True))
        shown = list(map(Markup, html.split("\n")[: len(lines)]))
    while lines and not lines[-1]:
        lines.pop()
    return Listing(title, [(n + 1, shown[n], "") for n in range(len(lines))])


def fortran_listing(source: SourceFile) -> Listing:
    """As its author has it."""
    language = "fortranfixed" if source.is_fixed_form and source.form.columns == 72 else "fortran"
    return listing_of(PurePath(source.name).name, (source.written or source).text, language)


def coverage_listings(sources: Sequence[SourceFile], coverage: Coverage) -> Iterator[Listing]:
    """The units that count towards the coverage, with what was not reached marked."""
    for source in sources:
        counted = {site.line for site in coverage.sites if site.file == source.name}
        units = (
            unit for unit in source.units if any(s.first_line in counted for s in unit.executable)
        )
        if shown := {line for unit in units for line in unit.lines}:
            marks = {s.line: "one-way" for s in coverage.one_way_lines if s.file == source.name}
            marks |= {s.line: "unreached" for s in coverage.missed_lines if s.file == source.name}
            yield fortran_listing(source).only(shown).marked(marks)


def file_listing(path: Path) -> Listing | None:
    """None if it is no source that can be read."""
    with suppress(OSError, ValueError):
        text = path.read_text(encoding="utf-8", errors="replace")
        return listing_of(path.name, text, _LANGUAGES.get(path.suffix))
    return None


def port_listing(port: NamedPort) -> Listing | None:
    """The file that a port's name or command leads to. For what is compiled, one named like it."""
    words, _, function = port.target.rpartition(":")
    if port.kind == "command":
        words, function = port.target, ""
    with suppress(OSError, ValueError):
        for word in shlex.split(words) if port.kind == "command" else [words]:
            path = port.folder / word
            stems = [path.name, path.name.partition(".")[0].removeprefix("lib")]
            files = [path] * (path.suffix in _LANGUAGES)
            files += [path.parent / f"{stem}{suffix}" for stem in stems for suffix in _LANGUAGES]
            files += [port.folder / f"{word.replace('.', '/')}.py"] * (port.kind == "function")
            if (file := next(filter(Path.is_file, files), None)) and (found := file_listing(file)):
                return _from_its_function(found, function)
    return None


def _from_its_function(listing: Listing, function: str) -> Listing:
    name = re.compile(rf'class="nf">{re.escape(str(escape(function)))}<')
    first = next((n for n, line, _ in listing.lines if name.search(line)), 1)
    return listing.only(range(first, first + _MOST_UNMARKED))
