"""The checks of `availkit verify`, one test per table and implementation."""

from functools import cache

import pytest

from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.tallies import by_basis, count_outcomes
from availkit.harness.tables.verify import all_cells
from availkit.publications.aba1981.tables import Figure
from availkit.publications.catalogue import computations
from availkit.publications.printed import errata, tables
from availkit.publications.verification import implementations, verify_table
from scripts.builds import ROOT
from scripts.docs.results import result_pages

CASES = [
    pytest.param(
        table.id,
        name,
        id=f"{table.id}-{name or 'declared'}",
        marks=[pytest.mark.fortran] if name is Implementation.LEGACY else [],
    )
    for table in tables().values()
    for name in implementations(table) or (None,)
]


@cache
def verified(table_id):
    return verify_table(tables()[table_id])


@pytest.mark.parametrize(("table_id", "implementation"), CASES)
def test_table(table_id, implementation):
    result = verified(table_id)
    assert result.cells
    if implementation:
        assert any(implementation in cell.values for cell in result.cells)
    failures = result.failures(implementation)
    assert not failures, "\n".join(failures)


def test_pages_of_results_are_current():
    pages = result_pages([verified(table_id) for table_id in tables()])
    stale = [path for path, text in pages.items() if (ROOT / path).read_text("utf-8") != text]
    assert not stale, "run: .venv/bin/python -m scripts.docs"


@pytest.mark.parametrize("erratum", errata().values(), ids=errata())
def test_erratum_names_cells_that_exist(erratum):
    for selection in erratum.cells:
        table = tables()[selection.table]
        for wanted, labels in ((selection.row, table.rows), (selection.column, table.columns)):
            assert set([wanted] if isinstance(wanted, str) else wanted or []) <= set(labels)
        assert any(selection.covers(table.id, key) for key in table.printed)
    assert erratum.symptom.strip()
    assert erratum.evidence.strip()


@pytest.mark.parametrize("table_id", tables())
def test_a_cell_has_units_exactly_if_the_fortran_computes_it(table_id):
    for cell in verified(table_id).cells:
        assert bool(cell.units) == (cell.basis == "fortran"), cell
        assert (cell.basis is None) == (not cell.values), cell


@pytest.mark.parametrize("table", tables().values(), ids=tables())
def test_a_marking_names_cells_that_exist(table):
    for selection in (*table.given, *table.arithmetic, *table.reprint):
        assert any(selection.covers(table.id, key) for key in table.printed)


def test_each_number_that_aba_printed_twice_is_computed_once():
    seen = set()
    for table in tables().values():
        if computations().get(table.id) and table.publication.key == "aba1981":
            for cell in verified(table.id).cells:
                number = Figure.at(table, (cell.row, cell.column)), cell.printed
                assert (cell.basis == "reprint") == (number in seen), cell
                seen.add(number)


@pytest.mark.parametrize(
    ("table_id", "row", "column", "basis", "names"),
    [
        ("kuo1981/17", "6.0", "Method 1", "fortran", "CURVES METH3 SORT2"),
        ("kuo1981/15", "variance", "MLE", "fortran", "AVGV"),
        ("kuo1981/15", "mean", "prior 4, no data", "fortran", "FX NODATA TRAP"),
        ("kuo1981/8", "99", "+1", "fortran", "BAYES FX1 RATES TRAP"),
        ("kuo1981/8", "1", "+0", None, ""),
        ("kuo1981/2", "1", "on time", "reprint", ""),
        ("kuo1981/2", "mean", "on time", "arithmetic", ""),
        ("mccahon1980/4-3", "no data, prior 1", "T=100", "fortran", "BREN0 FAC"),
        ("mccahon1980/5.2.7", "closeness", "M1", "modern", ""),
    ],
)
def test_what_a_cell_rests_on(table_id, row, column, basis, names):
    (cell,) = (c for c in verified(table_id).cells if (c.row, c.column) == (row, column))
    assert (cell.basis, sorted(cell.units)) == (basis, names.split())


def test_the_readme_quotes_the_current_evidence():
    cells = all_cells(verified(table_id) for table_id in tables())
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    reproduced = count_outcomes(by_basis(cells)["fortran"])["reproduced"]
    own = all_cells(verified(id_) for id_ in tables() if id_.startswith("mccahon1980/"))
    of_mccahon = count_outcomes(by_basis(own)["fortran"])["reproduced"]
    assert f"reproduce {reproduced} printed numbers" in readme
    assert f"but {of_mccahon} of those are McCahon's" in readme
    assert f"cannot judge {count_outcomes(cells)['unclear']:,} numbers" in readme
