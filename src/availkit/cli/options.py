"""Options that several commands share."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from availkit.analysis import defaults

# ParamType takes a type argument only from click 8.4 on.
if TYPE_CHECKING:
    OptionType = click.ParamType[Any]
else:
    OptionType = click.ParamType


class Numbers(OptionType):
    """A comma-separated list of numbers."""

    name = "numbers"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, ...]:
        """Parse the option's text."""
        if isinstance(value, tuple):
            return value
        try:
            numbers = tuple(float(part) for part in value.split(","))
        except ValueError:
            numbers = (math.nan,)
        if any(map(math.isnan, numbers)):
            self.fail(f"{value!r} is not a list of numbers such as 100,200", param, ctx)
        return numbers


class RealRange(click.FloatRange):
    """A number strictly between two bounds. click's own range lets NaN through."""

    def __init__(self, above: float, below: float = math.inf) -> None:
        super().__init__(above, below, min_open=True, max_open=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Parse the option's text."""
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number", param, ctx)
        return number


class Percent(click.FloatRange):
    """A number from 0 to 100, with its sign or without."""

    def __init__(self) -> None:
        super().__init__(0, 100)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Parse the option's text."""
        bare: Any = str(value).removesuffix("%")
        number = super().convert(bare, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number", param, ctx)
        return number


csv_option = click.option(
    "--csv",
    "csv_path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write every result to this CSV file.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")

seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=defaults.SEED,
    show_default=True,
    help="Seed for the random numbers. The same seed gives the same result.",
)
