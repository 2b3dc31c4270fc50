"""Print the tables of docs/systems.md: coverage, and how often outages are said to coincide."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from availkit.analysis.availability.settings import Settings
from availkit.analysis.availability.systems.estimating import estimate_system
from availkit.analysis.availability.systems.expression import parse_system
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.estimation import SystemEstimate
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.rivals.histories.reading import read_histories
from availkit.files.sheets.frames import frame_sheet
from availkit.files.sheets.options import SheetOptions
from availkit.pyport.likelihood.exponential import exponential_availability
from availkit.pyport.studies import durations
from availkit.pyport.systems.structure import DecisionDiagram
from scripts.coverage_tables import SEED, print_table

MTBF, MTTR, EARLY = 1000.0, 20.0, 20.0
LOGS = 500

SYSTEMS = {
    "Two in series": "series(a, b)",
    "Two in parallel": "parallel(a, b)",
    "Six, mixed": "series(a, parallel(b, c), kofn(2, d, e, f))",
    "A bridge of five": "parallel(series(a, d), series(b, e), series(a, c, e), series(b, c, d))",
    "Twelve in series": f"series({', '.join('abcdefghijkl')})",
}


class Plant(NamedTuple):
    """Components that are alike, watched for a window of so many MTBFs."""

    expression: str
    window: float
    up: durations.Durations = durations.exponential(MTBF)
    down: durations.Durations = durations.exponential(MTTR)
    #: Outages that a common cause adds to the log, and the components that each stops.
    common: int = 0
    stopped: str = ""

    @property
    def diagram(self) -> DecisionDiagram:
        """Its structure."""
        return DecisionDiagram(parse_system(self.expression))

    def truth(self, time: float = np.inf) -> float:
        """The availability, with no common cause. At a finite time, for exponential periods."""
        down = 1 - exponential_availability(1 / MTBF, 1 / MTTR, time)
        return 1 - float(
            self.diagram.unavailability(np.full((len(self.diagram.components), 1), down))[0]
        )

    def log(self, rng: np.random.Generator) -> pd.DataFrame:
        """The outages that begin in the window."""
        parts = []
        for name in self.diagram.components:
            up, down = (one.draw(rng, (int(5 * self.window) + 50,)) for one in (self.up, self.down))
            ends = np.cumsum(up + down)
            parts.append(_rows(name, ends - down, ends))
        starts = rng.uniform(0, self.window * MTBF, self.common)
        ends = starts + self.down.draw(rng, (self.common,))
        log = pd.concat([*parts, *(_rows(name, starts, ends) for name in self.stopped)])
        return log[log["start"] < self.window * MTBF]

    def estimates(self, logs: int) -> list[SystemEstimate]:
        """From each of many logs, but for one in which nothing failed."""
        rng = np.random.default_rng(SEED)
        return [self._estimate(log, i) for i in range(logs) if len(log := self.log(rng))]

    def _estimate(self, log: pd.DataFrame, seed: int) -> SystemEstimate:
        """What `estimate_log` gives, without the time that the components' own limits take."""
        sheet = frame_sheet(log, SheetOptions(by=("part",), unit="hours"))
        window = HistoryOptions(window_from="0", window_to=str(self.window * MTBF))
        run = partial(estimate_system, self.expression, read_histories(sheet, window), ["bayes"])
        try:
            return run(Settings(at=EARLY, seed=seed))
        except InputError:
            # No repair shows some component's MTTR. The prior is then one repair of true length.
            return run(Settings(at=EARLY, seed=seed, prior_mttr=MTTR))


def _rows(name: str, starts: Floats, ends: Floats) -> pd.DataFrame:
    return pd.DataFrame({"part": name, "start": starts.round(3), "end": ends.round(3)})


def coverage(plant: Plant, logs: int) -> dict[str, float]:
    """The share of logs in which 95% limits hold."""
    found, truth, early = plant.estimates(logs), plant.truth(), plant.truth(EARLY)
    tests: Mapping[str, Callable[[SystemEstimate], bool]] = {
        "Both limits": lambda one: one.lower <= truth <= one.upper,
        "Lower": lambda one: one.lower <= truth,
        "Upper": lambda one: truth <= one.upper,
        "Both, of A(20)": lambda one: one.over_time[0].lower <= early <= one.over_time[0].upper,
        "Warned of few repairs": lambda one: any("few repairs" in text for text in one.warnings),
        "Said to coincide": _coincides,
    }
    return {name: float(np.mean([test(one) for one in found])) for name, test in tests.items()}


def coincidence(plant: Plant, logs: int) -> float:
    """The share of logs whose outages are said to coincide."""
    return float(np.mean([_coincides(one) for one in plant.estimates(logs)]))


def _coincides(system: SystemEstimate) -> bool:
    return bool(system.observed and system.observed.coincide)


def main() -> None:
    """Print both tables."""
    found = {
        (name, window): coverage(Plant(expression, window), LOGS)
        for name, expression in SYSTEMS.items()
        for window in (3, 10, 30)
    }
    rows = (
        [name, f"{w}", *(f"{100 * c:.1f}" for c in row.values())]
        for (name, w), row in found.items()
    )
    print_table("Coverage", ["System", "Window, in MTBFs", *next(iter(found.values()))], rows)

    six = Plant(SYSTEMS["Six, mixed"], 30)
    plants = {
        "Independent, with bursts of failures and long-tailed repairs": six._replace(
            up=durations.weibull(MTBF, 0.5), down=durations.lognormal(MTTR, 1.5)
        ),
        "5 more outages stop two components": six._replace(common=5, stopped="bc"),
        "10 more outages stop two components": six._replace(common=10, stopped="bc"),
        "1 more outage stops all six": six._replace(common=1, stopped="abcdef"),
    }
    shares = ([name, f"{100 * coincidence(plant, LOGS):.1f}"] for name, plant in plants.items())
    print_table("Coincidence", ["Log", "Said to coincide"], shares)


if __name__ == "__main__":
    main()
