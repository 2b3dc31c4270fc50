"""The Fortran's steps on one case."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from availkit.cli.terminal import print_note, print_text
from availkit.cli.views.trials import finite_or_text
from availkit.harness.fortran.running.tracing import MOST_STEPS, Trace


def trace_document(trace: Trace) -> dict[str, Any]:
    """The keys that --trace adds to a comparison."""
    steps = [
        {
            "file": place.file,
            "line": place.statement.first_line,
            "unit": place.unit.name,
            "variable": place.target,
            "value": finite_or_text(trace.value(step)),
        }
        for step in trace.assignments()
        for place in [trace.place(step)]
    ]
    return {"trace": steps, "trace_cut_short": trace.is_cut_short}


def print_trace(trace: Trace) -> None:
    """One line for each assignment, to be read or to be set beside a port's own print-out."""
    print_text("\n".join(["", "The Fortran's assignments, in order:", *_lines(trace)]))
    if trace.is_cut_short:
        print_note(f"The trace stops after {MOST_STEPS:,} steps; the Fortran went on.")


def _lines(trace: Trace) -> Iterator[str]:
    for step in trace.assignments():
        place = trace.place(step)
        where = f"{PurePath(place.file).name}:{place.statement.first_line}"
        yield f"{where:20} {place.unit.name:7} {place.target} = {trace.value(step)!r}"
