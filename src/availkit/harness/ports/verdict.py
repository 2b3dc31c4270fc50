"""The outcome of a port's trial."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from availkit.harness.fortran.running.coverage import Coverage
from availkit.harness.ports.case_errors import CaseError
from availkit.harness.ports.diagnosis.explaining import Failure
from availkit.harness.ports.judging import Score
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.records.format import Origin
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Case, Caveat, Routine


@dataclass(kw_only=True)
class BaseTrial(ABC):
    """What the verdict on a routine and that on a whole program both rest on."""

    coverage: Coverage | None = None
    #: The share of the branches, in per cent, below which the trial fails.
    min_coverage: float | None = None
    #: The reference that it was judged against, if there were two.
    constants: Constants | None = None
    #: What made the record, if the port was held to that and not to the running Fortran.
    recorded_by: Origin | None = None
    caveats: list[Caveat] = field(default_factory=list)

    @property
    @abstractmethod
    def is_wrong(self) -> bool:
        """Whether the port disagrees with the Fortran."""

    @property
    def notes(self) -> list[str]:
        """Its caveats, each in full."""
        return [caveat.note for caveat in self.caveats]

    @property
    def lacks_coverage(self) -> bool:
        """Whether fewer branches were reached than was asked for."""
        return bool(self.coverage and self.coverage.falls_short_of(self.min_coverage))

    @property
    def has_passed(self) -> bool:
        """Whether the status is 0."""
        return not self.is_wrong and not self.lacks_coverage


@dataclass
class PortTrial(BaseTrial):
    """A port's marks, what they rest on, and its failures at their smallest."""

    routine: Routine
    published: Score
    captured: Score
    #: The stored cases, and those that the search found.
    edges: Score
    generated: Score
    #: One for each group of failing cases, the gravest first.
    failures: list[Failure] = field(default_factory=list)
    #: The cases that the Fortran gave no answer to: some, with the reason, and how many in all.
    outside_domain: list[tuple[Case, str]] = field(default_factory=list)
    skipped: int = 0
    #: One of the cases that were too noisy to judge.
    unjudged: Mark | None = None
    #: Only where they were asked for.
    errors: list[CaseError] = field(default_factory=list)

    @property
    def failure(self) -> Failure | None:
        """The first of its failures."""
        return self.failures[0] if self.failures else None

    @property
    def total(self) -> Score:
        """Over all kinds of case."""
        return Score.of_all((self.published, self.captured, self.edges, self.generated))

    @property
    def is_wrong(self) -> bool:
        """On any case."""
        return bool(self.failures)
