"""What the Fortran prints on a deck, how far rounding moves that, and which WRITE prints what."""

import json
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from os import cpu_count

from availkit.errors import InputError
from availkit.harness.fortran.building.assembly import Probing
from availkit.harness.fortran.building.bounds import with_open_ended_arguments
from availkit.harness.fortran.building.compiling import Build, BuildOptions, build_program
from availkit.harness.fortran.building.precision import as_written
from availkit.harness.fortran.compiler import BuildError
from availkit.harness.fortran.running.coverage import Coverage, Site, read_coverage
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Caveat
from availkit.harness.programs.comparing import STANDARD_OUTPUT, PrintOuts
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.running import LINE_END, ProgramRun, run_on_deck, scratch_folder

#: A slow program is run with fewer other roundings.
_MOST_ROUNDINGS, _LEAST_ROUNDINGS, _SECONDS_FOR_NOISE = 24, 4, 15
_NUDGES_SLOW = 100
_COUNTING = BuildOptions(("-O0", "--coverage"))


@dataclass(frozen=True)
class Printing:
    """One reference's print-outs on one deck. What is costly is worked out when it is asked for."""

    lines: PrintOuts
    noise: Callable[[], dict[str, PrintNoise]]
    #: By print-out, for each of its lines, the statement that printed it.
    writes: Callable[[], dict[str, list[Site | None]]]
    #: Not 0 after a STOP with a code, or a READ past the end of the deck.
    status: int = 0


