"""Estimates for the terminal."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence

from availkit.analysis.availability import display
from availkit.analysis.availability.calendar_results import periods_table
from availkit.analysis.availability.fleet import Fleet, Machine
from availkit.analysis.availability.phrases import number
from availkit.analysis.availability.results import Estimate
from availkit.cli.terminal import print_note, print_paragraph, print_table, print_text
from availkit.cli.views import large_fleets
from availkit.wording import counted

_MESSAGES_SHOWN = 30
_NONE = "-"
_BY_CHANCE = "; about 1 steady history in 100 fails the tests by chance"


def print_fleet(fleet: Fleet) -> None:
    """What was read, then the results; the warnings go last, where they are seen."""
    is_large = len(fleet.machines) > large_fleets.MOST_PRINTED
    if is_large:
        ordered, count = fleet.worst_first, len(fleet.machines)
        printed = ordered[: large_fleets.WORST_PRINTED]
        notes = large_fleets.one_of_each_kind(
            ((one.name, note) for one in ordered for note in one.history.notes), count
        )
        warnings = large_fleets.one_of_each_kind(
            ((one.name, warning) for one in ordered for warning in one.warnings), count
        )
    else:
        printed, notes, warnings = list(fleet.machines), fleet.notes, fleet.warnings
    print_text("\n".join(_folded(notes, "notes")))
    print_text()
    # The worst machines may all lack a result, and the tables still need their headings.
    results = [r for one in printed for r in one.results.shown] or [fleet.results[0][1]]
    steady, over_time = display.steady_state_table(results), display.over_time_table(results)
    if fleet.is_grouped:
        steady = _by_group(steady, printed, display.decimal_places(results))
        owners = [one for one in printed for r in one.results.shown for _ in r.over_time]
        over_time = _with_groups(over_time._replace(rows=over_time.rows[: len(owners)]), owners)
    _print_table(steady)
    _print_table(over_time)
    if is_large:
        print_paragraph(large_fleets.selection_note(len(fleet.machines), "lowest estimate"))
        print_text()
    if fleet.periods:
        _print_periods(fleet, is_large=is_large)
    lines = _fleet_facts(fleet, results) if fleet.is_grouped else display.facts(results)
    print_text(display.labelled(lines + _target_facts(fleet)))
    if folded := _folded([f"Warning: {warning}" for warning in warnings], "warnings"):
        print_note("\n".join(["", *folded]))


def _print_table(table: display.TextTable) -> None:
    if table.rows:
        print_text(table.title)
        names = [i for i, name in enumerate(table.header) if name in ("group", "method", "period")]
        print_table(table.header, table.rows, left=names)
        print_text()


def _print_periods(fleet: Fleet, *, is_large: bool) -> None:
    periods = fleet.periods
    if is_large:
        periods = sorted(periods, key=lambda one: -one.hours_down)[: large_fleets.WORST_PRINTED]
    _print_table(periods_table(periods, fleet.settings.target))
    if is_large:
        note = large_fleets.selection_note(len(fleet.periods), "most down time", "periods")
        print_paragraph(note)
        print_text()


def _fleet_facts(fleet: Fleet, results: Sequence[Estimate]) -> list[tuple[str, str]]:
    verdicts = Counter(one.data.stable for one in fleet.machines)
    words = {
        True: "no change over time seen",
        False: "changed over time",
        None: "too few periods to test for change over time",
    }
    counts = [
        f"{word}: {counted(verdicts[key], 'group')}" for key, word in words.items() if verdicts[key]
    ]
    unit = fleet.settings.unit
    return [
        *([("Unit", f"MTBF and MTTR are in {unit}")] if unit else []),
        ("Data", display.describe(fleet.data)),
        ("History", ", ".join(counts) + _BY_CHANCE * bool(verdicts[False])),
        *display.models(results),
    ]


def _target_facts(fleet: Fleet) -> list[tuple[str, str]]:
    if not fleet.periods or (target := fleet.settings.target) is None:
        return []
    met = sum(bool(one.meets_target) for one in fleet.periods)
    periods = counted(len(fleet.periods), "period")
    fact = f"the observed share was at least {target:.15g} in {met:,} of {periods}"
    if undecided := sum(one.meets_target is None for one in fleet.periods):
        fact += (
            f"; {undecided:,} undecided, where the part in the log is below the target but the "
            "whole period could meet it"
        )
    return [("Target", fact)]


def _folded(messages: Sequence[str], what: str) -> list[str]:
    lines = list(messages[:_MESSAGES_SHOWN])
    if len(messages) > len(lines):
        lines.append(f"There are {len(messages) - len(lines):,} more {what}; --json has them all.")
    return [
        textwrap.fill(
            line,
            display.WIDTH,
            subsequent_indent="  ",
            break_on_hyphens=False,
            break_long_words=False,
        )
        for line in lines
    ]


def _with_groups(table: display.TextTable, machines: Sequence[Machine]) -> display.TextTable:
    """A column of groups, in place of that of methods if there is only one method."""
    first = int(len({row[0] for row in table.rows} - {_NONE}) <= 1)
    rows = [[one.name, *row[first:]] for one, row in zip(machines, table.rows, strict=True)]
    return table._replace(header=["group", *table.header[first:]], rows=rows)


def _by_group(
    steady: display.TextTable, machines: Sequence[Machine], places: int
) -> display.TextTable:
    """The steady states, with each machine's means. One with no result shows what was observed."""
    estimated, blank = iter(steady.rows), [_NONE] * (len(steady.header) - 1)
    owners, rows = [], []
    for one in machines:
        failures = f"{one.data.failures:,}"
        own = [
            [*next(estimated), failures, _mean(r.mtbf), _mean(r.mttr)] for r in one.results.shown
        ]
        own = own or [[*blank, display.observed(one.data, places), failures, _NONE, _NONE]]
        owners += [one] * len(own)
        rows += own
    table = steady._replace(header=[*steady.header, "failures", "MTBF", "MTTR"], rows=rows)
    return _with_groups(table, owners)


def _mean(value: float) -> str:
    return number(value) if value < math.inf else _NONE
