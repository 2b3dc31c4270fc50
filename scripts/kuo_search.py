"""Search Table 1 for more of Kuo's samples, with the listed integration limit and with wrong ones.

A candidate takes five evenly spaced on times and five evenly spaced off times. It matches if each
of its eight estimates equals some cell of the table for that estimate. This takes a few minutes.
"""

from itertools import chain, product
from unittest.mock import patch

import numpy as np

from availkit.harness.tables.golden import Table
from availkit.publications.kuo1981.tables.data import SAMPLE_SIZE, blocks
from availkit.publications.printed import inputs, tables
from availkit.pyport.historic import kuo1981_bayes as port

LIMITS = (port.LIMIT_WITH_DATA, 0.017, 0.0175, 0.0185, 0.019, 0.02)
PRIORS = inputs("kuo1981", "priors-as-run")


def evenly_spaced(column: str) -> list[list[float]]:
    """Every five evenly spaced rows of a column of Table 1."""
    times = list(chain.from_iterable(blocks(column)))
    choices = product(range(len(times)), range(1, len(times)))
    spaced = (times[first::step][:SAMPLE_SIZE] for first, step in choices)
    return [sample for sample in spaced if len(sample) == SAMPLE_SIZE]


def matches(up: list[float], down: list[float], table: Table) -> bool:
    """Whether a sample's estimate is printed anywhere in a table."""
    t, prior = table.inputs["t"], table.inputs.get("prior")
    value = port.bayes(up, down, **PRIORS[prior], t=t) if prior else port.mle(up, down, t)[0]
    return bool(np.abs(LISTS[table.id] - value).min() <= 0.0005 + table.publication.allowance)


MLE, BAYES = (
    [tables()[f"kuo1981/{number}"] for number in numbers]
    for numbers in ((5, 10), (7, 12, 8, 13, 6, 11))
)
LISTS = {table.id: np.array(table.numbers()) for table in (*MLE, *BAYES)}

if __name__ == "__main__":
    candidates = list(product(evenly_spaced("on time"), evenly_spaced("off time")))
    left = [sample for sample in candidates if all(matches(*sample, table) for table in MLE)]
    print(f"{len(candidates):,} candidates")
    for limit in LIMITS:
        with patch.object(port, "LIMIT_WITH_DATA", limit):
            count = sum(all(matches(*sample, table) for table in BAYES) for sample in left)
        print(f"limit {limit}: {count} match all eight tables", flush=True)
