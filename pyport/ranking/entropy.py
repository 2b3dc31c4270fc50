"""Weights taken from the decision matrix itself."""

import numpy as np
from scipy import special

from availkit import checks
from availkit.checks import Floats
from availkit.pyport.ranking.decision import Decision
from availkit.pyport.ranking.scaling import quotient, unit_scale


def entropy_weights(decision: Decision) -> Floats:
    """Adjust the weights in favour of the attributes in which the alternatives differ most.

    Each weight is multiplied by 1 - E. The attribute's entropy is E = -sum(p ln p) / ln m, where p
    are the m alternatives' shares of the attribute's total. A constant attribute gets no weight,
    unless all are constant.

    Parameters
    ----------
    decision : Decision
        The alternatives and the weights to adjust. No value may be negative.

    Returns
    -------
    ndarray
        The new weights, which add up to 1.

    References
    ----------
    McCahon (1980), Section 5.3.2.

    Examples
    --------
    >>> entropy_weights(Decision([[1, 5, 0], [0, 5, 0]]))
    array([1., 0., 0.])
    """
    values = unit_scale(checks.reals("for entropy weights, values", decision.values, low=0))
    # Summed as a divergence from equal shares, whose terms are never negative.
    diversities = special.kl_div(quotient(values, values.mean(axis=0), 1.0), 1).sum(axis=0)
    weights: Floats = decision.weights * np.maximum(diversities, 0)
    return weights / float(weights.sum()) if weights.any() else decision.weights.copy()
