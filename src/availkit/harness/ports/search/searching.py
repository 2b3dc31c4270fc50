"""Making cases for a routine, and looking for more until they reach all of its Fortran."""

import zlib
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import build
from availkit.harness.fortran.reading.constants import compared_constants
from availkit.harness.fortran.running.coverage import COUNTING, Coverage, CoverageMeter, Site
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.search.mutations import aimed

_AIMED_SHARE = 0.15
#: A search goes in rounds, and gives up after so many that reach nothing new.
_ROUND_CASES, _FRUITLESS_ROUNDS = 100, 3
_PARENTS = 40


class Explorer(ExitStack):
    """Generates cases, and keeps count of the lines and branches that they reach."""

    def __init__(self, routine: Routine, seed: int) -> None:
        super().__init__()
        assert routine.fortran is not None
        code = routine.fortran.code()
        self._routine = routine
        self._rng = np.random.default_rng([seed, zlib.crc32(routine.name.encode())])
        self._constants = compared_constants(code.sources, routine.units)
        with ThreadPoolExecutor() as pool:
            counting = pool.submit(build, code, COUNTING)
            routine.fortran.prepare()
        self._worker = self.enter_context(Worker(counting.result()))
        self._meter = CoverageMeter(self._worker, routine.units)
        self._sites: frozenset[Site] = frozenset()
        self._reached: frozenset[Site] = frozenset()

    @property
    def coverage(self) -> Coverage:
        """That of all the cases that have been counted."""
        return Coverage(self._sites, self._reached)

    def generate(self, count: int) -> list[Case]:
        """Cases from the routine's generator, some of them aimed at a constant of the source."""
        cases = []
        for _ in range(count):
            case = complete_case(self._routine, self._routine.generate(self._rng))
            variation = self._aimed(case) if self._rng.random() < _AIMED_SHARE else None
            cases.append(variation if variation is not None and self._runs(variation) else case)
        self._meter.discard()
        return cases

    def count(self, cases: Iterable[Case]) -> None:
        """Add what some cases reach to the coverage."""
        self._add(self._together(cases))

    def keep_new(self, cases: Sequence[Case]) -> list[Case]:
        """Those of the cases that each reach something new, which are then counted."""
        if self._together(cases).reached <= self._reached:
            return []
        shelves = {}
        for place, case in enumerate(cases):
            has_run, shelf = self._runs(case), self._meter.set_aside()
            if has_run:
                shelves[place] = shelf
        kept = []
        for place, coverage in zip(shelves, self._meter.read(shelves.values()), strict=True):
            if not coverage.reached <= self._reached and self._is_answered(cases[place]):
                self._add(coverage)
                kept.append(cases[place])
        return kept

    def search(self, cases: Sequence[Case]) -> list[Case]:
        """Variations of the shortest cases, and of each other, that reach what is still missed."""
        parents = sorted(cases, key=lambda case: len(repr(case)))[:_PARENTS]
        found: list[Case] = []
        fruitless = 0
        while parents and self._reached != self._sites and fruitless < _FRUITLESS_ROUNDS:
            # What has just reached new ground is the likeliest to lead further.
            pool = parents + found[-3:] * (len(parents) // 3)
            chosen = self._rng.integers(len(pool), size=_ROUND_CASES)
            new = self.keep_new(list(filter(None, (self._aimed(pool[place]) for place in chosen))))
            found += new
            fruitless = 0 if new else fruitless + 1
        return found

    def _aimed(self, case: Case) -> Case | None:
        return self._routine.varied(aimed(case, self._constants, self._rng), case)

    def _runs(self, case: Case) -> bool:
        with suppress(InputError, FortranAbortedError), self._worker.session():
            self._routine.answer_on(self._worker, complete_case(self._routine, case))
            return True
        return False

    def _is_answered(self, case: Case) -> bool:
        """The usual build may check bounds that the counting one does not."""
        with suppress(InputError, FortranAbortedError):
            self._routine.legacy(**complete_case(self._routine, case))
            return True
        return False

    def _together(self, cases: Iterable[Case]) -> Coverage:
        for case in cases:
            self._runs(case)
        (coverage,) = self._meter.read([self._meter.set_aside()])
        return coverage

    def _add(self, coverage: Coverage) -> None:
        self._sites |= coverage.sites
        self._reached |= coverage.reached
