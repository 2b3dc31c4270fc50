"""A frozen SciPy distribution's functions, without checking its parameters on every call.

Those checks take far longer than a few hundred values do. `_sf` and `_ppf` are the methods that
SciPy documents for subclasses to supply, and take the standard form of the distribution.
"""

import sys
from typing import Any

import numpy as np

from availkit.checks import Floats
from availkit.pyport.renewal.panels import Function


def direct_methods(frozen: Any, support: Floats) -> tuple[Function, Function] | None:
    """Fast versions of a frozen distribution's survival and quantile functions.

    Parameters
    ----------
    frozen : distribution
        A distribution of scipy.stats, with valid parameters.
    support : ndarray
        Its least and greatest values.

    Returns
    -------
    (callable, callable) or None
        `sf` and `ppf`. None unless it is a frozen distribution with scalar parameters.
    """
    stats, family = sys.modules.get("scipy.stats"), getattr(frozen, "dist", None)
    if not (stats and isinstance(family, stats.rv_continuous)):
        return None
    # A subclass that replaces either public method may not rest on the standard form at all.
    kind, base = type(family), stats.rv_continuous
    is_scipys = type(frozen).__module__.startswith("scipy.")
    if not is_scipys or (kind.sf, kind.ppf) != (base.sf, base.ppf):
        return None
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    *shapes, loc, scale = (given[name] for name in names)
    columns = [np.atleast_1d(shape) for shape in shapes]
    least, most = support.tolist()

    def survival(x: Floats) -> Floats:
        inside = x > least
        values: Floats = 1.0 - inside
        inside &= x < most
        values[inside] = standard(family._sf, (x[inside] - loc) / scale)
        return values

    def quantile(probability: Floats) -> Floats:
        flat = probability.ravel()
        is_inside = len(flat) and flat.min() > 0 and flat.max() < 1
        values = standard(family._ppf, flat) * scale + loc if is_inside else frozen.ppf(flat)
        quantiles: Floats = np.reshape(values, probability.shape)
        return quantiles

    def standard(method: Any, values: Floats) -> Any:
        count = len(values)
        return method(values, *[shape.repeat(count) for shape in columns]) if count else values

    return survival, quantile
