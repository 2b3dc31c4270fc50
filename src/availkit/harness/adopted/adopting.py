"""What `availkit adopt` does: list the routines of some sources, or draft one's description."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.adopted.building import callers_of, undefined_callees
from availkit.harness.adopted.drafting import Draft, draft_entries, draft_text
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.loading import FORMS, supported_procedure
from availkit.harness.adopted.observing import observed
from availkit.harness.fortran.building.compiler import has_compiler
from availkit.harness.fortran.reading.library import Library, Procedure


@dataclass(frozen=True)
class Adoption:
    """A description that has just been written."""

    path: Path
    draft: Draft
    #: By name, a sentence on each callee that no source defines. None if there is no compiler.
    lacking: dict[str, str] | None


def list_procedures(sources: Sequence[Path]) -> list[Procedure]:
    """Raises InputError if there is none."""
    procedures = list(Library(sources, Path()).procedures())
    if not procedures:
        raise InputError(
            f"there is no subroutine or function in {', '.join(map(str, sources))}. {FORMS}"
        )
    return procedures


def adopt(sources: Sequence[Path], name: str, path: Path | None) -> Adoption:
    """Write a draft, by default in the working folder and named after the routine."""
    library = Library(sources, Path())
    interface = Interface(library, supported_procedure(library, name))
    path = path or Path(f"{interface.procedure.name}.toml")
    if path.suffix.lower() != ".toml":
        raise InputError(f"cannot write the description to {path}: its name must end in .toml")
    lacking = None
    if has_compiler():
        names = undefined_callees(interface)
        lacking = dict(zip(names, callers_of(interface, names), strict=True))
    draft = Draft(interface, sources, draft_entries(interface))
    draft = observed(draft) if lacking == {} else draft
    text = draft_text(draft, path.parent)
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise InputError(
            f"{path} already exists, and was not changed; move it away to draft a new one"
        ) from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        write_file(path, text.encode())
    except InputError:
        path.unlink()
        raise
    return Adoption(path, draft, lacking)
