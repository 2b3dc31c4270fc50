"""What a whole program prints when it is compiled in other ways."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import zip_longest

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import build_program
from availkit.harness.fortran.building.variants import BuildVariant, build_variants
from availkit.harness.programs.comparing import STANDARD_OUTPUT
from availkit.harness.programs.printing import RunningProgram
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.running import run_on_deck


def changes_by_build(program: WholeProgram) -> dict[str, list[str]]:
    """For each way of compiling, the lines that it prints otherwise than the usual build does."""
    if (code := program.code) is None:
        raise InputError(f"other builds of {program.name} need its sources, and gfortran")
    running = RunningProgram(program)
    usual = [running.run(deck).lines for deck in program.decks]

    def changes(way: BuildVariant) -> list[str]:
        try:
            # Another compiler may have no C of its own.
            executable = build_program(replace(code, runtime=()), way.options).executable
        except InputError as error:
            return [str(error)]
        found = []
        for deck, expected in zip(program.decks, usual, strict=True):
            printed = run_on_deck(program, [executable], deck, 10 * program.time_limit).lines
            for name, old in expected.items():
                new, where = (
                    printed.get(name, []),
                    deck.name + f", {name}" * (name != STANDARD_OUTPUT),
                )
                kept = (
                    [(n + 1, " ".join(own[n].split())) for n in program.rules.kept(own)]
                    for own in (old, new)
                )
                for (number, was), (_, now) in zip_longest(
                    *kept, fillvalue=(len(old) + 1, "(no line)")
                ):
                    found += [f"{where}, line {number} was {was!r} and is now {now!r}"] * (
                        was != now
                    )
        return found

    every = build_variants()
    with ThreadPoolExecutor() as pool:
        return dict(zip((way.name for way in every), pool.map(changes, every), strict=True))
