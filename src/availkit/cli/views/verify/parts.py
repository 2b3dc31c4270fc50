"""What several of the views show alike."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from availkit.cli.terminal import print_paragraph, print_table
from availkit.harness.ports.judging import Score
from availkit.harness.tables.tallies import OUTCOMES, CellOutcome, count_outcomes
from availkit.harness.tables.verdicts import Cell
from availkit.publications.port_agreement import PortAgreement
from availkit.publications.verification import Verification
from availkit.wording import counted
from availkit.wrappers.extension import is_built

DIGITS = "Digits are those shared in the worst case; a port agrees if rounding explains the rest."

_TERM_WIDTH = 14


def total_score(ports: Iterable[PortAgreement]) -> Score:
    """Over several ports."""
    return Score.of_all(port.score for port in ports)


def port_result(score: Score) -> str:
    """In a word."""
    return "FAILED" if score.disagreements else "agrees"


def how_ports_were_checked(score: Score) -> str:
    """A clause that says what the port was held to."""
    inputs = counted(score.cases, "stored input")
    if is_built():
        return f"Fortran and port both ran, on {inputs}"
    return f"The port ran on {inputs}, against the Fortran's stored answers"


def tally(cells: Iterable[Cell]) -> list[str]:
    """Such as "3 reproduced" and "1 erratum"."""
    return [f"{n:,} {outcome}" for outcome, n in count_outcomes(cells).items() if n]


def publication_cells(found: Verification) -> dict[str, list[Cell]]:
    """The cells of each publication that was asked for."""
    return {
        key: [cell for cell in found.cells if cell.table.startswith(f"{key}/")]
        for key in found.scope.publications
    }


def print_terms(meanings: Iterable[tuple[str, str]]) -> None:
    """Words and what they mean, directly under the table that uses them."""
    for term, meaning in meanings:
        print_paragraph(meaning, f"  {term}".ljust(_TERM_WIDTH))


def print_outcomes(cells: Iterable[Cell]) -> None:
    """What the outcomes of these cells mean."""
    print_terms((outcome, OUTCOMES[outcome]) for outcome, n in count_outcomes(cells).items() if n)


def print_counts(corner: str, rows: Mapping[str, Sequence[Cell]]) -> None:
    """A row of outcomes for each group of cells."""
    counts = [count_outcomes(cells) for cells in rows.values()]
    columns = {o: [f"{row[o]:,}" if row[o] else "" for row in counts] for o in CellOutcome}
    print_used_columns({corner: list(rows), **{str(o): c for o, c in columns.items()}}, OUTCOMES)


def print_used_columns(
    columns: Mapping[str, Sequence[str]], right: Collection[str], blank: str = ""
) -> None:
    """A table without its empty columns. Those in `right` hold numbers, with `blank` for none."""
    used = {
        heading: [text or blank for text in texts] if heading in right else texts
        for heading, texts in columns.items()
        if any(texts)
    }
    left = [place for place, heading in enumerate(used) if heading not in right]
    print_table(list(used), zip(*used.values(), strict=True), left=left)
