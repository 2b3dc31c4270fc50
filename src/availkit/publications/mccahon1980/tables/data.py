"""McCahon's two data sets, the samples drawn from them, and the priors: Tables 4-A to 4-E."""

from functools import cache
from statistics import fmean

from availkit.harness.tables.computation import MODERN_ONLY, Run, Values, computes
from availkit.harness.tables.golden import Key, Table
from availkit.publications.printed import tables

DATA_SETS = (1, 2)
SAMPLES = (1, 2, 3, 4, 5, 6)
PRIORS = (1, 2, 3)
TIMES = (100, 200, 300, 400)

_POPULATIONS = {1: "mccahon1980/4-A", 2: "mccahon1980/4-B"}
_DRAWS = {1: "mccahon1980/4-C", 2: "mccahon1980/4-D"}
#: Where each data set is printed again, and the factor between the two printings.
_OTHER_PRINTINGS = {1: ("kuo1981/1", 1), 2: ("mccahon1980/E", 100)}
_COLUMNS = ("on time", "off time")


def population(data_set: int) -> tuple[list[float], list[float]]:
    """All the on times and all the off times of a data set."""
    table = tables()[_POPULATIONS[data_set]]
    return _times(table, [row for row in table.rows if row.isdigit()])


@cache
def sample(data_set: int, number: int) -> tuple[list[float], list[float]]:
    """The on times and the off times of one sample."""
    table = tables()[_DRAWS[data_set]]
    return _times(table, _observations(table, number))


@cache
def prior(data_set: int, number: int) -> tuple[float, float]:
    """V and U, the expected mean on and off times."""
    table = tables()["mccahon1980/4-E"]
    up, down = (table.number(f"prior {number}, {name}", f"data set {data_set}") for name in "VU")
    return up, down


@cache
def steady_state(data_set: int) -> float:
    """The availability that a whole data set gives."""
    up, down = map(sum, population(data_set))
    return up / (up + down)


def data_set_of(table: Table) -> int:
    """The data set that a table is about."""
    return int(table.inputs["data_set"])


@computes(*_POPULATIONS.values(), by=MODERN_ONLY)
def data_sets(run: Run) -> Values:
    """The times as their other printing has them, their means and the availability."""
    data_set = data_set_of(run.table)
    other, factor = _OTHER_PRINTINGS[data_set]
    values = {("steady state", "on time"): steady_state(data_set)}
    for column, times in zip(_COLUMNS, population(data_set), strict=True):
        values["mean", column] = fmean(times)
        for rank, time in enumerate(sorted(tables()[other].column(column)), 1):
            values[str(rank), column] = factor * time
    return values


@computes(*_DRAWS.values(), by=MODERN_ONLY)
def samples(run: Run) -> Values:
    """Each observation as its data set has it, and the means of those."""
    values: dict[Key, float] = {}
    for column, times in zip(_COLUMNS, population(data_set_of(run.table)), strict=True):
        for number in SAMPLES:
            drawn = {
                (row, column): _nearest(times, run.table.number(row, column))
                for row in _observations(run.table, number)
            }
            values |= drawn | {(f"sample {number}, mean", column): fmean(drawn.values())}
    return values


@computes("mccahon1980/4-E", by=MODERN_ONLY)
def priors(run: Run) -> Values:
    """The priors as the program printed them back."""
    echoes = {1: tables()["mccahon1980/4-2"], 2: tables()["mccahon1980/4-6"]}
    return {
        (f"prior {number}, {name}", f"data set {data_set}"): echo.number(
            f"no data, prior {number}", name
        )
        for data_set, echo in echoes.items()
        for number in PRIORS
        for name in "VU"
    }


def _observations(table: Table, number: int) -> list[str]:
    return [row for row in table.rows if row.startswith(f"sample {number},") and row[-1].isdigit()]


def _times(table: Table, rows: list[str]) -> tuple[list[float], list[float]]:
    up, down = ([table.number(row, column) for row in rows] for column in _COLUMNS)
    return up, down


def _nearest(times: list[float], value: float) -> float:
    return min(times, key=lambda time: abs(time - value))
