"""Columns of yes and no, and above all those that say which periods are censored."""

import re

import numpy as np

from availkit.errors import InputError
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.headings import usual_names, usual_words
from availkit.files.sheets.sheet import Column
from availkit.option_names import option
from availkit.wording import quoted_list

#: In R's data sets 1 under these names is a failure; elsewhere it is a censored time.
_EITHER_WAY = ("cens", "censor", "censoring")
_LEGEND = re.compile(r"([\w.]+) ?[=:] ?((?:[a-z]+\b(?! ?[=:])[ -]?)+)")


def keyword(text: str) -> str:
    """A cell's text for looking up: "Yes." gives "yes" and "1.0" gives "1"."""
    word = fold(text)
    if re.fullmatch(r"\d+[.,]0*(e\+?0+)?|\d+e\+?0+", word):
        return re.split("[.,e]", word)[0]
    return word.removesuffix(".") or word


def keywords(value: str) -> set[str]:
    """The keywords of an option's value: of the whole, and of each part between commas."""
    return {keyword(" ".join(part.split())) for part in [value, *value.split(",")]}


def parse_flags(column: Column) -> Flags:
    """A column of yes and no, where an empty cell is no."""
    texts, codes = column.labels()
    words = [keyword(text) for text in texts]
    for code, word in enumerate(words):
        if word and word not in usual_words("true") | usual_words("false"):
            raise column.refusal(codes == code, "is not yes or no, true or false, 1 or 0")
    return np.array([word in usual_words("true") for word in words], np.bool_)[codes]


def parse_censoring(column: Column, *, true_is_censored: bool, needed: Flags) -> Flags:
    """Which rows a column of flags marks as censored. Only the `needed` rows are read."""
    column = column.take(needed)
    texts, codes = column.labels()
    words = [keyword(text) for text in texts]
    _check_not_counts(column, texts, words)
    meanings = _meanings(column, words, true_is_censored)
    for code, word in enumerate(words):
        if word in meanings:
            continue
        if not word:
            raise column.refusal(
                codes == code,
                "is empty, so it is not known whether this period had ended or was still running "
                "(censored); fill it in or remove the row",
            )
        raise column.refusal(
            codes == code,
            "does not say whether this period had ended or was still running (censored). The "
            f"column holds {quoted_list(texts)}. Name the value that means still running with "
            f"{option('censored_value')}, or several with commas between them; every other value "
            f"then counts as a failure. Or ignore the column with {option('event_column', 'none')}",
        )
    censored = np.zeros(len(needed), np.bool_)
    censored[needed] = np.array([meanings[word] for word in words], np.bool_)[codes]
    if set(words) & (usual_words("true") | usual_words("false")):
        marks = [text for text, word in zip(texts, words, strict=True) if meanings[word]]
        if marks:
            column.sheet.note(f"In {column.label}, {quoted_list(marks)} marks a censored period.")
        _warn_of_unread_legend(column, marks)
    return censored


def check_sense(column: Column) -> None:
    """Refuse a column of 0 and 1 whose name is used both ways."""
    stated = column.sheet.settings.censored_value or _legend(column)
    is_numeric = any(keyword(text) in ("0", "1") for text in column.sample())
    if column.heading.key in _EITHER_WAY and is_numeric and not stated:
        raise InputError(
            f"{column.sheet.name}: cannot tell what 1 means in {column.label}. Under that "
            "heading, some files use 1 for a failure and others for a period that was still "
            "running (censored). Say which value means still running, with "
            f"{option('censored_value', '0')} or {option('censored_value', '1')}"
        )


def _check_not_counts(column: Column, texts: list[str], words: list[str]) -> None:
    """Codes run 0, 1, 2 and so on, and seldom stand under a heading such as "failed"."""
    if not words or not all(word.isdecimal() and len(word) < 10 for word in words):
        return
    surely, perhaps = usual_names("tallied")
    most, key = max(map(int, words)), column.heading.key
    may_be_codes = most <= len(words)
    if may_be_codes and (len(words) < 3 or key not in surely):
        return
    if (key not in surely and (len(words) < 3 or key not in perhaps)) or _legend(column):
        return
    message = (
        f"{column.label} holds counts of units ({quoted_list(texts)}), not a flag for one unit in "
        "each row. Counts can be read only as the numbers of units that failed, and that were "
        "last seen working, at each row's time, under the headings failures and suspensions. "
        "The numbers found failed at an inspection do not say when they failed, and cannot be used"
    )
    if column.sheet.settings.censored_value is None:
        if may_be_codes:
            message += f". If they are only codes, give {option('censored_value')}"
        raise InputError(f"{column.sheet.name}: {message}")
    if not may_be_codes:
        column.sheet.warn(f"Each row was taken as one unit, but {message}.")


