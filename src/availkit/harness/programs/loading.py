"""From the description of a whole program to one that the engine can check."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.build_advice import with_advice
from availkit.harness.adopted.description import Description, check_names, plain_numbers
from availkit.harness.adopted.source_notes import long_lines
from availkit.harness.fortran.building.compiling import PROGRAM_RUNTIME, FortranCode
from availkit.harness.fortran.compiler import BuildError, has_compiler
from availkit.harness.fortran.reading.library import Library, sources_of
from availkit.harness.fortran.reading.symbol_tables import Placed
from availkit.harness.ports.routine import DOUBLE, Tolerance
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.program import InputDeck, WholeProgram, has_carriage_control
from availkit.harness.programs.records import read_program_record
from availkit.harness.programs.running import places_above
from availkit.suggestions import did_you_mean

#: The name of the one run of a program that reads no standard input.
NO_DECK = "its one run"


def load_program(description: Description) -> WholeProgram:
    """With no sources or no compiler, its record will do."""
    settings, record = description.settings, description.record
    missing = next(
        (p for p in map(description.beside, settings["sources"]) if not p.exists()), None
    )
    code, source = None, settings["sources"][0]
    if record.exists() and (missing or not has_compiler()):
        is_controlled = read_program_record(record).has_carriage_control
    elif missing:
        raise description.error(("sources",), f"the source {missing} does not exist")
    else:
        try:
            code, source = _code(description)
        except BuildError as error:
            attempt = partial(_code, description)
            raise with_advice(error, attempt, "add {toml} to `flags` in the TOML file") from None
        is_controlled = has_carriage_control(code.sources)
    recorded = {key: settings[key] for key in ("flags", "writes", "ignore") if key in settings}
    if settings.get("files"):
        recorded["files"] = description.digests(settings["files"])
    return WholeProgram(
        name=str(description.path),
        source=source,
        code=code,
        decks=tuple(_decks(description)),
        record=record,
        rules=_rules(description, settings.get("carriage_control", is_controlled)),
        files=description.files()
        + places_above(settings.get("files", ()), description.path.parent),
        writes=tuple(Path(name).as_posix() for name in settings["writes"])
        if "writes" in settings
        else None,
        time_limit=float(settings.get("time_limit", WholeProgram.time_limit)),
        checks_bounds=settings.get("check_bounds", True),
        settings={"program": settings["program"].upper(), **recorded},
        named_port=description.port(),
        caveats=tuple(long_lines(code.sources)) if code else (),
    )


def main_programs(library: Library) -> list[Placed]:
    """One with no PROGRAM statement is called MAIN. A file of declarations alone is none."""
    units = ((source, unit) for source in library.sources() for unit in source.units)
    return [(source, unit) for source, unit in units if unit.kind == "PROGRAM" and unit.executable]


def main_program(library: Library, name: str | None) -> Placed:
    """The one of that name or, with no name, the only one. Raises InputError."""
    found = [one for one in main_programs(library) if name is None or one[1].name == name.upper()]
    # A file that was named wins over those of a folder.
    found = [one for one in found if library.is_named(one[0])] or found
    if len(found) == 1:
        return found[0]
    if found:
        places = ", ".join(f"{unit.name} in {source.name}" for source, unit in found[:6])
        raise InputError(f"the sources have several main programs ({places}); name the file of one")
    hint = (
        did_you_mean(name.upper(), [one[1].name for one in main_programs(library)]) if name else ""
    )
    raise InputError(f"the sources have no main program{f' {name.upper()}' if name else ''}{hint}")


def program_code(library: Library, main: Placed) -> FortranCode:
    """The units that a main program needs."""
    return FortranCode(
        *(sources_of(library.needed([main])), (), library.compiler_flags),
        libraries=library.flags.libraries,
        include_folders=library.flags.include_folders,
        runtime=PROGRAM_RUNTIME,
    )


def _code(description: Description, more_flags: Sequence[str] = ()) -> tuple[FortranCode, str]:
    library = description.library(more_flags)
    try:
        main = main_program(library, description.settings["program"])
    except BuildError:
        raise
    except InputError as error:
        raise description.error(("program",), str(error)) from None
    return program_code(library, main), main[0].name


def _decks(description: Description) -> list[InputDeck]:
    names, published = (
        description.settings.get("decks", []),
        description.settings.get("published", {}),
    )
    decks = [] if names else [InputDeck(NO_DECK, b"")]
    for name in dict.fromkeys(names):
        try:
            decks.append(InputDeck(name, deck_content(description.beside(name).read_bytes())))
        except OSError as error:
            cause = f"cannot read the deck {description.beside(name)}: {error.strerror}"
            raise description.error(("decks",), cause) from None
    if isinstance(published, str) and len(decks) > 1:
        raise description.error(
            ("published",), f'name its deck, as in {{ "{names[0]}" = "{published}" }}'
        )
    tables: dict[str, Any] = {decks[0].name: published} if isinstance(published, str) else published
    for name, file in tables.items():
        check_names(description, ("published", name), name, [one.name for one in decks], "a deck")
        if not isinstance(file, str) or not description.beside(file).is_file():
            raise description.error(("published", name), f"there is no file {file}")
    return [
        one._replace(published=description.beside(tables[one.name])) if one.name in tables else one
        for one in decks
    ]


def deck_content(content: bytes) -> bytes:
    """As plain lines, whatever mark of encoding and line ends an editor has saved it with."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", errors="replace").encode()
    if b"\0" in content:
        return content
    return re.sub(rb"\r\n?", b"\n", content.removeprefix(b"\xef\xbb\xbf"))


def _rules(description: Description, is_controlled: bool) -> PrintRules:
    given = plain_numbers(description.settings.get("tolerance", {}))
    given = given if isinstance(given, dict) else {"relative": given}
    try:
        ignored = tuple(map(re.compile, description.settings.get("ignore", ())))
    except re.error as error:
        raise description.error(
            ("ignore",), f"{error.pattern!r} is no regular expression: {error}"
        ) from None
    tolerance = Tolerance(float(given.get("relative", DOUBLE)), float(given.get("absolute", 0)))
    return PrintRules(tolerance, ignored, is_controlled)
