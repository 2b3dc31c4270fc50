"""Option types for numbers that people write with a unit or a per cent sign."""

import re
from datetime import timedelta
from decimal import Decimal
from typing import Any

import click

from availkit.cli.options import OptionType
from availkit.units import SECONDS, unit_named

_NUMBER = r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?|inf)"

#: A bare number is in the data's unit.
Span = float | timedelta


class Fraction(OptionType):
    """Such as 0.999 or 99.9%."""

    name = "fraction"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        """Parse the option's text."""
        match = re.fullmatch(rf"\s*({_NUMBER})\s*(%?)\s*", str(value).lower())
        if not match:
            self.fail(f"{value!r} is not a fraction such as 0.95 or 95%", param, ctx)
        return float(Decimal(match[1]) / (100 if match[2] else 1))


class DurationType(OptionType):
    """Such as 100, or 30min."""

    name = "duration"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Span:
        """Parse the option's text."""
        match = re.fullmatch(rf"\s*({_NUMBER})\s*([a-z]*)\s*", str(value).lower())
        unit = unit_named(match[2]) if match else None
        if not match or (match[2] and not unit):
            self.fail(f"{value!r} is not a duration such as 100, 30min or 7d", param, ctx)
        try:
            return timedelta(seconds=float(match[1]) * SECONDS[unit]) if unit else float(match[1])
        except OverflowError:
            self.fail(f"{value!r} is too long", param, ctx)


class DurationsType(OptionType):
    """A comma-separated list of durations."""

    name = "durations"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> list[Span]:
        """Parse the option's text."""
        return [DurationType().convert(part, param, ctx) for part in value.split(",")]
