"""The assignments and tests that a Python port makes on one case, seen through sys.settrace."""

import ast
import inspect
import linecache
import math
import numbers
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from availkit.harness.fortran.running.tracing import MOST_STEPS
from availkit.harness.ports.runners.user_functions import Calling, PortError, apart

_NO_NUMBER = "no number"


class PortPlace(NamedTuple):
    """A statement of the port that sets a variable or, if `variable` is empty, makes a test."""

    file: str
    line: int
    text: str
    #: These two are in upper case, as Fortran's names are.
    function: str
    variable: str
    #: False in `if c: x = 1`, where a line's having run does not say that x was set.
    is_certain: bool = True
    #: Whether `variable` is a parameter of `function`, and this line is a call of that.
    is_call: bool = False


class PortSteps(NamedTuple):
    """Step i is at places[sites[i]]. `places` also has those that never ran."""

    places: list[PortPlace]
    sites: list[int]
    values: list[float]


class _Probe(NamedTuple):
    site: int
    #: Reads the value that was set.
    reader: CodeType


@dataclass
class _Statement:
    """What begins on one line: a simple statement, or the head of a compound one."""

    lines: range
    #: For a `for`: the lines that show that it has begun a pass.
    body: range | None = None
    settings: list[_Probe] = field(default_factory=list)
    test: int | None = None
    returning: int | None = None


def watch(calling: Calling, function: Callable[..., Any], message: Any) -> PortSteps:
    """What is done on a case in the function's own folder, and in all that is not installed."""

    def run() -> PortSteps:
        code = getattr(inspect.unwrap(function), "__code__", None)
        watcher = _Watcher(Path(code.co_filename).parent if code else None)
        answer, earlier = calling.in_this_process(function), sys.gettrace()
        sys.settrace(watcher.on_call)
        try:
            with suppress(PortError):
                answer(message)
        finally:
            sys.settrace(earlier)
        return watcher.steps

    return apart(run) if calling.is_sequence else run()


