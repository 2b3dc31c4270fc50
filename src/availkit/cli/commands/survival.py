"""availkit survival: survival curves from a user's lifetimes."""

import math
from pathlib import Path
from typing import Any

import click

from availkit.analysis import defaults
from availkit.cli.inputs import LifetimeSource, lifetime_input, read_lifetime_groups
from availkit.cli.options import Numbers, RealRange, csv_option, json_option
from availkit.cli.terminal import print_json, progress


@click.command("survival")
@lifetime_input
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="NAMES",
    help="One or more of the methods above, separated by commas, or all. "
    f"[default: {defaults.SURVIVAL_METHOD}]",
)
@click.option(
    "--at",
    "times",
    type=Numbers(),
    multiple=True,
    help="The times at which to give S(t), such as 100,200. [default: the failure times]",
)
@click.option(
    "--level",
    type=RealRange(0, 1),
    default=defaults.LEVEL,
    show_default=True,
    help="Confidence level of the interval.",
)
@click.option(
    "--prior-mean",
    type=RealRange(0),
    metavar="M",
    help="For the Bayes methods: the mean lifetime that you expected. The prior guess is "
    "then S(t) = exp(-t / M). [default: total time / failures]",
)
@click.option(
    "--prior-weight",
    type=RealRange(0),
    metavar="W",
    help="The weight of the prior guess: it counts as much as W observed units. [default: 1]",
)
@click.option(
    "--inclusive",
    is_flag=True,
    help="Take a censored time to mean that the unit lasted at least that long, rather "
    "than longer. This matters only if another unit failed at the same time.",
)
@click.option(
    "--censoring-mean",
    type=RealRange(0),
    metavar="M",
    help="For known-censoring: the mean time until observation of a unit stops.",
)
@click.option(
    "--row",
    type=int,
    metavar="N",
    help="For phadia and known-censoring: the row of the unit whose curve you want. "
    "[default: the last]",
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
    """Estimate the chance of lasting beyond a time t, S(t).

    FILE has a column of lifetimes, or two columns of start and end dates. A unit that was still
    working when last seen is called censored. Mark such units with 0 in a column named event, or
    with 1 in a column named censored. Times in options are in the file's unit.

    \b
    Methods (all but the first are Bayes estimates, from a prior guess at S):
      kaplan-meier         the usual estimate; only it allows --entry-column
      dirichlet            Dirichlet process prior (Susarla and Van Ryzin)
      ferguson             the same, for data without censoring
      gamma-process        gamma process prior (Ferguson and Phadia)
      homogeneous-process  simple homogeneous process prior (the same authors)

    \b
    Empirical Bayes methods, which learn the guess from the data. They are
    reconstructed from argument lists, and not checked against their papers:
      korwar-hollander     each --by group, helped by the others; no censoring
      phadia               the one unit in --row, helped by the other units
      known-censoring      the same, when --censoring-mean is known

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
    study = survival.SurvivalAnalysis(
        read_lifetime_groups(source, at[0] if at else None), **settings
    )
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
