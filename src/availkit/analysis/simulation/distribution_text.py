"""Reading a distribution that a user typed, such as weibull:mean=1000,shape=1.5."""

import inspect
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

from scipy import optimize, special, stats

from availkit.analysis.availability.periods import LONGEST, SHORTEST
from availkit.errors import InputError
from availkit.pyport.studies.durations import FAMILIES, Durations, from_scipy
from availkit.suggestions import did_you_mean

_SCIPY_NAMES = {"exponential": "expon", "weibull": "weibull_min", "lognormal": "lognorm"}
_SIZES = ("mean", "median", "scale")
#: By SciPy's name, the shape that has a given coefficient of variation.
_SHAPE_OF_CV: dict[str, Callable[[float], float]] = {
    "gamma": lambda cv: cv**-2,
    "lognorm": lambda cv: math.sqrt(math.log1p(cv**2)),
    "weibull_min": lambda cv: optimize.brentq(
        lambda k: special.gammaln(1 + 2 / k) - 2 * special.gammaln(1 + 1 / k) - math.log1p(cv**2),
        0.05,
        1e4,
    ),
}


def read_distribution(setting: str, text: str) -> Durations:
    """NAME:KEY=VALUE,... or NAME(KEY=VALUE, ...). A bare number is the mean of an exponential.

    >>> round(read_distribution("down", "lognormal:median=2,sigma=1").mean, 4)
    3.2974
    """
    try:
        name, given = _split(text)
        with warnings.catch_warnings(action="ignore"):
            own = name.startswith("long-tailed") and name in FAMILIES
            durations = _long_tailed(name, given) if own else from_scipy(_frozen(name, given))
        if not SHORTEST <= durations.mean <= LONGEST:
            raise InputError(f"its mean must be from {SHORTEST:g} to {LONGEST:g}")
    except InputError as error:
        raise InputError(f"{setting} {text}: {error}") from None
    return durations


def _split(text: str) -> tuple[str, dict[str, float]]:
    plain = text.strip().lower()
    if plain[:1] in set("0123456789.-+"):
        plain = f"exponential:mean={plain}"
    match = re.fullmatch(r"([\w-]+)\s*(?::(.*)|\((.*)\))?", plain)
    if not match:
        raise InputError("write a distribution as in weibull:mean=1000,shape=1.5")
    given: dict[str, float] = {}
    for part in filter(str.strip, (match[2] or match[3] or "").split(",")):
        key, equals, value = (piece.strip() for piece in part.partition("="))
        if not equals:
            raise InputError(f"{key!r} needs a name, as in mean=1000")
        if key in given:
            raise InputError(f"{key} is given twice")
        try:
            given[key] = float(value)
        except ValueError:
            given[key] = math.nan
        if not math.isfinite(given[key]):
            raise InputError(f"{key} must be a plain number, not {value!r}; keep to one unit")
    return match[1].replace("log-normal", "lognormal"), given


def _long_tailed(name: str, given: dict[str, float]) -> Durations:
    needed = inspect.signature(FAMILIES[name]).parameters
    if given.keys() != needed.keys():
        raise InputError(f"{name} takes {', '.join(needed)}")
    return FAMILIES[name](**given)


def _frozen(name: str, given: dict[str, float]) -> Any:
    known = {key: it for key, it in vars(stats).items() if isinstance(it, stats.rv_continuous)}
    family: Any = known.get(_SCIPY_NAMES.get(name, name))
    if family is None:
        hint = did_you_mean(name, [*FAMILIES, *known])
        raise InputError(f"no continuous distribution is named {name!r}{hint}")
    names = re.findall(r"\w+", family.shapes or "")
    synonyms = []
    if len(names) == 1:
        synonyms.append("sigma" if family.name == "lognorm" else "shape")
    if family.name in _SHAPE_OF_CV:
        synonyms += ["cv", "sd"]
    accepted = [*_SIZES, *synonyms, *map(str.lower, names), "loc"]
    if unknown := [key for key in given if key not in accepted]:
        raise InputError(f"{name} has no {unknown[0]!r}; it takes {', '.join(accepted)}")

    if synonyms:
        shapes = [_one_shape(family.name, _one_of([*synonyms, names[0].lower()], given), given)]
    elif missing := [key for key in names if key.lower() not in given]:
        raise InputError(f"it needs {', '.join(missing)}")
    else:
        shapes = [given[key.lower()] for key in names]

    size, start = _one_of(list(_SIZES), given), given.get("loc", 0.0)
    if given[size] <= (floor := 0 if size == "scale" else start):
        raise InputError(f"{size} must be greater than {floor:g}")
    if size == "scale":
        return family(*shapes, loc=start, scale=given[size])
    standard = family(*shapes)
    if not 0 < (at_scale_1 := getattr(standard, size)()) < math.inf:
        from_scipy(standard)  # Raises, and names the cause.
    return family(*shapes, loc=start, scale=(given[size] - start) / at_scale_1)


def _one_shape(family: str, key: str, given: dict[str, float]) -> float:
    if key not in ("cv", "sd"):
        return given[key]
    if "loc" in given or (key == "sd" and given.get("mean", 0) <= 0):
        raise InputError(f"{key} goes with a positive mean, and without loc")
    variation = given[key] / (given["mean"] if key == "sd" else 1)
    if not 0.001 <= variation <= 1000:
        raise InputError("the standard deviation must be from 0.001 to 1000 times the mean")
    return float(_SHAPE_OF_CV[family](variation))


def _one_of(keys: list[str], given: dict[str, float]) -> str:
    present = [key for key in keys if key in given]
    if len(present) != 1:
        raise InputError(f"give {'only one' if present else 'one'} of {', '.join(present or keys)}")
    return present[0]
