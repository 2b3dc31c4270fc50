"""How far rounding alone moves the Fortran's answer to a case. No port has a part in this."""

import itertools
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cached_property
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import (
    Build,
    BuildOptions,
    FortranCode,
    build,
    has_gfortran,
)
from availkit.harness.fortran.building.precision import HIGHER_PRECISION, bound_to_precision
from availkit.harness.fortran.running.worker import FortranAbortedError, Rounding, Worker
from availkit.harness.ports.agreement import Noise, distance, numeric
from availkit.harness.ports.routine import Answer, Case, Routine

_ANY_ROUNDING = BuildOptions(("-O1", "-frounding-math"))


class NoiseMeter(ExitStack):
    """A source of noise for one routine. It compiles nothing until it is first asked."""

    def __init__(self, routine: Routine) -> None:
        super().__init__()
        self._routine = routine

    def __call__(self, case: Case, answer: Answer) -> Noise:
        """By output, the most that any other way of rounding moves each value."""
        noise = {name: np.zeros(np.shape(value)) for name, value in answer.items()}
        for run in other_roundings(self._routine, self._workers, case):
            moves = self._moves(answer, *run)
            noise = {name: np.maximum(noise[name], moves.get(name, 0)) for name in noise}
        exact_zeros = {n: (numeric(answer[n]) == 0) & (noise[n] == 0) for n in noise}
        if self._workers and any(zeros.any() for zeros in exact_zeros.values()):
            for name, moves in self._smooth_moves(case, answer).items():
                noise[name] = np.where(exact_zeros[name], moves, noise[name])
        return noise

    def _smooth_moves(self, case: Case, answer: Answer) -> Noise:
        """How far the answer follows a change in each input's last place.

        Terms may cancel exactly by luck, where a port that adds in another order has a remainder.
        A jump, as when a tie is broken, is no noise: it does not grow with the change.
        """
        unit = float(np.finfo(np.float32 if self._routine.is_single else float).eps)
        near, far = (
            self._moves(answer, self._workers[0], _jittered(case, size), Rounding.NEAREST)
            for size in (unit, 64 * unit)
        )
        return {n: np.where(far[n] > 8 * near[n], near[n], 0.0) for n in near.keys() & far.keys()}

    def _moves(self, answer: Answer, worker: Worker, case: Case, rounding: Rounding) -> Noise:
        with suppress(InputError, FortranAbortedError), worker.session(rounding):
            moved = self._routine.answer_on(worker, case)
            return {name: distance(value, moved[name]) for name, value in answer.items()}
        return {}

    @cached_property
    def _workers(self) -> list[Worker]:
        if self._routine.fortran is None or not has_gfortran():
            return []
        builds = rounding_builds(self._routine.fortran.code())
        return [self.enter_context(Worker(one)) for one in builds]


def rounding_builds(code: FortranCode) -> list[Build]:
    """One build that rounds as it is told to and, if it can be, one at higher precision."""
    if bound_to_precision(code):
        return [build(code, _ANY_ROUNDING)]
    with ThreadPoolExecutor() as pool:
        plain, precise = (
            pool.submit(build, code, way) for way in (_ANY_ROUNDING, HIGHER_PRECISION)
        )
    # Code that depends on the size of its numbers may not compile with larger ones.
    is_refused = isinstance(precise.exception(), InputError)
    return [plain.result()] if is_refused else [plain.result(), precise.result()]


def other_roundings(
    routine: Routine, workers: Sequence[Worker], case: Case
) -> Iterator[tuple[Worker, Case, Rounding]]:
    """The runs that show a case's noise, on workers of `rounding_builds`. The first is plain."""
    for worker in workers:
        yield worker, case, Rounding.NEAREST
    if not workers:
        return
    yield workers[0], case, Rounding.UP
    yield workers[0], case, Rounding.DOWN
    if routine.is_single:
        # The Fortran rounds each input to single precision, and a port in double need not.
        for moves in (_always, _half_of_the_time):
            yield workers[-1], _rounded_otherwise(case, moves), Rounding.NEAREST


def _jittered(case: Case, size: float) -> Case:
    """Each real number a little larger or smaller, so that even equal ones part."""
    signs = itertools.cycle((1, -1, 0))

    def moved(value: Any) -> Any:
        if isinstance(value, list):
            return [moved(item) for item in value]
        return value * (1 + size * next(signs)) if isinstance(value, float) else value

    return {name: moved(value) for name, value in case.items()}


def _rounded_otherwise(value: Any, moves: Callable[[float], bool]) -> Any:
    """Some numbers go to the single-precision neighbour that they are not nearest to.

    Equal numbers stay equal, and one that single precision holds exactly stays as it is.
    """
    if isinstance(value, dict):
        return {name: _rounded_otherwise(item, moves) for name, item in value.items()}
    if isinstance(value, list):
        return [_rounded_otherwise(item, moves) for item in value]
    if not isinstance(value, float) or abs(value) > np.finfo(np.float32).max or not moves(value):
        return value
    nearest = np.float32(value)
    if float(nearest) == value:
        return value
    return float(np.nextafter(nearest, np.float32(np.inf if value > float(nearest) else -np.inf)))


def _always(value: float) -> bool:
    return True


def _half_of_the_time(value: float) -> bool:
    return zlib.crc32(repr(value).encode()) % 2 == 0
