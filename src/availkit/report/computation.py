"""Python source without its argument checks, so that it can be read beside the Fortran.

A check hands back the values that it was given, so those values can stand in its place. The edits
are made to the text, which keeps its comments and layout.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

_CHECKING_MODULES = ("availkit.checks", "availkit.arguments", "availkit.alignment")
_CHECKING_FUNCTIONS = re.compile(r"_check|checked_\w+|_arguments|_at_least|_require|as_durations")
#: The types of a check's parameters that hold a name for its message, or an array checked earlier.
_CONTEXT = (str, NDArray[np.float32])

#: Expressions that need no brackets inside another.
_TERMS = (ast.Name, ast.Attribute, ast.Call, ast.List, ast.ListComp)

_Namespace = Mapping[str, Any]
#: Where a piece of the UTF-8 text starts and ends, and what replaces it.
_Edit = tuple[int, int, bytes]


def computation(definition: str, namespace: _Namespace) -> str:
    """A function or class with no checks, no decorator, and one sentence of its docstring.

    Of a function that is itself a check, nothing is left.
    """
    text = textwrap.dedent(definition).encode() + b"\n"
    if _only_checks(ast.parse(text).body[0], namespace):
        return ""
    for find in (_summary, _checking_statements, _checking_blocks, _checks_in_expressions):
        while edit := next(find(text, namespace), None):
            start, end, replacement = edit
            text = text[:start] + replacement + text[end:]
    return text.decode().rstrip()


def _summary(text: bytes, namespace: _Namespace) -> Iterator[_Edit]:
    node = ast.parse(text).body[0]
    assert isinstance(node, ast.FunctionDef | ast.ClassDef)
    if node.lineno > 1:
        yield 0, _offset(text, node.lineno), b""
    if docstring := ast.get_docstring(node):
        sentence = " ".join(re.split(r"(?<=\.)\s", docstring)[0].split())
        if sentence != docstring:
            yield *_span(text, node.body[0]), f'"""{sentence}"""'.encode()


def _checking_statements(text: bytes, namespace: _Namespace) -> Iterator[_Edit]:
    """Drop each statement that only checks. If it renames an argument, say so in a comment."""
    statements = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.stmt)]
    # Last first, since a statement takes the comment above it along.
    for node in sorted(statements, key=lambda node: -(node.end_lineno or 0)):
        match node:
            case ast.stmt() if _only_checks(node, namespace):
                yield *_lines(text, node), b""
            case ast.If(orelse=[ast.Raise() as refusal]):
                yield _lines(text, node.body[-1])[1], _lines(text, refusal)[1], b""
            case ast.Assign([target], value) if _is_checked(value, namespace):
                values = [ast.unparse(one) for one in _values(value, namespace)]
                if all(map(str.isidentifier, values)):
                    yield *_lines(text, node), _renaming(target, values, _rounds(value, namespace))


def _checking_blocks(text: bytes, namespace: _Namespace) -> Iterator[_Edit]:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.With) and _check_called(node.items[0].context_expr, namespace):
            start, end = _offset(text, node.lineno), _lines(text, node)[1]
            body = text[_offset(text, node.lineno + 1) : end]
            yield start, end, re.sub(rb"(?m)^    ", b"", body)


def _checks_in_expressions(text: bytes, namespace: _Namespace) -> Iterator[_Edit]:
    for parent in ast.walk(ast.parse(text)):
        for node in ast.iter_child_nodes(parent):
            call = node.value if isinstance(node, ast.Starred) else node
            if isinstance(node, ast.expr) and _check_called(call, namespace):
                assert isinstance(call, ast.expr)
                values = _values(call, namespace)
                source = b", ".join(text[slice(*_span(text, value))] for value in values)
                is_one_term = len(values) == 1 and isinstance(values[0], _TERMS)
                is_whole = isinstance(parent, ast.stmt) and b"\n" not in source
                is_bare = is_one_term or is_whole or call is not node
                yield *_span(text, node), source if is_bare else b"(" + source + b")"


def _only_checks(statement: ast.stmt, namespace: _Namespace) -> bool:
    match statement:
        case ast.Expr(value):
            return bool(_check_called(value, namespace))
        case ast.If(body=body, orelse=[]) | ast.For(body=body):
            refuses = isinstance(body[-1], ast.Raise)
            return refuses or all(_only_checks(part, namespace) for part in body)
        case ast.FunctionDef(name) if _CHECKING_FUNCTIONS.fullmatch(name):
            return True
        case ast.FunctionDef(body=body):
            return all(_only_checks(part, namespace) for part in body)
    return False


def _is_checked(node: ast.expr, namespace: _Namespace) -> bool:
    return all(_check_called(part, namespace) for part in _parts(node))


def _check_called(node: ast.AST, namespace: _Namespace) -> str | None:
    """The name of the check that an expression is a call of, if it is one."""
    if not isinstance(node, ast.Call):
        return None
    name = ast.unparse(node.func)
    home = getattr(_function(name, namespace), "__module__", None) or ""
    if home.startswith(_CHECKING_MODULES) or _CHECKING_FUNCTIONS.fullmatch(name.split(".")[-1]):
        return name
    return None


def _function(name: str, namespace: _Namespace) -> Callable[..., Any] | None:
    owner, _, member = name.rpartition(".")
    found = getattr(namespace.get(owner), member, None) if owner else namespace.get(name)
    return found if inspect.isfunction(found) else None


def _values(node: ast.expr, namespace: _Namespace) -> list[ast.expr]:
    """What an expression comes to, once each check in it has handed back its values."""
    if isinstance(node, ast.Tuple):
        return [value for part in node.elts for value in _values(part, namespace)]
    function = _function(_check_called(node, namespace) or "", namespace)
    if not (function and isinstance(node, ast.Call)):
        return [node]
    signature = inspect.signature(function)
    parameters = signature.parameters
    if any(one.kind is one.VAR_KEYWORD for one in parameters.values()):
        return [keyword.value for keyword in node.keywords]
    given = dict(zip(parameters, node.args, strict=False))
    values = [value for name, value in given.items() if parameters[name].annotation not in _CONTEXT]
    returned = signature.return_annotation
    if get_origin(returned) is not tuple:
        values = [given.get("values", values[0])]
    elif ... not in get_args(returned):
        values = values[: len(get_args(returned))]
    return [inner for value in values for inner in _values(value, namespace)]


def _rounds(check: ast.expr, namespace: _Namespace) -> bool:
    """Whether a check also converts to single precision, which is a part of the computation."""
    function = _function(_check_called(check, namespace) or "", namespace)
    return bool(function and "float32" in str(inspect.signature(function).return_annotation))


def _renaming(target: ast.expr, values: list[str], is_rounded: bool) -> bytes:
    names = [ast.unparse(name) for name in _parts(target)]
    meanings = values if len(names) > 1 else [f"({', '.join(values)})" if values[1:] else values[0]]
    pairs = [
        f"{new} stands for {old}" for new, old in zip(names, meanings, strict=True) if new != old
    ]
    ending = ", in single precision." if is_rounded else "."
    return f"{' ' * target.col_offset}# {', '.join(pairs)}{ending}\n".encode() if pairs else b""


def _parts(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]


def _offset(text: bytes, line: int) -> int:
    return sum(map(len, text.splitlines(keepends=True)[: line - 1]))


def _span(text: bytes, node: ast.stmt | ast.expr) -> tuple[int, int]:
    assert node.end_lineno is not None
    assert node.end_col_offset is not None
    start = _offset(text, node.lineno) + node.col_offset
    return start, _offset(text, node.end_lineno) + node.end_col_offset


def _lines(text: bytes, statement: ast.stmt) -> tuple[int, int]:
    """The span of a statement's whole lines, and of any comment above them."""
    assert statement.end_lineno is not None
    lines, first = text.splitlines(), statement.lineno
    while first > 1 and lines[first - 2].lstrip().startswith(b"#"):
        first -= 1
    return _offset(text, first), _offset(text, statement.end_lineno + 1)
