"""The line of a description that would settle a failure, and what pasting it would give up."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from availkit.checks import Floats
from availkit.harness.ports.agreement import digits_of, distance, noise_limit, size_of
from availkit.harness.ports.diagnosis.regions import region_of
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.routine import Routine, Tolerance
from availkit.harness.ports.values import Integer, Logical

#: No looser tolerance is offered than this, or than this many times the present one.
_LOOSEST, _TIMES_LOOSER = 1e-4, 1000
#: The next cases may be a little worse than these.
_MARGIN = 3


class Remedy(NamedTuple):
    """A line to paste into the description, in the place of any with the same key."""

    #: When it is right to do so.
    condition: str
    line: str
    gives_up: str


def remedies_for(
    routine: Routine, wrong: Sequence[Mark], others: Sequence[Mark]
) -> Iterator[Remedy]:
    """For one group of wrong answers. `others` are the remaining cases, right and wrong."""
    if routine.settings is None:
        return
    if routine.valid_if is None and routine.sequence is None:
        for remedy in _error_exit(routine, wrong, others):
            yield remedy
            return
    yield from _tolerance(routine, wrong, others)


def _error_exit(
    routine: Routine, wrong: Sequence[Mark], others: Sequence[Mark]
) -> Iterator[Remedy]:
    flags = [one.name for one in routine.outputs if isinstance(one.type, Integer | Logical)]
    names = sorted({name for mark in wrong for name in mark.wrong_outputs})
    # On an error exit the Fortran leaves a filler, or the port has one.
    is_filler = all(
        len({frozenset(wanted for _, wanted, _ in one.missed) for one in own}) <= 3
        or all(distance(pair[1], pair[2]) == math.inf for one in own for pair in one.missed)
        for own in ([m.wrong_outputs[n] for m in wrong if n in m.wrong_outputs] for n in names)
    ) or all(mark.case.get(n) == mark.expected[n] for mark in wrong for n in mark.wrong_outputs)
    for flag in flags if names and is_filler else ():
        failing = {mark.expected[flag] for mark in wrong}
        usual = Counter(m.expected[flag] for m in others if m.expected[flag] not in failing)
        # On a true error exit the port's other outputs mostly differ, and not just now and then.
        alike = sum(mark.expected[flag] in failing and mark.agrees for mark in others)
        if flag in names or not usual or len(usual) > 3 or alike > len(wrong):
            continue
        value = 0 if 0 in usual else usual.most_common(1)[0][0]
        condition = f"{flag} == {value}"
        if isinstance(next(iter(usual)), bool):
            condition = flag if value else f"not {flag}"
        lost = sum(mark.expected[flag] != value for mark in (*wrong, *others))
        yield Remedy(
            f"If {flag} reports an error here, so that the other outputs mean nothing",
            f'valid_if = "{condition}"',
            f"Then only {flag} is compared on {lost} of these {len(wrong) + len(others)} cases.",
        )


def _tolerance(routine: Routine, wrong: Sequence[Mark], others: Sequence[Mark]) -> Iterator[Remedy]:
    tolerances, losses = dict(routine.tolerances), []
    region = region_of(routine, wrong, others)
    for field in routine.answer_type.fields:
        own = [mark.wrong_outputs[field.name] for mark in wrong if field.name in mark.wrong_outputs]
        if not own:
            continue
        pairs = [(one, other) for difference in own for _, one, other in difference.missed]
        if not all(one.missed for one in own) or not all(
            isinstance(p[0], float | complex) for p in pairs
        ):
            return
        answers = (mark.expected[field.name] for mark in (*wrong, *others))
        sizes = [_largest(field.type.scalars(one, one) or [0]) for one in answers]
        usual = median([size for size in sizes if size] or [1])
        now = routine.tolerance_of(field.name)
        wanted, got = (np.array([pair[side] for pair in pairs], complex) for side in (0, 1))
        with np.errstate(all="ignore"):
            errors, limit = np.abs(got - wanted), noise_limit(routine, field.name)
        if (new := _enough(errors, np.abs(wanted), now, usual, limit)) is None:
            return
        if region and region.is_abrupt and new.relative > now.relative:
            # A fault in one branch is no reason to check all the others less.
            return
        tolerances[field.name] = new
        losses.append(_loss(field.name, now, new, usual))
    if losses:
        entries = ", ".join(
            f"{name} = {_toml(one)}" for name, one in _with_default(routine, tolerances)
        )
        yield Remedy(
            "If the port is meant to differ so, as another algorithm may",
            f"tolerance = {{ {entries} }}",
            f"Then {', and '.join(losses)}. A slip that small would pass.",
        )


def _largest(scalars: Sequence[Any]) -> float:
    """A derived type may have texts among its numbers."""
    try:
        return float(max(map(abs, scalars)))
    except (TypeError, OverflowError):
        return max(map(size_of, scalars))


def _enough(
    errors: Floats, sizes: Floats, now: Tolerance, usual: float, limit: float
) -> Tolerance | None:
    """The tolerance that gives up least: absolute for numbers near 0, and else relative."""
    loosest = max(_LOOSEST, min(_TIMES_LOOSER * now.relative, 0.01))
    if not np.isfinite(errors).all():
        return None
    relative = now.relative
    while relative <= loosest:
        absolute = float(errors[errors > relative * sizes].max(initial=0.0))
        # An absolute tolerance must not cost a usual value more digits than the relative one does.
        if absolute <= max(relative, limit**2) * usual:
            if relative > now.relative:
                relative = _rounded_up(_MARGIN * relative)
            return Tolerance(relative, max(now.absolute, _rounded_up(_MARGIN * absolute)))
        relative = 2 * relative or limit**2
    return None


def _loss(name: str, now: Tolerance, new: Tolerance, usual: float) -> str:
    parts = []
    if new.relative > now.relative:
        digits = (math.floor(digits_of(one.relative) + 0.05) for one in (new, now))
        parts.append("{} is checked to {} digits and not {}".format(name, *digits))
    if new.absolute > now.absolute:
        parts.append(
            f"any error in {name} up to {new.absolute:g} is accepted, where {name} is usually "
            f"about {usual:.2g}"
        )
    return ", and ".join(parts)


def _with_default(
    routine: Routine, tolerances: dict[str, Tolerance]
) -> list[tuple[str, Tolerance]]:
    """A table takes the place of one number for all, which must then be given for each output."""
    has_number = isinstance((routine.settings or {}).get("tolerance"), float)
    reals = [f.name for f in routine.outputs if has_number and f.type.has_reals]
    return list((dict.fromkeys(reals, Tolerance(routine.tolerance)) | tolerances).items())


def _rounded_up(value: float) -> float:
    """To 1 or 3 times a power of ten."""
    if not value:
        return 0.0
    power = max(-307, math.floor(math.log10(value)))
    return next(one for n in (1, 3, 10) if (one := float(f"{n}e{power}")) >= value)


def _toml(tolerance: Tolerance) -> str:
    absolute = f", absolute = {tolerance.absolute:g}" if tolerance.absolute else ""
    return f"{{ relative = {tolerance.relative:.3g}{absolute} }}"
