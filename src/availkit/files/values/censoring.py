"""Which of a column's durations are censored, from every place where a file can say so."""

from dataclasses import dataclass

import numpy as np

from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column, Sheet, the_only
from availkit.files.values.duration_cells import DurationColumn
from availkit.files.values.flags import check_sense, keyword, parse_censoring
from availkit.option_names import option


@dataclass(frozen=True)
class FlagColumn:
    """A column of flags, with what "yes" means in it."""

    column: Column
    true_is_censored: bool

    def is_description(self) -> bool:
        """Whether the column holds serial numbers, or words that say nothing of censoring."""
        words = {keyword(text) for text in self.column.sample()}
        known = (usual_words(kind) for kind in ("true", "false", "observed", "censored"))
        is_serial = len(words) > 2 and all(word.isdigit() for word in words) and "0" not in words
        return is_serial or not words & frozenset("2").union(*known)


def flag_columns(
    sheet: Sheet, censored: str | None, event: str | None, prefix: str = ""
) -> list[FlagColumn]:
    """The columns named by option, or else those with the usual names after a prefix.

    The name "none" says that there is no such column.
    """
    named = [(censored, True), (event, False)]
    if censored is not None or event is not None:
        return [
            FlagColumn(sheet.column(str(name)), sense)
            for name, sense in named
            if name not in (None, "none")
        ]
    censorings, events = sheet.usual(f"{prefix}censored"), sheet.usual(f"{prefix}event")
    filled = [
        [kept for rank in ranks if (kept := [c for c in rank if not is_empty(c)])]
        for ranks in (censorings, events)
    ]
    # An empty column says that nothing is censored only if no other column says more.
    if filled[0] or (filled[1] and not FlagColumn(filled[1][0][0], False).is_description()):
        censorings, events = filled
    found = []
    if censorings:
        column = the_only(censorings[0], option(f"{prefix}censored_column"))
        check_sense(column)
        found.append(FlagColumn(column, True))
    # "Status" is too loose a name to set against "censored".
    if events and not (found and events[0][0].heading.key in ("status", "state")):
        more = [FlagColumn(column, False) for column in events[0]]
        # Nor is the number of each of a unit's events a flag.
        found += [one for one in more if not (found and one.is_description())]
    return found


def flag_column_advice() -> str:
    """A clause that tells the two options for a column of flags apart."""
    return (
        f"with {option('event_column')} if 1 or yes means failed, "
        f"or with {option('censored_column')} if 1 or yes means still working"
    )


def is_empty(column: Column) -> bool:
    """Whether every cell is blank, or a mark such as NA for a missing value."""
    nothing = usual_words("missing") | {"", "nan"}
    return all(keyword(text) in nothing for text in column.sample()) and all(
        keyword(text) in nothing for text in column.labels()[0]
    )


def censored_rows(durations: DurationColumn, flags: list[FlagColumn], needed: Flags) -> Flags:
    """Which of the `needed` rows are censored. Columns that contradict each other are refused."""
    readings = [
        parse_censoring(flag.column, true_is_censored=flag.true_is_censored, needed=needed)
        for flag in flags
    ]
    if not readings:
        return durations.censored & needed
    first = flags[0].column
    for flag, reading in zip(flags[1:], readings[1:], strict=True):
        if (differ := reading != readings[0]).any():
            raise flag.column.refusal(
                differ,
                f"contradicts {first.label} on whether this period had ended. Correct the row, or "
                f"name the one column to use: with {option('event_column')} if 1 or yes in it "
                f"means ended, or with {option('censored_column')} if that means still running",
            )
    if (differ := durations.censored & needed & ~readings[0]).any():
        raise durations.column.refusal(
            differ,
            f"marks the period as still running (censored), but {first.label} says that it ended; "
            "correct one of the two",
        )
    return np.asarray(readings[0])
