"""Doing one job for each of several names, on all the cores."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from availkit.cli.terminal import print_note, progress
from availkit.errors import AvailkitError, InputError

_Result = TypeVar("_Result")
_SECONDS_TO_END = 5


def each_apart(
    job: Callable[[str], _Result], names: Sequence[str], doing: str
) -> list[_Result | AvailkitError]:
    """In the names' order. Each has a process, since a description may bring Python of its own."""
    results: dict[str, Any] = {}
    waiting, running = list(names), dict[Any, tuple[str, BaseProcess]]()
    try:
        with progress(doing, len(names)) as advance:
            while waiting or running:
                while waiting and len(running) < _cores():
                    ours, process = _started(job, waiting[0])
                    running[ours] = waiting.pop(0), process
                for ready in wait(list(running)):
                    name, process = running[ready]
                    results[name] = _received(ready, name, process)
                    del running[ready]
                    advance(1)
                    if not sys.stderr.isatty():
                        print_note(f"[{len(results)}/{len(names)}] {name}")
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join(_SECONDS_TO_END)
            process.kill()
    return [results[name] for name in names]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _started(job: Callable[[str], Any], name: str) -> tuple[Connection, BaseProcess]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(job, name, theirs))
    # It inherits this, so that Ctrl-C cannot make it print a traceback. We end it instead.
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, usual)
    theirs.close()
    return ours, process


def _work(job: Callable[[str], Any], name: str, results: Connection) -> None:
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    # What a user's generator prints must not get into our JSON.
    os.dup2(2, 1)
    try:
        results.send(job(name))
    except AvailkitError as error:
        results.send(InputError(str(error)))


def _received(results: Any, name: str, process: BaseProcess) -> Any:
    with results:
        try:
            return results.recv()
        except EOFError:
            process.join()
            return InputError(f"the work on {name} ended early, with status {process.exitcode}")
        finally:
            process.join()
