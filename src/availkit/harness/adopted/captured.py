"""The file of the calls that a real program made of a routine. See docs/programs.md."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.harness.ports.records.lines import read_lines, write_lines
from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.values import Fixed, ListOf, Struct, ValueType

_FORMAT = 1


def write_captured(path: Path, routine: str, calls: int, rows: Iterable[Mapping[str, Any]]) -> None:
    """Whole, or not at all. `calls` is how many the program made."""
    write_lines(path, {"format": _FORMAT, "captured": routine, "calls": calls}, rows)


def captured_cases(path: Path, routine: Routine) -> list[Case]:
    """Those within the ranges. An input that has since been given one value takes that."""
    assert routine.fortran is not None
    maker, cases = CaseMaker(routine, by_value=True), []
    drawn = [one for one in routine.inputs if not isinstance(one.values, Fixed)]
    for number, row in enumerate(read_lines(path, (_FORMAT,))[1:], 2):
        try:
            given = _taken(Struct(tuple(drawn)), row["input"])
            call = {one.name: one.type.read(given[one.name], one.name) for one in drawn}
            case = maker.completed(routine.case_of([call]))
            if routine.admits(case):
                routine.fortran.request(case)
                cases.append(case)
        except (InputError, KeyError, TypeError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise InputError(
                f"{path}, line {number}: this call does not fit {routine.name}: {cause}. Capture "
                "the calls anew, or take `captured` out of the TOML file"
            ) from None
    return cases


def _taken(kind: ValueType, value: Any) -> Any:
    """Without what is no longer an input."""
    if isinstance(kind, Struct):
        return {one.name: _taken(one.type, value[one.name]) for one in kind.fields}
    is_nested = isinstance(kind, ListOf) and isinstance(kind.scalar, Struct)
    return [_taken(kind.item, item) for item in value] if is_nested else value  # type: ignore[attr-defined]
