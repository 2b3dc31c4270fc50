"""What became of one case that a port was given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availkit.harness.ports.agreement import MAX_DIGITS, Closeness, Difference, numeric
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.routine import Answer, Case
from availkit.harness.ports.runners.functions import Fault, Symptom
from availkit.harness.ports.shortening import shortened

_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Mark:
    """A case, the Fortran's answer, and how the port's reply compares."""

    case: Case
    expected: Answer
    reply: Answer | Fault
    #: One for each output; none if the port gave no answer.
    differences: tuple[Difference, ...] = ()

    @property
    def actual(self) -> Answer | None:
        """The port's answer, if it gave one."""
        return None if isinstance(self.reply, Fault) else self.reply

    @property
    def closeness(self) -> Closeness:
        """That of the worst output."""
        return max((one.closeness for one in self.differences), default=Closeness.WRONG)

    @property
    def agrees(self) -> bool:
        """Whether the case could be judged, and the port is right."""
        return self.closeness <= Closeness.WITHIN_NOISE

    @property
    def digits(self) -> float:
        """The fewest digits of agreement in an output that could be judged."""
        judged = (d.digits for d in self.differences if d.closeness is not Closeness.TOO_NOISY)
        return min(judged, default=MAX_DIGITS if self.differences else 0.0)

    @property
    def wrong_outputs(self) -> dict[str, Difference]:
        """By name."""
        return {one.output: one for one in self.differences if not one.within_tolerance}

    @property
    def fault(self) -> Fault | None:
        """What the port did wrong, if anything."""
        if isinstance(self.reply, Fault):
            return self.reply
        details = [_in_words(one) for one in self.wrong_outputs.values()]
        return Fault(Symptom.WRONG, "; ".join(details)) if details else None

    @cached_property
    def worst_pair(self) -> tuple[float, float] | None:
        """The wrong number that is furthest out, as the Fortran has it and as the port does."""
        pairs = [found[1:] for one in self.wrong_outputs.values() if (found := _worst(one))]
        return max(pairs, key=lambda pair: _relative_error(*pair), default=None)

    @property
    def relative_error(self) -> float:
        """That of the worst wrong number; infinite if there is none to compare."""
        return _relative_error(*self.worst_pair) if self.worst_pair else math.inf

    @property
    def is_dull(self) -> bool:
        """Whether the Fortran's answer is all zeros and ones, which most faults leave alone."""
        return all(np.isin(numeric(value), (0, 1)).all() for value in self.expected.values())


def spread(marks: Sequence[Mark], count: int) -> Sequence[Mark]:
    """Of marks that come shortest first, some of the shorter half, which are quick to trace."""
    return marks[:: max(1, len(marks) // (2 * count))][:count]


def _relative_error(wanted: float, got: float) -> float:
    return abs(got - wanted) / (abs(wanted) or abs(got) or 1)


def _worst(difference: Difference) -> tuple[tuple[int, ...], float, float] | None:
    """The index and both values of the number that is furthest out, if the shapes are equal."""
    wanted, got = numeric(difference.expected), numeric(difference.actual)
    if np.asarray(difference.expected).dtype.kind in "Ub":
        return None
    if wanted.shape != got.shape or not wanted.size:
        return None
    with np.errstate(all="ignore"):
        errors = np.nan_to_num(np.abs(got - wanted) / np.abs(np.where(wanted == 0, got, wanted)))
    errors = np.where(difference.wrong, errors, 0)
    index = tuple(map(int, np.unravel_index(np.argmax(errors), wanted.shape)))
    return index, float(wanted[index]), float(got[index])


def worst_value(difference: Difference) -> tuple[str, str, str]:
    """As text: the name of the value that is furthest out, what was expected, and what it is."""
    index, *values = _worst(difference) or ((), difference.expected, difference.actual)
    wanted, got = (shortened(option_text(value), _LONGEST_VALUE) for value in values)
    return difference.output + "".join(f"[{place}]" for place in index), wanted, got


def _in_words(difference: Difference) -> str:
    name, wanted, got = worst_value(difference)
    worst = _worst(difference)
    error = f" (relative error {_relative_error(*worst[1:]):.1e})" if worst else ""
    return f"{name} is {got}, where the Fortran has {wanted}{error}"
