"""Changing the code of a module that is already imported, and that others hold functions of."""

import inspect
from collections.abc import Callable
from types import ModuleType


def patch_module(
    module: ModuleType, source: str, assign: Callable[[object, str, object], None] = setattr
) -> None:
    """Give the module's functions and constants those of `source`, through `assign`."""
    changed = {"__name__": module.__name__}
    exec(compile(source, module.__file__ or "", "exec"), changed)
    for name, new in changed.items():
        old = inspect.unwrap(getattr(module, name, lambda: None))
        if inspect.isfunction(old) and old.__module__ == module.__name__:
            function = inspect.unwrap(new)  # type: ignore[arg-type]
            for part in ("__code__", "__defaults__", "__kwdefaults__"):
                assign(old, part, getattr(function, part))
        elif not name.startswith("__") and not callable(new):
            assign(module, name, new)
