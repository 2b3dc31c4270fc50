"""Legacy, port and modern side by side on one input."""

from dataclasses import dataclass, replace

from availkit.errors import FortranMissingError, InputError
from availkit.harness.ports.agreement import Difference, differences
from availkit.harness.ports.routine import Answer, Case, Diagnosis, Routine

# Rounding to single precision and a sound quadrature stay beyond this, and need no erratum.
_DIGITS_THAT_MATTER = 5


@dataclass(frozen=True)
class Comparison:
    """The three answers to a case. Without the Fortran, the port stands in for it."""

    routine: Routine
    case: Case
    legacy: Answer | None
    port: Answer
    #: By output; an output that has no counterpart is absent.
    port_differences: dict[str, Difference]
    modern_differences: dict[str, Difference]
    #: Why modern has no answer to this case, if it refused it.
    modern_refusal: str | None
    diagnoses: tuple[Diagnosis, ...]

    @property
    def port_agrees(self) -> bool:
        """Whether the port equals the Fortran, to the routine's tolerance."""
        return all(d.within_tolerance for d in self.port_differences.values())

    @property
    def modern_agrees(self) -> bool:
        """Whether the historic answer is right to more digits than any table printed."""
        found = self.modern_differences.values()
        return all(d.within_tolerance or d.digits >= _DIGITS_THAT_MATTER for d in found)


def compare(routine: Routine, case: Case) -> Comparison:
    """Run every implementation of a routine, and name the defects that bear on the case."""
    try:
        legacy = routine.answer(routine.legacy, case)
    except FortranMissingError:
        legacy = None
    port = routine.answer(routine.port, case)

    modern: Answer = {}
    refusal = None
    if routine.modern:
        try:
            modern = routine.answer(routine.modern, case)
        except InputError as error:
            refusal = str(error)
    shared = tuple(field for field in routine.outputs if modern.get(field.name) is not None)
    from_modern = differences(replace(routine, outputs=shared), case, legacy or port, modern)
    from_port = differences(routine, case, legacy, port) if legacy else []
    return Comparison(
        routine,
        case,
        legacy,
        port,
        {difference.output: difference for difference in from_port},
        {difference.output: difference for difference in from_modern},
        refusal,
        tuple(routine.diagnose(case)) if routine.diagnose else (),
    )
