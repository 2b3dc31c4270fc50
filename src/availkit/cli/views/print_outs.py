"""What a whole program prints, alone or beside its port."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from availkit.cli.terminal import print_text
from availkit.cli.views.programs import program_trial_document
from availkit.harness.programs.comparing import PrintOuts
from availkit.harness.programs.deck_marks import ComparedPrintOut
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.trial import ProgramTrial
from availkit.harness.programs.trial_text import program_verdict


def fortran_document(printed: Mapping[str, PrintOuts]) -> dict[str, Any]:
    """From the print-outs by deck."""
    every = ((deck, name, lines) for deck, own in printed.items() for name, lines in own.items())
    return {"print_outs": [{"deck": d, "print_out": n, "legacy": lines} for d, n, lines in every]}


def print_fortran(printed: Mapping[str, PrintOuts]) -> None:
    """The same, for the terminal."""
    for one in fortran_document(printed)["print_outs"]:
        lines = (line.expandtabs() for line in one["legacy"])
        print_text("\n".join([f"=== {one['deck']}, {one['print_out']}", *lines, ""]))


def both_document(trial: ProgramTrial) -> dict[str, Any]:
    """The trial, with both sides' lines."""
    print_outs = [
        {"deck": mark.deck.name, "print_out": name, "legacy": one.lines, "port": one.port_lines}
        for mark in trial.marks
        for name, one in mark.print_outs.items()
    ]
    return program_trial_document(trial) | {"print_outs": print_outs}


def print_both(trial: ProgramTrial) -> None:
    """Side by side, with > before each line that differs."""
    for mark in trial.marks:
        for name, one in mark.print_outs.items():
            lines = _side_by_side(one, trial.program.rules)
            print_text("\n".join([f"=== {mark.deck.name}, {name}", *lines, ""]))
        if mark.failure:
            print_text(f"On {mark.deck.name}: {mark.failure.detail}\n")
    print_text(program_verdict(trial))


def _side_by_side(compared: ComparedPrintOut, rules: PrintRules) -> Iterator[str]:
    own = {place: compared.lines[place].expandtabs() for place in rules.kept(compared.lines)}
    theirs = [
        line.expandtabs()
        for place, line in enumerate(compared.port_lines)
        if line.strip() and place not in compared.passed_over
    ]
    width = max(map(len, ["Fortran", *own.values()]))
    yield f"  {'Fortran':{width}} | port"
    for place, line in zip_longest(own, theirs, fillvalue=None):
        differs = place is None or line is None or place in compared.differing
        left = "" if place is None else own[place]
        yield f"{'>' if differs else ' '} {left:{width}} | {line or ''}".rstrip()
