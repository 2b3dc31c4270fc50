"""What a Fortran procedure takes and gives, read from its source."""

import contextlib
import io
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from availkit.harness.fortran.sources import SourceFile


@dataclass(frozen=True)
class Variable:
    """An argument of a procedure."""

    name: str
    #: "real", "integer" or "logical".
    type: str
    #: In bytes, as gfortran counts kinds.
    kind: int
    #: As declared; none for a scalar.
    dimensions: tuple[str, ...] = ()
    #: "in", "out" or "inout", where it is declared.
    intent: str | None = None


@dataclass(frozen=True)
class Signature:
    """A subroutine that can be called from outside."""

    name: str
    arguments: tuple[Variable, ...]
    #: The module that holds it, if any.
    module: str | None = None


def read_signatures(source: SourceFile) -> list[Signature]:
    """The subroutines of a source, with their names in lower case."""
    from numpy.f2py import crackfortran

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        path = Path(folder, "statements.f90")
        path.write_text("".join(f"{statement.text}\n" for statement in source.statements))
        crackfortran.reset_global_f2py_vars()
        blocks = crackfortran.crackfortran([str(path)])
    return list(_signatures(blocks, module=None))


def _signatures(blocks: list[Any], module: str | None) -> Iterator[Signature]:
    for block in blocks:
        if block["block"] == "module":
            yield from _signatures(block["body"], block["name"])
        elif block["block"] == "subroutine":
            arguments = tuple(_variable(name, block["vars"][name]) for name in block["args"])
            yield Signature(block["name"], arguments, module)


def _variable(name: str, declared: Mapping[str, Any]) -> Variable:
    type_, kind = declared["typespec"], next(iter(declared.get("kindselector", {}).values()), 4)
    if type_ == "double precision":
        type_, kind = "real", 8
    intent = next(iter(declared.get("intent", ())), None)
    return Variable(name, type_, int(kind), tuple(declared.get("dimension", ())), intent)
