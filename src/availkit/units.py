"""Units of time, and their usual spellings."""

from availkit.errors import InputError
from availkit.option_names import option

#: A year is 365.25 days, and a month a twelfth of that.
SECONDS = {
    "milliseconds": 1e-3,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86_400.0,
    "weeks": 604_800.0,
    "months": 2_629_800.0,
    "years": 31_557_600.0,
}

_SPELLINGS = {
    "milliseconds": "ms msec msecs millis millisecond",
    "seconds": "s sec secs second sek sekunden",
    "minutes": "m min mins minute minuten minutos mm:ss m:ss",
    "hours": "h hr hrs hour std stunden heures horas hh:mm h:mm hh:mm:ss h:mm:ss",
    "days": "d dy day tage jours dias días",
    "weeks": "w wk wks week",
    "months": "mo mos mth mths month",
    "years": "y yr yrs year",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]}


def unit_named(word: str) -> str | None:
    """The unit of time that `word` spells, if any."""
    return _UNITS.get(word.lower().strip(" ."))


def checked_unit(word: str | None) -> str | None:
    """The unit that the option `unit` names."""
    if word is not None and unit_named(word) is None:
        raise InputError(f"{option('unit')} must be one of {', '.join(SECONDS)}, not {word!r}")
    return unit_named(word) if word else None
