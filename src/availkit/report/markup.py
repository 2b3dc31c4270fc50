"""From code, LaTeX and Markdown to HTML. Everything is escaped unless it comes from here."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from availkit.report.transcript import Transcript

_LEXERS = {"fortran": "fortranfixed", "csv": "text"}
_FORMATTER = HtmlFormatter(nowrap=True)

# A formula is a row of equations, each of which may go on a line of its own on a narrow screen.
_BETWEEN_EQUATIONS = re.compile(r"(?<=,)\s*\\q?quad\b")

# An option with its value, or any other word.
_PHRASE = re.compile(r"--\S+ (?!--)\S+|\S+")


class ConsoleEntry(NamedTuple):
    """One command of a console block, and any lines that the lesson quotes from its output."""

    #: A backslash ends each of its lines but the last.
    command: str
    output: str


def console_entries(block: str) -> Iterator[ConsoleEntry]:
    """The commands of a console block, without their comments, which are for the tests."""
    for entry in re.split(r"(?m)^\$ ", block)[1:]:
        line, output = re.split(r"(?<!\\)\n", entry, maxsplit=1)
        yield ConsoleEntry(line.partition("  # ")[0], output.rstrip())


def file_name(block: Token) -> str | None:
    """The name under which a fenced block is to be saved, if it has one."""
    title = re.search(r'title="(.+?)"', block.info)
    return title[1] if title else None


def command(line: str) -> Markup:
    """A command that wraps between its options, and never inside one or before its value."""
    phrases = _PHRASE.findall(line.replace("\\\n", ""))
    words = Markup(" ").join(Markup('<span class="phrase">{}</span>').format(p) for p in phrases)
    opening = '<pre class="code command" tabindex="0"><span class="gp">$ </span>'
    return Markup(opening + "{}</pre>").format(words)


@cache
def highlighted(text: str, language: str) -> Markup:
    """Code, to go inside a `pre`."""
    lexer = get_lexer_by_name(_LEXERS.get(language, language))
    return Markup(highlight(text, lexer, _FORMATTER).rstrip("\n"))


def paired(text: str, language: str, pairs: Mapping[int, Sequence[int]]) -> Markup:
    """Highlighted code, in which each line that has counterparts carries their pairs' numbers."""
    opening = Markup('<span class="line" data-pairs="{}">{}</span>')
    return Markup("\n").join(
        opening.format(" ".join(map(str, pairs[place])), line) if place in pairs else line
        for place, line in enumerate(highlighted(text, language).split("\n"))
    )


def formula(latex: str) -> Markup:
    """A displayed formula, in MathML."""
    parts = _BETWEEN_EQUATIONS.split(latex.strip())
    equations = "".join(_mathml(part, "block") for part in parts)
    return Markup(f'<div class="formula" tabindex="0">{equations}</div>')


def prose(text: str) -> Markup:
    """Plain text from a golden file or a description, where only backticks mean anything."""
    return Markup(re.sub(r"`(.+?)`", r"<code>\1</code>", str(escape(" ".join(text.split())))))


def markdown(text: str, transcript: Transcript) -> Markup:
    """A lesson. It may hold HTML, `math` blocks, and formulas between dollar signs.

    Its commands and its Python are run in order, and each is followed by what it printed.
    """
    parser = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
    parser.inline.ruler.before("escape", "math", _inline_math)
    # Plain text: markdown-it-py 3 adds it to a string, which Markup would escape.
    parser.add_render_rule("fence", lambda _, tokens, at, *__: str(_block(tokens[at], transcript)))
    parser.add_render_rule("table_open", lambda *_: '<div class="scroll" tabindex="0"><table>')
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    return Markup(parser.render(text))


def one_line(html: str) -> Markup:
    """HTML that Markdown will pass through whole. A blank line inside would end it."""
    return Markup(str(html).strip().replace("\n", "&#10;"))


def _mathml(latex: str, display: str) -> str:
    return re.sub(r' xmlns="[^"]*"', "", convert(latex, display=display))


def _inline_math(state: StateInline, silent: bool) -> bool:
    match = re.compile(r"\$([^$]+)\$").match(state.src, state.pos)
    if match:
        if not silent:
            state.push("html_inline", "", 0).content = _mathml(match[1], "inline")
        state.pos = match.end()
    return bool(match)


def _block(block: Token, transcript: Transcript) -> Markup:
    language = block.info.split()[0]
    if language == "math":
        return formula(block.content)
    if language == "console":
        return Markup("").join(_ran(entry, transcript) for entry in console_entries(block.content))
    code = Markup('<pre class="code {}" tabindex="0">{}</pre>')
    code = code.format(language, highlighted(block.content, language))
    if name := file_name(block):
        transcript.save(name, block.content)
        return Markup('<p class="file">Save as <code>{}</code></p>').format(name) + code
    return code + _output(transcript.python(block.content)) if language == "python" else code


def _ran(entry: ConsoleEntry, transcript: Transcript) -> Markup:
    shown = command(entry.command) + _output(transcript.command(entry.command))
    if entry.output and not transcript.has_fortran:
        note = Markup('<p class="file">With a Fortran compiler, the output has these lines:</p>')
        shown += note + _output(entry.output)
    return shown


def _output(text: str) -> Markup:
    return (
        Markup('<pre class="code output" tabindex="0">{}</pre>').format(text) if text else Markup()
    )
