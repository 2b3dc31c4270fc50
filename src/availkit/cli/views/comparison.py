"""One case side by side."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

from availkit.cli.terminal import folded, print_paragraph, print_table, print_text
from availkit.cli.views.legends import IMPLEMENTATIONS
from availkit.cli.views.trials import finite_or_text
from availkit.harness.ports.agreement import Closeness, Difference, digits_of, relative_error_of
from availkit.harness.ports.references import Constants
from availkit.harness.ports.values import Complex, ListOf, Struct, ValueType
from availkit.publications.comparison import Comparison
from availkit.publications.printed import errata
from availkit.publications.routine import RestoredRoutine, provenance_of

_WITH_YOUR_PORT = (
    "Legacy is the old Fortran, port is your code, and modern is our new code that computes the "
    "intended quantity correctly."
)
_DIGITS = (
    "Each digits column counts the significant digits that the answer on its left shares with "
    "legacy."
)
_LEGEND_WITHOUT_MODERN = (
    "Legacy is the Fortran. Digits counts the significant digits that the port shares with it."
)


def document(comparison: Comparison) -> dict[str, Any]:
    """The three answers, their digits of agreement and the defects that apply."""
    outputs = []
    for field in comparison.routine.answer_type.fields:
        port = comparison.port_differences.get(field.name)
        modern = comparison.modern_differences.get(field.name)
        outputs.append(
            {
                "name": field.name,
                "legacy": comparison.legacy and comparison.legacy[field.name],
                "port": comparison.port and finite_or_text(comparison.port[field.name]),
                "modern": modern and finite_or_text(modern.actual),
                "port_digits": port and round(port.digits, 2),
                "modern_digits": modern and round(modern.digits, 2),
            }
        )
    return {
        "routine": comparison.routine.name,
        "provenance": provenance_of(comparison.routine),
        "input": comparison.case,
        "outputs": outputs,
        "port_agrees": comparison.port_agrees if _is_judged(comparison) else None,
        "port_fault": comparison.port_fault and comparison.port_fault.detail,
        "too_noisy": _is_too_noisy(comparison),
        "errata": [
            {"id": found.erratum, "title": errata()[found.erratum].title, "detail": found.detail}
            for found in comparison.diagnoses
        ],
    }


def print_comparison(comparison: Comparison, *, is_users_port: bool) -> None:
    """A line for each output, and what to make of them."""
    routine = comparison.routine
    print_paragraph(
        f"{routine.name}: {routine.summary} ({routine.origin}; {provenance_of(routine)})"
    )
    print_text()
    header = ["output", "legacy", "port", "digits", "modern", "digits"]
    is_ours = isinstance(routine, RestoredRoutine)
    shown = 6 if is_ours else 4 if comparison.port else 2
    print_table(header[:shown], (row[:shown] for row in _rows(comparison)))
    if shown > 2:
        print_text()
        columns = _WITH_YOUR_PORT if is_users_port else IMPLEMENTATIONS
        print_paragraph(f"{columns} {_DIGITS}" if is_ours else _LEGEND_WITHOUT_MODERN)
    for sentence in _conclusions(comparison):
        print_text(folded(sentence))


def _rows(comparison: Comparison) -> Iterator[list[str]]:
    places = 8 if comparison.routine.is_single else 13
    for field in comparison.routine.answer_type.fields:
        name = field.name
        modern = comparison.modern_differences.get(name)
        answers = (
            (comparison.legacy or {}).get(name),
            (comparison.port or {}).get(name),
            modern and modern.actual,
        )
        digits = [_digits(comparison.port_differences.get(name)), _digits(modern)]
        elements = [dict(_elements(field.type, answer, name)) for answer in answers]
        for label in dict.fromkeys(chain(*elements)) or [name]:
            values = [one.get(label) for one in elements]
            legacy, port, right = (_number(value, places) for value in values)
            own = (_shared_digits(values[0], other) for other in values[1:])
            port_digits, modern_digits = digits if label == name else own
            yield [label, legacy, port, port_digits, right, modern_digits]


def _elements(
    kind: ValueType, value: Any, name: str, subscripts: tuple[int, ...] = ()
) -> Iterator[tuple[str, Any]]:
    """Each as Fortran writes it. Square brackets, in a failure's report, count from 0."""
    if isinstance(kind, ListOf):
        for subscript, item in enumerate(value or (), 1):
            yield from _elements(kind.item, item, name, (*subscripts, subscript))
        return
    label = f"{name}({','.join(map(str, subscripts))})" if subscripts else name
    if isinstance(kind, Struct):
        for one in kind.fields if value else ():
            yield from _elements(one.type, value[one.name], f"{label}%{one.name}")
    elif isinstance(kind, Complex):
        yield from zip((f"{label} real", f"{label} imaginary"), value or (), strict=False)
    elif value is not None:
        yield label, value


def _number(value: Any, places: int) -> str:
    if isinstance(value, float):
        return f"{value:.{places}g}"
    return "-" if value is None else str(value)


def _digits(difference: Difference | None) -> str:
    if difference is None:
        return "-"
    return "all" if difference.expected == difference.actual else str(math.floor(difference.digits))


def _shared_digits(legacy: Any, other: Any) -> str:
    """Of one element."""
    if legacy is None or other is None:
        return "-"
    if legacy == other:
        return "all"
    return str(math.floor(digits_of(relative_error_of(legacy, other))))


def _is_judged(comparison: Comparison) -> bool:
    return bool(comparison.port_differences or comparison.port_fault)


def _is_too_noisy(comparison: Comparison) -> bool:
    return any(d.closeness is Closeness.TOO_NOISY for d in comparison.port_differences.values())


def _conclusions(comparison: Comparison) -> Iterator[str]:
    if comparison.port_fault:
        yield f"The port gives no answer: {comparison.port_fault.detail}"
    elif comparison.port_agrees and _is_too_noisy(comparison):
        yield (
            "The port differs, but this input is too noisy to judge: rounding errors alone "
            "change the Fortran's answer by as much."
        )
    elif not comparison.port_agrees and not comparison.is_noise_known:
        yield (
            "The port differs by more than the tolerance. Without gfortran, availkit cannot "
            "measure whether rounding errors account for that."
        )
    elif _is_judged(comparison):
        yield f"The port {'equals' if comparison.port_agrees else 'DIFFERS FROM'} the Fortran."
    if comparison.constants is Constants.AS_WRITTEN:
        yield "Legacy has its constants as written here, since the port is nearer to that."
    if comparison.modern_refusal:
        yield f"The modern code refuses this input: {comparison.modern_refusal}"
    elif not isinstance(comparison.routine, RestoredRoutine):
        yield from comparison.notes()
    elif not comparison.modern_differences:
        yield "availkit has no modern code for this routine."
    elif comparison.modern_agrees:
        yield "The modern code agrees with the Fortran, apart from small numerical errors."
    elif not comparison.diagnoses:
        yield "Legacy and modern differ here, and no known defect explains the difference."
    for found in comparison.diagnoses:
        yield (
            f"Known defect {found.erratum}: {errata()[found.erratum].title}. "
            f"On this input, {found.detail}."
        )
