"""availkit survival: survival curves from a user's lifetimes."""

import math
from pathlib import Path
from typing import Any

import click

from availkit.analysis import defaults
from availkit.cli.inputs import LifetimeSource, lifetime_input
from availkit.cli.options import Numbers, Real, csv_option, json_option
from availkit.cli.terminal import print_json, progress


@click.command("survival")
@lifetime_input
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="NAMES",
    help=f"Comma-separated methods, or all. [default: {defaults.SURVIVAL_METHOD}]",
)
@click.option(
    "--at",
    "times",
    type=Numbers(),
    multiple=True,
    help="Times such as 100,200. [default: the failure times]",
)
@click.option(
    "--level",
    type=Real(0, 1),
    default=defaults.LEVEL,
    show_default=True,
    help="Confidence level of the interval.",
)
@click.option(
    "--prior-mean",
    type=Real(0),
    metavar="M",
    help="Guess that S(t) = exp(-t / M). [default: total time / failures]",
)
@click.option(
    "--prior-weight",
    type=Real(0),
    metavar="W",
    help="How many units the guess is worth. [default: 1]",
)
@click.option(
    "--inclusive", is_flag=True, help="Censored units reached their time, but may have failed then."
)
@click.option("--censoring-mean", type=Real(0), metavar="M", help="Mean time to censoring.")
@click.option(
    "--row", type=int, metavar="N", help="Row of the one unit to estimate. [default: the last]"
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the curves in this .png, .svg or .pdf file.",
)
@csv_option
@json_option
def command(
    source: LifetimeSource,
    methods: tuple[str, ...],
    times: tuple[tuple[float, ...], ...],
    level: float,
    plot: Path | None,
    csv_path: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Estimate S(t), the chance of lasting beyond t, from lifetimes.

    FILE has a column of times, or two of start and end dates. If some units had not failed yet, it
    has a column named event (1 is a failure) or censored (1 is not). Times in options are in the
    file's unit.

    \b
    Methods:
      kaplan-meier         no prior; Greenwood limits; it alone takes late entry
      dirichlet            Susarla-Van Ryzin: a Dirichlet process prior
      ferguson             the same, for data without censoring
      gamma-process        Ferguson-Phadia, with a gamma process prior
      homogeneous-process  Ferguson-Phadia, with a simple homogeneous process

    \b
    Empirical Bayes methods (reconstructed), which learn the guess from the data:
      korwar-hollander     each --by group, from the others; no censoring
      phadia               the one unit in --row, from the others
      known-censoring      the same, given --censoring-mean

    \b
    Examples:
      availkit survival --example kuo-censored --at 6,8 --plot survival.png
      availkit survival --example kuo-censored --method dirichlet --prior-mean 10
    """
    from availkit.analysis import survival
    from availkit.cli.views import survival as view
    from availkit.files.csv_output import check_csv_path
    from availkit.plotting.figure import check_plot_path
    from availkit.plotting.survival import plot_survival

    at = tuple(time for some in times for time in some) or None
    if at and not all(0 <= time < math.inf for time in at):
        raise click.BadParameter("times must be finite and not negative", param_hint="'--at'")
    names = survival.named(",".join(methods or [defaults.SURVIVAL_METHOD]))
    if plot:
        check_plot_path(plot)
    if csv_path:
        check_csv_path(csv_path, source.file)
    study = survival.SurvivalAnalysis(source.read(), **settings)
    with progress("Estimating", len(study.groups) * len(names or survival.METHODS)) as advance:
        fits = study.fit(names, advance)
    if plot:
        series = [(fit.labelled(fit.method), fit.group, fit.curve) for fit in fits]
        plot_survival(series, plot, level=level, unit=study.unit, until=max(at or [0]))

    if csv_path:
        view.save_csv(csv_path, study, fits, at, level)
    if as_json:
        print_json(view.document(study, fits, at, level))
    else:
        view.print_study(study, fits, at, level)
