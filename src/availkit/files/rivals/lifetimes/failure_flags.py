"""Is there a column that says which units failed, or when the others were last seen?"""

import re
from collections.abc import Iterator
from itertools import compress, zip_longest

import numpy as np

from availkit.checks import Floats, Integers
from availkit.files.readers.column_contents import labels, option_value
from availkit.files.readers.lifetimes.columns import LifetimeColumns, LifetimeOptions
from availkit.files.readers.lifetimes.dated import LifeDates
from availkit.files.readers.lifetimes.table import Lifetimes
from availkit.files.rivals import edges as claims
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.edges import edges_of
from availkit.files.rivals.lifetimes.study_ends import survivors_mark
from availkit.files.rivals.spare_columns import has_hint, label_columns
from availkit.files.rivals.unused_flags import (
    doubt_unused_flags,
    possible_marks,
    speaks_of_censoring,
)
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import heading_hints, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.clocks import open_ends, read_moments
from availkit.files.values.dates import ABSENT
from availkit.files.values.flags import keyword
from availkit.option_names import option
from availkit.wording import quoted, quoted_list

#: A column with more values than this near its top is a description.
_MOST_OUTCOMES = 20
#: So many values of unknown meaning are each offered as the only failure.
_MOST_ALONE = 3


def doubt_flags(
    columns: LifetimeColumns, given: LifetimeOptions, found: list[Lifetimes]
) -> Doubt | None:
    """Taking censored times for failures is the commonest silent error."""
    if given.event_column or given.censored_column:
        return None
    return _by_contents(columns, found) or doubt_unused_flags(
        columns.used, {"censored_column": "a life"}
    )


def _by_contents(columns: LifetimeColumns, found: list[Lifetimes]) -> Doubt | None:
    sheet = columns.used[0].sheet
    if columns.censored_count or sheet.settings.censored_value is not None:
        return None
    has_censored = bool(columns.flags) or not all(one.observed.all() for one in found)
    places = sheet.rows.searchsorted(np.concatenate([one.rows for one in found]))
    times, failed = np.zeros(len(sheet.rows)), np.zeros(len(sheet.rows), np.bool_)
    times[places] = np.concatenate([one.times for one in found])
    failed[places] = np.concatenate([one.observed for one in found])
    spare = [c for c in label_columns(sheet, columns.used) if len(c.sample()) <= _MOST_OUTCOMES]
    telling = {
        column: ways
        for column in spare
        if (ways := _not_failures(column, times, failed, has_censored))
    }
    # Each column's first reading goes before any column's second.
    ranks = zip_longest(*([censoring(c, way) for way in ways] for c, ways in telling.items()))
    rivals = [rival for rank in ranks for rival in rank if rival]
    switches = [] if has_censored else [c for c in spare if c not in telling and _is_flag(c)]
    switches.sort(key=lambda c: (not speaks_of_censoring(c), not has_hint(c, "outcome")))
    dates = edges_of(sheet, sheet.quiet()) if switches else []
    endings: list[Floats | Integers] = [times, *(edge.times for edge in dates)]
    if marks := {c: text for c in switches if (text := survivors_mark(c, endings)) is not None}:
        switches = [c for c in switches if c in marks or speaks_of_censoring(c)]
    rivals += [rival for column in switches for rival in either_way(column, marks.get(column))]
    if not rivals:
        return None
    first = [*telling, *switches][0]
    if columns.flags:
        name = "censored_column" if columns.flags[0].true_is_censored else "event_column"
        own = Rival({name: option_value(columns.flags[0].column)}, "those are all failures")
    else:
        own = Rival({"event_column": "none"}, "every life that ended did so in a failure")
    choice = (
        f". The file does not show which of these values are failures: list all the others in "
        f"{option('censored_value')}, with commas between them"
    )
    return Doubt(
        f"every {'life that ended' if has_censored else 'time'} was taken as a failure, but "
        f"{first.label} ({quoted_list(first.labels()[0])}) may say which units failed"
        f"{choice if telling.get(first, [])[1:] else ''}",
        rivals,
        own,
        completes_advice=True,
    )


def doubt_last_seen(dates: LifeDates, given: LifetimeOptions) -> Doubt | None:
    """A unit with no end counts as working to the last, unless a column says when it was lost."""
    if given.last_seen_column:
        return None
    sheet = dates.start[0].sheet
    edges = [[column.quiet() for column in moment] for moment in (dates.start, dates.end)]
    (starts, ends), clock = read_moments(edges, expects_times=False)
    if not (is_open := open_ends(edges[1][-1], starts, ends, clock)).any():
        return None
    found = []
    for edge in edges_of(sheet, sheet.quiet()):
        is_set = edge.times != ABSENT
        if edge.moment[-1] in dates.used or edge.claim("end") == claims.PLANNED:
            continue
        lengths = (edge.times - starts)[is_open & is_set]
        if not (lengths > 0).any() or (lengths < 0).any():
            continue
        # For a unit that failed, the last sighting is the failure, or is left empty.
        is_twin = (~is_open).any() and ((edge.times == ends) | ~is_set)[~is_open].all()
        is_headed = bool(edge.words & heading_hints("last_seen"))
        if is_twin or is_headed:
            found.append((bool(is_twin), is_headed, edge))
    if not found:
        return None
    is_twin, is_headed, edge = max(found, key=lambda one: one[:2])
    is_alone = sum(one[:2] == (is_twin, is_headed) for one in found) == 1
    is_clear = is_twin and is_alone and (is_headed or (edge.times[~is_open] != ABSENT).all())
    return Doubt(
        f"units that have no end have a date in {labels(edge.moment)}",
        [Rival({"last_seen_column": edge.name}, "they were last seen working then")],
        Rival({"last_seen_column": "none"}, "they all worked until observation ended"),
        Standing.REPLACED if is_clear else Standing.POSSIBLE,
        tolerance=0,
    )


