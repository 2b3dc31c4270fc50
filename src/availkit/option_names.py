"""Naming a setting in a message as the user wrote it: as a flag, or as a keyword in Python."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
#: `from` cannot be a keyword in Python.
_FLAG_NAMES = {"window_from": "from", "window_to": "to"}


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within this block, messages name the flags of the command line."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def option(keyword: str, value: str | int | None = None) -> str:
    """A setting, alone or with a value, in a form that the user can paste.

    >>> option("time_column"), option("method", "bayes")
    ('time_column', "method='bayes'")
    >>> with naming_flags():
    ...     option("time_column"), option("by", "pump id")
    ('--time-column', "--by 'pump id'")
    """
    if not _ON_COMMAND_LINE.get():
        return keyword if value is None else f"{keyword}={value!r}"
    flag = "--" + _FLAG_NAMES.get(keyword, keyword).replace("_", "-")
    return flag if value is None else f"{flag} {shlex.quote(str(value))}"


def options(**settings: str | tuple[str, ...]) -> str:
    """Several settings with their values, to be pasted together.

    >>> options(up_column="run", down_column="stop")
    "up_column='run', down_column='stop'"
    >>> options(by=("site", "pump"))
    "by=['site', 'pump']"
    """
    lists = {key: [one] if isinstance(one, str) else list(one) for key, one in settings.items()}
    if _ON_COMMAND_LINE.get():
        return " ".join(option(key, value) for key, values in lists.items() for value in values)
    return ", ".join(
        f"{key}={values if values[1:] else values[0]!r}" for key, values in lists.items()
    )
