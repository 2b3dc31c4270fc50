"""Plant faults one at a time, in a copy of the project, and report what catches each."""

import json
import queue
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import click

from availkit.harness.ports.agreement import differences
from availkit.publications.catalogue import routines
from scripts.builds import ROOT, Installation
from scripts.faults.planting import PlantedFault, fortran_faults, python_faults

# A check that takes this long has been caught in a loop. The deep probe does ten times the work.
_HANG_SECONDS = 60
_PROBE = ("-m", "scripts.faults.probe")
_HOLE = "MISSED"


@dataclass(frozen=True)
class Target:
    """A file to plant faults in, and the Fortran files of the routines that it serves."""

    path: str
    sources: tuple[str, ...]

    @property
    def side(self) -> str:
        return "legacy" if self.path.endswith(".f") else "port"

    @property
    def text(self) -> str:
        return (ROOT / self.path).read_text()

    @property
    def publications(self) -> list[str]:
        return sorted({source.partition("/")[0] for source in self.sources})


def targets() -> Iterator[Target]:
    """Each Fortran file and each module of the port."""
    by_module: dict[str, set[str]] = defaultdict(set)
    for routine in routines().values():
        by_module[routine.legacy.__module__.rpartition(".")[2]].add(routine.source)
    for sources in by_module.values():
        for source in sorted(sources):
            yield Target(f"legacy_fortran/{source}", tuple(sorted(sources)))
    port = ROOT / "pyport/historic"
    for path in sorted(port.glob("[a-z]*.py")):
        users = [
            name
            for name in by_module
            if name == path.stem or f"historic.{path.stem} " in (port / f"{name}.py").read_text()
        ]
        sources = {source for name in users or by_module for source in by_module[name]}
        yield Target(str(path.relative_to(ROOT)), tuple(sorted(sources)))


def choose(per_unit: int, seed: int) -> Iterator[tuple[Target, PlantedFault]]:
    """Some faults in every routine: a kind at random, and then one of that kind."""
    for target in targets():
        finder = fortran_faults if target.side == "legacy" else python_faults
        by_unit: dict[str, list[PlantedFault]] = defaultdict(list)
        for fault in finder(target.text):
            by_unit[fault.unit].append(fault)
        for unit, faults in by_unit.items():
            rng = random.Random(f"{seed} {target.path} {unit}")
            for _ in range(min(per_unit, len(faults))):
                kind = rng.choice(sorted({fault.kind for fault in faults}))
                fault = rng.choice([fault for fault in faults if fault.kind == kind])
                faults.remove(fault)
                yield target, fault


class Bench:
    """A copy of the project with its own build, whose bounds checks expose an overrun."""

    def __init__(self, folder: Path) -> None:
        self._source = folder / "source"
        ignored = shutil.ignore_patterns(".*", "build", "dist", "__pycache__")
        shutil.copytree(ROOT, self._source, symlinks=True, ignore=ignored)
        self._build = Installation(self._source, folder, "-Dchecked=true")
        self._sound_answers = cache(self._answers)

    def outcome(self, target: Target, fault: PlantedFault) -> str:
        """What catches a fault or, if nothing does, whether it changes any result."""
        self._install(target, fault.planted(target.text, fixed_form=target.side == "legacy"))
        try:
            if catchers := self.catchers(target):
                return " and ".join(catchers)
            faulty = self._answers(target)
        finally:
            self._install(target, target.text)
        return _effect(self._sound_answers(target), faulty)

    def catchers(self, target: Target) -> list[str]:
        """The checks that fail as things stand."""
        checks = {
            "verify": ("-m", "availkit", "verify", *target.publications),
            "sweep": (*_PROBE, "sweep", *target.sources),
        }
        return [name for name, arguments in checks.items() if self._output(*arguments) is None]

    def _answers(self, target: Target) -> Any:
        arguments = (*_PROBE, "answers", target.side, *target.sources)
        return json.loads(self._output(*arguments, timeout=10 * _HANG_SECONDS) or "null")

    def _output(self, *arguments: str, timeout: float = _HANG_SECONDS) -> str | None:
        try:
            # -B, because bytecode cached within the same second would hide the next fault.
            run = self._build.python("-B", *arguments, timeout=timeout)
        except subprocess.TimeoutExpired:
            return None
        return None if run.returncode else run.stdout

    def _install(self, target: Target, text: str) -> None:
        if target.side == "port":
            installed = self._build.site / "availkit" / target.path
            installed.write_text(text)
            shutil.rmtree(installed.parent / "__pycache__", ignore_errors=True)
        else:
            (self._source / target.path).write_text(text)
            self._build.update()


def _effect(sound: Any, faulty: Any) -> str:
    if sound is None:
        raise click.ClickException("the probe fails with no fault planted")
    if faulty == sound:
        return "no change seen"
    within = faulty is not None and all(
        difference.within_tolerance
        for name, pairs in sound.items()
        for (case, right), (_, got) in zip(pairs, faulty[name], strict=True)
        for difference in differences(routines()[name], case, right, got)
    )
    return "within the tolerance" if within else _HOLE


@click.command(help=__doc__)
@click.option("--per-unit", default=2, show_default=True, help="Faults in each routine, each side.")
@click.option("--seed", default=0, show_default=True)
@click.option("--only", default="", help="Only the files whose path holds this text.")
@click.option("--jobs", default=2, show_default=True)
def main(per_unit: int, seed: int, only: str, jobs: int) -> None:
    chosen = [(target, fault) for target, fault in choose(per_unit, seed) if only in target.path]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(jobs) as pool:
        idle: queue.Queue[Bench] = queue.Queue()
        for bench in pool.map(Bench, [Path(folder, str(job)) for job in range(jobs)]):
            idle.put(bench)
        sources = {source for target, _ in chosen for source in target.sources}
        if failing := bench.catchers(Target("", tuple(sources))):
            raise click.ClickException(f"{' and '.join(failing)} must pass with no fault planted")

        def attempt(pair: tuple[Target, PlantedFault]) -> str:
            target, fault = pair
            bench = idle.get()
            try:
                outcome = bench.outcome(target, fault)
            finally:
                idle.put(bench)
            place = f"{target.path}:{fault.line} {fault.unit}, {fault.kind}"
            click.echo(f"{outcome:22}{place}: {fault.changed_line(target.text).strip()}")
            return outcome

        outcomes = list(pool.map(attempt, chosen))

    counts = Counter(zip(outcomes, (target.side for target, _ in chosen), strict=True))
    click.echo(f"\n{len(chosen)} faults{'':14}Fortran    port")
    for outcome in sorted(set(outcomes)):
        click.echo(f"{outcome:22}{counts[outcome, 'legacy']:9}{counts[outcome, 'port']:8}")
    sys.exit(_HOLE in outcomes)


main()
