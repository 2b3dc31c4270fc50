"""Plant faults one at a time in the Fortran and the port, and report what catches each."""

import sys
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import click

from availkit.harness.fortran.building.compiling import BuildOptions, build
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from scripts.faults.apart import EndlessError, cpu_limit, each_apart
from scripts.faults.choosing import Target, choose, reaching
from scripts.faults.patching import patch_module
from scripts.faults.planting import PlantedFault
from scripts.faults.sizes import stated_limits, wrong_above

_CPU_SECONDS = 30
#: Other cases, from another seed, to learn whether a fault that was not caught does anything.
_DEEP_CASES, _DEEP_SEED = 5 * DEFAULT_CASES, 1
_BOTH, _HOLE = "caught both ways", "MISSED"
_CHECKED = BuildOptions(("-O1", "-fcheck=bounds"))

#: Routines, each with a faulty function to be tested as its port.
_Suspects = list[tuple[RestoredRoutine, Callable[..., Any]]]


def outcome(task: tuple[Target, PlantedFault]) -> str:
    """Whether the running Fortran and the records catch a fault, and if not, whether it matters."""
    target, fault = task
    served = reaching(target, fault.unit)
    text = fault.planted(target.text, fixed_form=target.side == "legacy")
    with ExitStack() as stack:
        if target.side == "legacy":
            return _judged(_faulty_fortran(served, SourceFile(target.path, text), stack))
        module = import_module(f"availkit.{target.path.removesuffix('.py').replace('/', '.')}")
        try:
            patch_module(module, text)
        except Exception:
            return _BOTH
        return _judged([(routine, routine.port) for routine in served])


def size_outcome(task: tuple[str, str, int]) -> str:
    """The same for a port that is wrong above a size."""
    routine = routines()[task[0]]
    return _judged([(routine, wrong_above(routine, *task[1:]))])


def _faulty_fortran(
    served: list[RestoredRoutine], source: SourceFile, stack: ExitStack
) -> _Suspects:
    assert served[0].fortran is not None
    code = served[0].fortran.code
    sources = tuple(source if one.name == source.name else one for one in code.sources)
    worker = stack.enter_context(
        Worker(build(replace(code, sources=sources, cpu_seconds=2), _CHECKED))
    )

    def answer(routine: RestoredRoutine, **case: Any) -> Any:
        assert routine.fortran is not None
        (run,) = routine.fortran.run(worker, [case])
        if run.answer is None:
            raise EndlessError
        return run.answer

    return [(routine, partial(answer, routine)) for routine in served]


def _judged(suspects: _Suspects) -> str:
    by_records = next((pair for pair in suspects if _fails(*pair, records_only=True)), None)
    ordered = [by_records, *suspects] if by_records else suspects
    live = any(_fails(*pair, records_only=False) for pair in ordered)
    if live or by_records:
        return _BOTH if live and by_records else f"{_HOLE} {'by the records' if live else 'live'}"
    with suppress(EndlessError):
        if not any(_is_ever_wrong(*pair) for pair in suspects):
            return "moves nothing beyond noise"
    return _HOLE


def _fails(routine: RestoredRoutine, function: Callable[..., Any], *, records_only: bool) -> bool:
    port = FunctionPort(routine, function)
    try:
        with cpu_limit(_CPU_SECONDS):
            trial = run_trial(routine, port, records_only=records_only, explains=False)
    except EndlessError:
        return True
    except Exception as error:
        # Some generators run our port too, and a crash there ends the sweep just as surely.
        if not any("historic" in one.filename for one in traceback.extract_tb(error.__traceback__)):
            raise
        return True
    return trial.failure is not None


def _is_ever_wrong(routine: RestoredRoutine, function: Callable[..., Any]) -> bool:
    port = FunctionPort(routine, function)
    return bool(run_trial(routine, port, _DEEP_CASES, _DEEP_SEED, explains=False).failure)


@click.command(help=__doc__)
@click.option("--per-unit", default=2, show_default=True, help="Faults in each routine, each side.")
@click.option("--seed", default=0, show_default=True)
@click.option("--only", default="", help='Only the files whose path holds this, or "sizes".')
@click.option("--jobs", default=2, show_default=True)
def main(per_unit: int, seed: int, only: str, jobs: int) -> None:
    planted = [(target, fault) for target, fault in choose(per_unit, seed) if only in target.path]
    sized = [
        (routine.name, name, size)
        for routine in routines().values()
        if only in "sizes"
        for name, limit in stated_limits(routine).items()
        for size in (limit // 2, limit - 1)
    ]
    for target, fault in planted:
        reaching(target, fault.unit)  # Worked out once, before the processes part.
    counts: Counter[tuple[str, str]] = Counter()
    for (target, fault), found in zip(planted, each_apart(outcome, planted, jobs), strict=True):
        counts[found, target.side] += 1
        place = f"{target.path}:{fault.line} {fault.unit}, {fault.kind}"
        click.echo(f"{found:28}{place}: {fault.changed_line(target.text).strip()}")
    for task, found in zip(sized, each_apart(size_outcome, sized, jobs), strict=True):
        counts[found, "size"] += 1
        click.echo(f"{found:28}{task[0]}: wrong where {task[1]} exceeds {task[2]}")

    click.echo(f"\n{counts.total()} faults{'':18}Fortran    port    size")
    for found in sorted({found for found, _ in counts}):
        click.echo(
            f"{found:28}" + "".join(f"{counts[found, s]:8}" for s in ("legacy", "port", "size"))
        )
    sys.exit(any(found.startswith(_HOLE) for found, _ in counts))


main()
