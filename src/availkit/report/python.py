"""The installed Python source of a routine's port and of its modern counterpart."""

import ast
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from types import ModuleType
from typing import Any

from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from availkit.report.computation import computation

_HISTORIC = "availkit.pyport.historic"
_WITH_BODY = (ast.FunctionDef, ast.ClassDef)

#: A module's name, and a name that is defined at its top level.
_Name = tuple[str, str]


@dataclass(frozen=True)
class Definition:
    """A function, class or constant."""

    module: str
    name: str
    text: str
    #: False for a constant or a lambda, which has no checks.
    has_body: bool

    @property
    def computation(self) -> str:
        """The text without argument checks, and with only the docstring's first sentence."""
        return _computation(self.module, self.text) if self.has_body else self.text

    @property
    def path(self) -> str:
        """Its file, from the package's folder."""
        return f"{self.module.removeprefix('availkit.').replace('.', '/')}.py"


def port_source(routine: RestoredRoutine) -> list[Definition]:
    """The port and what it uses, short of routines whose Fortran is not shown beside it."""
    elsewhere = {
        _name_of(other.port) for other in routines().values() if other.units[0] not in routine.units
    }

    def wanted(name: _Name) -> bool:
        return name[0].startswith(_HISTORIC) and name not in elsewhere

    found = _with_helpers([routine.port], wanted)
    return _computation_first(found)


def answers_to(routine: RestoredRoutine) -> set[Definition]:
    """The functions that would give away an exercise to port this routine."""
    return {
        found for found in port_source(routine) if found.name.strip("_").upper() in routine.units
    }


def without_checks(definitions: list[Definition]) -> list[Definition]:
    """Leave out the private helpers that only the checks use."""

    def is_used(found: Definition) -> bool:
        others = (other.computation for other in definitions if other is not found)
        return any(re.search(rf"\b{found.name}\b", text) for text in others)

    helpers = [found for found in definitions[1:] if found.name[0] != "_" or is_used(found)]
    return [*definitions[:1], *helpers]


def modern_source(routine: RestoredRoutine) -> tuple[list[Definition], list[Definition]]:
    """The library's functions, and then the helpers in their own modules that they rest on."""
    functions = routine.modern_code or ((routine.modern,) if routine.modern else ())
    homes = {_name_of(function)[0] for function in functions}
    found = _with_helpers(functions, lambda name: name[0] in homes)
    return found[: len(functions)], found[len(functions) :]


def by_file(definitions: Iterable[Definition]) -> dict[str, list[Definition]]:
    """The definitions under their files, in their order."""
    files: dict[str, list[Definition]] = {}
    for definition in definitions:
        files.setdefault(definition.path, []).append(definition)
    return files


def _computation_first(definitions: list[Definition]) -> list[Definition]:
    """If the port only checks its arguments and passes them on, lead with the function it calls."""
    if not definitions:
        return []
    port, *helpers = definitions
    workers = [found for found in helpers if found.name == f"_{port.name}"]
    match ast.parse(port.computation).body:
        case [ast.FunctionDef(body=[ast.Expr(), ast.Return(ast.Call(ast.Name(called)))])]:
            workers = workers or [found for found in helpers if found.name == called]
    return [*workers, *(found for found in definitions if found not in workers)]


def _with_helpers(
    functions: Iterable[Callable[..., Any]], wanted: Callable[[_Name], bool]
) -> list[Definition]:
    queue = [(_name_of(function), _node_of(function)) for function in functions]
    seen = {name for name, _ in queue}
    for (module, _), node in queue:
        for name in _names_used(module, node):
            if name not in seen and wanted(name) and name[1] in _definitions(name[0]):
                seen.add(name)
                queue.append((name, _definitions(name[0])[name[1]]))
    # Constants that are assigned together share a statement.
    unique = {
        id(node): Definition(*name, _text(name[0], node), isinstance(node, _WITH_BODY))
        for name, node in queue
    }
    return list(unique.values())


def _names_used(module: str, node: ast.AST) -> Iterator[_Name]:
    namespace = vars(sys.modules[module])
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and part.id in namespace:
            value = namespace[part.id]
            yield _name_of(value) if inspect.isfunction(value) else (module, part.id)
        elif isinstance(part, ast.Attribute) and isinstance(part.value, ast.Name):
            owner = namespace.get(part.value.id)
            if isinstance(owner, ModuleType):
                yield owner.__name__, part.attr


def _bare(function: Callable[..., Any]) -> Any:
    """The function behind any partial, decorator, or adapter that closes over it."""
    if isinstance(function, partial):
        return _bare(function.func)
    bare = inspect.unwrap(function)
    enclosed = (cell.cell_contents for cell in getattr(bare, "__closure__", None) or ())
    return next(map(_bare, filter(inspect.isfunction, enclosed)), bare)


def _name_of(function: Callable[..., Any]) -> _Name:
    return _bare(function).__module__, _bare(function).__name__


def _node_of(function: Callable[..., Any]) -> ast.stmt | ast.expr:
    module, name = _name_of(function)
    if name in _definitions(module):
        return _definitions(module)[name]
    line = _bare(function).__code__.co_firstlineno
    nested = (
        n for n in ast.walk(_parsed(module)[1]) if isinstance(n, ast.Lambda | ast.FunctionDef)
    )
    return next(node for node in nested if node.lineno == line)


def _text(module: str, node: ast.stmt | ast.expr) -> str:
    if isinstance(node, ast.expr):
        return ast.unparse(node)
    lines = _parsed(module)[0]
    start = min(part.lineno for part in (node, *getattr(node, "decorator_list", ()))) - 1
    while start and lines[start - 1].startswith("#"):
        start -= 1
    return "\n".join(lines[start : node.end_lineno])


@cache
def _computation(module: str, text: str) -> str:
    return computation(text, vars(sys.modules[module]))


@cache
def _definitions(module: str) -> dict[str, ast.stmt]:
    found: dict[str, ast.stmt] = {}
    for node in _parsed(module)[1].body:
        if isinstance(node, _WITH_BODY):
            found[node.name] = node
        elif isinstance(node, ast.Assign):
            found |= {n.id: node for n in ast.walk(node.targets[0]) if isinstance(n, ast.Name)}
    return found


@cache
def _parsed(module: str) -> tuple[list[str], ast.Module]:
    source = inspect.getsource(sys.modules[module])
    return source.splitlines(), ast.parse(source)
