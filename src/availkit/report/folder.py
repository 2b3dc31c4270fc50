"""Putting the site in a folder, whole or not at all, and sparing every file that is not ours.

A manifest holds the digest of each file that a report wrote. Only a file that still has its digest
is ever replaced or removed.
"""

import hashlib
import json
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from availkit.errors import InputError

MANIFEST = ".availkit-report.json"

#: In bytes. A disk without room for this much cannot take a report.
_SMALLEST_PAGE = 20_000


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that takes no file, or has one of the user's where one of `names` goes."""
    try:
        _check(folder, names, _earlier_files(folder))
        with tempfile.TemporaryFile(dir=_nearest(folder)) as trial:
            trial.write(bytes(_SMALLEST_PAGE))
    except OSError as error:
        raise _refusal(folder, error) from None


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace any earlier report in `folder`. If that fails, everything is put back."""
    manifest = json.dumps({name: _digest(content) for name, content in files.items()}, indent=0)
    try:
        earlier = _earlier_files(folder)
        _check(folder, files, earlier)
        _swap(folder, earlier, {**files, MANIFEST: manifest.encode()})
    except OSError as error:
        raise _refusal(folder, error) from None


def _earlier_files(folder: Path) -> set[str]:
    """The files that an earlier report wrote and nobody has changed, with their manifest."""
    path = folder / MANIFEST
    if not path.exists():
        return set()
    try:
        digests = dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{path} is damaged; choose another folder, or empty this one") from None
    home = folder.resolve()

    def is_intact(name: str) -> bool:
        file = home / name
        inside = file.is_relative_to(home) and file.resolve() == file
        return inside and file.is_file() and _digest(file.read_bytes()) == digests[name]

    return {MANIFEST, *filter(is_intact, map(str, digests))}


def _check(folder: Path, names: Iterable[str], earlier: set[str]) -> None:
    nearest = _nearest(folder)
    if not nearest.is_dir():
        raise InputError(f"cannot write to {folder}: {nearest} is not a folder")
    for name in names:
        path = folder / name
        if name not in earlier and (path.exists() or path.is_symlink()):
            raise InputError(
                f"{path} is not an earlier report's, or has been changed since; "
                "move it, or choose another folder"
            )
        parent = path.parent
        if parent != folder and (parent.is_symlink() or parent.is_file()):
            raise InputError(f"{parent} is in the way; move it, or choose another folder")


def _nearest(folder: Path) -> Path:
    """The folder, or the nearest of its parents that exists."""
    return next(path for path in (folder, *folder.absolute().parents) if path.exists())


def _swap(folder: Path, earlier: set[str], files: Mapping[str, bytes]) -> None:
    with ExitStack() as undo_folders:
        _make_folder(folder, undo_folders)
        with (
            tempfile.TemporaryDirectory(prefix=".availkit-", dir=folder) as scratch,
            ExitStack() as undo,
        ):
            drafts = {name: Path(scratch, f"new-{i}") for i, name in enumerate(files)}
            for name, draft in drafts.items():
                draft.write_bytes(files[name])
            for i, name in enumerate(earlier):
                kept = (folder / name).rename(Path(scratch, f"old-{i}"))
                undo.callback(kept.rename, folder / name)
            for name, draft in drafts.items():
                _make_folder((folder / name).parent, undo)
                undo.callback(draft.rename(folder / name).unlink)
            undo.pop_all()
        undo_folders.pop_all()
    for emptied in {(folder / name).parent for name in earlier - files.keys()}:
        with suppress(OSError):
            emptied.rmdir()


def _make_folder(path: Path, undo: ExitStack) -> None:
    if not path.exists():
        _make_folder(path.parent, undo)
        path.mkdir()
        undo.callback(path.rmdir)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _refusal(folder: Path, error: OSError) -> InputError:
    return InputError(f"cannot write to {folder}: {error.strerror}")
