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
@click.option(
    "--situation",
    metavar="LETTERS",
    help="In place of --up and --down, use pairs of distributions from the study of Aba "
    "(1981): letters from A to L, separated by commas, or all.",
)
@click.option(
    "--size",
    metavar="N",
    default=[str(defaults.SIMULATED_CYCLES)],
    multiple=True,
    help="Number of up and down cycles in each sample. Write 20:12 for 20 failures and 12 "
    f"repairs, or 5,20 to try two sizes. [default: {defaults.SIMULATED_CYCLES}]",
)
@click.option(
    "--method",
    metavar="NAMES",
    default=[defaults.ALL_METHODS],
    multiple=True,
    help="One or more of bayes, mle, jackknife, lognormal-jackknife, moments and "
    "nonparametric, separated by commas. [default: all]",
)
@click.option(
    "--at",
    type=Numbers(),
    multiple=True,
    help="Also test the estimates of A(t), the chance of being up at time t, at these "
    "times, such as 100,200.",
)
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
    help="How many samples to simulate.",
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
    """Test the estimation methods on simulated data.

    This draws many samples of up and down times from distributions that you choose, and applies the
    methods of `availkit estimate` to each. It reports how often each method's interval contains the
    true availability (its coverage), how wide the interval is, and how far off the estimate is.

    Write a DISTRIBUTION as NAME:KEY=VALUE,KEY=VALUE. NAME is exponential, gamma, weibull, lognormal
    or any continuous distribution of scipy.stats. Set its size with mean, median or scale. Set its
    shape with shape, sigma, sd (standard deviation), cv (sd / mean) or SciPy's own parameters. A
    bare number is the mean of an exponential distribution. Use one unit for all times.

    \b
    Examples:
      availkit simulate --up 1000 --down lognormal:mean=8,cv=1.5 --size 5,20
      availkit simulate --up weibull:mean=900,shape=2 --down 90 --at 200
      availkit simulate --situation D,J --method lognormal-jackknife --winsorize 2
    """
    from availkit.analysis.availability.methods.catalogue import method_names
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
    from availkit.pyport.studies.coverage import LARGEST_SAMPLE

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
