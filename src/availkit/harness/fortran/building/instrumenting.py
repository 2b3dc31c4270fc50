"""Rewriting a source so that it calls out as it runs, with its arithmetic unchanged."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile
from availkit.harness.fortran.reading.statements import Statement, laid_out

_HIGHEST_LABEL = 99999


class Probes:
    """What to add to a source. The methods give Fortran statements, and by default none."""

    #: The Fortran module that defines whatever the added statements use.
    module: str
    #: Whether a pure procedure may call them.
    are_pure = False

    def are_for(self, unit: ProgramUnit) -> bool:
        """Whether a subroutine or a function gets any."""
        return True

    def on_entry(self, unit: ProgramUnit) -> Sequence[str]:
        """Statements to run when a unit is called."""
        return ()

    def on_exit(self, unit: ProgramUnit) -> Sequence[str]:
        """Statements to run just before a unit returns."""
        return ()

    def after_assignment(self, unit: ProgramUnit, statement: Statement) -> Sequence[str]:
        """Statements to run once an assignment has been made."""
        return ()

    def on_pass(self, unit: ProgramUnit, loop: Statement) -> Sequence[str]:
        """Statements to run at the start of each pass of a DO loop."""
        return ()

    def condition(self, unit: ProgramUnit, condition: str, action: Statement) -> str:
        """What a one-line IF tests before its action."""
        return condition


def instrumented(source: SourceFile, probes: Probes) -> SourceFile:
    """A source with probes in its subroutines and functions. Its line numbers are not kept."""
    replacements: dict[int, list[tuple[int | None, str]]] = {}
    for unit in source.units:
        if unit.kind in ("SUBROUTINE", "FUNCTION") and unit.executable and probes.are_for(unit):
            replacements |= {id(statement): new for statement, new in _probed_unit(unit, probes)}
    lines = (
        laid_out(label, text, source.is_fixed_form)
        for statement in source.statements
        for label, text in replacements.get(id(statement), [(statement.label, statement.text)])
    )
    return SourceFile(source.name, "\n".join(lines) + "\n", stated_form=source.form)


def _probed_unit(
    unit: ProgramUnit, probes: Probes
) -> Iterator[tuple[Statement, list[tuple[int | None, str]]]]:
    """The statements that change, each with the labelled statements that take its place."""
    header = unit.statements[0]
    yield (
        header,
        [
            (None, header.text if probes.are_pure else _impure(header.text)),
            (None, f"USE {probes.module}"),
        ],
    )

    loop_ends = _new_loop_ends(unit)
    last = next(s for s in unit.statements if s.code == "CONTAINS" or s is unit.statements[-1])
    for statement in (*unit.executable, last):
        if statement is last:
            texts = [*probes.on_exit(unit), statement.text]
        elif (end := _loop_end(statement)) in loop_ends:
            texts = [re.sub(r"\d[\d ]*", f"{loop_ends[end]} ", statement.text, count=1)]
        else:
            texts = _probed(statement, unit, probes)
        if statement.loop:
            texts += probes.on_pass(unit, statement)
        new: list[tuple[int | None, str]] = [(None, text) for text in texts]
        new[0] = statement.label, texts[0]
        if statement is unit.executable[0]:
            new = [(None, text) for text in probes.on_entry(unit)] + new
        if statement.label in loop_ends:
            new.append((loop_ends[statement.label], "CONTINUE"))
        yield statement, new


def _impure(header: str) -> str:
    """A probe has side effects, which a PURE or ELEMENTAL procedure may not have."""
    header = re.sub(r"\b(IM)?PURE\s", "", header, flags=re.IGNORECASE)
    return re.sub(r"\bELEMENTAL\s", "IMPURE ELEMENTAL ", header, flags=re.IGNORECASE)


def _probed(statement: Statement, unit: ProgramUnit, probes: Probes) -> list[str]:
    if statement.assigned:
        return [statement.text, *probes.after_assignment(unit, statement)]
    if statement.guarded:
        condition, action = statement.guarded
        opening = f"IF ({probes.condition(unit, condition, action)}) THEN"
        return [opening, *_probed(action, unit, probes), "END IF"]
    if statement.code.startswith("RETURN"):
        return [*probes.on_exit(unit), statement.text]
    return [statement.text]


def _new_loop_ends(unit: ProgramUnit) -> dict[int | None, int]:
    """A loop that ends on a working statement needs a new end, after that statement's probes."""
    labelled = {statement.label: statement for statement in unit.statements if statement.label}
    unused = (label for label in count(_HIGHEST_LABEL, -1) if label not in labelled)
    ends = dict.fromkeys(filter(None, map(_loop_end, unit.executable)))
    return {
        end: next(unused)
        for end in ends
        if end in labelled and not re.fullmatch(r"CONTINUE|ENDDO\w*", labelled[end].code)
    }


def _loop_end(statement: Statement) -> int | None:
    return statement.loop.end if statement.loop else None
