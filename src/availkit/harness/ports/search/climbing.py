"""Moving towards the inputs on which a port's error is largest."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from availkit.harness.ports.search import mutations
from availkit.harness.ports.search.draws import Draws

_ROUNDS, _LEADERS = 4, 6


class Foothold(NamedTuple):
    """A case, with the port's relative error on it."""

    draws: Draws
    error: float
    #: In cases of the cheapest kind.
    cost: float


def climb(
    footholds: Sequence[Foothold],
    errors_on: Callable[[list[Draws]], list[Foothold] | None],
    budget: float,
    rng: Random,
) -> None:
    """Spend `budget` on variations of the worst cases. `errors_on` gives None to end the climb."""
    leaders = _highest([one for one in footholds if one.cost <= budget / _ROUNDS])
    last_steps: list[tuple[Draws, Draws]] = []
    for _ in range(_ROUNDS if leaders and budget else 0):
        changed, spent = [_further(*step) for step in last_steps], 0.0
        while spent < budget / _ROUNDS:
            parent = rng.choice(leaders)
            changed.append(mutations.one_moved(parent.draws, rng))
            spent += parent.cost
        if (found := errors_on(changed)) is None:
            return
        before, leaders = leaders[0].draws, _highest([*leaders, *found])
        last_steps = [(before, leaders[0].draws)] if leaders[0].draws is not before else []


def _highest(footholds: Sequence[Foothold]) -> list[Foothold]:
    return sorted((one for one in footholds if one.error), key=lambda one: -one.error)[:_LEADERS]


def _further(before: Draws, after: Draws) -> Draws:
    """The step that gained, taken again and twice as far."""
    return {
        label: draw.with_values([3 * new - 2 * old for new, old in zip(*pair, strict=True)])
        if label in before and draw.is_real and before[label].shape == draw.shape
        else draw
        for label, draw in after.items()
        for pair in [(draw.values, before.get(label, draw).values)]
    }
