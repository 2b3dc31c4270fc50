"""A procedure that the Fortran is given as an argument, and that the user writes in Python."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import Reference, designated, effects, names
from availkit.harness.fortran.reading.statements import split_outer
from availkit.harness.fortran.reading.symbols import Scope, Variable, extent_of
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.runners.user_functions import failure_in_words
from availkit.wording import counted

_PARAMETER = re.compile(r"(?:(in|out|inout)\s+)?([a-z][\w$]*)\s*(?:\((.+)\))?")
_EXTENT = Variable("extent", "integer", 8)
#: Of two operands, the later here gives its type to the result.
_WIDENING = ("logical", "integer", "real", "complex")


@dataclass(frozen=True)
class CallSite:
    """How the Fortran calls a callback."""

    #: Named after what is passed, with its type. An array has its declared dimensions.
    parameters: tuple[Variable, ...]
    result: Variable | None
    #: By its place, the rank of each parameter that is of assumed shape.
    assumed: Mapping[int, int] = field(default_factory=dict)

    @property
    def is_declared(self) -> bool:
        """Whether an interface gives every parameter's intent and shape."""
        shapes = (dimension for one in self.parameters for dimension in one.dimensions)
        return all(one.intent for one in self.parameters) and not any("*" in one for one in shapes)


@dataclass(frozen=True)
class Callback:
    """A callback as it is described: each parameter has an intent, and an array its shape."""

    name: str
    site: CallSite
    function: Callable[..., Any]

    def answer(self, worker: Worker, scalars: Mapping[str, Any]) -> None:
        """Read the lent arguments, call the user's function, and write back what it gives."""
        parameters = list(enumerate(self.site.parameters))
        values = {
            place: worker.read_lent(place, one, ())
            for place, one in parameters
            if not one.dimensions and one.intent != "out"
        }
        known = {**scalars, **{self.site.parameters[p].name: v.item() for p, v in values.items()}}
        lent = enumerate(self.site.assumed.items(), len(parameters) + bool(self.site.result))
        assumed = {
            place: tuple(worker.read_lent(own, _EXTENT, (rank,)).tolist())
            for own, (place, rank) in lent
        }
        shapes = [assumed.get(place) or self._shape(one, known) for place, one in parameters]
        for place, one in parameters:
            if one.dimensions and one.intent != "out":
                values[place] = worker.read_lent(place, one, shapes[place])
        given = [_for_python(self.site.parameters[p], values[p]) for p in sorted(values)]
        try:
            result = self.function(*given)
        except (Exception, SystemExit) as error:
            raise FortranAbortedError(f"its callback raised {failure_in_words(error)}") from None
        targets = [(p, one, shapes[p]) for p, one in parameters if one.intent != "in"]
        if self.site.result:
            targets.insert(0, (len(parameters), self.site.result, ()))
        try:
            results = [result] if len(targets) == 1 else list(result) if targets else []
            for (place, one, shape), value in zip(targets, results, strict=True):
                if value is None or np.shape(value) != shape:
                    raise ValueError
                worker.write_lent(place, one, value)
        except (TypeError, ValueError):
            wanted = ", ".join(f"{one.name}{list(shape) or ''}" for _, one, shape in targets)
            raise InputError(
                f"the callback {self.name} must return {wanted}, not {result!r:.80}"
            ) from None

    def _shape(self, parameter: Variable, known: Mapping[str, Any]) -> tuple[int, ...]:
        try:
            return tuple(
                max(0, int(evaluate(str(extent_of(one) or one), known.__getitem__)))
                for one in parameter.dimensions
            )
        except ValueError as error:
            raise InputError(f"in the parameters of the callback {self.name}, {error}") from None


def find_call_site(
    library: Library, procedure: Procedure, name: str, depth: int = 8
) -> CallSite | None:
    """By a callback's interface, or else its first call, here or where it is handed on to."""
    if body := _interface_of(library, procedure, name):
        return _declared_site(body)
    steps = (effect for statement in procedure.unit.executable for effect in effects(statement))
    references = [one for effect in steps for one in effect.references()]
    for reference in (one for one in references if one.name == name):
        return _site(procedure.scope, reference)
    for reference in (one for one in references if name in one.arguments and depth):
        callee = next(iter(library.targets(procedure.scope, reference.name)), None)
        place = reference.arguments.index(name)
        inner = callee.arguments[place : place + 1] if callee else ()
        if callee and inner and (site := find_call_site(library, callee, inner[0], depth - 1)):
            return site
    return None


