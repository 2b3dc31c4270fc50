"""availkit estimate: availability from the user's own file."""

from pathlib import Path
from typing import Any

import click

from availkit.analysis import defaults
from availkit.cli.inputs import HistorySource, history_input, read_groups
from availkit.cli.method_options import method_options
from availkit.cli.options import json_option, seed_option
from availkit.cli.quantities import DurationsType, DurationType, Fraction, Span
from availkit.cli.terminal import print_json, progress


@click.command("estimate")
@history_input
@click.option(
    "--method",
    "methods",
    metavar="NAMES",
    multiple=True,
    help="bayes (the default), mle, jackknife, lognormal-jackknife, moments, nonparametric or "
    "all; several with commas.",
)
@click.option("--at", type=DurationsType(), multiple=True, help="Give A(t) too, such as at 100,7d.")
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
    help="Both limits (the default), or one one-sided limit.",
)
@click.option("--target", type=Fraction(), help="Give the probability of meeting, say, 99.9%.")
@click.option(
    "--system",
    metavar="EXPRESSION",
    help="With --by, also estimate the system that the groups make up, such as "
    '"series(a, parallel(b, c), kofn(2, d, e, f))".',
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the result in this .png, .svg or .pdf file.",
)
@json_option
@method_options(DurationType())
@seed_option
def command(
    source: HistorySource,
    methods: tuple[str, ...],
    at: tuple[list[Span], ...],
    system: str | None,
    plot: Path | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Estimate availability from up and down times, or from a log of outages or states.

    FILE is CSV, JSON, xlsx or Parquet, or - for standard input. It has columns of up and down
    durations, of the starts and ends of outages, or of times and states. With a prior, FILE may be
    left out.

    A duration in an option is in the data's unit (hours, for a log) unless it has its own, as in
    30min or 7d.

    \b
    Examples:
      availkit estimate --example palletizer --method all --at 24,168
      availkit estimate --example palletizer --target 99.9% --plot palletizer.png
      availkit estimate --prior-mtbf 1000h --prior-mttr 90min --prior-failures 5
    """
    from availkit.analysis.availability.fleet import analyse_fleet, prior_alone
    from availkit.analysis.availability.methods import method_names
    from availkit.analysis.availability.settings import PRIOR_SETTINGS, Settings, in_unit
    from availkit.analysis.availability.system import estimate_system
    from availkit.cli.views import estimate as view
    from availkit.cli.views import system as system_view
    from availkit.plotting.figure import check_plot_path

    names = method_names(",".join(methods or [defaults.AVAILABILITY_METHOD]))
    if plot:
        check_plot_path(plot)
    if source.given or all(choices[key] is None for key in PRIOR_SETTINGS):
        histories = read_groups(source, shared_window=system is not None)
    else:
        histories = [
            prior_alone(source.options["unit"], choices["prior_mtbf"], choices["prior_mttr"])
        ]
    unit = histories[0].unit
    times = [float(in_unit("--at", time, unit)) for some in at for time in some]
    settings = Settings(at=times, unit=unit, **choices)
    whole = None if system is None else estimate_system(system, histories, names, settings)
    with progress("Estimating", len(histories)) as advance:
        fleet = analyse_fleet(
            histories, names, settings, advance, adds_distribution_free=not methods
        )

    if plot:
        from availkit.plotting.availability import plot_availability

        plot_availability(fleet, plot)
    if as_json:
        print_json({**view.document(fleet), "system": whole and system_view.document(whole)})
    else:
        view.print_fleet(fleet)
        if whole:
            system_view.print_system(whole)
