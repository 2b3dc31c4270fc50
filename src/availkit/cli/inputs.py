"""The FILE argument and the reading options of the commands that take a user's data.

A decorated command gets one keyword argument, `source`, and reads with `source.read()`.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import click

if TYPE_CHECKING:
    from availkit.files.readers.lifetimes import Lifetimes
    from availkit.files.readers.log_or_cycles import History
    from availkit.files.readers.matrices import Matrix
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
        columns = [value for key, value in self.options.items() if key.endswith("_column")]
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
    _option("--header-row", "N", "Row of the header; 0 if none.", type=click.IntRange(min=0)),
    _option("--separator", "CHAR", "What separates cells: a character, tab or space."),
    _option("--encoding", "NAME", "Text encoding, such as cp1251."),
    click.Option(
        ["--decimal"],
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="Decimal mark, where 1,234 could be read both ways.",
    ),
]
_ROWS = [
    _option(
        "--exclude", "COLUMN=VALUE", "Leave out such rows, such as type=planned.", multiple=True
    ),
    _option("--only", "COLUMN=VALUE", "Keep such rows alone.", multiple=True),
]
_PERIODS = [
    _column("censored", "flags where 1 or yes is a censored period"),
    _column("event", "flags where 1 or yes is an observed failure"),
    _option("--censored-value", "VALUE", "The flag of a censored period, such as 1 in codes 1/2."),
    _option("--unit", "UNIT", "Unit of durations that state none, such as hours."),
    _option(
        "--by",
        "COLUMN",
        "One result for each value in this column; repeat for several.",
        multiple=True,
    ),
]
_DATES = [
    _option("--timezone", "ZONE", "Zone of times with no offset, such as Europe/Berlin."),
    click.Option(
        ["--date-order"],
        type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
        help="Order of day, month and year in dates such as 03/04/2024.",
    ),
]
_HISTORY = [
    _column("up", "up times"),
    _column("down", "down times"),
    _column("up-censored", "flags for censored up times"),
    _column("down-censored", "flags for censored down times"),
    _column("start", "the starts of outages; DATE+TIME for two"),
    _column("end", "the ends of outages; DATE+TIME for two"),
    _column("duration", "the lengths of outages, in place of ends"),
    click.Option(
        ["--unknown-end"],
        type=click.Choice(["skip", "open"], case_sensitive=False),
        help="Leave out an outage whose end was lost, or count it as still open.",
    ),
    _column("time", "the times in a log of states; DATE+TIME for two"),
    _column("state", "states, such as up and down"),
    _option(
        "--down-value", "VALUE", "A state that means down; the others then mean up.", multiple=True
    ),
    _option("--from window_from", "TIME", "Start of a log's window. [default: its first time]"),
    _option("--to window_to", "TIME", "End of a log's window. [default: its last time]"),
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
    """A history for each group. The components of a system share the window of their log."""
    from availkit.files.readers.log_or_cycles import ROLES, HistoryOptions, read_histories

    given = source.chosen(HistoryOptions)
    return read_histories(source.sheet(ROLES), given, shared_window=shared_window)


def _lifetimes(source: LifetimeSource) -> "list[Lifetimes]":
    from availkit.files.readers.lifetime_columns import LifetimeOptions
    from availkit.files.readers.lifetimes import ROLES, read_lifetimes

    return read_lifetimes(source.sheet(ROLES), source.chosen(LifetimeOptions))


def _matrix(source: MatrixSource) -> "Matrix":
    from availkit.files.readers.matrices import ROLES, MatrixOptions, read_matrix

    return read_matrix(source.sheet(ROLES), source.chosen(MatrixOptions))


history_input = _input(read_groups, [_EXAMPLE, *_HISTORY, *_PERIODS, *_ROWS, *_FORMAT])
lifetime_input = _input(
    _lifetimes,
    [
        _EXAMPLE,
        _column("time", "lifetimes"),
        _column("entry", "the ages at which units came under observation, or none"),
        _column("count", "how many units each row stands for, or none"),
        _column("start", "the dates when lives started; DATE+TIME for two"),
        _column("end", "the dates when lives ended; DATE+TIME for two"),
        _option("--to window_to", "TIME", "When the records end; a life with no end is censored."),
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
