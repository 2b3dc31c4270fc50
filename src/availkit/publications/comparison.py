"""Legacy, port and modern side by side on one input."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

from availkit.errors import FortranMissingError, InputError
from availkit.harness.fortran.compiler import has_compiler
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.agreement import Difference, differences
from availkit.harness.ports.marks import CaseKind, Mark, Question, mark_reply
from availkit.harness.ports.noise import Care, measure_noise
from availkit.harness.ports.records.recorded_exam import question_of
from availkit.harness.ports.records.staleness import RecordStanding, standing_of
from availkit.harness.ports.references import Constants, ReferenceBuild
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.runners.port import Fault, Port
from availkit.publications.routine import Diagnosis, RestoredRoutine

# Rounding to single precision and a sound quadrature stay beyond this, and need no erratum.
_DIGITS_THAT_MATTER = 5
_COMPILED = Constants.AS_COMPILED


@dataclass
class Comparison:
    """The three answers to a case. Without the Fortran, the port stands in for it."""

    routine: Routine
    case: Case
    legacy: Answer | None = None
    port: Answer | None = None
    #: By output; an output that has no counterpart is absent.
    port_differences: dict[str, Difference] = field(default_factory=dict)
    modern_differences: dict[str, Difference] = field(default_factory=dict)
    #: Why modern has no answer to this case, if it refused it.
    modern_refusal: str | None = None
    diagnoses: tuple[Diagnosis, ...] = ()
    #: What the port did instead of answering.
    port_fault: Fault | None = None
    #: The reference that `legacy` is from.
    constants: Constants = _COMPILED
    #: Whether `legacy` comes from the record.
    is_recorded: bool = False
    is_noise_known: bool = True
    #: The routine's record, if the comparison had to read it.
    standing: RecordStanding | None = None

    def notes(self) -> list[str]:
        """What the verdict should mention."""
        stale = (self.standing or standing_of(self.routine)).caveats(is_used=self.is_recorded)
        return [caveat.note for caveat in (*self.routine.caveats(), *stale)]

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
    comparison = Comparison(routine, case)
    question = _question(comparison)
    own = routine.answer(routine.port, case) if isinstance(routine, RestoredRoutine) else None
    if question is None and own is None:
        raise InputError(
            f"the Fortran of {routine.name} cannot be run here, and no answer to this input "
            "is stored in a record"
        )
    result = own
    if tested:
        with tested:
            (result,) = tested.results([case])
    with ExitStack() as stack:
        measure = _noise_meter(comparison, question, stack)
        if question and result is not None:
            _add_port(comparison, _nearest_mark(routine, question, result, measure, stack))
        elif question:
            comparison.legacy = question.answers[_COMPILED]
        elif own:
            # With no Fortran, the answer is only named and checked for its form.
            mark = mark_reply(
                routine, Question(case, CaseKind.EDGE, {_COMPILED: own}), _COMPILED, result
            )
            comparison.port = mark.actual
            comparison.port_fault = None if mark.actual else mark.fault
        if isinstance(routine, RestoredRoutine):
            reference = comparison.legacy or own or {}
            _add_modern(comparison, routine, reference, question, measure)
    return comparison


def _question(comparison: Comparison) -> Question | None:
    """From the running Fortran if its noise can be measured too, and else from the record."""
    routine, case, computed = comparison.routine, comparison.case, None
    try:
        computed = routine.fortran.answer(case) if routine.fortran else None
    except FortranAbortedError as error:
        raise InputError(f"the Fortran gives no answer to this case: {error}") from None
    except FortranMissingError:
        pass
    if computed is None or not has_compiler():
        comparison.standing = standing_of(routine)
        stored = comparison.standing.record.cases if comparison.standing.record else ()
        for one in (one for one in stored if one.case == case):
            comparison.is_recorded = computed is None
            return question_of(one)
        comparison.is_noise_known = False
    if computed is None:
        return None
    known = routine.known_cases() if routine.settings else ()
    return Question(
        case,
        CaseKind.EDGE,
        {_COMPILED: computed},
        known=next((k for k in known if k.case == case), None),
    )


def _noise_meter(
    comparison: Comparison, question: Question | None, stack: ExitStack
) -> Callable[[ReferenceBuild | None], None]:
    routine = comparison.routine

    def measure(reference: ReferenceBuild | None) -> None:
        constants = reference.constants if reference else _COMPILED
        if (
            question
            and routine.fortran
            and comparison.is_noise_known
            and constants not in question.noises
        ):
            reference = reference or stack.enter_context(ReferenceBuild(routine.fortran))
            cases, answers = [question.case], [question.answers[constants]]
            (noise,) = measure_noise(routine, reference, cases, answers, Care.THOROUGH)
            question.noises[constants] = noise, Care.THOROUGH

    return measure


def _nearest_mark(
    routine: Routine,
    question: Question,
    result: object,
    measure: Callable[[ReferenceBuild | None], None],
    stack: ExitStack,
) -> tuple[Constants, Mark]:
    mark = mark_reply(routine, question, _COMPILED, result)
    if not mark.is_wrong:
        return _COMPILED, mark
    measure(None)
    fortran = routine.fortran if not question.way and has_compiler() else None
    if fortran and (build := fortran.build_as_written()):
        written = stack.enter_context(ReferenceBuild(fortran, build))
        if answer := written.answers([fortran.request(question.case)])[0].answer:
            question.answers[written.constants] = answer
            measure(written)
    marks = [(one, mark_reply(routine, question, one, result)) for one in question.answers]
    return min(marks, key=lambda pair: (pair[1].closeness, -round(pair[1].digits)))


def _add_port(comparison: Comparison, nearest: tuple[Constants, Mark]) -> None:
    comparison.constants, mark = nearest
    comparison.legacy, comparison.port = mark.expected, mark.actual
    if mark.actual is None:
        comparison.port_fault = mark.fault
        return
    found = mark.differences or differences(comparison.routine, mark.expected, mark.actual)
    comparison.port_differences = {one.output: one for one in found}


def _add_modern(
    comparison: Comparison,
    routine: RestoredRoutine,
    reference: Answer,
    question: Question | None,
    measure: Callable[[ReferenceBuild | None], None],
) -> None:
    comparison.diagnoses = tuple(routine.diagnose(comparison.case)) if routine.diagnose else ()
    try:
        modern = routine.answer(routine.modern, comparison.case) if routine.modern else {}
    except InputError as error:
        comparison.modern_refusal = str(error)
        return
    modern = {name: value for name, value in modern.items() if value is not None}
    found = differences(routine, reference, modern)
    if question and any(one.digits < _DIGITS_THAT_MATTER for one in found):
        measure(None)
        found = differences(routine, reference, modern, question.noises.get(_COMPILED, (None,))[0])
    comparison.modern_differences = {one.output: one for one in found}
