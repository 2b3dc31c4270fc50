"""The outcome of a port's trial."""

from dataclasses import dataclass, field

from availkit.harness.fortran.running.coverage import Coverage
from availkit.harness.ports.agreement import MAX_DIGITS, Closeness
from availkit.harness.ports.diagnosis.locating import Findings
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.records.format import Origin
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.runners.functions import Fault


@dataclass(frozen=True)
class Failure:
    """A case that a port fails."""

    case: Case
    expected: Answer
    actual: Answer | None
    fault: Fault
    #: The command that runs the port on this case, if a command line can name the port.
    replay: str | None
    #: Only for a wrong answer.
    findings: Findings | None = None


@dataclass
class Score:
    """How a port did on a run of cases."""

    cases: int = 0
    disagreements: int = 0
    #: Cases that missed the plain tolerance, by little or by too much noise to tell.
    within_noise: int = 0
    too_noisy: int = 0
    #: Over the cases that could be judged.
    min_digits: float = MAX_DIGITS

    @property
    def agreements(self) -> int:
        """How many cases were judged, and agree."""
        return self.cases - self.disagreements - self.too_noisy

    def add(self, mark: Mark) -> None:
        """Count one case."""
        self.cases += 1
        self.disagreements += mark.closeness is Closeness.WRONG
        self.within_noise += mark.closeness is Closeness.WITHIN_NOISE
        self.too_noisy += mark.closeness is Closeness.TOO_NOISY
        self.min_digits = min(self.min_digits, mark.digits)


@dataclass
class Variety:
    """Whether the cases of a trial differ from each other, and whether their answers do."""

    first: tuple[Case, Answer] | None = None
    cases_differ: bool = False
    answers_differ: bool = False

    def add(self, case: Case, answer: Answer) -> None:
        """Take in one case, with the Fortran's answer."""
        self.first = self.first or (case, answer)
        self.cases_differ |= case != self.first[0]
        self.answers_differ |= answer != self.first[1]


@dataclass
class PortTrial:
    """A port's marks, and the smallest failing case that we could find."""

    routine: Routine
    published: Score = field(default_factory=Score)
    #: The record's other cases, and any that were found to reach more of the Fortran.
    edges: Score = field(default_factory=Score)
    generated: Score = field(default_factory=Score)
    failure: Failure | None = None
    coverage: Coverage | None = None
    #: What made the record, if the port was held to that and not to the running Fortran.
    recorded_by: Origin | None = None
    #: The cases that the Fortran gave no answer to, each with the reason. The port never sees them.
    outside_domain: list[tuple[Case, str]] = field(default_factory=list)
    variety: Variety = field(default_factory=Variety)
    #: What the verdict should mention.
    notes: list[str] = field(default_factory=list)

    @property
    def total(self) -> Score:
        """Over the three kinds of case."""
        scores = self.published, self.edges, self.generated
        return Score(
            sum(score.cases for score in scores),
            sum(score.disagreements for score in scores),
            sum(score.within_noise for score in scores),
            sum(score.too_noisy for score in scores),
            min(score.min_digits for score in scores),
        )
