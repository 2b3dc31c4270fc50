"""Declaring, in a shim, the user's variables and procedures."""

from collections.abc import Iterator

from availkit.harness.adopted.members import declared_result, result_of
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.symbols import Variable

#: The room for a text that the Fortran writes, where it leaves the length to the caller.
LONGEST_TEXT = 256
_CHARACTERISTICS = {"optional", "value", "allocatable", "pointer"}


def type_of(variable: Variable) -> str:
    """Such as real(8). A text of no fixed length is given one, unless it is to be allocated."""
    if variable.type == "character":
        is_stated = variable.length.isdigit() or variable.length == ":"
        return f"character({variable.length if is_stated else LONGEST_TEXT})"
    return variable.type if variable.derived else f"{variable.type}({variable.kind})"


def deferred(rank: int) -> str:
    """The shape of an array that takes its extents from elsewhere."""
    return f"({','.join(':' * rank)})" if rank else ""


def needs_interface(procedure: Procedure) -> bool:
    """Whether a procedure outside any module can be called only with an INTERFACE block."""
    result = result_of(procedure)
    variables = [*map(procedure.scope.variable, procedure.arguments), *filter(None, [result])]
    return bool(
        _binding(procedure)
        or (result and result.dimensions)
        or any(
            one.attributes & _CHARACTERISTICS or one.type.startswith("class") for one in variables
        )
        or any(dimension.endswith(":") for one in variables for dimension in one.dimensions)
    )


def interface_block(procedure: Procedure) -> Iterator[str]:
    """That block."""
    result, binding = result_of(procedure), _binding(procedure)
    variables = [procedure.scope.variable(name) for name in procedure.arguments]
    yield "interface"
    yield f"{procedure.unit.kind} {procedure.name}({', '.join(procedure.arguments)}){binding}"
    types = (one.derived for one in (*variables, result) if one and one.derived)
    yield from dict.fromkeys(f"use {one.module}, only: {one.name}" for one in types)
    for one in variables:
        attributes = "".join(f", {word}" for word in sorted(one.attributes & _CHARACTERISTICS))
        if "external" in one.attributes:
            yield f"procedure(){attributes} :: {one.name}"
            continue
        is_assumed = any(dimension.endswith(":") for dimension in one.dimensions)
        shape = deferred(len(one.dimensions)) if is_assumed else "(*)" * bool(one.dimensions)
        is_open = one.type == "character" and not one.length.isdigit() and one.length != ":"
        yield f"{'character(*)' if is_open else type_of(one)}{attributes} :: {one.name}{shape}"
    if result:
        declared = declared_result(procedure)
        attributes = "".join(f", {word}" for word in declared.attributes & _CHARACTERISTICS)
        shape = f"({','.join(declared.dimensions)})" * bool(declared.dimensions)
        yield f"{type_of(result)}{attributes} :: {procedure.name}{shape}"
    yield from ("end " + procedure.unit.kind, "end interface")


def _binding(procedure: Procedure) -> str:
    found = procedure.scope.lookup(procedure.name)
    if not found or "BIND(C)" not in found[1].attributes:
        return ""
    return f' bind(c, name="{found[1].label or procedure.name}")'
