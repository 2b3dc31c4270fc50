"""Reading a system's expression, such as "series(a, parallel(b, c))". It is never evaluated."""

import re
from collections.abc import Callable
from typing import NamedTuple

from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.systems.structure import Gate, Structure
from availkit.suggestions import did_you_mean
from availkit.wording import counted, quoted

_GATES = ("series", "parallel", "kofn")
_DEEPEST = 50
# A bare name may hold spaces and apostrophes. One with a comma or a bracket needs quotes.
_TOKEN = re.compile(
    r"""(?P<mark>[(),]) | "(?P<double>[^"]*)" | '(?P<single>[^']*)'(?=\s*(?:[(),]|$))
    | (?P<bare>[^(),\s][^(),]*)""",
    re.VERBOSE,
)


class _Token(NamedTuple):
    #: "(", ")", ",", "name" or "end".
    kind: str
    text: str
    position: int


def parse_system(expression: str, spell: Callable[[str], str] = str) -> Structure:
    """The structure that an expression describes. `spell` gives each name its standard spelling.

    >>> parse_system("series(main pump, kofn(2, a, b, 'c (spare)'))")
    Gate(needed=2, inputs=('main pump', Gate(needed=2, inputs=('a', 'b', 'c (spare)'))))
    """
    if not isinstance(expression, str):
        raise InputError(
            f"{option('system')} takes a text such as 'series(a, parallel(b, c))', "
            f"not a {type(expression).__name__}"
        )
    tokens = [
        _Token("end", "", len(expression)),
        *map(_token, [*_TOKEN.finditer(expression)][::-1]),
    ]
    structure = _structure(tokens, spell, depth=0)
    _take(tokens, ("end",), "nothing more")
    return structure


def _token(match: re.Match[str]) -> _Token:
    text = match[str(match.lastgroup)].strip()
    token = _Token(text if match["mark"] else "name", text, match.start())
    if match["bare"] and text.startswith('"'):
        raise _refusal(token, "this quotation mark is never closed")
    return token


def _structure(tokens: list[_Token], spell: Callable[[str], str], depth: int) -> Structure:
    """Takes one name or gate from the tokens, which are in reverse order."""
    first = _take(tokens, ("name",), "a component's name, or series(, parallel( or kofn(")
    if tokens[-1].kind != "(":
        return spell(first.text)
    tokens.pop()
    gate = first.text.lower()
    if gate not in _GATES:
        hint = did_you_mean(gate, _GATES) or "; put a name that has brackets in quotes"
        raise _refusal(first, f"{quoted(first.text)} is not series, parallel or kofn{hint}")
    if depth == _DEEPEST:
        raise _refusal(first, f"brackets may be nested at most {_DEEPEST} deep")
    needed = _number_needed(tokens) if gate == "kofn" else 1
    inputs = [_structure(tokens, spell, depth + 1)]
    while _take(tokens, (",", ")"), "a comma or a closing bracket").kind == ",":
        inputs.append(_structure(tokens, spell, depth + 1))
    if needed > len(inputs):
        raise _refusal(first, f"kofn needs {needed} up, but has {counted(len(inputs), 'input')}")
    return Gate(len(inputs) if gate == "series" else needed, tuple(inputs))


def _number_needed(tokens: list[_Token]) -> int:
    token = tokens.pop()
    if not re.fullmatch("[1-9][0-9]{0,8}", token.text):
        raise _refusal(
            token, "kofn begins with how many must be up, 1 or more, as in kofn(2, a, b, c)"
        )
    _take(tokens, (",",), "a comma, and then the components")
    return int(token.text)


def _take(tokens: list[_Token], kinds: tuple[str, ...], wanted: str) -> _Token:
    token = tokens.pop()
    if token.kind not in kinds or (token.kind == "name" and not token.text):
        found = "the end" if token.kind == "end" else quoted(token.text)
        raise _refusal(token, f"expected {wanted}, but found {found}")
    return token


def _refusal(token: _Token, cause: str) -> InputError:
    return InputError(f"{option('system')}, character {token.position + 1}: {cause}")
