"""The ways of compiling that a result ought to survive."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from availkit.harness.fortran.compiling import BuildOptions
from availkit.harness.fortran.precision import HIGHER_PRECISION

_POISON = ("-O0", "-finit-real=snan", "-finit-integer=-99999999", "-finit-logical=true")
_OTHER_COMPILER = re.compile(r"(gfortran|flang|flang-new|ifx|ifort|nvfortran|lfortran)(-\d+)?")


@dataclass(frozen=True)
class Way:
    """A way to compile, and its name in a report."""

    name: str
    options: BuildOptions


PLAIN = Way("-O0", BuildOptions(("-O0",)))
#: Every local variable starts with a value that spoils whatever reads it.
POISONED = Way("signalling NaNs", BuildOptions(_POISON))
#: The same on every call, and not only the first.
FORGETFUL = Way("signalling NaNs, locals not saved", BuildOptions((*_POISON, "-fautomatic")))


def ways() -> list[Way]:
    """Those of gfortran, and one for each other compiler on the PATH."""
    return [
        PLAIN,
        Way("-O3 -ffast-math", BuildOptions(("-O3", "-ffast-math", "-ffp-contract=fast"))),
        Way("promoted precision", HIGHER_PRECISION),
        POISONED,
        FORGETFUL,
        *(Way(name, BuildOptions(("-O2",), name)) for name in _other_compilers()),
    ]


def _other_compilers() -> list[str]:
    """One name for each, though several links may lead to it."""
    names = {
        path.name
        for folder in os.get_exec_path()
        for pattern in ("*fort*", "flang*", "ifx")
        for path in Path(folder).glob(pattern)
        if _OTHER_COMPILER.fullmatch(path.name)
    }
    found: dict[Path, str] = {}
    for name in sorted(names, key=lambda name: (len(name), name)):
        if path := shutil.which(name):
            found.setdefault(Path(path).resolve(), name)
    return [name for name in found.values() if name != "gfortran"]
