"""A procedure that the Fortran is given as an argument, and that the user writes in Python."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.fortran.reading.declarations import Scope, Variable
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import Reference, designated, effects, names
from availkit.harness.fortran.reading.statements import split_outer
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.runners.user_functions import failure_in_words
from availkit.wording import counted

_PARAMETER = re.compile(r"(?:(in|out|inout)\s+)?([a-z][\w$]*)\s*(?:\((.+)\))?")
#: Of two operands, the later here gives its type to the result.
_WIDENING = ("logical", "integer", "real", "complex")


@dataclass(frozen=True)
class CallSite:
    """How the Fortran calls a callback."""

    #: Named after what is passed, with its type. An array has its declared dimensions.
    parameters: tuple[Variable, ...]
    result: Variable | None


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
        shapes = [self._shape(one, known) for _, one in parameters]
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
                max(0, int(evaluate(one, known.__getitem__))) for one in parameter.dimensions
            )
        except ValueError as error:
            raise InputError(f"in the parameters of the callback {self.name}, {error}") from None


def find_call_site(
    library: Library, procedure: Procedure, name: str, depth: int = 8
) -> CallSite | None:
    """The first call of a callback, in a procedure or in one that it is handed on to."""
    steps = (effect for statement in procedure.unit.executable for effect in effects(statement))
    references = [one for effect in steps for one in effect.references()]
    for reference in (one for one in references if one.name == name):
        return _site(procedure.scope, reference)
    for reference in (one for one in references if name in one.arguments and depth):
        callee, place = library.procedure(reference.name), reference.arguments.index(name)
        inner = callee.arguments[place : place + 1] if callee else ()
        if callee and inner and (site := find_call_site(library, callee, inner[0], depth - 1)):
            return site
    return None


def described(site: CallSite, written: Sequence[Any] | None) -> CallSite:
    """A call site with the user's list of parameters. Raises InputError if that does not fit."""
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
        if passed.type not in _WIDENING:
            raise InputError(
                f"a callback cannot take {passed.name}, which is {passed.type.upper()}"
            )
        shape = tuple(split_outer(parts[3] or ""))
        parameters.append(replace(passed, name=parts[2], dimensions=shape, intent=parts[1] or "in"))
    return CallSite(tuple(parameters), site.result)


def _site(scope: Scope, reference: Reference) -> CallSite:
    parameters = (_passed(scope, text, place) for place, text in enumerate(reference.arguments, 1))
    result = scope.variable(reference.name)
    if result.type.startswith("procedure") or _has_interface(scope, reference.name):
        # Its type stands in an interface, which we do not read. The arguments' is the likeliest.
        result = replace(_passed(scope, "+".join(reference.arguments), 0), dimensions=())
    return CallSite(
        tuple(parameters), None if reference.is_call else replace(result, name="its value")
    )


def _has_interface(scope: Scope, name: str) -> bool:
    return any(f"FUNCTION{name.upper()}(" in statement.code for statement in scope.unit.nested)


def _passed(scope: Scope, expression: str, place: int) -> Variable:
    """The type of an actual argument: the widest among its operands."""
    if (name := designated(expression)) and (name == expression or scope.variable(name).dimensions):
        variable = scope.variable(name)
        return variable if name == expression else replace(variable, dimensions=())
    called = re.findall(r"([a-z][\w$]*)\(", expression)
    operands = [
        scope.variable(one) for one in names(expression) if one not in called or scope.home_of(one)
    ]
    types = [(one.type, one.kind) for one in operands if one.type in _WIDENING]
    types += [("integer", 4)] if "'" not in expression else []
    types += [("real", 4)] * bool(re.search(r"\d\.|\.\d|\de|float\(|sngl\(", expression))
    types += [("real", 8)] * bool(re.search(r"(?<![a-z])[\d.]+d[-+\d]|dble\(|dfloat\(", expression))
    widest = max(types, key=lambda one: (_WIDENING.index(one[0]), one[1]), default=("character", 1))
    return Variable(f"argument{place}", *widest)


def _for_python(parameter: Variable, array: Any) -> Any:
    kinds = {"real": float, "complex": complex, "integer": int, "logical": bool}
    converted = array.astype(kinds[parameter.type])
    return converted if parameter.dimensions else converted.item()
