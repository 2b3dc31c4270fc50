"""Compiling a user's routine, and saying what is amiss where that fails."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
from availkit.harness.fortran.building.precision import as_written
from availkit.harness.fortran.reading.library import sources_of
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

_FLAGS = (
    *("-std=legacy", "-ffp-contract=off", "-fallow-invalid-boz", "-fdollar-ok"),
    *("-fd-lines-as-comments", "-ffree-line-length-none"),
)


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
                advice = (
                    "Add the file or the folder that defines each to `sources` in the TOML file."
                )
                lines = [*callers_of(self.interface, error.undefined), advice]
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


def code_of(interface: Interface, entry: Signature, shim: SourceFile) -> FortranCode:
    """The units that a routine needs, with what calls it."""
    flags = (*_FLAGS, *interface.library.flags)
    return FortranCode(sources_of(interface.needed), (entry,), flags, (shim,))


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


def callers_of(interface: Interface, names: Sequence[str]) -> Iterator[str]:
    """For each name, a sentence with the place that calls it."""
    places: dict[str, str] = {}
    for outer, source in interface.needed.items():
        for unit in (unit for unit in source.units if outer in (unit, unit.host)):
            for name, line in interface.library.called_names(unit).items():
                places.setdefault(name.upper(), f"{source.name}, line {line}: {unit.name} calls")
    for name in names:
        yield f"{places.get(name, 'The Fortran calls')} {name}, which no source defines."
