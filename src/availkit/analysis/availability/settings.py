"""The choices that a user makes, checked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from availkit import checks
from availkit.analysis import defaults
from availkit.analysis.availability.periods import LONGEST, SHORTEST
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.bayes.conjugate import Prior
from availkit.pyport.robust.jackknife import Side
from availkit.units import SECONDS
from availkit.user_arrays import DurationLike, DurationsLike, as_times, has_unit

MOST_TIMES = 1000
PRIOR_SETTINGS = ("prior_mtbf", "prior_mttr", "prior_gamma", "prior_power")
SHAPE_SETTINGS = ("up_shape", "down_shape")
JACKKNIFE_SETTINGS = ("winsorize", "biweight", "group_size")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keywords of `estimate`, which says what each means."""

    at: DurationsLike = ()
    level: float = defaults.LEVEL
    side: Side = defaults.SIDE
    target: float | None = None
    unit: str | None = None
    prior_mtbf: DurationLike | None = None
    prior_mttr: DurationLike | None = None
    prior_failures: float | None = None
    prior_repairs: float | None = None
    prior_gamma: Sequence[float] | None = None
    prior_power: Sequence[float] | None = None
    up_shape: float = defaults.SHAPE
    down_shape: float = defaults.SHAPE
    winsorize: int = defaults.WINSORIZE
    biweight: bool = False
    group_size: int = defaults.GROUP_SIZE
    seed: int = defaults.SEED

    def __post_init__(self) -> None:
        self._check_fraction("level")
        if self.target is not None:
            self._check_fraction("target")
        if self.side not in ("both", "lower", "upper"):
            raise InputError(f"side must be 'both', 'lower' or 'upper', not {self.side!r}")
        for key in SHAPE_SETTINGS:
            checks.real(option(key), getattr(self, key), above=0, low=0.01, high=1e6)
        checks.integer(option("winsorize"), self.winsorize)
        checks.integer(option("group_size"), self.group_size, low=1)
        checks.integer(option("seed"), self.seed, high=2**128)
        if self.winsorize and self.biweight:
            raise InputError(f"give {option('winsorize')} or {option('biweight')}, not both")
        # Both refuse what is wrong, and should do so before any method runs.
        _ = self.times, self.prior

    def changed(self, keys: Sequence[str]) -> list[str]:
        """Those of the settings that are not at their defaults."""
        unchanged: dict[str, Any] = {field.name: field.default for field in fields(self)}
        return [key for key in keys if not np.array_equal(getattr(self, key), unchanged[key])]

    def shape(self, state: str) -> float:
        """The gamma shape of the up or the down times."""
        return float(self.up_shape if state == "up" else self.down_shape)

    @property
    def shapes(self) -> tuple[float, float]:
        """The gamma shapes of the up times and of the down times."""
        return self.shape("up"), self.shape("down")

    @property
    def is_exponential(self) -> bool:
        """Whether both shapes are 1."""
        return self.up_shape == self.down_shape == 1

    @cached_property
    def times(self) -> Floats:
        """The steady state, then each finite time that was asked for."""
        asked = np.ravel(in_unit(option("at"), self.at, self.unit))
        if len(asked) > MOST_TIMES:
            raise InputError(f"{option('at')} has {len(asked)} times; the limit is {MOST_TIMES}")
        finite = asked[asked < math.inf]
        if ((finite > LONGEST) | ((finite > 0) & (finite < SHORTEST))).any():
            raise InputError(f"{option('at')} must be 0, or from {SHORTEST:g} to {LONGEST:g}")
        return np.append(math.inf, finite)

    @cached_property
    def prior(self) -> Prior:
        """The prior, in whichever form it was given."""
        given = self.changed(PRIOR_SETTINGS)
        if len(given) > 1 and given != ["prior_mtbf", "prior_mttr"]:
            raise InputError(f"give {option(given[0])} or {option(given[-1])}, not both")
        has_means = self.prior_mtbf is not None or self.prior_mttr is not None
        if self.prior_failures is not None and not has_means:
            raise InputError(f"{option('prior_failures')} needs {option('prior_mtbf')}")
        if self.prior_repairs is not None and self.prior_mttr is None:
            raise InputError(f"{option('prior_repairs')} needs {option('prior_mttr')}")
        if self.prior_gamma is not None:
            meaning = "the shape and rate for up times, then those for down times"
            return Prior(*self._numbers("prior_gamma", 4, meaning))
        if self.prior_power is not None:
            meaning = "the power for up times, then that for down times"
            return Prior.noninformative(*self._numbers("prior_power", 2, meaning))
        repairs = "prior_failures" if self.prior_repairs is None else "prior_repairs"
        return Prior(
            *self._belief("prior_mtbf", "prior_failures", self.up_shape),
            *self._belief("prior_mttr", repairs, self.down_shape),
        )

    def prior_of(self, state: str) -> tuple[float, float]:
        """The prior's shape and rate, for the up or the down times."""
        if state == "up":
            return self.prior.up_shape, self.prior.up_rate
        return self.prior.down_shape, self.prior.down_rate

    def _belief(self, mean_key: str, worth_key: str, shape: float) -> tuple[float, float]:
        """The gamma prior that equals having seen so many periods of that mean."""
        given, worth = getattr(self, mean_key), getattr(self, worth_key)
        if given is None:
            return 0.0, 0.0
        name = option(mean_key)
        mean: Any = in_unit(name, given, self.unit)
        mean = checks.real(name, mean, above=0, low=SHORTEST, high=LONGEST)
        if worth is None:
            return shape, mean
        worth = checks.real(option(worth_key), worth, above=0, low=0.01, high=1e9)
        return shape * worth, worth * mean

    def _numbers(self, key: str, count: int, meaning: str) -> list[float]:
        numbers = checks.reals(option(key), getattr(self, key), low=0, high=LONGEST)
        if numbers.shape != (count,):
            raise InputError(f"{option(key)} takes {count} numbers: {meaning}")
        if ((numbers > 0) & (numbers < 1e-12)).any():
            raise InputError(f"each number in {option(key)} must be 0 or at least 1e-12")
        return [float(number) for number in numbers]

    def _check_fraction(self, key: str) -> None:
        value = checks.real(option(key), getattr(self, key))
        if not 0 < value < 1:
            hint = f"; for {value:g}%, write {value / 100:.12g}" if 1 < value < 100 else ""
            raise InputError(f"{option(key)} must be between 0 and 1, not {value:g}{hint}")


def in_unit(name: str, values: DurationsLike, unit: str | None) -> Floats:
    """Numbers as they are, and timedeltas in the data's unit."""
    times = as_times(name, values)
    if not has_unit(values):
        return times
    if unit is None:
        raise InputError(
            f"{name} has a unit and the data have none; give theirs with {option('unit')}"
        )
    return times * (SECONDS["hours"] / SECONDS[unit])