class RunningProgram:
    """Builds and runs a program that has its sources."""

    def __init__(self, program: WholeProgram) -> None:
        assert program.code is not None
        self._program, self._code = program, program.code
        self._runs: dict[str, ProgramRun] = {}

    def run(self, deck: InputDeck) -> ProgramRun:
        """As it is compiled. Raises InputError if it does not come to an end of its own."""
        if deck.name not in self._runs:
            program = self._program
            run = run_on_deck(program, [self._reference.executable], deck, program.time_limit)
            if (ending := run.ending(program.time_limit)) and not _has_ended_itself(run):
                raise InputError(
                    f"{program.name}: on {deck.name}, the Fortran {ending}. {_advice(run)}".strip()
                )
            self._runs[deck.name] = run
        return self._runs[deck.name]

    def printing(self, deck: InputDeck, constants: Constants) -> Printing | None:
        """None if there is no such reference."""
        if constants is Constants.AS_COMPILED:
            run, built = self.run(deck), self._reference
        elif (written := self._as_written) is None:
            return None
        else:
            built = written
            run = run_on_deck(self._program, [built.executable], deck, 2 * self._program.time_limit)
            if run.status != self.run(deck).status:
                return None
        lines = self._compared(run, self.run(deck))
        return Printing(
            lines,
            cache(partial(self._noise, deck, constants, lines)),
            cache(partial(self._writes, deck, built)),
            run.status or 0,
        )

    def coverage(self) -> Coverage | None:
        """That of all the decks."""
        program, built = self._program, build_program(self._code, _COUNTING)
        with scratch_folder() as folder:
            where = {"GCOV_PREFIX": str(folder), "GCOV_PREFIX_STRIP": "99"}
            for deck in program.decks:
                run_on_deck(program, [built.executable], deck, 3 * program.time_limit, where)
            units = {unit.name for source in self._code.sources for unit in source.units}
            return read_coverage(built, folder, units)

    def refuse_unwritten_files(self) -> None:
        """Raises InputError if `writes` lists a file that no deck gives: nothing would check it."""
        program = self._program
        written = {name for deck in program.decks for name in self.run(deck).contents}
        if unwritten := [name for name in program.writes or () if name not in written]:
            raise InputError(
                f"{program.name}: `writes` lists {unwritten[0]}, which the Fortran writes on no "
                f"deck. It writes {', '.join(sorted(written - {STANDARD_OUTPUT})) or 'no file'}"
            )

    def refuse_if_it_varies(self, deck: InputDeck, name: str, place: int) -> None:
        """Raises InputError if a second run prints a line otherwise, as with the time."""
        program = self._program
        again = run_on_deck(program, [self._reference.executable], deck, program.time_limit)
        first, second = (
            " ".join("".join(run.lines.get(name, [])[place : place + 1]).split())
            for run in (self.run(deck), again)
        )
        if first != second and again.status == self.run(deck).status:
            raise InputError(
                f"no verdict on {program.name}: on {deck.name}, {name}, line {place + 1}, the "
                f"Fortran prints {first!r} in one run and {second!r} in the next. If that is a "
                "time, list the line under `ignore`. If not, it may draw random numbers, or use a "
                "variable that it has not set"
            )

    def caveats(self) -> Iterator[Caveat]:
        """What its runs show."""
        runs = {deck.name: self.run(deck) for deck in self._program.decks}
        for name in dict.fromkeys(
            n for run in runs.values() for n, made in run.sought.items() if not made
        ):
            yield Caveat(
                f"The Fortran looked for the file {name}, and went on without it. If it should be "
                "there, list it under `files` in the TOML file.",
                f"the Fortran did not find {name}",
                doubts_the_fortran=True,
            )
        written = (
            name for run in runs.values() for name in run.contents.keys() - self._compared(run, run)
        )
        if left := ", ".join(sorted(set(written))):
            yield Caveat(
                f"The Fortran also writes {left}, which `writes` does not list.",
                f"{left} is written and not compared",
            )
        for name, run in runs.items():
            if run.status:
                yield Caveat(
                    f"On {name}, the Fortran {run.ending(0)}. What it had printed was compared."
                )

    def _compared(self, run: ProgramRun, usual: ProgramRun) -> PrintOuts:
        wanted = self._program.writes
        names = (
            name for name in usual.contents if wanted is None or name in (STANDARD_OUTPUT, *wanted)
        )
        lines = run.lines
        return {name: lines.get(name, []) for name in names}

    def _noise(
        self, deck: InputDeck, constants: Constants, lines: PrintOuts
    ) -> dict[str, PrintNoise]:
        options = BuildOptions(probing=Probing.NUDGED)
        options = as_written(options) if constants is Constants.AS_WRITTEN else options
        program, built = self._program, build_program(self._code, options)
        limit = 2 + _NUDGES_SLOW * self.run(deck).seconds

        def rounded(seed: int) -> ProgramRun:
            return run_on_deck(
                program, [built.executable], deck, limit, {"AVAILKIT_SEED": str(seed)}
            )

        first = rounded(3)
        count = min(_MOST_ROUNDINGS, max(_LEAST_ROUNDINGS, int(_SECONDS_FOR_NOISE / first.seconds)))
        with ThreadPoolExecutor(cpu_count()) as pool:
            runs = (first, *pool.map(rounded, (1, 2, *range(4, count + 1))))
        # Another rounding may keep a loop from ending, which says nothing of the numbers.
        others = [run.lines for run in runs if run.status is not None]
        return {
            name: PrintNoise.of(own, [one[name] for one in others if name in one], program.rules)
            for name, own in lines.items()
        }

    def _writes(self, deck: InputDeck, built: Build) -> dict[str, list[Site | None]]:
        program = self._program
        with scratch_folder() as folder:
            listed = folder / "writes"
            where = {"AVAILKIT_WRITES": str(listed)}
            run = run_on_deck(program, [built.executable], deck, 10 * program.time_limit, where)
            text = listed.read_text(encoding="utf-8", errors="replace") if listed.exists() else ""
        rows = [row for line in text.split("\n") if len(row := line.split("\t")) == 4]
        return {
            name: _by_line(
                content, [row for row in rows if row[3].endswith("/" + name.split("../")[-1])]
            )
            for name, content in run.contents.items()
        }

    @cached_property
    def _reference(self) -> Build:
        return self._checked(BuildOptions())

    @cached_property
    def _as_written(self) -> Build | None:
        """It is also the program in double precision throughout, as many a port is."""
        with suppress(BuildError):
            built = self._checked(as_written(BuildOptions()))
            if built.executable.read_bytes() != self._reference.executable.read_bytes():
                return built
        return None

    def _checked(self, options: BuildOptions) -> Build:
        if not self._program.checks_bounds:
            return build_program(self._code, options)
        code = replace(
            self._code, sources=tuple(map(with_open_ended_arguments, self._code.sources))
        )
        return build_program(code, replace(options, flags=(*options.flags, "-fcheck=bounds")))


def _has_ended_itself(run: ProgramRun) -> bool:
    """By STOP with a code or, as many old programs do, by reading past the end of its deck."""
    is_at_end = "End of file" in run.said and "'stdin'" in run.said
    is_stopped = bool(run.status and 0 < run.status < 128 and "runtime error" not in run.said)
    has_printed = any(content.strip() for content in run.contents.values())
    return has_printed and (is_at_end or (is_stopped and all(run.sought.values())))


def _advice(run: ProgramRun) -> str:
    if missing := [name for name, is_made in run.sought.items() if not is_made or name in run.said]:
        return f"It looked for {missing[0]}: add files = {json.dumps(missing)} to the TOML file"
    if re.search(r"bound of \d|outside of expected range|bound mismatch", run.said):
        return "If it goes beyond a bound on purpose, set check_bounds = false in the TOML file"
    return "Raise `time_limit` in the TOML file if it needs longer" if run.status is None else ""


def _by_line(content: bytes, writes: Sequence[Sequence[str]]) -> list[Site | None]:
    """Each line is from the first WRITE whose output ends beyond that line's start."""
    ends = [int(row[0]) for row in writes]
    sites = [*(Site(row[2], int(row[1])) for row in writes), None]
    if ends != sorted(ends):
        return []
    starts = (0, *(found.end() for found in re.finditer(LINE_END.encode(), content)))
    return [sites[bisect_right(ends, start)] for start in starts]
