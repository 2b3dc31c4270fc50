"""The questions of a record, for where the Fortran is not to run."""

from collections.abc import Iterator, Sequence

from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.exams import Exam
from availkit.harness.ports.marks import CaseKind, Question
from availkit.harness.ports.noise import Care
from availkit.harness.ports.records.format import Purpose, RecordedCase
from availkit.harness.ports.records.staleness import RecordStanding, Staleness
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Caveat, KnownCase

_KINDS = {
    Purpose.PUBLISHED: CaseKind.PUBLISHED,
    Purpose.CAPTURED: CaseKind.CAPTURED,
    Purpose.GENERATED: CaseKind.GENERATED,
}


class RecordedExam(Exam):
    """Raises InputError if the record no longer answers what the routine asks."""

    def __init__(self, standing: RecordStanding) -> None:
        super().__init__(standing.routine)
        assert standing.record is not None
        standing.refuse_if(Staleness.VOID if len(standing.record.cases) else Staleness.GAP)
        self._record, self.origin = standing.record, standing.record.origin

    def batches(self) -> Iterator[list[Question]]:
        """There is only one."""
        yield list(map(question_of, self._record.cases))

    def measure(self, questions: Sequence[Question], constants: Constants, care: Care) -> None:
        """Each case's noise was measured thoroughly before it was stored."""

    def coverage(self, questions: Sequence[Question]) -> Coverage | None:
        """That of all the stored cases."""
        return self._record.coverage

    def caveats(self) -> list[Caveat]:
        """Those of the check that made the record."""
        return list(self._record.caveats)

    def line_of(self, site: int) -> Site | None:
        """As it was in the sources that the record was made from."""
        return self._record.sites[site] if site < len(self._record.sites) else None


def question_of(stored: RecordedCase) -> Question:
    """A stored case as a question."""
    is_known = stored.purpose is Purpose.PUBLISHED
    return Question(
        stored.case,
        _KINDS.get(stored.purpose, CaseKind.EDGE),
        dict(stored.answers),
        stored.path,
        known=KnownCase(stored.case, stored.half_units) if is_known else None,
        noises={constants: (noise, Care.THOROUGH) for constants, noise in stored.noises.items()},
    )
