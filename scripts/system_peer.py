"""Compare systems with RePyability's block diagrams. docs/systems.md quotes the largest gap."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from availkit.estimation import estimate_log
from scripts.coverage_tables import SEED, print_table

TIMES = [5.0, 20.0, 100.0]

#: An expression, the same as a diagram from "s" to "t", and how many inputs a node needs if not 1.
SYSTEMS: dict[str, tuple[str, str, dict[str, int]]] = {
    "Six, mixed": (
        "series(a, parallel(b, c), kofn(2, d, e, f))",
        "sa ab ac bd be bf cd ce cf dt et ft",
        {"t": 2},
    ),
    "Three of five": ("kofn(3, a, b, c, d, e)", "sa sb sc sd se at bt ct dt et", {"t": 3}),
    "A shared supply": ("parallel(series(a, b), series(a, c))", "sa ab ac bt ct", {}),
    "A bridge of five": (
        "parallel(series(a, d), series(b, e), series(a, c, e), series(b, c, d))",
        "sa sb ad be ac bc cd ce dt et",
        {},
    ),
}


def differences(expression: str, edges: str, needed: dict[str, int]) -> list[float]:
    """The largest in the steady state, in A(t) and in the savings.

    The peer takes rates as known. Each component here has so many equal cycles that its posterior
    is nearly a point.
    """
    import surpyval
    from repyability import RepairableRBD

    rng = np.random.default_rng(SEED)
    names = sorted(set(edges) - set("st "))
    means = {name: (rng.uniform(100, 500), rng.uniform(5, 50)) for name in names}
    components: dict[str, Any] = {
        name: {
            "reliability": surpyval.Exponential.from_params([1 / up]),
            "repairability": surpyval.Exponential.from_params([1 / down]),
        }
        for name, (up, down) in means.items()
    }
    peer = RepairableRBD([tuple(edge) for edge in edges.split()], components, k=needed)
    rows = (itertools.repeat((name, *own), 100_000) for name, own in means.items())
    cycles = pd.DataFrame(itertools.chain(*rows), columns=["part", "up", "down"])
    ours = estimate_log(cycles, by="part", system=expression, at=TIMES).system
    assert ours
    curve, savings = [point.estimate for point in ours.over_time], peer.improvement_potential()
    return [
        abs(ours.estimate - peer.mean_availability()),
        np.abs(peer.point_availability(np.array(TIMES)) - curve).max(),
        max(abs(cost.saving - savings[cost.name]) for cost in ours.components),
    ]


if __name__ == "__main__":
    found = ([name, *(f"{x:.0e}" for x in differences(*one))] for name, one in SYSTEMS.items())
    print_table("RePyability", ["System", "Steady state", "A(t)", "Savings"], found)
