"""Reading numpydoc docstrings, and the comments on a class's fields."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import takewhile


def sections(member: object) -> dict[str, str]:
    """A docstring's text by its headings. What comes before the first is under ""."""
    summary, *rest = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(member) or "")
    found = {"": summary} | dict(zip(rest[::2], rest[1::2], strict=True))
    return {heading: text.strip("\n") for heading, text in found.items()}


def entries(section: str) -> list[tuple[str, str]]:
    """The "name : type" lines of a section such as Parameters, each with its description."""
    parts = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", section))
    return [(term, " ".join(text.split())) for term, _, text in parts if term]


def documented_parameters(member: object) -> list[str]:
    """The names under Parameters, in their order."""
    terms = (term for term, _ in entries(sections(member).get("Parameters", "")))
    return [name for term in terms for name in term.partition(" : ")[0].split(", ")]


def attributes(kind: type) -> list[tuple[list[str], str]]:
    """A class's public fields, properties and methods, inherited ones first, with their meanings.

    A field's meaning is the `#:` comment above it. A field with none shares that of the one before.
    """
    found: list[tuple[list[str], str]] = []
    for owner in reversed(kind.__mro__):
        if owner.__module__.startswith("availkit."):
            own: list[tuple[list[str], str]] = []
            for names, meaning in _own_attributes(owner):
                if meaning or not own:
                    own.append((names, meaning))
                else:
                    own[-1][0].extend(names)
            found += own
    return found


def _own_attributes(owner: type) -> Iterator[tuple[list[str], str]]:
    source = inspect.getsource(owner)
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.ClassDef)

    def comment(node: ast.stmt) -> str:
        above = (line.strip() for line in reversed(source.splitlines()[: node.lineno - 1]))
        lines = list(takewhile(lambda line: line.startswith("#: "), above))
        return " ".join(line.removeprefix("#: ") for line in reversed(lines))

    for node in definition.body:
        match node:
            case ast.AnnAssign(target=ast.Name(id=name)):
                yield [name], comment(node)
            case ast.FunctionDef(name="__init__"):
                for statement in filter(comment, node.body):
                    targets = ast.unparse(statement).partition(" = ")[0]
                    yield re.findall(r"self\.(\w+)", targets), comment(statement)
            case ast.FunctionDef(name=name) if not name.startswith("_"):
                if not any(ast.unparse(mark).endswith("property") for mark in node.decorator_list):
                    name += f"({', '.join(argument.arg for argument in node.args.args[1:])})"
                summary = (ast.get_docstring(node) or "").partition("\n\n")[0]
                yield [name], " ".join(summary.split())
