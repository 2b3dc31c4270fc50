"""A port's own process, which is sent lines and answers with lines."""

import os
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.ports.runners.port import Fault, Symptom
from availkit.harness.ports.runners.serve import NOT_FOUND

_LONGEST_LINE = 2**27
_STDERR_KEPT = 1000
_CHUNK = 2**16
#: How long a port that has given every answer may take to end.
_GRACE_SECONDS = 1


class Child:
    """A running command. Its three pipes are tended together, so that none can block the others."""

    def __init__(self, command: str | Sequence[str], timeout: float, folder: Path) -> None:
        self._timeout = timeout
        self._unsent, self._stderr = memoryview(b""), b""
        self._unread, self._lines = bytearray(), list[bytes]()
        self._has_answered = self._closes_input = False
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            command,
            shell=isinstance(command, str),
            cwd=folder,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            bufsize=0,
            start_new_session=True,
        )
        # However this process ends, its pipe closes, and a port in an endless loop is ended too.
        self._guard = subprocess.Popen(
            f"read _; kill -KILL -{self._process.pid}",
            shell=True,
            stdin=pipe,
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout and self._process.stderr  # noqa: PT018
        self._input, self._output = self._process.stdin, self._process.stdout
        self._errors = self._process.stderr
        os.set_blocking(self._input.fileno(), False)
        self._selector = selectors.DefaultSelector()
        for stream in (self._output, self._errors):
            self._selector.register(stream, selectors.EVENT_READ)

    def send(self, lines: Sequence[str], *, are_last: bool) -> None:
        """Begin to send some lines. After the last, the port's input is closed."""
        self._unsent, self._closes_input = memoryview("\n".join([*lines, ""]).encode()), are_last
        if not self._input.closed:
            self._selector.register(self._input, selectors.EVENT_WRITE)

    def next_lines(self, most: int) -> list[bytes] | Fault:
        """The next lines of output that are not blank, or why there is none."""
        deadline = time.monotonic() + self._timeout
        while not self._lines and not self._output.closed:
            if not self._tend(deadline):
                return Fault(Symptom.HANG, f"it gave no answer within {self._timeout:g} s")
        if self._lines:
            self._has_answered = True
            lines, self._lines = self._lines[:most], self._lines[most:]
            return lines
        if (status := self._status(self._timeout)) is None:
            return Fault(Symptom.HANG, "it closed its output without answering")
        if status in (NOT_FOUND - 1, NOT_FOUND) and not self._has_answered:
            raise InputError(f"cannot run the port: {self._stderr_tail()}")
        return self._crash(status, "without answering")

    def fault_at_end(self) -> Fault | None:
        """Anything amiss after the last answer. A port that merely waits for more is let be."""
        deadline = time.monotonic() + _GRACE_SECONDS
        while not self._lines and not self._output.closed and self._tend(deadline):
            pass
        if self._lines:
            said = excerpt(self._lines[0])
            return Fault(Symptom.INVALID_OUTPUT, f"it printed {said} after its last answer")
        status = self._status(_GRACE_SECONDS) if self._output.closed else None
        return self._crash(status, "after its last answer") if status else None

    def stop(self) -> None:
        """End the command and everything that it started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._guard.kill()
        self._guard.communicate()
        self._process.wait()
        self._selector.close()
        for stream in (self._input, self._output, self._errors):
            stream.close()

    def _tend(self, deadline: float) -> bool:
        """Move what can be moved through the pipes. False once the time is up."""
        for key, _ in self._selector.select(max(0.0, deadline - time.monotonic())):
            if key.fileobj is self._input:
                self._write()
                continue
            chunk = os.read(key.fd, _CHUNK)
            if key.fileobj is self._errors:
                self._stderr = (self._stderr + chunk)[-_STDERR_KEPT:]
            else:
                self._take(chunk)
            if not chunk:
                self._selector.unregister(key.fileobj)
                (self._errors if key.fileobj is self._errors else self._output).close()
        return bool(self._lines) or time.monotonic() < deadline

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent[:_CHUNK]) :]
        except BrokenPipeError:
            self._unsent, self._closes_input = memoryview(b""), True
        if not self._unsent:
            self._selector.unregister(self._input)
            if self._closes_input:
                self._input.close()

    def _take(self, chunk: bytes) -> None:
        self._unread += chunk
        is_cut = not chunk or len(self._unread) > _LONGEST_LINE
        if b"\n" in chunk or is_cut:
            *lines, rest = bytes(self._unread + b"\n" * is_cut).split(b"\n")
            self._unread = bytearray(rest)
            self._lines += filter(bytes.strip, lines)

    def _status(self, seconds: float) -> int | None:
        deadline = time.monotonic() + seconds
        while not self._errors.closed and self._process.poll() is None:
            self._tend(min(deadline, time.monotonic() + 0.05))
            if time.monotonic() > deadline:
                return None
        with suppress(subprocess.TimeoutExpired):
            return self._process.wait(max(0.1, deadline - time.monotonic()))
        return None

    def _crash(self, status: int, when: str) -> Fault:
        # The shell reports a signal as 128 plus its number.
        number = -status if status < 0 else status - 128
        killed = number in set(signal.Signals)
        ending = (
            f"was killed by {signal.Signals(number).name}"
            if killed
            else f"exited with status {status}"
        )
        words = self._stderr_tail()
        return Fault(Symptom.CRASH, f"it {ending} {when}" + (f": {words}" if words else ""))

    def _stderr_tail(self) -> str:
        deadline = time.monotonic() + _GRACE_SECONDS
        while not self._errors.closed and time.monotonic() < deadline:
            self._tend(deadline)
        lines = self._stderr.decode(errors="replace").strip().splitlines()
        return " | ".join(line.strip() for line in lines[-3:])


def excerpt(line: bytes) -> str:
    """The start of a line, in quotes."""
    return repr(line[:400].decode(errors="replace").strip()[:80])
