"""Where the `availkit` command starts."""

import contextlib
import io
import os
import signal
import sys
from types import FrameType
from typing import Any, NoReturn

from availkit.errors import INTERRUPTED_STATUS

_OUTPUT = "standard output"


class _Output(io.FileIO):
    """Standard output that writes all or raises an error with its name.

    Python's own loses the rest of a write that a full disk cuts short, under `python -u`.
    """

    def write(self, content: Any, /) -> int:
        rest = memoryview(content)
        try:
            while rest:
                rest = rest[os.write(self.fileno(), rest) :]
        except OSError as error:
            error.filename = _OUTPUT
            raise
        return len(content)


def run() -> None:
    """Run the command line. After Ctrl-C it ends quietly, whatever the interrupt turned into."""
    was_interrupted = False

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal was_interrupted
        was_interrupted = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        # So that what was started is ended, and temporary folders are removed.
        if signal.getsignal(ending) is signal.SIG_DFL:
            signal.signal(ending, lambda number, frame: sys.exit(128 + number))
    try:
        from availkit.cli import main

        _watch_output()
        main(prog_name="availkit")
    except BaseException as error:
        # A library that is interrupted while it loads raises ImportError.
        if was_interrupted:
            sys.exit(INTERRUPTED_STATUS)
        if isinstance(error, MemoryError):
            _fail("there is not enough memory for this input")
        if isinstance(error, OSError):
            _fail(_description(error))
        raise


def _watch_output() -> None:
    stream = sys.__stdout__
    if sys.stdout is None:
        _fail(f"cannot write to {_OUTPUT}: it is closed")
    if stream and sys.stdout is stream and not stream.isatty():
        output = _Output(stream.fileno(), "w", closefd=False)
        sys.stdout = io.TextIOWrapper(output, stream.encoding, stream.errors, write_through=True)


def _description(error: OSError) -> str:
    cause = error.strerror or str(error)
    if error.filename == _OUTPUT:
        return f"cannot write to {_OUTPUT}: {cause}"
    return (
        f"{error.filename}: {cause}" if error.filename else f"cannot read or write a file: {cause}"
    )


def _fail(message: str) -> NoReturn:
    with contextlib.suppress(OSError):
        print(f"Error: {message}", file=sys.stderr, flush=True)
    # At exit Python would try again to write what is left, and turn the status into 120.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    sys.exit(2)


if __name__ == "__main__":
    run()
