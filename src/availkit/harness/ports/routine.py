"""The one description of a routine, which drives compare, the sweep, check-port and the report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

import numpy as np

from availkit.harness.fortran.compiling import FortranCode
from availkit.harness.fortran.worker import Worker

#: A routine's arguments, or its results, by field name. The values are plain JSON values.
Case = dict[str, Any]
Answer = dict[str, Any]

#: Relative tolerances: twelve digits in double precision, a few roundings in single.
DOUBLE = 1e-12
SINGLE = 8 * float(np.finfo(np.float32).eps)


class Provenance(StrEnum):
    """How much of a routine the publication printed."""

    RESTORED = "restored"
    RECONSTRUCTED = "reconstructed"
    SUBSTITUTE = "substitute"


class Type(StrEnum):
    """The JSON shape of a field."""

    REAL = "number"
    INTEGER = "integer"
    REALS = "list of numbers"
    INTEGERS = "list of integers"
    ROWS = "list of lists of numbers"
    CHOICE = "choice"


@dataclass(frozen=True)
class Field:
    """An argument or a result."""

    name: str
    #: Its name in the Fortran.
    fortran: str
    type: Type
    #: What it means and, for an argument, which values are valid.
    help: str
    #: The value of an argument that the user leaves out.
    default: Any = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Diagnosis:
    """A defect that bears on one input, and how much."""

    erratum: str
    detail: str


@dataclass(frozen=True)
class FortranBinding:
    """What lets the engine compile a routine's Fortran in its own ways, and call the result."""

    code: Callable[[], FortranCode]
    #: Does what the routine's `legacy` does with a case, but on a worker whose session is open.
    call: Callable[[Worker, Case], Any]


@dataclass(frozen=True)
class Routine:
    """A Fortran routine, its port and its modern counterpart.

    `legacy`, `port` and `modern` take the inputs as keywords and return the outputs: the value if
    there is one, else a tuple in order. `modern` may give None for an output that it has no
    counterpart of. `legacy` raises InputError for every input that is not valid.
    """

    name: str
    summary: str
    provenance: Provenance
    #: The publication's key and the place in it, such as "kuo1981, Appendix 2".
    origin: str
    #: Its file under legacy_fortran/, and the names of the program units to show.
    source: str
    units: tuple[str, ...]
    #: What it computes, in LaTeX.
    formula: str
    inputs: tuple[Field, ...]
    outputs: tuple[Field, ...]
    legacy: Callable[..., Any]
    #: None where the user brings the port.
    port: Callable[..., Any] | None
    #: Relative, DOUBLE or SINGLE.
    tolerance: float
    #: The cases that the publication ran or, where it ran none, one worked example.
    published: Callable[[], Iterable[Case]]
    #: A valid case, often at an edge.
    generate: Callable[[np.random.Generator], Case]
    modern: Callable[..., Any] | None = None
    #: The library functions behind `modern`, for the report to show.
    modern_code: tuple[Callable[..., Any], ...] = ()
    #: The defects that make legacy and modern part on a case.
    diagnose: Callable[[Case], Iterable[Diagnosis]] | None = None
    fortran: FortranBinding | None = None
    #: Cases that every port must get, such as the smallest that show each defect.
    examples: Callable[[], Iterable[Case]] = tuple
    #: Where the Fortran's answers are stored. The file need not exist yet.
    record: Path | None = None
    #: For a program unit that it may call, the routine that checks that unit by itself.
    unit_checks: Mapping[str, str] = field(default_factory=dict)

    def answer(self, function: Callable[..., Any], case: Case) -> Answer:
        """Call one of the implementations, and name its results."""
        return self.named(function(**case))

    def answer_on(self, worker: Worker, case: Case) -> Answer:
        """The Fortran's answer, from the build that a worker runs. Its session must be open."""
        assert self.fortran is not None
        return self.named(self.fortran.call(worker, case))

    def named(self, result: Any) -> Answer:
        """One output, or a tuple of them in order, by name."""
        results = (result,) if len(self.outputs) == 1 else result
        return {
            output.name: np.asarray(value).tolist()
            for output, value in zip(self.outputs, results, strict=True)
        }
