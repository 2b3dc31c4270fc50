"""`availkit.estimate_log`."""

import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from availkit.analysis import defaults
from availkit.analysis.availability.logs.fleet import Machine, analyse_fleet
from availkit.analysis.availability.logs.keywords import sort_keywords
from availkit.analysis.availability.methods.catalogue import method_names
from availkit.analysis.availability.results.estimates import Estimate, Estimates, GroupEstimates
from availkit.analysis.availability.running import Request
from availkit.analysis.availability.settings import Settings
from availkit.analysis.availability.systems.estimating import estimate_system
from availkit.errors import InputError
from availkit.files.readers.history_columns import ROLES, HistoryOptions
from availkit.files.readers.selection import named_columns
from availkit.files.rivals.histories.reading import read_histories
from availkit.files.sheets.frames import frame_sheet
from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import Sheet, read_sheet

if TYPE_CHECKING:
    import pandas as pd

    LogSource = str | os.PathLike[str] | pd.DataFrame


@overload
def estimate_log(
    source: "LogSource",
    method: str | Sequence[str] = "bayes",
    *,
    by: str | Sequence[str],
    **options: Any,
) -> GroupEstimates: ...


@overload
def estimate_log(
    source: "LogSource",
    method: Literal["all"] | list[str] | tuple[str, ...],
    *,
    by: None = None,
    **options: Any,
) -> Estimates: ...


@overload
def estimate_log(
    source: "LogSource", method: str = "bayes", *, by: None = None, **options: Any
) -> Estimate: ...


def estimate_log(
    source: "LogSource",
    method: str | Sequence[str] = defaults.AVAILABILITY_METHOD,
    *,
    by: str | Sequence[str] | None = None,
    every: str | None = None,
    system: str | None = None,
    **options: Any,
) -> Estimate | Estimates | GroupEstimates:
    """Estimate availability from a log of outages or of states, as `availkit estimate` does.

    It also reads a table of up and down durations. Columns are found by their headings and contents
    unless a keyword names them. Every option of the command that reads or estimates is a keyword.

    Parameters
    ----------
    source : path or pandas.DataFrame
        A file in any format that the command reads, or a frame. A frame's index counts as a column
        if it has a name or holds times. Messages number a frame's rows as a file's, from 2.
    method : str or list of str, default "bayes"
        As in `estimate`.
    by : str or list of str, optional
        The columns whose values name a group, such as a machine. Each group gets its own result.
        "none" confirms that all the rows belong together, and gives one result.
    every : {"month", "quarter", "year"}, optional
        Divide a log with dates by the calendar. The result's `periods` then has a `PeriodEstimate`
        for each period, by the first method. With `by`, all groups share the window of the log.
    system : str, optional
        How the groups make up a system, such as "series(a, parallel(b, c), kofn(2, d, e, f))".
        The result's `system` is then a `SystemEstimate`.
    start_column, end_column, duration_column : str, optional
        The columns of a log of outages. "DATE+TIME" names two that hold one time between them.
    time_column, state_column : str, optional
        The columns of a log of states, probes or events. Rows with a start and an end may have a
        state too; `state_column="none"` says that every row is an outage.
    down_value, up_value : value or list of values, optional
        The states that mean down, or those that mean up. All others then mean the opposite.
    unknown_end : {"skip", "open"}, optional
        Whether an outage whose end was lost is left out, or is down to the end of the window.
    window_from, window_to : str, datetime or number, optional
        When observation began and ended. By default they are the log's first and last times.
    exclude, only : dict, str or list of str, optional
        The rows to leave out or to keep, as `{"type": "planned"}` or `"type=planned"`.
    list_column : str or list of str, optional
        The columns whose cells may list several machines, as in "24,32"; or "none".
    **options
        The other options for reading, such as `timezone`, `date_order`, `unit` and `sheet`, and the
        keywords of `estimate`, such as `at`, `level`, `target` and `prior_mttr`.

    Returns
    -------
    Estimate, Estimates or GroupEstimates
        What `estimate` returns, or with `by` a mapping from each group's name to that. Each has
        `notes` on what was read, `warnings`, `periods`, and `to_frame()`, which gives a DataFrame.

    Raises
    ------
    InputError
        If the source cannot be read in just one way. The message has the keywords for each way.

    Examples
    --------
    >>> import pandas as pd
    >>> times = pd.Timestamp("2025-03-01") + pd.to_timedelta([0, 200, 203, 700, 701], unit="h")
    >>> log = pd.DataFrame({"time": times, "state": ["up", "down", "up", "down", "up"]})
    >>> estimate_log(log).to_frame()[["failures", "total_up", "total_down", "unit"]]
       failures  total_up  total_down   unit
    0         2     697.0         4.0  hours
    """
    names = method_names(method)
    reading, columns, choices = sort_keywords({"by": by, **options})
    sheet = _sheet(source, reading, columns)
    is_shared = system is not None or every is not None
    histories = read_histories(sheet, columns, shared_window=is_shared)
    settings = Settings(unit=histories[0].unit, **choices)
    whole = None if system is None else estimate_system(system, histories, names, settings)
    is_default = method == defaults.AVAILABILITY_METHOD
    fleet = analyse_fleet(histories, Request(names, settings, is_default), every)
    is_one = isinstance(method, str) and len(names) == 1 and names != (defaults.ALL_METHODS,)
    results = {
        machine.name: own[names[0]] if is_one else own
        for machine in fleet.machines
        if (own := _with_reading(machine))
    }
    if not fleet.is_grouped:
        if refusal := fleet.machines[0].refusal:
            raise InputError(f"{histories[0].source}: {refusal}")
        return results[""]
    skipped = {machine.name: machine.refusal for machine in fleet.machines if machine.refusal}
    return GroupEstimates(results, skipped, fleet.notes, fleet.warnings, whole, fleet.periods)


def _sheet(source: "LogSource", reading: SheetOptions, columns: HistoryOptions) -> Sheet:
    if isinstance(source, str | os.PathLike):
        names = [value for key, value in asdict(columns).items() if key.endswith("_column")]
        path = Path(source).expanduser()
        return read_sheet(path, reading, roles=ROLES, names=[*names, *named_columns(reading)])
    import pandas as pd

    if not isinstance(source, pd.DataFrame):
        raise InputError(f"source must be a path or a DataFrame, not a {type(source).__name__}")
    return frame_sheet(source, reading)


def _with_reading(machine: Machine) -> Estimates:
    """A machine's results, each with what was said in reading it, and its calendar periods."""
    history = machine.history
    results = {
        name: replace(
            result,
            notes=history.notes,
            warnings=history.warnings + result.warnings,
            periods=machine.periods,
        )
        for name, result in machine.results.items()
    }
    return Estimates(results, machine.results.skipped)
