"""The API reference, from the docstrings."""

import ast
import doctest
import inspect
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from scripts.docs.docstrings import attributes, entries, sections
from scripts.docs.library import MAIN, TOPICS, Topic
from scripts.docs.markdown import page, prose

_LEFT_TO_HELP = ("Notes", "References")
_MORE = "`help()` adds each function's notes on its method, and its references."
_BEYOND = (
    "The other functions under `availkit.pyport` are the steps that these are built from, and "
    "`help()` explains their arguments. Each restored Fortran routine is a function in "
    "`availkit.wrappers.PROGRAM`. Its port has the same name and arguments, in "
    "`availkit.pyport.historic.PROGRAM`. PROGRAM is `kuo1981_bayes`, `kuo1981_summary`, "
    "`kuo1981_survival`, `mccahon1980` or `aba1981`. References such as Kuo (1981) are cited in "
    "full in the [README](../README.md), and the [glossary](glossary.md) defines the terms."
)


def api_pages() -> dict[str, str]:
    """The main page and that of each topic, by path."""
    contents = "\n".join(f"- [{topic.title}](api/{name}.md)" for name, topic in TOPICS.items())
    pages = {f"docs/api/{name}.md": page(_topic(topic)) for name, topic in TOPICS.items()}
    return pages | {"docs/api.md": page(_topic(MAIN, contents, prose(_BEYOND)))}


def _topic(topic: Topic, *preface: str) -> Iterator[str]:
    yield from (f"# {topic.title}", prose(f"{topic.introduction} {_MORE}"), *preface)
    said: dict[str, str] = {}
    for module, name, member in topic.members():
        yield f"## {module}.{name}"
        parts = sections(member)
        if "Parameters" in parts:
            call = textwrap.fill(name + _signature(member), 96, subsequent_indent="    ")
            yield f"```text\n{call}\n```"
        yield parts.pop("")
        for heading, text in parts.items():
            if heading == "Parameters":
                lines = {_entry(*one): one[0].partition(" : ")[0] for one in entries(text)}
                yield "\n".join(f"- {line}" for line in _once(lines, name, said))
            elif heading in ("Returns", "Raises"):
                yield from (prose(f"{heading} {_entry(*one)}") for one in entries(text))
            elif heading == "Examples":
                yield "\n".join(["```pycon", *_imports(text, module, member), text, "```"])
            elif heading not in _LEFT_TO_HELP or f"the {heading}" in parts.get("Parameters", ""):
                yield from (f"**{heading}**", text)
        if inspect.isclass(member) and (rows := [row for row in attributes(member) if row[1]]):
            lines = {_entry(", ".join(names), text): ", ".join(names) for names, text in rows}
            yield "Attributes:"
            yield "\n".join(f"- {line}" for line in _once(lines, name, said))


def _once(lines: Mapping[str, str], owner: str, said: dict[str, str]) -> Iterator[str]:
    """`lines` has the names that each explains. Those which the page has had are only named."""
    earlier = defaultdict[str, list[str]](list)
    for line, names in lines.items():
        if said.setdefault(line, owner) == owner:
            yield line
        else:
            earlier[said[line]].append(names)
    for first, repeated in earlier.items():
        yield _entry(", ".join(repeated), f"As in `{first}`.")


def _entry(term: str, description: str) -> str:
    names, _, kind = term.partition(" : ")
    return f"`{names}` ({kind}): {description}" if kind else f"`{names}`: {description}"


def _signature(member: Any) -> str:
    empty = inspect.Parameter.empty
    parameters = [
        # A function's repr holds its address, which differs from run to run.
        one.replace(annotation=empty, default=_Name(one.default.__name__))
        if inspect.isfunction(one.default)
        else one.replace(annotation=empty)
        for one in inspect.signature(member).parameters.values()
    ]
    return str(inspect.Signature(parameters))


class _Name(str):
    def __repr__(self) -> str:
        return str(self)


def _imports(examples: str, public_module: str, member: Any) -> Iterator[str]:
    """Import what a docstring's examples take from the module that they stand in."""
    code = "".join(one.source for one in doctest.DocTestParser().get_examples(examples))
    nodes = list(ast.walk(ast.parse(code)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    used -= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    home = vars(sys.modules[member.__module__])
    for name in sorted(used & home.keys()):
        if inspect.ismodule(value := home[name]):
            yield f">>> import {value.__name__} as {name}"
        else:
            is_exported = hasattr(sys.modules[public_module], name)
            yield f">>> from {public_module if is_exported else member.__module__} import {name}"
