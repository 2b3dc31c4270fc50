"""From a description's file to a routine that the engine can check."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from availkit.errors import InputError
from availkit.harness.adopted.building import bypassed_functions, code_of, reference_build
from availkit.harness.adopted.callbacks import Callback, described, find_call_site
from availkit.harness.adopted.calling import Caller, CompilerMissingError
from availkit.harness.adopted.description import Description, read_description
from availkit.harness.adopted.interface import Interface, Role, obstacles
from availkit.harness.adopted.known_cases import known_cases
from availkit.harness.adopted.ranges import Ranges
from availkit.harness.adopted.shim import shim_signature, shim_source
from availkit.harness.adopted.slots import make_slots
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.ports.records.format import read_record
from availkit.harness.ports.routine import DOUBLE, SINGLE, Case, FortranBinding, Provenance, Routine
from availkit.harness.ports.runners.user_functions import failure_in_words, load_function, plain
from availkit.suggestions import did_you_mean

#: The likeliest reason why a file shows no routine.
FORMS = (
    "Check the file's suffix: .f90, .f95, .f03, .f08 and .f18 are read as free-form Fortran, "
    "and any other as fixed-form"
)
_DEFAULT_TIME_LIMIT = 1.0


def load_routine(name: str) -> Routine:
    """The routine that a TOML file describes. Where its sources are gone, its record will do."""
    description = read_description(Path(name))
    missing = [
        one for one in description.settings["sources"] if not description.beside(one).exists()
    ]
    if not missing:
        return _from_sources(description)
    if not _record_path(description).exists():
        raise description.error(
            ("sources",), f"the source {description.beside(missing[0])} does not exist"
        )
    return _from_record(description, f"The source {missing[0]} is missing")


def supported_procedure(library: Library, name: str) -> Procedure:
    """Raises InputError if the sources lack it, or it has what cannot be passed."""
    procedure = library.procedure(name)
    if procedure is None:
        others = [one.upper() for one in library.likely_names() if one != name.lower()]
        hint = did_you_mean(name.upper(), others) if others else f". {FORMS}"
        raise InputError(f"the sources have no subroutine or function {name.upper()}{hint}")
    if found := list(obstacles(procedure)):
        raise InputError(f"{procedure.place}: {name.upper()} is not supported: {'; '.join(found)}")
    return procedure


def _from_sources(description: Description) -> Routine:
    settings = description.settings
    interface = _interface(description)
    generator = _generator(description)
    slots = make_slots(
        description, interface, generator(np.random.default_rng(0)) if generator else ()
    )
    callbacks = list(_callbacks(description, interface))
    by_name = {slot.name: slot for slot in slots}
    inputs = [slot for slot in slots if slot.is_input]
    outputs = list(dict.fromkeys(name.lower() for name in settings["outputs"]))
    ranges = Ranges(inputs, generator)

    code = code_of(interface, shim_signature(slots), shim_source(interface, slots, callbacks))
    code = replace(code, cpu_seconds=float(settings.get("time_limit", _DEFAULT_TIME_LIMIT)))
    checks_bounds = settings.get("check_bounds", True)
    building = partial(reference_build, interface, code, checks_bounds=checks_bounds)
    caller = Caller(slots, outputs, callbacks, building)
    kinds = {slot.variable.kind for slot in slots if slot.variable.type in ("real", "complex")}

    def generate(rng: np.random.Generator) -> Case:
        try:
            case = ranges.generate(rng)
            caller.check(case)
        except InputError as error:
            if generator is None or str(error).startswith(str(description.path)):
                raise
            raise description.error(("generator",), f"in a generated case, {error}") from None
        return case

    routine: Routine = replace(
        _outline(description, SINGLE if 4 in kinds else DOUBLE),
        origin=interface.procedure.place,
        source=interface.procedure.source.name,
        units=tuple(dict.fromkeys(scope.unit.name for scope in interface.scopes)),
        inputs=tuple(slot.field(as_input=True) for slot in inputs),
        outputs=tuple(by_name[name].field(as_input=False) for name in outputs),
        legacy=caller.legacy,
        published=cache(partial(known_cases, description, ranges, lambda: routine)),
        generate=generate,
        fortran=FortranBinding(lambda: code, caller.call, caller.prepare),
        domain=ranges,
        notes=lambda: [*bypassed_functions(interface), *caller.notes()],
    )
    return routine


def _from_record(description: Description, reason: str) -> Routine:
    path = _record_path(description)
    record = read_record(path)
    if record.interface is None or not record.cases:
        raise InputError(f"{path}, line 1: this is not a record that was made from a TOML file")

    def legacy(**case: Any) -> NoReturn:
        raise CompilerMissingError(reason)

    return replace(
        _outline(description, SINGLE if record.interface.is_single else DOUBLE),
        inputs=record.interface.inputs,
        outputs=record.interface.outputs,
        legacy=legacy,
        published=lambda: [record.cases[0].case],
        notes=lambda: [f"{reason}."],
    )


def _outline(description: Description, precision: float) -> Routine:
    """What the description says by itself."""
    name = description.settings["routine"].upper()
    entries = description.arguments.items()
    return Routine(
        name=str(description.path),
        summary=f"Your Fortran routine {name}",
        provenance=Provenance.ADOPTED,
        origin=str(_record_path(description)),
        source="",
        units=(name,),
        formula="",
        inputs=(),
        outputs=(),
        legacy=dict,
        port=None,
        tolerance=float(description.settings.get("tolerance", precision)),
        precision=precision,
        published=tuple,
        generate=lambda rng: {},
        record=_record_path(description),
        callbacks={
            n: str(description.beside(one["callback"]).absolute())
            for n, one in entries
            if "callback" in one
        },
    )


def _record_path(description: Description) -> Path:
    return description.path.with_suffix(".record.jsonl")


def _interface(description: Description) -> Interface:
    settings = description.settings
    library = Library(
        [description.beside(one) for one in settings["sources"]], description.path.parent
    )

    def procedure(key: str, name: str) -> Procedure:
        try:
            return supported_procedure(library, name)
        except InputError as error:
            raise description.error((key,), str(error)) from None

    setup = [procedure("setup", name) for name in settings.get("setup", ())]
    return Interface(library, procedure("routine", settings["routine"]), setup)


def _generator(description: Description) -> Callable[[np.random.Generator], Case] | None:
    if "generator" not in description.settings:
        return None
    try:
        function = load_function(str(description.beside(description.settings["generator"])))
    except InputError as error:
        raise description.error(("generator",), str(error)) from None

    def generate(rng: np.random.Generator) -> Case:
        try:
            inputs = function(rng)
        except (Exception, SystemExit) as error:
            raise description.error(
                ("generator",), f"the generator raised {failure_in_words(error)}"
            ) from None
        if not isinstance(inputs, Mapping):
            raise description.error(
                ("generator",), f"the generator must return a dict, not {inputs!r:.60}"
            )
        return {name.lower(): value for name, value in plain(inputs).items()}

    return generate


def _callbacks(description: Description, interface: Interface) -> Iterator[Callback]:
    for member in (one for one in interface.members.values() if one.role is Role.CALLBACK):
        name, entry = member.name, description.arguments.get(member.name, {})
        if "optional" in member.variable.attributes and not entry:
            continue
        owner = next(
            one for one in (*interface.setup, interface.procedure) if name in one.arguments
        )
        try:
            if "callback" not in entry:
                raise InputError(f'{name} is a procedure, so give it a callback = "FILE.py:NAME"')
            function = load_function(str(description.beside(entry["callback"]).absolute()))
            if (site := find_call_site(interface.library, owner, name)) is None:
                raise InputError(f"no source calls {name}, so its parameters are not known")
            yield Callback(name, described(site, entry.get("parameters")), function)
        except InputError as error:
            raise description.error(("arguments", name), str(error)) from None
