"""What each whole program prints on its decks: the record of it, and other builds against that."""

import re
import subprocess
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import (
    BuildOptions,
    FortranCode,
    build_program,
)
from availkit.harness.fortran.building.variants import BuildVariant, build_variants
from availkit.harness.fortran.compiler import find_compiler
from availkit.harness.ports.records.format import Origin
from availkit.harness.ports.records.lines import read_lines, write_lines
from availkit.harness.ports.records.renewing import Renewal
from availkit.harness.ports.records.staleness import source_changes
from availkit.publications.restored import PERIOD_FLAGS, program_sources, records_folder
from availkit.wrappers.cards import Deck
from availkit.wrappers.programs import TIME_LIMIT_SECONDS, Program, as_printed, run_program

#: By the name of a deck, the lines that the program prints.
PrintOuts = Mapping[str, list[str]]

_FORMAT = 1
_NUMBER = re.compile(r"(-?\d*\.\d+(?:[DE][+-]\d+)?)")


def decks(program: Program) -> dict[str, str]:
    """The published deck, and those beside it that go to the program's limits: NAME-*.deck."""
    published = records_folder(program).with_name(Path(program.deck_path).name)
    files = [published, *sorted(published.parent.glob(f"{published.stem}-*.deck"))]
    return {file.name: file.read_text(encoding="ascii") for file in files}


def recorded(program: Program) -> tuple[Origin, PrintOuts]:
    """A program's record."""
    path = _path(program)
    header, *rows = read_lines(path, (_FORMAT,))
    printed: dict[str, list[str]] = {}
    try:
        for row in rows:
            if "deck" in row:
                lines = printed.setdefault(row["deck"], [])
            else:
                lines.append(str(row["printed"]))
        return Origin(**header["origin"]), printed
    except (KeyError, TypeError, NameError) as error:
        raise InputError(f"{path}: the record is damaged ({error!r})") from None


def renew_program(program: Program, *, check_only: bool) -> Renewal:
    """Hold a program's print-outs to its record and, unless `check_only`, write it again."""
    path, code = _path(program), _code(program)
    today = Origin.of(code)
    now = {
        name: run_program(program.name, deck).splitlines() for name, deck in decks(program).items()
    }
    earlier, stored = recorded(program) if path.exists() else (None, now)
    if not check_only:
        rows = (
            row
            for name, lines in now.items()
            for row in ({"deck": name}, *({"printed": line} for line in lines))
        )
        write_lines(
            path, {"format": _FORMAT, "program": program.name, "origin": asdict(today)}, rows
        )
    moved = list(changed_lines(stored, now, allows_last_digit=True))
    changes = tuple(source_changes(earlier, code)) if earlier else ()
    return Renewal(program.name, path, len(now), moved, earlier, changes, code, not check_only)


def changes_by_build(program: Program) -> dict[str, list[str]]:
    """For each way of compiling a program, the lines that it prints otherwise than its record."""
    stored = recorded(program)[1]

    def changes(way: BuildVariant) -> list[str]:
        try:
            printed = _print_outs(program, way.options)
        except InputError as error:
            return [str(error)]
        return list(changed_lines(stored, printed, allows_last_digit=False))

    find_compiler()
    every = build_variants()
    with ThreadPoolExecutor() as pool:
        return dict(zip((way.name for way in every), pool.map(changes, every), strict=True))


def _print_outs(program: Program, options: BuildOptions) -> PrintOuts:
    executable = build_program(_code(program), options).executable
    printed = {}
    for name, deck in decks(program).items():
        run = subprocess.run(
            [executable],
            input=Deck(deck, name).text,
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT_SECONDS,
            check=False,
        )
        printed[name] = as_printed(run.stdout).splitlines()
    return printed


def changed_lines(old: PrintOuts, new: PrintOuts, *, allows_last_digit: bool) -> Iterator[str]:
    """Each line that differs. A number that lay near a rounding's boundary may move by one unit."""
    for name in dict.fromkeys([*old, *new]):
        pairs = zip_longest(old.get(name, ()), new.get(name, ()), fillvalue="(no line)")
        for number, (was, now) in enumerate(pairs, 1):
            if was != now and not (allows_last_digit and _differ_in_last_digit(was, now)):
                yield (
                    f"{name}, line {number} was {' '.join(was.split())!r} and is now "
                    f"{' '.join(now.split())!r}"
                )


def _differ_in_last_digit(was: str, now: str) -> bool:
    old, new = _NUMBER.split(was), _NUMBER.split(now)
    numbers = ([Decimal(text.replace("D", "E")) for text in parts[1::2]] for parts in (old, new))
    return old[::2] == new[::2] and all(
        abs(one - other) <= Decimal(1).scaleb(int(one.as_tuple().exponent))
        for one, other in zip(*numbers, strict=True)
    )


def _code(program: Program) -> FortranCode:
    return FortranCode(program_sources(program), (), PERIOD_FLAGS)


def _path(program: Program) -> Path:
    return records_folder(program) / f"program-{program.name}.jsonl"
