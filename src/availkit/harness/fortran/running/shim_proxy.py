"""A worker that is called as f90wrap's modules are, so that wrappers can run on any build."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.harness.fortran.running.worker import Worker


class ShimProxy:
    """Has a method for each entry of a worker.

    As with f90wrap, an intent(out) argument is not passed but returned, and an intent(inout)
    array is changed in place.
    """

    def __init__(self, worker: Worker) -> None:
        self.worker = worker

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return partial(self._call_as_f90wrap, name)

    def call(self, name: str, values: list[Any]) -> list[NDArray[Any]]:
        """Make the call itself, with every argument in its place."""
        return self.worker.call(name, values)

    def _call_as_f90wrap(self, name: str, *given: Any) -> Any:
        arguments = self.worker.signature(name).arguments
        remaining = iter(given)
        values: list[Any] = [
            0 if argument.intent == "out" else next(remaining) for argument in arguments
        ]
        results = []
        for argument, value, after in zip(arguments, values, self.call(name, values), strict=True):
            if argument.intent == "inout":
                with np.errstate(over="ignore"):
                    value[...] = after
            elif argument.intent == "out":
                results.append(float(after) if argument.type == "real" else int(after))
        return results[0] if len(results) == 1 else tuple(results)
