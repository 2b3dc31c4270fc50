"""Compiling the same Fortran with more digits in every real number."""

import platform
import re
from dataclasses import replace

import numpy as np

from availkit.harness.fortran.building.compiling import BuildOptions, FortranCode
from availkit.harness.fortran.reading.symbols import Variable

_BIT_PATTERN = re.compile(r"""DATA.*[/,*][BOZX]['"]|(?:.*\W)?TRANSFER\(""")
_SETS_KINDS = re.compile(r"-f(default-(real|double)|real-\d)")

#: gfortran's kind for C's long double, which NumPy calls longdouble.
_LONG_DOUBLE_KIND = 10 if platform.machine() in ("x86_64", "AMD64") else 16
_LONG_DOUBLE_BYTES = np.dtype(np.longdouble).itemsize

#: Single precision becomes double and, where the machine has more, double becomes extended.
HIGHER_PRECISION = (
    BuildOptions(
        ("-O1", "-freal-4-real-8", f"-freal-8-real-{_LONG_DOUBLE_KIND}"),
        real_types={4: "F", 8: "l"},
    )
    if _LONG_DOUBLE_BYTES > 8
    else BuildOptions(("-O1", "-freal-4-real-8"), real_types={4: "F", 8: "d"})
)


def as_written(options: BuildOptions) -> BuildOptions:
    """The same build, but that a constant such as 0.1 keeps the digits that it was written with.

    A constant must have the type of whatever takes it, so single variables become double too.
    """
    return replace(options, flags=(*options.flags, "-freal-4-real-8"), real_types={4: "d", 8: "d"})


def bound_to_precision(code: FortranCode) -> str | None:
    """Why larger reals would compile to nonsense, if they would.

    Old machine constants take the bits of a number for another type. Under a flag that sets kinds,
    only some of the reals of one size would grow.
    """
    if flag := next(filter(_SETS_KINDS.match, code.flags), None):
        return f"the flag {flag} already sets the precision"
    for source in code.sources:
        for unit in source.units:
            for statement in unit.statements:
                is_overlay = statement.code.startswith("EQUIVALENCE(") and not statement.assigned
                if _BIT_PATTERN.match(statement.code) or (
                    is_overlay
                    and any(map(_mixes_types, code.tables.scope(source, unit).overlays()))
                ):
                    return (
                        f"{source.name}, line {statement.first_line} depends on the bits of a "
                        "number, which change with the precision"
                    )
    return None


def _mixes_types(variables: list[Variable]) -> bool:
    types = {(one.type.replace("complex", "real"), one.kind) for one in variables}
    return len(types) > 1 and any(name == "real" for name, _ in types)
