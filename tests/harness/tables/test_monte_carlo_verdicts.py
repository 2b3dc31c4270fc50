"""The rules that keep a Monte Carlo cell's verdict from turning on the seed."""

import pytest

from availkit.harness.tables import golden
from availkit.harness.tables.computation import Implementation, Simulated
from availkit.harness.tables.verdicts import judge


@pytest.fixture
def verdict():
    """The verdict on a cell printed 100.000, by a publication whose standard error was 1."""

    def run(value, error, pin=None, longer=None):
        cells = [{"table": "x", "ours": pin}] if pin else []
        fields = {"kind": "erratum", "title": "", "symptom": "", "evidence": "", "cells": cells}
        entry = golden.parse_erratum("park1992/e", fields)
        source = golden.Publication("park1992", "Park", "", allowance=0)
        table = golden.parse_table(
            "park1992/x",
            {"title": "", "citation": "", "grid": "r | c\na | 100.000"},
            source,
            [entry],
            {},
        )
        rerun = (lambda: Simulated(longer, error / 4, 1)) if longer else None
        ours = {Implementation.MODERN: Simulated(value, error, 1, rerun)}
        return judge(table, ("a", "c"), ours).verdict

    return run


def test_a_pin_is_held_to_our_error_alone(verdict):
    assert verdict(110.39, 0.1, pin="110.000") == "erratum"
    assert verdict(110.41, 0.1, pin="110.000") == "failed"


def test_the_pin_and_not_the_run_says_whether_a_declaration_is_needed(verdict):
    assert verdict(101, 1, pin="103.100") == "erratum"
    assert verdict(106, 1, pin="102.900") == "failed"


def test_a_near_miss_is_settled_by_a_longer_run(verdict):
    assert verdict(106, 1) == "failed"
    assert verdict(106, 1, longer=104) == "consistent"
    assert verdict(106, 1, longer=104.5) == "failed"
    assert verdict(115, 1, pin="110.000", longer=110.5) == "erratum"


def test_a_clear_result_gets_no_second_run(verdict):
    assert verdict(108, 1, longer=100) == "failed"
    assert verdict(105, 1, longer=200) == "consistent"
