"""The results of `estimate`. They are frozen, and print well in a terminal and in a notebook."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from availkit.analysis.availability.phrases import merged, sentence
from availkit.analysis.availability.results import display
from availkit.analysis.availability.results.calendar import PeriodEstimate, periods_table
from availkit.analysis.availability.results.frames import results_frame
from availkit.analysis.availability.results.quantities import MethodResult
from availkit.analysis.availability.results.system import SystemEstimate

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(MethodResult):
    """One method's result. `estimate`, `lower` and `upper` are those of the steady state."""

    #: How `estimate_log` read the source: the columns it chose, and what it merged or assumed.
    notes: tuple[str, ...] = ()
    #: The warning that says what changed, if the history is not stable.
    instability: str | None = None
    #: A second result that assumes no distribution, if a test rejected the default method's model.
    distribution_free: "Estimate | None" = None
    #: A result for each month, quarter or year, from `estimate_log` with `every`.
    periods: tuple[PeriodEstimate, ...] = ()

    @property
    def observed(self) -> float | None:
        """The plain share of the time that was up, as a service agreement counts it."""
        return self.data.observed

    @property
    def stable(self) -> bool | None:
        """False if the history shows a change over time; None if it is too short to tell."""
        return self.data.stable

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame with a row for the steady state (time infinity) and each time in `at`."""
        return results_frame([self])

    def __repr__(self) -> str:
        return repr(Estimates({self.method: self}, {}))

    def _repr_html_(self) -> str:
        return Estimates({self.method: self}, {})._repr_html_()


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
        """The methods that could not use the data, each with the reason."""
        return dict(self._skipped)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each warning and reason for skipping, once, labelled with the methods it concerns."""
        shown = self.shown
        if len(shown) == 1 and not self._skipped:
            return shown[0].warnings
        change = shown[0].instability
        own = {one.method: [text for text in one.warnings if text != change] for one in shown}
        own |= {name: [sentence(f"skipped: {why}")] for name, why in self._skipped.items()}
        return (*filter(None, [change]), *merged(own, always_named=True))

    @property
    def shown(self) -> list[Estimate]:
        """The results, and after them any distribution-free one that was added."""
        asked = list(self._results.values())
        return asked + [one.distribution_free for one in asked if one.distribution_free]

    @property
    def observed(self) -> float | None:
        """The share of the time that was up."""
        return self.shown[0].observed

    @property
    def stable(self) -> bool | None:
        """False if the history shows a change over time; None if it is too short to tell."""
        return self.shown[0].stable

    @property
    def periods(self) -> tuple[PeriodEstimate, ...]:
        """A result for each month, quarter or year, from `estimate_log` with `every`."""
        return self.shown[0].periods

    @property
    def notes(self) -> tuple[str, ...]:
        """How `estimate_log` read the source: its columns, and what it merged or assumed."""
        return tuple(dict.fromkeys(note for result in self.values() for note in result.notes))

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame with a row for each method and time."""
        return results_frame(self.values())

    def __repr__(self) -> str:
        return display.as_text(self.shown, self.warnings, self._period_tables())

    def _repr_html_(self) -> str:
        return display.as_html(self.shown, self.warnings, self._period_tables())

    def _period_tables(self) -> list[display.TextTable]:
        return [periods_table(self.periods, self.shown[0].target)] if self.periods else []


class GroupEstimates(Mapping[str, Estimate | Estimates]):
    """The results of a log's groups, by name. Several columns give names such as "east / 1"."""

    def __init__(
        self,
        results: Mapping[str, Estimate | Estimates],
        skipped: Mapping[str, str],
        notes: Sequence[str],
        warnings: Sequence[str],
        system: SystemEstimate | None = None,
        periods: Sequence[PeriodEstimate] = (),
    ) -> None:
        self._results = dict(results)
        #: The groups that have no result, each with the reason.
        self.skipped = dict(skipped)
        #: The notes on reading and the warnings, each once, labelled with the groups it concerns.
        self.notes, self.warnings = tuple(notes), tuple(warnings)
        #: The result for the system that the groups make up, if `system` was given.
        self.system = system
        #: Every group's months, quarters or years, if `every` was given.
        self.periods = tuple(periods)

    def __getitem__(self, group: str) -> Estimate | Estimates:
        return self._results[group]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame with a row for each group, method and time."""
        pairs = [
            (group, result)
            for group, own in self.items()
            for result in (own.values() if isinstance(own, Estimates) else [own])
        ]
        frame = results_frame(result for _, result in pairs)
        frame.insert(0, "group", [g for g, one in pairs for _ in range(1 + len(one.over_time))])
        return frame

    def __repr__(self) -> str:
        shown = ["group", "method", "time", "estimate", "lower", "upper", "observed", "failures"]
        table = len(self) and self.to_frame()[shown].to_string(
            index=False, float_format="{:.10g}".format
        )
        warnings = display.labelled([("Warning", warning) for warning in self.warnings])
        return "\n\n".join(str(part) for part in (table, warnings, self.system) if part)
