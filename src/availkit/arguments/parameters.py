"""Completing the docstrings of wrappers and ports from parameters.toml."""

import inspect
import textwrap
import tomllib
from collections import ChainMap
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_WIDTH = 96


def documenter(program: str) -> Callable[[Function], Function]:
    """A decorator that adds the section Parameters to the docstring of a program's routine."""

    def documented(function: Function) -> Function:
        titles = f"{program}.{function.__name__}", program, "all"
        texts = ChainMap(*(_tables().get(title, {}) for title in titles))
        lines = [inspect.getdoc(function) or "", "", "Parameters", "----------"]
        for name in inspect.signature(function).parameters:
            kind, _, meaning = texts[name].partition(": ")
            lines += [f"{name} : {kind}", textwrap.indent(textwrap.fill(meaning, _WIDTH), "    ")]
        function.__doc__ = "\n".join(lines)
        return function

    return documented


@cache
def _tables() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
