"""The periods that the methods work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availkit import checks
from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.user_arrays import Flags
from availkit.wording import counted

# Far beyond any real duration, and near enough to 1 that no square or ratio overflows.
SHORTEST, LONGEST = 1e-50, 1e50


@dataclass(frozen=True)
class Periods:
    """The up periods, or the down periods."""

    #: "up" or "down".
    state: str
    times: Floats
    is_censored: Flags
    #: Each period's row, if they come from a file.
    rows: Integers | None = None

    def __post_init__(self) -> None:
        checks.same_length(**{self.state: self.times, f"{self.state}_censored": self.is_censored})
        if (wild := (self.times > LONGEST) | ((self.times < SHORTEST) & (self.times > 0))).any():
            index = int(wild.argmax())
            raise InputError(
                f"{self.place(index)} is {self.times[index]:g}; "
                f"a duration must be 0, or from {SHORTEST:g} to {LONGEST:g}"
            )

    @cached_property
    def complete(self) -> Floats:
        """The periods that ended."""
        return self.times[~self.is_censored] if len(self.censored) else self.times

    @cached_property
    def censored(self) -> Floats:
        """The periods that were still running when observation stopped."""
        return self.times[self.is_censored]

    @cached_property
    def total(self) -> float:
        """The exposure: all the time in this state, censored or not."""
        return float(self.times.sum())

    @property
    def count(self) -> int:
        """How many periods ended."""
        return len(self.complete)

    @property
    def event(self) -> str:
        """What ends a period."""
        return "failure" if self.state == "up" else "repair"

    @property
    def mean_name(self) -> str:
        """The usual name of the mean."""
        return "mtbf" if self.state == "up" else "mttr"

    def place(self, index: int) -> str:
        """Where the user finds one period."""
        if self.rows is None:
            return f"{self.state}[{index}]"
        return f"the {self.state} time in row {self.rows[index]}"

    def left_out(self) -> list[str]:
        """The warning, if one is due, of a method that takes complete periods alone."""
        if not self.censored.any():
            return []
        share = np.sum(self.censored) / self.total
        return [
            f"Censored periods cannot be used, so {counted(len(self.censored), 'period')} with "
            f"{100 * share:.3g}% of the {self.state} time had to be left out. "
            f"That tends to understate the {self.mean_name.upper()}."
        ]


@dataclass(frozen=True)
class Summary:
    """The counts and totals of the data."""

    #: The up periods that ended, and the down periods that ended.
    failures: int
    repairs: int
    #: The totals include censored periods.
    total_up: float
    total_down: float
    #: Of every duration in the result; None if it is not known.
    unit: str | None
    censored_up: int
    censored_down: int


def summarise(up: Periods, down: Periods, unit: str | None) -> Summary:
    """The counts and totals."""
    return Summary(
        up.count, down.count, up.total, down.total, unit, len(up.censored), len(down.censored)
    )
