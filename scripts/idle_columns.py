"""How often an ordinary export draws a warning, or gets another result, for its idle columns.

Each export is of one machine, or one sample of units, and is read twice: with only the columns that
matter, and with many more that say nothing of availability.
"""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

import click
import numpy as np

from availkit.errors import InputError
from availkit.files.readers import history_columns
from availkit.files.readers.lifetimes import table
from availkit.files.readers.lifetimes.columns import LifetimeOptions
from availkit.files.rivals.histories.reading import read_histories
from availkit.files.rivals.lifetimes.reading import read_lifetimes
from availkit.files.sheets.sheet import parse_sheet

Columns = dict[str, Sequence[Any]]

#: Headings, and the values that each row draws from.
_CHOICES = {
    "Priority": "P1|P2|P3|P4",
    "severity": "SEV1|SEV2|SEV3",
    "Impact": "minor|major|critical",
    "Technician": "Ann Lee|Bo Chen|Cy Diaz|Di Rao",
    "operator_id": "OP-11|OP-12|OP-13|OP-14",
    "Shift": "A|B|C",
    "Crew": "Crew 1|Crew 2|Crew 3",
    "Root cause": "wear|power loss|operator error|software",
    "failure_code": "F01|F02|F07|F12",
    "Part No.": "PN-1001|PN-2040|PN-3300",
    "Cost centre": "CC-100|CC-200",
    "Vendor": "Acme|Bolt Ltd|Crank & Sons",
    "Product": "SKU-1|SKU-2|SKU-3",
    "firmware": "v1.2|v1.3|v2.0",
    "Site": "Leeds",
    "Ticket status": "Closed|Resolved|Verified",
    "Work type": "CM|EM",
    "Weather": "dry|rain|snow",
    "Colour": "red|green|blue",
    "Notes": "|checked, fine|replaced seal\nand tested|see report",
    "Currency": "EUR",
    "Quarter": "Q1|Q2|Q3|Q4",
    "Customers affected": "0|12|40|250",
    "Postcode": "LS1 4AP|LS2 7EY",
    "Permit": "HW-1|HW-2|CS-1",
    "Issue": "belt jam|feeder jam|overheating|no air",
    "Detected by": "monitoring|customer|staff",
}
#: Columns of yes and no. Beside lifetimes with no flags they are rightly asked about.
_SWITCHES = {"SLA met": "yes|no", "Billable": "true|false", "Follow-up": "0|1", "Approved": "Y|N"}
_SIZES = (4, 8, 20, 60, 200, 1000)


def _stamps(minutes: Any) -> list[str]:
    return [str(t).replace("T", " ") for t in np.datetime64("2024-01-01T00:00") + minutes]


def _needed(kind: str, size: int, rng: np.random.Generator) -> tuple[Columns, Any]:
    """The columns that matter, and the minutes of the rows' starts and ends if they have any."""
    down = 1 + rng.lognormal(4.5, 1, size).astype(int)
    up = 1 + rng.exponential(rng.choice([2000, 20_000]), size).astype(int)
    # Incidents are reported whether or not another is open.
    starts = np.cumsum(up) if kind == "incidents" else np.cumsum(up + down) - down
    ends = starts + down
    is_down = np.arange(size) % 2 == 1
    match kind:
        case "outages" | "incidents":
            return {"start": _stamps(starts), "end": _stamps(ends)}, (starts, ends)
        case "tickets":
            return {"opened": _stamps(starts), "resolved": _stamps(ends)}, (starts, ends)
        case "durations":
            return {"started": _stamps(starts), "duration (min)": down.tolist()}, (starts, ends)
        case "changes":
            times = np.cumsum(np.where(is_down, up, down))
            return {
                "timestamp": _stamps(times),
                "state": np.where(is_down, "down", "up").tolist(),
            }, None
        case "probes":
            states = np.where(rng.random(size) < 0.1, "down", "up").tolist()
            return {"timestamp": _stamps(5 * np.arange(size)), "state": states}, None
        case "cycles":
            return {"up": up.tolist(), "down": down.tolist()}, None
        case "lifetimes" | "statuses":
            flags = "event" if kind == "lifetimes" else "status"
            return {"hours": up.tolist(), flags: (rng.random(size) < 0.7).tolist()}, None
    return {"hours": up.tolist()}, None


def _idle(kind: str, size: int, edges: Any, rng: np.random.Generator) -> Columns:
    choices = _CHOICES if kind == "failures" else _CHOICES | _SWITCHES
    columns: Columns = {
        heading: rng.choice(values.split("|"), size).tolist() for heading, values in choices.items()
    }
    columns["Reference"] = [f"INC{number:06}" for number in range(4711, 4711 + size)]
    columns["Cost"] = rng.lognormal(6, 1, size).round(2).tolist()
    columns["Temperature"] = rng.normal(20, 5, size).round(1).tolist()
    if edges is not None:
        starts, ends = edges
        for heading in ("Acknowledged", "First response"):
            columns[heading] = _stamps(rng.integers(starts, ends))
        for heading in ("Closed", "updated_at", "Invoice date", "Due date"):
            columns[heading] = _stamps(ends + rng.integers(10, 5000, size))
    chosen = rng.choice(list(columns), rng.integers(8, 21), replace=False)
    return {str(heading): columns[heading] for heading in chosen}


def _outcome(kind: str, columns: Columns) -> tuple[object, tuple[str, ...]]:
    """What is read, and the warnings; or None and the refusal."""
    text = io.StringIO()
    csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
    content = text.getvalue().encode()
    try:
        if kind in ("lifetimes", "statuses", "failures"):
            (lives,) = read_lifetimes(
                parse_sheet(content, kind, roles=table.ROLES), LifetimeOptions()
            )
            return (lives.times.tolist(), lives.observed.tolist()), lives.warnings
        sheet = parse_sheet(content, kind, roles=history_columns.ROLES)
        (history,) = read_histories(sheet, history_columns.HistoryOptions())
        return (history.up.tolist(), history.down.tolist()), history.warnings
    except InputError as error:
        return None, (str(error),)


KINDS = (
    "outages",
    "incidents",
    "durations",
    "changes",
    "probes",
    "cycles",
    "lifetimes",
    "failures",
    "tickets",
    "statuses",
)


def disturbances(kind: str, size: int, seed: int) -> list[str]:
    """What the idle columns of one export change; nothing, if all is well."""
    rng = np.random.default_rng([seed, KINDS.index(kind), size])
    needed, edges = _needed(kind, size, rng)
    every = needed | _idle(kind, size, edges, rng)
    mixed = {str(heading): every[heading] for heading in rng.permutation(list(every))}
    (plain, known), (result, warnings) = _outcome(kind, needed), _outcome(kind, mixed)
    new = [warning for warning in warnings if warning not in known]
    return ["Another result."] * (result != plain) + new


@click.command(help=__doc__)
@click.option("--seeds", default=50, help="How many exports of each kind and size.")
@click.option("--first-seed", default=0)
def main(seeds: int, first_seed: int) -> None:
    """Print a row for each kind of export, and then each disturbance."""
    found = []
    click.echo("| Export | Files | Disturbed |\n|---|--:|--:|")
    for kind in KINDS:
        trials = [disturbances(kind, n, first_seed + s) for n in _SIZES for s in range(seeds)]
        click.echo(f"| {kind} | {len(trials)} | {sum(map(bool, trials))} |")
        found += [f"{kind}: {text[:160]}" for trial in trials for text in trial]
    for text, count in Counter(found).most_common():
        click.echo(f"{count} × {text}")


if __name__ == "__main__":
    main()
