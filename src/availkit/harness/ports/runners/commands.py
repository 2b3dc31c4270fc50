"""A port in another process, which reads one JSON object a line and answers one a line."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from availkit.errors import InputError
from availkit.harness.ports.routine import Case, Routine
from availkit.harness.ports.runners import serve
from availkit.harness.ports.runners.child import Child, excerpt
from availkit.harness.ports.runners.functions import calling_of, message_of
from availkit.harness.ports.runners.port import Fault, Port, Symptom
from availkit.harness.ports.runners.python_steps import PortPlace, PortSteps

_TRACING_SLOWS = 3
#: As C and others print them. A text in quotes is passed over.
_NOT_FINITE = re.compile(rb'"(?:[^"\\]|\\.)*"|([-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|NA))', re.I)
_encode = json.JSONEncoder(check_circular=False).encode
_decode = json.JSONDecoder().decode


class CommandPort(Port):
    """A shell command. It is sent all its cases at once, so it need not flush its output."""

    def __init__(
        self, routine: Routine, command: str, timeout: float, folder: Path = Path()
    ) -> None:
        self._routine, self._command, self._timeout = routine, command, timeout
        self._folder = folder
        # With no option, `compare` runs the port that a description names.
        self.options = ("--command", command) if folder == Path() else ()

    def results(self, cases: Sequence[Case]) -> list[Any]:
        """Each sequence has a process of its own, so that static variables start afresh."""
        if self._routine.sequence is None:
            return self._run([message_of(self._routine, case) for case in cases])
        results: list[Any] = []
        at_once = os.cpu_count() or 1
        with ThreadPoolExecutor(at_once) as pool:
            for start in range(0, len(cases), at_once):
                for calls in pool.map(
                    self._run, map(self._routine.port_calls_of, cases[start:][:at_once])
                ):
                    if isinstance(calls[-1], Fault):
                        return [*results, calls[-1]]
                    results.append(calls)
        return results

    def _run(self, calls: Sequence[Case]) -> list[Any]:
        child = Child(self._command, self._timeout, self._folder)
        try:
            child.send(list(map(_encode, calls)), are_last=True)
            results, is_whole = _collected(child, len(calls))
            if is_whole and (fault := child.fault_at_end()):
                results[-1] = fault
            return results
        finally:
            child.stop()


class LastingPort(Port):
    """One that a server of ours runs, in a process that lasts from run to run."""

    def __init__(self, command: Sequence[str], timeout: float, folder: Path) -> None:
        self._command, self._timeout, self._folder = command, timeout, folder
        self._child: Child | None = None

    def __enter__(self) -> Self:
        # It loads while the Fortran is compiled and searched.
        self._running()
        return self

    def restart(self) -> None:
        """End its process."""
        if self._child:
            self._child.stop()
        self._child = None

    def _exchange(self, messages: Sequence[Any]) -> list[Any]:
        child = self._running()
        child.send(list(map(_encode, messages)), are_last=False)
        results, is_whole = _collected(child, len(messages))
        if not is_whole:
            self.restart()
        return results

    def _running(self) -> Child:
        self._child = self._child or Child(self._command, self._timeout, self._folder)
        return self._child


class ServedPort(LastingPort):
    """The Python function `module:name`."""

    has_steps = True

    def __init__(
        self, routine: Routine, target: str, timeout: float, folder: Path = Path()
    ) -> None:
        module, _, name = target.rpartition(":")
        if not module or (module.startswith(".") and not module.endswith(".py")) or not name:
            raise InputError(
                f"{target!r} does not name a function; write MODULE:NAME or FILE.py:NAME, "
                "as in my_port:avgv"
            )
        # -B, since cached bytecode can hide an edit made within the same second.
        # -P, lest a user's file named like a standard module be imported in its place.
        server = [sys.executable, "-B", "-P", "-m", serve.__name__]
        super().__init__(
            [*server, target, json.dumps(asdict(calling_of(routine)))], timeout, folder
        )
        self._routine = routine
        self.options = ("--function", target) if folder == Path() else ()

    def results(self, cases: Sequence[Case]) -> list[Any]:
        """An exception is the fault of its own case alone."""
        return self._exchange([message_of(self._routine, case) for case in cases])

    def steps(self, case: Case) -> PortSteps | None:
        """From another process, which is given more time."""
        with suppress(subprocess.SubprocessError, ValueError):
            run = subprocess.run(
                [*self._command, "--steps"],
                input=_encode(message_of(self._routine, case)).encode(),
                capture_output=True,
                cwd=self._folder,
                timeout=_TRACING_SLOWS * self._timeout,
                check=True,
            )
            places, sites, values = json.loads(run.stdout)
            return PortSteps([PortPlace(*place) for place in places], sites, values)
        return None


def _collected(child: Child, count: int) -> tuple[list[Any], bool]:
    """So many results, and whether the process can go on."""
    results: list[Any] = []
    while len(results) < count:
        lines = child.next_lines(count - len(results))
        if isinstance(lines, Fault):
            return [*results, lines], False
        for line in lines:
            try:
                results.append(_parsed(line))
            except (ValueError, RecursionError):
                fault = Fault(
                    Symptom.INVALID_OUTPUT, f"it printed {excerpt(line)}, which is not JSON"
                )
                return [*results, fault], False
    return results, True


def _parsed(line: bytes) -> Any:
    try:
        return _decode(line.decode())
    except ValueError:
        if line.startswith(f'{serve.RAISED}"'.encode()):
            return Fault(Symptom.CRASH, json.loads(line[len(serve.RAISED) :]))
        return json.loads(_NOT_FINITE.sub(_as_json, line))


def _as_json(found: re.Match[bytes]) -> bytes:
    if not found[1]:
        return found[0]
    is_infinite = b"inf" in found[1].lower()
    return b"-" * found[1].startswith(b"-") + b"Infinity" if is_infinite else b"NaN"
