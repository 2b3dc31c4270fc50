"""The publications' data sets, as the CSV files that a user would have, from the golden files."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from availkit.errors import InputError
from availkit.publications.printed import inputs, tables
from availkit.suggestions import did_you_mean

Rows = list[Sequence[str | float]]


@dataclass(frozen=True)
class DataSet:
    """A data set, and the commands that take it."""

    commands: tuple[str, ...]
    title: str
    source: str
    rows: Callable[[], Rows]

    def csv(self) -> str:
        """The data as a file."""
        text = io.StringIO()
        cells = ([c if isinstance(c, str) else f"{c:.15g}" for c in row] for row in self.rows())
        csv.writer(text, lineterminator="\n").writerows(cells)
        return text.getvalue()


def _data(table_id: str, column: str) -> list[float]:
    """A column's observations, without the means and totals below them."""
    table = tables()[table_id]
    return [table.number(row, column) for row in table.rows if row.isdigit()]


def _cycles(up: list[float], down: list[float], unit: str = "") -> Rows:
    return [(f"up{unit}", f"down{unit}"), *zip(up, down, strict=True)]


def _sample(table_id: str) -> Rows:
    return _cycles(_data(table_id, "on time"), _data(table_id, "off time"))


def _sorted_apart(table_id: str) -> Rows:
    """The on and off times were each sorted for print, so a printed row is not a cycle."""
    periods = [
        (state, time) for state in ("on", "off") for time in _data(table_id, f"{state} time")
    ]
    return [("state", "duration"), *periods]


def _palletizer() -> Rows:
    return _cycles(_data("vasquez2019/13", "hours"), _data("vasquez2019/15", "hours"), " (h)")


def _park() -> Rows:
    example = inputs("park1992", "example")
    return _cycles(example["up"], example["down"])


def _censored_sample() -> Rows:
    sample = tables()["kuo1981/17"].inputs
    return [("time", "event"), *sorted(zip(sample["times"], sample["observed"], strict=True))]


def _decision() -> Rows:
    table, settings = tables()["mccahon1980/5-figure-1"], inputs("mccahon1980", "ranking")
    alternatives: Rows = [[name, *table.column(name)] for name in table.columns]
    return [
        ("estimator", *table.rows),
        *alternatives,
        ("weight", *settings["scenarios"]["original"]["weights"]),
        ("direction", *("benefit" if more else "cost" for more in settings["benefit"])),
    ]


EXAMPLES = {
    "palletizer": DataSet(
        ("estimate", "survival"),
        "21 failures and repairs of a palletizer",
        "vasquez2019/13 and 15",
        _palletizer,
    ),
    "epstein": DataSet(
        ("estimate",),
        "Epstein's 49 on and 49 off times",
        "kuo1981/1",
        lambda: _sorted_apart("kuo1981/1"),
    ),
    "kuo-set-1": DataSet(
        ("estimate",), "A sample of 5 from Epstein's", "kuo1981/2", lambda: _sample("kuo1981/2")
    ),
    "kuo-set-2": DataSet(
        ("estimate",), "Another sample of 5", "kuo1981/3", lambda: _sample("kuo1981/3")
    ),
    "mccahon-set-2": DataSet(
        ("estimate",),
        "40 simulated on and 40 off times",
        "mccahon1980/4-B",
        lambda: _sorted_apart("mccahon1980/4-B"),
    ),
    "park": DataSet(
        ("estimate",), "10 cycles with gamma repair times", "park1992, Section 4", _park
    ),
    "kuo-censored": DataSet(
        ("survival",), "10 lifetimes, 5 censored (inferred)", "kuo1981/17", _censored_sample
    ),
    "mccahon-decision": DataSet(
        ("rank",), "3 estimators by 5 attributes", "mccahon1980/5-figure-1", _decision
    ),
}


def example(name: str, command: str | None = None) -> DataSet:
    """The example of a name, among those for a command if one is given."""
    fitting = [key for key, one in EXAMPLES.items() if command in (None, *one.commands)]
    if name.lower() in fitting:
        return EXAMPLES[name.lower()]
    hint = did_you_mean(name, fitting) or f"; there are {', '.join(fitting)}"
    raise InputError(f"no example{f' for {command}' if command else ''} is named {name!r}{hint}")
