"""The evidence behind the errata of Kuo's Tables 4 to 16 and of his Appendix 1."""

import numpy as np
import pytest

from availkit.publications.catalogue import routines
from availkit.publications.printed import inputs, tables
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.historic import kuo1981_bayes as port
from availkit.pyport.likelihood.exponential import maximum_likelihood
from availkit.pyport.studies.simulation import replicate
from tests.oracles import kuo_integral

PRIORS = inputs("kuo1981", "priors-as-run")
SET_1 = [tables()["kuo1981/2"].column(name)[:-1] for name in ("on time", "off time")]


def table(number):
    return tables()[f"kuo1981/{number}"]


def without_data(prior_up, prior_down, t, odd_panels=60):
    return kuo_integral(1, prior_up, prior_down, t, 0.2, (0.07, odd_panels), (0.07, 60))


def test_prior_1_as_stated_does_not_give_the_printed_estimate_without_data():
    assert round(without_data(**PRIORS["1"], t=200), 4) == 0.9273
    assert round(posterior_mean(1, 1200, 1, 90, 200), 4) == 0.9225


def test_stated_priors_2_and_3_do_not_give_the_printed_estimates():
    stated = [(800, 104.2), (1042, 80)]
    estimates = [round(without_data(*prior, t), 3) for t in (200, 400) for prior in stated]
    assert estimates == [0.885, 0.916, 0.849, 0.892]


def test_the_scanned_50_panels_do_not_give_prior_4():
    estimates = [round(without_data(**PRIORS["4"], t=t, odd_panels=50), 3) for t in (200, 400)]
    assert estimates == [0.914, 0.885]


def test_the_error_without_data_is_the_grid():
    assert without_data(1200, 90, 400) == pytest.approx(port.bayes_no_data(1200, 90, 400), 1e-6)
    fine = kuo_integral(1, 1200, 90, 400, 0.2, (0.07, 2000), (0.07, 2000), outer=1000)
    cut_off = np.exp(-90 * 0.07) * 1200 / (1200 - 90)
    assert fine == pytest.approx(posterior_mean(1, 1200, 1, 90, 400) - cut_off, abs=1e-4)


def test_the_error_with_data_is_the_limit():
    up, down = 1042 + sum(SET_1[0]), 104.2 + sum(SET_1[1])
    listed, scanned = (
        kuo_integral(6, up, down, 200, 0.025, (0.018, 80), (even, 80)) for even in (0.018, 0.013)
    )
    assert (round(listed, 3), round(scanned, 3)) == (0.856, 0.788)
    case = {"up": SET_1[0], "down": SET_1[1], **PRIORS["4"], "t": 200}
    assert port.bayes(**case) == pytest.approx(listed, rel=1e-6)

    rng = np.random.default_rng(0)
    beyond = rng.gamma(6, 1 / up, 10**6) + rng.gamma(6, 1 / down, 10**6) > 0.018
    detail = next(iter(routines()["kuo-bayes"].diagnose(case))).detail
    assert float(detail.partition("%")[0]) == pytest.approx(100 * beyond.mean(), abs=0.1)
    assert f"takes {posterior_mean(6, up, 6, down, 200) - listed:.3f}" in detail


@pytest.mark.parametrize(
    ("prior_up", "prior_down", "t", "defects"),
    [(100, 100, 0, []), (50, 50, 100, ["integration-limit"]), (1000, 1000, 100, ["coarse-grid"])],
)
def test_a_defect_is_named_only_where_it_applies(prior_up, prior_down, t, defects):
    case = {"up": [prior_up] * 3, "down": [prior_down] * 3}
    case |= {"prior_up": 3 * prior_up, "prior_down": 3 * prior_down, "t": t}
    found = [diagnosis.erratum for diagnosis in routines()["kuo-bayes"].diagnose(case)]
    assert found == [f"kuo1981/{name}" for name in defects]


@pytest.mark.parametrize("number", range(5, 15))
def test_each_list_descends_once_mended(number):
    values = table(number).numbers()
    assert len(values) == 100
    assert values == sorted(values, reverse=True)


@pytest.mark.parametrize(
    ("copy", "original", "summary", "unlike"), [(9, 5, 15, 2), (14, 10, 16, 0)]
)
def test_prior_4s_lists_are_the_mles(copy, original, summary, unlike):
    values = np.array(table(copy).numbers())
    assert np.count_nonzero(values != table(original).numbers()) == unlike
    for row, ours in (("mean", values.mean()), ("minimum", values.min())):
        assert ours == pytest.approx(table(summary).number(row, "MLE"), abs=1e-4)
        assert ours != pytest.approx(table(summary).number(row, "prior 4"), abs=0.01)


def stated_design(rng, size):
    return rng.exponential(1042, (size, 5)), rng.exponential(104.2, (size, 5))


def test_the_stated_design_does_not_give_the_mles_mean_and_variance():
    def experiment(rng, size):
        return {"MLE": maximum_likelihood(*stated_design(rng, size), 200)}

    ours = replicate(experiment, 200_000, seed=0, draws=10)["MLE"]
    assert (round(ours.mean, 3), round(ours.variance, 3)) == (0.909, 0.003)
    assert ours.mean - table(15).number("mean", "MLE") > 15 * ours.mean_error(100)
    assert table(15).number("variance", "MLE") - ours.variance > 10 * ours.variance_error(100)


@pytest.mark.parametrize("number", [15, 16])
@pytest.mark.slow
def test_the_stated_design_does_not_give_the_printed_ranges(number):
    t = table(number).inputs["t"]

    def in_range(column, estimates):
        least, most = (table(number).number(row, column) for row in ("minimum", "maximum"))
        return (least - 0.0005 <= estimates) & (estimates <= most + 0.0005)

    def experiment(rng, size):
        up, down = stated_design(rng, size)
        exact = posterior_mean(6, 1042 + up.sum(axis=1), 6, 104.2 + down.sum(axis=1), t)
        listed = [port.bayes(*sample, 1042, 104.2, t) for sample in zip(up, down, strict=True)]
        return {
            "MLE": in_range("MLE", maximum_likelihood(up, down, t)),
            "prior 4, exactly": in_range("prior 4", exact),
            "prior 4, as listed": in_range("prior 4", np.array(listed)),
        }

    for share in replicate(experiment, 2000, seed=0).values():
        # The chance that all of 100 estimates fall within the printed range.
        assert (share.mean + 4 * share.mean_error()) ** 100 < 1e-5
