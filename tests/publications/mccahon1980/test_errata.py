"""The computations behind the errata of McCahon's Chapter 4 and Appendix F."""

import math

import mpmath
import pytest

from availkit import posterior_mean
from availkit.harness.tables.golden import LOST, Kind
from availkit.publications.catalogue import routines
from availkit.publications.mccahon1980.tables.data import prior, sample
from availkit.publications.mccahon1980.tables.estimates import posterior
from availkit.publications.printed import errata, tables
from availkit.pyport.historic import mccahon1980 as port

WORST = (*sample(2, 4), *prior(2, 2), 400)


def printed(number, wanted=""):
    """The estimates at T = 400 as printed, but for those that the scan damaged."""
    table = tables()[f"mccahon1980/{number}"]
    values = []
    for row in (row for row in table.rows if wanted in row):
        mended = [s.ours for e, s in table.entries((row, "T=400")) if e.kind is Kind.SCAN_DAMAGED]
        values.append(float(mended[0] if mended else table.printed[row, "T=400"]))
    return values


def diagnoses(name, *arguments):
    routine = routines()[name]
    case = dict(zip((field.name for field in routine.inputs), arguments, strict=True))
    return {d.erratum.partition("/")[2]: d.detail for d in routine.diagnose(case)}


def test_the_printed_range_includes_the_estimate_without_data():
    estimates = printed("4-2", "prior 3")
    assert max(estimates) - min(estimates) == pytest.approx(0.1444)


def test_mean_decrease_of_the_printed_estimates():
    table = tables()["mccahon1980/4-1"]
    assert sum(table.column("T=100")) - sum(table.column("T=400")) == pytest.approx(0.3122)


@pytest.mark.parametrize(
    ("numbers", "low", "high", "counts"),
    [
        ("123", 0.8586, 0.9586, [2, 8, 9]),
        ("456", 0.7182, 0.8182, [0, 8, 5]),
        ("456", 0.7282, 0.8082, [0, 7, 4]),
    ],
)
def test_counts_of_the_printed_estimates(numbers, low, high, counts):
    assert [sum(low <= x <= high for x in printed(f"4-{n}")) for n in numbers] == counts


def test_a_misread_cell_is_one_digit_off_and_a_lost_one_is_lost():
    for cell in errata()["mccahon1980/estimates-misread"].cells:
        scanned = tables()[cell.table].printed[cell.row, cell.column]
        wrong = sum(a != b for a, b in zip(scanned, cell.ours, strict=True))
        assert wrong == (2 if scanned == "3.3165" else 1)
    for cell in errata()["mccahon1980/estimates-lost"].cells:
        assert tables()[cell.table].printed[cell.row, cell.column] == LOST


def test_raising_the_limit_takes_the_traditional_estimate_to_brenders():
    estimates = [port.traditional_up_to(limit, *WORST) for limit in (0.02, 0.03, 0.05, 0.1)]
    assert estimates == sorted(estimates)
    assert estimates[0] == port.traditional(*WORST)
    assert [f"{x:.4f}" for x in (estimates[0], estimates[-1], port.brender(*WORST))] == [
        "0.3682",
        "0.9360",
        "0.9360",
    ]


@pytest.mark.parametrize("data", [(), sample(1, 2)])
def test_the_whole_series_is_the_posterior_mean(data):
    shape, h, _, k = gammas = posterior(*prior(1, 1), *data)

    def steady(h, k):
        return mpmath.hyp2f1(1, shape, 2 * shape + 1, 1 - k / h) / 2

    quiet = (h * k / (h + 100) / (k + 100)) ** shape
    whole = steady(h, k) + (1 - steady(h + 100, k + 100)) * quiet
    assert posterior_mean(*gammas, 100) == pytest.approx(float(whole), rel=1e-12)


def test_diagnoses_quantify_the_defects_that_apply():
    found = diagnoses("mccahon-traditional", *WORST)
    assert "61.4% of the posterior mass" in found["integration-limit"]
    narrow = diagnoses("mccahon-traditional", [1e3], [1e3], 1e3, 1e3, 2e3)
    assert list(narrow) == ["simpson-grid"]
    assert list(diagnoses("mccahon-traditional", [1], [1], 1, 1, 2)) == ["integration-limit"]
    assert diagnoses("mccahon-traditional-no-data", 500, 50, 0) == {}
    assert diagnoses("mccahon-brender-no-data", 100, 80, 100) == {}
    assert list(diagnoses("mccahon-brender-no-data", 1, 2, 1)) == ["series-cut-short"]
    assert list(diagnoses("mccahon-brender-no-data", 1, 2.1, 1)) == ["series-diverges"]


def test_ending_the_loops_at_the_scanned_limit_misses_the_table():
    v, u = prior(1, 2)
    # The two extra nodes lie above 0.07, so their inner integrals run backwards.
    rates = {4: 35 * port.OUTER_STEP + 1e-9, 2: 36 * port.OUTER_STEP + 1e-9}
    extra = sum(w * port.trap(rate, 0.07, 60, rate, v, u, 0, 100) for w, rate in rates.items())
    misread = port.traditional_no_data(v, u, 100) + u * v * port.OUTER_STEP * extra / 3
    assert f"{misread:.4f}" == "0.8692"


def test_the_scanned_1_3_in_the_maximum_likelihood_estimate_misses_the_table():
    _, failure_rate, repair_rate = port.mle(*sample(1, 1), 100)
    steady = repair_rate / (failure_rate + repair_rate)
    decay = math.exp(-100 * (failure_rate + repair_rate))
    estimates = [f"{steady + (one - steady) * decay:.4f}" for one in (1, 1.3)]
    assert estimates == ["0.9120", "1.0398"]
