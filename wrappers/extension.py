"""Access to the compiled extensions."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from importlib import import_module, resources
from typing import Any

from availkit.errors import FortranMissingError

# COMMON blocks and static locals are global state.
_LOCK = threading.RLock()

#: Takes a program's name and lends out something that is called as its shim module is.
Lender = Callable[[str], AbstractContextManager[Any]]
_STAND_IN: ContextVar[Lender | None] = ContextVar("stand_in", default=None)


@cache
def is_built() -> bool:
    """Whether this installation was built with a Fortran compiler."""
    return bool(_generated_modules())


def _generated_modules() -> list[str]:
    entries = resources.files("availkit.wrappers").iterdir()
    return [entry.name for entry in entries if entry.name.endswith("_shim.py")]


def require_built() -> None:
    """Raise an error that says how to get the Fortran, unless it is there."""
    if not is_built():
        raise FortranMissingError


@contextmanager
def standing_in(lender: Lender) -> Iterator[None]:
    """Within this block the wrappers call another build of the same Fortran."""
    token = _STAND_IN.set(lender)
    try:
        yield
    finally:
        _STAND_IN.reset(token)


@contextmanager
def fortran(program: str) -> Iterator[Any]:
    """Lend out the shim module of `program` to one thread at a time."""
    if lender := _STAND_IN.get():
        with lender(program) as stand_in:
            yield stand_in
        return
    require_built()
    shim = getattr(import_module(f"availkit.wrappers._{program}_shim"), program)
    with _LOCK:
        yield shim


def interruptibly(call: Callable[[], object]) -> None:
    """Make a long Fortran call in another thread, so that Ctrl-C need not wait for its end.

    Fortran cannot be stopped safely midway. An interrupted call runs on, and keeps the lock.
    """
    outcome: Future[object] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=copy_context().run, args=(run,), daemon=True).start()
    outcome.result()
