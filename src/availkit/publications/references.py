"""How tables, routines and errata refer to one another, for `explain` and the report."""

from dataclasses import dataclass
from typing import Any

from availkit.harness.ports.cases import complete_case, option_text, replay_command
from availkit.harness.ports.routine import Routine
from availkit.harness.tables.golden import Erratum, Key, Kind, Publication, Table
from availkit.publications import printed
from availkit.publications.catalogue import routines
from availkit.publications.comparison import Comparison, compare
from availkit.publications.routine import Provenance

#: The weightiest first.
KINDS = {
    Kind.DEFECT: "a bug in the old program, which the Fortran and its port keep and our modern "
    "code corrects",
    Kind.ERRATUM: "a printed number or formula that an independent computation shows to be wrong",
    Kind.UNREPRODUCIBLE: "results that were published with too little detail to confirm or refute",
    Kind.RECOVERED: "inputs that the publication omits or misstates, and that we inferred",
    Kind.SCAN_DAMAGED: "text that is missing or garbled in our scan of the publication",
    Kind.READING: "printed code or a formula that can be read in several ways, where our "
    "choice changes a result",
}

PROVENANCES = {
    Provenance.RESTORED: "rewritten from the printed source code, to give the same results",
    Provenance.RECONSTRUCTED: "its source code was not printed, so we wrote it from its name, its "
    "arguments or a description",
    Provenance.SUBSTITUTE: "our stand-in for a library routine that the program called",
    Provenance.ADOPTED: "your own Fortran, compiled as it is",
}

_LONGEST_LIST = 10


@dataclass(frozen=True)
class Demonstration:
    """A defect's smallest example, run."""

    comparison: Comparison
    output: str
    #: What the defect does to this input.
    detail: str

    @property
    def answers(self) -> dict[str, Any]:
        """The output by each implementation. Legacy's is None without the Fortran."""
        return answers(self.comparison, self.output)

    @property
    def command(self) -> str:
        """The command that runs it again."""
        return replay_command(self.comparison.routine, self.comparison.case)


def demonstrate(erratum: Erratum) -> Demonstration | None:
    """Run an entry's smallest example, if it has one."""
    if erratum.example is None:
        return None
    routine = routines()[erratum.example.routine]
    comparison = compare(routine, complete_case(routine, erratum.example.input))
    details = (found.detail for found in comparison.diagnoses if found.erratum == erratum.id)
    return Demonstration(comparison, erratum.example.output, "; ".join(details))


def answers(comparison: Comparison, output: str) -> dict[str, Any]:
    """One output by legacy, port and modern, with None for an answer that is missing."""
    modern = comparison.modern_differences.get(output)
    return {
        "legacy": comparison.legacy and comparison.legacy[output],
        "port": comparison.port and comparison.port[output],
        "modern": modern and modern.actual,
    }


def brief(value: Any) -> str:
    """An argument or a result to seven digits, with the middle of a long list left out."""
    if isinstance(value, list | tuple):
        if len(value) > _LONGEST_LIST:
            return f"[{brief(value[0])}, {brief(value[1])}, …, {brief(value[-1])}] ({len(value)})"
        return f"[{', '.join(map(brief, value))}]"
    return f"{value:.7g}" if isinstance(value, float) else option_text(value)


def cells_of(erratum: Erratum) -> dict[str, list[Key]]:
    """The cells with a verdict that an entry names, by table."""
    named = {selection.table for selection in erratum.cells}
    found = {
        id_: [key for key in table.results if any(s.covers(id_, key) for s in erratum.cells)]
        for id_, table in printed.tables().items()
        if id_ in named
    }
    return {id_: keys for id_, keys in found.items() if keys}


def errata_of(subject: Publication | Table | Routine) -> list[Erratum]:
    """The entries of a publication, or those that name a table or a routine."""
    entries = sorted(printed.errata().values(), key=lambda entry: list(KINDS).index(entry.kind))
    if isinstance(subject, Publication):
        return [entry for entry in entries if entry.id.startswith(f"{subject.key}/")]
    if isinstance(subject, Routine):
        return [entry for entry in entries if subject.name in entry.routines]
    return [entry for entry in entries if any(s.table == subject.id for s in entry.cells)]
