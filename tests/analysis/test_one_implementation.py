"""`simulate` measures the very intervals that `estimate` gives to users."""

import numpy as np
import pytest

from availkit import estimate
from availkit.analysis.availability.methods.catalogue import METHODS
from availkit.analysis.availability.settings import Settings
from availkit.pyport.robust.jackknife import Sample
from availkit.pyport.studies.coverage import Trial
from availkit.pyport.studies.durations import exponential, lognormal

PRIOR = {"prior_mtbf": 200, "prior_mttr": 4, "prior_failures": 3}
SHAPES = {"up_shape": 2.0, "down_shape": 0.7}
VARIANTS = [{"winsorize": 1}, {"biweight": True}, {"group_size": 2}]
CASES = [
    *((name, {}, np.inf) for name in METHODS),
    *((name, PRIOR, np.inf) for name in ("bayes", "nonparametric")),
    *((name, SHAPES, np.inf) for name in ("bayes", "mle")),
    *((name, {}, t) for name in ("bayes", "mle") for t in (0.0, 2.0, 30.0)),
    *((name, v, np.inf) for name in ("jackknife", "lognormal-jackknife") for v in VARIANTS),
]


@pytest.mark.parametrize("repairs", [13, 9])
@pytest.mark.parametrize(("name", "options", "time"), CASES)
def test_each_sample_gets_the_interval_that_estimate_gives(name, options, time, repairs):
    rng = np.random.default_rng(0)
    up, down = exponential(90).samples(rng, 200, 13), lognormal(10, 1).samples(rng, 200, repairs)
    down[0] *= 100  # Beyond the grid on which limits of A(t) are interpolated.
    trial = Trial(Sample("up", up), Sample("down", down), 0.9, rng)
    found = np.array(METHODS[name].on_samples(trial, Settings(level=0.9, **options), time))
    for row in range(4):
        one = estimate(up[row], down[row], method=name, level=0.9, at=[time], **options)
        one = one if time == np.inf else one.over_time[0]
        # 4,000 draws place a 5% limit to about 1% of the interval's width.
        tolerance = 0.08 * (one.upper - one.lower) if name == "nonparametric" else 1e-12
        if name == "bayes" and time < np.inf:
            tolerance = 5e-5  # The limits are interpolated.
        assert found[:, row] == pytest.approx([one.estimate, one.lower, one.upper], abs=tolerance)
