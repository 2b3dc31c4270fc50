"""availkit simulate: how the methods behave on the user's own distributions."""

import re
from typing import TYPE_CHECKING, Any

import click

from availkit.analysis import defaults
from availkit.cli.method_options import method_options
from availkit.cli.options import Numbers, json_option, seed_option
from availkit.cli.quantities import Fraction
from availkit.cli.terminal import print_json, progress
from availkit.errors import InputError

if TYPE_CHECKING:
    from availkit.analysis.simulation.studies import System


@click.command("simulate")
@click.option("--up", metavar="DISTRIBUTION", help="Distribution of the up times.")
@click.option("--down", metavar="DISTRIBUTION", help="Distribution of the down times.")
@click.option("--situation", metavar="LETTERS", help="Instead, Aba's: A to L with commas, or all.")
@click.option(
    "--size",
    metavar="N",
    default=[str(defaults.SIMULATED_CYCLES)],
    multiple=True,
    help=(
        "Cycles in a sample, or FAILURES:REPAIRS; several with commas.  [default: "
        f"{defaults.SIMULATED_CYCLES}]"
    ),
)
@click.option(
    "--method",
    metavar="NAMES",
    default=[defaults.ALL_METHODS],
    multiple=True,
    help="bayes, mle, jackknife, lognormal-jackknife, moments, nonparametric or all (the "
    "default); several with commas.",
)
@click.option("--at", type=Numbers(), multiple=True, help="Study A(t) too, such as at 100,200.")
@click.option(
    "--level",
    type=Fraction(),
    default=defaults.LEVEL,
    show_default=True,
    help="Confidence level of the interval.",
)
@click.option(
    "--replications",
    type=click.IntRange(10, 10**9),
    default=defaults.REPLICATIONS,
    show_default=True,
    help="Samples to draw.",
)
@seed_option
@json_option
@method_options(click.FLOAT)
def command(
    up: str | None,
    down: str | None,
    situation: str | None,
    size: tuple[str, ...],
    method: tuple[str, ...],
    at: tuple[tuple[float, ...], ...],
    replications: int,
    as_json: bool,
    **choices: Any,
) -> None:
    """Measure each method's coverage, width and error on simulated samples.

    A DISTRIBUTION is NAME:KEY=VALUE,... The name is exponential, gamma, weibull, lognormal or any
    continuous one of scipy.stats. Give its mean, median or scale, and its shape, sigma, cv, sd or
    SciPy's own parameters. A bare number is the mean of an exponential. All times are in one unit.

    \b
    Examples:
      availkit simulate --up 1000 --down lognormal:mean=8,cv=1.5 --size 5,20
      availkit simulate --up weibull:mean=900,shape=2 --down 90 --at 200
      availkit simulate --situation D,J --method lognormal-jackknife --winsorize 2
    """
    from availkit.analysis.availability.methods import method_names
    from availkit.analysis.availability.settings import Settings
    from availkit.analysis.simulation.studies import plan
    from availkit.cli.views import simulate as view

    names = method_names(",".join(method))
    sizes = list(dict.fromkeys(map(_size, ",".join(size).split(","))))
    settings = Settings(at=[time for some in at for time in some], **choices)
    studies, warnings = plan(_systems(up, down, situation), sizes, names, settings)
    with progress("Simulating", replications * len(studies)) as advance:
        results = [(study, study.run(replications, settings, advance)) for study in studies]
    if as_json:
        print_json(view.document(results, replications, settings, warnings))
    else:
        view.print_results(results, replications, settings, warnings)


def _size(text: str) -> tuple[int, int]:
    from availkit.pyport.coverage import LARGEST_SAMPLE

    match = re.fullmatch(r"(\d{1,20})(?::(\d{1,20}))?", text.strip())
    counts = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
    if not all(1 <= count <= LARGEST_SAMPLE for count in counts):
        raise InputError(
            f"--size takes counts from 1 to {LARGEST_SAMPLE:,}, as in 15 or 20:12, not {text!r}"
        )
    return counts


def _systems(up: str | None, down: str | None, letters: str | None) -> "list[System]":
    from availkit.analysis.simulation.studies import System
    from availkit.publications.aba1981 import situations

    if letters is None and up is not None and down is not None:
        from availkit.analysis.simulation.distribution_text import read_distribution

        sides = read_distribution("--up", up), read_distribution("--down", down)
        return [System(f"Up {up.strip()}; down {down.strip()}", *sides)]
    if letters is None or up is not None or down is not None:
        raise InputError(
            f"give either --up and --down, or --situation with one of:{situations.LISTING}"
        )
    return situations.systems(letters)
