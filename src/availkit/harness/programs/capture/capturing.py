"""What `availkit adopt --run` does: draft a routine's description from a program's real calls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from availkit.errors import InputError
from availkit.harness.adopted.captured import write_captured
from availkit.harness.adopted.description import BLANK
from availkit.harness.adopted.drafts.adopting import (
    Adoption,
    new_description,
    with_library,
    write_description,
)
from availkit.harness.adopted.drafts.entries import Draft, draft_entries
from availkit.harness.adopted.drafts.guesses import Guesses
from availkit.harness.adopted.drafts.set_up import with_set_up
from availkit.harness.adopted.drafts.writing import draft_text
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.loading import supported_procedure
from availkit.harness.adopted.members import Member, Role
from availkit.harness.fortran.reading.expressions import names_in
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.symbol_tables import Placed
from availkit.harness.fortran.reading.symbols import Storage, overlaps_any
from availkit.harness.ports.nesting import assembled
from availkit.harness.ports.records.lines import as_line
from availkit.harness.programs.capture.calls import Capture, Reason, capture_calls
from availkit.harness.programs.capture.fitting import (
    DraftFitter,
    is_allocated_by_fortran,
    leaves_of,
)
from availkit.harness.programs.capture.probes import is_open
from availkit.harness.programs.capture.replaying import Replay, missing_state
from availkit.harness.programs.capture.seen import as_input
from availkit.harness.programs.drafting import trial_program, with_its_files
from availkit.harness.programs.loading import main_program, program_code
from availkit.harness.programs.program import WholeProgram
from availkit.wording import counted

_MOST_CALLS, _MOST_BYTES, _MOST_TRIES = 400, 2_000_000, 3


class _Attempt(NamedTuple):
    """One way of calling the routine alone, and what came of it."""

    capture: Capture
    fit: DraftFitter
    fitted: Draft
    replay: Replay

    @property
    def merit(self) -> tuple[float, float]:
        """The share of the calls that are reproduced, and that of those that are answered."""
        count = len(self.fit.calls)
        return len(self.replay.reproduced()) / count, len(self.replay.answers) / count


def adopt_from_calls(
    sources: Sequence[Path],
    flags: Sequence[str],
    name: str,
    main: str | None,
    decks: Sequence[Path],
    path: Path | None,
) -> Adoption:
    """Write the draft and, beside it, the calls. Either both are written or neither is."""

    def read(library: Library) -> tuple[Interface, WholeProgram, Placed]:
        placed = main_program(library, main)
        code = program_code(library, placed)
        program = trial_program(placed[1].name, placed[0].name, code, decks)
        return Interface(library, supported_procedure(library, name)), program, placed

    interface, program, placed = with_library(sources, flags, read)
    _refuse_if_it_cannot_be_captured(interface, program)
    path = new_description(path, interface.procedure.name)
    file = path.with_suffix(".calls.jsonl")
    if file.exists():
        raise InputError(
            f"{file} already exists, and was not changed; move it away to capture anew"
        )
    program, files = with_its_files(replace(program, checks_bounds=False), sources)
    attempts = []
    for own, allocates_its_own in _ways(interface):
        opens = any("OPEN(" in s.code for one in own.reached for s in one.unit.executable)
        draft = Draft(own, sources, flags, draft_entries(own), files if opens else ())
        draft = _within_program(draft, placed)
        leaves = leaves_of(draft, allocates_its_own=allocates_its_own)
        attempts.append(_attempt(program, draft, leaves))
        if attempts[-1].merit[0] == 1:
            break
    capture, fit, fitted, replay = max(attempts, key=lambda one: one.merit)
    if not replay.answers:
        raise InputError(
            f"{name.upper()} gives no answer when it is called alone: "
            f"{_failure(fit, replay)}. {_state_note(fitted.interface)}"
        )
    every = list(_rows(fit, replay))
    rows = _thinned(every)
    write_captured(file, interface.procedure.name.upper(), capture.total, rows)
    try:
        write_description(path, draft_text(replace(fitted, captured=file), path.parent))
    except InputError:
        file.unlink()
        raise
    notes = [
        f"The program made {counted(capture.total, 'call')}, and printed the same as without "
        f"capture. {file} keeps {counted(len(rows), 'call')}.",
        *_dropped_note(capture.dropped + _count_chosen(every) - _count_chosen(rows)),
        *_replay_notes(fitted.interface, fit, replay, len(capture.calls)),
    ]
    summary = {"calls": capture.total, "kept": len(rows), "file": str(file)}
    summary["reproduced"] = sum(row.get("reproduced", True) for row in rows)
    return Adoption(path, fitted, {}, notes, summary)


def _within_program(draft: Draft, main: Placed) -> Draft:
    """With the shared variables that the rest of the program sets, and those that it waits for."""
    interface, (source, unit) = draft.interface, main
    library = interface.library
    program = Procedure(unit.name.lower(), (), source, unit, unit.lines.start, library.tables)
    uses = [
        (one, key, use)
        for one in library.reached([program])
        if one not in interface.reached
        for key, use in interface.usage.own(one).items()
        if isinstance(key, Storage)
    ]
    # What another procedure sets too is scratch that they share. The main program only starts it.
    shared = [key for one, key, use in uses if use.is_set and one is not program]
    awaited = [key for _, key, use in uses if use.is_read and not overlaps_any(key, shared)]
    return replace(draft, awaited=awaited, supplied=[key for _, key, use in uses if use.is_set])


def _ways(interface: Interface) -> Iterator[tuple[Interface, bool]]:
    """Each with whether the shared arrays that the Fortran allocates are left to it.

    A routine that may allocate one itself would most likely fail if it were given it.
    """

    def allocates_any(own: Interface) -> bool:
        return any(is_allocated_by_fortran(own, one) for one in own.members.values())

    allocates = allocates_any(interface)
    if not allocates:
        yield interface, False
    set_up = with_set_up(interface)
    # What the program gave to a set-up was not captured.
    needs_nothing = all(
        "optional" in one.scope.variable(name).attributes and name not in interface.members
        for one in set_up.setup
        for name in one.arguments
    )
    if set_up.setup and needs_nothing and allocates_any(set_up):
        yield set_up, True
    if allocates:
        yield from ((interface, True), (interface, False))


def _attempt(program: WholeProgram, draft: Draft, leaves: Sequence[Member]) -> _Attempt:
    interface = draft.interface
    lengths, tried = _lengths(interface, leaves, Guesses(interface).shape), list[dict[str, str]]()
    while lengths not in tried and len(tried) < _MOST_TRIES:
        # An open array's length is a guess at first. The calls show a better one, or none.
        tried.append(lengths)
        capture = capture_calls(program, interface, leaves, lengths)
        fit = DraftFitter(draft, leaves, capture.calls)
        fitted, replay = fit.settled()
        is_too_short = any("outside the array" in reason for reason in replay.reasons)
        lengths = {} if is_too_short else _lengths(interface, leaves, fit.shape_of)
    return _Attempt(capture, fit, fitted, replay)


def _failure(fit: DraftFitter, replay: Replay) -> str:
    """With fewer variables it may fail sooner, which would hide the cause."""
    fewest, with_all = ("".join(one[:1]) for one in (replay.reasons, fit.reasons_with_all))
    if with_all in ("", fewest):
        return fewest
    return f"given every variable that was captured, {with_all}. Given only its inputs, {fewest}"


def _refuse_if_it_cannot_be_captured(interface: Interface, program: WholeProgram) -> None:
    procedure, name = interface.procedure, interface.procedure.name.upper()
    assert program.code is not None
    if not any(
        unit.name == procedure.unit.name for one in program.code.sources for unit in one.units
    ):
        raise InputError(
            f"the program {program.name} never calls {name}, so there is nothing to capture"
        )
    causes = ["its unit has an ENTRY"] * bool(procedure.unit.entries)
    causes += (
        f"{one.name.upper()} is a procedure"
        for one in interface.members.values()
        if one.role is Role.CALLBACK
    )
    if causes:
        raise InputError(
            f"{procedure.place}: the calls of {name} cannot be captured: {causes[0]}. "
            "Leave out --run"
        )


def _lengths(
    interface: Interface,
    leaves: Sequence[Member],
    shape_of: Callable[[Member], Sequence[int | str]],
) -> dict[str, str]:
    """The last extent of each open array, where that can be worked out within the routine."""
    arguments = set(interface.procedure.arguments)
    lengths = {one.name: str(shape_of(one)[-1]) for one in leaves if is_open(one)}
    return {
        name: one
        for name, one in lengths.items()
        if BLANK not in one and names_in(one) <= arguments
    }


def _rows(fit: DraftFitter, replay: Replay) -> Iterator[dict[str, Any]]:
    """A row has its output only if the routine gives alone what it gave in the program."""
    slots = {one.slot.name: one.slot for one in replay.caller.passages if one.slot.is_output}
    reproduced, seen = replay.reproduced(), set()
    for place, answer in replay.answers.items():
        call, case = fit.calls[place], replay.cases[place]
        if repr(case) not in seen:
            seen.add(repr(case))
            flat = {name: as_input(value, slots[name].member) for name, value in answer.items()}
            output = assembled({name: slot.steps for name, slot in slots.items()}, flat)
            row = {
                "deck": Path(call.deck).name,
                "call": call.number,
                "reason": call.reason,
                "input": case,
            }
            yield row | ({"output": output} if place in reproduced else {"reproduced": False})


def _thinned(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """In their own order. Those that reach a branch are kept first, and then the extremes."""
    kept, room = set[int](), _MOST_BYTES
    for place in sorted(range(len(rows)), key=lambda n: list(Reason).index(rows[n]["reason"])):
        room -= len(as_line(rows[place]))
        if not kept or (room >= 0 and len(kept) < _MOST_CALLS):
            kept.add(place)
    return [rows[place] for place in sorted(kept)]


def _count_chosen(rows: Sequence[dict[str, Any]]) -> int:
    return sum(row["reason"] is not Reason.SAMPLE for row in rows)


def _dropped_note(count: int) -> Iterator[str]:
    if count:
        yield f"{counted(count, 'more call')} with a new branch or an extreme did not fit."


def _replay_notes(
    interface: Interface, fit: DraftFitter, replay: Replay, captured: int
) -> Iterator[str]:
    name, count = interface.procedure.name.upper(), len(fit.calls)
    if count < captured:
        yield (
            f"{captured - count} of the {captured} captured calls had other arguments present or "
            "allocated than the rest, and were left out."
        )
    if not (missed := sorted(set(range(count)) - replay.reproduced())):
        yield f"Called alone on each, {name} gives what it gave in the program."
        return
    call = fit.calls[missed[0]]
    what = "no answer"
    if missed[0] in replay.answers:
        what = f"another {', '.join(map(str.upper, replay.differing(missed[0])))}"
    yield (
        f"Called alone, {name} does not give what it gave in the program on {len(missed)} of "
        f"{counted(count, 'call')}: on call {call.number} of {call.deck} it gives {what}. "
        f"{_state_note(interface)} A port is held to what {name} gives alone."
    )


def _state_note(interface: Interface) -> str:
    if state := missing_state(interface):
        return f"The state that is missing may be: {'; '.join(state[:12])}."
    return "It may read a variable that nothing sets, or get one variable under two names."
