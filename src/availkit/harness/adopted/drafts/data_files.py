"""Finding the data files that Fortran has looked for."""

from collections.abc import Iterable, Sequence
from pathlib import Path


def found_files(sought: Iterable[str], near: Sequence[Path]) -> list[Path]:
    """Those that lie in the working folder, or in or beside one of some paths."""
    folders = [Path(), *(one if one.is_dir() else one.parent for one in near)]
    found = []
    for name in (Path(name) for name in sought if not Path(name).is_absolute()):
        there = (folder / name for folder in folders if (folder / name).is_file())
        # Where the Fortran names a folder too, that folder is copied.
        found += [one.parents[len(name.parts) - 2] if name.parts[1:] else one for one in there][:1]
    return [one for one in dict.fromkeys(found) if one.name != ".."]
