"""Run the benchmarks and print their tables in Markdown."""

import os
import platform
from collections.abc import Iterable
from importlib.metadata import version

import click

from benchmarks import accuracy, adoption, capture, checking, fleets, races, scaling

_RACES = {
    "posterior": (races.posterior_batch, races.posterior_call),
    "survival": (races.survival,),
    "renewal": (races.renewal,),
    "aba": (races.aba_tables,),
    "log": (races.outage_log,),
    "fleet": (fleets.estimates, fleets.months, fleets.survival),
    "adopt": (adoption.first_check,),
    "cases": (checking.one_more_case,),
    "capture": (capture.captured_run,),
    "start": (races.start_up,),
    "verify": (races.verify,),
}
_PARTS = (*_RACES, "scaling", "accuracy")
_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "surpyval", "lifelines", "repyability")


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    """Print each row as soon as it is measured."""
    click.echo(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        click.echo(f"| {' | '.join(row)} |")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
def main(parts: tuple[str, ...]) -> None:
    """Time availkit against its peers, once the answers agree. All parts by default."""
    parts = parts or _PARTS
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    click.echo(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    click.echo(packages)
    if chosen := [run for part in parts for run in _RACES.get(part, ())]:
        print_table(races.HEADER, (race.row() for run in chosen for race in run()))
    if "scaling" in parts:
        print_table(scaling.HEADER, scaling.rows())
    if "accuracy" in parts:
        print_table(accuracy.HEADER, accuracy.rows())


main(prog_name="./run bench")
