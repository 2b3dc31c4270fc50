"""What the function that computes a table is given, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol, Self

from availkit.harness.tables.golden import Key, Table


class Implementation(StrEnum):
    """The three answers that stand beside a printed one."""

    LEGACY = "legacy"
    PORT = "port"
    MODERN = "modern"


ALL = tuple(Implementation)
MODERN_ONLY = (Implementation.MODERN,)


class Replicated(Protocol):
    """A summary of a quantity over the replications of a simulation."""

    @property
    def mean(self) -> float: ...

    @property
    def variance(self) -> float: ...

    def mean_error(self, replications: int | None = None) -> float: ...

    def variance_error(self, replications: int | None = None) -> float: ...


@dataclass(frozen=True)
class Simulated:
    """A Monte Carlo figure with its standard error, and the one the publication's run had."""

    value: float
    error: float
    published_error: float
    #: Gives the same figure from a much longer run, to settle a verdict that this one nearly met.
    longer: Callable[[], "Simulated"] | None = field(default=None, compare=False, repr=False)

    @classmethod
    def mean(cls, moments: Replicated, published_replications: int) -> Self:
        """The mean of a simulated quantity."""
        return cls(moments.mean, moments.mean_error(), moments.mean_error(published_replications))

    @classmethod
    def variance(cls, moments: Replicated, published_replications: int) -> Self:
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


Compute = Callable[[Run], Values]


@dataclass(frozen=True)
class Computation:
    """A function that computes some tables, and the implementations that it can use."""

    tables: tuple[str, ...]
    compute: Compute
    implementations: tuple[Implementation, ...]


def computes(*tables: str, by: tuple[Implementation, ...]) -> Callable[[Compute], Computation]:
    """Name a function as the one that computes `tables`. It omits the cells it cannot compute."""
    return lambda compute: Computation(tables, compute, by)
