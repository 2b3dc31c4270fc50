"""The priors, shapes and jackknife variants, which estimate and simulate both take."""

import click

from availkit.analysis import defaults
from availkit.cli.inputs import Command, Decorator
from availkit.cli.options import Numbers, OptionType


def method_options(duration: OptionType) -> Decorator:
    """Add them to a command. `duration` is the type of the prior's means."""
    options = [
        click.option("--prior-mtbf", type=duration, help="The mean up time that you expect."),
        click.option("--prior-mttr", type=duration, help="The mean down time that you expect."),
        click.option(
            "--prior-failures",
            type=float,
            metavar="N",
            help="How many failures that belief is worth.  [default: 1]",
        ),
        click.option(
            "--prior-repairs",
            type=float,
            metavar="N",
            help="How many repairs --prior-mttr is worth.  [default: as many]",
        ),
        click.option(
            "--prior-gamma",
            type=Numbers(),
            metavar="A,P,B,Q",
            help="The papers' prior: shape and rate for the failure rate, then the repair rate.",
        ),
        click.option(
            "--prior-power",
            type=Numbers(),
            metavar="A,B",
            help="Park and Park's noninformative prior.",
        ),
        click.option(
            "--up-shape",
            default=defaults.SHAPE,
            metavar="K",
            help="Known gamma shape of the up times.",
        ),
        click.option(
            "--down-shape",
            default=defaults.SHAPE,
            metavar="K",
            help="Known gamma shape of the down times.",
        ),
        click.option(
            "--winsorize",
            default=defaults.WINSORIZE,
            metavar="G",
            help="Jackknife: pull in G at each end.",
        ),
        click.option(
            "--biweight", is_flag=True, help="Jackknife: down-weight outlying pseudovalues."
        ),
        click.option(
            "--group-size",
            default=defaults.GROUP_SIZE,
            metavar="N",
            help="Jackknife: average N cycles at a time.",
        ),
    ]

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
