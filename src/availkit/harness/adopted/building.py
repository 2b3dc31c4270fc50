"""Compiling a user's routine, and saying what is amiss where that fails."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from availkit.errors import InputError
from availkit.harness.adopted.interface import Interface
from availkit.harness.fortran.building.bounds import with_open_ended_arguments
from availkit.harness.fortran.building.compiling import (
    Build,
    BuildError,
    BuildOptions,
    FortranCode,
    build,
)
from availkit.harness.fortran.reading.library import sources_of
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

_FLAGS = (
    *("-std=legacy", "-ffp-contract=off", "-fallow-invalid-boz", "-fdollar-ok"),
    *("-fd-lines-as-comments", "-ffree-line-length-none"),
)


def code_of(interface: Interface, entry: Signature, shim: SourceFile) -> FortranCode:
    """Local variables start at 0 and, in fixed form, are saved: old code often counts on that."""
    storage = "-fno-automatic" if interface.procedure.source.is_fixed_form else "-finit-local-zero"
    return FortranCode(sources_of(interface.needed), (entry,), (*_FLAGS, storage), (shim,))


def reference_build(interface: Interface, code: FortranCode, *, checks_bounds: bool) -> Build:
    """The build whose answers a port is held to."""
    try:
        if checks_bounds:
            sources = tuple(map(with_open_ended_arguments, code.sources))
            return build(replace(code, sources=sources), BuildOptions(("-O0", "-fcheck=bounds")))
        return build(code, BuildOptions())
    except BuildError as error:
        if error.undefined:
            advice = "Add the file or the folder that defines each to `sources` in the TOML file."
            raise InputError("\n".join([*callers_of(interface, error.undefined), advice])) from None
        if checks_bounds:
            # If the sources are at fault, this names them as the user wrote them.
            build(code, BuildOptions())
            raise InputError(
                f"{error}\nThe Fortran does compile without array bounds checks. To turn them off, "
                "set check_bounds = false in the TOML file"
            ) from None
        raise


def undefined_callees(interface: Interface) -> list[str]:
    """What the linker misses. It alone knows which functions are the compiler's own."""
    nothing = SourceFile("availkit_shim.f90", "subroutine availkit_nothing\nend\n")
    try:
        build(code_of(interface, Signature("availkit_nothing", ()), nothing), BuildOptions())
    except BuildError as error:
        if not error.undefined:
            raise
        return error.undefined
    return []


def bypassed_functions(interface: Interface) -> Iterator[str]:
    """A sentence on each function of the sources that gfortran replaces with its own."""
    library = interface.library
    for outer, source in interface.needed.items():
        units = (unit for unit in source.units if outer in (unit, unit.host))
        for scope in filter(None, map(library.scope, units)):
            for line, function in library.bypassed(scope):
                yield (
                    f"{source.name}, line {line}: {scope.unit.name} does not declare "
                    f"{function.name.upper()} EXTERNAL, so it calls gfortran's built-in "
                    f"function of that name, and not the one in {function.source.name}."
                )


def callers_of(interface: Interface, names: Sequence[str]) -> Iterator[str]:
    """For each name, a sentence with the place that calls it."""
    places: dict[str, str] = {}
    for outer, source in interface.needed.items():
        for unit in (unit for unit in source.units if outer in (unit, unit.host)):
            for name, line in interface.library.called_names(unit).items():
                places.setdefault(name.upper(), f"{source.name}, line {line}: {unit.name} calls")
    for name in names:
        yield f"{places.get(name, 'The Fortran calls')} {name}, which no source defines."
