"""The ways of compiling that a result ought to survive."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from availkit.harness.fortran.building.compiling import BuildOptions
from availkit.harness.fortran.building.precision import HIGHER_PRECISION

_POISON = ("-O0", "-finit-real=snan", "-finit-integer=-99999999", "-finit-logical=true")
_OTHER_COMPILER = re.compile(r"(gfortran|flang|flang-new|ifx|ifort|nvfortran|lfortran)(-\d+)?")


@dataclass(frozen=True)
class BuildVariant:
    """A way to compile, and its name in a report."""

    name: str
    options: BuildOptions
    #: What it does, unless its name is just a compiler's.
    meaning: str = ""


PLAIN = BuildVariant("-O0", BuildOptions(("-O0",)), "no optimisation")
POISONED = BuildVariant(
    "signalling NaNs",
    BuildOptions(_POISON),
    "local variables start as NaN or nonsense, which exposes any that is read before it is set",
)
FORGETFUL = BuildVariant(
    "signalling NaNs, locals not saved",
    BuildOptions((*_POISON, "-fautomatic")),
    "the same on every call, which exposes any local variable that needs a SAVE",
)


def build_variants() -> list[BuildVariant]:
    """Those of gfortran, and one for each other compiler on the PATH."""
    return [
        PLAIN,
        BuildVariant(
            "-O3 -ffast-math",
            BuildOptions(("-O3", "-ffast-math", "-ffp-contract=fast")),
            "full optimisation, which may change the order of arithmetic",
        ),
        BuildVariant(
            "promoted precision",
            HIGHER_PRECISION,
            "every real has more digits, which shows how many digits are not rounding error",
        ),
        POISONED,
        FORGETFUL,
        *(BuildVariant(name, BuildOptions(("-O2",), name)) for name in _other_compilers()),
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
