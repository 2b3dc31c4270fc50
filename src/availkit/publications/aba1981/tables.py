"""Aba's Tables 1 to 18: each cell is a figure from one simulation, and tables share simulations."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

from availkit.harness.tables.computation import ALL, Run, Simulated, Values, computes
from availkit.harness.tables.golden import Key, Table
from availkit.publications.aba1981.simulation import (
    PROCEDURES,
    SETTINGS,
    SITUATIONS,
    Design,
    Quantity,
    simulate,
)
from availkit.pyport.studies.simulation import Moments

#: Our runs are as long as the thesis's, and at least this long.
_FEWEST_REPLICATIONS = 4000
#: How many times longer the run is that settles a near miss.
_LONGER = 16

shared_simulation = lru_cache(maxsize=256)(simulate)


class Figure(NamedTuple):
    """What a cell reports."""

    design: Design
    situation: str
    procedure: str
    name: str

    @classmethod
    def at(cls, table: Table, key: Key) -> Self:
        """Read it from the cell's labels, and from the table's inputs where they are silent."""
        row, column = key
        one_sided = "limit" in row
        label, name = (column, row) if one_sided else (row, column)

        def find(setting: str, pattern: str, default: Any = None) -> Any:
            match = re.search(pattern, label)
            return match[1] if match else table.inputs.get(setting, default)

        design = Design(
            n=int(find("n", r"n=(\d+)")),
            group=table.inputs.get("group", 1),
            depth=int(find("depth", r"G=(\d+)", 0)),
            biweighted="biweighted" in label,
            one_sided=one_sided,
        )
        procedure = find("procedure", f"({'|'.join(PROCEDURES)})")
        return cls(design, find("situation", r"^([A-L]),"), procedure, name)

    @property
    def published_replications(self) -> int:
        """How long the thesis's run was; aba1981/ten-thousand-replications has the evidence."""
        lengths = SETTINGS["replications"]
        resistant = self.design.depth or self.design.biweighted
        short = self.design.one_sided or (resistant and self.situation in lengths["stated_for"])
        return int(lengths["stated" if short else "inferred"])

    def of(self, totals: Mapping[Quantity, Moments]) -> Simulated:
        """Its value in a simulation of its design and situation."""
        if self.name == "variance of width":
            widths = totals[self.situation, self.procedure, "average width"]
            return Simulated.variance(widths, self.published_replications)
        values = totals[self.situation, self.procedure, self.name]
        return Simulated.mean(values, self.published_replications)


@computes(*(f"aba1981/{number}" for number in range(1, 19)), by=ALL)
def simulation_table(run: Run) -> Values:
    """Coverage, width and point availability of each procedure."""
    return {key: _simulated(run, Figure.at(run.table, key)) for key in run.table.results}


def _simulated(run: Run, figure: Figure) -> Simulated:
    def over(situations: str, replications: int) -> Simulated:
        return figure.of(
            shared_simulation(run.implementation, figure.design, situations, replications, run.seed)
        )

    length = run.replications or max(figure.published_replications, _FEWEST_REPLICATIONS)
    in_tables_1_and_2 = figure.design == Design(figure.design.n)
    value = over("".join(SITUATIONS) if in_tables_1_and_2 else figure.situation, length)
    return replace(value, longer=partial(over, figure.situation, _LONGER * length))
