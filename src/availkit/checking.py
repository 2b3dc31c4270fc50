"""One check of a port, whether of a routine or of a whole program."""

from collections.abc import Callable
from dataclasses import dataclass

from availkit.errors import InputError
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.routine import NamedPort, Routine
from availkit.harness.ports.runners.choosing import port_named
from availkit.harness.ports.runners.port import Port
from availkit.harness.ports.trial import run_trial
from availkit.harness.ports.verdict import PortTrial
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.trial import ProgramTrial, try_program


@dataclass(frozen=True, kw_only=True)
class CheckOptions:
    """As `check-port` has them."""

    cases: int = DEFAULT_CASES
    seed: int = 0
    timeout: float | None = None
    records_only: bool = False
    min_coverage: float | None = None
    keeps_errors: bool = False


def run_check(
    subject: Routine | WholeProgram,
    port: NamedPort | Port | None,
    options: CheckOptions,
    advance: Callable[[int], None] = lambda cases: None,
) -> PortTrial | ProgramTrial:
    """With no port, that of the description. Raises InputError if there is no verdict."""
    port = port or subject.named_port
    if isinstance(subject, WholeProgram):
        if not isinstance(port, NamedPort) or port.kind != "command":
            raise InputError(
                f"{subject.name} is a whole program, so its port is a command that reads the deck. "
                'Give --command, or put port = { command = "..." } in the TOML file'
            )
        return try_program(
            subject,
            port.target,
            port.folder,
            timeout=options.timeout,
            records_only=options.records_only,
            min_coverage=options.min_coverage,
        )
    if port is None:
        key = ', or put port = "FILE.py:NAME" in the TOML file' * (subject.settings is not None)
        raise InputError(
            f"there is no port of {subject.name} to check. Give --function or --command{key}. "
            "--describe says what a port must do"
        )
    return run_trial(
        subject,
        port_named(subject, port, options.timeout) if isinstance(port, NamedPort) else port,
        options.cases,
        options.seed,
        records_only=options.records_only,
        min_coverage=options.min_coverage,
        keeps_errors=options.keeps_errors,
        advance=advance,
    )
