"""Availability from a user's up and down times, by any of the methods, with its uncertainty."""

from availkit.analysis.availability.api import estimate
from availkit.analysis.availability.calendar_results import PeriodEstimate
from availkit.analysis.availability.figures import Availability
from availkit.analysis.availability.log_api import estimate_log
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.results import Estimate, Estimates, GroupEstimates
from availkit.analysis.availability.system_results import (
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
