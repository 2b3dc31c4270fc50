"""The files that Fortran opens, in the folder where it runs."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path, PurePath

from availkit.errors import InputError


def places_of(names: Iterable[str], base: Path) -> tuple[tuple[Path, str], ...]:
    """Each file with where the Fortran may seek it: by its name, and by its path from `base`."""
    places: dict[str, Path] = {}
    for name in map(PurePath, names):
        places[Path(os.path.abspath(base / name)).name] = base / name  # noqa: PTH100
        if not name.is_absolute() and ".." not in name.parts and name.parts:
            places[str(name)] = base / name
    return tuple((path, place) for place, path in places.items())


def copy_files(files: Iterable[tuple[Path, str]], folder: Path) -> None:
    """Each file or folder, to its place. As copies, so that the user's own stay whole."""
    for original, place in files:
        try:
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            if original.is_dir():
                shutil.copytree(original, folder / place, dirs_exist_ok=True)
            else:
                shutil.copyfile(original, folder / place)
        except OSError as error:
            raise InputError(f"cannot copy {original}: {error.strerror or error}") from None


def sought_files(folder: Path) -> dict[str, bool]:
    """The files that were not there, each with whether the Fortran would make it if it is not."""
    listed = folder / "availkit-sought"
    lines = (
        listed.read_text(encoding="utf-8", errors="replace").split("\n") if listed.exists() else []
    )
    names = dict.fromkeys(line[1:] for line in lines if line[1:])
    return {name: f"+{name}" in lines for name in names}
