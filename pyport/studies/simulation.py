"""The Monte Carlo engine behind every study: seeded, in bounded memory, with standard errors."""

import math
import os
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.errors import InputError

Name = TypeVar("Name", bound=Hashable)
Part = TypeVar("Part")

# Draws per block: few enough that a block's arrays stay in the processor's cache.
_BLOCK_DRAWS = 2**16
# Threads hand Python's lock over at each NumPy call, and need longer calls to gain anything.
_THREADED_BLOCK_DRAWS = 2**17
_WORKSPACE_BYTES = 2**24
# One thread makes all the draws, and cannot keep more than this many busy.
_MOST_THREADS = 4


@dataclass(frozen=True)
class Moments:
    """The count, mean, range and sums of central powers of a simulated quantity."""

    #: The number of replications.
    count: int
    #: The quantity's mean.
    mean: float
    #: The sums of the second, third and fourth powers of its deviations from the mean.
    squares: float
    cubes: float
    fourths: float
    #: Its least and its greatest value.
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
    """Run a random experiment many times, and summarise each quantity that it yields.

    The replications run in blocks, so memory does not grow with their number.

    Parameters
    ----------
    experiment : callable
        `experiment(rng, size)` runs `size` replications at once. It returns a mapping from each
        quantity's name to an array of that length.
    replications : int
        How many times to run the experiment, at least 2.
    seed : int, sequence of int, Generator or None
        Seed for the random numbers.
    draws : int, default 1
        Roughly how many random numbers one replication uses. It sets the size of a block.
    advance : callable, optional
        Called after each block with the number of replications in it, as for a progress bar.

    Returns
    -------
    dict of Moments
        Each quantity's mean and variance, with their standard errors.

    Examples
    --------
    >>> dice = replicate(lambda rng, size: {"die": rng.integers(1, 7, size)}, 10_000, seed=0)["die"]
    >>> abs(dice.mean - 3.5) < 4 * dice.mean_error()
    True
    """
    rng = np.random.default_rng(seed)
    totals: dict[Name, Moments] = {}
    for size in _block_sizes(replications, _BLOCK_DRAWS // draws):
        _pool(totals, _summarised(experiment(rng, size)))
        if advance:
            advance(size)
    return totals


def replicate_in_threads(
    draw: Callable[[np.random.Generator, int], Iterable[Part]],
    score: Callable[[Part], Mapping[Name, ArrayLike]],
    replications: int,
    seed: int | Sequence[int] | np.random.Generator | None,
    *,
    draws: int = 1,
    threads: int | None = None,
) -> dict[Name, Moments]:
    """`replicate` for an experiment in parts, several of which are scored at once.

    The parts are drawn and pooled in order, so the result is the same to the last bit for any
    number of threads.

    Parameters
    ----------
    draw : callable
        `draw(rng, size)` yields the random inputs of `size` replications, a part at a time.
    score : callable
        Takes one part, and returns a mapping from each quantity's name to its values.
    replications : int
        How many times to run the experiment, at least 2.
    seed : int, sequence of int, Generator or None
        Seed for the random numbers.
    draws : int, default 1
        Roughly how many random numbers one replication uses. It sets the size of a block.
    threads : int, optional
        By default one for each core, up to four.

    Returns
    -------
    dict of Moments
        Each quantity's mean and variance, with their standard errors.
    """
    if threads is None:
        threads = min(os.cpu_count() or 1, _MOST_THREADS)
    rng = np.random.default_rng(seed)
    totals: dict[Name, Moments] = {}
    running: deque[Future[dict[Name, Moments]]] = deque()
    with ThreadPoolExecutor(checks.integer("threads", threads, low=1)) as executor:
        for size in _block_sizes(replications, _THREADED_BLOCK_DRAWS // draws):
            for part in draw(rng, size):
                running.append(executor.submit(lambda one: _summarised(score(one)), part))
                if len(running) > 2 * threads:
                    _pool(totals, running.popleft().result())
        for future in running:
            _pool(totals, future.result())
    return totals


def _block_sizes(replications: int, largest: int) -> Iterator[int]:
    count = checks.integer("replications", replications, low=2)
    # glibc hands a block's arrays back to the system, and faults them in again for the next, until
    # it has seen a larger one freed. This one is never touched, and halves the time of a run.
    np.empty(_WORKSPACE_BYTES, dtype=np.uint8)
    most = max(1, largest)
    return (min(most, count - done) for done in range(0, count, most))


def _summarised(scores: Mapping[Name, ArrayLike]) -> dict[Name, Moments]:
    for name, values in scores.items():
        if not np.isfinite(values).all():
            raise InputError(f"a replication gave no finite value for {name}")
    return {name: Moments.of(values) for name, values in scores.items()}


def _pool(totals: dict[Name, Moments], block: Mapping[Name, Moments]) -> None:
    for name, moments in block.items():
        totals[name] = totals[name] + moments if name in totals else moments
