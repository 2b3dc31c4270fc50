"""Python source without its argument checks, so that it can be read beside the Fortran."""

import ast
import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

_CHECKING_MODULES = ("availkit.checks", "availkit.arguments")


def computing_statements(function: ast.FunctionDef, namespace: Mapping[str, Any]) -> list[ast.stmt]:
    """A function's body, less its docstring, its opening checks, and later ones that only check."""
    kept: list[ast.stmt] = []
    for statement in function.body[bool(ast.get_docstring(function)) :]:
        match statement:
            case ast.Expr(value) if _is_check(value, namespace):
                pass
            case ast.Assign(value=value) if not kept and _is_check(value, namespace):
                pass
            case ast.If(body=[ast.Raise()], orelse=[]) if not kept:
                pass
            case _:
                kept.append(statement)
    return kept or function.body


def computing_lines(
    function: ast.FunctionDef, lines: list[str], namespace: Mapping[str, Any]
) -> Iterator[str]:
    """A function's text from `def` on, with its docstring's first sentence and no checks."""
    kept = computing_statements(function, namespace)
    yield from lines[function.lineno - 1 : function.body[0].lineno - 1]
    if docstring := ast.get_docstring(function):
        sentence = re.split(r"(?<=\.)\s", docstring)[0]
        yield f'    """{" ".join(sentence.split())}"""'
    arguments = {argument.arg for argument in ast.walk(function.args) if type(argument) is ast.arg}
    renamed = [
        name.id
        for statement in function.body
        if isinstance(statement, ast.Assign) and statement not in kept
        for name in ast.walk(statement.targets[0])
        if isinstance(name, ast.Name) and name.id not in arguments
    ]
    if renamed:
        yield f"    # The checked arguments: {', '.join(renamed)}"
    start = function.body[0].lineno - 1
    for statement in function.body:
        assert statement.end_lineno is not None
        if statement in kept:
            yield from lines[start : statement.end_lineno]
        start = statement.end_lineno


def _is_check(node: ast.AST, namespace: Mapping[str, Any]) -> bool:
    """Whether an expression checks arguments and computes nothing."""
    calls = [part for part in ast.walk(node) if isinstance(part, ast.Call)]
    checking = [call for call in calls if _calls_a_check(call, namespace)]
    others = {ast.unparse(call.func) for call in calls if call not in checking}
    outermost = node.elts if isinstance(node, ast.Tuple) else [node]
    return all(part in checking for part in outermost) and others <= {"len"}


def _calls_a_check(call: ast.Call, namespace: Mapping[str, Any]) -> bool:
    name = ast.unparse(call.func).partition(".")[0]
    home = inspect.getmodule(namespace[name]) if name in namespace else None
    return name.startswith("_check") or bool(home and home.__name__.startswith(_CHECKING_MODULES))
