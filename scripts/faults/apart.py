"""Running each planted fault in a process of its own, which it may crash or keep for ever."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

_Task = TypeVar("_Task")


class EndlessError(BaseException):
    """Not an Exception, so that the trial of a port does not catch it and go on."""


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Raise EndlessError in a block that computes for longer. A busy machine does not count."""

    def stop(number: int, frame: Any) -> None:
        raise EndlessError

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def each_apart(work: Callable[[_Task], str], tasks: Sequence[_Task], jobs: int) -> Iterator[str]:
    """The outcome of each task, in order. Each starts from this process as it is now."""
    context = multiprocessing.get_context("fork")

    def run(task: _Task) -> str:
        outcomes: Any = context.SimpleQueue()
        process = context.Process(target=lambda: outcomes.put(work(task)))
        process.start()
        process.join()
        if outcomes.empty():
            raise RuntimeError(f"no outcome for {task}")
        return str(outcomes.get())

    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run, tasks)
