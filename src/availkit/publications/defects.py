"""Which of a routine's defects a port is asked to keep."""

from availkit.harness.ports.agreement import differences
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.records.staleness import standing_of
from availkit.harness.ports.routine import Routine
from availkit.harness.tables.golden import Erratum, Kind
from availkit.publications.catalogue import routines
from availkit.publications.printed import errata


def defects_to_keep(routine: Routine) -> list[Erratum]:
    """Those that a port cannot drop and still pass.

    That leaves out a defect that is only a loss of digits, and one whose inputs are refused.
    """
    defects = (entry for entry in errata().values() if entry.kind is Kind.DEFECT)
    return [e for e in defects if routine.name in e.routines and _right_value_fails(e)]


def _right_value_fails(defect: Erratum) -> bool:
    if (example := defect.example) is None:
        return False
    routine = routines()[example.routine]
    case, record = complete_case(routine, example.input), standing_of(routine).record
    return any(
        not found.within_tolerance
        for one in (record.cases if record else ())
        if one.case == case
        for found in differences(routine, one.answer, {example.output: example.right}, one.noise)
    )
