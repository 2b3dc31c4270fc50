"""From a description's file to a routine that the engine can check."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from availkit.errors import InputError
from availkit.harness.adopted.build_advice import with_advice
from availkit.harness.adopted.building import Builder, code_of
from availkit.harness.adopted.callbacks import Callback, described, find_call_site
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.description import SIZES, Description
from availkit.harness.adopted.fields import input_fields, output_fields, parameters_of
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Role, obstacles
from availkit.harness.adopted.routine import AdoptedRoutine
from availkit.harness.adopted.rules import sequence_of, tolerances_of, validity_of
from availkit.harness.adopted.shim.entry import Shim
from availkit.harness.adopted.slots import make_slots
from availkit.harness.adopted.source_notes import source_caveats
from availkit.harness.fortran.compiler import BuildError, NoCompilerError, has_compiler
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.ports.nesting import flattened
from availkit.harness.ports.records.format import RecordedFields, read_record
from availkit.harness.ports.routine import DOUBLE, SINGLE, Case, Caveat
from availkit.harness.ports.runners.user_functions import failure_in_words, load_function, plain
from availkit.suggestions import did_you_mean

#: The likeliest reason why a file shows no routine.
FORMS = "If a file was read in the wrong form, give the flag -ffree-form or -ffixed-form"
_DEFAULT_TIME_LIMIT = 1.0


def load_routine(description: Description) -> AdoptedRoutine:
    """The routine that a TOML file describes. With no sources or compiler, its record will do."""
    name = description.path
    sources = map(description.beside, description.settings["sources"])
    missing = next((one for one in sources if not one.exists()), None)
    if description.record.exists() and (missing or not has_compiler()):
        return _from_record(description, missing)
    if missing:
        raise description.error(("sources",), f"the source {missing} does not exist")
    try:
        return from_sources(description, _interface(description))
    except NoCompilerError as error:
        raise InputError(
            f"{name} cannot be used: {error}, and it has no record of stored answers. "
            f"`availkit record {name}` makes one, on a machine with gfortran"
        ) from None
    except BuildError as error:
        attempt = partial(_interface, description)
        raise with_advice(error, attempt, "add {toml} to `flags` in the TOML file") from None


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


def from_sources(description: Description, interface: Interface) -> AdoptedRoutine:
    """The routine of a description, whose sources have been read."""
    settings, generator = description.settings, _generator(description)
    slots = make_slots(
        description, interface, flattened(generator(np.random.default_rng(0))) if generator else {}
    )
    callbacks = list(_callbacks(description, interface))
    shim = Shim(interface, slots, callbacks)
    code = replace(
        code_of(interface, shim.signature, shim.sources),
        cpu_seconds=float(settings.get("time_limit", _DEFAULT_TIME_LIMIT)),
        additions=shim.additions,
        files=description.files(),
    )
    builder = Builder(interface, code, settings.get("check_bounds", True))
    inputs = input_fields(slots)
    set_up = {
        name for s in slots if s.name in interface.set_up_arguments for name in s.depends_on()
    }
    set_up |= interface.set_up_arguments
    fields = RecordedFields(
        inputs,
        output_fields(slots, description.output_variables),
        any(one.variable.kind == 4 and one.variable.type in ("real", "complex") for one in slots),
        tuple(one.name for one in inputs if one.name in set_up),
        parameters_of(slots, bool(callbacks)),
    )
    routine: AdoptedRoutine = AdoptedRoutine(
        **_described(description, fields),
        origin=interface.procedure.place,
        source=interface.procedure.source.name,
        source_names=tuple(source.name for source in code.sources),
        units=tuple(dict.fromkeys(scope.unit.name for scope in interface.scopes)),
        generate=generator,
        fortran=Caller(lambda: routine, slots, callbacks, builder),
        source_caveats=partial(source_caveats, interface),
    )
    return routine


def _from_record(description: Description, missing: Path | None) -> AdoptedRoutine:
    path = description.record
    record = read_record(path)
    if record.interface is None or not record.cases:
        raise InputError(f"{path}, line 1: this is not a record that was made from a TOML file")
    recorded = {one.name: one for one in record.interface.outputs}
    outputs = tuple(recorded[name] for name in description.output_variables if name in recorded)
    caveats = [Caveat(f"The source {missing.name} is missing.")] if missing else []
    return AdoptedRoutine(
        **_described(description, replace(record.interface, outputs=outputs)),
        origin=str(path),
        source=description.settings["sources"][0],
        source_names=tuple((record.settings or {}).get("source_files", ())),
        units=(description.settings["routine"].upper(),),
        source_caveats=lambda: caveats,
    )


def _described(description: Description, fields: RecordedFields) -> dict[str, Any]:
    """What follows from a description and its fields, with the sources or without."""
    usual, given = SINGLE if fields.is_single else DOUBLE, description.settings.get("tolerance", {})
    return {
        "name": str(description.path),
        "summary": f"Your Fortran routine {description.settings['routine'].upper()}",
        "description": description,
        "inputs": fields.inputs,
        "outputs": fields.outputs,
        "has_single": fields.is_single,
        "tolerance": usual if isinstance(given, dict) else float(given),
        "tolerances": tolerances_of(description, fields.outputs, usual),
        "valid_if": validity_of(description, fields.outputs),
        "sequence": sequence_of(description, fields.shared),
        "sizes": frozenset(description.settings[SIZES]),
        "parameters": fields.parameters,
        "named_port": description.port(),
        "record": description.record,
    }


def _interface(description: Description, more_flags: Sequence[str] = ()) -> Interface:
    settings = description.settings
    library = description.library(more_flags)

    def procedure(key: str, name: str) -> Procedure:
        try:
            return supported_procedure(library, name)
        except BuildError:
            raise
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
