"""Availability from a user's up and down times, by any of the methods, with its uncertainty."""

from availkit.analysis.availability.api import estimate
from availkit.analysis.availability.logs.api import estimate_log
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.results.calendar import PeriodEstimate
from availkit.analysis.availability.results.estimates import Estimate, Estimates, GroupEstimates
from availkit.analysis.availability.results.quantities import Availability
from availkit.analysis.availability.results.system import (
    ComponentCost,
    ObservedSystem,
    SystemEstimate,
)

__all__ = [
    "Availability",
    "ComponentCost",
    "Estimate",
    "Estimates",
    "GroupEstimates",
    "ObservedSystem",
    "PeriodEstimate",
    "Summary",
    "SystemEstimate",
    "estimate",
    "estimate_log",
]
