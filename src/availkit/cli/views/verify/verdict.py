"""The last lines: what failed, or that nothing did."""

from availkit.cli.terminal import folded, print_paragraph, print_text
from availkit.cli.views.verify.parts import total_score
from availkit.harness.ports.cases import replay_command
from availkit.harness.tables.tallies import AGREEMENTS, outcome_of
from availkit.publications.port_agreement import PortAgreement
from availkit.publications.verification import Verification
from availkit.wording import counted
from availkit.wrappers.extension import is_built

_FAILURES_SHOWN = 5
_STORED = "'s stored answers"


def print_verdict(found: Verification, *, in_full: bool) -> None:
    """Unless `in_full`, only the first few failures are listed."""
    failures = [line for port in found.failed_ports for line in port_failures(port)]
    failures += [
        folded(f"{c.table}, row {c.row!r}, column {c.column!r}: {'; '.join(c.failures.values())}")
        for c in found.failed_cells
    ]
    shown = failures if in_full else failures[:_FAILURES_SHOWN]
    for failure in shown:
        print_text(failure)
    if len(shown) < len(failures):
        print_text(f"... and {len(failures) - len(shown):,} more, which --all lists.")
    print_paragraph(verdict_text(found))


def port_failures(port: PortAgreement) -> list[str]:
    """Nothing if it agrees, and otherwise the command that shows the difference."""
    if port.failing_case is None:
        return []
    return [
        f"{port.routine.name}: port and Fortran disagree on {port.score.disagreements} of "
        f"{counted(port.score.cases, 'input')}, such as\n"
        f"  {replay_command(port.routine, port.failing_case)}"
    ]


def verdict_text(found: Verification) -> str:
    """A pass needs something to have been computed."""
    numbers = counted(len(found.cells), "printed number")
    if found.has_failed:
        failed = [counted(len(found.failed_ports), "port")] * bool(found.failed_ports)
        failed += [f"{len(found.failed_cells):,} of {numbers}"] * bool(found.failed_cells)
        return f"FAILED: {', and '.join(failed)}."
    if not found.ports and not any(result.is_computed for result in found.tables):
        return f"NOT COMPUTED: we can compute none of the {numbers}. The errata say why."

    claims = []
    if found.ports:
        subject = "the port" if len(found.ports) == 1 else "every port"
        claims.append(f"{subject} agrees with its Fortran{'' if is_built() else _STORED}")
    if found.cells:
        claims.append(f"the {numbers} in {counted(len(found.tables), 'table')} are accounted for")
    sentences = [f"PASSED: {', and '.join(claims)}."]
    if found.cells and not any(outcome_of(cell) in AGREEMENTS for cell in found.cells):
        sentences.append("But none of them confirms a method.")
    if blank := sum(not result.is_computed for result in found.tables):
        sentences.append(f"In {counted(blank, 'table')} we can compute nothing.")
    if noisy := total_score(found.ports.values()).too_noisy:
        sentences.append(f"On {counted(noisy, 'input')}, rounding error swamps the comparison.")
    if not is_built():
        sentences.append("The Fortran did not run.")
    return " ".join(sentences)
