import numpy as np
import pytest
from scipy import stats
from scipy.stats import mstats

from availkit.errors import InputError
from availkit.pyport.robust.averages import biweight, winsorized_mean

VALUES = np.random.default_rng(0).standard_t(2, (4, 15))


@pytest.mark.parametrize("depth", [0, 1, 6])
def test_winsorized_mean_against_scipy(depth):
    pulled_in = np.asarray(mstats.winsorize(VALUES, [(depth + 0.5) / 15] * 2, axis=1))
    result = winsorized_mean(VALUES, depth)
    assert result.centre == pytest.approx(pulled_in.mean(axis=1))
    assert result.standard_error == pytest.approx(
        stats.sem(pulled_in, axis=1) * 14 / (14 - 2 * depth)
    )
    assert result.degrees_of_freedom == 14 - 2 * depth


@pytest.mark.parametrize("values", [*VALUES, np.random.default_rng(1).standard_t(2, 400)])
def test_biweight_solves_its_estimating_equation(values):
    result = biweight(values)
    deviations = values - result.centre
    u = deviations / (6 * np.median(np.abs(deviations)))
    deviations, u = deviations[np.abs(u) < 1], u[np.abs(u) < 1]
    assert np.sum(u * (1 - u**2) ** 2) == pytest.approx(0, abs=1e-9)
    slope = np.sum((1 - u**2) * (1 - 5 * u**2))
    variance = np.sum(deviations**2 * (1 - u**2) ** 4) / (slope * (slope - 1))
    assert result.standard_error**2 == pytest.approx(variance)


def test_biweight_treats_rows_apart():
    assert biweight(VALUES).centre == pytest.approx([biweight(row).centre for row in VALUES])


def test_biweight_of_mostly_tied_values_is_their_value():
    result = biweight([2, 2, 2, 7, 90])
    assert (result.centre, result.standard_error) == (2, 0)


def test_winsorizing_must_leave_two_values():
    with pytest.raises(InputError, match="at least 6 values, not 5"):
        winsorized_mean(range(5), 2)
