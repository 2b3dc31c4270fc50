"""`availkit record` for one routine: what has moved since its record, and writing it anew."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from availkit.errors import AvailkitError, InputError
from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.running.coverage import Coverage
from availkit.harness.ports.agreement import differences
from availkit.harness.ports.cases import replay_command
from availkit.harness.ports.exams import obstacle_to_running
from availkit.harness.ports.marks import worst_value
from availkit.harness.ports.records.choosing import make_record
from availkit.harness.ports.records.format import Origin, Record, write_record
from availkit.harness.ports.records.staleness import Change, RecordStanding, standing_of
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.shortening import shortened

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
    #: What made the earlier record, if there was one, and what has changed since.
    earlier: Origin | None
    changes: tuple[Change, ...]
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
    def holds(self) -> bool:
        """Whether the earlier record is of today's Fortran, which still gives its answers."""
        return self.earlier is not None and not self.moved and not self.changes


def renew(routine: Routine, *, check_only: bool, afresh: bool = False) -> Renewal:
    """Hold the Fortran to its record and, unless `check_only`, write the record again.

    The stored cases are kept unless `afresh`, so that a diff shows only what moved.
    """
    if obstacle := obstacle_to_running(routine):
        raise InputError(f"cannot record {routine.name}: {obstacle}")
    assert routine.fortran is not None
    assert routine.record is not None
    try:
        standing = standing_of(routine)
    except InputError:
        if not afresh:
            raise
        standing = RecordStanding(routine)
    record = earlier = standing.record
    moved = list(_moved(routine, earlier)) if earlier else []
    if not check_only:
        record = make_record(standing, afresh=afresh)
        write_record(routine.record, record)
    return Renewal(
        routine.name,
        routine.record,
        len(record.cases) if record else 0,
        moved,
        earlier.origin if earlier else None,
        standing.changes,
        routine.fortran.code,
        is_written=not check_only,
        coverage=record.coverage if record else None,
        routine=routine,
    )


def _moved(routine: Routine, record: Record) -> Iterator[str]:
    """By the rule that a port is held to."""
    assert routine.fortran is not None
    routine.fortran.prepare()
    for stored in record.cases:
        try:
            now = routine.fortran.answer(stored.case)
        except AvailkitError as error:
            what = f"the Fortran no longer gives an answer ({error})" * (
                not stored.noise.is_fragile
            )
        else:
            found = differences(routine, stored.answer, now, stored.noise)
            moves = (worst_value(one) for one in found if not one.within_tolerance)
            what = "; ".join("{} was {} and is now {}".format(*move) for move in moves)
        if what:
            command = shortened(replay_command(routine, stored.case), _LONGEST_COMMAND)
            yield f"{what}{BEFORE_COMMAND}{command}"
