"""What a method finds. It speaks of the unavailability, which keeps its digits at five nines."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from availkit.analysis.availability.batches import Remark
from availkit.checks import Floats
from availkit.pyport.bayes.conjugate import Posterior


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The unavailability, with a row for each machine of a batch.

    There is a column for each of the settings' times, or for the first, the steady state.
    """

    centre: Floats
    #: Of a probability. For a method that is not Bayesian, it is a confidence limit.
    quantile: Callable[[float], Floats]
    #: The inverse of `quantile`: how sure it is that the unavailability is at most so much.
    cdf: Callable[[float], Floats]
    #: What the method assumed.
    model: str
    warnings: Sequence[Remark] = ()
    #: Each machine's mean "up" and "down" times, where they are not simply the data's.
    means: Mapping[str, Floats] = field(default_factory=dict)
    #: Their quantile functions, if the method has them.
    mean_quantiles: Mapping[str, Callable[[float], Floats]] = field(default_factory=dict)
    #: If given, the lower limits on availability and the MTBF come from it, as does the confidence
    #: in a target.
    cautious: "Fit | None" = None
    #: The data can only bound the availability from below.
    is_bound: bool = False
    #: What a Bayesian fit rests on: the posterior of the two rates, or draws of the unavailability.
    posterior: Posterior | Floats | None = None


def fit_of_draws(draws: Floats, model: str) -> Fit:
    """From posterior draws, whose axes are the machine, the draw and the time."""
    return Fit(
        centre=draws.mean(axis=1),
        quantile=lambda probability: np.quantile(draws, probability, axis=1, method="weibull"),
        # Laplace's rule: no number of draws shows that a target is certain.
        cdf=lambda limit: ((draws <= limit).sum(axis=1) + 1) / (draws.shape[1] + 2),
        model=model,
        posterior=draws,
    )