def _meanings(column: Column, words: list[str], true_is_censored: bool) -> dict[str, bool]:
    """For each word that is understood, whether it means censored."""
    present = set(words) - {""}
    if (given := column.sheet.settings.censored_value) is not None:
        marks = _listed_words(given, present)
        if len(present) > 1 and not marks & set(words):
            raise InputError(
                f"{column.sheet.name}: {option('censored_value')} {given} is not in "
                f"{column.label}, which holds {quoted_list(words)}; give the value that marks a "
                "period that was still running"
            )
        if marks & present and (absent := sorted(marks - present - {""})) and present - marks:
            column.sheet.warn(
                f"{option('censored_value')} lists {quoted_list(absent)}, which no row has in "
                f"{column.label}. Check the spelling: every value that is not listed counts as "
                "a failure."
            )
        others = present - usual_words("missing") - {"nan"} if present - marks else {""}
        return dict.fromkeys(others, False) | dict.fromkeys(marks, True)
    if legend := _legend(column):
        others = present - set(legend) - usual_words("missing") - {"nan"}
        if len(legend) == len(others) == 1:
            legend[others.pop()] = not any(legend.values())
        return legend
    meanings = dict.fromkeys(usual_words("true"), true_is_censored)
    meanings |= dict.fromkeys(usual_words("false"), not true_is_censored)
    meanings |= dict.fromkeys(usual_words("observed"), False)
    meanings |= dict.fromkeys(usual_words("censored"), True)
    meanings |= dict.fromkeys("+*", True)
    if "f" in present and "t" not in present:
        # F is a failure beside S or C, and false beside T. Alone it may be either.
        if present & usual_words("censored") or column.heading.key in ("status", "state", "fs"):
            meanings["f"] = False
        elif not true_is_censored:
            del meanings["f"]
    senses = {meanings.get(word) for word in present}
    if senses <= {True} and (present or true_is_censored):
        meanings[""] = False
    elif present == {"x"}:
        meanings[""] = not meanings["x"]
    return meanings


def _listed_words(listed: str, present: set[str]) -> set[str]:
    """The keywords between the commas. One that is `present` may have commas of its own."""
    parts, found = listed.split(","), set()
    while parts:
        runs = {n: keyword(",".join(parts[:n]).strip()) for n in range(1, len(parts) + 1)}
        size = max((n for n, word in runs.items() if word in present), default=1)
        found.add(runs[size])
        del parts[:size]
    return found


def _legend(column: Column) -> dict[str, bool]:
    """What a heading such as "status (1 = failed)" says."""
    entries = _LEGEND.findall(column.heading.remark)
    return {value: sense for value, text in entries if (sense := _says_censored(text)) is not None}


def _says_censored(phrase: str) -> bool | None:
    """Whether words such as "still running" or "not failed" mean censored, if they say."""
    words = [word for word in re.split("[ -]", phrase) if word not in ("", "still", "yet", "right")]
    is_denied = words[:1] in (["not"], ["no"])
    word = next(iter(words[is_denied:]), "")
    if word not in usual_words("censored") | usual_words("observed"):
        return None
    return (word in usual_words("censored")) != is_denied


def _warn_of_unread_legend(column: Column, marks: list[str]) -> None:
    """The heading may give 1 and 0 the opposite of their usual meanings, in words not known."""
    if column.sheet.settings.censored_value is not None or _legend(column):
        return
    for value, text in _LEGEND.findall(column.heading.remark):
        # "1 = yes" says nothing new.
        if not any({value, text.strip()} <= usual_words(side) for side in ("true", "false")):
            taken = quoted_list(marks) if marks else "no value"
            column.sheet.warn(
                f"The codes in the heading of {column.label} were not understood, and {taken} was "
                "taken to mean still running (censored). If that is wrong, name the value that "
                f"does with {option('censored_value')}."
            )
            return
