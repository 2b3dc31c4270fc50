"""Estimates for the terminal."""

import textwrap
from collections import Counter
from collections.abc import Sequence

from availkit.analysis.availability.logs.fleet import Fleet, Machine
from availkit.analysis.availability.results import display
from availkit.analysis.availability.results.calendar import periods_table
from availkit.cli.terminal import print_note, print_paragraph, print_table, print_text
from availkit.cli.views import large_fleets
from availkit.cli.views.machine_tables import machine_tables
from availkit.wording import counted

_MESSAGES_SHOWN = 30
_BY_CHANCE = "; about 1 steady history in 100 fails the tests by chance"
_NO_ESTIMATE = (
    "A dash means that {method} cannot use that period's outages, usually because too few both "
    "began and ended in it. The observed share still counts all its down time."
)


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
    for table in machine_tables(printed):
        _print_table(table)
    if is_large:
        lacking = "" if all(one.results for one in printed) else " (or observed share, without one)"
        print_paragraph(large_fleets.selection_note(count, f"lowest estimate{lacking}"))
        print_text()
    if fleet.periods:
        _print_periods(fleet, is_large=is_large)
    if fleet.is_grouped:
        lines = _fleet_facts(fleet, printed)
    elif results := printed[0].results.shown:
        lines = display.facts(results)
    else:
        lines = [("Data", display.describe(fleet.data))]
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
    if any(one.estimate is None for one in periods):
        print_paragraph(_NO_ESTIMATE.format(method=periods[0].method))
        print_text()
    if is_large:
        note = large_fleets.selection_note(len(fleet.periods), "most down time", "periods")
        print_paragraph(note)
        print_text()


def _fleet_facts(fleet: Fleet, printed: Sequence[Machine]) -> list[tuple[str, str]]:
    verdicts = Counter(one.data.stable for one in fleet.machines)
    words = {
        True: "no change over time seen",
        False: "changed over time",
        None: "too few failures to test for change over time",
    }
    counts = [
        f"{word}: {counted(verdicts[key], 'group')}" for key, word in words.items() if verdicts[key]
    ]
    unit = fleet.settings.unit
    return [
        *([("Unit", f"MTBF and MTTR are in {unit}")] if unit else []),
        ("Data", display.describe(fleet.data)),
        ("History", ", ".join(counts) + _BY_CHANCE * bool(verdicts[False])),
        *display.models([(one.name, result) for one in printed for result in one.results.shown]),
    ]


def _target_facts(fleet: Fleet) -> list[tuple[str, str]]:
    if not fleet.periods or (target := fleet.settings.target) is None:
        return []
    verdicts = Counter(one.meets_target for one in fleet.periods)
    periods = counted(verdicts[True] + verdicts[False], "period")
    fact = f"the observed share was at least {target:.15g} in {verdicts[True]:,} of {periods}"
    if verdicts[None]:
        fact += f"; {verdicts[None]:,} more undecided, for lack of the rest of the period"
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
