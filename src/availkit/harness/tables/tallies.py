"""Counting judged cells, so that no total claims more than its cells show."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from availkit.harness.tables.verdicts import Basis, Cell, Verdict


class Agreement(StrEnum):
    """How a cell that agrees with the print came to do so."""

    PUBLISHED = "published"
    PREDICTED = "predicted"
    FITTED = "fitted"
    SIMULATED = "simulated"


AGREEMENTS = {
    Agreement.PUBLISHED: "equal to the printed digits, from published inputs",
    Agreement.PREDICTED: (
        "equal to the printed digits, from inputs that we inferred without using this number"
    ),
    Agreement.FITTED: (
        "used to infer unpublished inputs or to settle an unclear part of the scan, "
        "so its agreement proves less"
    ),
    Agreement.SIMULATED: "a Monte Carlo figure that agrees within its sampling error",
}
BASES = {
    Basis.FORTRAN: "the restored Fortran and its Python port both compute it",
    Basis.MODERN: "no program was printed for it, so our modern code alone computes it",
    Basis.ARITHMETIC: "a mean, sum or ratio of printed data; it tests no method",
    Basis.REPRINT: "a number that was printed twice; it tests only our reading of the scan",
    None: "we cannot compute it, though we can sometimes show that it must be wrong",
}


def agreement_of(cell: Cell) -> Agreement | None:
    """How a cell agrees with the print, if it does."""
    by_verdict = {
        Verdict.REPRODUCED: Agreement.PUBLISHED,
        Verdict.RECOVERED: Agreement.PREDICTED,
        Verdict.CONSISTENT: Agreement.SIMULATED,
    }
    if cell.is_fitted and cell.verdict in by_verdict:
        return Agreement.FITTED
    return by_verdict.get(cell.verdict)


def count_verdicts(cells: Iterable[Cell]) -> dict[Verdict, int]:
    """How many cells got each verdict."""
    counts = Counter(cell.verdict for cell in cells)
    return {verdict: counts[verdict] for verdict in Verdict}


def count_agreements(cells: Iterable[Cell]) -> dict[Agreement, int]:
    """How many cells agree with the print in each way."""
    counts = Counter(map(agreement_of, cells))
    return {agreement: counts[agreement] for agreement in Agreement}


def by_basis(cells: Iterable[Cell]) -> dict[Basis | None, list[Cell]]:
    """The cells that rest on each basis, the strongest first."""
    groups: dict[Basis | None, list[Cell]] = {basis: [] for basis in BASES}
    for cell in cells:
        groups[cell.basis].append(cell)
    return groups


def headline(cells: Iterable[Cell], legacy_ran: bool) -> list[str]:
    """What has been computed and found to agree, in a sentence for each kind of code."""
    programs = "The Fortran and its port" if legacy_ran else "The port (the Fortran did not run)"
    groups = by_basis(cells)
    sentences = []
    for subject, basis in ((programs, Basis.FORTRAN), ("Modern code alone", Basis.MODERN)):
        counts = count_agreements(groups[basis])
        parts = [
            f"{counts[agreement]:,} {phrase}"
            for agreement, phrase in _PHRASES.items()
            if counts[agreement]
        ]
        if parts:
            sentences.append(f"{subject}: {'; '.join(parts)}.")
    return sentences


_PHRASES = {
    Agreement.PUBLISHED: "printed values reproduced from published inputs",
    Agreement.PREDICTED: "predicted from inputs that we inferred",
    Agreement.FITTED: "used to infer an input or to settle an unclear part of the scan",
    Agreement.SIMULATED: "simulated figures matched within their sampling error",
}
