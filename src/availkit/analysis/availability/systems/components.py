"""Finding a system's components among the groups of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from availkit.analysis.availability.settings import Settings
from availkit.analysis.availability.systems.expression import parse_system
from availkit.errors import InputError
from availkit.files.readers.history import History
from availkit.files.readers.timelines import periods
from availkit.files.sheets.cells import fold
from availkit.option_names import option
from availkit.pyport.systems.structure import Structure, mentions
from availkit.suggestions import did_you_mean
from availkit.wording import counted, quoted, quoted_list

# Each takes a megabyte of draws.
_MOST_COMPONENTS = 500


@dataclass(frozen=True)
class Components:
    """A structure, and the history of each name in it."""

    structure: Structure
    histories: dict[str, History]
    warnings: list[str]


def find_components(
    expression: str, histories: Sequence[History], settings: Settings
) -> Components:
    """Names match as the groups' own spellings do, whatever their case."""
    if histories[0].group is None:
        raise InputError(
            f"{option('system')} needs a file and {option('by')}, the column that names components"
        )
    groups = {str(history.group): history for history in histories}
    spellings = {fold(name): name for name in groups}
    structure = parse_system(expression, lambda name: spellings.setdefault(fold(name), name))
    names = dict.fromkeys(mentions(structure))
    if len(names) > _MOST_COMPONENTS:
        raise InputError(
            f"{option('system')} has {len(names):,} components; the limit is {_MOST_COMPONENTS}"
        )
    unused = [name for name in groups if name not in names]
    warnings = []
    for name in [name for name in names if name not in groups]:
        hint = did_you_mean(name, unused)
        _require_log_and_prior(name, hint, histories, settings)
        groups[name] = _up_throughout(name, histories)
        warnings.append(
            f"{quoted(name)} is not in the log, and was taken never to fail{hint or '.'}"
        )
    if unused:
        warnings.append(
            f"The system leaves out {counted(len(unused), 'group')}: {quoted_list(unused)}."
        )
    return Components(structure, {name: groups[name] for name in names}, warnings)


def _require_log_and_prior(
    name: str, hint: str, histories: Sequence[History], settings: Settings
) -> None:
    """A name with no rows is a mistake, or a component that gave a log nothing to record."""
    is_log = histories[0].timeline is not None
    if is_log and min(settings.prior_of("down")) > 0:
        return
    known = hint or f"; it has {quoted_list(str(history.group) for history in histories)}."
    remedy = (
        f"nothing shows its MTTR: give the one that you expect with {option('prior_mttr')}"
        if is_log
        else "add a row with its up time, marked as censored"
    )
    raise InputError(
        f"{histories[0].source} has no component {quoted(name)}{known} "
        f"If that component never failed, {remedy}"
    )


def _up_throughout(name: str, histories: Sequence[History]) -> History:
    windows = [history.timeline.window for history in histories if history.timeline]
    opens, closes = min(w[0] for w in windows), max(w[1] for w in windows)
    none, clock = np.empty(0, np.int64), histories[0].clock
    timeline = periods(none, none, none, opens, closes, closes)
    assert timeline
    assert clock
    return replace(
        histories[0],
        group=name,
        up=timeline.up / clock.ticks_per_unit,
        down=np.empty(0),
        up_censored=timeline.up_censored,
        down_censored=timeline.down_censored,
        up_rows=timeline.up_rows,
        down_rows=timeline.down_rows,
        timeline=timeline,
    )
