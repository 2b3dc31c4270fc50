"""Small arithmetic expressions, such as an array's length, computed by Fortran's rules."""

import ast
import math
import operator
import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

_NAME = re.compile(r"(?<![\w.$%])[A-Za-z][\w$%]*")
_HIGHEST_POWER = 64
#: In a condition: a text, one of Fortran's operators, or a name.
_TOKEN = re.compile(
    r"""('[^']*'|"[^"]*")|(\.[a-z]{2,5}\.|/=)|(?<![\w$])(?<!\d\.)[a-z][\w$%]*""", re.I
)
_IN_PYTHON = {
    **{".eq.": "==", ".ne.": "!=", ".lt.": "<", ".le.": "<=", ".gt.": ">", ".ge.": ">="},
    **{spelling: word for word in ("and", "or", "not") for spelling in (word, f".{word}.")},
    **{spelling: word.title() for word in ("true", "false") for spelling in (word, f".{word}.")},
    "/=": "!=",
}
_ERRORS = (SyntaxError, KeyError, TypeError, ArithmeticError, RecursionError)

#: Computes an expression, given what gives each name's value.
_Compiled = Callable[[Callable[[str], Any]], Any]


def _divide(top: float, bottom: float) -> float:
    is_whole = isinstance(top, int) and isinstance(bottom, int)
    return math.trunc(top / bottom) if is_whole else top / bottom


def _power(base: float, exponent: float) -> float:
    if abs(exponent) > _HIGHEST_POWER or abs(base) > 2**_HIGHEST_POWER:
        raise OverflowError
    return operator.pow(base, exponent)  # type: ignore[no-any-return]


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: _divide,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "max": max,
    "max0": max,
    "min": min,
    "min0": min,
    "abs": abs,
    "iabs": abs,
    "mod": lambda top, bottom: top - bottom * int(top / bottom),
}


def names_in(expression: str) -> set[str]:
    """The variables that an expression mentions, in lower case."""
    calls = {match[1].lower() for match in re.finditer(r"(\w+)\s*\(", expression)}
    return {name.lower() for name in _NAME.findall(expression)} - (calls & _FUNCTIONS.keys())


def names_in_condition(condition: str) -> set[str]:
    """The same for a condition."""
    words = (one[0].lower() for one in _TOKEN.finditer(condition) if not one[1])
    return set(words) - _IN_PYTHON.keys() - (_FUNCTIONS.keys() - names_in(condition))


def evaluate(expression: str, value_of: Callable[[str], float]) -> float:
    """The value of + - * / **, max, min, abs and mod. Raises ValueError for anything else."""
    try:
        if type(value := _compiled(expression)(value_of)) in (int, float):
            return value  # type: ignore[no-any-return]
    except _ERRORS:
        pass
    raise ValueError(f"the expression {expression!r} cannot be computed")


def holds(condition: str, value_of: Callable[[str], Any]) -> bool:
    """Whether a condition, in Python's or Fortran's spelling, is true. Raises ValueError."""
    try:
        if isinstance(value := _compiled(condition)(value_of), bool):
            return value
    except _ERRORS:
        pass
    raise ValueError(f"{condition!r} is not a condition")


@cache
def _compiled(expression: str) -> _Compiled:
    """Each name gets a prefix, since Fortran's may be Python's keywords."""

    def in_python(token: re.Match[str]) -> str:
        word = token[0].lower()
        return (
            token[1]
            or f" {_IN_PYTHON.get(word) or '_' + word.replace('$', '__S').replace('%', '__P')} "
        )

    return _of_node(ast.parse(_TOKEN.sub(in_python, expression).strip(), mode="eval").body)


def _of_node(node: ast.AST) -> _Compiled:
    def applied(function: Callable[..., Any], operands: list[ast.expr]) -> _Compiled:
        parts = list(map(_of_node, operands))
        return lambda value_of: function(*[part(value_of) for part in parts])

    match node:
        case ast.Constant(value=int() | float() | str() as constant):
            return lambda value_of: constant
        case ast.Name(id=written):
            name = written.removeprefix("_").replace("__S", "$").replace("__P", "%")
            return lambda value_of: value_of(name)
        case ast.UnaryOp(op=op, operand=operand):
            return applied(_OPERATORS[type(op)], [operand])
        case ast.BinOp(left=left, op=op, right=right):
            return applied(_OPERATORS[type(op)], [left, right])
        case ast.Call(func=ast.Name(id=written), args=arguments, keywords=[]):
            return applied(_FUNCTIONS[written.removeprefix("_")], arguments)
        case ast.BoolOp(op=op, values=values):
            return applied(lambda *own: (all if isinstance(op, ast.And) else any)(own), values)
        case ast.Compare(left=left, ops=ops, comparators=others):
            tests = [_OPERATORS[type(op)] for op in ops]
            return applied(
                lambda *own: all(
                    test(*pair) for test, pair in zip(tests, pairwise(own), strict=True)
                ),
                [left, *others],
            )
    raise KeyError
