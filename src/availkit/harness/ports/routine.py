"""The one description of a routine, which drives compare, the sweep, check-port and the report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.running.worker import Worker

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
    #: A user's own Fortran.
    ADOPTED = "adopted"


class Type(StrEnum):
    """The JSON shape of a field."""

    REAL = "number"
    INTEGER = "integer"
    REALS = "list of numbers"
    INTEGERS = "list of integers"
    ROWS = "list of lists of numbers"
    CHOICE = "choice"
    #: In JSON, a list of its two parts.
    COMPLEX = "complex number"
    LOGICAL = "true or false"
    TEXT = "text"
    #: Lists that none of the above describes: see a Field's `items`.
    ARRAY = "array"


#: What the innermost lists hold, and how deeply they are nested.
LISTS = {Type.REALS: (Type.REAL, 1), Type.INTEGERS: (Type.INTEGER, 1), Type.ROWS: (Type.REAL, 2)}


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
    #: For an ARRAY, as in LISTS.
    items: tuple[Type, int] | None = None

    @property
    def scalar(self) -> Type:
        """Its type or, for a list, that of the innermost items."""
        return (self.items or LISTS.get(self.type) or (self.type, 0))[0]

    @property
    def depth(self) -> int:
        """How deeply its lists are nested in JSON."""
        return (self.items or LISTS.get(self.type) or (self.type, 0))[1] + (
            self.scalar is Type.COMPLEX
        )

    @property
    def type_in_words(self) -> str:
        """Such as "list of numbers"."""
        return (
            f"{'lists of ' * self.items[1]}{self.scalar}".replace("lists", "list", 1)
            if self.items
            else self.type
        )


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
    #: Makes `legacy` ready, if that has to be compiled. It raises the plainest error if it fails.
    prepare: Callable[[], object] = tuple


class Domain(Protocol):
    """The inputs that a routine is to be checked on, where its `legacy` takes others too."""

    def admits(self, case: Case) -> bool:
        """Whether a case is one of them."""

    def conformed(self, varied: Case, original: Case) -> Case | None:
        """A changed case, with its sizes and lists made to fit each other, if that is admitted."""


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
    domain: Domain | None = None
    #: By argument, the Python functions that the Fortran calls, each as FILE.py:NAME.
    callbacks: Mapping[str, str] = field(default_factory=dict)
    #: What a verdict should mention, given the calls so far.
    notes: Callable[[], Iterable[str]] = tuple
    #: The precision that it computes in, DOUBLE or SINGLE, where `tolerance` is another number.
    precision: float | None = None

    @property
    def is_single(self) -> bool:
        """Whether it computes in single precision."""
        return (self.precision or self.tolerance) >= SINGLE

    def varied(self, changed: Case, original: Case) -> Case | None:
        """A changed case, made fit to try; None if it cannot be."""
        return self.domain.conformed(changed, original) if self.domain else changed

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
