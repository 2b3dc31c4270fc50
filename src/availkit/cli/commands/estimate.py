"""availkit estimate: availability from the user's own file."""

from pathlib import Path
from typing import Any

import click

from availkit.analysis import defaults
from availkit.cli.inputs import HistorySource, history_input, read_groups
from availkit.cli.memory import without_garbage_collection
from availkit.cli.method_options import method_options
from availkit.cli.options import csv_option, json_option, seed_option
from availkit.cli.quantities import DurationsType, DurationType, Fraction, Span
from availkit.cli.terminal import print_json, print_note, progress


@click.command("estimate")
@history_input
@click.option(
    "--method",
    "methods",
    metavar="NAMES",
    multiple=True,
    help="One or more of the methods above, separated by commas, or all. [default: bayes]",
)
@click.option(
    "--at",
    type=DurationsType(),
    multiple=True,
    help="Also estimate A(t), the chance of being up at time t after starting up at time "
    "0, at these times, such as 100,7d.",
)
@click.option(
    "--level",
    type=Fraction(),
    default=defaults.LEVEL,
    show_default=True,
    help="Confidence level of the interval.",
)
@click.option(
    "--side",
    type=click.Choice(["both", "lower", "upper"]),
    default=defaults.SIDE,
    help="Give a two-sided interval, or only a lower or an upper limit. [default: both]",
)
@click.option(
    "--target",
    type=Fraction(),
    help="Also give the probability that the availability is at least this, such as 99.9%.",
)
@click.option(
    "--every",
    type=click.Choice(["month", "quarter", "year"], case_sensitive=False),
    help="For a log with dates, also give the observed and the estimated availability in "
    "each month, quarter or year.",
)
@click.option(
    "--system",
    metavar="EXPRESSION",
    help="With --by, also estimate the system that the groups make up, such as "
    '"series(a, parallel(b, c), kofn(2, d, e, f))".',
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the result, or with --every the history, in this .png, .svg or .pdf file.",
)
@csv_option
@json_option
@method_options(DurationType())
@seed_option
@without_garbage_collection()
def command(
    source: HistorySource,
    methods: tuple[str, ...],
    at: tuple[list[Span], ...],
    every: str | None,
    system: str | None,
    plot: Path | None,
    csv_path: Path | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Estimate availability from your own data.

    FILE is CSV, JSON, xlsx or Parquet, or - for standard input. It holds the lengths of up and down
    periods, or the start and end of each outage, or timestamps with a state such as up or down.
    Columns are found by their names and their contents. If the file can be read in two ways, you
    get the figures of both, and the options that choose. If you give a prior (what you expected
    beforehand), FILE may be left out.

    A duration in an option may have a unit, as in 30min or 7d. Without one it is in the unit of the
    data, which for a log is hours.

    \b
    Methods:
      bayes                Bayes estimate; assumes exponential or gamma times
      mle                  maximum likelihood; assumes the same
      jackknife            assumes no distribution
      lognormal-jackknife  assumes log-normal down times
      moments              assumes log-normal up and down times
      nonparametric        assumes no distribution, and allows for censoring

    \b
    Examples:
      availkit estimate --example palletizer --method all --at 24,168
      availkit estimate --example palletizer --target 99.9% --plot palletizer.png
      availkit estimate --prior-mtbf 1000h --prior-mttr 90min --prior-failures 5
    """
    from availkit.analysis.availability.logs.fleet import analyse_fleet, prior_alone
    from availkit.analysis.availability.methods.catalogue import method_names
    from availkit.analysis.availability.running import Request
    from availkit.analysis.availability.settings import PRIOR_SETTINGS, Settings, in_unit
    from availkit.cli.views import estimate as view
    from availkit.cli.views import estimate_documents as documents
    from availkit.files.csv_output import check_csv_path
    from availkit.plotting.figure import check_plot_path

    names = method_names(",".join(methods or [defaults.AVAILABILITY_METHOD]))
    if plot:
        check_plot_path(plot)
    if csv_path:
        check_csv_path(csv_path, source.file)
    if source.given or all(choices[key] is None for key in PRIOR_SETTINGS):
        histories = read_groups(source, shared_window=system is not None or every is not None)
    else:
        unused = [key for key, value in source.options.items() if value and key != "unit"]
        means = choices["prior_mtbf"], choices["prior_mttr"]
        histories = [prior_alone(source.options["unit"], means, unused)]
    unit = histories[0].unit
    times = [float(in_unit("--at", time, unit)) for some in at for time in some]
    settings = Settings(at=times, unit=unit, **choices)
    whole = None
    if system is not None:
        from availkit.analysis.availability.systems.estimating import estimate_system
        from availkit.cli.views import system as system_view

        whole = estimate_system(system, histories, names, settings)
    request = Request(names, settings, adds_distribution_free=not methods)
    with progress("Estimating", len(histories) * (2 if every else 1)) as advance:
        fleet = analyse_fleet(histories, request, every, advance)

    if plot and fleet.periods:
        from availkit.plotting.history import plot_history

        plot_history(fleet, plot)
    elif plot:
        from availkit.plotting.availability import plot_availability

        plot_availability(fleet, plot)
    if csv_path:
        documents.save_csv(csv_path, fleet)
    if as_json:
        print_json({**documents.document(fleet), "system": whole and system_view.document(whole)})
    else:
        view.print_fleet(fleet)
        if whole:
            system_view.print_system(whole)
            if every:
                print_note(f"\nOnly the components are shown by {every}, and not the system.")
