import json

import numpy as np
import pytest
from scipy import stats

from availkit.analysis.simulation.distribution_text import read_distribution


@pytest.fixture
def simulate(cli):
    def run(words, replications=200):
        result = cli("simulate", *words.split(), "--replications", replications, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return run


@pytest.mark.parametrize(
    ("text", "mean", "deviation"),
    [
        ("250", 250, 250),
        ("Gamma: mean=12, shape=4", 12, 6),
        ("gamma(a=4, scale=3)", 12, 6),
        ("weibull:mean=100,cv=0.3", 100, 30),
        ("log-normal:mean=8,sd=12", 8, 12),
        ("expon:loc=2,mean=5", 5, 3),
        ("exponential:median=1", 1 / np.log(2), 1 / np.log(2)),
        ("uniform:loc=1,scale=6", 4, 3**0.5),
        ("beta:a=1,b=1,mean=3", 3, 3**0.5),
    ],
)
def test_distributions_in_an_engineers_terms(text, mean, deviation):
    durations = read_distribution("--up", text)
    assert (durations.mean, durations.frozen().std()) == pytest.approx((mean, deviation))


def test_reproduces_a_row_of_abas_table_5(simulate):
    words = "--situation j --method lognormal-jackknife --winsorize 2"
    (record,) = simulate(words, 10_000)["results"]
    printed = {"coverage": 0.9526, "mean_width": 0.4699, "width_variance": 0.0855}
    for name, value in {**printed, "mean_estimate": 0.8611}.items():
        assert abs(record[name]["value"] - value) < 4 * 2**0.5 * record[name]["standard_error"]


def test_standard_errors_match_the_scatter_between_seeds(simulate):
    runs = [
        simulate(f"--situation B --method mle --seed {seed}")["results"][0] for seed in range(60)
    ]
    for name in ("coverage", "mean_width", "width_variance", "bias", "rms_error"):
        errors = [run[name]["standard_error"] ** 2 for run in runs]
        assert 0.4 < stats.tvar([run[name]["value"] for run in runs]) / np.mean(errors) < 2, name


def test_each_size_and_time_has_its_truth_and_methods(simulate):
    document = simulate("--up 90 --down 10 --size 3,8:5 --at 4")
    found = {(r["failures"], r["repairs"], r["time"], r["method"]) for r in document["results"]}
    assert len(found) == 5 + 2 + 6 + 2
    assert {(8, 5, None, "moments"), (3, 3, 4, "bayes")} <= found
    truths = {record["time"]: record["truth"] for record in document["results"]}
    assert truths == pytest.approx({None: 0.9, 4: 0.9 + 0.1 * np.exp(-4 / 9)})
    assert any("Left out moments" in warning for warning in document["warnings"])


def test_a_strong_prior_pulls_the_estimate_to_it(simulate):
    words = "--up 90 --down 10 --method bayes --prior-mtbf 1 --prior-mttr 1 --prior-failures 1e7"
    assert simulate(words)["results"][0]["mean_estimate"]["value"] == pytest.approx(0.5, abs=1e-3)


def test_five_nines_keep_their_digits_in_the_table(cli):
    result = cli("simulate", "--up", "1e6", "--down", "1", "--method", "mle")
    assert "true steady state 0.99999900" in result.stdout
    assert ")e-6" in result.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--up 5", "either --up and --down, or --situation"),
        ("--situation Z", "Exponential up, Weibull down"),
        ("--up 30min --down 1", "--up 30min: mean must be a plain number"),
        ("--up weibul:mean=3 --down 1", "did you mean weibull"),
        ("--up weibull:mean=3 --down 1", "give one of shape, cv, sd, c"),
        ("--up gamma:mean=3,scale=2,shape=1 --down 1", "only one of mean, scale"),
        ("--up gamma:mean=3,rate=2 --down 1", "gamma has no 'rate'"),
        ("--up norm:mean=5 --down 1", "cannot be negative"),
        ("--up invweibull:c=0.4,scale=3 --down 1", "its mean is inf"),
        ("--up 9 --down invweibull:c=0.22,mean=3", "its mean is inf"),
        ("--up invweibull:c=0.9,median=3 --down 1", "its mean is inf"),
        ("--up gengamma:a=1,c=-0.4,mean=3 --down 1", "its mean is inf"),
        ("--up pareto:b=0.5,mean=3 --down 1", "its mean is inf"),
        ("--up long-tailed-exponential:mean=9,h=1 --down 1", "h must be less than 1"),
        ("--up 1e20 --down 1", "within a factor of 1e+12"),
        ("--situation A --size 0", "--size takes counts"),
        ("--situation A --size 3 --method moments", "moments: this procedure needs at least 4"),
        ("--situation A --level 95", "write 0.95"),
    ],
)
def test_refusals(cli, words, message):
    result = cli("simulate", *words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
