"""The FILE argument and the reading options of the commands that take a user's data.

A decorated command gets one keyword argument, `source`, and reads with `source.read()`.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import click

if TYPE_CHECKING:
    from availkit.files.readers.history import History
    from availkit.files.readers.lifetimes.table import Lifetimes
    from availkit.files.readers.matrices.table import Matrix
    from availkit.files.sheets.sheet import Sheet

Data = TypeVar("Data")
Options = TypeVar("Options")
Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


@dataclass(frozen=True)
class Source(Generic[Data]):
    """A file or a named example, with the options for reading it."""

    file: str | None
    example: str | None
    options: dict[str, Any]
    reader: Callable[["Source[Data]"], Data]

    @property
    def given(self) -> bool:
        """Whether there is anything to read."""
        return self.file is not None or self.example is not None

    def read(self) -> Data:
        """The data. Bad input raises InputError."""
        return self.reader(self)

    def sheet(self, roles: Sequence[str] = (), names: Sequence[str] = ()) -> "Sheet":
        """The table, whose header has the usual names for some `roles`, or the given `names`."""
        from availkit.files.readers.selection import named_columns
        from availkit.files.sheets.options import SheetOptions
        from availkit.files.sheets.sheet import parse_sheet, read_sheet

        if (self.file is None) == (self.example is None):
            raise click.UsageError("give either a FILE (- for standard input) or --example NAME")
        settings = self.chosen(SheetOptions)
        named = (value for key, value in self.options.items() if key.endswith("_column"))
        columns = [value for value in named if isinstance(value, str)]
        wanted = [*names, *columns, *named_columns(settings)]
        if self.file is not None:
            return read_sheet(self.file, settings, roles=roles, names=wanted)
        from availkit.publications.data_sets import example

        chosen = example(str(self.example), click.get_current_context().command.name)
        name = f"example {self.example}"
        return parse_sheet(chosen.csv().encode(), name, settings, roles=roles, names=wanted)

    def chosen(self, kind: Callable[..., Options]) -> Options:
        """The options that are fields of a dataclass."""
        names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
        return kind(**{key: value for key, value in self.options.items() if key in names})


HistorySource = Source["list[History]"]
LifetimeSource = Source["list[Lifetimes]"]
MatrixSource = Source["Matrix"]
SheetSource = Source["Sheet"]


def _column(name: str, holds: str) -> click.Option:
    return click.Option([f"--{name}-column"], metavar="COLUMN", help=f"Column of {holds}.")


def _option(names: str, metavar: str, help_: str, **settings: Any) -> click.Option:
    return click.Option(names.split(), metavar=metavar, help=help_, **settings)


_EXAMPLE = _option("--example", "NAME", "A data set from `availkit examples`, in place of FILE.")
_FORMAT = [
    _option("--sheet", "NAME", "Sheet of a workbook, by name or number."),
    _option(
        "--header-row",
        "N",
        "Number of the row that holds the column names, or 0 if there is none.",
        type=click.IntRange(min=0),
    ),
    _option(
        "--separator", "CHAR", "What separates the cells: one character, or the word tab or space."
    ),
    _option("--encoding", "NAME", "Text encoding, such as cp1251."),
    click.Option(
        ["--decimal"],
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="The file's decimal mark. Needed only if a number such as 1,234 is ambiguous.",
    ),
]
_ROWS = [
    _option(
        "--exclude",
        "COLUMN=VALUE",
        "Leave out the rows with this value, as in type=planned.",
        multiple=True,
    ),
    _option("--only", "COLUMN=VALUE", "Use only the rows with this value.", multiple=True),
]
_PERIODS = [
    _column(
        "censored",
        "flags where 1 or yes marks a censored period: one that had not ended when "
        "observation stopped",
    ),
    _column("event", "flags where 1 or yes marks a period that ended in a failure"),
    _option(
        "--censored-value",
        "VALUE",
        "The flag that means censored, if the column uses other codes than 0 and 1. Separate "
        "several with commas, as in Sold,Overhaul. Every other value then means a failure.",
    ),
    _option(
        "--unit", "UNIT", "Unit of the durations, such as hours, if the file does not give it."
    ),
    _option(
        "--unit-column",
        "COLUMN",
        "Column of units, such as min or h, for the duration in each row. Write none to use no "
        "such column.",
        multiple=True,
    ),
    _option(
        "--by",
        "COLUMN",
        "Give a separate result for each value in this column, such as each machine. "
        "Repeat the option to group by several columns. Write none to confirm that all the rows "
        "belong together.",
        multiple=True,
    ),
]
_DATES = [
    _option(
        "--timezone",
        "ZONE",
        "Time zone, such as Europe/Berlin, of timestamps that have no UTC offset.",
    ),
    click.Option(
        ["--date-order"],
        type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
        help="Order of day, month and year in dates such as 03/04/2024.",
    ),
]
_HISTORY = [
    _column("up", "up times"),
    _column("down", "down times"),
    _column("up-censored", "flags that mark the up times that had not ended (are censored)"),
    _column("down-censored", "flags that mark the down times that had not ended"),
    _column(
        "start",
        "the times when outages started. If the date and the time of day are in two "
        "columns, join their names with +",
    ),
    _column("end", "the times when outages ended, or two columns joined with +"),
    _column("duration", "the lengths of outages, if the log has no end times"),
    click.Option(
        ["--unknown-end"],
        type=click.Choice(["skip", "open"], case_sensitive=False),
        help="What to do with an outage whose end was never logged: skip it, or count it as "
        "open until the end of the log.",
    ),
    _column("time", "the timestamps in a log of states, or two columns joined with +"),
    _column("state", "states, such as up and down. Write none if every row is an outage"),
    _option(
        "--down-value",
        "VALUE",
        "A state that means down. Repeat the option for several. All other states then mean up.",
        multiple=True,
    ),
    _option(
        "--up-value",
        "VALUE",
        "A state that means up. Repeat the option for several. All other states then mean down.",
        multiple=True,
    ),
    _option(
        "--list-column",
        "COLUMN",
        "Column whose cells may list several machines, as in 24,32. With --by or --only, a row "
        "then counts for each of them. Write none if each cell is one name.",
        multiple=True,
    ),
    _option(
        "--from window_from", "TIME", "When observation began. [default: the log's first time]"
    ),
    _option("--to window_to", "TIME", "When observation ended. [default: the log's last time]"),
    *_DATES,
]


def _input(reader: Callable[[Source[Any]], object], options: list[click.Option]) -> Decorator:
    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(*arguments: Any, file: str | None, **values: Any) -> Any:
            chosen = {str(option.name): values.pop(str(option.name)) for option in options}
            source = Source(file, chosen.pop("example", None), chosen, reader)
            return command(*arguments, source=source, **values)

        # click collects parameters from the bottom up. These go below the command's own in --help.
        own = getattr(command, "__click_params__", [])
        file = click.Argument(["file"], required=False)
        run.__click_params__ = [*reversed(options), *own, file]  # type: ignore[attr-defined]
        return run

    return decorate


def read_groups(source: HistorySource, *, shared_window: bool = False) -> "list[History]":
    """A history for each group: in the window of its own rows, or in that of the whole log."""
    from availkit.files.readers.history_columns import ROLES, HistoryOptions
    from availkit.files.rivals.histories.reading import read_histories

    given = source.chosen(HistoryOptions)
    return read_histories(source.sheet(ROLES), given, shared_window=shared_window)


def read_lifetime_groups(source: LifetimeSource, at: float | None = None) -> "list[Lifetimes]":
    """Each group's lifetimes. Rival readings are compared by their survival at the time `at`."""
    from availkit.files.readers.lifetimes.columns import LifetimeOptions
    from availkit.files.readers.lifetimes.table import ROLES
    from availkit.files.rivals.lifetimes.reading import read_lifetimes

    return read_lifetimes(source.sheet(ROLES), source.chosen(LifetimeOptions), at)


