"""availkit compare: legacy, port and modern side by side, on one input or on many."""

from copy import copy
from typing import TYPE_CHECKING, Any

import click

from availkit.cli.inputs import SheetSource, sheet_input
from availkit.cli.options import json_option, seed_option
from availkit.cli.port_options import named_port, port_options, records_option
from availkit.cli.terminal import print_json, print_note, progress
from availkit.routine_names import find_routine, find_subject

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Case, NamedPort, Routine
    from availkit.harness.ports.runners.port import Port
    from availkit.harness.programs.program import WholeProgram

# The routine's own options are stored under this prefix, apart from the command's.
_FIELD = "field_"
_FOR_SWEEPS = ("sweep", "records", "seed")


class _WithRoutineOptions(click.Command):
    """Takes each argument of the named routine as an option."""

    def make_context(
        self,
        info_name: str | None,
        args: list[str],
        parent: click.Context | None = None,
        **extra: Any,
    ) -> click.Context:
        from availkit.cli.views.routines import field_help
        from availkit.harness.ports.cases import option_name
        from availkit.harness.ports.routine import Routine
        from availkit.publications.routine import provenance_of

        command = copy(self)
        name = next((word for word in args if word != "--json"), "-")
        is_sweep = any(word.partition("=")[0] == "--sweep" for word in args)
        routine = None if name.startswith("-") or is_sweep else find_subject(name)
        if isinstance(routine, Routine):
            options = [
                click.Option(
                    [option_name(field.name), _FIELD + field.name.replace("$", "_")],
                    metavar=f"<{field.type.words}>",
                    help=field_help(field),
                )
                for field in routine.case_type.fields
            ]
            kept = [param for param in self.params if param.name not in _FOR_SWEEPS]
            command.params = [*kept, *options]
            command.epilog = f"{routine.name}: {routine.summary} ({provenance_of(routine)})."
        return click.Command.make_context(command, info_name, args, parent, **extra)


@click.command("compare", cls=_WithRoutineOptions)
@click.argument("routine", required=False)
@sheet_input
@click.option(
    "--sweep",
    type=click.IntRange(min=1),
    metavar="N",
    help="Check our port against the Fortran on N random inputs. With no ROUTINE, do so "
    "for every routine.",
)
@records_option
@port_options
@click.option(
    "--trace",
    is_flag=True,
    help="Also list each value that the Fortran assigns, with its line and variable.",
)
@click.option(
    "--builds",
    is_flag=True,
    help="Recompile the Fortran with other flags and compilers, and show how many digits "
    "of the answer stay the same. Inputs are generated if you give none. With no "
    "ROUTINE, compare the output of the whole programs.",
)
@seed_option
@json_option
def command(
    routine: str | None,
    source: SheetSource,
    function: str | None,
    shell: str | None,
    timeout: float | None,
    trace: bool,
    builds: bool,
    as_json: bool,
    sweep: int | None = None,
    records: bool = False,
    seed: int = 0,
    **options: str | None,
) -> None:
    """Run a routine in Fortran and in Python, side by side.

    This shows the answers of the restored Fortran (legacy), of its Python port, and of the modern
    code, which computes the same quantity without the old program's defects.

    With no ROUTINE, it lists the routines. ROUTINE may also be the TOML file that `availkit adopt`
    wrote for your own Fortran. For a whole program, the two print-outs stand side by side.

    Each argument of the routine is an option, which `availkit compare ROUTINE --help` explains. The
    arguments can also come from FILE: a JSON object, or a table with a column for each argument. To
    see your own port in place of ours, give --function or --command.

    \b
    Examples:
      availkit compare avgv --values 0.91,0.88,0.95 --trace
      availkit compare avgv --sweep 100 --seed 1
      availkit compare avgv --builds
    """
    from availkit.harness.ports.runners.choosing import port_named
    from availkit.harness.programs.program import WholeProgram

    has_port = function is not None or shell is not None
    if (sweep is not None) + builds + (trace or has_port) > 1:
        raise click.UsageError(
            "--sweep and --builds cannot be combined with each other, or with "
            "--trace, --function or --command"
        )
    if records and sweep is None:
        raise click.UsageError("--records can only be used with --sweep")
    if sweep is not None:
        if source.given:
            raise click.UsageError("--sweep makes its own inputs, and takes no FILE")
        agreed = _sweep(routine, sweep, seed, records, as_json)
    elif routine is None:
        if trace or has_port:
            raise click.UsageError("name a routine; `availkit compare` lists them")
        _program_builds(None, as_json) if builds else _list(as_json)
        return
    elif isinstance(found := find_subject(routine), WholeProgram):
        if trace or source.given:
            raise click.UsageError(f"{routine} is a whole program, which takes no --trace or FILE")
        agreed = True
        if builds:
            _program_builds(found, as_json)
        else:
            agreed = _compare_program(found, named_port(function, shell), timeout, as_json)
    else:
        texts = {k.removeprefix(_FIELD): text for k, text in options.items() if text is not None}
        given = _given_arguments(found, source, texts)
        if builds:
            agreed = _builds(found, given, as_json)
        else:
            named = named_port(function, shell) or found.named_port
            port = named and port_named(found, named, timeout)
            agreed = _compare(found, given, port, trace, as_json)
    if not agreed:
        raise click.exceptions.Exit(1)