def _not_failures(
    column: Column, times: Floats, failed: Flags, has_censored: bool
) -> list[list[str]]:
    """For each reading that words or rows suggest, the values whose units had not failed.

    A value of unknown meaning may be a failure or not, so it is offered both ways.
    """
    texts, codes = column.labels()
    if len(texts) < 2 or len(texts) > 2 * _MOST_OUTCOMES:
        return []
    words = [keyword(text) for text in texts]
    is_failure = np.array([word in usual_words("failure") for word in words])
    is_sound = np.array([_says_sound(word) for word in words])
    is_blank = np.array([not word or word in usual_words("missing") for word in words])
    is_outcome = has_hint(column, "outcome")
    if is_failure.any():
        mentions = [set(re.findall(r"\w+", word)) & usual_words("failure") for word in words]
        ways = [~np.array(list(map(bool, mentions))) | is_sound]
        ways += [is_sound | is_blank] if is_sound.any() else []
    elif is_sound.any() and is_outcome:
        if ((is_sound | is_blank)[codes] != failed).all():
            return []  # The flags already say that the other values are all failures.
        unknown = np.flatnonzero(~(is_sound | is_blank))
        commonest = unknown[np.argsort(-np.bincount(codes)[unknown], kind="stable")]
        alone = [np.arange(len(texts)) != code for code in commonest[:_MOST_ALONE]]
        # The likeliest comes first, and many values are likely to be ways of failing.
        are_modes = len(unknown) > _MOST_ALONE or has_hint(column, "failure_mode")
        ways = [is_sound | is_blank, *alone] if are_modes else [*alone, is_sound | is_blank]
    elif has_censored:
        return []
    elif is_blank.any() and has_hint(column, "failure_mode"):
        ways = [is_blank]
    else:
        # A test that stops leaves all its survivors, and them alone, at the longest time.
        is_last = times == times.max()
        others = np.bincount(codes[~is_last], minlength=len(texts)) == 0
        if others.sum() != 1 or is_last.sum() < 2 or not others[codes[is_last]].all():
            return []
        ways = [others]
    # A column that contradicts the flags about the units that still work is about something else.
    fitting = [way for way in ways if not (way.all() or (~way[codes] & ~failed).any())]
    if not is_failure.any() and len(fitting) < len(ways):
        return []
    return [list(way) for way in dict.fromkeys(tuple(compress(texts, way)) for way in fitting)]


def _says_sound(word: str) -> bool:
    parts = {word, *re.findall(r"\w+", word)}
    return bool(parts & usual_words("no_failure")) or word in usual_words("censored") - {"c", "s"}


def censoring(column: Column, values: list[str]) -> Rival:
    """The reading in which those values are censored. It names the rest, which are failures."""
    failures = [text for text in column.labels()[0] if text not in values]
    shown = " or ".join(quoted(text) if text else "an empty cell" for text in failures)
    if failures[1:]:
        condition = f"every unit with {shown} in {column.label} had failed"
    else:
        condition = f"only the units with {shown} in {column.label} had failed"
    options = {"event_column": option_value(column), "censored_value": ",".join(values)}
    return Rival(options, condition)


def _is_flag(column: Column) -> bool:
    outcomes = heading_hints("state") | usual_words("failure")
    is_headed = column.heading.key in outcomes and len(column.labels()[0]) == 2
    is_headed |= speaks_of_censoring(column)
    return _is_switch(column) or bool(is_headed and possible_marks(column))


def _is_switch(column: Column) -> bool:
    words = {keyword(text) for text in column.sample()}
    flags = frozenset().union(*map(usual_words, ("true", "false", "censored", "observed")))
    # One letter in every row is as often a shift or a grade.
    is_telling = len(column.labels()[0]) > 1 or any(word[1:] or word in "01" for word in words)
    return is_telling and (words <= flags or words == {"1", "2"})


def either_way(column: Column, mark: str | None) -> Iterator[Rival]:
    """Only one way, if the contents show which value is the `mark` of survivors."""
    name = option_value(column)
    if {keyword(text) for text in column.sample()} == {"1", "2"} or not _is_switch(column):
        marks = sorted(possible_marks(column)) if mark is None else [mark]
        yield from (censoring(column, [text]) for text in marks)
        return
    word = keyword(mark or "")
    if word not in usual_words("true"):
        yield Rival({"event_column": name}, f"1 or yes in {column.label} means failed")
    if word not in usual_words("false"):
        yield Rival({"censored_column": name}, f"1 or yes in {column.label} means still working")
