"""Holding a port of a whole program to the Fortran, or to its record."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.harness.fortran.running.coverage import Site
from availkit.harness.ports.agreement import Closeness
from availkit.harness.ports.case_errors import OUTCOMES
from availkit.harness.ports.records.staleness import Staleness
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Caveat
from availkit.harness.ports.runners.port import Symptom
from availkit.harness.ports.verdict import BaseTrial
from availkit.harness.programs.comparing import LineScore, PrintOuts, compare_lines
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printing import Printing, RunningProgram
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.published import (
    PublishedMiss,
    PublishedRow,
    first_miss,
    read_published,
    with_allowances,
    without_carriage_control,
)
from availkit.harness.programs.records import ProgramRecord, read_program_record
from availkit.harness.programs.running import ProgramRun, binary_size, run_on_deck

#: One word of a shell command, with no meaning to the shell but its quotes.
_WORD = re.compile(
    r"""(?<![^\s;&|<(])(?:'[^']*'|"[^"$`\\]*"|[^\s'"$`\\;&|<>()*?])+(?![^\s;&|>)])"""
)
_NOT_FOUND = (126, 127)
_ENOUGH_IN_DOUBLE = 4


class DeckFailure(NamedTuple):
    """The first way in which a port is wrong on a deck."""

    symptom: Symptom
    detail: str
    #: The rest is for a print-out that differs: its name, both sides' lines, and the places.
    print_out: str = ""
    lines: Sequence[str] = ()
    port_lines: Sequence[str] = ()
    place: int = 0
    port_place: int = 0
    write: Site | None = None
    #: How many lines differ, as far as the two can be followed.
    differing: int = 1


class ComparedPrintOut(NamedTuple):
    """Both sides' lines, and the places of those of the Fortran's that differ."""

    lines: Sequence[str]
    port_lines: Sequence[str]
    differing: frozenset[int]
    #: The places of the port's lines that did not count.
    passed_over: frozenset[int]


@dataclass
class DeckMark:
    """How a port did on one deck."""

    deck: InputDeck
    score: LineScore
    failure: DeckFailure | None = None
    #: How many published numbers both sides were held to.
    published: int = 0
    print_outs: dict[str, ComparedPrintOut] = field(default_factory=dict)
    #: The files that are no text and differ, where rounding alone changes their bytes.
    unreadable: list[str] = field(default_factory=list)

    @property
    def outcome(self) -> str:
        """In a word."""
        return OUTCOMES[Closeness.WRONG if self.failure else Closeness.WITHIN_TOLERANCE]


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
        deck.name: _Published(deck.published, deck.name, own, program.rules)
        for deck, own in zip(program.decks, compiled, strict=True)
        if deck.published and own
    }
    written = {name for one in compiled if one for name in one.lines}
    runs = [run_port(program, command, folder, deck, timeout, written) for deck in program.decks]
    limit = timeout or program.time_limit

    def marks(printings: Sequence[Printing | None], *, with_noise: bool) -> list[DeckMark]:
        every = zip(program.decks, printings, runs, strict=True)
        return [_mark(program, *one, limit, with_noise) for one in every]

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


def _mark(
    program: WholeProgram,
    deck: InputDeck,
    printing: Printing | None,
    run: ProgramRun,
    limit: float,
    with_noise: bool,
) -> DeckMark:
    assert printing is not None
    mark, printed = DeckMark(deck, LineScore()), run.lines
    if (ending := run.ending(limit)) and (not printing.status or not 0 < (run.status or 0) < 128):
        mark.failure = DeckFailure(
            Symptom.HANG if run.status is None else Symptom.CRASH, f"it {ending}"
        )
        return mark
    for name, lines in printing.lines.items():
        score = compare_lines(lines, printed.get(name, []), program.rules, PrintNoise())
        if score.differences and with_noise:
            noise, size = printing.noise()[name], binary_size(lines)
            if size is None:
                score = compare_lines(lines, printed.get(name, []), program.rules, noise)
            elif size == binary_size(printed.get(name, [])) and noise != PrintNoise():
                mark.unreadable.append(name)
                continue
        mark.score.add(score)
        places = frozenset(one.place for one in score.differences)
        mark.print_outs[name] = ComparedPrintOut(
            lines, printed.get(name, []), places, frozenset(score.passed_over)
        )
        if score.differences and not mark.failure:
            place, port_place, detail = score.differences[0]
            sites = printing.writes().get(name, []) if with_noise else []
            mark.failure = DeckFailure(
                Symptom.WRONG,
                detail if name in printed else f"the port did not write {name}",
                name,
                lines,
                printed.get(name, []),
                place,
                port_place,
                write=sites[place] if place < min(len(sites), len(lines)) else None,
                differing=len(score.differences),
            )
    return mark


class _Published:
    """The numbers that are published for a deck. Raises InputError if the Fortran misses one."""

    def __init__(self, path: Path, deck: str, printing: Printing, rules: PrintRules) -> None:
        self._path, self._printing, self._rules = path, printing, rules
        readings = read_published(path, rules)
        misses = [first_miss(rows, printing.lines, rules) for rows in readings]
        best = max(range(len(misses)), key=lambda n: miss.row.line if (miss := misses[n]) else inf)
        self._rows = readings[best]
        self.count = sum(len(row.numbers) for row in self._rows)
        self.caveats = list[Caveat]()
        if not (exact := misses[best]):
            return
        # It was printed on another machine, which rounded in its own way.
        if miss := first_miss(self._rows, printing.lines, rules, printing.noise()):
            raise InputError(
                f"{path}, line {miss.row.line}: on {deck}, the Fortran itself {_miss_words(miss)} "
                "Put # before a line that is not to be compared"
            )
        self._note_noise("the Fortran", exact)

    def failure(self, run: ProgramRun) -> DeckFailure | None:
        """A port's."""
        if not (exact := self._port_miss(self._rows, run)):
            return None
        lines, noises = self._printing.lines, self._printing.noise()
        if miss := self._port_miss(with_allowances(self._rows, lines, self._rules, noises), run):
            return DeckFailure(
                Symptom.WRONG,
                f"it prints {miss.nearest.strip()!r}, where {self._path}, line {miss.row.line}, "
                f"has {miss.row.text!r}",
            )
        if not self.caveats:
            self._note_noise("the port", exact)
        return None

    def _port_miss(self, rows: Sequence[PublishedRow], run: ProgramRun) -> PublishedMiss | None:
        own = without_carriage_control(rows) if self._rules.has_carriage_control else rows
        return first_miss(own, run.lines, self._rules)

    def _note_noise(self, side: str, miss: PublishedMiss) -> None:
        self.caveats.append(
            Caveat(
                f"From its line {miss.row.line} on, {self._path} has some numbers that {side} "
                "prints only within the Fortran's own rounding error.",
                f"{self._path.name} is met only within rounding error",
            )
        )


def _miss_words(miss: PublishedMiss) -> str:
    if miss.is_out_of_order:
        return (
            f"prints {miss.row.text!r} only before the numbers of the lines above it. Either the "
            "order differs, or one of those lines does and was found further on by chance."
        )
    nearest = miss.nearest.strip()
    return f"does not print {miss.row.text!r}." + (
        f" The nearest that it prints is {nearest!r}." if nearest else ""
    )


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
