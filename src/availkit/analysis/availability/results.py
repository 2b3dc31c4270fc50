"""The results of `estimate`. They are frozen, and print well in a terminal and in a notebook."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from availkit.analysis.availability import display
from availkit.analysis.availability.figures import MethodResult
from availkit.analysis.availability.phrases import merged, sentence


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(MethodResult):
    """One method's result. `estimate`, `lower` and `upper` are those of the steady state."""

    def __repr__(self) -> str:
        return display.as_text([self], self.warnings)

    def _repr_html_(self) -> str:
        return display.as_html([self], self.warnings)


class Estimates(Mapping[str, Estimate]):
    """Several methods' results, by the methods' names."""

    def __init__(self, results: Mapping[str, Estimate], skipped: Mapping[str, str]) -> None:
        self._results, self._skipped = dict(results), dict(skipped)

    def __getitem__(self, method: str) -> Estimate:
        return self._results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def skipped(self) -> dict[str, str]:
        """Why each method that could not use the data could not."""
        return dict(self._skipped)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every warning and every reason for skipping, once, after the methods it concerns."""
        own = {name: list(result.warnings) for name, result in self.items()}
        own |= {name: [sentence(f"skipped: {why}")] for name, why in self._skipped.items()}
        return tuple(merged(own, always_named=len(own) > 1))

    def __repr__(self) -> str:
        return display.as_text(list(self.values()), self.warnings)

    def _repr_html_(self) -> str:
        return display.as_html(list(self.values()), self.warnings)
