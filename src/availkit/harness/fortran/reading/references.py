"""What a statement reads, sets and calls. Names here are in lower case."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from availkit.harness.fortran.reading.statements import (
    Statement,
    bracketed,
    outer_level,
    split_outer,
)

_NAME = re.compile(r"(?<![\w$%.])[a-z][\w$]*")
_DOTTED = re.compile(r"\.(?:eq|ne|lt|le|gt|ge|and|or|not|eqv|neqv|xor|true|false)\.")
_KEYWORDS = re.compile(
    r"(?:\w+:(?=do|if|select))?(?:(?:else)?if(?=\()|do\d*,?(?:while)?|goto\d*|return|print\d*|write"
    r"|selectcase|case|where|forall|associate|stop|else\w*$|end\w*$|continue$|exit\w*$|cycle\w*$)"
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
    #: The names that it then sets, as `designated` gives them.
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


def designated(expression: str) -> tuple[str, ...]:
    """If an expression is just a variable or a part of one: its name, and then %name for each
    component on the way."""
    is_designator = re.fullmatch(r"[a-z][\w$]*(\(\))*(%[a-z]\w*(\(\))*)*", outer_level(expression))
    return tuple(re.findall(r"%?[\w$]+", outer_level(expression))) if is_designator else ()


@lru_cache(maxsize=2**16)
def effects(statement: Statement) -> tuple[Effect, ...]:
    """A statement's steps: two for a one-line IF, and otherwise one."""
    return tuple(_effects(statement))


def _effects(statement: Statement) -> Iterator[Effect]:
    code = _DOTTED.sub(" ", statement.code.lower())
    if statement.guarded:
        yield Effect(bracketed(code.removeprefix("if"))[0])
        yield from (one._replace(is_conditional=True) for one in effects(statement.guarded[1]))
    elif statement.assigned:
        end = len("".join(statement.assigned.split()))
        target = code[:end]
        subscripts = re.sub(r"^[\w$]+|%\w+(?=[^)]*(\(|$))", "", target)
        yield Effect(subscripts + code[end:], designated(target))
    elif bound := re.match(
        r"call([a-z][\w$]*)(?:\([^()]*\))?(?:%\w+(?:\([^()]*\))??)+(?=\(|$)", code
    ):
        # What a type's procedure does with its variable, we cannot tell.
        arguments = ",".join([bound[1], *split_outer(bracketed(code[bound.end() :])[0])])
        yield Effect(arguments, call=Reference("%", split_outer(arguments), is_call=True))
    elif call := re.match(r"call([a-z][\w$]*)", code):
        arguments = bracketed(code[call.end() :])[0]
        yield Effect(arguments, call=Reference(call[1], split_outer(arguments), is_call=True))
    elif statement.loop and statement.loop.variable:
        yield Effect(code.partition("=")[2], (statement.loop.variable.lower(),))
    elif code.startswith("read"):
        control, items = bracketed(code.removeprefix("read"))
        yield Effect(control, tuple(_read_into(items)))
    elif code.startswith("allocate("):
        made = split_outer(bracketed(code.removeprefix("allocate"))[0].rpartition("::")[2])
        bounds = ",".join(re.sub(r"^[\w$%]+", "", one) for one in made)
        yield Effect(bounds, tuple(name for one in made for name in designated(one)))
    else:
        keywords = _KEYWORDS.match(code)
        yield Effect(code[keywords.end() if keywords else 0 :].removesuffix("then"))


def _read_into(items: str) -> Iterator[str]:
    for item in split_outer(items):
        yield from _read_into(item[1:-1]) if item.startswith("(") else designated(item)
