"""Writing an output file whole or not at all."""

import os
import shutil
import stat
from pathlib import Path

from availkit.errors import InputError


def write_file(path: Path, content: bytes) -> None:
    """Replace `path` with `content`. If that fails, what was there stays."""
    try:
        if _is_special(path):
            # A device or a pipe, such as /dev/stdout, cannot be replaced.
            path.write_bytes(content)
            return
        target = path.resolve()
        # The name is cut short so that the draft's is not too long where the target's is not.
        draft = target.with_name(f".{target.name[:40]}.{os.getpid()}.part")
        try:
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _is_special(path: Path) -> bool:
    """Whether something other than a file is there. Unlike `exists`, it raises on a link loop."""
    try:
        return not stat.S_ISREG(path.stat().st_mode)
    except FileNotFoundError:
        return False
