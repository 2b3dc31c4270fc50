import numpy as np
import pytest

from availkit.pyport.common.ensemble import GammaEnsemble, unavailability


@pytest.mark.parametrize("ratio", [1e-9, 1e-6, 1e-3, 0.1, 1, 10])
def test_exponential_times_at_every_scale(ratio):
    mean_up = np.array([0.3, 1.0, 4.0])
    mean_down = ratio * mean_up[::-1]
    times = np.r_[0, np.geomspace(1e-11, 1e7, 37), np.inf]
    total = (1 / mean_up + 1 / mean_down)[:, None]
    exact = -np.expm1(-total * times) / total / mean_up[:, None]
    ours = unavailability(GammaEnsemble(1, mean_up), GammaEnsemble(1, mean_down), times)
    assert ours == pytest.approx(exact, rel=5e-4, abs=0)


def test_erlang_times_against_the_markov_chain():
    from scipy.linalg import expm

    rates = np.array([0.3, 0.3, 0.3, 2.0, 2.0])
    generator = np.roll(np.diag(rates), 1, axis=1) - np.diag(rates)
    times = np.array([1.0, 4, 9, 15, 60])
    exact = [expm(generator * t)[0, 3:].sum() for t in times]
    up, down = GammaEnsemble(3, np.array([10.0])), GammaEnsemble(2, np.array([1.0]))
    assert unavailability(up, down, times)[0] == pytest.approx(exact, rel=5e-4)


def test_a_time_does_not_depend_on_its_company():
    up, down = GammaEnsemble(2, np.array([10.0, 12])), GammaEnsemble(0.5, np.array([1.0, 2]))
    alone = unavailability(up, down, np.array([5.0]))
    assert (unavailability(up, down, np.array([5.0, 5.5, 900]))[:, :1] == alone).all()
