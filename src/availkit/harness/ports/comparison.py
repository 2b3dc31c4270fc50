"""Legacy, port and modern side by side on one input."""

from dataclasses import dataclass, replace

from availkit.errors import FortranMissingError, InputError
from availkit.harness.fortran.building.compiling import has_gfortran
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.agreement import Difference, differences
from availkit.harness.ports.noise import NoiseMeter
from availkit.harness.ports.records.format import Record, current_record, notes_on, stored_record
from availkit.harness.ports.routine import Answer, Case, Diagnosis, Routine
from availkit.harness.ports.runners.functions import Fault, Port

# Rounding to single precision and a sound quadrature stay beyond this, and need no erratum.
_DIGITS_THAT_MATTER = 5


@dataclass(frozen=True)
class Comparison:
    """The three answers to a case. Without the Fortran, the port stands in for it."""

    routine: Routine
    case: Case
    legacy: Answer | None
    port: Answer | None
    #: By output; an output that has no counterpart is absent.
    port_differences: dict[str, Difference]
    modern_differences: dict[str, Difference]
    #: Why modern has no answer to this case, if it refused it.
    modern_refusal: str | None
    diagnoses: tuple[Diagnosis, ...]
    #: What the port did instead of answering.
    port_fault: Fault | None = None
    #: Whether `legacy` comes from the record.
    is_recorded: bool = False
    is_noise_known: bool = True
    #: The routine's record, if the comparison had to read it.
    record: Record | None = None

    def notes(self) -> list[str]:
        """What the verdict should mention."""
        return notes_on(self.routine, self.record or stored_record(self.routine))

    @property
    def port_agrees(self) -> bool:
        """Whether the port equals the Fortran, to the routine's tolerance."""
        found = self.port_differences.values()
        return self.port_fault is None and all(d.within_tolerance for d in found)

    @property
    def modern_agrees(self) -> bool:
        """Whether the historic answer is right to more digits than any table printed."""
        found = self.modern_differences.values()
        return all(d.within_tolerance or d.digits >= _DIGITS_THAT_MATTER for d in found)


def compare(routine: Routine, case: Case, tested: Port | None = None) -> Comparison:
    """Run every implementation of a routine, and name the defects that bear on the case.

    `tested` takes the place of the routine's own port.
    """
    computed = _fortran_answer(routine, case)
    has_noise = computed is not None and has_gfortran()
    record = None if has_noise else current_record(routine)
    stored = next((one for one in record.cases if one.case == case), None) if record else None
    legacy = computed or (stored.answer if stored else None)
    port = routine.answer(routine.port, case) if routine.port else None
    reference = legacy or port
    if reference is None:
        raise InputError(
            f"the Fortran of {routine.name} cannot be run here, and no answer to this input "
            "is stored in a record"
        )
    fault = None
    if tested:
        (reply,) = tested.replies([case])
        port, fault = (None, reply) if isinstance(reply, Fault) else (reply, None)

    modern: Answer = {}
    refusal = None
    if routine.modern:
        try:
            modern = routine.answer(routine.modern, case)
        except InputError as error:
            refusal = str(error)
    shared = tuple(field for field in routine.outputs if modern.get(field.name) is not None)
    with NoiseMeter(routine) as meter:
        noise = stored.noise_source if stored else meter if has_noise else None
        with_modern = replace(routine, outputs=shared)
        from_modern = differences(with_modern, case, reference, modern)
        if any(found.digits < _DIGITS_THAT_MATTER for found in from_modern):
            from_modern = differences(with_modern, case, reference, modern, noise)
        from_port = differences(routine, case, legacy, port, noise) if legacy and port else []
    return Comparison(
        routine,
        case,
        legacy,
        port,
        {difference.output: difference for difference in from_port},
        {difference.output: difference for difference in from_modern},
        refusal,
        tuple(routine.diagnose(case)) if routine.diagnose else (),
        fault,
        is_recorded=computed is None and stored is not None,
        is_noise_known=noise is not None,
        record=record,
    )


def _fortran_answer(routine: Routine, case: Case) -> Answer | None:
    try:
        return routine.answer(routine.legacy, case)
    except FortranAbortedError as error:
        raise InputError(f"the Fortran gives no answer to this case: {error}") from None
    except FortranMissingError:
        return None
