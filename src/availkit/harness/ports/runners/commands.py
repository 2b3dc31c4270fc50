"""A port in another process, which reads one JSON object a line and answers one a line."""

import json
import os
import queue
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import IO

from availkit.errors import InputError
from availkit.harness.ports.routine import Answer, Case, Routine
from availkit.harness.ports.runners.functions import (
    Fault,
    Port,
    Symptom,
    calling_of,
    checked_answer,
)
from availkit.harness.ports.runners.python_steps import PortPlace, PortSteps
from availkit.harness.ports.runners.serve import NOT_FOUND

_LONGEST_LINE = 2**27
_STDERR_KEPT = 1000
_TRACING_SLOWS = 3


def served_port(routine: Routine, target: str, timeout: float) -> Port:
    """The Python function `module:name`, in a process of its own."""
    module, _, name = target.rpartition(":")
    if not module or (module.startswith(".") and not module.endswith(".py")) or not name:
        raise InputError(
            f"{target!r} does not name a function; write MODULE:NAME or FILE.py:NAME, "
            "as in my_port:avgv"
        )
    # -B, since cached bytecode can hide an edit made within the same second.
    # -P, lest a user's file named like a standard module be imported in its place.
    command = [sys.executable, "-B", "-P", "-m", "availkit.harness.ports.runners.serve", target]
    command.append(json.dumps(asdict(calling_of(routine))))

    def steps(case: Case) -> PortSteps | None:
        with suppress(subprocess.SubprocessError, ValueError):
            run = subprocess.run(
                [*command, "--steps"],
                input=json.dumps(case).encode(),
                capture_output=True,
                timeout=_TRACING_SLOWS * timeout,
                check=True,
            )
            places, sites, values = json.loads(run.stdout)
            return PortSteps([PortPlace(*place) for place in places], sites, values)
        return None

    replies = command_port(routine, shlex.join(command), timeout).replies
    return Port(replies, ("--function", target), steps)


def command_port(routine: Routine, command: str, timeout: float) -> Port:
    """A shell command. It is sent all its cases at once, so it need not flush its output."""

    def replies(cases: Sequence[Case]) -> Generator[Answer | Fault]:
        child = _Child(command, timeout)
        try:
            child.start_exchange(cases)
            for number in range(1, len(cases) + 1):
                line = child.next_line()
                reply = line if isinstance(line, Fault) else _parse(routine, line)
                if number == len(cases) and not isinstance(reply, Fault):
                    reply = child.fault_at_end() or reply
                yield reply
                if isinstance(reply, Fault):
                    return
        finally:
            child.stop()

    return Port(replies, ("--command", command))


def _parse(routine: Routine, line: bytes) -> Answer | Fault:
    try:
        return checked_answer(routine, json.loads(line))
    except (ValueError, RecursionError):
        return Fault(Symptom.INVALID_OUTPUT, f"it printed {_excerpt(line)}, which is not JSON")


def _excerpt(line: bytes) -> str:
    return repr(line.decode(errors="replace").strip()[:80])


class _Child:
    """A running command. Threads tend its three pipes, so that none can block the others."""

    def __init__(self, command: str, timeout: float) -> None:
        self._timeout = timeout
        self._lines: queue.Queue[bytes] = queue.Queue()
        self._stderr = b""
        self._answered = False
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            command, shell=True, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        )
        self._listener = threading.Thread(
            target=self._keep_stderr, args=(self._process.stderr,), daemon=True
        )

    def start_exchange(self, cases: Sequence[Case]) -> None:
        """Begin to send the cases and to collect what comes back."""
        self._listener.start()
        for target, stream in (
            (self._send, self._process.stdin),
            (self._read, self._process.stdout),
        ):
            threading.Thread(target=target, args=(stream, cases), daemon=True).start()

    def next_line(self) -> bytes | Fault:
        """The next line of output, or why there is none."""
        try:
            line = self._lines.get(timeout=self._timeout)
        except queue.Empty:
            return Fault(Symptom.HANG, f"it gave no answer within {self._timeout:g} s")
        if line:
            self._answered = True
            return line
        try:
            status = self._process.wait(self._timeout)
        except subprocess.TimeoutExpired:
            return Fault(Symptom.HANG, "it closed its output without answering")
        if status in (NOT_FOUND - 1, NOT_FOUND) and not self._answered:
            raise InputError(f"cannot run the port: {self._stderr_tail()}")
        return self._crash(status, "without answering")

    def fault_at_end(self) -> Fault | None:
        """Anything amiss after the last answer. A port that merely waits for more is let be."""
        with suppress(queue.Empty, subprocess.TimeoutExpired):
            if line := self._lines.get(timeout=1):
                return Fault(
                    Symptom.INVALID_OUTPUT, f"it printed {_excerpt(line)} after its last answer"
                )
            if status := self._process.wait(1):
                return self._crash(status, "after its last answer")
        return None

    def stop(self) -> None:
        """End the command and everything that it started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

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
        self._listener.join(1)
        lines = self._stderr.decode(errors="replace").strip().splitlines()
        return " | ".join(line.strip() for line in lines[-3:])

    def _send(self, stream: IO[bytes], cases: Sequence[Case]) -> None:
        with suppress(OSError), stream:
            stream.writelines(f"{json.dumps(case)}\n".encode() for case in cases)

    def _read(self, stream: IO[bytes], cases: Sequence[Case]) -> None:
        # One line too many is enough to show a flood.
        wanted = len(cases) + 1
        with stream:
            while wanted and (line := stream.readline(_LONGEST_LINE)):
                if line.strip():
                    self._lines.put(line)
                    wanted -= 1
        self._lines.put(b"")

    def _keep_stderr(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 2**16):
                self._stderr = (self._stderr + chunk)[-_STDERR_KEPT:]
