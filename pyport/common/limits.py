"""The type of a band around a curve."""

from typing import NamedTuple

from availkit.checks import Floats


class Limits(NamedTuple):
    """The two ends of an interval, at each time."""

    #: The limits, each in the shape of the times.
    lower: Floats
    upper: Floats
