"""Kuo's Tables 1 to 3: Epstein's data, and the samples drawn from them."""

from statistics import fmean

from availkit.harness.tables.computation import MODERN_ONLY, Run, Values, computes
from availkit.harness.tables.golden import Key
from availkit.publications.printed import tables

SAMPLE_SIZE = 5
_RECOVERED_SAMPLES = 4


def blocks(column: str) -> list[list[float]]:
    """A column of Table 1 as it was printed, with its repeated row, cut into fives."""
    table = tables()["kuo1981/1"]
    rows = sorted([*table.rows, table.inputs["printed_twice"]], key=int)
    times = [table.number(row, column) for row in rows]
    return [times[start : start + SAMPLE_SIZE] for start in range(0, len(times), SAMPLE_SIZE)]


def recovered_samples() -> list[tuple[list[float], list[float]]]:
    """The on and off times of four of Kuo's samples, by the rule of errata/four-samples.toml."""
    pairs = zip(blocks("on time"), reversed(blocks("off time")), strict=True)
    return list(pairs)[:_RECOVERED_SAMPLES]


@computes("kuo1981/1", by=MODERN_ONLY)
def population(run: Run) -> Values:
    """The same data as McCahon printed them."""
    other_printing = tables()["mccahon1980/4-A"]
    return {key: other_printing.number(*key) for key in run.table.printed}


@computes("kuo1981/2", "kuo1981/3", by=MODERN_ONLY)
def sample(run: Run) -> Values:
    """The members of Table 1 that are nearest to a sample's times, and their means."""
    values: dict[Key, float] = {}
    observations = [row for row in run.table.rows if row != "mean"]
    for column in run.table.columns:
        members = tables()["kuo1981/1"].column(column)
        for row in observations:
            time = run.table.number(row, column)
            values[row, column] = min((abs(member - time), member) for member in members)[1]
        values["mean", column] = fmean(values[row, column] for row in observations)
    return values