def _list(as_json: bool) -> None:
    from availkit.cli.views.routines import print_routines, routine_document
    from availkit.publications.catalogue import routines

    if as_json:
        print_json({"routines": [routine_document(routine) for routine in routines().values()]})
    else:
        print_routines(routines().values())


def _sweep(name: str | None, cases: int, seed: int, records: bool, as_json: bool) -> bool:
    from availkit.cli.views.trials import print_sweep, trial_document
    from availkit.publications.catalogue import routines
    from availkit.publications.sweep import sweep

    chosen = [find_routine(name)] if name else list(routines().values())
    trials = []
    with progress("Sweeping", len(chosen)) as advance:
        for routine in chosen:
            trials.append(sweep(routine, cases, seed, records_only=records))
            advance(1)
    if as_json:
        print_json({"seed": seed, "routines": [trial_document(trial) for trial in trials]})
    else:
        print_sweep(trials, seed)
    return not any(trial.failure for trial in trials)


def _given_arguments(routine: "Routine", source: SheetSource, texts: dict[str, str]) -> "Case":
    from availkit.harness.ports.cases import parse_option

    given = {
        f.name: parse_option(f, texts[key])
        for f in routine.case_type.fields
        if (key := f.name.replace("$", "_")) in texts
    }
    if not source.given:
        return given
    from availkit.cli.case_files import read_case

    return read_case(source, routine) | given


def _compare(
    routine: "Routine", given: "Case", port: "Port | None", with_trace: bool, as_json: bool
) -> bool:
    from availkit.cli.views import comparison as view
    from availkit.cli.views.traces import print_trace, trace_document
    from availkit.errors import FortranMissingError
    from availkit.harness.ports.cases import complete_case
    from availkit.harness.ports.diagnosis.tracer import Tracer
    from availkit.publications.comparison import compare

    comparison = compare(routine, complete_case(routine, given), port)
    trace = None
    if with_trace:
        if routine.fortran is None:
            raise click.UsageError("--trace needs the Fortran's sources")
        with Tracer(routine, comparison.constants) as tracer:
            trace = tracer.trace(comparison.case)
    if as_json:
        print_json(view.document(comparison) | (trace_document(trace) if trace else {}))
    else:
        view.print_comparison(comparison, is_users_port=port is not None)
        if trace:
            print_trace(trace)
    if comparison.is_recorded:
        print_note("The Fortran did not run. The legacy column shows its stored answer.")
    elif comparison.legacy is None:
        print_note(f"The Fortran (legacy) did not run: {FortranMissingError()}")
    return comparison.port_agrees


def _builds(routine: "Routine", given: "Case", as_json: bool) -> bool:
    from availkit.cli.views.builds import builds_document, print_builds
    from availkit.harness.ports.cases import complete_case
    from availkit.harness.ports.diagnosis.build_variants import compare_builds, own_cases

    if routine.fortran is None:
        raise click.UsageError("--builds needs the Fortran's sources")
    cases = [complete_case(routine, given)] if given else own_cases(routine)
    report = compare_builds(routine, cases)
    if as_json:
        print_json(builds_document(routine, len(cases), report))
    else:
        print_builds(routine, len(cases), report)
    return report.is_sound


def _compare_program(
    program: "WholeProgram", port: "NamedPort | None", timeout: float | None, as_json: bool
) -> bool:
    from availkit.checking import CheckOptions, run_check
    from availkit.cli.views import print_outs as view
    from availkit.harness.programs.trial import ProgramTrial, fortran_print_outs

    if not port and not program.named_port:
        printed = fortran_print_outs(program)
        print_json(view.fortran_document(printed)) if as_json else view.print_fortran(printed)
        return True
    trial = run_check(program, port, CheckOptions(timeout=timeout))
    assert isinstance(trial, ProgramTrial)
    print_json(view.both_document(trial)) if as_json else view.print_both(trial)
    return trial.has_passed


def _program_builds(program: "WholeProgram | None", as_json: bool) -> None:
    from availkit.cli.views.builds import print_program_builds
    from availkit.harness.programs.build_variants import changes_by_build
    from availkit.publications.programs import whole_program
    from availkit.wrappers.programs import PROGRAMS

    chosen = [program] if program else map(whole_program, PROGRAMS.values())
    changes = {one.name: changes_by_build(one) for one in chosen}
    if as_json:
        print_json({"programs": changes})
    else:
        print_program_builds(changes)
