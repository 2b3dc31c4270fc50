"""Small arithmetic expressions, such as an array's length, computed by Fortran's rules."""

import ast
import math
import operator
import re
from collections.abc import Callable
from functools import cache
from typing import Any

_NAME = re.compile(r"(?<![\w.$])[A-Za-z][\w$]*")
_HIGHEST_POWER = 64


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


def evaluate(expression: str, value_of: Callable[[str], float]) -> float:
    """The value of + - * / **, max, min, abs and mod. Raises ValueError for anything else."""

    def value(node: ast.AST) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return number
            case ast.Name(id=name):
                return value_of(name.removeprefix("_").replace("__S", "$"))
            case ast.UnaryOp(op=op, operand=operand):
                return _OPERATORS[type(op)](value(operand))
            case ast.BinOp(left=left, op=op, right=right):
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return _FUNCTIONS[name.removeprefix("_")](*map(value, arguments))
        raise KeyError

    try:
        return value(_parsed(expression))  # type: ignore[no-any-return]
    except (SyntaxError, KeyError, TypeError, ArithmeticError, RecursionError):
        raise ValueError(f"the expression {expression!r} cannot be computed") from None


@cache
def _parsed(expression: str) -> ast.expr:
    """Each name gets a prefix, since Fortran's may be Python's keywords."""
    text = _NAME.sub(lambda name: "_" + name[0].lower().replace("$", "__S"), expression.strip())
    return ast.parse(text, mode="eval").body
