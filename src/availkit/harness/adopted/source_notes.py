"""Where the compiler takes a user's sources otherwise than their author most likely meant."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from availkit.harness.adopted.building import Builder
from availkit.harness.adopted.interface import Interface
from availkit.harness.fortran.building.compiling import compiler_warnings
from availkit.harness.fortran.compiler import BuildError
from availkit.harness.fortran.reading.library import sources_of
from availkit.harness.fortran.reading.long_lines import cut_off_code
from availkit.harness.fortran.reading.references import effects
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.ports.routine import Caveat

_UNINITIALISED = re.compile(
    r"(?m)^(.+?):(\d+):\d+: Warning: '([\w$]+)[^']*' (?:is|may be) used uninit"
)
_MOST_LINES_NAMED = 3


def source_caveats(interface: Interface) -> Iterator[Caveat]:
    """Those that need no case to be run."""
    yield from long_lines(sources_of(interface.needed))
    yield from map(Caveat, bypassed_functions(interface))


def unset_variables(builder: Builder) -> Iterator[Caveat]:
    """The variables that are read and never set. gfortran finds those that are read too early."""
    said = ""
    flags = ("-Wuninitialized", "-Wmaybe-uninitialized", "-fdiagnostics-plain-output")
    with suppress(BuildError):
        said = compiler_warnings(builder.code, flags)
    sources, named = {source.name: source for source in builder.code.sources}, set()
    for file, line, name in _UNINITIALISED.findall(said):
        units = (
            (one for one in sources[file].units if int(line) in one.lines)
            if file in sources
            else ()
        )
        unit = max(units, key=lambda one: one.lines.start, default=None)
        if unit is None or (unit, name) in named:
            continue
        family = [one for one in sources[file].units if unit in (one, one.host) or one is unit.host]
        steps = [effect for one in family for s in one.executable for effect in effects(s)]
        passed = (text for effect in steps if effect.call for text in effect.call.arguments)
        is_set = any(name in effect.sets for effect in steps) or name in passed
        texts = (f"{effect.expression} {effect.call}" for effect in steps)
        if not is_set and any(re.search(rf"(?<![\w$]){re.escape(name)}\b", one) for one in texts):
            named.add((unit, name))
            yield Caveat(
                f"{file}, line {line}: {unit.name} reads {name.upper()}, which is never set. Is it "
                "misspelt? It was taken to be 0, and another compiler may take it to be anything.",
                f"the Fortran reads {name.upper()}, which is never set",
                doubts_the_fortran=True,
            )


def bypassed_functions(interface: Interface) -> Iterator[str]:
    """A sentence on each function of the sources that gfortran replaces with its own."""
    for one in {one.unit: one for one in interface.reached}.values():
        for line, function in interface.library.bypassed(one.scope):
            yield (
                f"{one.source.name}, line {line}: {one.unit.name} does not declare "
                f"{function.name.upper()} EXTERNAL, so it calls gfortran's built-in "
                f"function of that name, and not the one in {function.source.name}."
            )


def long_lines(sources: Sequence[SourceFile]) -> Iterator[Caveat]:
    """That code stands beyond the last column, if any does."""
    cut = [one for source in sources for one in cut_off_code(source)]
    if not cut:
        return
    places = "; ".join(
        f"{one.file}, line {one.line} ({one.text!r})" for one in cut[:_MOST_LINES_NAMED]
    )
    more = f"; and {len(cut) - _MOST_LINES_NAMED} more" if cut[_MOST_LINES_NAMED:] else ""
    yield Caveat(
        f"There is code beyond column {cut[0].columns}, which the compiler leaves out: {places}"
        f'{more}. If it belongs to the routine, add flags = ["-ffixed-line-length-none"] to the '
        "TOML file.",
        f"the code beyond column {cut[0].columns} in {cut[0].file}:{cut[0].line} was left out",
        doubts_the_fortran=True,
    )
