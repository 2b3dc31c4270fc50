"""Run the quality suite on many seeds, and count the wrong verdicts."""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import click

from tests.quality.suite import MODULES, RECORD, Subject


def misjudged(seeds: list[Any], name: str) -> tuple[Counter[str], dict[str, list[Any]]]:
    """A routine's counts of ports, and by port and wrong verdict the seeds that gave it."""
    wrong: dict[str, list[Any]] = {}
    with tempfile.TemporaryDirectory() as folder:
        subject = Subject(name, Path(folder))
        for seed in seeds:
            for entrant, verdict in subject.misjudged(seed).items():
                wrong.setdefault(f"{entrant}: {verdict}", []).append(seed)
        return subject.counts(), wrong


@click.command(help=__doc__)
@click.option("--seeds", default=30, show_default=True, help="How many seeds.")
@click.option("--first", default=0, show_default=True, help="The first seed.")
@click.option("--records/--no-records", default=True, help="Also check against a record alone.")
@click.option("--only", default="", help="Only the routines whose name holds this.")
@click.option("--jobs", default=2, show_default=True)
def main(seeds: int, first: int, records: bool, only: str, jobs: int) -> None:
    chosen = [*range(first, first + seeds), *[RECORD] * records]
    names = [name for name in MODULES if only in name]
    totals: Counter[str] = Counter()
    with ProcessPoolExecutor(jobs) as pool:
        for name, (counts, wrong) in zip(
            names, pool.map(partial(misjudged, chosen), names), strict=True
        ):
            totals += counts
            for entrant, own in wrong.items():
                totals["misjudged"] += len(own)
                click.echo(f"{name}, {entrant} on {len(own)}: {' '.join(map(str, own))}")
    click.echo(
        f"{len(names)} routines, {totals['right ports']} right ports and {totals['slips']} slips, "
        f"each checked {len(chosen)} times: {totals['misjudged']} wrong verdicts"
    )
    sys.exit(totals["misjudged"] > 0)


if __name__ == "__main__":
    main()