class _Watcher:
    def __init__(self, folder: Path | None) -> None:
        self.steps = PortSteps([], [], [])
        self._folder = folder
        self._calls: dict[object, int] = {}
        self._files: dict[str, dict[int, _Statement]] = {}

    def on_call(self, frame: FrameType, event: str, result: Any) -> Any:
        file = frame.f_code.co_filename
        if file not in self._files:
            self._files[file] = self._read(file) if self._is_followed(frame) else {}
        statements = self._files[file]
        if not statements or frame.f_code.co_name.startswith("<"):
            return None
        self._add_arguments(frame)
        running: _Statement | None = None

        def on_step(frame: FrameType, event: str, result: Any) -> Any:
            nonlocal running
            following = statements.get(frame.f_lineno) if event == "line" else None
            # A statement of several lines reports each of them.
            if (
                running
                and event != "exception"
                and (following is not running or _is_one_line(running))
            ):
                self._finish(running, frame, result)
            running = following
            return on_step if len(self.steps.sites) < MOST_STEPS else None

        return on_step

    def _is_followed(self, frame: FrameType) -> bool:
        file = Path(frame.f_code.co_filename)
        is_ours = str(frame.f_globals.get("__name__")).startswith("availkit.")
        is_installed = {"site-packages", "dist-packages"} & set(file.parts)
        is_library = is_ours or is_installed or file.is_relative_to(sysconfig.get_path("stdlib"))
        return file.parent == self._folder or not is_library

    def _add_arguments(self, frame: FrameType) -> None:
        code, caller = frame.f_code, frame.f_back
        if caller is None or not self._files.get(file := caller.f_code.co_filename):
            return
        for name in code.co_varnames[: code.co_argcount]:
            key = code, name, file, caller.f_lineno
            if key not in self._calls:
                self._calls[key] = len(self.steps.places)
                text = linecache.getline(file, caller.f_lineno).strip()
                names = code.co_name.upper(), name.rstrip("_").upper()
                self.steps.places.append(
                    PortPlace(file, caller.f_lineno, text, *names, is_call=True)
                )
            self._add(self._calls[key], frame.f_locals.get(name))

    def _finish(self, statement: _Statement, frame: FrameType, result: Any) -> None:
        if statement.test is not None:
            self._add(statement.test, 0)
        if statement.body is None or frame.f_lineno in statement.body:
            for site, reader in statement.settings:
                with suppress(Exception):
                    self._add(site, eval(reader, frame.f_globals, frame.f_locals))
        if statement.returning is not None:
            self._add(statement.returning, result)

    def _add(self, site: int, value: Any) -> None:
        if isinstance(value, int) and value.bit_length() > 1000:
            self._add(site, math.inf)
        elif isinstance(value, numbers.Real | np.bool_):
            self.steps.sites.append(site)
            self.steps.values.append(float(value))
        elif isinstance(value, numbers.Complex):
            self._add(site, value.real)
            self._add(site, value.imag)
        else:
            # A statement that makes a whole list answers to none of the Fortran's.
            self.steps.places[site] = self.steps.places[site]._replace(variable=_NO_NUMBER)

    def _read(self, file: str) -> dict[int, _Statement]:
        linecache.checkcache(file)
        lines = linecache.getlines(file)
        try:
            tree = ast.parse("".join(lines))
        except (SyntaxError, ValueError):
            return {}
        statements: dict[int, _Statement] = {}
        for function, node in _statements(tree, ""):
            body = getattr(node, "body", None)
            last = max(node.lineno, body[0].lineno - 1) if body else node.end_lineno or 0
            statement = statements.get(node.lineno) or _Statement(range(node.lineno, last + 1))
            statements |= dict.fromkeys(statement.lines, statement)
            text = lines[node.lineno - 1].strip()
            place = PortPlace(file, node.lineno, text, function, "", statement.test is None)
            self._add_probes(statement, node, place)
        return statements

    def _add_probes(self, statement: _Statement, node: ast.stmt, place: PortPlace) -> None:
        def site(variable: str) -> int:
            self.steps.places.append(place._replace(variable=variable.upper()))
            return len(self.steps.places) - 1

        if isinstance(node, ast.If | ast.While | ast.For):
            statement.test = site("")
        if isinstance(node, ast.For):
            statement.body = range(node.body[0].lineno, (node.body[-1].end_lineno or 0) + 1)
        if (
            isinstance(node, ast.Return)
            and node.value
            and _name(node.value).upper() != place.function
        ):
            statement.returning = site(place.function)
        for target in _targets(node):
            reader = compile(ast.unparse(target), place.file, "eval")
            statement.settings.append(_Probe(site(_name(target)), reader))


def _is_one_line(statement: _Statement) -> bool:
    """Whether it holds a loop's head and its body, so that each report of the line is a pass."""
    return statement.body is not None and statement.lines.start in statement.body


def _statements(node: ast.AST, function: str) -> Iterator[tuple[str, ast.stmt]]:
    """Each statement within a function, in the order of the source, with that function's name."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef):
            yield from _statements(child, child.name.upper())
            continue
        if function and isinstance(child, ast.stmt):
            yield function, child
        yield from _statements(child, function)


def _targets(node: ast.stmt) -> Iterator[ast.expr]:
    """What a statement sets. One whose reading would call a function is left out."""
    pending: list[ast.expr] = []
    match node:
        case ast.Assign(targets=targets):
            pending += targets
        case ast.AugAssign(target=target) | ast.For(target=target):
            pending.append(target)
        case ast.AnnAssign(target=target, value=ast.expr()):
            pending.append(target)
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=items, attr="append"))):
            pending.append(ast.Subscript(items, ast.Constant(-1)))
    for target in pending:
        if isinstance(target, ast.Tuple | ast.List):
            pending += target.elts
        elif _name(target) and not any(isinstance(part, ast.Call) for part in ast.walk(target)):
            yield target


def _name(target: ast.expr) -> str:
    """The variable's name in `x`, `x[i]`, `common.x` or `common["x"]`."""
    match target:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name.rstrip("_")
        case ast.Subscript(slice=ast.Constant(value=str() as name)):
            return name
        case ast.Subscript(value=container):
            return _name(container)
    return ""
