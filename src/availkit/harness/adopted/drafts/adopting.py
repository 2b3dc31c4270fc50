"""What `availkit adopt` does: list the routines of some sources, or draft one's description."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.adopted.build_advice import with_advice
from availkit.harness.adopted.building import callers_of, undefined_callees
from availkit.harness.adopted.drafts.entries import Draft, draft_entries
from availkit.harness.adopted.drafts.observing import observed
from availkit.harness.adopted.drafts.set_up import with_set_up
from availkit.harness.adopted.drafts.writing import draft_text
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.loading import supported_procedure
from availkit.harness.adopted.members import obstacles
from availkit.harness.fortran.compiler import BuildError, find_compiler
from availkit.harness.fortran.flags import read_flags
from availkit.harness.fortran.reading.library import Library, Procedure

_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Adoption:
    """A description that has just been written."""

    path: Path
    draft: Draft
    #: By name, a sentence on each callee that no source defines.
    lacking: dict[str, str]
    #: These two are from a program's real calls: what was found, and the same in numbers.
    findings: Sequence[str] = ()
    capture: Mapping[str, object] | None = None


def list_procedures(library: Library) -> dict[Procedure, list[str]]:
    """Each, with what keeps it from being adopted."""
    procedures = list(library.procedures(library.sources()))
    library.tables.prepare((one.source, one.unit) for one in procedures)
    return {one: _obstacles(one) for one in procedures}


def adopt(sources: Sequence[Path], flags: Sequence[str], name: str, path: Path | None) -> Adoption:
    """Write a draft, by default in the working folder and named after the routine."""
    interface = with_set_up(
        with_library(sources, flags, lambda own: Interface(own, supported_procedure(own, name)))
    )
    path = new_description(path, interface.procedure.name)
    names = undefined_callees(interface)
    lacking = dict(zip(names, callers_of(interface, names), strict=True))
    draft = Draft(interface, sources, flags, draft_entries(interface))
    draft = replace(draft, obstacle="it lacks a callee") if lacking else observed(draft)
    write_description(path, draft_text(draft, path.parent))
    return Adoption(path, draft, lacking)


def with_library(
    sources: Sequence[Path], flags: Sequence[str], read: Callable[[Library], _Read]
) -> _Read:
    """What `read` makes of some sources. If they do not compile, the error says what would help."""

    def attempt(more: Sequence[str]) -> _Read:
        return read(Library(sources, Path(), read_flags([*flags, *more], Path())))

    find_compiler()
    try:
        return attempt(())
    except BuildError as error:
        raise with_advice(error, attempt, 'add --flags "{words}"') from None


def new_description(path: Path | None, name: str) -> Path:
    """Where a draft is to go. Raises InputError if it cannot."""
    path = path or Path(f"{name}.toml")
    if path.suffix.lower() != ".toml":
        raise InputError(f"cannot write the description to {path}: its name must end in .toml")
    if path.exists():
        raise InputError(
            f"{path} already exists, and was not changed; move it away to draft a new one"
        )
    return path


def write_description(path: Path, text: str) -> None:
    """Never over another file."""
    try:
        path.touch(exist_ok=False)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        write_file(path, text.encode())
    except InputError:
        path.unlink()
        raise


def _obstacles(procedure: Procedure) -> list[str]:
    try:
        return list(obstacles(procedure))
    except BuildError as error:
        said = (line.partition("Error: ")[2] for line in error.complaint.splitlines())
        return [f"it does not compile as it is ({next(filter(None, said), 'see --routine')})"]
    except InputError as error:
        return [str(error)]
