"""The cases that a description takes from a manual or a paper, and their printed answers."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from availkit.errors import FortranMissingError, InputError
from availkit.harness.adopted.description import Description, Written, check_names
from availkit.harness.adopted.ranges import Ranges
from availkit.harness.adopted.slots import plain_numbers
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.shortening import shortened


def known_cases(
    description: Description, ranges: Ranges, routine: Callable[[], Routine]
) -> list[Case]:
    """Raises InputError if the Fortran, where it can run, misses a printed answer."""
    found, cases = routine(), []
    inputs, outputs = ([f.name for f in fields] for fields in (found.inputs, found.outputs))
    for place, known in enumerate(description.settings.get("cases", ())):
        keys = ("cases", place)
        given, printed = (
            {n.lower(): v for n, v in known.get(k, {}).items()} for k in ("input", "output")
        )
        for side, names, fields in ("input", given, inputs), ("output", printed, outputs):
            for name in names:
                check_names(description, (*keys, side), name, fields, f"an {side}")
        try:
            cases.append(ranges.completed({n: plain_numbers(v) for n, v in given.items()}, None))
        except InputError as error:
            raise description.error((*keys, "input"), f"in this case, {error}") from None
        try:
            answer = found.answer(found.legacy, cases[-1])
        except FortranMissingError:
            continue
        except FortranAbortedError as error:
            raise description.error(
                keys, f"the Fortran gives no answer to this case: {error}"
            ) from None
        for miss in _misses(printed, answer, found):
            source = known.get("source", "this case")
            raise description.error(
                (*keys, "output"), f"the Fortran does not match {source}: {miss}"
            )
    return cases


def _misses(printed: dict[str, Any], answer: Answer, routine: Routine) -> Iterator[str]:
    def agrees(wanted: Any, got: Any) -> bool:
        if isinstance(wanted, list) or isinstance(got, list):
            is_alike = (
                isinstance(wanted, list) and isinstance(got, list) and len(wanted) == len(got)
            )
            return is_alike and all(map(agrees, wanted, got))
        if isinstance(wanted, str) or isinstance(got, str):
            return bool(str(wanted).rstrip(" ") == got)
        last_place = (
            Decimal(wanted.text).as_tuple().exponent if isinstance(wanted, Written) else None
        )
        half_a_unit = 10.0**last_place / 2 if isinstance(last_place, int) else 0
        return bool(abs(got - wanted) <= half_a_unit + routine.tolerance * abs(wanted))

    for name, wanted in printed.items():
        if not agrees(wanted, answer[name]):
            got, known = (shortened(repr(value), 200) for value in (answer[name], wanted))
            yield f"its {name} is {got}, not {known}"
