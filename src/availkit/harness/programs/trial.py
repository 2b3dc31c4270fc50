"""Holding a port of a whole program to the Fortran, or to its record."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.ports.records.staleness import Staleness
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Caveat
from availkit.harness.ports.verdict import BaseTrial
from availkit.harness.programs.comparing import PrintOuts, compare_lines
from availkit.harness.programs.deck_marks import DeckMark, mark_deck
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printing import Printing, RunningProgram
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.published_tables import PublishedTable
from availkit.harness.programs.records import ProgramRecord, read_program_record
from availkit.harness.programs.running import ProgramRun, run_on_deck

#: One word of a shell command, with no meaning to the shell but its quotes.
_WORD = re.compile(
    r"""(?<![^\s;&|<(])(?:'[^']*'|"[^"$`\\]*"|[^\s'"$`\\;&|<>()*?])+(?![^\s;&|>)])"""
)
_NOT_FOUND = (126, 127)
_ENOUGH_IN_DOUBLE = 4


@dataclass
class ProgramTrial(BaseTrial):
    """A port's marks, and what they rest on."""

    program: WholeProgram
    marks: list[DeckMark]

    @property
    def failures(self) -> list[DeckMark]:
        """The decks on which the port is wrong."""
        return [mark for mark in self.marks if mark.failure]

    @property
    def is_wrong(self) -> bool:
        """On any deck."""
        return bool(self.failures)


def try_program(
    program: WholeProgram,
    command: str,
    folder: Path = Path(),
    *,
    timeout: float | None = None,
    records_only: bool = False,
    min_coverage: float | None = None,
) -> ProgramTrial:
    """The command's files are relative to `folder`. Raises InputError if there is no verdict."""
    running = RunningProgram(program) if program.code and not records_only else None
    record = None if running else _record_of(program)

    def printing(deck: InputDeck, constants: Constants) -> Printing | None:
        if record:
            return record.printings[deck.name].get(constants)
        return running.printing(deck, constants) if running else None

    compiled = [printing(deck, Constants.AS_COMPILED) for deck in program.decks]
    if running:
        running.refuse_unwritten_files()
    published = {
        deck.name: PublishedTable(deck.published, deck.name, own, program.rules)
        for deck, own in zip(program.decks, compiled, strict=True)
        if deck.published and own
    }
    written = {name for one in compiled if one for name in one.lines}
    runs = [run_port(program, command, folder, deck, timeout, written) for deck in program.decks]
    limit = timeout or program.time_limit

    def marks(printings: Sequence[Printing | None], *, with_noise: bool) -> list[DeckMark]:
        every = zip(program.decks, printings, runs, strict=True)
        return [mark_deck(program, *one, limit, with_noise) for one in every]

    trial = ProgramTrial(program, marks(compiled, with_noise=False), min_coverage=min_coverage)
    for mark in trial.marks:
        if running and mark.failure and mark.failure.print_out:
            running.refuse_if_it_varies(mark.deck, mark.failure.print_out, mark.failure.place)
    if trial.failures:
        written_ = [printing(deck, Constants.AS_WRITTEN) for deck in program.decks]
        _settle(trial, marks, compiled, written_)
    for mark, run in zip(trial.marks, runs, strict=True):
        if table := published.get(mark.deck.name):
            mark.published, mark.failure = table.count, mark.failure or table.failure(run)
    if running:
        trial.coverage, trial.caveats = running.coverage(), [*program.caveats, *running.caveats()]
    elif record:
        trial.coverage, trial.recorded_by = record.coverage, record.origin
        stale = (
            Caveat(f"The record is stale: {one.words}.", "the record is stale")
            for one in record.changes(program)
        )
        trial.caveats = [*record.caveats, *stale]
    trial.caveats += (caveat for table in published.values() for caveat in table.caveats)
    for mark, own, run in zip(trial.marks, compiled, runs, strict=True):
        if own and not mark.failure and run.status not in (0, own.status):
            trial.caveats.append(
                Caveat(
                    f"On {mark.deck.name}, the port {run.ending(limit)}. The Fortran ends with "
                    f"status {own.status} there, so only the print-outs were compared.",
                    f"the port ended with status {run.status} on {mark.deck.name}",
                )
            )
    _refuse_if_it_shows_nothing(trial, compiled)
    return trial


def fortran_print_outs(program: WholeProgram) -> dict[str, PrintOuts]:
    """By deck. From the record, if the Fortran cannot be run."""
    if program.code:
        running = RunningProgram(program)
        return {deck.name: running.run(deck).lines for deck in program.decks}
    stored = _record_of(program).printings
    return {deck.name: stored[deck.name][Constants.AS_COMPILED].lines for deck in program.decks}


