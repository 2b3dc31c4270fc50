"""Calling compiled Fortran in another process, which can stop or crash without harming this one."""

import os
import signal
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit.errors import AvailkitError
from availkit.harness.fortran.compiling import Build
from availkit.harness.fortran.signatures import Signature, Variable

DEFAULT_CPU_SECONDS = 10.0

# The events of runtime.c, which describes the protocol.
_RETURNED, _OVERRAN, _ENDED = 1, 2, 3
_END_OF_SESSION = -1
_LAST_OUTPUT_BYTES = 400


class Rounding(IntEnum):
    """The direction in which the processor rounds each result."""

    NEAREST = 0
    UP = 1
    DOWN = 2
    TOWARD_ZERO = 3


class FortranAbortedError(AvailkitError):
    """A procedure did not return: it stopped, crashed, ran too long or went outside an array."""


class Worker:
    """A process that runs one build. Use it in a `with` block."""

    def __init__(self, build: Build) -> None:
        self.build = build
        self._entries = {entry.name: (n, entry) for n, entry in enumerate(build.code.entries)}
        self._scratch = tempfile.TemporaryDirectory(prefix="availkit-")
        #: Its working directory, which receives any file that the Fortran writes.
        self.folder = Path(self._scratch.name)
        self._output = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self._in_session = False
        self._cpu_seconds = DEFAULT_CPU_SECONDS

        their_requests, requests = os.pipe()
        replies, their_replies = os.pipe()
        self._process = subprocess.Popen(
            [build.executable, str(their_requests), str(their_replies)],
            cwd=self.folder,
            # Where a build that counts its steps leaves the counts.
            env=os.environ | {"GCOV_PREFIX": str(self.folder), "GCOV_PREFIX_STRIP": "99"},
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=(their_requests, their_replies),
            start_new_session=True,
        )
        os.close(their_requests)
        os.close(their_replies)
        self._requests, self._replies = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        for resource in (self._requests, self._replies, self._output):
            with suppress(BrokenPipeError):
                resource.close()
        self._scratch.cleanup()

    @contextmanager
    def session(
        self, rounding: Rounding = Rounding.NEAREST, cpu_seconds: float = DEFAULT_CPU_SECONDS
    ) -> Iterator[None]:
        """Calls in this block share their COMMON and SAVE variables, which start afresh."""
        self._output.truncate(0)
        self._send_words(rounding, round(cpu_seconds * 1e6))
        self._in_session, self._cpu_seconds = True, cpu_seconds
        try:
            yield
        except Exception:
            self._end_session()
            raise
        self._end_session()

    def signature(self, name: str) -> Signature:
        """What an entry takes."""
        return self._entries[name][1]

    def call(self, name: str, values: Sequence[ArrayLike]) -> list[NDArray[Any]]:
        """Call an entry within a session, and give every argument as the call left it."""
        if not self._in_session:
            raise RuntimeError("a call needs a session that has not ended")
        number, entry = self._entries[name]
        arrays = [self._array(*pair) for pair in zip(entry.arguments, values, strict=True)]
        self._send_words(number, len(arrays))
        for array in arrays:
            self._send_words(array.nbytes, array.ndim, *array.shape)
            self._requests.write(array.tobytes(order="F"))
        event, detail = self._next_event()
        if event != _RETURNED:
            raise FortranAbortedError(self._abort_reason(entry, event, detail))
        return [
            np.frombuffer(self._replies.read(array.nbytes), array.dtype).reshape(
                array.shape, order="F"
            )
            for array in arrays
        ]

    def _array(self, argument: Variable, value: ArrayLike) -> NDArray[Any]:
        """A real is first rounded to its declared kind, so all builds get the same number."""
        if argument.type != "real":
            return np.asarray(value, f"i{argument.kind}")
        size = self.build.options.real_sizes.get(argument.kind, argument.kind)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(value, f"f{argument.kind}").astype(f"f{size}")

    def _end_session(self) -> None:
        if self._in_session:
            self._in_session = False
            self._send_words(_END_OF_SESSION)
            self._next_event()

    def _send_words(self, *words: int) -> None:
        self._requests.write(struct.pack(f"{len(words)}q", *words))

    def _next_event(self) -> tuple[int, int]:
        self._requests.flush()
        event, detail = struct.unpack("2q", self._replies.read(16))
        return event, detail

    def _abort_reason(self, entry: Signature, event: int, detail: int) -> str:
        self._in_session = False
        if event == _OVERRAN:
            self._next_event()
            return f"it went outside the array {entry.arguments[detail].name.upper()}"
        status = os.waitstatus_to_exitcode(detail)
        if status == -signal.SIGPROF:
            return f"it was still running after {self._cpu_seconds:g} s"
        reason = f"it crashed with {signal.Signals(-status).name}" if status < 0 else "it stopped"
        self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - _LAST_OUTPUT_BYTES))
        printed = " ".join(self._output.read().decode(errors="replace").split())
        return f"{reason}, after printing {printed!r}" if printed else reason
