"""Reading a type, such as REAL*8 or CHARACTER(LEN=3), and gfortran's numbers for its kinds."""

import re
from typing import NamedTuple

from availkit.harness.fortran.reading.statements import bracketed, split_outer

TYPE = re.compile(
    r"doubleprecision|doublecomplex|real|integer|complex|logical|character|byte"
    r"|(?:type|class|procedure)(?=\()"
)
#: Those of iso_fortran_env and iso_c_binding.
NAMED_KINDS = {
    **dict.fromkeys(("int8", "c_bool", "c_char"), 1),
    **dict.fromkeys(("int16", "c_short"), 2),
    **dict.fromkeys(("int32", "real32", "c_int", "c_int32_t", "c_float", "c_float_complex"), 4),
    **dict.fromkeys(("int64", "real64", "c_long", "c_int64_t", "c_double", "c_double_complex"), 8),
    "real128": 16,
}
_SYNONYMS = {
    "doubleprecision": ("real", "8"),
    "doublecomplex": ("complex", "8"),
    "byte": ("integer", "1"),
}
#: Each kind of real, with its decimal digits and its range of exponents.
_REALS = ((4, 6, 37), (8, 15, 307), (10, 18, 4931), (16, 33, 4931))
_INTEGERS = ((1, 2), (2, 4), (4, 9), (8, 18), (16, 38))


class TypeSpec(NamedTuple):
    """A type, with expressions for its kind and its length."""

    type: str
    kind: str
    length: str = "1"


def read_type(code: str) -> tuple[TypeSpec, str]:
    """The type that lower-case `code` begins with, and the rest of it."""
    if not (word := TYPE.match(code)):
        raise ValueError(f"{code} is not a type")
    name, rest = word[0], code[word.end() :]
    if name in _SYNONYMS:
        return TypeSpec(*_SYNONYMS[name]), rest
    if size := re.match(r"\*(\d+)", rest):
        kind = str(int(size[1]) // (2 if name == "complex" else 1))
        spec = TypeSpec(name, "1", size[1]) if name == "character" else TypeSpec(name, kind)
        return spec, rest[size.end() :]
    selector, rest = bracketed(rest.removeprefix("*"))
    if name in ("type", "class", "procedure"):
        return TypeSpec(f"{name}({selector})", "0"), rest
    if name == "character":
        lengths = (one for one in split_outer(selector) if not one.startswith("kind="))
        return TypeSpec(name, "1", next(lengths, "1").removeprefix("len=")), rest
    return TypeSpec(name, selector.removeprefix("kind=") or "4"), rest


def with_kinds_known(expression: str) -> str:
    """With KIND, SELECTED_REAL_KIND and SELECTED_INT_KIND of plain numbers worked out."""
    expression = re.sub(r"\bkind\(\(?([-\d.][^(),]*)(?:,[^()]*\))?\)", _kind_of_number, expression)
    return re.sub(r"selected_(real|int)_kind\(([\dpr=,]+)\)", _selected_kind, expression)


def _kind_of_number(call: re.Match[str]) -> str:
    number, _, suffix = call[1].partition("_")
    return suffix or ("8" if "d" in number else "16" if "q" in number else "4")


def _selected_kind(call: re.Match[str]) -> str:
    asked = {"p": 0, "r": 0}
    for default, part in zip("pr" if call[1] == "real" else "r", call[2].split(","), strict=False):
        keyword, _, number = part.rpartition("=")
        asked[keyword or default] = int(number)
    if call[1] == "int":
        return str(next((kind for kind, digits in _INTEGERS if digits >= asked["r"]), 0))
    return str(next((kind for kind, p, r in _REALS if p >= asked["p"] and r >= asked["r"]), 0))
