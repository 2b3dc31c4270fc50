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
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit.errors import AvailkitError
from availkit.harness.fortran.building.compiling import Build
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.symbols import Variable
from availkit.harness.fortran.running.data_files import copy_files

# The words of building/runtime/worker.c, which describes the protocol.
_RETURNED, _ENDED, _ASKING, _LENT = 1, 2, 3, 4
_GIVE_UP, _GO_ON, _READ, _WRITE = -1, 0, 1, 2
_BETWEEN_CALLS = -2
#: An argument's flags: its values follow; it stays as the last call left it; send it back; with the
#: extents that the call gave it; its values are only the blanks that an output starts as.
GIVEN, KEPT, WANTED, SIZED, BLANK = 1, 2, 4, 8, 16
_HEAD = struct.Struct("5q")
_COMPARISON_BYTES = 32
_DTYPES = {"f": np.float32, "d": np.float64, "F": np.float64, "l": np.longdouble}

_LAST_OUTPUT_BYTES = 600
_MOST_SESSIONS_SENT, _MOST_BYTES_SENT = 512, 2**22
#: After an endless loop, a session may take only this many times the longest that has ended.
_PATIENCE, _LEAST_SECONDS = 50, 0.1
#: How many times the limit a call may take in its callbacks, which are in Python, or with probes.
_CALLBACKS_SLOW, _PROBES_SLOW = 3, 20
_ENVIRONMENT = {
    "GCOV_PREFIX_STRIP": "99",
    "GFORTRAN_ERROR_BACKTRACE": "0",
    "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",
    # These two keep what an earlier case left in the stack or the heap from showing in a later one.
    "LD_BIND_NOW": "1",
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0:glibc.malloc.perturb=255",
}


class FortranAbortedError(AvailkitError):
    """A procedure did not return: it stopped, crashed, ran too long or went outside an array."""


class EndlessError(FortranAbortedError):
    """A procedure ran too long."""


class Session(NamedTuple):
    """Calls that share their COMMON and SAVE variables, which start afresh."""

    #: For each call, its arguments as the runtime reads them.
    calls: Sequence[bytes]
    #: Is given the call's number and the callback's, and can use `read_lent` and `write_lent`.
    call_back: Callable[["Worker", int, int], None] | None = None


class Returned(NamedTuple):
    """What a call that returned has left."""

    #: A byte for each argument that says whether it changed, and then those that were wanted.
    results: bytes
    #: These are of the session so far. Only a build with probes counts or compares.
    steps: int
    exceptions: int
    comparisons: bytes
    callbacks: int = 0


