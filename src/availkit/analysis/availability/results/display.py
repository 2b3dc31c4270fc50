"""Results as tables of text, for the terminal and for notebooks."""

import html
import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from availkit.analysis.availability import phrases
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.results.quantities import Availability, MethodResult
from availkit.wording import amount, counted, number

WIDTH = 80
_STABLE = "no sign of a trend, a shift, or dependence between successive times"
# With fewer failures the tests miss many large changes: see docs/change.md.
_ENOUGH_TO_SEE_CHANGE = 120


class TextTable(NamedTuple):
    """A title, and rows of text under a header. The first column holds names."""

    title: str
    header: list[str]
    rows: list[list[str]]


class HasLimits(Protocol):
    """A result whose limits have a level and a side."""

    @property
    def level(self) -> float: ...

    @property
    def side(self) -> str: ...


def steady_state_table(results: Sequence[MethodResult]) -> TextTable:
    """A row for each result."""
    places = decimal_places(results)
    rows = [
        [
            result.method,
            *point_cells(result, places),
            _downtime(result),
            observed(result.data, places),
        ]
        for result in results
    ]
    title = f"Steady-state availability, with {limits_title(results)}"
    return TextTable(
        title, ["method", *point_header(results[0].target), "down a year", "observed"], rows
    )


def over_time_table(results: Sequence[MethodResult]) -> TextTable:
    """A row for each time of each result."""
    places = decimal_places([point for result in results for point in result.over_time])
    rows = [
        [
            result.method,
            f"{point.time:,.{6 if point.time < 1e5 else 12}g}",
            *point_cells(point, places),
        ]
        for result in results
        for point in result.over_time
    ]
    unit = results[0].data.unit
    header = ["method", f"t ({unit})" if unit else "t", *point_header(results[0].target)]
    return TextTable("Availability A(t), after coming up at time 0", header, rows)


def observed(data: Summary, places: int) -> str:
    """The share of the time that was up."""
    total = data.total_up + data.total_down
    return phrases.availability(data.total_down / total, places) if total else "-"


def limits_title(results: Sequence[HasLimits]) -> str:
    """Such as "95% limits"."""
    sides = {result.side for result in results}
    kind = "limits" if "both" in sides else f"one-sided {results[0].side} limit"
    return f"{100 * results[0].level:.12g}% {kind}"


def facts(results: Sequence[MethodResult]) -> list[tuple[str, str]]:
    """What goes with one machine's tables: its means, its data and the methods' assumptions."""
    first, unit = results[0], results[0].data.unit
    by = f", by {first.method}" if len(results) > 1 else ""

    def mean(value: float, limits: tuple[float, float] | None) -> str:
        if limits and value == math.inf:
            return (f"at least {amount(limits[0], unit)}" if limits[0] else "no upper limit") + by
        return f"{amount(value, unit)}{_range(limits) if limits else ''}{by}"

    least, most = map(phrases.span, first.downtime_per_year_limits)
    downtime = f"{phrases.span(first.downtime_per_year)} ({least} to {most})"
    if first.side == "lower":
        downtime = f"at most {most}"
    is_short = first.data.failures < _ENOUGH_TO_SEE_CHANGE
    caution = (
        ", but in so short a history the tests can miss even a large change" if is_short else ""
    )
    return [
        ("MTBF", mean(first.mtbf, first.mtbf_limits)),
        ("MTTR", mean(first.mttr, first.mttr_limits)),
        ("Downtime", f"{downtime} a year{by}"),
        ("Data", describe(first.data)),
        *([("History", _STABLE + caution)] if first.data.stable else []),
        *models([("", result) for result in results]),
    ]


def models(results: Sequence[tuple[str, MethodResult]]) -> list[tuple[str, str]]:
    """What each method assumed, from the groups' names and results. What all share comes first."""
    holders: dict[str, dict[str, list[str]]] = {}
    for name, result in results:
        for clause in result.model.split("; "):
            holders.setdefault(result.method, {}).setdefault(clause, []).append(name)
    lines = []
    for method, own in holders.items():
        clauses: dict[tuple[str, ...], list[str]] = {}
        for clause, names in own.items():
            clauses.setdefault(tuple(names), []).append(clause)
        everyone = max(map(len, clauses))
        parts = [
            f"For {phrases.name_list(names)}: {text}" if len(names) < everyone else text
            for names in sorted(clauses, key=len, reverse=True)
            for text in ["; ".join(clauses[names])]
        ]
        lines.append(f"{method}: {'. '.join(parts)}")
    return [("" if i else "Assumed", line) for i, line in enumerate(lines)]


