"""A whole program's record: what it prints on its decks. See docs/records.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path, PurePath
from typing import Any

from availkit.errors import InputError
from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.records.format import (
    Origin,
    allowance_document,
    coverage_from,
    site_from,
    stored_coverage,
)
from availkit.harness.ports.records.lines import read_lines, write_lines
from availkit.harness.ports.records.renewing import Renewal
from availkit.harness.ports.records.staleness import Change, Staleness, source_changes
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Caveat
from availkit.harness.programs.comparing import STANDARD_OUTPUT, compare_lines
from availkit.harness.programs.print_noise import PrintNoise, Stretch
from availkit.harness.programs.printed_numbers import numbers_of
from availkit.harness.programs.printing import Printing, RunningProgram
from availkit.harness.programs.program import WholeProgram

_FIRST_FORMAT, _FORMAT = 1, 2


@dataclass(frozen=True)
class ProgramRecord:
    """As it is read."""

    origin: Origin
    #: By deck and reference.
    printings: Mapping[str, Mapping[Constants, Printing]]
    #: By deck. Format 1 has none.
    digests: Mapping[str, str | None]
    has_carriage_control: bool
    settings: Mapping[str, Any] | None
    coverage: Coverage | None
    caveats: tuple[Caveat, ...]

    def first_print_out(self) -> Sequence[str]:
        """What the first deck prints, as a line printer would have laid it out."""
        lines = next(iter(self.printings.values()))[Constants.AS_COMPILED].lines[STANDARD_OUTPUT]
        return _as_printed(lines) if self.has_carriage_control else lines

    def changes(self, program: WholeProgram) -> list[Change]:
        """What is not as it was when the record was made."""
        found = list(source_changes(self.origin, program.code)) if program.code else []
        for deck in program.decks:
            if deck.name not in self.digests:
                found.append(Change(f"{deck.name} has been added", Staleness.VOID))
            elif self.digests[deck.name] not in (None, deck.digest):
                found.append(Change(f"{deck.name} has changed", Staleness.VOID))
        old, new = self.settings or {}, program.settings or {}
        changed = (key for key in {**old, **new} if old.get(key) != new.get(key))
        return found + [Change(f"`{key}` has changed", Staleness.VOID) for key in changed]


def read_program_record(path: Path) -> ProgramRecord:
    """Raises InputError, naming the line, if the file is damaged."""
    header, *rows = read_lines(path, (_FIRST_FORMAT, _FORMAT))
    decks: dict[str, dict[Constants, dict[str, list[Any]]]] = {}
    digests, statuses, number = {}, {}, 1
    try:
        for number, row in enumerate(rows, 2):  # noqa: B007
            if "deck" in row:
                digests[row["deck"]] = row.get("sha256")
                statuses[row["deck"]] = int(row.get("status", 0))
                constants = Constants(row.get("constants", Constants.AS_COMPILED))
                own = decks.setdefault(row["deck"], {}).setdefault(constants, {})
                lines = own.setdefault(row.get("file", STANDARD_OUTPUT), [])
            else:
                lines.append(row | {"printed": str(row["printed"])})
        number, is_first = 1, header["format"] == _FIRST_FORMAT
        return ProgramRecord(
            Origin(**header["origin"]),
            {
                n: {c: _printing(one, statuses[n], is_first) for c, one in own.items()}
                for n, own in decks.items()
            },
            digests,
            bool(header.get("carriage_control")),
            header.get("description"),
            coverage_from(header["coverage"]) if header.get("coverage") else None,
            tuple(Caveat(str(n), str(b), bool(d)) for n, b, d in header.get("caveats", ())),
        )
    except (LookupError, TypeError, ValueError, AttributeError, NameError) as error:
        raise InputError(f"{path}, line {number}: the record is damaged ({error!r})") from None


def renew_program(program: WholeProgram, *, check_only: bool, afresh: bool = False) -> Renewal:
    """Hold a program's print-outs to its record and, unless `check_only`, write that again."""
    if program.code is None:
        raise InputError(f"cannot record {program.name}: that needs its sources, and gfortran")
    running, earlier = RunningProgram(program), None
    try:
        earlier = read_program_record(program.record) if program.record.exists() else None
    except InputError:
        if not afresh:
            raise
    running.refuse_unwritten_files()
    moved = list(moved_lines(program, earlier, running)) if earlier else []
    if not check_only:
        _write(program, running)
    return Renewal(
        *(
            program.name,
            program.record,
            len(program.decks),
            moved,
            earlier.origin if earlier else None,
        ),
        *(tuple(earlier.changes(program)) if earlier else (), program.code, not check_only),
    )