class Worker:
    """A process that runs one build. Use it in a `with` block."""

    def __init__(self, build: Build) -> None:
        self.build = build
        #: With a seed other than 0, a `call` of a build with nudges rounds in another way.
        self.seed = 0
        #: A session of a build with probes is ended after so many steps, unless that is 0.
        self.most_steps = 0
        #: What the last `call` returned.
        self.last = Returned(b"", 0, 0, b"")
        self._entries = {entry.name: (n, entry) for n, entry in enumerate(build.code.entries)}
        self._scratch = tempfile.TemporaryDirectory(prefix="availkit-")
        #: Its working directory, which receives any file that the Fortran writes.
        self.folder = Path(self._scratch.name)
        copy_files(build.code.files, self.folder)
        self._output = tempfile.TemporaryFile("w+b", buffering=0)  # noqa: SIM115
        self._calls_in_session: int | None = None
        self._cpu_seconds = build.code.cpu_seconds
        self._longest_seconds, self._has_run_endlessly = 0.0, False
        self._entry = build.code.entries[0]
        self._sessions_sent = _MOST_SESSIONS_SENT
        self._is_lending = False

        their_requests, requests = os.pipe()
        replies, their_replies = os.pipe()
        is_forgetful = int(build.starts_a_process_for_each_case)
        settings = map(str, (their_requests, their_replies, is_forgetful))
        self._process = subprocess.Popen(
            [build.executable, *settings, *map(self._forms, build.code.entries)],
            cwd=self.folder,
            # Where a build that counts its lines leaves the counts.
            env=os.environ | _ENVIRONMENT | {"GCOV_PREFIX": str(self.folder)},
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=(their_requests, their_replies),
            start_new_session=True,
        )
        os.close(their_requests)
        os.close(their_replies)
        self._requests, self._replies = os.fdopen(requests, "wb"), os.fdopen(replies, "rb", 2**16)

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

    def run(
        self, sessions: Sequence[Session], seeds: Sequence[int] = ()
    ) -> list[list[Returned] | FortranAbortedError]:
        """Make many sessions of the first entry. One that does not return costs only itself."""
        outcomes: list[list[Returned] | FortranAbortedError] = []
        self._entry = self.build.code.entries[0]
        while (start := len(outcomes)) < len(sessions):
            self._cpu_seconds = self._usual_limit()
            message, stop = self._message(sessions, seeds, start)
            began = time.monotonic()
            self._send_message(message)
            is_whole = self._collect(sessions[start:stop], outcomes)
            if is_whole:
                self._longest_seconds = max(self._longest_seconds, time.monotonic() - began)
            # What follows a session that ends the child is sent again, so then less is sent.
            done = len(outcomes) - start
            self._sessions_sent = min(_MOST_SESSIONS_SENT, 2 * max(done, 1))
        return outcomes

    @contextmanager
    def session(self, cpu_seconds: float | None = None) -> Iterator[None]:
        """Calls in this block share their COMMON and SAVE variables, which start afresh."""
        self._calls_in_session, self._cpu_seconds = 0, cpu_seconds or self._usual_limit()
        try:
            yield
        finally:
            self._calls_in_session = None

    def signature(self, name: str) -> Signature:
        """What an entry takes."""
        return self._entries[name][1]

    def call(self, name: str, values: Sequence[ArrayLike]) -> list[NDArray[Any]]:
        """Call an entry within a session, and give every argument as the call left it."""
        if self._calls_in_session is None:
            raise RuntimeError("a call needs a session that has not ended")
        number, self._entry = self._entries[name]
        # An array that is only to be written may come with any bits in it.
        with np.errstate(invalid="ignore"):
            arrays: list[NDArray[Any]] = [
                np.asarray(value, {"real": float, "complex": complex}.get(one.type, np.int64))
                for one, value in zip(self._entry.arguments, values, strict=True)
            ]
        limits = round(self._cpu_seconds * 1e6), self.most_steps
        parts = [_HEAD.pack(number, not self._calls_in_session, self.seed, *limits)]
        for array in arrays:
            parts += [_words(GIVEN | WANTED, *array.shape), array.tobytes(order="F")]
        outcomes: list[list[Returned] | FortranAbortedError] = []
        while not outcomes:
            self._send_message(b"".join(parts))
            self._collect([Session([b""])], outcomes)
        if isinstance(outcomes[0], FortranAbortedError):
            self._calls_in_session = None
            raise outcomes[0]
        self._calls_in_session += 1
        (self.last,) = outcomes[0]
        results, start = [], len(arrays)
        for array in arrays:
            flat = np.frombuffer(self.last.results, array.dtype, array.size, start)
            results.append(flat.reshape(array.shape, order="F"))
            start += array.nbytes
        return results

    def end_process(self) -> None:
        """Have the last session's process end as a program does, and so write out its files."""
        self._send_message(_HEAD.pack(-1, 0, 0, 0, 0))
        self._next_event()

    def read_lent(self, place: int, variable: Variable, shape: tuple[int, ...]) -> NDArray[Any]:
        """An argument of the callback that is being asked for."""
        dtype = self._dtype(variable)
        self._requests.write(_words(_READ, place, dtype.itemsize * math.prod(shape)))
        self._expect_lent()
        content = self._replies.read(dtype.itemsize * math.prod(shape))
        return np.frombuffer(content, dtype).reshape(shape, order="F")

    def write_lent(self, place: int, variable: Variable, value: ArrayLike) -> None:
        """Set an argument of the callback that is being asked for."""
        with np.errstate(over="ignore", invalid="ignore"):
            content = np.asarray(value, self._dtype(variable)).tobytes(order="F")
        self._requests.write(_words(_WRITE, place, len(content)) + content)
        self._expect_lent()

    def _message(
        self, sessions: Sequence[Session], seeds: Sequence[int], start: int
    ) -> tuple[bytes, int]:
        """As many sessions from `start` on as are sent at once, and where they stop."""
        limits = round(self._cpu_seconds * 1e6), self.most_steps
        opening, going_on = (_HEAD.pack(0, is_first, 0, *limits) for is_first in (1, 0))
        parts, size = [], 0
        for stop in range(start, min(len(sessions), start + self._sessions_sent)):
            parts.append(_HEAD.pack(0, 1, seeds[stop], *limits) if seeds else opening)
            parts.append(going_on.join(sessions[stop].calls))
            if (size := size + len(parts[-1])) > _MOST_BYTES_SENT:
                break
        return b"".join(parts), stop + 1

    def _forms(self, entry: Signature) -> str:
        types = self.build.options.real_types
        return "".join(
            f"{types[one.kind] if one.type in ('real', 'complex') else one.kind}"
            f"{2 if one.type == 'complex' else 1}{chr(ord('0') + len(one.dimensions))}"
            for one in entry.arguments
        )

    def _dtype(self, variable: Variable) -> np.dtype[Any]:
        if variable.type not in ("real", "complex"):
            return np.dtype(f"i{variable.kind}")
        real = np.dtype(_DTYPES[self.build.options.real_types[variable.kind]])
        return real if variable.type == "real" else np.result_type(real, np.complex64)

    def _collect(
        self, sessions: Sequence[Session], outcomes: list[list[Returned] | FortranAbortedError]
    ) -> bool:
        """Add each session's outcome, until the child ends. True if it did not."""
        self._requests.flush()
        read, unpack, size = self._replies.read, _HEAD.unpack, _HEAD.size
        for session in sessions:
            returns: list[Returned] = []
            began, asked = 0.0, 0
            while len(returns) < len(session.calls):
                if len(head := read(size)) < size:
                    raise self._has_not_started()
                event, detail, steps, exceptions, comparisons = unpack(head)
                if event == _RETURNED:
                    results = read(detail)
                    watched = read(comparisons * _COMPARISON_BYTES) if comparisons else b""
                    returns.append(Returned(results, steps, exceptions, watched, asked))
                elif event == _ENDED:
                    if steps != _BETWEEN_CALLS or detail:
                        outcomes.append(self._abort(detail, steps))
                    return False
                else:
                    began, asked = began or time.process_time(), asked + 1
                    try:
                        self._call_back(session, len(returns), detail, time.process_time() - began)
                    except FortranAbortedError as error:
                        outcomes.append(error)
                        return False
            outcomes.append(returns)
        return True

    def _call_back(self, session: Session, call: int, callback: int, seconds: float) -> None:
        assert session.call_back is not None
        self._is_lending = True
        try:
            if seconds > _CALLBACKS_SLOW * self._cpu_seconds:
                self._has_run_endlessly = True
                raise EndlessError(f"it was still running after {seconds:.2g} s")
            session.call_back(self, call, callback)
        except Exception:
            if self._is_lending:
                self._requests.write(_words(_GIVE_UP))
                self._next_event()
            raise
        self._requests.write(_words(_GO_ON))
        self._requests.flush()

    def _usual_limit(self) -> float:
        """Where many cases are endless, each must not take the whole limit."""
        limit = self.build.code.cpu_seconds * (_PROBES_SLOW if self.build.options.probing else 1)
        if self.most_steps:
            # No comparison takes a microsecond. A loop that makes none is ended by this.
            limit = min(limit, self.build.code.cpu_seconds + self.most_steps * 1e-6)
        enough = max(_LEAST_SECONDS, round(_PATIENCE * self._longest_seconds, 1))
        return min(limit, enough if self._has_run_endlessly else math.inf)

    def _expect_lent(self) -> None:
        event, status, place, _, _ = self._next_event()
        if event != _LENT:
            self._is_lending = False
            raise self._abort(status, place)

    def _send_message(self, message: bytes) -> None:
        self._requests.write(_words(len(message) // 8) + message)

    def _next_event(self) -> tuple[int, ...]:
        self._requests.flush()
        head = self._replies.read(_HEAD.size)
        if len(head) < _HEAD.size:
            raise self._has_not_started()
        return _HEAD.unpack(head)

    def _has_not_started(self) -> AvailkitError:
        return AvailkitError(f"the compiled Fortran cannot be run: {self._printed()}")

    def _abort(self, wait_status: int, place: int) -> FortranAbortedError:
        if place >= 0:
            name = self._entry.arguments[place].name.upper()
            return FortranAbortedError(f"it went outside the array {name}")
        status = os.waitstatus_to_exitcode(wait_status)
        if status in (-signal.SIGPROF, -signal.SIGALRM, -signal.SIGXFSZ):
            self._has_run_endlessly = True
            return EndlessError(f"it was still running after {self._cpu_seconds:g} s")
        reason = f"it crashed with {signal.Signals(-status).name}" if status < 0 else "it stopped"
        printed = self._printed()
        if error := re.search(
            r"At line (\d+) of file (.+?) (?:\(unit.*\) )?Fortran runtime error: (.*)", printed
        ):
            # gfortran calls its own copy of an assumed-shape array's bounds x.0.
            cause = re.sub(r"(array '\w+)\.\d+'", r"\1'", error[3])
            return FortranAbortedError(f"it stopped at {error[2]}, line {error[1]}: {cause}")
        return FortranAbortedError(f"{reason}, after printing {printed!r}" if printed else reason)

    def _printed(self) -> str:
        """The end of what the last session printed."""
        file = self._output.fileno()
        start = max(0, os.fstat(file).st_size - _LAST_OUTPUT_BYTES)
        words = os.pread(file, _LAST_OUTPUT_BYTES, start).decode(errors="replace").split()
        printed = " ".join(["...", *words[1:]] if start and words[1:] else words)
        return re.sub(r"Note: The following floating-point [\w :]+?(IEEE_\w+ ?)+", "", printed)


def _words(*words: int) -> bytes:
    return struct.pack(f"{len(words)}q", *words)
