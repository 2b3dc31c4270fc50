"""A NumPy Generator whose numbers are draws, so that a generator's cases can be changed too."""

import math
import sys
from typing import Any

import numpy as np

from availkit.harness.ports.search.distributions import places
from availkit.harness.ports.search.draws import DrawKind, DrawSource

#: A changed draw stays this near to what its distribution gives: within so many standard
#: deviations, and off an end that chance would never reach, where a generator may divide by it.
_DEVIATIONS, _OFF_THE_END = 8, 1e-30


class RecordingGenerator(np.random.Generator):
    """Notes what the common distributions give. `choice` calls those. The rest follow a seed."""

    def __init__(self, source: DrawSource) -> None:
        (seed,) = source.draw("seed", (), 0, 2**32, DrawKind.SEED, places)
        super().__init__(np.random.PCG64(seed))
        self._source = source

    def __reduce__(self) -> Any:
        """A copy, as SciPy may make, is an ordinary Generator."""
        return np.random.Generator, (self.bit_generator,)

    def random(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        """As NumPy's."""
        fresh = super().random(size, dtype, out)
        return (
            fresh if out is not None else self._noted(fresh, _OFF_THE_END, 1 - np.finfo(dtype).eps)
        )

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        fresh, width = super().uniform(low, high, size), np.subtract(high, low)
        ends = np.nextafter(low + _OFF_THE_END * width, high), np.nextafter(high, low)
        return self._noted(fresh, np.minimum(*ends), np.maximum(*ends))

    def integers(
        self,
        low: Any,
        high: Any = None,
        size: Any = None,
        dtype: Any = np.int64,
        endpoint: bool = False,
    ) -> Any:
        """As NumPy's."""
        fresh = super().integers(low, high, size, dtype, endpoint)
        least, most = (0, low) if high is None else (low, high)
        most = (most if isinstance(most, int) else np.asarray(most)) - (not endpoint)
        return self._noted(fresh, least, most, DrawKind.WHOLE)

    def standard_normal(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        """As NumPy's."""
        fresh = super().standard_normal(size, dtype, out)
        return fresh if out is not None else self._noted(fresh, -_DEVIATIONS, _DEVIATIONS)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        reach = np.multiply(_DEVIATIONS, scale)
        return self._noted(super().normal(loc, scale, size), loc - reach, loc + reach)

    def lognormal(self, mean: Any = 0.0, sigma: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        fresh, reach = super().lognormal(mean, sigma, size), np.multiply(_DEVIATIONS, sigma)
        return self._noted(fresh, np.exp(mean - reach), np.exp(mean + reach))

    def exponential(self, scale: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        fresh, scale = super().exponential(scale, size), np.asarray(scale)
        return self._noted(fresh, _OFF_THE_END * scale, _DEVIATIONS**2 / 2 * scale)

    def gamma(self, shape: Any, scale: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        fresh, scale = super().gamma(shape, scale, size), np.asarray(scale)
        return self._noted(fresh, _OFF_THE_END * scale, (np.sqrt(shape) + _DEVIATIONS) ** 2 * scale)

    def _noted(self, fresh: Any, low: Any, high: Any, kind: DrawKind = DrawKind.DOUBLE) -> Any:
        """The draw is named after the place in the generator that asks for it."""
        array, caller = np.asarray(fresh), sys._getframe(2)
        if not array.size or array.dtype == bool:
            return fresh
        convert = int if kind is DrawKind.WHOLE else float
        has_many_ends = np.ndim(low) or np.ndim(high)
        least, most = map(convert, (np.min(low), np.max(high)) if has_many_ends else (low, high))
        if not math.isfinite(most - least):
            return fresh
        name = f"{caller.f_code.co_name} {caller.f_lasti}"
        own = array.ravel().tolist()
        values = self._source.draw(name, array.shape, least, most, kind, lambda *_: own)
        if values is own:
            return fresh
        replayed = np.array(values, array.dtype).reshape(array.shape)
        if has_many_ends:
            replayed = np.clip(replayed, low, high).astype(array.dtype)
        return replayed if isinstance(fresh, np.ndarray) else type(fresh)(replayed[()])
