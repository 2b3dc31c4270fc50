"""Numbers and messages as people read them."""

import math
from collections.abc import Iterable, Mapping, Sequence

from availkit.wording import number

_NAMES_SHOWN = 6
_FEWEST_DECIMALS, _MOST_DECIMALS = 4, 15


def span(hours: float) -> str:
    """A duration of at most a year, in the unit that suits it.

    >>> span(0.08766), span(30)
    ('5.26 min', '30 h')
    """
    for unit, length in (("h", 1), ("min", 1 / 60)):
        if hours >= length:
            return f"{number(float(f'{hours / length:.3g}'))} {unit}"
    return f"{hours * 3600:.3g} s" if hours else "0"


def decimals(gaps: Iterable[float]) -> int:
    """Enough decimals to show two digits of the smallest gap, to 1 or between limits."""
    smallest = min((gap for gap in gaps if gap > 0), default=1.0)
    return min(max(1 - math.floor(math.log10(smallest)), _FEWEST_DECIMALS), _MOST_DECIMALS)


def availability(unavailability: float, places: int) -> str:
    """An availability, which is never rounded up to 1.

    >>> availability(1.2e-6, 7), availability(3e-20, 15)
    ('0.9999988', '1 - 3e-20')
    """
    if 0 < unavailability < 10.0**-places:
        return f"1 - {unavailability:.2g}"
    return f"{1 - unavailability:.{places}f}" if unavailability else "1"


def probability(value: float) -> str:
    """A probability, which is never rounded to certainty."""
    return "> 0.999" if value > 0.999 else "< 0.001" if value < 0.001 else f"{value:.3f}"


def sentence(text: str) -> str:
    """A clause as a sentence."""
    return f"{text[0].upper()}{text[1:]}."


def name_list(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def merged(messages: Mapping[str, Sequence[str]], *, always_named: bool = False) -> list[str]:
    """Each message once, after the names that have it. Those that all have come first, unnamed.

    >>> merged({"a": ["Hot."], "b": ["Hot.", "Wet."], "c": ["Hot.", "Wet."]})
    ['Hot.', 'b, c: Wet.']
    """
    holders: dict[str, list[str]] = {}
    for name, own in messages.items():
        for message in dict.fromkeys(own):
            holders.setdefault(message, []).append(name)
    lines = []
    for message, names in sorted(holders.items(), key=lambda item: len(item[1]) < len(messages)):
        is_named = always_named or len(names) < len(messages)
        lines.append(f"{name_list(names)}: {message}" if is_named else message)
    return lines
