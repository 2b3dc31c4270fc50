"""Survival curves as tables, as JSON and as CSV."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from availkit.analysis.survival import FittedCurve, SurvivalAnalysis
from availkit.cli.terminal import (
    folded,
    print_note,
    print_paragraph,
    print_table,
    print_text,
    progress,
)
from availkit.cli.views import large_fleets
from availkit.files.csv_output import as_text, write_csv
from availkit.option_names import option
from availkit.pyport.common.ties import snapped
from availkit.pyport.survival import CurveWithLimits

Times = Sequence[float] | None

# Without `at`, at most this many failure times for each curve.
_MOST_PRINTED = 25
_MOST_SAVED = 10_000
_CSV_COLUMNS = (
    *("group", "method", "time", "estimate", "lower", "upper", "at_risk"),
    *("failures", "censored", "median", "unit"),
)


def document(
    study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float
) -> dict[str, Any]:
    """The result as JSON."""
    curves = [(_curve_document(fit), _rows(fit, at, _MOST_SAVED, level)) for fit in _tracked(fits)]
    return {
        "unit": study.unit,
        "level": level,
        "curves": [curve for curve, _ in curves],
        "results": [row for _, rows in curves for row in rows],
        "notes": [*study.notes, *_thinning(fits, at, _MOST_SAVED)],
        "warnings": study.warnings_at(fits, at),
    }


def save_csv(
    path: Path, study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float
) -> None:
    """A row for each group, method and time."""
    rows = (
        row | curve
        for fit in _tracked(fits)
        for curve in [
            _curve_document(fit) | {"group": as_text(fit.group or ""), "unit": study.unit}
        ]
        for row in _rows(fit, at, _MOST_SAVED, level)
    )
    write_csv(path, _CSV_COLUMNS, rows)


def print_study(study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float) -> None:
    """What was read, the curves or those of the worst groups, and the warnings."""
    for note in study.notes:
        print_note(note)
    warnings, groups = study.warnings_at(fits, at), len(study.groups)
    if groups > large_fleets.MOST_PRINTED:
        _print_worst(study, fits, at, level)
        warnings = large_fleets.one_of_each_kind((("", text) for text in warnings), groups)
    else:
        _print_curves(study, fits, at, level)
    for warning in warnings:
        print_note(f"Warning: {warning}")


def _print_worst(study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float) -> None:
    """One table. The first method decides which groups are worst."""
    leading = [fit for fit in fits if fit.method == fits[0].method]
    merits = {
        fit.group: (float(fit.curve(max(at))) if at else 0, fit.curve.median)
        for fit in _tracked(leading)
    }
    worst = sorted(merits, key=merits.__getitem__)[: large_fleets.WORST_PRINTED]
    shown = sorted((f for f in fits if f.group in worst), key=lambda f: worst.index(f.group))
    header = ["group", "method", "failed", "censored", "median"]
    if at:
        header += [study.unit or "time", "survival", "lower", "upper"]
    rows = []
    for fit in shown:
        curve = _curve_document(fit)
        median = "-" if curve["median"] is None else f"{curve['median']:.6g}"
        cells = [str(fit.group), fit.method, f"{curve['failures']:,}", f"{curve['censored']:,}"]
        points = [
            [f"{row['time']:.8g}", *(_chance(row[key]) for key in ("estimate", "lower", "upper"))]
            for row in (_rows(fit, at, _MOST_PRINTED, level) if at else [])
        ]
        rows += [[*cells, median, *point] for point in points or [[]]]
    print_text(f"Survival, with {100 * level:.10g}% limits" if at else "Median lifetimes")
    print_table(header, rows, left=(0, 1))
    print_text()
    measure = f"lowest survival at {max(at):.8g}" if at else "lowest median"
    print_paragraph(large_fleets.selection_note(len(merits), measure))


def _print_curves(
    study: SurvivalAnalysis, fits: list[FittedCurve], at: Times, level: float
) -> None:
    """A table for each group and method."""
    for note in _thinning(fits, at, _MOST_PRINTED):
        print_note(note)
    for index, fit in enumerate(fits):
        columns = {"estimate": "survival"}
        if isinstance(fit.curve, CurveWithLimits):
            columns |= {side: f"{side} {100 * level:.10g}%" for side in ("lower", "upper")}
        group = "" if fit.group is None else f"{' '.join(fit.group.split())}: "
        print_text(("\n" if index else "") + folded(group + fit.labelled(fit.curve.name)))
        print_text(fit.curve.summary())
        print_table(
            [study.unit or "time", "at risk", *columns.values()],
            (
                [f"{row['time']:.8g}", f"{row['at_risk']:,}", *(_chance(row[k]) for k in columns)]
                for row in _rows(fit, at, _MOST_PRINTED, level)
            ),
            left=(),
        )


def _tracked(fits: list[FittedCurve]) -> Iterator[FittedCurve]:
    with progress("Evaluating", len(fits)) as advance:
        for fit in fits:
            yield fit
            advance(1)


def _curve_document(fit: FittedCurve) -> dict[str, Any]:
    failures, median = fit.curve.sample.failures, fit.curve.median
    return {
        "method": fit.method,
        "group": fit.group,
        "description": fit.labelled(fit.curve.name),
        "failures": failures,
        "censored": len(fit.curve.sample) - failures,
        "median": median if math.isfinite(median) else None,
    }


def _thinning(fits: list[FittedCurve], at: Times, most: int) -> list[str]:
    thinned = not at and any(
        len(fit.curve.sample) > most and len(fit.curve.landmarks(most + 1)) > most for fit in fits
    )
    return (
        [f"Shown at {most:,} of the failure times; {option('at')} chooses others."]
        if thinned
        else []
    )


def _rows(fit: FittedCurve, at: Times, most: int, level: float) -> list[dict[str, Any]]:
    curve = fit.curve
    times = np.array(at, dtype=np.float64) if at else curve.landmarks(most)
    t = snapped(times, curve.sample.times[curve.sample.failed]) if at else times
    none = np.full(len(times), None)
    limits = curve.limits(t, level) if isinstance(curve, CurveWithLimits) else (none, none)
    columns = (column.tolist() for column in (times, curve(t), *limits, curve.sample.at_risk_at(t)))
    return [
        {
            "method": fit.method,
            "group": fit.group,
            "time": time,
            "estimate": estimate,
            "lower": lower,
            "upper": upper,
            "at_risk": at_risk,
        }
        for time, estimate, lower, upper, at_risk in zip(*columns, strict=True)
    ]


def _chance(value: float | None) -> str:
    """Four decimals, or enough to keep a value from looking like 0 or 1."""
    if value is None:
        return "-"
    if 0 < value < 1e-4:
        return f"{value:.1e}"
    nines = -math.floor(math.log10(1 - value)) if value < 1 else 0
    return f"{value:.{min(max(4, nines + 1), 12)}f}"
