"""What a statement reads, sets and calls. Names here are in lower case."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from availkit.harness.fortran.reading.statements import Statement, bracketed, split_outer

_NAME = re.compile(r"(?<![\w$%.])[a-z][\w$]*")
_DOTTED = re.compile(r"\.(?:eq|ne|lt|le|gt|ge|and|or|not|eqv|neqv|xor|true|false)\.")
_KEYWORDS = re.compile(
    r"(?:\w+:(?=do|if|select))?(?:(?:else)?if(?=\()|do\d*,?(?:while)?|goto\d*|return|print\d*|write"
    r"|selectcase|case|where|forall|allocate|stop|else\w*$|end\w*$|continue$|exit\w*$|cycle\w*$)"
)


class Reference(NamedTuple):
    """A name with brackets after it, or after CALL: a procedure, or an element of an array."""

    name: str
    arguments: list[str]
    is_call: bool


class Effect(NamedTuple):
    """One step of a statement."""

    #: The expressions that it computes, with their keywords gone.
    expression: str
    #: The names that it then sets.
    sets: tuple[str, ...] = ()
    call: Reference | None = None
    is_conditional: bool = False

    def references(self) -> Iterator[Reference]:
        """The CALL, and every name that has brackets after it."""
        if self.call:
            yield self.call
        for name in _NAME.finditer(self.expression):
            if self.expression[name.end() :].startswith("("):
                inner = bracketed(self.expression[name.end() :])[0]
                yield Reference(name[0], split_outer(inner), is_call=False)


def names(expression: str) -> list[str]:
    """Every name in an expression, as often as it occurs."""
    return _NAME.findall(expression)


def designated(expression: str) -> str | None:
    """The variable's name, if the expression is just a variable or a part of one."""
    name = _NAME.match(expression)
    return name[0] if name and not bracketed(expression[name.end() :])[1] else None


def effects(statement: Statement) -> Iterator[Effect]:
    """A statement's steps: two for a one-line IF, and otherwise one."""
    code = _DOTTED.sub(" ", statement.code.lower())
    if statement.guarded:
        yield Effect(bracketed(code.removeprefix("if"))[0])
        yield from (one._replace(is_conditional=True) for one in effects(statement.guarded[1]))
    elif statement.assigned:
        target = names(code)[0]
        yield Effect(code.removeprefix(target), (target,))
    elif call := re.match(r"call([a-z][\w$]*)", code):
        arguments = bracketed(code[call.end() :])[0]
        yield Effect(arguments, call=Reference(call[1], split_outer(arguments), is_call=True))
    elif statement.loop and statement.loop.variable:
        yield Effect(code.partition("=")[2], (statement.loop.variable.lower(),))
    elif code.startswith("read"):
        control, items = bracketed(code.removeprefix("read"))
        yield Effect(control, tuple(filter(None, map(designated, split_outer(items)))))
    else:
        keywords = _KEYWORDS.match(code)
        yield Effect(code[keywords.end() if keywords else 0 :].removesuffix("then"))
