import re

import numpy as np
import pytest

from availkit import InputError
from availkit.publications.printed import tables
from availkit.pyport.historic import kuo1981_summary as port
from availkit.wrappers import kuo1981_summary as legacy
from availkit.wrappers.cards import CardWarning
from availkit.wrappers.programs import run_program

pytestmark = pytest.mark.fortran


def pages(deck=None):
    """Each group's mean and variance as printed, its sorted list, and the rows of its histogram."""
    for page in run_program("kuo1981-summary", deck).split("PRIOR NUMBER")[1:]:
        head, listing, classes = re.split("ESTIMATES ARE|FROM.*", page)
        rows = np.array(classes.split(), dtype=float).reshape(-1, 4)
        yield re.findall(r"IS +(\S+)", head), [float(x) for x in listing.split()], rows


def test_published_deck_prints_tables_5_to_14_with_their_histograms():
    for number, (_, listing, rows) in zip(range(5, 15), pages(), strict=True):
        assert listing == tables()[f"kuo1981/{number}"].numbers()
        np.testing.assert_allclose(rows.T, port.histogram(listing, 0.02), atol=1e-6)


def test_published_deck_prints_the_means_and_variances_of_tables_15_and_16():
    moments = {str(number): page[0] for number, page in enumerate(pages(), 5)}
    for table in (tables()["kuo1981/15"], tables()["kuo1981/16"]):
        for column, number in table.inputs["lists"].items():
            assert moments[number] == [table.printed[row, column] for row in ("mean", "variance")]


def test_program_sorts_each_group_and_prints_empty_classes():
    with pytest.warns(CardWarning, match="card 4: [987]00 has no decimal point"):
        first, second = pages("  3 2\n0.250\n0.1001.0000.750\n  900  800  700")
    assert first[:2] == (["0.6167", "0.2158"], [1, 0.75, 0.1])
    assert first[2].tolist() == [
        [0.75, 1, 0.875, 1],
        [0.5, 0.75, 0.625, 1],
        [0.25, 0.5, 0.375, 0],
        [0, 0.25, 0.125, 1],
    ]
    assert second[1] == [0.9, 0.8, 0.7]


def test_program_fills_its_arrays():
    deck = "\n".join(["12010", "0.020", *["0.001" * 10] * 120])
    assert [(len(listing), len(rows)) for _, listing, rows in pages(deck)] == [(120, 50)] * 10


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        ("121 1", "card 1: N"),
        ("  1 1", "card 1: N"),
        ("  211", "card 1: NP"),
        ("  2 1\n0.000", "card 2: P"),
        ("  2 1\n1.500", "card 2: P"),
        ("  2 1\n0.100\n0.5001.200", "card 3: the estimate 1.2"),
        ("  2 1\n0.010\n0.9000.500", "card 3: the estimate 0.5 lies below"),
        ("  2 1\n0.100\n0.900", "card 3: columns 6-10"),
        ("  2 1\n0.100\n0.9000.8000.700", "card 3: '0.700' stands after"),
        ("  2 2\n0.100\n0.9000.800", "card 4: the deck ends"),
    ],
)
def test_bad_cards_are_refused_by_name(deck, message):
    with pytest.raises(InputError, match=message):
        run_program("kuo1981-summary", deck)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: legacy.avgv([1]), "at least 2"),
        (lambda: legacy.avgv([1] * 121), "room for 120"),
        (lambda: legacy.avgv([1, 1e30]), r"values\[1\]"),
        (lambda: legacy.sort([1, np.nan]), r"values\[1\]"),
        (lambda: legacy.sort([]), "at least 1"),
        (lambda: legacy.sortl1([1, 2], 0), "first"),
        (lambda: legacy.sortl1([1, 2], 1.5), "whole number"),
        (lambda: legacy.maxl2([1, 2], 3, 1), "candidate"),
        (lambda: legacy.maxl2([1, 2], 1, 4), "first"),
        (lambda: legacy.histogram([-0.1], 0.1), r"values\[0\]"),
        (lambda: legacy.histogram([1], 0), "width"),
        (lambda: legacy.histogram([1], 1e-12), "lies below"),
        (lambda: legacy.histogram([0], 0.02), "lies below"),
        (lambda: port.histogram([0], 0.02), "lies below"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("module", [legacy, port])
def test_sorting_leaves_its_argument_alone(module):
    values = np.array([1, 3, 2], dtype=np.float32)
    assert module.sort(values).tolist() == [3, 2, 1]
    assert values.tolist() == [1, 3, 2]
