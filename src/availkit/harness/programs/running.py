"""One run of a whole program, or of its port: in a fresh folder, on a deck, within limits."""

import hashlib
import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.harness.fortran.running.data_files import copy_files, sought_files
from availkit.harness.programs.comparing import STANDARD_OUTPUT
from availkit.harness.programs.program import InputDeck, WholeProgram

MOST_MEGABYTES = 32
#: A carriage return alone prints over the last line, as the carriage control + does.
LINE_END = r"\r\n?|\n"
_LAST_WORDS_BYTES = 16000
_LEAST_DEPTH = 3
_BACKTRACE = re.compile(
    r"(?m)^Program (received signal|aborted).*|^Backtrace for this error:|^#\d+ +0x.*|^\tat .*:\d+$"
)
#: gfortran's library looks for these itself, as it prints a backtrace.
_DEBUGGING_FILE = re.compile(r"^/usr/lib/debug/|\.debug$|\.so(\.\d+)*$")
_BINARY = re.compile(r"\((\d+) bytes that are no text, \w+\)")
#: The shell counts in blocks of 512 bytes.
_LIMITED = f'ulimit -c 0; ulimit -f {MOST_MEGABYTES * 2048}; exec "$@"'
#: However this process ends, its pipe closes, and the run is ended too.
_GUARD = "read _; kill -KILL -{}"


class ProgramRun(NamedTuple):
    """What a run left."""

    #: By STANDARD_OUTPUT, and by the name of each file that it wrote.
    contents: dict[str, bytes]
    #: As `subprocess` has it. None if it ran out of time.
    status: int | None
    #: The end of its standard error.
    said: str
    #: As `sought_files` gives them.
    sought: dict[str, bool]
    seconds: float

    @property
    def lines(self) -> dict[str, list[str]]:
        """A file that is no text has one line, which tells it from any other."""
        return {name: _lines(content) for name, content in self.contents.items()}

    def ending(self, limit: float) -> str:
        """How it ended, if that was not by itself and with status 0."""
        if self.status is None:
            return f"was still running after {limit:g} s"
        if any(len(content) >= MOST_MEGABYTES * 2**20 for content in self.contents.values()):
            return f"wrote more than {MOST_MEGABYTES} MB"
        number = -self.status if self.status < 0 else self.status - 128
        how = f"ended with status {self.status}"
        if number in set(signal.Signals):
            how = f"crashed with {signal.Signals(number).name}"
        return f"{how}{f': {self.said}' if self.said else ''}" if self.status else ""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder for runs. Raises InputError if the disk is full."""
    try:
        with tempfile.TemporaryDirectory(prefix="availkit-", ignore_cleanup_errors=True) as name:
            yield Path(name).resolve()
    except OSError as error:
        raise InputError(f"cannot run in {tempfile.gettempdir()}: {error.strerror}") from None


def places_above(names: Iterable[str], base: Path) -> tuple[tuple[Path, str], ...]:
    """Each file like ../data/model.par, with that place."""
    plain = (Path(os.path.normpath(name)) for name in names)
    return tuple(
        (base / name, name.as_posix()) for name in plain if ".." in name.parts and name.name != ".."
    )


def run_on_deck(
    program: WholeProgram,
    command: Sequence[str | Path],
    deck: InputDeck,
    limit: float,
    environment: Mapping[str, str] = {},
) -> ProgramRun:
    """Run a command as the program is run."""
    with scratch_folder() as scratch:
        # A program may read and write in the folders above its own.
        depth = max([_LEAST_DEPTH, *(place.split("/").count("..") for _, place in program.files)])
        top = scratch / "run"
        folder = top.joinpath(*["availkit-run"] * depth)
        folder.mkdir(parents=True)
        copy_files(program.files, folder)
        before = {path: path.stat().st_mtime_ns for path in top.rglob("*")}
        (scratch / "deck").write_bytes(deck.content)
        start = time.monotonic()
        status = _wait_for(command, scratch, folder, limit, environment)
        seconds = time.monotonic() - start
        written = (
            p
            for p in sorted(top.rglob("*"))
            if p.is_file() and before.get(p) != p.stat().st_mtime_ns
        )
        contents = {STANDARD_OUTPUT: (scratch / STANDARD_OUTPUT).read_bytes()} | {
            Path(os.path.relpath(path, folder)).as_posix(): path.read_bytes()
            for path in written
            if not path.name.startswith("availkit-")
        }
        said = (scratch / "said").read_bytes()[-_LAST_WORDS_BYTES:].decode(errors="replace")
        sought = {
            n: made for n, made in sought_files(folder).items() if not _DEBUGGING_FILE.search(n)
        }
        return ProgramRun(contents, status, _last_words(said), sought, seconds)


def _wait_for(
    command: Sequence[str | Path],
    scratch: Path,
    folder: Path,
    limit: float,
    environment: Mapping[str, str],
) -> int | None:
    with (
        (scratch / "deck").open("rb") as deck,
        (scratch / STANDARD_OUTPUT).open("wb") as output,
        (scratch / "said").open("wb") as said,
    ):
        process = subprocess.Popen(
            ["/bin/sh", "-c", _LIMITED, "sh", *command],
            cwd=folder,
            env=os.environ | {"GFORTRAN_ERROR_BACKTRACE": "0", **environment},
            stdin=deck,
            stdout=output,
            stderr=said,
            start_new_session=True,
        )
    guard = subprocess.Popen(
        _GUARD.format(process.pid), shell=True, stdin=subprocess.PIPE, start_new_session=True
    )
    try:
        return process.wait(limit)
    except subprocess.TimeoutExpired:
        return None
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        guard.kill()
        guard.communicate()
        process.wait()


def binary_size(lines: Sequence[str]) -> int | None:
    """The length of a file that is no text, from the one line that stands for it."""
    found = _BINARY.fullmatch(lines[0]) if len(lines) == 1 else None
    return int(found[1]) if found else None


def _lines(content: bytes) -> list[str]:
    if _is_binary(content):
        return [
            f"({len(content)} bytes that are no text, {hashlib.sha256(content).hexdigest()[:16]})"
        ]
    try:
        text = content.decode("utf-8-sig")
    except UnicodeError:
        text = content.decode("latin-1")
    lines = re.split(LINE_END, text.replace("\0", " "))
    return [line.rstrip() for line in (lines[:-1] if lines[1:] and not lines[-1] else lines)]


def _is_binary(content: bytes) -> bool:
    """Text has zero bytes too, where a program prints a CHARACTER variable that it has not set."""
    is_like_text = content.endswith(b"\n") and not re.search(rb"[\x01-\x08\x0e-\x1a]", content)
    return b"\0\0" in content and not is_like_text


def _last_words(said: str) -> str:
    said = re.sub(r"Note: The following floating-point.*", "", said)
    said = _BACKTRACE.sub("", said)
    return " ".join(" ".join(said.strip().splitlines()[-3:]).split())[-400:]
