"""What a publication adds to a routine: where it comes from, our port, and the modern code."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np

from availkit.errors import InputError
from availkit.harness.ports.agreement import differences
from availkit.harness.ports.routine import Answer, Case, KnownCase, Routine


class Provenance(StrEnum):
    """How much of a routine the publication printed."""

    RESTORED = "restored"
    RECONSTRUCTED = "reconstructed"
    SUBSTITUTE = "substitute"
    #: A user's own Fortran.
    ADOPTED = "adopted"


@dataclass(frozen=True)
class Diagnosis:
    """A defect that bears on one input, and how much."""

    erratum: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class RestoredRoutine(Routine):
    """A routine of one of the publications. Its `origin` is such as "kuo1981, Appendix 2".

    `legacy`, `port` and `modern` take the inputs as keywords and return the outputs: the value if
    there is one, else a tuple in order. `modern` may give None for an output that it has no
    counterpart of. `legacy` raises InputError for every input that is not valid.
    """

    refuses_bad_input: ClassVar[bool] = True
    record_bytes: ClassVar[int] = 9000

    provenance: Provenance
    #: What it computes, in LaTeX.
    formula: str
    legacy: Callable[..., Any]
    port: Callable[..., Any]
    #: The cases that the publication ran or, where it ran none, one worked example.
    published: Callable[[], Iterable[Case]]
    #: A valid case, often at an edge.
    generate: Callable[[np.random.Generator], Case]
    modern: Callable[..., Any] | None = None
    #: The library functions behind `modern`, for the report to show.
    modern_code: tuple[Callable[..., Any], ...] = ()
    #: The defects that make legacy and modern part on a case.
    diagnose: Callable[[Case], Iterable[Diagnosis]] | None = None
    #: Cases that every port must get, such as the smallest that show each defect.
    examples: Callable[[], Iterable[Case]] = tuple
    #: For a program unit that it may call, the routine that checks that unit by itself.
    unit_checks: Mapping[str, str] = field(default_factory=dict)

    def known_cases(self) -> Sequence[KnownCase]:
        """The published ones. Their printed answers are in the golden files."""
        return [KnownCase(case) for case in self.published()]

    def edge_cases(self) -> Iterable[Case]:
        """Its examples."""
        return self.examples()

    def hints(self, case: Case, expected: Answer, actual: Answer) -> Iterator[str]:
        """The commonest way to fail is to be right where the Fortran is wrong."""
        if self.modern is None or self.diagnose is None:
            return
        try:
            modern = self.answer(self.modern, case)
        except InputError:
            return
        meant = expected | {name: value for name, value in modern.items() if value is not None}
        if all(found.within_tolerance for found in differences(self, meant, actual)):
            for found in self.diagnose(case):
                yield (
                    "Your answer is mathematically right, but a port must keep the Fortran's "
                    f"defects. Here {found.detail}. `availkit explain {found.erratum}` describes "
                    "this defect."
                )

    def check_of(self, unit: str) -> str | None:
        """The routine that checks a unit by itself, unless that is this one."""
        name = self.unit_checks.get(unit)
        return None if name == self.name else name

    def answer(self, function: Callable[..., Any], case: Case) -> Answer:
        """Call one of the implementations, and name its results."""
        result = function(**case)
        results = (result,) if len(self.outputs) == 1 else result
        return {
            output.name: np.asarray(value).tolist()
            for output, value in zip(self.outputs, results, strict=True)
        }


def provenance_of(routine: Routine) -> Provenance:
    """That of ours, or of a user's."""
    return routine.provenance if isinstance(routine, RestoredRoutine) else Provenance.ADOPTED


def formula_of(routine: Routine) -> str:
    """What it computes, where we know."""
    return routine.formula if isinstance(routine, RestoredRoutine) else ""
