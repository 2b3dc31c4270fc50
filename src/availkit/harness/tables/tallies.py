"""The one word that readers get for each printed number, and the counts of those words.

The JSON has a cell's verdict, its basis and whether it was fitted. Its outcome joins the three, so
that every cell is counted once, and no total claims more than its cells show.
"""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from availkit.harness.tables.verdicts import Basis, Cell, Verdict


class CellOutcome(StrEnum):
    """What a printed number shows."""

    REPRODUCED = "reproduced"
    PREDICTED = "predicted"
    FITTED = "fitted"
    SIMULATED = "simulated"
    TRIVIAL = "trivial"
    ERRATUM = "erratum"
    UNCLEAR = "unclear"
    FAILED = "failed"


#: Each fits on a line of a terminal, beside its word.
OUTCOMES = {
    CellOutcome.REPRODUCED: "we get the printed digits, from published inputs",
    CellOutcome.PREDICTED: "we get the printed digits, from inputs inferred from other numbers",
    CellOutcome.FITTED: "agrees, but we used it to infer an input or to read the scan",
    CellOutcome.SIMULATED: "a simulated figure that agrees within its sampling error",
    CellOutcome.TRIVIAL: "agrees, but is only a reprint, or a sum or ratio of printed data",
    CellOutcome.ERRATUM: "the printed number is wrong, as an independent check shows",
    CellOutcome.UNCLEAR: "we cannot tell: too little was published, or the scan is damaged",
    CellOutcome.FAILED: "a disagreement that nothing accounts for",
}
#: The outcomes of a number that a method computes, and that agrees.
AGREEMENTS = (
    CellOutcome.REPRODUCED,
    CellOutcome.PREDICTED,
    CellOutcome.FITTED,
    CellOutcome.SIMULATED,
)

BASES = {
    Basis.FORTRAN: "the restored Fortran and its Python port both compute it",
    Basis.MODERN: "no program was printed for it, so our modern code alone computes it",
    Basis.ARITHMETIC: "a mean, sum or ratio of printed data; it tests no method",
    Basis.REPRINT: "a number that was printed twice; it tests only our reading of the scan",
    None: "we cannot compute it, though we can sometimes show that it must be wrong",
}

_BY_VERDICT = {
    Verdict.REPRODUCED: CellOutcome.REPRODUCED,
    Verdict.RECOVERED: CellOutcome.PREDICTED,
    Verdict.CONSISTENT: CellOutcome.SIMULATED,
    Verdict.SCAN_DAMAGED: CellOutcome.UNCLEAR,
    Verdict.ERRATUM: CellOutcome.ERRATUM,
    Verdict.UNREPRODUCIBLE: CellOutcome.UNCLEAR,
    Verdict.FAILED: CellOutcome.FAILED,
}


def outcome_of(cell: Cell) -> CellOutcome:
    """The word for one cell."""
    outcome = _BY_VERDICT[cell.verdict]
    if outcome not in AGREEMENTS:
        return outcome
    if cell.basis in (Basis.ARITHMETIC, Basis.REPRINT):
        return CellOutcome.TRIVIAL
    return CellOutcome.FITTED if cell.is_fitted else outcome


def count_outcomes(cells: Iterable[Cell]) -> dict[CellOutcome, int]:
    """How many cells have each outcome."""
    counts = Counter(map(outcome_of, cells))
    return {outcome: counts[outcome] for outcome in CellOutcome}


def count_verdicts(cells: Iterable[Cell]) -> dict[Verdict, int]:
    """How many cells got each verdict. Only the JSON shows these."""
    counts = Counter(cell.verdict for cell in cells)
    return {verdict: counts[verdict] for verdict in Verdict}


def by_basis(cells: Iterable[Cell]) -> dict[Basis | None, list[Cell]]:
    """The cells that rest on each basis, the strongest first."""
    groups: dict[Basis | None, list[Cell]] = {basis: [] for basis in BASES}
    for cell in cells:
        groups[cell.basis].append(cell)
    return groups
