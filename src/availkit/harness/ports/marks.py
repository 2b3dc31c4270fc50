"""A case that a port is given, and what became of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from availkit.errors import InputError
from availkit.harness.fortran.running.comparisons import Path, path_of
from availkit.harness.ports.agreement import (
    Closeness,
    Difference,
    Noise,
    UsualSize,
    differences,
    digits_of,
    distance,
    relative_error_of,
)
from availkit.harness.ports.cases import option_text
from availkit.harness.ports.noise import Care
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Answer, Case, KnownCase, Routine
from availkit.harness.ports.runners.port import Fault, Symptom
from availkit.harness.ports.search.draws import Draws
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.values import Field

_LONGEST_VALUE = 200


class CaseKind(Enum):
    """Which of a verdict's counts a case belongs to."""

    PUBLISHED = "published"
    CAPTURED = "captured"
    EDGE = "edge"
    GENERATED = "generated"


@dataclass(slots=True, eq=False)
class Question:
    """A case, with all that is known of it before any port has seen it."""

    case: Case
    kind: CaseKind
    #: A reference that gave no answer is absent.
    answers: dict[Constants, Answer]
    #: The Fortran's way through the case: as a record has it, or as a watched build reported it.
    way: Path | bytes = b""
    draws: Draws | None = None
    #: What it takes to run, in cases of the cheapest kind.
    cost: float = 1.0
    #: Whether the answer rests on a step that Fortran leaves to the processor.
    is_undefined: bool = False
    known: KnownCase | None = None
    #: As far as it has been measured, and with how much care.
    noises: dict[Constants, tuple[Noise, Care]] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        """How each of the Fortran's comparisons came out."""
        return path_of(self.way) if isinstance(self.way, bytes) else self.way


@dataclass(slots=True, eq=False)
class Mark:
    """A question, one reference's answer, and how the port's reply compares."""

    question: Question
    expected: Answer
    #: As the port gave it, and by name.
    result: Any
    reply: Answer | Fault
    closeness: Closeness
    #: One for each output; none if the port gave no answer, or the very same one.
    differences: Sequence[Difference] = ()

    @property
    def case(self) -> Case:
        """The inputs."""
        return self.question.case

    @property
    def actual(self) -> Answer | None:
        """The port's answer, if it gave one."""
        return None if isinstance(self.reply, Fault) else self.reply

    @property
    def agrees(self) -> bool:
        """Whether the case could be judged, and the port is right."""
        return self.closeness <= Closeness.WITHIN_NOISE

    @property
    def is_wrong(self) -> bool:
        """Whether the port is to blame."""
        return self.closeness is Closeness.WRONG

    @property
    def digits(self) -> float:
        """The fewest digits of agreement in an output that could be judged."""
        if self.actual is None and self.is_wrong:
            return 0.0
        judged = (d for d in self.differences if d.closeness is not Closeness.TOO_NOISY)
        return digits_of(max((one.relative_error for one in judged), default=0.0))

    @property
    def wrong_outputs(self) -> dict[str, Difference]:
        """By name."""
        return {one.output: one for one in self.differences if not one.within_tolerance}

    @property
    def fault(self) -> Fault:
        """What the port did, on a case where it does not agree."""
        if isinstance(self.reply, Fault):
            return self.reply
        worst = (one for one in self.differences if one.closeness is self.closeness)
        return Fault(Symptom.WRONG, "; ".join(map(_in_words, worst)))

    @property
    def worst_pair(self) -> tuple[float, float] | None:
        """The wrong number that is furthest out, as the Fortran has it and as the port does."""
        worst = filter(None, map(_worst, self.wrong_outputs.values()))
        pairs = [_real_pair(*one[1:]) for one in worst if not isinstance(one[1], str | bool)]
        return max(pairs, key=lambda pair: relative_error_of(*pair), default=None)

    @property
    def relative_error(self) -> float:
        """That of the worst wrong number; infinite if there is none to compare."""
        pair = self.worst_pair
        return relative_error_of(*pair) if pair else math.inf

    @property
    def is_dull(self) -> bool:
        """Whether the Fortran's answer is all zeros and ones, which most faults leave alone."""
        return _is_dull(list(self.expected.values()))


