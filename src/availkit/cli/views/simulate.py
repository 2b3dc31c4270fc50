"""The results of a simulation, for the terminal and as JSON."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from availkit.analysis.availability.phrases import decimals
from availkit.analysis.availability.settings import Settings
from availkit.analysis.simulation.studies import Study, scores
from availkit.cli.terminal import print_definitions, print_note, print_table, print_text
from availkit.pyport.studies.coverage import Performance
from availkit.wording import counted

Results = Sequence[tuple[Study, Mapping[str, Performance]]]

_SHOWN = {
    "coverage": "coverage",
    "lower_limit_holds": "lower holds",
    "mean_width": "width",
    "bias": "bias",
    "rms_error": "rms error",
}
_MOST_PLACES = 6


def document(
    results: Results, replications: int, settings: Settings, warnings: Sequence[str]
) -> dict[str, Any]:
    """A record for each method in each study."""
    records = [
        {
            "system": study.system.name,
            "failures": study.failures,
            "repairs": study.repairs,
            "time": None if study.time == math.inf else study.time,
            "truth": study.truth,
            "method": method,
            **{
                name: {"value": value, "standard_error": error}
                for name, (value, error) in scores(performance, study.truth).items()
            },
        }
        for study, performances in results
        for method, performance in performances.items()
    ]
    run = {"replications": replications, "level": settings.level, "seed": settings.seed}
    return {**run, "results": records, "warnings": list(warnings)}


def print_results(
    results: Results, replications: int, settings: Settings, warnings: Sequence[str]
) -> None:
    """A table for each study."""
    for study, performances in results:
        quantity = "steady state" if study.time == math.inf else f"A({study.time:g})"
        sample = f"{counted(study.failures, 'failure')} and {counted(study.repairs, 'repair')}"
        truth = f"{study.truth:.{decimals([(1 - study.truth) / 10, study.truth])}f}"
        print_text(f"{study.system.name}\n{sample}; true {quantity} {truth}")
        figures = {name: scores(entry, study.truth) for name, entry in performances.items()}
        print_table(
            ["method", *_SHOWN.values()],
            ([name, *(_concise(*row[key]) for key in _SHOWN)] for name, row in figures.items()),
        )
        print_text()
    level = settings.level
    print_text(
        f"{100 * level:.10g}% intervals on {replications:,} samples, seed {settings.seed}.\n"
        "In brackets is the standard error of the last digits: 0.940(2) is 0.940 ± 0.002."
    )
    meanings = (
        f"share of intervals that contain the true value; ideally {level:.10g}",
        f"share of lower limits at or below the true value; ideally {(1 + level) / 2:.10g}",
        "mean width of the intervals",
        "mean estimate minus the true value",
        "root mean squared error of the estimate",
    )
    print_definitions("Columns", zip(_SHOWN.values(), meanings, strict=True))
    for warning in warnings:
        print_note(f"Warning: {warning}")


def _concise(value: float, error: float) -> str:
    """A value down to the first digit of its error, or the second if that is a 1.

    >>> _concise(0.94012, 0.00137), _concise(-0.00291, 0.00052), _concise(1.69e-9, 5.2e-11)
    ('0.9401(14)', '-0.0029(5)', '1.69(5)e-9')
    """
    if not error:
        return f"{value:.4g}(0)"
    places = -math.floor(math.log10(error / 2))
    if places > _MOST_PLACES and (power := math.floor(math.log10(max(abs(value), error)))) < -2:
        return f"{_concise(value / 10.0**power, error / 10.0**power)}e{power}"
    places = max(places, 0)
    return f"{value:.{places}f}({round(error * 10**places)})"
