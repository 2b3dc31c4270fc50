"""Survival curves as tables and as JSON."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from availkit.analysis.survival import FittedCurve, SurvivalAnalysis
from availkit.checks import Floats
from availkit.cli.terminal import print_note, print_table, print_text
from availkit.option_names import option
from availkit.pyport.survival import CurveWithLimits
from availkit.pyport.ties import snapped

Times = Sequence[float] | None

# Without `at`, at most this many failure times for each curve.
_MOST_PRINTED = 25
_MOST_IN_JSON = 10_000


def document(
    study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float
) -> dict[str, Any]:
    """The result as JSON."""
    return {
        "unit": study.unit,
        "level": level,
        "curves": [
            {
                "method": fit.method,
                "group": fit.group,
                "description": fit.labelled(fit.curve.name),
                "failures": fit.curve.sample.failures,
                "censored": len(fit.curve.sample) - fit.curve.sample.failures,
                "median": fit.curve.median if math.isfinite(fit.curve.median) else None,
            }
            for fit in fits
        ],
        "results": [
            row for fit in fits for row in _rows(fit, _times(fit, at, _MOST_IN_JSON), level)
        ],
        "notes": [*study.notes, *_thinning(fits, at, _MOST_IN_JSON)],
        "warnings": study.warnings_at(fits, at),
    }


def print_curves(study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float) -> None:
    """A table for each group and method."""
    for note in _thinning(fits, at, _MOST_PRINTED):
        print_note(note)
    for index, fit in enumerate(fits):
        columns = {"estimate": "survival"}
        if isinstance(fit.curve, CurveWithLimits):
            columns |= {side: f"{side} {100 * level:.10g}%" for side in ("lower", "upper")}
        group = "" if fit.group is None else f"{' '.join(fit.group.split())}: "
        print_text(("\n" if index else "") + group + fit.labelled(fit.curve.name))
        print_text(fit.curve.summary())
        print_table(
            [study.unit or "time", "at risk", *columns.values()],
            (
                [f"{row['time']:.8g}", f"{row['at_risk']:,}", *(_chance(row[k]) for k in columns)]
                for row in _rows(fit, _times(fit, at, _MOST_PRINTED), level)
            ),
            left=(),
        )


def _times(fit: FittedCurve, at: Times, most: int) -> Floats:
    return np.array(at, dtype=np.float64) if at else fit.curve.landmarks(most)


def _thinning(fits: list[FittedCurve], at: Times, most: int) -> list[str]:
    thinned = not at and any(len(fit.curve.landmarks(most + 1)) > most for fit in fits)
    return (
        [f"Shown at {most:,} of the failure times; {option('at')} chooses others."]
        if thinned
        else []
    )


def _rows(fit: FittedCurve, times: Floats, level: float) -> list[dict[str, Any]]:
    curve = fit.curve
    none = np.full(len(times), None)
    t = snapped(times, curve.sample.times[curve.sample.failed])
    lower, upper = curve.limits(t, level) if isinstance(curve, CurveWithLimits) else (none, none)
    columns = {"time": times, "estimate": curve(t), "lower": lower, "upper": upper}
    columns["at_risk"] = curve.sample.at_risk_at(t)
    return [
        {"method": fit.method, "group": fit.group, **dict(zip(columns, values, strict=True))}
        for values in zip(*(column.tolist() for column in columns.values()), strict=True)
    ]


def _chance(value: float) -> str:
    """Four decimals, or enough to keep a value from looking like 0 or 1."""
    if 0 < value < 1e-4:
        return f"{value:.1e}"
    nines = -math.floor(math.log10(1 - value)) if value < 1 else 0
    return f"{value:.{min(max(4, nines + 1), 12)}f}"
