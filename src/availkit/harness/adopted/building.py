"""Compiling a user's routine, and saying what is amiss where that fails."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from availkit.errors import InputError
from availkit.harness.adopted.interface import Interface
from availkit.harness.fortran.building.bounds import with_open_ended_arguments
from availkit.harness.fortran.building.compiling import (
    Build,
    BuildOptions,
    FortranCode,
    build,
)
from availkit.harness.fortran.building.precision import as_written
from availkit.harness.fortran.compiler import BuildError
from availkit.harness.fortran.reading.library import sources_of
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

#: The libraries that old code most often calls, which are tried when a callee is lacking.
_LIBRARIES = (("-lblas",), ("-llapack", "-lblas"))


@dataclass(frozen=True)
class Builder:
    """Makes the builds whose answers a port is held to."""

    interface: Interface
    code: FortranCode
    checks_bounds: bool

    def reference(self) -> Build:
        """The Fortran as it is compiled."""
        try:
            return build(*self._checked())
        except BuildError as error:
            if error.undefined:
                lines = [*callers_of(self.interface, error.undefined), linking_advice(self.code)]
                raise InputError("\n".join(lines)) from None
            if self.checks_bounds:
                # If the sources are at fault, this names them as the user wrote them.
                build(self.code, BuildOptions())
                raise InputError(
                    f"{error}\nThe Fortran does compile without array bounds checks. To turn them "
                    "off, set check_bounds = false in the TOML file"
                ) from None
            raise

    def as_written(self) -> Build | None:
        """The same with its constants as written, unless that is no different or cannot be had."""
        code, options = self._checked()
        try:
            written, compiled = build(code, as_written(options)), build(code, options)
        except BuildError:
            return None
        is_same = written.executable.read_bytes() == compiled.executable.read_bytes()
        return None if is_same else written

    def _checked(self) -> tuple[FortranCode, BuildOptions]:
        if not self.checks_bounds:
            return self.code, BuildOptions()
        sources = tuple(map(with_open_ended_arguments, self.code.sources))
        return replace(self.code, sources=sources), BuildOptions(("-O0", "-fcheck=bounds"))


def code_of(interface: Interface, entry: Signature, shims: Sequence[SourceFile]) -> FortranCode:
    """The units that a routine needs, with what calls it."""
    library = interface.library
    return FortranCode(
        *(sources_of(interface.needed), (entry,), library.compiler_flags, tuple(shims)),
        libraries=library.flags.libraries,
        include_folders=library.flags.include_folders,
    )


def undefined_callees(interface: Interface) -> list[str]:
    """What the linker would miss, of the procedures that the routine may call."""
    library = interface.library
    called = {
        name.upper()
        for one in interface.reached
        for name in library.mentions(one.unit)
        if library.is_outside(one.scope, name)
    }
    if not called:
        return []
    # The linker alone knows what the libraries hold.
    lines = ["subroutine availkit_nothing", *(f"call {name}" for name in sorted(called)), "end"]
    entry, calling = Signature("availkit_nothing", ()), SourceFile("calls.f90", "\n".join(lines))
    try:
        build(replace(code_of(interface, entry, [calling]), sources=()), BuildOptions())
    except BuildError as error:
        return error.undefined
    return []


def linking_advice(code: FortranCode) -> str:
    """What to do about callees that no source defines."""
    for libraries in _LIBRARIES:
        with suppress(BuildError):
            build(replace(code, libraries=(*code.libraries, *libraries)), BuildOptions())
            return f"This machine's libraries have those: add {json.dumps(libraries)} to `flags`."
    return (
        "Add the file or the folder that defines each to `sources` in the TOML file, or the "
        'library that has it to `flags`, as in ["-llapack"].'
    )


def callers_of(interface: Interface, names: Sequence[str]) -> Iterator[str]:
    """For each name, a sentence with the place that calls it."""
    places: dict[str, str] = {}
    for one in interface.reached:
        for name, line in interface.library.mentions(one.unit).items():
            places.setdefault(
                name.upper(), f"{one.source.name}, line {line}: {one.unit.name} calls"
            )
    for name in names:
        yield f"{places.get(name, 'The Fortran calls')} {name}, which no source defines."
