"""Whether a history's cycles are independent and alike, as every method assumes."""

import numpy as np

from availkit.analysis.availability.batches import Batch
from availkit.checks import Floats
from availkit.pyport.diagnostics.rank_tests import (
    BLOCKS,
    FEWEST,
    RankTests,
    block_edges,
    rank_tests,
)
from availkit.wording import amount, number

# Three tests of each side share a false alarm in 100 histories.
_SIGNIFICANCE = 0.01 / 6
# A very long history shows up a dependence too weak to affect the limits.
_NOTABLE_CORRELATION = 0.05
# A trend is described by the first and the last third.
_PARTS_OF_TREND = 3


def is_testable(up: Batch, down: Batch) -> bool:
    """Whether either side has enough periods that ended."""
    return max(up.count, down.count) >= FEWEST


def instabilities(
    up: Batch, down: Batch, unit: str | None, advice: str, *, is_spread: bool
) -> dict[int, str]:
    """The warning for each machine whose history shows a change, by its place in the batch.

    Outages that were spread over their days leave runs of equal up times, which prove nothing.
    """
    changes: dict[int, list[str]] = {}
    in_order = set()
    for side in (side for side in (up, down) if side.count >= FEWEST):
        found = rank_tests(side.complete)
        may_depend = not (is_spread and side is up)
        for place, test in _clearest_tests(found, side.count, may_depend).items():
            times, effect = side.complete[place], found[test].effect[place]
            describe = (_trend, _blocks, _dependence)[test]
            changes.setdefault(place, []).append(describe(side.state, times, effect, unit))
            if (steps := np.diff(times)).min() >= 0 or steps.max() <= 0:
                in_order.add(place)
    return {
        place: f"The history is not stable over time: {'; '.join(own)}. Every method assumes no "
        "change, so the estimate does not predict the future, and its limits cannot be trusted. "
        + (advice + " If the times were only sorted by size, ignore this." * (place in in_order))
        for place, own in changes.items()
    }


def _clearest_tests(found: RankTests, count: int, may_depend: bool) -> dict[int, int]:
    """For each sequence that fails a test, the test that explains it best.

    One change often fails several. Akaike's criterion chooses, since p-values underflow.
    """
    fails = np.array([test.p_value < _SIGNIFICANCE for test in found])
    fails[-1] &= may_depend & (np.abs(found.serial.effect) >= _NOTABLE_CORRELATION)
    explained = np.array([found.trend.effect**2, found.blocks.effect, found.serial.effect**2])
    merits = (count - 1) * explained - 2 * np.array([[1], [BLOCKS - 1], [1]])
    best = np.where(fails, merits, -np.inf).argmax(axis=0)
    return {int(place): int(best[place]) for place in np.flatnonzero(fails.any(axis=0))}


def _trend(state: str, times: Floats, effect: float, unit: str | None) -> str:
    name, (first, *_, last) = _typical(times, _PARTS_OF_TREND)
    return (
        f"the {state} times grew {'longer' if effect > 0 else 'shorter'} ({name} "
        f"{amount(first, unit)} in the first third, {number(last)} in the last)"
    )


def _blocks(state: str, times: Floats, effect: float, unit: str | None) -> str:
    name, (*earlier, last) = _typical(times, BLOCKS)
    return (
        f"the {state} times differ from one stretch to another ({name} in each sixth: "
        f"{', '.join(map(number, earlier))} and {amount(last, unit)})"
    )


def _dependence(state: str, times: Floats, effect: float, unit: str | None) -> str:
    pattern = "come in runs" if effect > 0 else "alternate"
    return (
        f"long and short {state} times {pattern} (rank correlation {effect:.2f} "
        "from one to the next)"
    )


def _typical(times: Floats, parts: int) -> tuple[str, list[float]]:
    """The medians of consecutive parts or, where ties make the ends equal, their means."""
    pieces = np.split(times, block_edges(len(times), parts)[1:-1])
    medians = [float(np.median(piece)) for piece in pieces]
    if medians[0] != medians[-1]:
        return "median", medians
    return "mean", [float(piece.mean()) for piece in pieces]
