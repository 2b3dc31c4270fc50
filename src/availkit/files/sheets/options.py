"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SheetOptions:
    """How to read a sheet. Each field is the option of that name, and None means to find out."""

    sheet: str | None = None
    #: 0 for a file with no header.
    header_row: int | None = None
    separator: str | None = None
    encoding: str | None = None
    #: "point" or "comma".
    decimal: str | None = None
    #: The unit of durations that state none.
    unit: str | None = None
    #: The columns that give each row's unit, or "none".
    unit_column: tuple[str, ...] = ()
    #: "dmy", "mdy" or "ymd".
    date_order: str | None = None
    timezone: str | None = None
    #: The value that marks a censored period in a column of flags.
    censored_value: str | None = None
    #: Conditions on rows, each COLUMN=VALUE.
    exclude: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    #: The columns whose values together name a group, or "none".
    by: tuple[str, ...] = ()
    #: The columns whose cells may list several names, or "none".
    list_column: tuple[str, ...] = ()
