import numpy as np
import pytest
from scipy import stats

from availkit import InputError
from availkit.pyport.studies.simulation import replicate, replicate_in_threads


def exponential(rng, size):
    return {"x": 1e6 + rng.exponential(size=size)}


def test_blocks_pool_to_the_moments_of_the_whole_run():
    steps = []
    pooled = replicate(exponential, 1000, 3, draws=1000, advance=steps.append)["x"]
    whole = exponential(np.random.default_rng(3), 1000)["x"]
    assert len(steps) > 10
    assert sum(steps) == pooled.count == 1000
    assert (pooled.minimum, pooled.maximum) == (whole.min(), whole.max())
    assert pooled.variance == pytest.approx(whole.var(ddof=1), rel=1e-8)
    assert pooled.mean_error() == pytest.approx(stats.sem(whole), rel=1e-8)
    assert pooled.fourths / 1000 == pytest.approx(stats.moment(whole, 4), rel=1e-8)


def test_standard_errors_of_another_run_length():
    moments = replicate(exponential, 400_000, 0)["x"]
    # The unit exponential has variance 1 and fourth central moment 9.
    assert moments.mean_error(100) == pytest.approx(0.1, rel=0.02)
    assert moments.variance_error(100) == pytest.approx(np.sqrt((9 - 97 / 99) / 100), rel=0.05)


def test_a_nan_is_never_averaged():
    with pytest.raises(InputError, match="no finite value for width"):
        replicate(lambda rng, size: {"width": np.full(size, np.nan)}, 10, 0)


@pytest.mark.parametrize("threads", [None, 1, 2, 7])
def test_threads_change_no_bit_of_the_result(threads):
    def draw(rng, size):
        return ((name, rng.exponential(size=(size, 50))) for name in "abc")

    def score(part):
        name, times = part
        return {(name, "log"): np.log(times).sum(axis=1), (name, "long"): times[:, 0] > 1}

    def experiment(rng, size):
        return {name: value for part in draw(rng, size) for name, value in score(part).items()}

    # Half the draws a replication make blocks of the same size as the threads have.
    serial = replicate(experiment, 20_000, 3, draws=25)
    assert replicate_in_threads(draw, score, 20_000, 3, draws=50, threads=threads) == serial


def test_a_refusal_in_a_thread_reaches_the_caller():
    with pytest.raises(InputError, match="no finite value for x"):
        replicate_in_threads(lambda rng, size: [np.full(size, np.nan)], lambda x: {"x": x}, 10, 0)
