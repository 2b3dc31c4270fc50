import itertools

import numpy as np
import pytest
from scipy import special, stats

from availkit import InputError
from availkit.pyport.diagnostics.rank_tests import BLOCKS, block_edges, rank_tests


@pytest.mark.parametrize("count", [12, 17, 200])
def test_the_statistics_are_scipys(count):
    rows = np.random.default_rng(0).lognormal(size=(5, count))
    found = rank_tests(rows)
    for i, row in enumerate(rows):
        spearman = stats.spearmanr(np.arange(count), row)
        assert (found.trend.effect[i], found.trend.p_value[i]) == pytest.approx(tuple(spearman))
        cuts = block_edges(count, BLOCKS)[1:-1]
        kruskal = stats.kruskal(*np.split(row, cuts)).statistic
        assert found.blocks.effect[i] * (count - 1) == pytest.approx(kruskal)
        anova = stats.f_oneway(*np.split(stats.rankdata(row), cuts))
        assert found.blocks.p_value[i] == pytest.approx(anova.pvalue)
        ranks = stats.rankdata(row)
        assert found.serial.effect[i] == pytest.approx(np.corrcoef(ranks, np.roll(ranks, 1))[0, 1])


def test_the_serial_score_is_standard_over_random_orders():
    serial = rank_tests(np.random.default_rng(0).random((200_000, 12))).serial
    assert np.mean(special.ndtri(serial.p_value / 2) ** 2) == pytest.approx(1, abs=0.015)


def test_tied_times_share_their_mean_rank():
    rows = np.random.default_rng(0).integers(3, size=(20, 30))
    places = np.arange(30) - 14.5
    expected = (stats.rankdata(rows, axis=1) - 15.5) @ places / (places @ places)
    assert rank_tests(rows).trend.effect == pytest.approx(expected)


def test_two_odd_times_among_equal_ones_fail_no_test_wherever_they_stand():
    rows = [np.isin(np.arange(40), pair) for pair in itertools.combinations(range(40), 2)]
    assert min(test.p_value.min() for test in rank_tests(rows)) > 0.1


def test_too_few_times_are_refused():
    with pytest.raises(InputError, match="from 12"):
        rank_tests(range(11))
