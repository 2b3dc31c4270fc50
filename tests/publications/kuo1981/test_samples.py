"""The evidence that four of Kuo's samples are recovered, and what they settle."""

from functools import partial

import numpy as np
import pytest

from availkit.harness.tables.verdicts import agrees
from availkit.publications.kuo1981.tables.data import blocks, recovered_samples
from availkit.publications.printed import inputs, tables
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.bayes.truncation import estimate_beyond
from availkit.pyport.historic import kuo1981_bayes as port
from tests.oracles import kuo_integral

AS_RUN = inputs("kuo1981", "priors-as-run")
STATED = AS_RUN | {
    "2": {"prior_up": 800, "prior_down": 104.2},
    "3": {"prior_up": 1042, "prior_down": 80},
}
MLE_LISTS, BAYES_LISTS = (
    [tables()[f"kuo1981/{number}"] for number in numbers]
    for numbers in ((5, 10), (6, 7, 8, 11, 12, 13))
)
ON, OFF = blocks("on time"), blocks("off time")
#: Every way to pair the blocks in order: forwards or backwards, from any start.
PAIRINGS = [[(start + step * k) % 10 for k in range(10)] for step in (1, -1) for start in range(10)]
OURS = list(range(9, -1, -1))


def bayes_cells(priors=AS_RUN, wanted="1234"):
    """The posterior, the time and the printed text of each of the 26 Bayes cells."""
    cells = [
        (sample, table.inputs["prior"], table.inputs["t"], f"{table.numbers()[rank - 1]:.3f}")
        for table in BAYES_LISTS
        for sample, rank in zip(recovered_samples(), table.inputs["ranks"], strict=True)
    ]
    for table in (tables()["kuo1981/15"], tables()["kuo1981/16"]):
        printed = table.printed["minimum", "prior 4"]
        cells.append((recovered_samples()[0], "4", table.inputs["t"], printed))
    return [
        (priors[n]["prior_up"] + sum(up), priors[n]["prior_down"] + sum(down), t, printed)
        for (up, down), n, t, printed in cells
        if n in wanted
    ]


def as_listed(up, down, t, odd=0.018, even=0.018):
    return kuo_integral(6, up, down, t, 0.025, (odd, 80), (even, 80))


def agreeing(estimate, cells):
    return sum(agrees(estimate(up, down, t), printed) for up, down, t, printed in cells)


def is_listed(table, value):
    return np.abs(np.array(table.numbers()) - value).min() <= 0.0005


def test_the_samples_are_blocks_of_table_1():
    totals = [(sum(up), round(sum(down), 1)) for up, down in recovered_samples()]
    assert totals == [(201, 1595.0), (631, 1009.1), (1480, 813.8), (2544, 704.6)]


def test_kuo_used_the_row_that_table_1_repeats():
    without_repeat = tables()["kuo1981/1"].column("off time")[-5:]
    assert round(port.mle(ON[0], without_repeat, 200)[0], 3) == 0.122
    assert round(port.mle(ON[0], OFF[-1], 200)[0], 3) == min(MLE_LISTS[0].numbers()) == 0.115


def test_the_mles_alone_single_out_the_pairing_and_its_length():
    def leading_matches(pairing):
        matches = [
            all(is_listed(t, port.mle(ON[k], OFF[j], t.inputs["t"])[0]) for t in MLE_LISTS)
            for k, j in enumerate(pairing)
        ]
        return [*matches, False].index(False)

    assert leading_matches(OURS) == 4
    assert max(leading_matches(pairing) for pairing in PAIRINGS if pairing != OURS) == 1


@pytest.mark.parametrize(
    ("odd", "even", "count"),
    [(0.018, 0.018, 22), (0.018, 0.013, 0), (0.013, 0.013, 0), (0.019, 0.019, 7), (0.02, 0.02, 5)],
)
def test_rival_limits_fail_the_cells(odd, even, count):
    assert agreeing(partial(as_listed, odd=odd, even=even), bayes_cells()) == count


def test_the_stated_priors_fail_the_cells():
    assert agreeing(as_listed, bayes_cells(AS_RUN, "23")) == 15
    assert agreeing(as_listed, bayes_cells(STATED, "23")) == 2


def test_a_factorial_from_1_3_fails_the_cells():
    def estimate(up, down, t):
        undisturbed = (up / (up + t) * down / (down + t)) ** 6
        return undisturbed + (as_listed(up, down, t) - undisturbed) / 1.3**2

    assert agreeing(estimate, bayes_cells()) == 0


@pytest.mark.slow
def test_the_same_search_does_clearly_worse_with_a_wrong_limit(monkeypatch):
    def best(limit):
        """Of 24 Bayes values, the most that match any cell, over the pairings' first four."""
        monkeypatch.setattr(port, "LIMIT_WITH_DATA", limit)
        matches = np.zeros((4, 10), int)
        for (k, j), table in ((pair, t) for pair in np.ndindex(4, 10) for t in BAYES_LISTS):
            prior = AS_RUN[table.inputs["prior"]]
            matches[k, j] += is_listed(
                table, port.bayes(ON[k], OFF[j], **prior, t=table.inputs["t"])
            )
        return sorted(int(matches[range(4), pairing[:4]].sum()) for pairing in PAIRINGS)[::-1]

    assert best(0.018)[:2] == [21, 7]
    assert [best(limit)[0] for limit in (0.013, 0.017, 0.019, 0.02)] == [5, 6, 7, 8]


def test_the_cells_that_disagree():
    (up, down), up_4, down_4 = map(sum, recovered_samples()[0]), 1042, 104.2
    assert round(as_listed(800 + up, 100 + down, 200), 4) == 0.4824
    assert round(np.mean(tables()["kuo1981/7"].numbers()), 4) == 0.8067
    assert round(np.mean(tables()["kuo1981/7"].numbers()) + (0.482 - 0.452) / 100, 4) == 0.8070
    assert round(as_listed(up_4 + up, down_4 + down, 400), 4) == 0.4573
    for limit in (0.019, 0.02):
        assert agreeing(partial(as_listed, odd=limit, even=limit), bayes_cells(wanted="4")) == 2


def test_a_prior_mean_of_1204_would_give_all_of_prior_1():
    assert agreeing(as_listed, bayes_cells(wanted="1")) == 6
    assert agreeing(as_listed, bayes_cells({"1": {"prior_up": 1204, "prior_down": 90}}, "1")) == 8
    assert [round(port.bayes_no_data(1204, 90, t), 3) for t in (200, 400)] == [0.928, 0.904]


def test_what_the_limit_took_from_the_published_estimates():
    losses, moved = [], 0
    for up, down, t, _ in bayes_cells():
        listed, right = as_listed(up, down, t), float(posterior_mean(6, up, 6, down, t))
        assert right - listed == pytest.approx(estimate_beyond(6, up, 6, down, t, 0.018), abs=2e-5)
        losses.append(right - listed)
        moved += round(listed, 3) != round(right, 3)
    assert (round(min(losses), 4), round(max(losses), 3), moved) == (0.0001, 0.012, 21)
