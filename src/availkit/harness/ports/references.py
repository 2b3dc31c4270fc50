"""The builds of a routine's Fortran that a port may match."""

from collections.abc import Sequence
from contextlib import ExitStack
from enum import StrEnum
from functools import cached_property
from typing import Any

from availkit.harness.fortran.building.assembly import Probing
from availkit.harness.fortran.building.compiling import Build, BuildOptions, FortranCode, build
from availkit.harness.fortran.building.precision import as_written
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.routine import FortranBinding, FortranRun

_NUDGING = BuildOptions(probing=Probing.NUDGED)


class Constants(StrEnum):
    """How a constant without D0, such as 0.1, is taken."""

    #: Rounded to single precision, as Fortran's rules say.
    AS_COMPILED = "as compiled"
    AS_WRITTEN = "as written"


def nudging_build(code: FortranCode, constants: Constants) -> Build:
    """The build that can be told to round in other ways."""
    return build(code, as_written(_NUDGING) if constants is Constants.AS_WRITTEN else _NUDGING)


class ReferenceBuild(ExitStack):
    """One reading of the Fortran. `written` is the build for constants as written."""

    def __init__(self, fortran: FortranBinding, written: Build | None = None) -> None:
        super().__init__()
        self.fortran = fortran
        self.constants = Constants.AS_WRITTEN if written else Constants.AS_COMPILED
        #: How many have been run with nudges so far.
        self.operations = 0
        self._written = written and self.enter_context(Worker(written))

    def answers(self, requests: Sequence[Any]) -> list[FortranRun]:
        """What a port should give."""
        if self._written:
            return self.fortran.run(self._written, requests)
        return self.fortran.answers(requests)

    def nudged(
        self, requests: Sequence[Any], seeds: Sequence[int], most_steps: int
    ) -> list[FortranRun]:
        """The answers with other roundings. Seed 0 changes nothing."""
        self._nudging.most_steps = most_steps
        runs = self.fortran.run(self._nudging, requests, seeds)
        self.operations += sum(run.steps for run in runs)
        return runs

    @cached_property
    def _nudging(self) -> Worker:
        return self.enter_context(Worker(nudging_build(self.fortran.code, self.constants)))
