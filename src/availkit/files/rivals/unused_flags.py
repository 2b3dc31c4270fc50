"""Was a column passed over whose heading speaks of censoring?"""

from collections.abc import Collection, Mapping

from availkit.files.readers.column_contents import option_value
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals.doubts import Doubt, Rival
from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.flags import keyword
from availkit.wording import quoted, quoted_list


def doubt_unused_flags(used: Collection[Column], settings: Mapping[str, str]) -> Doubt | None:
    """`settings` has each option that could take such a column, and what it would then mark."""
    sheet = next(iter(used)).sheet
    if not (columns := list(filter(speaks_of_censoring, unused_columns(sheet, used)))):
        return None
    return Doubt(
        f"did not use {quoted_list(column.heading.text for column in columns)}, which may mark "
        "the periods that were still running (censored)",
        [
            Rival(
                {setting: option_value(column), "censored_value": text},
                f"{quoted(text)} marks {what} that was still running",
            )
            for column in columns
            for setting, what in settings.items()
            for text in possible_marks(column)
        ],
        never_lapses=True,
    )


def speaks_of_censoring(column: Column) -> bool:
    """Whether its heading does."""
    return "censor" in fold(column.heading.text)


def possible_marks(column: Column) -> list[str]:
    """Of one or two values, those that could mean censored. Files use 0 and 1 both ways."""
    texts = [] if column.sample()[2:] else [text for text in column.labels()[0] if text]
    known = [text for text in texts if keyword(text) in usual_words("censored")]
    unknown = [text for text in texts if keyword(text) not in usual_words("observed")]
    return [] if texts[2:] else known or unknown