def described(site: CallSite, written: Sequence[Any] | None) -> CallSite:
    """A call site with the user's list of parameters. Raises InputError if that does not fit."""
    if written is None and site.is_declared:
        written = [f"{one.intent} {_declarator(one)}" for one in site.parameters]
    if written is None:
        if site.result is None or any(one.dimensions for one in site.parameters):
            raise InputError(
                "a callback that is a subroutine, or takes an array, needs its parameters listed, "
                'as in parameters = ["n", "x(n)", "out y(n)"]'
            )
        written = [one.name for one in site.parameters]
    if len(written) != len(site.parameters):
        raise InputError(
            f"the Fortran calls this callback with {counted(len(site.parameters), 'argument')}, "
            f"but `parameters` lists {len(written)}"
        )
    parameters = []
    for text, passed in zip(written, site.parameters, strict=True):
        if not (parts := _PARAMETER.fullmatch(str(text).strip().lower())):
            raise InputError(f'{text!r} is not a parameter such as "n", "x(n)" or "out y(n)"')
        unfit = sorted(passed.attributes & {"optional", "allocatable", "pointer", "value"})
        if passed.type not in _WIDENING or (unfit and site.is_declared):
            what = (unfit[0] if passed.type in _WIDENING else passed.type).upper()
            raise InputError(f"a callback cannot take {passed.name}, which is {what}")
        shape = tuple(split_outer(parts[3] or ""))
        parameters.append(replace(passed, name=parts[2], dimensions=shape, intent=parts[1] or "in"))
    return replace(site, parameters=tuple(parameters))


def _declarator(variable: Variable) -> str:
    return variable.name + f"({','.join(variable.dimensions)})" * bool(variable.dimensions)


def _interface_of(library: Library, procedure: Procedure, name: str) -> Scope | None:
    """That of the body in the procedure's own INTERFACE block, or of the one that it names."""
    if body := library.tables.interface_body(procedure.source, procedure.unit, name):
        return body
    for statement in procedure.unit.specification:
        named = re.fullmatch(r"procedure\((\w+)\)(?:.*::)?(.*)", statement.code.lower())
        if named and name in named[2].split(",") and (found := procedure.scope.lookup(named[1])):
            home, symbol = found
            home = (home.module_of(symbol.module) if symbol.module else None) or home
            source = library.source_of(home.unit)
            models = (one.scope for one in library.targets(procedure.scope, named[1]))
            return library.tables.interface_body(source, home.unit, symbol.name) or next(
                models, None
            )
    return None


def _declared_site(body: Scope) -> CallSite:
    parameters = tuple(body.variable(name.lower()) for name in body.unit.arguments)
    assumed = {
        place: len(one.dimensions)
        for place, one in enumerate(parameters)
        if one.dimensions and one.dimensions[0].endswith(":")
    }
    found = body.lookup(body.name) if body.unit.kind == "FUNCTION" else None
    result = found and replace(body.variable(found[1].result or body.name), name="its value")
    if result and (result.dimensions or result.type not in _WIDENING):
        raise InputError("a callback's value must be a single number or a truth value")
    return CallSite(parameters, result, assumed)


def _site(scope: Scope, reference: Reference) -> CallSite:
    parameters = (_passed(scope, text, place) for place, text in enumerate(reference.arguments, 1))
    result = scope.variable(reference.name)
    return CallSite(
        tuple(parameters), None if reference.is_call else replace(result, name="its value")
    )


def _passed(scope: Scope, expression: str, place: int) -> Variable:
    """The type of an actual argument: the widest among its operands."""
    name = "".join(designated(expression)[:1])
    if name and (name == expression or scope.variable(name).dimensions):
        variable = scope.variable(name)
        return variable if name == expression else replace(variable, dimensions=())
    called = re.findall(r"([a-z][\w$]*)\(", expression)
    operands = [
        scope.variable(one)
        for one in names(expression)
        if one not in called or not _is_built_in(scope, one)
    ]
    types = [(one.type, one.kind) for one in operands if one.type in _WIDENING]
    types += [("integer", 4)] if "'" not in expression else []
    types += [("real", 4)] * bool(re.search(r"\d\.|\.\d|\de|float\(|sngl\(", expression))
    types += [("real", 8)] * bool(re.search(r"(?<![a-z])[\d.]+d[-+\d]|dble\(|dfloat\(", expression))
    widest = max(types, key=lambda one: (_WIDENING.index(one[0]), one[1]), default=("character", 1))
    return Variable(f"argument{place}", *widest)


def _is_built_in(scope: Scope, name: str) -> bool:
    found = scope.lookup(name)
    return not found or bool(found[1].attributes & {"INTRINSIC", "INTRINSIC-PROC"})


def _for_python(parameter: Variable, array: Any) -> Any:
    kinds = {"real": float, "complex": complex, "integer": int, "logical": bool}
    converted = array.astype(kinds[parameter.type])
    return converted if parameter.dimensions else converted.item()