def mark_reply(
    routine: Routine,
    question: Question,
    constants: Constants,
    result: Any,
    usual: Mapping[str, UsualSize] = {},
) -> Mark:
    """Mark what a port returned, or its Fault, by the tolerance and any noise that is known."""
    expected = question.answers.get(constants)
    if expected is None:
        compiled = question.answers[Constants.AS_COMPILED]
        fault = Fault(Symptom.WRONG, f"the Fortran gives no answer with its constants {constants}")
        return Mark(question, compiled, result, fault, Closeness.TOO_NOISY)
    reply = result if isinstance(result, Fault) else _answer(routine, result, expected)
    if reply is expected:
        return Mark(question, expected, result, expected, Closeness.WITHIN_TOLERANCE)
    noise = question.noises.get(constants, (None,))[0]
    if isinstance(reply, Fault):
        is_excused = noise and noise.is_fragile and reply.symptom is not Symptom.HANG
        is_excused = is_excused and not question.known
        return Mark(
            question,
            expected,
            result,
            reply,
            Closeness.TOO_NOISY if is_excused else Closeness.WRONG,
        )
    found = differences(routine, expected, reply, noise, {} if question.known else usual)
    if question.known:
        found = [_held_to_print(one, question.known) for one in found]
    closeness = max((one.closeness for one in found), default=Closeness.WITHIN_TOLERANCE)
    return Mark(question, expected, result, reply, closeness, found)


def spread(marks: Sequence[Mark], count: int) -> Sequence[Mark]:
    """Of marks that come shortest first, some of the shorter half, which are quick to trace."""
    return marks[:: max(1, len(marks) // (2 * count))][:count]


def shortest_first(marks: Sequence[Mark]) -> list[Mark]:
    """By the length of their inputs as text."""
    return sorted(marks, key=lambda mark: len(repr(mark.case)))


def worst_value(difference: Difference) -> tuple[str, str, str]:
    """As text: the name of the value that is furthest out, what was expected, and what it is."""
    name, values = difference.output, (difference.expected, difference.actual)
    if worst := _worst(difference):
        name += list(difference.field.type.places(difference.expected))[worst[0]]
        values = worst[1:]
    wanted, got = (shortened(option_text(value), _LONGEST_VALUE) for value in values)
    return name, wanted, got


def _held_to_print(difference: Difference, known: KnownCase) -> Difference:
    """Noise is no excuse on a known case, unless the port matches all that was printed too."""
    if difference.closeness is not Closeness.TOO_NOISY:
        return difference
    half_unit = known.half_units.get(difference.output, 0.0)
    errors = [distance(one, other) for _, one, other in difference.missed]
    is_close = max(errors, default=math.inf) <= half_unit
    return difference._replace(closeness=Closeness.WITHIN_NOISE if is_close else Closeness.WRONG)


def _answer(routine: Routine, result: Any, expected: Answer) -> Answer | Fault:
    """A port's result by name. It is `expected` itself if the two are equal."""
    try:
        if routine.sequence is None:
            return _of_one_call(routine.outputs, result, expected)
        calls = [
            _of_one_call(routine.outputs, one, {name: own[call] for name, own in expected.items()})
            for call, one in enumerate(result)
        ]
    except InputError as error:
        return Fault(Symptom.INVALID_OUTPUT, str(error))
    return {name: [call[name] for call in calls] for name in expected}


def _of_one_call(outputs: Sequence[Field], result: Any, expected: Answer) -> Answer:
    """From a mapping, from the one output itself, or from a list in order."""
    if len(outputs) == 1 and not (isinstance(result, dict) and outputs[0].name in result):
        is_the_output = not isinstance(result, dict) or outputs[0].type.words.startswith("object")
        result = {outputs[0].name: result} if is_the_output else result
    elif not isinstance(result, dict):
        if not isinstance(result, list) or len(result) != len(outputs):
            raise InputError(
                f"it gave {result!r:.80}, but must give a value for each of: {', '.join(expected)}"
            )
        result = dict(zip(expected, result, strict=True))
    if result == expected:
        return expected
    compared = [one for one in outputs if expected[one.name] is not None]
    if missing := [one.name for one in compared if one.name not in result]:
        raise InputError(f"its answer {result!r:.80} lacks {', '.join(missing)}")
    try:
        return dict.fromkeys(expected) | {
            one.name: one.type.read(result[one.name], one.name, from_port=True) for one in compared
        }
    except InputError as error:
        raise InputError(f"in its answer, {error}") from None


def _is_dull(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(_is_dull, value.values() if isinstance(value, dict) else value))
    return value in (0, 1, None)


def _real_pair(wanted: Any, got: Any) -> tuple[float, float]:
    """Of complex numbers, the parts that differ more."""
    pairs = (wanted.real, got.real), (wanted.imag, got.imag)
    return max(pairs, key=lambda pair: distance(*pair))


def _worst(difference: Difference) -> tuple[int, Any, Any] | None:
    return max(difference.missed, key=lambda one: relative_error_of(*one[1:]), default=None)


def _in_words(difference: Difference) -> str:
    name, wanted, got = worst_value(difference)
    worst = _worst(difference)
    is_real = worst and isinstance(worst[1], float | complex)
    error = relative_error_of(*worst[1:]) if worst and is_real and worst[1] else math.inf
    shown = f" (relative error {error:.1e})" if error < math.inf else ""
    return f"{name} is {got}, where the Fortran has {wanted}{shown}"
