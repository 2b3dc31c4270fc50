"""Keeping what a compiler makes, under a name that follows from all that went into it."""

import hashlib
import os
import shutil
import tempfile
import threading
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file

_CONTENTS = "contents"
_LOCKS: defaultdict[Path, threading.Lock] = defaultdict(threading.Lock)


def cache_folder() -> Path:
    """Where builds are kept. Any of it can be deleted at any time."""
    if chosen := os.environ.get("AVAILKIT_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "availkit"


def cached(recipe: object, make: Callable[[Path], object]) -> Path:
    """The folder that `make` has filled for a recipe, now or earlier."""
    digest = hashlib.sha256(repr(recipe).encode(errors="surrogateescape")).hexdigest()
    folder = cache_folder() / digest[:24]
    with _LOCKS[folder]:
        if not _is_whole(folder):
            _fill(folder, make)
    return folder


def _is_whole(folder: Path) -> bool:
    """A cleaner of old files may have taken some of them, and left the folder."""
    try:
        names = (folder / _CONTENTS).read_text(encoding="utf-8").splitlines()
        return set(names) <= {path.name for path in folder.iterdir()}
    except OSError:
        return False


def _fill(folder: Path, make: Callable[[Path], object]) -> None:
    """A build appears whole or not at all. Another process may finish the same one first."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix="building-", dir=folder.parent))
    except OSError as error:
        advice = "set AVAILKIT_CACHE to another folder"
        raise InputError(f"cannot build in {folder.parent}: {error.strerror}; {advice}") from None
    try:
        make(scratch)
        write_file(scratch / _CONTENTS, "\n".join(p.name for p in scratch.iterdir()).encode())
        if folder.exists() and not _is_whole(folder):
            shutil.rmtree(folder, ignore_errors=True)
        try:
            scratch.rename(folder)
        except OSError:
            if not folder.exists():
                raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
