"""Finding a publication, table, routine or entry of the errata by the name that a user gave."""

from availkit.errors import InputError
from availkit.harness.tables.golden import Erratum, Publication, Table
from availkit.publications import printed
from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from availkit.suggestions import did_you_mean

Subject = Publication | Table | RestoredRoutine | Erratum

_MOST_CHOICES = 6


def find(name: str) -> Subject:
    """The subject with that id or, failing that, the only one with that short or Fortran name."""
    subjects: dict[str, Subject] = {
        **printed.publications(),
        **routines(),
        **printed.tables(),
        **printed.errata(),
    }
    wanted = name.strip().lower().rstrip("/")
    if not wanted:
        raise InputError("the name is empty; run `availkit explain` alone to see the names")
    matches = [id_ for id_ in subjects if id_.lower() == wanted] or [
        id_ for id_, subject in subjects.items() if wanted in _aliases(subject)
    ]
    if len(matches) == 1:
        return subjects[matches[0]]
    if matches:
        raise InputError(f"{name!r} could be {' or '.join(matches[:_MOST_CHOICES])}")
    hint = did_you_mean(wanted, subjects) or "; run `availkit explain` alone to see the names"
    raise InputError(f"no routine, table or erratum is named {name!r}{hint}")


def _aliases(subject: Subject) -> list[str]:
    if isinstance(subject, RestoredRoutine):
        return [unit.lower() for unit in subject.units]
    if isinstance(subject, Publication):
        return [subject.key.rstrip("0123456789")]
    return [subject.id.partition("/")[2].lower()]
