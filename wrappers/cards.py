"""Reading a deck as its program will, so that a bad card is refused before the program runs."""

import math
import re

from availkit.errors import InputError

_INTEGER = re.compile(r"[+-]?\d+")
_REAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[DE]([+-]?\d+)|([+-]\d+))?", re.IGNORECASE)


class CardWarning(UserWarning):
    """A card that the program takes, but probably not as its writer meant it."""


class Card:
    """One line of a deck. Its fields are taken from left to right, as a FORMAT takes them."""

    def __init__(self, text: str, place: str, warnings: list[str] | None = None) -> None:
        self._warnings = [] if warnings is None else warnings
        self._text = text
        self._place = place
        self._column = 0

    def skip(self, width: int) -> None:
        """The nX edit descriptor."""
        self._column += width

    def integer(self, name: str, width: int, low: int, high: int) -> int:
        """The Iw edit descriptor, for a value that must lie in low..high."""
        value = int(self._field(name, width, _INTEGER)[0])
        if not low <= value <= high:
            raise self.error(f"{name} is {value}; the program takes {low} to {high}")
        return value

    def real(self, name: str, width: int, decimals: int) -> float:
        """The Fw.d and Dw.d edit descriptors: without a point, the last d digits are decimals."""
        field = self._field(name, width, _REAL)
        exponent = int(field[2] or field[3] or 0) - (0 if "." in field[1] else decimals)
        value = float(f"{field[1]}e{exponent}")
        if not math.isfinite(value):
            raise self.error(f"{name} is too large")
        if value and decimals and "." not in field[1]:
            self._warnings.append(
                f"{self._place}: {field[0]} has no decimal point, so the program takes its last "
                f"{decimals} digits for decimals, and reads {name.partition(',')[0]} as {value:g}"
            )
        return value

    def positive(self, name: str, width: int, decimals: int) -> float:
        """A real field that must exceed zero."""
        value = self.real(name, width, decimals)
        if value <= 0:
            raise self.error(f"{name} is {value:g}; it must be positive")
        return value

    @property
    def rest(self) -> str:
        """What stands after the fields taken so far, short of the sequence number's columns."""
        return self._text[self._column : 72].strip()

    def end(self) -> None:
        """Refuse text after the last field: it is most likely a value that slipped its columns."""
        if rest := self.rest:
            raise self.error(f"{rest!r} stands after column {self._column}, where no field is")

    def error(self, cause: str) -> InputError:
        """An error that names this card."""
        return InputError(f"{self._place}: {cause}")

    def _field(self, name: str, width: int, pattern: re.Pattern[str]) -> re.Match[str]:
        start, self._column = self._column, self._column + width
        text = self._text[start : self._column].strip(" ")
        match = pattern.fullmatch(text)
        if match is None:
            found = repr(text) if text else "nothing"
            raise self.error(f"columns {start + 1}-{self._column} should hold {name}, not {found}")
        return match


class Deck:
    """The cards of one run."""

    def __init__(self, text: str, name: str) -> None:
        self._lines = text.rstrip().splitlines()
        self._name = name
        self._taken = 0
        #: On the cards taken so far.
        self.warnings: list[str] = []
        for number, line in enumerate(self._lines, 1):
            if not (line.isascii() and line.isprintable()):
                raise InputError(
                    f"{name}, card {number}: a card holds plain ASCII in fixed columns, no tabs"
                )

    @property
    def text(self) -> str:
        """The deck as the program reads it, each card padded to 80 columns."""
        return "".join(f"{line:80}\n" for line in self._lines)

    @property
    def exhausted(self) -> bool:
        """Whether every card has been taken."""
        return self._taken == len(self._lines)

    def card(self, purpose: str) -> Card:
        """The next card, which the program reads for `purpose`."""
        place = f"{self._name}, card {self._taken + 1}"
        if self.exhausted:
            raise InputError(f"{place}: the deck ends where the program reads {purpose}")
        self._taken += 1
        return Card(self._lines[self._taken - 1], place, self.warnings)

    def end(self) -> None:
        """Refuse cards that the program would never read."""
        if not self.exhausted:
            raise self.card("").error("the program stops before it reads this card")
