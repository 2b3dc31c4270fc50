"""The digits of agreement against each input, as points on a page."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from availkit.harness.ports.agreement import MAX_DIGITS, Closeness, digits_of
from availkit.harness.ports.case_errors import CaseError
from availkit.harness.ports.diagnosis.regions import measures
from availkit.harness.ports.routine import Case
from availkit.harness.ports.verdict import PortTrial
from availkit.report.checks.summary import case_digits

MOST_PLOTS = 24
#: The frame within a picture of 400 by 250.
LEFT, RIGHT, TOP, BOTTOM = 42, 378, 12, 216
_MOST_POINTS, _MOST_TICKS = 1000, 5
#: An axis is logarithmic if the middle half of its values span this factor.
_WIDE_SPREAD = 30


class Plot(NamedTuple):
    """All in the picture's own units."""

    name: str
    is_logarithmic: bool
    ticks: list[tuple[float, str]]
    #: By outcome, from the best to the worst.
    points: dict[Closeness, list[tuple[float, float]]]
    noises: list[tuple[float, float]]


def height_of(digits: float) -> float:
    """Where so many digits lie."""
    return round(BOTTOM - (BOTTOM - TOP) * digits / MAX_DIGITS, 1)


def tolerance_digits(trial: PortTrial) -> list[float]:
    """How many digits its outputs must have."""
    routine = trial.routine
    return sorted({digits_of(routine.tolerance_of(one.name).relative) for one in routine.outputs})


def plots_of(trial: PortTrial) -> list[Plot]:
    """One for each input that varies. Of many cases, each outcome has an even sample."""
    shown: list[CaseError] = []
    for closeness in Closeness:
        own = [one for one in trial.errors if one.closeness is closeness]
        sample = own[:: math.ceil(len(own) / _MOST_POINTS) or 1]
        shown += {id(one): one for one in (*sample, *(one for one in own if one.noises))}.values()
    sizes = [measures(one.case) | dict(_largest(one.case)) for one in shown]
    varying = (name for name in sizes[0] if len({own[name] for own in sizes}) > 1) if sizes else ()
    return [_plot(name, [own[name] for own in sizes], shown) for name in varying]


def _largest(case: Case, within: str = "") -> Iterator[tuple[str, float]]:
    def numbers(value: Any) -> Iterator[float]:
        if isinstance(value, list | dict):
            for item in value.values() if isinstance(value, dict) else value:
                yield from numbers(item)
        elif not isinstance(value, str):
            yield abs(value)

    for name, value in case.items():
        if isinstance(value, dict):
            yield from _largest(value, f"{within}{name}%")
        elif isinstance(value, list):
            yield f"the largest |{within}{name}|", max(numbers(value), default=0)
        elif isinstance(value, bool):
            yield f"{within}{name} (1 is true)", int(value)


def _plot(name: str, values: Sequence[float], errors: Sequence[CaseError]) -> Plot:
    ordered = sorted(values)
    lower, upper = (ordered[len(ordered) * n // 4] for n in (1, 3))
    is_logarithmic = ordered[0] > 0 and upper > _WIDE_SPREAD * lower
    # Halves, since a range may span more than the largest number.
    scaled: Callable[[float], float] = math.log10 if is_logarithmic else lambda value: value / 2
    low, high = scaled(ordered[0]), scaled(ordered[-1])

    def place(value: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * ((scaled(value) - low) / (high - low or 1)), 1)

    if is_logarithmic:
        ticks = [10.0**power for power in _round_numbers(low, high, least_step=1)]
    else:
        is_whole = all(isinstance(value, int) for value in values)
        ticks = _round_numbers(ordered[0], ordered[-1], least_step=int(is_whole))
    pairs = list(zip(map(place, values), errors, strict=True))
    points = {
        closeness: sorted(
            {(x, height_of(case_digits(e))) for x, e in pairs if e.closeness is closeness}
        )
        for closeness in Closeness
    }
    noises = {(x, height_of(digits_of(max(e.noises.values())))) for x, e in pairs if e.noises}
    labelled = [(place(tick), f"{tick:.8g}".replace("-", "−")) for tick in ticks]
    return Plot(name, is_logarithmic, labelled, points, sorted(noises))


def _round_numbers(low: float, high: float, least_step: int) -> list[float]:
    rough = max(high / _MOST_TICKS - low / _MOST_TICKS, least_step, 1e-300)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
