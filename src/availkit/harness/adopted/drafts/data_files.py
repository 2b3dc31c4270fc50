"""Finding the data files that Fortran has looked for."""

import glob
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from availkit.harness.fortran.reading.library import Procedure

_FILE = re.compile(r"""(?i)\bfile\s*=\s*(['"])([^'"]+)\1\s*[,)]""")


def named_files(procedures: Iterable[Procedure]) -> list[str]:
    """Those whose names stand in an OPEN, for Fortran that cannot be run yet."""
    texts = (s.text for one in procedures for s in one.unit.executable if "OPEN(" in s.code)
    return [found[2].strip() for text in texts if (found := _FILE.search(text))]


def found_files(sought: Iterable[str], near: Sequence[Path]) -> list[Path]:
    """Those that lie in the working folder, or in, beside or just above one of some paths."""
    found = []
    for name in (Path(name) for name in sought if not Path(name).is_absolute()):
        there = next((one for one in _places(name, near) if one.is_file()), None)
        if there and ".." not in name.parts:
            # Where the Fortran names a folder too, that folder is copied.
            found.append(there.parents[len(name.parts) - 2] if name.parts[1:] else there)
    return list(dict.fromkeys(found))


def _places(name: Path, near: Sequence[Path]) -> Iterator[Path]:
    """The likeliest first. A program is often run from the folder that holds its `src`."""
    folders = list(dict.fromkeys(one if one.is_dir() else one.parent for one in near))
    yield from (folder / name for folder in (Path(), *folders))
    for folder in (one for one in near if one.is_dir() and name.parts):
        yield from sorted(folder.rglob(glob.escape(name.as_posix())))
    for folder in (one for one in folders if one != Path()):
        yield Path(os.path.normpath(folder / os.pardir)) / name
