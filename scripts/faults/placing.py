"""Plant faults in line-for-line ports, and count how often check-port names the right line."""

import random
import tempfile
from collections import Counter
from importlib import import_module
from pathlib import Path
from runpy import run_path

import click

from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.runners.port import Symptom
from availkit.harness.ports.trial import run_trial
from availkit.publications.catalogue import routines
from scripts.faults.apart import EndlessError, cpu_limit, each_apart
from scripts.faults.literal import PORTS
from scripts.faults.planting import PlantedFault, python_faults

_NEAR, _CASES, _CPU_SECONDS = 3, 20, 30
_OUTCOMES = ("exact line", f"within {_NEAR} lines", "further off", "not placed")


def source_of(name: str) -> str:
    """The text of a routine's line-for-line port."""
    return Path(import_module(f"scripts.faults.literal.{PORTS[name]}").__file__ or "").read_text()


def outcome(task: tuple[str, PlantedFault]) -> str:
    """How near to a fault the report points."""
    name, fault = task
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "faulty.py")
        path.write_text(fault.planted(source_of(name), fixed_form=False))
        routine = routines()[name]
        try:
            with cpu_limit(_CPU_SECONDS):
                port = FunctionPort(routine, run_path(str(path))["port"])
                failure = run_trial(routine, port, _CASES).failure
        except EndlessError:
            return "endless"
    if failure is None:
        return "harmless"
    if failure.fault.symptom is not Symptom.WRONG:
        return "crashes"
    if not (found := failure.findings and failure.findings.divergence):
        return _OUTCOMES[3]
    distance = abs(found.port.line - fault.line)
    return _OUTCOMES[(distance > 0) + (distance > _NEAR)]


@click.command(help=__doc__)
@click.option("--per-port", default=20, show_default=True, help="Faults in each port, at most.")
@click.option("--seed", default=0, show_default=True)
@click.option("--only", multiple=True, type=click.Choice(list(PORTS)))
@click.option("--jobs", default=2, show_default=True)
def main(per_port: int, seed: int, only: tuple[str, ...], jobs: int) -> None:
    tasks = []
    for name in only or PORTS:
        faults = list(python_faults(source_of(name)))
        chosen = random.Random(f"{seed} {name}").sample(faults, min(per_port, len(faults)))
        tasks += [(name, fault) for fault in chosen]
    routines()
    counts: Counter[str] = Counter()
    for (name, fault), found in zip(tasks, each_apart(outcome, tasks, jobs), strict=True):
        counts[found] += 1
        click.echo(f"{found:16}{name}:{fault.line} {fault.changed_line(source_of(name)).strip()}")
    wrong = sum(counts[found] for found in _OUTCOMES)
    click.echo(f"\n{len(tasks)} faults, of which {wrong} give a wrong answer: {dict(counts)}")
    click.echo(f"{(counts[_OUTCOMES[0]] + counts[_OUTCOMES[1]]) / wrong:.0%} within {_NEAR} lines")


if __name__ == "__main__":
    main()
