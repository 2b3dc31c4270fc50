"""The cases that a description takes from a manual or a paper, and their printed answers."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from availkit.errors import FortranMissingError, InputError
from availkit.harness.adopted.description import Description, Written, check_names, plain_numbers
from availkit.harness.fortran.running.worker import FortranAbortedError
from availkit.harness.ports.cases import for_each_call
from availkit.harness.ports.routine import SEQUENCE, Answer, Case, KnownCase, Routine
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.values import Fixed


def known_cases(description: Description, routine: Routine) -> list[KnownCase]:
    """Raises InputError if the Fortran, where it can run, misses a printed answer."""
    assert routine.fortran is not None
    cases = []
    inputs, outputs = (
        [f.name for f in one.fields] for one in (routine.case_type, routine.answer_type)
    )
    for place, known in enumerate(description.settings.get("cases", ())):
        keys = ("cases", place)
        given, printed = (
            {n.lower(): v for n, v in known.get(k, {}).items()} for k in ("input", "output")
        )
        for side, names, fields in ("input", given, inputs), ("output", printed, outputs):
            for name in names:
                check_names(description, (*keys, side), name, fields, f"an {side}")
        try:
            case = _completed(routine, plain_numbers(given))
            if routine.sequence and case[SEQUENCE] == 1:
                printed = {
                    f.name: _as_list(printed[f.name], f.type.depth)
                    for f in routine.outputs
                    if f.name in printed
                }
            cases.append(KnownCase(case, {n: _widest_half_unit(v) for n, v in printed.items()}))
            answer = routine.fortran.answer(case)
        except FortranMissingError:
            continue
        except FortranAbortedError as error:
            raise description.error(
                keys, f"the Fortran gives no answer to this case: {error}"
            ) from None
        except InputError as error:
            # If the sources do not compile, that is the error to give.
            with suppress(FortranMissingError):
                routine.fortran.prepare()
            raise description.error((*keys, "input"), f"in this case, {error}") from None
        for miss in _misses(printed, answer, routine):
            source = known.get("source", "this case")
            raise description.error(
                (*keys, "output"), f"the Fortran does not match {source}: {miss}"
            )
    return cases


def _completed(routine: Routine, given: Case) -> Case:
    """The inputs that are not given must have fixed values."""
    given = for_each_call(routine, given) if routine.sequence else given
    fields = {one.name: one for one in routine.case_type.fields}
    typed = {name: fields[name].type.read(value, name) for name, value in given.items()}
    for one in routine.inputs:
        if one.name not in typed and not isinstance(one.values, Fixed):
            raise InputError(f"{one.name} is missing")
    return CaseMaker(routine, by_value=True).completed(typed)


def _as_list(value: Any, depth: int) -> Any:
    """The answer to a lone call need not be written as a list of one."""
    inner = value
    for _ in range(depth):
        inner = inner[0] if isinstance(inner, list) and inner else None
    return value if isinstance(inner, list) else [value]


def _half_unit(printed: Any) -> float:
    place = Decimal(printed.text).as_tuple().exponent if isinstance(printed, Written) else None
    return 10.0**place / 2 if isinstance(place, int) else 0.0


def _widest_half_unit(printed: Any) -> float:
    if isinstance(printed, list | dict):
        items = printed.values() if isinstance(printed, dict) else printed
        return max(map(_widest_half_unit, items), default=0.0)
    return _half_unit(printed)


def _misses(printed: dict[str, Any], answer: Answer, routine: Routine) -> Iterator[str]:
    def agrees(name: str, wanted: Any, got: Any) -> bool:
        if got is None:
            return True
        if isinstance(wanted, dict) or isinstance(got, dict):
            is_alike = (
                isinstance(wanted, dict) and isinstance(got, dict) and wanted.keys() <= got.keys()
            )
            return is_alike and all(agrees(name, wanted[key], got[key]) for key in wanted)
        if isinstance(wanted, list) or isinstance(got, list):
            is_alike = (
                isinstance(wanted, list) and isinstance(got, list) and len(wanted) == len(got)
            )
            return is_alike and all(agrees(name, *pair) for pair in zip(wanted, got, strict=True))
        if isinstance(got, str):
            return str(wanted).rstrip(" ") == got
        if not isinstance(got, float) or not isinstance(wanted, int | float):
            return bool(got == wanted)
        relative, absolute = routine.tolerance_of(name)
        return abs(got - wanted) <= _half_unit(wanted) + max(relative * abs(wanted), absolute)

    for name, wanted in printed.items():
        if not agrees(name, wanted, answer[name]):
            got, known = (shortened(repr(value), 200) for value in (answer[name], wanted))
            yield f"its {name} is {got}, not {known}"
