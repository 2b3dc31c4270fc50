"""What the engine needs to know of a whole program, whoever wrote it."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.ports.routine import Caveat, NamedPort
from availkit.harness.programs.print_rules import PrintRules

_CONTROLLED = re.compile(
    r"""(?i)(?:FORMAT *\(|['"]\(|/)[ /,]*(?:1 *H[01+]|['"]+[01+](?:['"]| *[A-Z]))"""
)


class InputDeck(NamedTuple):
    """What one run of a program gets on standard input."""

    name: str
    content: bytes
    #: A print-out or table that has been published for it.
    published: Path | None = None

    @property
    def digest(self) -> str:
        """What a record keeps of it."""
        return hashlib.sha256(self.content).hexdigest()[:16]


@dataclass(frozen=True, kw_only=True)
class WholeProgram:
    """A main program that ports are held to."""

    name: str
    #: Its main program's file.
    source: str
    #: None where the sources or the compiler are gone.
    code: FortranCode | None
    decks: tuple[InputDeck, ...]
    record: Path
    rules: PrintRules
    #: The files that it reads, each with its place in the folder where it runs.
    files: tuple[tuple[Path, str], ...] = ()
    #: The files to compare. None for all that it writes.
    writes: tuple[str, ...] | None = None
    time_limit: float = 60.0
    checks_bounds: bool = True
    #: What else its record depends on.
    settings: Mapping[str, object] | None = None
    caveats: tuple[Caveat, ...] = ()
    named_port: NamedPort | None = None


def has_carriage_control(sources: Sequence[SourceFile]) -> bool:
    """Whether some format starts a line with 1, 0 or +, which told a line printer what to do."""
    statements = (statement for source in sources for statement in source.statements)
    printing = (one for one in statements if re.search(r"FORMAT\(|WRITE\(|PRINT", one.code))
    return any(_CONTROLLED.search(statement.text) for statement in printing)
