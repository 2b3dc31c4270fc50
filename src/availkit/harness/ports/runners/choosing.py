"""From the way in which a user names a port to the port."""

from availkit.harness.ports.defaults import DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.routine import NamedPort, Routine
from availkit.harness.ports.runners.commands import CommandPort, ServedPort
from availkit.harness.ports.runners.libraries import LibraryPort, is_library
from availkit.harness.ports.runners.port import Port


def port_named(routine: Routine, named: NamedPort, timeout: float | None) -> Port:
    """Raises InputError if the name is of no port."""
    given = routine, named.target, timeout or DEFAULT_TIMEOUT_SECONDS, named.folder
    if named.kind == "command":
        return CommandPort(*given)
    is_compiled = named.kind == "library" or is_library(named.target)
    return LibraryPort(*given) if is_compiled else ServedPort(*given)
