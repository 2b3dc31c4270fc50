"""What the pattern of a port's wrong answers suggests. This needs neither side's source."""

from collections.abc import Iterator, Sequence

import numpy as np

from availkit.checks import Floats
from availkit.harness.ports.diagnosis.regions import measures, region_of
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.routine import Case, Routine

#: Fewer wrong cases than this show no pattern.
_ENOUGH = 3


def error_clues(routine: Routine, marks: Sequence[Mark], cause: str | None = None) -> Iterator[str]:
    """Sentences on the size of the errors, their form, and the cases that have them.

    A `cause` that is known from the sources replaces the guess from the errors' form.
    """
    wrong = [mark for mark in marks if mark.wrong_outputs]
    if not wrong:
        return
    if region := region_of(routine, wrong, marks):
        yield region.clue
    typical = float(np.median([mark.relative_error for mark in wrong]))
    if len(wrong) >= _ENOUGH and np.isfinite(typical):
        yield f"The relative error is typically {typical:.1e}."
    names = [f.name for f in routine.outputs if any(f.name in m.wrong_outputs for m in wrong)]
    if len(names) < len(routine.outputs):
        listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        yield f"Only {listed} {'is' if len(names) == 1 else 'are'} ever wrong."
    yield cause or _form(routine, wrong, typical, is_abrupt=bool(region and region.is_abrupt))


def _form(routine: Routine, wrong: Sequence[Mark], typical: float, *, is_abrupt: bool) -> str:
    paired = [(mark, *pair) for mark in wrong if (pair := mark.worst_pair)]
    if not paired:
        return "A list has the wrong length, or a text or a logical is wrong."
    wanted, got = (np.array([one[side] for one in paired], dtype=float) for side in (1, 2))
    if not np.isfinite(got).any():
        return "The port gives a NaN or an infinity, where the Fortran has a number."
    if (
        all(isinstance(one[1], int) for one in paired)
        and np.abs(wanted).min() > 2**53
        and typical < 1e-9
    ):
        return (
            "These whole numbers are too large for a float to hold exactly. Look for a step that "
            "goes through one, or a wrong last digit in a constant."
        )
    digits = max(
        len(repr(value).split("e")[0].strip("-0.").replace(".", "")) for value in got.tolist()
    )
    if digits <= 10 and typical < 10.0 ** (1 - digits) < 1e-2:
        return f"The port's answers have only {digits} digits: print them in full, as with %.17g."
    if is_abrupt and typical < 1e-5:
        return (
            "The error starts abruptly there, so it is no rounding error. Look at the branch that "
            "those inputs take: its formula, and the digits of its constants."
        )
    if not routine.is_single and typical < 1e-5:
        return (
            "An error of this size may come from a constant with too few digits, a term that is "
            "left out, or single precision on one side. Fortran holds a constant such as 0.1 to "
            "7 digits unless it is written 0.1D0."
        )
    if len(paired) >= _ENOUGH and (got == 0).mean() >= 0.9:
        return (
            "Where the port is furthest out, it gives 0. Look for a condition that makes it return "
            "too early, or a result that it never sets."
        )
    with np.errstate(all="ignore"):
        ratios, gaps = got / wanted, got - wanted
        if len(paired) >= _ENOUGH and len(np.unique(wanted)) > 1:
            if _is_steady(ratios - 1):
                ratio = float(np.median(ratios))
                cause = "a wrong sign" if np.isclose(ratio, -1) else "a wrong or missing factor"
                return (
                    f"The port's answer is {ratio:.6g} times the Fortran's, which suggests {cause}."
                )
            if _is_steady(gaps) and not all(isinstance(one[1], int) for one in paired):
                gap = float(np.median(gaps))
                return (
                    f"The port is consistently off by {gap:.6g}, which suggests a missing or wrong "
                    "constant term."
                )
            for name, sizes in _sizes([one[0].case for one in paired]).items():
                for step in (-1, 1):
                    if any(
                        _is_steady((r - 1) / ((sizes + step) / sizes - 1), 1)
                        for r in (ratios, 1 / ratios)
                    ):
                        other = f"n {'+' if step > 0 else '-'} 1"
                        return (
                            f"The two answers are in the ratio of n to {other}, where n is {name}. "
                            "Look for a count that is off by one."
                        )
    advice = "Look for a wrong formula, constant, condition or loop bound."
    if routine.is_single:
        advice += (
            " The Fortran uses single precision, so a comparison may also come out differently "
            "in a port that uses double."
        )
    return advice


def _is_steady(values: Floats, at: float | None = None) -> bool:
    """Whether nine in ten of the values are the same to three digits."""
    centre = float(np.median(values)) if at is None else at
    return bool(np.isfinite(centre) and np.isclose(values, centre, 1e-3, 0).mean() >= 0.9)


def _sizes(cases: Sequence[Case]) -> dict[str, Floats]:
    """The lists' lengths and the whole numbers."""
    found = list(map(measures, cases))
    names = (name for name, value in found[0].items() if isinstance(value, int))
    return {name: np.array([one[name] for one in found], float) for name in names}