def _matrix(source: MatrixSource) -> "Matrix":
    from availkit.files.readers.matrices.table import ROLES, MatrixOptions, read_matrix

    return read_matrix(source.sheet(ROLES), source.chosen(MatrixOptions))


history_input = _input(read_groups, [_EXAMPLE, *_HISTORY, *_PERIODS, *_ROWS, *_FORMAT])
lifetime_input = _input(
    read_lifetime_groups,
    [
        _EXAMPLE,
        _column("time", "lifetimes"),
        _column(
            "entry",
            "the ages at which units came under observation. Write none to use no such column",
        ),
        _column("count", "how many units each row stands for. Write none to use no such column"),
        _column(
            "start",
            "the dates when units entered service. If the date and the time of day are in "
            "two columns, join their names with +",
        ),
        _column("end", "the dates when units failed or left service, or two columns joined with +"),
        _column(
            "last-seen",
            "the dates when units that have no end date were last seen working. Write none to "
            "use no such column",
        ),
        _column(
            "id",
            "the names of units that have a row for each failure. Each unit then counts up to "
            "its first failure. Write none if every row is a life of its own",
        ),
        _option(
            "--to window_to",
            "TIME",
            "When observation ended. A unit with no end date counts as still working then.",
        ),
        *_DATES,
        *_PERIODS,
        *_ROWS,
        *_FORMAT,
    ],
)
matrix_input = _input(
    _matrix, [_EXAMPLE, _column("name", "the alternatives' names"), *_ROWS, *_FORMAT]
)
#: For a command that finds its own columns, with `source.sheet(names=...)`.
sheet_input = _input(Source.sheet, _FORMAT)
