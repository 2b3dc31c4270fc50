"""A port under test, as something that answers a run of cases."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Self

from availkit.harness.ports.routine import Case

if TYPE_CHECKING:
    from availkit.harness.ports.runners.python_steps import PortSteps


class Symptom(StrEnum):
    """The ways in which a port fails."""

    WRONG = "wrong"
    CRASH = "crash"
    HANG = "hang"
    INVALID_OUTPUT = "rubbish"


@dataclass(frozen=True)
class Fault:
    """What a port did instead of giving the right answer."""

    symptom: Symptom
    detail: str


class Port(ABC):
    """A port under test. Use it in a `with` block, which ends any process that it has started."""

    #: What makes `compare` run this port. None if no command line can name it.
    options: tuple[str, ...] | None = None
    #: Whether `steps` can follow it. Only a Python function can be followed.
    has_steps = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.restart()

    @abstractmethod
    def results(self, cases: Sequence[Case]) -> list[Any]:
        """What it gives for each case, in JSON's terms, or a Fault. For a sequence, a list.

        The list stops short after a fault that ended the port's process, and only then.
        """

    def restart(self) -> None:  # noqa: B027
        """Have the next case meet a port that has seen no other, as far as that can be done."""

    def steps(self, case: Case) -> "PortSteps | None":
        """Its assignments on a case, or None if they are too many."""
        return None
