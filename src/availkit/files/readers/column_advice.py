"""The refusal of a sheet whose columns are not settled, with options that the user can paste."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import holds_amounts, moments, option_value
from availkit.files.readers.outages.columns import edge_options
from availkit.files.readers.states.columns import StateColumns, possible_state_log
from availkit.files.readers.states.words import means_down
from availkit.files.sheets.sheet import Sheet
from availkit.files.values.clocks import read_moments
from availkit.option_names import option, options
from availkit.wording import quoted_list


def refuse_with_options(sheet: Sheet) -> NoReturn:
    """Give the options for each reading that the contents allow."""
    if readings := list(_readings(sheet)):
        advice = f"Give {'; or '.join(readings)}"
    else:
        advice = (
            f"Name them with {option('up_column')} and {option('down_column')} for the lengths of "
            f"up and down periods; {option('start_column')} and {option('end_column')} for the "
            f"starts and ends of outages; or {option('time_column')} and {option('state_column')} "
            "for timestamps with a state such as up or down"
        )
    raise InputError(
        f"{sheet.name}: cannot tell which columns to use; {sheet.contents()}. {advice}"
    )


def _readings(sheet: Sheet) -> Iterator[str]:
    times = moments(sheet)
    numbers = [c for c in sheet.columns() if holds_amounts(c) and not any(c in m for m in times)]
    if len(times) > 1:
        yield f"{edge_options(*times[:2])} if they hold the starts and ends of outages"
    if log := possible_state_log(sheet):
        values = log.state.sample()
        named = options(
            time_column=option_value(*log.time),
            state_column=option_value(log.state),
            down_value=next(filter(means_down, values), None) or _briefest(log),
        )
        yield (
            f"{named} if each row has a time and the machine's state (the states are "
            f"{quoted_list(values)}; name every one that means down)"
        )
    if len(times) == 1 and numbers:
        start, length = option_value(*times[0]), option_value(numbers[-1])
        yield (
            f"{options(start_column=start, duration_column=length)} if they hold the starts and "
            "lengths of outages"
        )
    if len(numbers) > 1:
        up, down = map(option_value, numbers[-2:])
        yield (
            f"{options(up_column=up, down_column=down)} if they hold the lengths of up and down "
            "periods"
        )
        if not times:
            yield (
                f"{edge_options(numbers[-2:-1], numbers[-1:])} if they hold an hour meter's "
                "readings at the start and end of each outage"
            )


def _briefest(log: StateColumns) -> str:
    """The state that holds for the least time, and so is the likeliest to mean down."""
    texts, codes = log.state.cells().labels()
    try:
        (times,), _ = read_moments([[column.quiet() for column in log.time]])
    except InputError:
        times = np.arange(len(codes))
    order = np.argsort(times, kind="stable")
    held = np.bincount(codes[order][:-1], np.diff(times[order].astype(float)), len(texts))
    return min(
        zip(texts, held, strict=True), key=lambda s: (not s[0], means_down(s[0]) is False, s[1])
    )[0]
