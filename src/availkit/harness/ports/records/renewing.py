"""`availkit record` for one routine: what has moved since its record, and writing it anew."""

from dataclasses import dataclass
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.running.coverage import Coverage
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.marks import worst_value
from availkit.harness.ports.records.choosing import MovedCase, make_record, moved_cases
from availkit.harness.ports.records.format import Origin, current_record, write_record
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.trial import can_run_fortran

#: In the words for a changed answer, what stands before the command that replays its case.
BEFORE_COMMAND = ", on this input: "
_LONGEST_COMMAND = 300


@dataclass(frozen=True)
class Renewal:
    """How a record stands against today's Fortran."""

    name: str
    path: Path
    cases: int
    #: Each answer that has moved, in words.
    moved: list[str]
    #: What made the earlier record, if there was one.
    earlier: Origin | None
    #: The Fortran as it is now.
    code: FortranCode
    is_written: bool
    #: These two are None for a whole program.
    coverage: Coverage | None = None
    routine: Routine | None = None

    @property
    def today(self) -> Origin:
        """What would make the record now."""
        return Origin.of(self.code)

    @property
    def sources_changed(self) -> bool:
        """Whether the Fortran has been edited since the earlier record."""
        return bool(self.earlier and self.earlier.sources_changed(self.code))

    @property
    def holds(self) -> bool:
        """Whether the earlier record is of these sources, and they still give its answers."""
        return self.earlier is not None and not self.moved and not self.sources_changed


def renew(routine: Routine, *, check_only: bool, afresh: bool = False) -> Renewal:
    """Hold the Fortran to its record and, unless `check_only`, write the record again.

    The stored cases are kept unless `afresh`, so that a diff shows only what moved.
    """
    if routine.fortran is None or routine.record is None or not can_run_fortran(routine):
        raise InputError(
            f"cannot record {routine.name}: that needs its Fortran sources, "
            "and gfortran and gcov on the PATH"
        )
    try:
        record = earlier = current_record(routine)
    except InputError:
        if not afresh:
            raise
        record = earlier = None
    moved = [_in_words(routine, one) for one in moved_cases(routine, earlier)] if earlier else []
    if not check_only:
        record = make_record(routine, None if afresh else earlier)
        write_record(routine.record, record)
    return Renewal(
        routine.name,
        routine.record,
        len(record.cases) if record else 0,
        moved,
        earlier.origin if earlier else None,
        routine.fortran.code(),
        is_written=not check_only,
        coverage=record.coverage if record else None,
        routine=routine,
    )


def _in_words(routine: Routine, moved: MovedCase) -> str:
    what = "; ".join("{} was {} and is now {}".format(*worst_value(one)) for one in moved.changes)
    if moved.refusal:
        what = f"the Fortran no longer gives an answer ({moved.refusal})"
    command = shortened(replay_command(routine, moved.stored.case), _LONGEST_COMMAND)
    return f"{what}{BEFORE_COMMAND}{command}"
