"""Saying where a port's wrong answer comes from, or that we cannot."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from availkit.errors import AvailkitError
from availkit.harness.fortran.compiler import BuildError
from availkit.harness.fortran.running.tracing import traced_name
from availkit.harness.ports.diagnosis.clues import error_clues
from availkit.harness.ports.diagnosis.divergence import Divergence, first_divergence
from availkit.harness.ports.diagnosis.harmless_differences import (
    harmless_names,
    other_meanings,
    unlike_names,
)
from availkit.harness.ports.diagnosis.language_traps import language_trap
from availkit.harness.ports.diagnosis.pairing import Name, Pairer
from availkit.harness.ports.diagnosis.suspects import suspect_clues
from availkit.harness.ports.diagnosis.tracer import Tracer
from availkit.harness.ports.marks import Mark, shortest_first, spread
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.runners.port import Port
from availkit.harness.ports.values import with_components

#: Passing cases on which to learn which names mean the same on both sides.
_CALIBRATING_CASES = 3


@dataclass(frozen=True)
class Findings:
    """What is known of a fault's place."""

    divergence: Divergence | None
    #: Why there is no divergence, or what to bear in mind about it.
    caveat: str
    clues: tuple[str, ...]


def without_fortran(routine: Routine, marks: Sequence[Mark], cause: str | None) -> Findings:
    """What the answers alone show. A likely `cause` replaces the guess from the errors' form."""
    caveat = "finding it needs the Fortran to run, and only its stored answers were used"
    return Findings(None, caveat, tuple(error_clues(routine, marks, cause)))


def locate(
    routine: Routine,
    port: Port,
    failure: Mark,
    marks: Sequence[Mark],
    constants: Constants,
    cause: str | None,
) -> Findings:
    """Trace a wrong case. `marks` are those of the other cases, right and wrong."""
    by_length = shortest_first(marks)
    right = [mark for mark in by_length if mark.agrees and not mark.is_dull]
    wrong = [failure, *(mark for mark in by_length if mark.wrong_outputs)]
    try:
        with Tracer(routine, constants) as tracer:
            divergence, caveat = _divergence(routine, port, tracer, failure, right)
            suspects = () if divergence else tuple(suspect_clues(routine, tracer, wrong, right))
    except AvailkitError as error:
        divergence, suspects = None, ()
        why = error.in_one_line if isinstance(error, BuildError) else str(error).splitlines()[0]
        caveat = f"the Fortran cannot be traced: {why}"
    trap = language_trap(divergence) if divergence else None
    clues = error_clues(routine, marks or [failure], trap or cause)
    return Findings(divergence, caveat, (*clues, *suspects))


def _divergence(
    routine: Routine, port: Port, tracer: Tracer, failure: Mark, right: Sequence[Mark]
) -> tuple[Divergence | None, str]:
    def pairer_of(case: Case) -> Pairer | None:
        trace = tracer.trace(case)
        steps = port.steps(case) if not trace.is_cut_short else None
        if steps is None:
            return None
        return Pairer(trace, partial(tracer.allowances, case, trace), steps)

    if not port.has_steps:
        return None, "the line can be found only in a port that is a Python function"
    pairer = pairer_of(failure.case)
    if pairer is None:
        return None, "this case takes too many steps to follow"
    pairings = pairer.pairings()
    if len(pairings) < 2 and not any(scope or one.pairs for (scope, _), one in pairings.items()):
        if not any(place.variable not in ("", place.function) for place in pairer.port.places):
            return None, "the port sets no variables, or only in an installed package"
        return None, "the port does not keep the Fortran's names for its variables"

    passing = spread(right, _CALIBRATING_CASES)
    calibrating = list(filter(None, (pairer_of(mark.case) for mark in passing)))
    unlike = unlike_names(calibrating)
    harmless = harmless_names(pairer, pairings, unlike)

    def divergence_without(names: Collection[Name]) -> Divergence | None:
        return first_divergence(pairer, {n: p for n, p in pairings.items() if n not in names})

    # A wrong output does harm by itself, even if all that is computed from it agrees.
    wrong_fields = [one for one in routine.outputs if one.name in failure.wrong_outputs]
    outputs = {traced_name(one.fortran) for _, one in with_components(wrong_fields)}
    found = divergence_without(harmless) or divergence_without(
        {name for name in harmless if name[1] not in outputs}
    )
    if found is None:
        return None, "no variable with the same name in the port and the Fortran shows the fault"
    if not calibrating:
        return found, (
            "This may be a false lead: no passing case could confirm that the variable "
            "means the same in the port as in the Fortran"
        )
    if any(name == found.fortran.variable for _, name in other_meanings(calibrating, unlike)):
        caveat = (
            "This variable differs on passing cases too, so the port may just use its name for "
            "something else"
        )
        later = divergence_without(harmless | unlike)
        return (
            found,
            f"{caveat}. If so, see line {later.port.line} of the port" if later else caveat,
        )
    return found, ""
