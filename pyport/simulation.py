"""The Monte Carlo engine behind every study: seeded, in bounded memory, with standard errors."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.errors import InputError

Name = TypeVar("Name", bound=Hashable)

# Draws per block: few enough that a block's arrays stay in the processor's cache.
_BLOCK_DRAWS = 2**16
_WORKSPACE_BYTES = 2**24


@dataclass(frozen=True)
class Moments:
    """The count, mean, range and sums of central powers of a simulated quantity."""

    count: int
    mean: float
    squares: float
    cubes: float
    fourths: float
    minimum: float
    maximum: float

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        """Summarise one block of replications."""
        checks.unmasked("values", values)
        array = np.asarray(values)
        if array.dtype == bool:
            return cls._of_flags(array.size, int(np.count_nonzero(array)))
        array = array.astype(np.float64, copy=False).ravel()
        mean = float(array.sum()) / array.size
        deviations = array - mean
        squared = deviations * deviations
        sums = (squared.sum(), *(np.einsum("i,i", squared, by) for by in (deviations, squared)))
        squares, cubes, fourths = map(float, sums)
        least, most = float(array.min()), float(array.max())
        return cls(array.size, mean, squares, cubes, fourths, least, most)

    @classmethod
    def _of_flags(cls, count: int, ones: int) -> Self:
        share = ones / count
        squares, cubes, fourths = (
            ones * (1 - share) ** power + (count - ones) * (-share) ** power for power in (2, 3, 4)
        )
        return cls(count, share, squares, cubes, fourths, float(ones == count), float(ones > 0))

    def __add__(self, other: "Moments") -> "Moments":
        """Pool two blocks, by moving the central sums of each to the common mean."""
        count = self.count + other.count
        mean = self.mean + (other.mean - self.mean) * other.count / count
        squares = cubes = fourths = 0.0
        for part in (self, other):
            shift = part.mean - mean
            squares += part.squares + part.count * shift**2
            cubes += part.cubes + 3 * shift * part.squares + part.count * shift**3
            fourths += part.fourths + 4 * shift * part.cubes
            fourths += 6 * shift**2 * part.squares + part.count * shift**4
        least, most = min(self.minimum, other.minimum), max(self.maximum, other.maximum)
        return Moments(count, mean, squares, cubes, fourths, least, most)

    @property
    def variance(self) -> float:
        """The unbiased sample variance."""
        return self.squares / (self.count - 1)

    def mean_error(self, replications: int | None = None) -> float:
        """The standard error of the mean, in this run or in one of another length."""
        return math.sqrt(self.variance / (replications or self.count))

    def variance_error(self, replications: int | None = None) -> float:
        """The standard error of the variance, in this run or in one of another length."""
        count = replications or self.count
        excess = self.fourths / self.count - self.variance**2 * (count - 3) / (count - 1)
        return math.sqrt(max(excess, 0.0) / count)


def replicate(
    experiment: Callable[[np.random.Generator, int], Mapping[Name, ArrayLike]],
    replications: int,
    seed: int | Sequence[int] | np.random.Generator | None,
    *,
    draws: int = 1,
    advance: Callable[[int], None] | None = None,
) -> dict[Name, Moments]:
    """Run an experiment many times, and summarise each quantity that it yields.

    `experiment(rng, size)` runs `size` replications at once and returns an array of that length
    for each quantity. `draws` is about how many random numbers one replication takes; it sets the
    block size. `advance` is told how many replications each block finished.
    """
    remaining = checks.integer("replications", replications, low=2)
    rng = np.random.default_rng(seed)
    # glibc hands a block's arrays back to the system, and faults them in again for the next, until
    # it has seen a larger one freed. This one is never touched, and halves the time of a run.
    np.empty(_WORKSPACE_BYTES, dtype=np.uint8)
    totals: dict[Name, Moments] = {}
    while remaining:
        size = min(remaining, max(1, _BLOCK_DRAWS // draws))
        for name, values in experiment(rng, size).items():
            if not np.isfinite(values).all():
                raise InputError(f"a replication gave no finite value for {name}")
            block = Moments.of(values)
            totals[name] = totals[name] + block if name in totals else block
        remaining -= size
        if advance:
            advance(size)
    return totals