def describe(data: Summary) -> str:
    """The counts and totals in words."""
    sides = [
        (data.failures, "failure", data.total_up, "up", data.censored_up),
        (data.repairs, "repair", data.total_down, "down", data.censored_down),
    ]
    if not any(count or total for count, _, total, _, _ in sides):
        return "none"
    return "; ".join(
        f"{counted(count, event)} in {amount(total, data.unit)} {state}"
        + (f" ({counted(censored, f'{state} time')} not yet ended)" if censored else "")
        for count, event, total, state, censored in sides
    )


def labelled(lines: Sequence[tuple[str, str]]) -> str:
    """Each text after its label, folded to a terminal's width."""
    return "\n".join(
        textwrap.fill(
            text,
            WIDTH,
            initial_indent=f"{label:10}",
            subsequent_indent=" " * 12,
            break_on_hyphens=False,
            break_long_words=False,
        )
        for label, text in lines
    )


def as_text(results: Sequence[MethodResult], warnings: Sequence[str], more: list[TextTable]) -> str:
    """One machine's results and any more tables, in plain text."""
    return plain_text(_tables(results) + more, facts(results) + [("Warning", w) for w in warnings])


def plain_text(tables: Sequence[TextTable], lines: Sequence[tuple[str, str]]) -> str:
    """Tables, and labelled lines below them."""
    return "\n\n".join([*map(_aligned, tables), labelled(lines)])


def as_html(results: Sequence[MethodResult], warnings: Sequence[str], more: list[TextTable]) -> str:
    """The same, for a notebook."""

    def cells(tag: str, texts: Sequence[str], style: str = "") -> str:
        return "".join(f"<{tag}{style}>{html.escape(text)}</{tag}>" for text in texts)

    parts = [
        f"<table>{cells('caption', [table.title])}<thead><tr>{cells('th', table.header)}</tr>"
        f"</thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"
        for table in _tables(results) + more
        for rows in [[cells("td", row) for row in table.rows]]
    ]
    left = ' style="text-align: left"'
    lines = facts(results) + [("Warning", warning) for warning in warnings]
    notes = (f"<tr>{cells('th', [a], left)}{cells('td', [b], left)}</tr>" for a, b in lines)
    return f"<div>{''.join(parts)}<table>{''.join(notes)}</table></div>"


def _tables(results: Sequence[MethodResult]) -> list[TextTable]:
    return [t for t in (steady_state_table(results), over_time_table(results)) if t.rows]


def _aligned(table: TextTable) -> str:
    every = [table.header, *table.rows]
    first, *rest = (max(map(len, column)) for column in zip(*every, strict=True))
    lines = ("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], rest)]) for row in every)
    return "\n".join([table.title, *lines])


def point_header(target: float | None) -> list[str]:
    """The headings of `point_cells`."""
    chance = [] if target is None else [f"P(A >= {target:.15g})"]
    return ["estimate", "lower", "upper", *chance]


def point_cells(point: Availability, places: int) -> list[str]:
    """An estimate, its limits and the chance of meeting the target."""
    least, most = point.unavailability_limits
    cells = [phrases.availability(value, places) for value in (point.unavailability, most, least)]
    if point.probability is not None:
        cells.append(phrases.probability(point.probability) if point.time else "1")
    return cells


def _downtime(result: MethodResult) -> str:
    if result.downtime_per_year:
        return phrases.span(result.downtime_per_year)
    return f"< {phrases.span(result.downtime_per_year_limits[1])}"


def decimal_places(points: Sequence[Availability]) -> int:
    """Three digits of the smallest unavailability, and two of the narrowest interval."""
    return phrases.decimals(
        gap
        for point in points
        for least, most in [point.unavailability_limits]
        for gap in ((point.unavailability or most) / 10, most - least)
    )


def _range(limits: tuple[float, float]) -> str:
    least, most = map(number, limits)
    if limits[1] == math.inf:
        return f" (at least {least})"
    return f" ({least} to {most})" if limits[0] else f" (at most {most})"
