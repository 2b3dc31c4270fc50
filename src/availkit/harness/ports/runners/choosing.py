"""From the way in which a user names a port to the port."""

from availkit.harness.ports.defaults import DEFAULT_TIMEOUT_SECONDS
from availkit.harness.ports.routine import NamedPort, Routine
from availkit.harness.ports.runners.commands import CommandPort, ServedPort
from availkit.harness.ports.runners.libraries import LibraryPort, names_a_library
from availkit.harness.ports.runners.port import Port


def port_named(routine: Routine, named: NamedPort, timeout: float | None) -> Port:
    """Raises InputError if the name is of no port."""
    given = routine, named.target, timeout or DEFAULT_TIMEOUT_SECONDS, named.folder
    if named.kind == "command":
        return CommandPort(*given)
    return LibraryPort(*given) if names_a_library(named) else ServedPort(*given)
