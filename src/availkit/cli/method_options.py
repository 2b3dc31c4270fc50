"""The priors, shapes and jackknife variants, which estimate and simulate both take."""

import click

from availkit.analysis import defaults
from availkit.cli.inputs import Command, Decorator
from availkit.cli.options import Numbers, OptionType


def method_options(duration: OptionType) -> Decorator:
    """Add them to a command. `duration` is the type of the prior's means."""
    options = [
        click.option(
            "--prior-mtbf",
            type=duration,
            help="The mean up time between failures (MTBF) that you expected before seeing the "
            "data.",
        ),
        click.option(
            "--prior-mttr",
            type=duration,
            help="The mean time to repair (MTTR) that you expected before seeing the data.",
        ),
        click.option(
            "--prior-failures",
            type=float,
            metavar="N",
            help="The weight of --prior-mtbf: it counts as much as N observed failures. "
            "[default: 1]",
        ),
        click.option(
            "--prior-repairs",
            type=float,
            metavar="N",
            help="The weight of --prior-mttr: it counts as much as N observed repairs. [default: "
            "the same as --prior-failures]",
        ),
        click.option(
            "--prior-gamma",
            type=Numbers(),
            metavar="A,P,B,Q",
            help="The prior as gamma distributions: shape A and rate P for the failure rate, and "
            "shape B and rate Q for the repair rate.",
        ),
        click.option(
            "--prior-power",
            type=Numbers(),
            metavar="A,B",
            help="The vague prior of Park and Park (1992): its density is proportional to "
            "1/MTBF^A times 1/MTTR^B.",
        ),
        click.option(
            "--up-shape",
            default=defaults.SHAPE,
            metavar="K",
            help="Assume that up times have a gamma distribution with this shape. [default: 1, "
            "which is exponential]",
        ),
        click.option(
            "--down-shape",
            default=defaults.SHAPE,
            metavar="K",
            help="The same for down times. Neither option is a shape of the prior.",
        ),
        click.option(
            "--winsorize",
            default=defaults.WINSORIZE,
            metavar="G",
            help="Make the jackknife resist outliers: replace its G largest and G smallest "
            "leave-one-out values by the nearest that remain.",
        ),
        click.option(
            "--biweight",
            is_flag=True,
            help="Make the jackknife resist outliers: give less weight to extreme leave-one-out "
            "values (Tukey's biweight).",
        ),
        click.option(
            "--group-size",
            default=defaults.GROUP_SIZE,
            metavar="N",
            help="Before the jackknife, replace each N successive cycles by their mean.",
        ),
    ]

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
