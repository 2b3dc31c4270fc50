"""The verdict rules, on a table of one cell."""

import pytest

from availkit.harness.tables import golden
from availkit.harness.tables.computation import Implementation, Simulated
from availkit.harness.tables.verdicts import agrees, judge

LEGACY, PORT, MODERN = Implementation


@pytest.fixture
def verdict():
    def judged(printed, values, kind=None, **selection):
        fields = {"kind": kind, "title": "", "symptom": "", "evidence": ""}
        cells = [{"table": "0", **selection}]
        entries = [golden.parse_erratum("kuo1981/why", fields | {"cells": cells})] if kind else []
        source = golden.Publication("kuo1981", "Kuo", "", allowance=0)
        grid = f"t | S\n2 | {printed}"
        table = golden.parse_table(
            "kuo1981/0", {"title": "", "citation": "", "grid": grid}, source, entries, {}
        )
        return judge(table, ("2", "S"), values)

    return judged


@pytest.mark.parametrize(
    ("value", "printed", "expected"),
    [
        (0.87134, "0.8713", True),
        (0.87136, "0.8713", False),
        (0.87136, "0.871", True),
        (0.8701, "0.8700", False),
        (0.125, "0.13", True),
        (2.6976e-13, "2.698e-13", True),
        (2.6974e-13, "2.698e-13", False),
        (float("nan"), "0.5", False),
        (0.5, "?", False),
        ("M1", "M2", False),
        (Simulated(0.70, 0.03, 0.04), "0.50", True),
        (Simulated(0.71, 0.03, 0.04), "0.50", False),
    ],
)
def test_agreement_is_to_the_printed_digits(value, printed, expected):
    assert agrees(value, printed) is expected


def test_legacy_and_port_must_both_agree(verdict):
    assert verdict("0.50", {LEGACY: 0.5, PORT: 0.5, MODERN: 0.5}).verdict == "reproduced"
    cell = verdict("0.50", {LEGACY: 0.5, PORT: 0.52})
    assert (cell.verdict, cell.failures) == (
        "failed",
        {PORT: "printed 0.50, but port gives 0.5200"},
    )


def test_a_cell_that_nothing_accounts_for_fails(verdict):
    assert verdict("0.50", {}).verdict == "failed"
    assert verdict("0.50", {}, "unreproducible").verdict == "unreproducible"


def test_modern_may_differ_only_by_a_named_defect(verdict):
    assert verdict("0.50", {PORT: 0.5, MODERN: 0.9}).verdict == "failed"
    cell = verdict("0.50", {PORT: 0.5, MODERN: 0.9}, "defect")
    assert (cell.verdict, cell.erratum) == ("reproduced", "kuo1981/why")
    assert verdict("0.50", {MODERN: 0.9}, "defect").verdict == "failed"


def test_inferred_inputs_must_still_give_the_digits(verdict):
    assert verdict("0.50", {PORT: 0.5}, "recovered").verdict == "recovered"
    assert verdict("0.50", {PORT: 0.6}, "recovered").verdict == "failed"


@pytest.mark.parametrize("kind", ["erratum", "scan-damaged", "unreproducible"])
def test_a_declaration_pins_our_value_and_must_be_needed(verdict, kind):
    assert verdict("0.30", {PORT: 0.8}, kind, ours="0.80").verdict == kind
    assert "our value as 0.80" in verdict("0.30", {PORT: 0.7}, kind, ours="0.80").failures[PORT]
    assert "must store our value" in verdict("0.30", {PORT: 0.8}, kind).failures[PORT]
    assert "not needed" in verdict("0.30", {PORT: 0.3}, kind, ours="0.30").failures[PORT]
