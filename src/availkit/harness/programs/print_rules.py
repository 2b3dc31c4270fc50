"""Which lines of a print-out count, and how closely its numbers must agree."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from availkit.harness.ports.routine import DOUBLE, Tolerance

_CARRIAGE_CONTROLS = ("0", "1", "+")
#: A 1 before a digit or a point belongs to a number that fills its field.
_CONTROLLED = re.compile(r"[0+]|1(?![\d.])")


@dataclass(frozen=True)
class PrintRules:
    """How two print-outs are compared."""

    tolerance: Tolerance = Tolerance(DOUBLE)  # noqa: RUF009
    ignored: tuple[re.Pattern[str], ...] = ()
    #: Whether a line's first character may be for a line printer, so that a port need not have it.
    has_carriage_control: bool = False

    def kept(self, lines: Sequence[str]) -> list[int]:
        """The places of the lines that count."""
        return [
            place
            for place, line in enumerate(lines)
            if line.strip() and not any(pattern.search(line) for pattern in self.ignored)
            if not (self.has_carriage_control and line.rstrip() in _CARRIAGE_CONTROLS)
        ]

    def may_pass_over(self, line: str) -> bool:
        """Whether a port's line may be one that does not count, however it is spaced."""
        if self.has_carriage_control and line.rstrip() in _CARRIAGE_CONTROLS:
            return True
        starts = ("", " ", *(_CARRIAGE_CONTROLS if self.has_carriage_control else ()))
        spaced = (line, *(start + " ".join(line.split()) for start in starts))
        return any(pattern.search(one) for pattern in self.ignored for one in spaced)

    def readings(self, line: str) -> list[str]:
        """A line of the Fortran's, as a port may have it."""
        is_controlled = self.has_carriage_control and _CONTROLLED.match(line)
        return [line, line[1:]] if is_controlled else [line]
