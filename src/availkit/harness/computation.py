"""What the function that computes a table is given, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from importlib import import_module
from typing import Any, Self

from availkit.harness.discovery import submodules
from availkit.harness.golden import Key, Table
from availkit.pyport.simulation import Moments


class Implementation(StrEnum):
    """The three answers that stand beside a printed one."""

    LEGACY = "legacy"
    PORT = "port"
    MODERN = "modern"


ALL = tuple(Implementation)
MODERN_ONLY = (Implementation.MODERN,)


@dataclass(frozen=True)
class Simulated:
    """A Monte Carlo figure with its standard error, and the one the publication's run had."""

    value: float
    error: float
    published_error: float
    #: Gives the same figure from a much longer run, to settle a verdict that this one nearly met.
    longer: Callable[[], "Simulated"] | None = field(default=None, compare=False, repr=False)

    @classmethod
    def mean(cls, moments: Moments, published_replications: int) -> Self:
        """The mean of a simulated quantity."""
        return cls(moments.mean, moments.mean_error(), moments.mean_error(published_replications))

    @classmethod
    def variance(cls, moments: Moments, published_replications: int) -> Self:
        """The variance of a simulated quantity."""
        published_error = moments.variance_error(published_replications)
        return cls(moments.variance, moments.variance_error(), published_error)


Value = float | str | Simulated
Values = Mapping[Key, Value]


@dataclass(frozen=True)
class Run:
    """One table to compute by one implementation."""

    table: Table
    implementation: Implementation
    seed: int
    #: Replaces the length of each simulation, where its figures will not be held to the print.
    replications: int | None = None

    @property
    def is_modern(self) -> bool:
        """Whether the right answer is wanted, rather than the historic one."""
        return self.implementation is Implementation.MODERN

    def historic(self, program: str) -> Any:
        """The Fortran or the port of `program`. The two modules have the same functions."""
        return historic_module(self.implementation, program)


def historic_module(implementation: Implementation, program: str) -> Any:
    """The wrappers of `program` for legacy, and otherwise its port."""
    legacy = implementation is Implementation.LEGACY
    return import_module(f"availkit.{'wrappers' if legacy else 'pyport.historic'}.{program}")


Compute = Callable[[Run], Values]


@dataclass(frozen=True)
class Computation:
    """A table's function, and the implementations that it can use."""

    compute: Compute
    implementations: tuple[Implementation, ...]


_COMPUTATIONS: dict[str, Computation] = {}


def computes(*tables: str, by: tuple[Implementation, ...]) -> Callable[[Compute], Compute]:
    """Name a function as the one that computes `tables`. It omits the cells it cannot compute."""

    def register(compute: Compute) -> Compute:
        _COMPUTATIONS.update(dict.fromkeys(tables, Computation(compute, by)))
        return compute

    return register


def computations() -> Mapping[str, Computation]:
    """The computation of each table that has one."""
    submodules("availkit.harness.tables")
    return _COMPUTATIONS
