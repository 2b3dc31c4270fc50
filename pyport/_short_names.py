"""Released names of modules without their folder, such as `availkit.pyport.posterior`."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_FOLDERS = {
    "bayes": "conjugate generalized_beta posterior transient_posterior truncation",
    "common": "ensemble limits ties",
    "diagnostics": "exponentiality rank_tests",
    "likelihood": "delta_curve delta_method exponential",
    "robust": "averages jackknife",
    "studies": "coverage durations interval_methods simulation",
}
_FULL_NAMES = {
    f"availkit.pyport.{module}": f"availkit.pyport.{folder}.{module}"
    for folder, modules in _FOLDERS.items()
    for module in modules.split()
}


class ShortNames:
    """An importer that gives the very same module under its short name, on first use."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """How to import a short name; None for any other."""
        return ModuleSpec(name, self) if name in _FULL_NAMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to make the stand-in that `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        """Python returns whatever then stands in `sys.modules`."""
        sys.modules[module.__name__] = import_module(_FULL_NAMES[module.__name__])