def moved_lines(
    program: WholeProgram, record: ProgramRecord, running: RunningProgram
) -> Iterator[str]:
    """By the rule that a port is held to."""
    for deck in (one for one in program.decks if one.name in record.printings):
        stored, now = record.printings[deck.name][Constants.AS_COMPILED], running.run(deck).lines
        for name, old in stored.lines.items():
            new = now.get(name, [])
            if record.digests[deck.name] is None:
                # Format 1 has the lines so.
                new = _as_printed(new)
            where = deck.name if name == STANDARD_OUTPUT else f"{deck.name}, {name}"
            for one in compare_lines(old, new, program.rules, stored.noise()[name]).differences:
                was, is_now = _shown(old, one.place), _shown(new, one.port_place)
                yield f"{where}, line {one.place + 1} was {was} and is now {is_now}"


def _as_printed(lines: Sequence[str]) -> list[str]:
    """As a line printer laid them out. A new page becomes a blank line."""
    return [one for line in lines for one in (*[""] * (line[:1] in ("0", "1")), line[1:])]


def _shown(lines: Sequence[str], place: int) -> str:
    return repr(" ".join(lines[place].split())) if place < len(lines) else "(no line)"


def _printing(rows: Mapping[str, list[Any]], status: int, is_first_format: bool) -> Printing:
    def noise(own: list[Any]) -> PrintNoise:
        if is_first_format:
            # It has no noise. Any number was allowed one unit in its last place.
            units = ([2 * one.half_unit for one in numbers_of(row["printed"])] for row in own)
            return PrintNoise(dict(enumerate(units)))
        allowances = {
            n: list(map(float, row["allowance"])) for n, row in enumerate(own) if "allowance" in row
        }
        unsteady = {n: _stretch(n, row) for n, row in enumerate(own) if "unsteady" in row}
        return PrintNoise(allowances, unsteady)

    def writes(own: list[Any]) -> list[Site | None]:
        sites: list[Site | None] = [None]
        for row in own:
            sites.append(site_from(row["by"]) if "by" in row else sites[-1])
        return sites[1:]

    noises, sites = ({name: read(own) for name, own in rows.items()} for read in (noise, writes))
    lines = {name: [row["printed"] for row in own] for name, own in rows.items()}
    return Printing(lines, lambda: noises, lambda: sites, status)  # type: ignore[arg-type, return-value]


def _stretch(place: int, row: Mapping[str, Any]) -> Stretch:
    return Stretch(
        place + int(row["unsteady"]),
        {letters: (int(least), int(most)) for letters, (least, most) in row["counts"].items()},
        {letters: int(count) for letters, count in row["tails"].items()},
    )


def _write(program: WholeProgram, running: RunningProgram) -> None:
    assert program.code is not None
    rows: list[dict[str, Any]] = []
    printings = [
        [running.printing(deck, constants) for deck in program.decks] for constants in Constants
    ]
    is_alike = all(
        new and old and new.lines == old.lines for old, new in zip(*printings, strict=True)
    )
    for constants, own in list(zip(Constants, printings, strict=True))[: 1 if is_alike else 2]:
        for deck, printing in zip(program.decks, own, strict=True):
            if printing is None:
                continue
            head = {"deck": deck.name, "sha256": deck.digest, "constants": constants}
            status = {"status": printing.status} if printing.status else {}
            for name in printing.lines:
                rows += (head | {"file": name} | status, *_rows(printing, name))
    coverage = running.coverage()
    header = {
        "format": _FORMAT,
        "program": PurePath(program.name).name,
        "origin": asdict(Origin.of(program.code)),
        "carriage_control": program.rules.has_carriage_control,
        "description": program.settings,
        "coverage": coverage and stored_coverage(coverage),
        "caveats": [*program.caveats, *running.caveats()],
    }
    write_lines(program.record, header, rows)


def _rows(printing: Printing, name: str) -> Iterator[dict[str, Any]]:
    noise, sites, last = printing.noise()[name], printing.writes().get(name, []), None
    lines = [*printing.lines[name], *[""] * (len(printing.lines[name]) in noise.unsteady)]
    for place, line in enumerate(lines):
        row: dict[str, Any] = {"printed": line}
        if line and (site := sites[place] if place < len(sites) else None) != last:
            row["by"], last = site and f"{site.file}:{site.line}", site
        if any(allowances := noise.allowances.get(place, ())):
            row["allowance"] = list(map(allowance_document, allowances))
        if stretch := noise.unsteady.get(place):
            row |= {
                "unsteady": stretch.end - place,
                "counts": stretch.counts,
                "tails": stretch.tails,
            }
        yield row
