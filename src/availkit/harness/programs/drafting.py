"""A first description of a whole program, from running it on its decks."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.adopted.description import BLANK, FORMAT
from availkit.harness.adopted.drafts.adopting import (
    new_description,
    with_library,
    write_description,
)
from availkit.harness.adopted.drafts.data_files import found_files
from availkit.harness.adopted.drafts.writing import toml
from availkit.harness.fortran.building.compiling import BuildOptions, FortranCode, build_program
from availkit.harness.fortran.flags import moved
from availkit.harness.fortran.reading.library import Library
from availkit.harness.fortran.reading.symbol_tables import Placed
from availkit.harness.fortran.running.data_files import places_of
from availkit.harness.programs.comparing import STANDARD_OUTPUT
from availkit.harness.programs.loading import NO_DECK, deck_content, main_program, program_code
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printing import RunningProgram
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.running import places_above, run_on_deck

_READS_INPUT = re.compile(r"(IF\(.*\))?READ(\((UNIT=)?(\*|5|INPUT_UNIT)[,)]|[*\d'\"])")
_ASKS_THE_TIME = re.compile(
    r"CALL(DATE_AND_TIME|CPU_TIME|SYSTEM_CLOCK|[FI]?DATE|I?TIME)\(|\bETIME\("
)
_KEYS = """
# Each deck is given on standard input, in a fresh folder. What the program prints is
# compared, and so is every file that it writes. You may also add:
#   files = ["model.par"]                 files that it reads
#   writes = ["result.txt"]               to compare only these files
#   ignore = ["^ RUN ON"]                 regular expressions, for lines such as dates
#   tolerance = 1e-6                      if the port need not match every printed digit
#   published = { "a.in" = "table.txt" }  a published print-out or table for a deck
"""


@dataclass(frozen=True)
class ProgramDraft:
    """A description that has just been written."""

    path: Path
    name: str
    decks: Sequence[Path]
    files: Sequence[Path]
    #: The files that it was seen to write.
    writes: Sequence[str]
    needs_decks: bool
    notes: Sequence[str]


def adopt_program(
    sources: Sequence[Path],
    flags: Sequence[str],
    name: str | None,
    decks: Sequence[Path],
    path: Path | None,
) -> ProgramDraft:
    """Write a draft, by default in the working folder and named after the program."""

    def read(library: Library) -> tuple[Placed, FortranCode]:
        main = main_program(library, name)
        return main, program_code(library, main)

    (source, unit), code = with_library(sources, flags, read)
    path = new_description(path, unit.name.lower())
    codes = [statement.code for one in code.sources for statement in one.statements]
    needs_decks = not decks and any(map(_READS_INPUT.match, codes))
    files, writes, notes, checks_bounds = list[Path](), list[str](), list[str](), True
    if any(map(_ASKS_THE_TIME.search, codes)):
        notes.append(
            "It asks for the date or the time. List any line that shows those under `ignore`."
        )
    build_program(code, BuildOptions())
    if not needs_decks:
        program, files = with_its_files(trial_program(unit.name, source.name, code, decks), sources)
        try:
            writes = _written(program)
        except InputError as error:
            checks_bounds = "check_bounds" not in str(error)
            notes.append(
                str(error)
                if checks_bounds
                else "It goes beyond an array's declared bounds, so those are not checked."
            )

    def paths(some: Sequence[Path]) -> list[str]:
        return [Path(os.path.relpath(one, path.parent)).as_posix() for one in some]

    optional = {"flags": moved(flags, path.parent), "files": paths(files)}
    lines = [
        f"# How availkit runs the program {unit.name}.",
        f"format = {FORMAT}",
        f"program = {toml(unit.name)}",
        f"sources = {toml(paths(sources))}",
        f'decks = ["{BLANK}"]  # TODO: name its input files'
        if needs_decks
        else f"decks = {toml(paths(decks))}",
        *(f"{key} = {toml(value)}" for key, value in optional.items() if value),
        *([] if checks_bounds else ["check_bounds = false"]),
    ]
    write_description(path, "\n".join([*lines, _KEYS]))
    return ProgramDraft(path, unit.name, decks, files, writes, needs_decks, notes)


def trial_program(name: str, source: str, code: FortranCode, decks: Sequence[Path]) -> WholeProgram:
    """A program that has no description yet."""
    try:
        read = tuple(InputDeck(str(path), deck_content(path.read_bytes())) for path in decks)
    except OSError as error:
        raise InputError(f"cannot read the deck {error.filename}: {error.strerror}") from None
    return WholeProgram(
        name=name,
        source=source,
        code=code,
        decks=read or (InputDeck(NO_DECK, b""),),
        record=Path(),
        rules=PrintRules(),
    )


def with_its_files(
    program: WholeProgram, sources: Sequence[Path]
) -> tuple[WholeProgram, list[Path]]:
    """With the data files that it looks for, as far as those lie near its sources or its decks."""
    assert program.code is not None
    executable, files = build_program(program.code, BuildOptions()).executable, list[Path]()
    names = [*(one.name for one in program.code.sources), *(one.name for one in program.decks)]
    near = [*sources, *map(Path, names)]
    for deck in program.decks:
        while True:
            run = run_on_deck(program, [executable], deck, program.time_limit)
            # An earlier run's output may lie there too, and is no input.
            read = [name for name in run.sought if not run.contents.get(name)]
            above = (path for path, _ in places_above(read, Path()) if path.is_file())
            found = dict.fromkeys([*found_files(read, near), *above])
            if not (more := [one for one in found if one not in files]):
                break
            files += more
            listed = list(map(str, files))
            program = replace(
                program, files=places_of(listed, Path()) + places_above(listed, Path())
            )
    return program, files


def _written(program: WholeProgram) -> list[str]:
    running = RunningProgram(program)
    names = (name for deck in program.decks for name in running.run(deck).contents)
    return [name for name in dict.fromkeys(names) if name != STANDARD_OUTPUT]
