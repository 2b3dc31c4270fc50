"""Reading the table of names that `gfortran -fdump-fortran-original` prints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_SYMBOL = re.compile(
    r"symtree: '(.*?)' *\|\| symbol: '(.*?)'(?: *\|\| binding_label: '(.*?)')?(.*)"
)
_BINDING = re.compile(r"(?:PROCEDURE|GENERIC).* :: (\w+) => (.*)")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "**": 3}
#: Stands in an expression for a part that has no plain spelling.
UNKNOWN = "?"


@dataclass
class Symbol:
    """A name, or a component of a type. Its texts are in lower case, but for its attributes."""

    #: What its own module calls it.
    name: str
    #: real, integer, logical, complex, character, derived, class or unknown.
    type: str = "unknown"
    kind: int = 0
    #: The name of a derived type, or the length of a text: * if assumed and : if deferred.
    detail: str = ""
    #: As they might be declared, such as "n", "0:3", ":" or "*".
    dimensions: tuple[str, ...] = ()
    attributes: set[str] = field(default_factory=set)
    #: The module that it comes from, if it is used from one.
    module: str = ""
    #: What it starts as, if anything. A long value is cut short.
    value: str = ""
    arguments: tuple[str, ...] = ()
    result: str = ""
    #: Of a procedure with BIND(C).
    label: str = ""
    #: The procedures that a generic name stands for.
    specifics: tuple[str, ...] = ()
    components: list["Symbol"] = field(default_factory=list)
    #: For each procedure of a type, what it stands for.
    bindings: dict[str, list[str]] = field(default_factory=dict)


@dataclass
class Namespace:
    """The names of one program unit."""

    name: str = ""
    depth: int = 0
    #: By what the unit calls them. A type's name is there with a capital, and a hidden one with @.
    symbols: dict[str, Symbol] = field(default_factory=dict)
    #: gfortran does not list the blank block.
    commons: dict[str, list[str]] = field(default_factory=dict)
    #: The names that share storage, by EQUIVALENCE.
    overlays: list[list[str]] = field(default_factory=list)


def read_dump(dump: str) -> Iterator[Namespace]:
    """Those of the units, each before those that it contains."""
    for indent, text in re.findall(
        r"(?ms)^( *)Namespace:[^\n]*\n(.*?)(?=^ *(?:code:|Namespace:)|\Z)", dump
    ):
        namespace, symbol = Namespace(depth=len(indent) // 2), Symbol("")
        for line in map(str.strip, text.split("\n")):
            key, _, rest = line.partition(":")
            if line.startswith("procedure name = "):
                namespace.name = line.removeprefix("procedure name = ")
            elif key == "common":
                _, block, names = rest.split("/")
                namespace.commons[block] = re.findall(r"[\w$]+", names)
            elif key == "Equivalence":
                namespace.overlays.append(re.findall(r":([\w$]+)", rest))
            elif named := _SYMBOL.match(line):
                symbol = Symbol(named[2], label=named[3] or "")
                if "from namespace" not in named[4]:
                    namespace.symbols[named[1]] = symbol
            else:
                _add(symbol, line, key, rest.strip())
        if not namespace.name.startswith("__"):
            yield namespace


def _add(symbol: Symbol, line: str, key: str, rest: str) -> None:
    if key == "type spec ":
        _set_type(symbol, rest)
    elif key == "attributes":
        symbol.attributes = set(rest[1:-1].split())
        symbol.module = "".join(re.findall(r"USE-ASSOC\((.*?)\)", rest))
    elif key == "value":
        symbol.value = rest[:40]
    elif key == "Array spec":
        symbol.dimensions = _dimensions(rest)
    elif key == "result":
        symbol.result = rest
    elif key == "Formal arglist":
        symbol.arguments = tuple(rest.replace("[Alt Return]", "*").split())
    elif key == "Generic interfaces":
        symbol.specifics = tuple(rest.split())
    elif binding := _BINDING.match(line):
        symbol.bindings[binding[1]] = re.findall(r"\w+", binding[2])
    elif line.startswith("(") and "DERIVED" in symbol.attributes:
        name, spec, *others = _terms(line[1 : line.rindex(")")])
        component = Symbol(name, attributes={one for one in others if one[0] != "("})
        _set_type(component, spec)
        component.dimensions = _dimensions(next((one for one in others if "AS_" in one), ""))
        symbol.components.append(component)


def _set_type(symbol: Symbol, spec: str) -> None:
    name, *terms = _terms(spec[1:-1])
    symbol.type = name.lower()
    if symbol.type in ("derived", "class"):
        symbol.detail = terms[0]
    elif symbol.type == "character":
        length = _expression(terms[0]) if len(terms) > 1 else ""
        symbol.detail = length or (":" if "DEFERRED" in terms else "*")
        symbol.kind = int(next((one for one in terms[len(terms) > 1 :] if one.isdigit()), 1))
    elif terms and terms[0].isdigit():
        symbol.kind = int(terms[0])


def _dimensions(spec: str) -> tuple[str, ...]:
    if not (shape := re.fullmatch(r"\((-?\d+) \[\d+\] (AS_\w+)(.*)\)", spec)):
        return ()
    if shape[2] == "AS_ASSUMED_RANK":
        return ("..",)
    bounds, dimensions = list(map(_expression, _terms(shape[3]))), []
    for lower, upper in list(zip(bounds[::2], bounds[1::2], strict=False))[: int(shape[1])]:
        start = "" if lower in ("", "1") else f"{lower}:"
        is_sized = upper or shape[2] == "AS_ASSUMED_SIZE"
        dimensions.append(start + (upper or "*") if is_sized else start or ":")
    return tuple(dimensions)


def _terms(text: str) -> list[str]:
    """Cut at the blanks that stand in no bracket."""
    terms, depth = [""], 0
    for character in text.replace(" % ", "%"):
        depth += (character in "([") - (character in ")]")
        if character == " " and not depth:
            terms.append("")
        else:
            terms[-1] += character
    return list(filter(None, terms))


def _expression(term: str, outer: int = 0) -> str:
    """gfortran's prefix form as Fortran has it. `outer` is the precedence of what surrounds it."""
    if term == "()":
        return ""
    if number := re.fullmatch(r"(-?\d+)(?:_\d+)?", term):
        return f"({number[1]})" if outer and number[1].startswith("-") else number[1]
    if call := re.fullmatch(r"([\w.]+)\[+\((.*)\)\]+", term):
        given = (one[1:-1] for one in _terms(call[2]) if "not-present" not in one[:20])
        arguments = [_expression(one.replace(" % ", "%")) for one in given]
        name = re.sub(r"^__|_i\d+$|^_F\.", "", call[1])
        return f"({arguments[0]})" if "convert" in name else f"{name}({','.join(arguments)})"
    if not term.startswith("("):
        variable = re.fullmatch(r"[\w.$]+:([\w$%]+)", term.replace("(FULL)", ""))
        return variable[1] if variable else UNKNOWN
    operator, *operands = _terms(term[1:-1])
    if operator in ("parens", "U+"):
        return _expression(operands[0], outer)
    if operator == "U-":
        text, own = f"-{_expression(operands[0], 2)}", 0.5
    elif own := _PRECEDENCE.get(operator, 0):
        left, right = _expression(operands[0], int(own)), _expression(operands[1], int(own) + 1)
        text = f"{left}{operator}{right}"
    else:
        return UNKNOWN
    return f"({text})" if own < outer else text
