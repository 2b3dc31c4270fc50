"""Finding the descriptions in a folder."""

import os
import tomllib
from pathlib import Path

from availkit.errors import InputError

#: Any one of these sets a description apart from the TOML files of other tools.
_OWN_KEYS = {"routine", "program", "sources", "outputs", "arguments", "decks", "port"}


def descriptions_in(folder: Path) -> list[Path]:
    """At any depth, but not in hidden folders or virtual environments. There must be one."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")

    found: list[Path] = []
    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and not Path(parent, name, "pyvenv.cfg").exists()
        ]
        named = (name for name in files if name.lower().endswith(".toml") and name[0] != ".")
        found += filter(_may_be_a_description, (Path(parent, name) for name in named))
    if not found:
        raise InputError(f"there is no description in {folder}; `availkit adopt` drafts one")
    return sorted(found)


def _may_be_a_description(path: Path) -> bool:
    """One that is damaged or emptied must be reported, and not passed over."""
    try:
        keys = tomllib.loads(path.read_text(encoding="utf-8")).keys()
    except (OSError, ValueError, RecursionError):
        return True
    return bool(keys & _OWN_KEYS) or (path.stat().st_size == 0 or keys == {"format"})
