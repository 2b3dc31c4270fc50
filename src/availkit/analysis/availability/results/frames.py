"""Results as a pandas DataFrame."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from availkit.analysis.availability.results.quantities import MethodResult

if TYPE_CHECKING:
    import pandas as pd


def results_frame(results: Iterable[MethodResult]) -> "pd.DataFrame":
    """A row for each method and time. The steady state's time is infinity."""
    import pandas as pd

    return pd.DataFrame(
        {
            "method": result.method,
            "time": point.time,
            "estimate": point.estimate,
            "lower": point.lower,
            "upper": point.upper,
            **({} if result.target is None else {"probability": point.probability}),
            "unavailability": point.unavailability,
            "mtbf": result.mtbf,
            "mttr": result.mttr,
            **vars(result.data),
            "observed": result.data.observed,
        }
        for result in results
        for point in (result, *result.over_time)
    )