def run_port(
    program: WholeProgram,
    command: str,
    folder: Path,
    deck: InputDeck,
    timeout: float | None,
    written: set[str],
) -> ProgramRun:
    """It runs in a fresh folder, so each word that names a file in `folder` gets its whole path."""
    own = {*written, *(place for _, place in program.files)}

    def whole(found: re.Match[str]) -> str:
        (word,) = shlex.split(found[0]) or [""]
        is_program = not found.string[: found.start()].strip() and "/" not in word
        is_named = word and word not in own and not is_program
        with suppress(OSError):
            if is_named and (Path.exists if "/" in word else Path.is_file)(folder / word):
                return shlex.quote(str((folder / word).absolute()))
        return found[0]

    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(folder.absolute())]))
    shell = ["/bin/sh", "-c", _WORD.sub(whole, command)]
    environment = {"PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
    run = run_on_deck(program, shell, deck, timeout or program.time_limit, environment)
    if run.status in _NOT_FOUND and not any(run.contents.values()):
        raise InputError(f"cannot run the port: {run.said}")
    return run


def _settle(
    trial: ProgramTrial,
    marks: Callable[..., list[DeckMark]],
    compiled: Sequence[Printing | None],
    written: Sequence[Printing | None],
) -> None:
    """A port must match one reference on every deck. If neither, it is shown beside the nearer."""
    references = {Constants.AS_COMPILED: compiled}
    pairs = list(zip(compiled, written, strict=True))
    if all(written) and any(old and new and old.lines != new.lines for old, new in pairs):
        references[Constants.AS_WRITTEN] = written
    plain = {key: marks(own, with_noise=False) for key, own in references.items()}
    nearest_first = sorted(plain, key=lambda key: sum(len(m.score.differences) for m in plain[key]))
    if is_in_double := _is_in_double(
        plain.get(Constants.AS_WRITTEN, []), compiled, trial.program.rules
    ):
        nearest_first.sort(key=lambda key: key is not Constants.AS_WRITTEN)
    for constants in nearest_first:
        own, is_first = marks(references[constants], with_noise=True), constants is nearest_first[0]
        is_right = not any(mark.failure for mark in own)
        # What a port gets wrong in double may not hide in the noise of single precision.
        is_right &= is_first or not is_in_double or _unjudged(own) <= _unjudged(plain[constants])
        if is_right or is_first:
            trial.marks, trial.constants = own, constants if len(references) > 1 else None
        if is_right:
            return


def _is_in_double(
    as_written: Sequence[DeckMark], compiled: Sequence[Printing | None], rules: PrintRules
) -> bool:
    """Whether a port has several lines as written, which the Fortran as compiled has not."""
    count = 0
    for mark, printing in zip(as_written, compiled, strict=False):
        for name, one in mark.print_outs.items() if printing else ():
            assert printing is not None
            agreeing = one.lines[: min(one.differing, default=None)]
            parted = compare_lines(agreeing, printing.lines[name], rules, PrintNoise()).differences
            count += sum(difference.place < len(agreeing) for difference in parted)
    return count >= _ENOUGH_IN_DOUBLE


def _unjudged(marks: Sequence[DeckMark]) -> int:
    return sum(mark.score.unjudged for mark in marks)


def _record_of(program: WholeProgram) -> ProgramRecord:
    if not program.record.exists():
        raise InputError(
            f"{program.name} cannot be checked: it has no record of its print-outs. "
            f"`availkit record {program.name}` makes one, on a machine with gfortran"
        )
    record = read_program_record(program.record)
    if void := [one.words for one in record.changes(program) if one.effect is Staleness.VOID]:
        raise InputError(
            f"no verdict on {program.name} from its record, which is stale: {' and '.join(void)}. "
            f"`availkit record {program.name}` renews it"
        )
    return record


def _refuse_if_it_shows_nothing(trial: ProgramTrial, printings: Sequence[Printing | None]) -> None:
    name, rules = trial.program.name, trial.program.rules
    if trial.failures:
        return
    for mark in (mark for mark in trial.marks if mark.unreadable):
        raise InputError(
            f"no verdict on {name}: on {mark.deck.name}, the port's {mark.unreadable[0]} differs "
            "from the Fortran's. It is not text, and rounding alone changes its bytes, so it "
            "cannot be judged. List only the other files under `writes`, and check the routine "
            "that computes those numbers with `availkit adopt --routine NAME --run DECK`"
        )
    if not any(rules.kept(lines) for one in printings if one for lines in one.lines.values()):
        raise InputError(f"no verdict on {name}: the Fortran prints nothing that is compared")
    numbers, unjudged = (
        sum(getattr(m.score, key) for m in trial.marks) for key in ("numbers", "unjudged")
    )
    if 2 * unjudged > numbers:
        raise InputError(
            f"no verdict on {name}: {unjudged} of the {numbers} printed numbers cannot be judged, "
            "because rounding error swamps them or their fields are too narrow"
        )
    if trial.min_coverage is not None and trial.coverage is None:
        raise InputError(
            f"no verdict on {name}: a least coverage was asked for, and none was measured"
        )
