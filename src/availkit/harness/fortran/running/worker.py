"""Calling compiled Fortran in another process, which can stop or crash without harming this one."""

import math
import os
import re
import signal
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit.errors import AvailkitError
from availkit.harness.fortran.building.compiling import Build
from availkit.harness.fortran.reading.declarations import Variable
from availkit.harness.fortran.reading.signatures import Signature

# The events of runtime.c, which describes the protocol.
_RETURNED, _OVERRAN, _ENDED, _ASKING, _LENT = 1, 2, 3, 4, 5
_GIVE_UP, _GO_ON, _READ, _WRITE = -1, 0, 1, 2
_END_OF_SESSION = -1
_LAST_OUTPUT_BYTES = 600
#: After an endless loop, a session may take only this many times the longest that has ended.
_PATIENCE, _LEAST_SECONDS = 50, 0.1
#: How many times the limit a call may take in its callbacks, which are in Python.
_CALLBACKS_SLOW = 3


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
        self._output = tempfile.TemporaryFile("w+b", buffering=0)  # noqa: SIM115
        self._in_session = False
        self._cpu_seconds = build.code.cpu_seconds
        self._longest_seconds, self._has_run_endlessly = 0.0, False
        self._entry = build.code.entries[0]

        their_requests, requests = os.pipe()
        replies, their_replies = os.pipe()
        self._process = subprocess.Popen(
            [build.executable, str(their_requests), str(their_replies)],
            cwd=self.folder,
            # Where a build that counts its steps leaves the counts.
            env=os.environ
            | {
                "GCOV_PREFIX": str(self.folder),
                "GCOV_PREFIX_STRIP": "99",
                "GFORTRAN_ERROR_BACKTRACE": "0",
                "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",
            },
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
        self, rounding: Rounding = Rounding.NEAREST, cpu_seconds: float | None = None
    ) -> Iterator[None]:
        """Calls in this block share their COMMON and SAVE variables, which start afresh."""
        cpu_seconds = cpu_seconds or self._usual_limit()
        self._output.truncate(self._output.seek(0))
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

    def call(
        self, name: str, values: Sequence[ArrayLike], callbacks: Sequence[Callable[[], None]] = ()
    ) -> list[NDArray[Any]]:
        """Call an entry within a session, and give every argument as the call left it.

        When the Fortran asks for one of `callbacks`, that can use `read_lent` and `write_lent`.
        """
        if not self._in_session:
            raise RuntimeError("a call needs a session that has not ended")
        number, self._entry = self._entries[name]
        arrays = [self._array(*pair) for pair in zip(self._entry.arguments, values, strict=True)]
        self._send_words(number, len(arrays))
        for array in arrays:
            self._send_words(array.nbytes, array.ndim, *array.shape)
            self._requests.write(array.tobytes(order="F"))
        start = time.process_time(), time.monotonic()
        while (asked := self._expect(_RETURNED, _ASKING))[0] == _ASKING:
            self._call_back(callbacks[asked[1]], time.process_time() - start[0])
        self._longest_seconds = max(self._longest_seconds, time.monotonic() - start[1])
        return [self._received(array.dtype, array.shape) for array in arrays]

    def read_lent(self, place: int, variable: Variable, shape: tuple[int, ...]) -> NDArray[Any]:
        """An argument of the callback that is being asked for."""
        dtype = self._array(variable, 0).dtype
        self._send_words(_READ, place, dtype.itemsize * math.prod(shape))
        self._expect(_LENT)
        return self._received(dtype, shape)

    def write_lent(self, place: int, variable: Variable, value: ArrayLike) -> None:
        """Set an argument of the callback that is being asked for."""
        array = self._array(variable, value)
        self._send_words(_WRITE, place, array.nbytes)
        self._requests.write(array.tobytes(order="F"))
        self._expect(_LENT)

    def _call_back(self, callback: Callable[[], None], seconds_so_far: float) -> None:
        try:
            if seconds_so_far > _CALLBACKS_SLOW * self._cpu_seconds:
                self._has_run_endlessly = True
                raise FortranAbortedError(f"it was still running after {seconds_so_far:.2g} s")
            callback()
        except Exception:
            if self._in_session:
                self._in_session = False
                self._send_words(_GIVE_UP)
                self._next_event()
            raise
        self._send_words(_GO_ON)

    def _usual_limit(self) -> float:
        """Where many cases are endless, each must not take the whole limit."""
        enough = max(_LEAST_SECONDS, round(_PATIENCE * self._longest_seconds, 1))
        return min(self.build.code.cpu_seconds, enough if self._has_run_endlessly else math.inf)

    def _array(self, argument: Variable, value: ArrayLike) -> NDArray[Any]:
        """A real is first rounded to its declared kind, so all builds get the same number."""
        if argument.type not in ("real", "complex"):
            return np.asarray(value, f"i{argument.kind}")
        size = self.build.options.real_sizes.get(argument.kind, argument.kind)
        letter, parts = ("f", 1) if argument.type == "real" else ("c", 2)
        with np.errstate(over="ignore", invalid="ignore"):
            declared = np.asarray(value, f"{letter}{parts * argument.kind}")
            return declared.astype(f"{letter}{parts * size}")

    def _received(self, dtype: np.dtype[Any], shape: tuple[int, ...]) -> NDArray[Any]:
        content = self._replies.read(dtype.itemsize * math.prod(shape))
        return np.frombuffer(content, dtype).reshape(shape, order="F")

    def _expect(self, *events: int) -> tuple[int, int]:
        event, detail = self._next_event()
        if event not in events:
            raise FortranAbortedError(self._abort_reason(event, detail))
        return event, detail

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

    def _abort_reason(self, event: int, detail: int) -> str:
        self._in_session = False
        if event == _OVERRAN:
            self._next_event()
            return f"it went outside the array {self._entry.arguments[detail].name.upper()}"
        status = os.waitstatus_to_exitcode(detail)
        if status in (-signal.SIGPROF, -signal.SIGALRM, -signal.SIGXFSZ):
            self._has_run_endlessly = True
            return f"it was still running after {self._cpu_seconds:g} s"
        reason = f"it crashed with {signal.Signals(-status).name}" if status < 0 else "it stopped"
        start = self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - _LAST_OUTPUT_BYTES))
        words = self._output.read().decode(errors="replace").split()
        printed = " ".join(["...", *words[1:]] if start and words[1:] else words)
        printed = re.sub(r"Note: The following floating-point [\w :]+?(IEEE_\w+ ?)+", "", printed)
        if error := re.search(r"At line (\d+) of file (.+?) Fortran runtime error: (.*)", printed):
            return f"it stopped at {error[2]}, line {error[1]}: {error[3]}"
        return f"{reason}, after printing {printed!r}" if printed else reason
