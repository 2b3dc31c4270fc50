"""Availability of a repairable system, estimated from its up and down times."""

from importlib import import_module
from typing import TYPE_CHECKING

from availkit.errors import InputError

if TYPE_CHECKING:
    from availkit.estimation import estimate, estimate_log
    from availkit.pyport.bayes.posterior import posterior_mean, posterior_unavailability
    from availkit.pyport.renewal import point_availability
    from availkit.pyport.survival import kaplan_meier

__all__ = [
    "InputError",
    "estimate",
    "estimate_log",
    "kaplan_meier",
    "point_availability",
    "posterior_mean",
    "posterior_unavailability",
]

# Loaded on first use, so that `import availkit` costs neither NumPy nor SciPy.
_HOMES = {
    "estimate": "estimation",
    "estimate_log": "estimation",
    "kaplan_meier": "pyport.survival",
    "point_availability": "pyport.renewal",
    "posterior_mean": "pyport.bayes.posterior",
    "posterior_unavailability": "pyport.bayes.posterior",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'availkit' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"availkit.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
