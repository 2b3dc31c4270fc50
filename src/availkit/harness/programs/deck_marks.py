"""How a port did on one deck."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from availkit.harness.fortran.running.coverage import Site
from availkit.harness.ports.agreement import Closeness
from availkit.harness.ports.case_errors import OUTCOMES
from availkit.harness.ports.runners.port import Symptom
from availkit.harness.programs.comparing import LineScore, compare_lines
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.printing import Printing
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.running import ProgramRun, binary_size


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


def mark_deck(
    program: WholeProgram,
    deck: InputDeck,
    printing: Printing | None,
    run: ProgramRun,
    limit: float,
    with_noise: bool,
) -> DeckMark:
    """Set a port's run beside one reference's print-outs."""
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
