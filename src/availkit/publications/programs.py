"""The restored main programs, as the engine checks them."""

from pathlib import Path

from availkit.harness.fortran.building.compiling import PROGRAM_RUNTIME, FortranCode
from availkit.harness.fortran.compiler import has_compiler
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.publications.restored import PERIOD_FLAGS, program_sources, records_folder
from availkit.wrappers.cards import Deck
from availkit.wrappers.programs import TIME_LIMIT_SECONDS, Program


def whole_program(program: Program) -> WholeProgram:
    """With the published deck, and those beside it that go to its limits: NAME-*.deck."""
    published = records_folder(program).with_name(Path(program.deck_path).name)
    files = [published, *sorted(published.parent.glob(f"{published.stem}-*.deck"))]
    sources = program_sources(program)
    code = FortranCode(sources, (), PERIOD_FLAGS, runtime=PROGRAM_RUNTIME)
    return WholeProgram(
        name=program.name,
        source=sources[0].name,
        code=code if has_compiler() else None,
        decks=tuple(
            InputDeck(file.name, Deck(file.read_text(encoding="ascii"), file.name).text.encode())
            for file in files
        ),
        record=records_folder(program) / f"program-{program.name}.jsonl",
        rules=PrintRules(has_carriage_control=True),
        time_limit=TIME_LIMIT_SECONDS,
    )
