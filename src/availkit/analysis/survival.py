"""The methods of `availkit survival`, and fitting them to the groups of a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.lifetimes.table import Lifetimes
from availkit.option_names import option
from availkit.pyport import survival
from availkit.pyport.common.ties import with_ties_restored
from availkit.pyport.survival import Curve
from availkit.pyport.survival.bayes import exponential_mean
from availkit.pyport.survival.sample import CensoredSample
from availkit.suggestions import did_you_mean
from availkit.wording import quoted, row_list


@dataclass(frozen=True)
class FittedCurve:
    """One method's curve for one group."""

    method: str
    group: str | None
    curve: Curve

    def labelled(self, name: str) -> str:
        """A name for the curve that says so if its method is reconstructed."""
        return f"{name}, reconstructed" if METHODS[self.method].reconstructed else name


@dataclass
class SurvivalAnalysis:
    """A file's lifetimes, the user's settings, and what there is to tell the user about them."""

    groups: list[Lifetimes]
    prior_mean: float | None
    prior_weight: float | None
    inclusive: bool
    censoring_mean: float | None
    row: int | None
    notes: list[str] = field(init=False)
    warnings: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.notes, self.warnings = list(self.groups[0].notes), list(self.groups[0].warnings)
        self._source, self.unit = self.groups[0].source, self.groups[0].unit
        self._weight = self.prior_weight or 1.0
        if not any(len(data.times) for data in self.groups):
            raise InputError(f"{self._source} has no lifetimes: every count is 0")
        if self.row is not None and not any(self.row in data.rows for data in self.groups):
            raise InputError(
                f"{self._source} has no lifetime in row {self.row}, which {option('row')} names"
            )
        for data in self.groups:
            if not len(data.times):
                self.warnings.append(f"Left out {quoted(str(data.group))}, which has no units.")
        self.groups = [data for data in self.groups if len(data.times)]
        self._note_ties()

    def fit(self, names: Sequence[str] | None, advance: Callable[[int], None]) -> list[FittedCurve]:
        """Each group's curve by each method; without names, by each that the data allow.

        `advance` is told how many more curves are done or left out.
        """
        fits = []
        for name in names or METHODS:
            own = []
            try:
                if not METHODS[name].takes_late_entry:
                    self._require_no_late_entry()
                for data in self.groups:
                    own.append(FittedCurve(name, data.group, METHODS[name].fit(self, data)))
                    advance(1)
                fits += own
            except InputError as error:
                if names:
                    raise InputError(f"{self._source}: cannot use {name}: {error}") from None
                self.warnings.append(f"Left out {name}: {error}.")
                advance(len(self.groups) - len(own))

        used = {setting for fit in fits for setting in METHODS[fit.method].options}
        for setting in ("prior_mean", "prior_weight", "censoring_mean", "row"):
            if getattr(self, setting) is not None and setting not in used:
                takers = ", ".join(name for name, m in METHODS.items() if setting in m.options)
                self.warnings.append(
                    f"{option(setting)} had no effect. It is for {option('method')} {takers}."
                )
        if "prior_mean" in used and self.prior_mean is None:
            self.notes.append(
                f"The prior mean is total time / failures; {option('prior_mean')} sets it."
            )
        order = {data.group: index for index, data in enumerate(self.groups)}
        return sorted(fits, key=lambda fit: order[fit.group])

    def warnings_at(self, fits: list[FittedCurve], at: Sequence[float] | None) -> list[str]:
        """What could mislead, in the file and at the times shown."""
        found, dirichlet = list(self.warnings), option("method", "dirichlet")
        has_late_entry = any(data.entries.any() for data in self.groups)

        def advice(text: str) -> str:
            """The other methods are no help with late entry."""
            return "" if has_late_entry else text

        for fit in (fit for fit in fits if fit.method == "kaplan-meier"):
            name = "Kaplan-Meier" + ("" if fit.group is None else f" for {quoted(fit.group)}")
            found += _late_entry_warnings(name, fit.curve.sample)
            if not fit.curve.sample.failures:
                found.append(
                    f"{name} is 1 because nothing failed, and its limits say nothing. "
                    + advice(f"Use {dirichlet} with {option('prior_mean')}.")
                )
            elif at and {0, 1} & set(fit.curve([t for t in at if t > 0]).tolist()):
                found.append(
                    f"Where {name} is 0 or 1, Greenwood's limits have no width, which overstates "
                    "what the data show. " + advice(f"{dirichlet} has limits there.")
                )
            if at and max(at) > fit.curve.horizon:
                found.append(
                    f"{name} is not defined beyond {fit.curve.horizon:.8g}, the longest time, "
                    "which is censored; it keeps its last value. "
                    + advice(f"{dirichlet} goes further.")
                )
        return list(dict.fromkeys(map(str.strip, found)))

    def _note_ties(self) -> None:
        """Say which times were taken as tied."""
        rounded = []
        for data in self.groups:
            given = np.stack([data.times, data.entries])
            ages = with_ties_restored(given.ravel()).reshape(given.shape)
            if (moved := ages != given).any():
                rounded.append(data.rows[np.isin(ages, ages[moved]).any(axis=0)])
        if rounded:
            rows = np.unique(np.concatenate(rounded))
            self.notes.append(
                f"Times that differ by rounding alone were taken as tied ({row_list(rows)})."
            )

    def _require_no_late_entry(self) -> None:
        late = np.unique(np.concatenate([data.rows[data.entries > 0] for data in self.groups]))
        if len(late):
            raise InputError(f"it takes no late entry ({row_list(late)}); kaplan-meier does")

    def _kaplan_meier(self, data: Lifetimes) -> Curve:
        inclusive = data.inclusive | self.inclusive
        entry = data.entries if data.entries.any() else None
        return survival.kaplan_meier(data.times, data.observed, inclusive=inclusive, entry=entry)

    def _ferguson(self, data: Lifetimes) -> Curve:
        _require_failures_only(data)
        return survival.ferguson(data.times, prior=self._guess(data), prior_weight=self._weight)

    def _bayes(self, data: Lifetimes, estimator: Callable[..., Curve]) -> Curve:
        return estimator(
            data.times,
            data.observed,
            prior=self._guess(data),
            prior_weight=self._weight,
            inclusive=data.inclusive | self.inclusive,
        )

    def _korwar_hollander(self, data: Lifetimes) -> Curve:
        if not 2 <= len(self.groups) <= _MOST_POOLED:
            raise InputError(f"it needs 2 to {_MOST_POOLED} groups, which {option('by')} makes")
        _require_failures_only(data)
        others = [other.times for other in self.groups if other is not data]
        return survival.korwar_hollander(data.times, others, prior_weight=self._weight)

    def _known_censoring(self, data: Lifetimes) -> Curve:
        if self.censoring_mean is None:
            raise InputError(f"it needs {option('censoring_mean')}")
        return self._one_unit(
            data, partial(survival.known_censoring, censoring=self.censoring_mean)
        )

    def _one_unit(self, data: Lifetimes, estimator: Callable[..., Curve]) -> Curve:
        if len(data.times) < 2:
            raise InputError(
                f"it learns from other units, and {row_list(data.rows)} is the only one"
            )
        if (inclusive := (data.inclusive | self.inclusive) & ~data.observed).any():
            raise InputError(f"it takes no inclusive censoring ({row_list(data.rows[inclusive])})")
        chosen = np.flatnonzero(data.rows == self.row)
        unit = int(chosen[0]) if len(chosen) else -1
        return estimator(data.times, data.observed, unit=unit, prior_weight=self._weight)

    def _guess(self, data: Lifetimes) -> float:
        if self.prior_mean is not None:
            return self.prior_mean
        if data.observed.any() and data.times.any():
            return exponential_mean(data.times, int(data.observed.sum()))
        mean = self._pooled_mean
        self.warnings.append(
            f"The group {quoted(str(data.group))} suggests no prior mean, so it has that of the "
            f"whole file, {mean:.6g}."
        )
        return mean

    @cached_property
    def _pooled_mean(self) -> float:
        times = np.concatenate([data.times for data in self.groups])
        try:
            return exponential_mean(times, sum(int(data.observed.sum()) for data in self.groups))
        except InputError as error:
            raise InputError(f"{error} with {option('prior_mean')}") from None


def _late_entry_warnings(name: str, sample: CensoredSample) -> list[str]:
    """Of the ages at which no unit was at risk, about which the data say nothing."""
    if sample.entries is None:
        return []
    warnings = []
    if len(sample.entries) == len(sample):
        warnings.append(
            f"{name} is for units that lasted until {sample.entries[0]:.8g}, the earliest entry."
        )
    # At these times the last unit at risk left, while others had yet to enter.
    entered = len(sample) - len(sample.entries) + sample.entries.searchsorted(sample.times, "right")
    is_gap = (entered == sample.passed(sample.times)) & (entered < len(sample))
    is_fatal = sample.failed & (sample.at_risk() == 1) & (sample.times <= sample.entries[-1])
    if is_fatal.any():
        warnings.append(
            f"{name} is 0 from {sample.times[is_fatal][0]:.8g}, where every unit at risk failed, "
            "so the units that entered later have no effect on it."
        )
    elif is_gap.any():
        start = sample.times[is_gap][0]
        end = sample.entries[sample.entries.searchsorted(start, "right")]
        warnings.append(
            f"{name} assumes that nothing fails from {start:.8g} to {end:.8g}, when no unit was "
            "at risk."
        )
    return warnings


def _require_failures_only(data: Lifetimes) -> None:
    if not data.observed.all():
        censored = row_list(np.unique(data.rows[~data.observed]))
        raise InputError(f"it takes no censored times ({censored}); dirichlet does")


@dataclass(frozen=True)
class SurvivalMethod:
    """How to fit a method, and the options that it heeds."""

    fit: Callable[[SurvivalAnalysis, Lifetimes], Curve]
    options: tuple[str, ...] = ()
    reconstructed: bool = False
    takes_late_entry: bool = False


def _with_prior(estimator: Callable[..., Curve]) -> SurvivalMethod:
    return SurvivalMethod(partial(SurvivalAnalysis._bayes, estimator=estimator), _PRIOR)


# Each group's curve holds the times of all, so the work grows as their number squared.
_MOST_POOLED = 300
_PRIOR = ("prior_mean", "prior_weight")
_ONE_UNIT = ("prior_weight", "row")

METHODS = {
    "kaplan-meier": SurvivalMethod(SurvivalAnalysis._kaplan_meier, takes_late_entry=True),
    "dirichlet": _with_prior(survival.susarla_van_ryzin),
    "ferguson": SurvivalMethod(SurvivalAnalysis._ferguson, _PRIOR),
    "gamma-process": _with_prior(partial(survival.ferguson_phadia, process="gamma")),
    "homogeneous-process": _with_prior(partial(survival.ferguson_phadia, process="homogeneous")),
    "korwar-hollander": SurvivalMethod(
        SurvivalAnalysis._korwar_hollander, ("prior_weight",), reconstructed=True
    ),
    "phadia": SurvivalMethod(
        partial(SurvivalAnalysis._one_unit, estimator=survival.phadia),
        _ONE_UNIT,
        reconstructed=True,
    ),
    "known-censoring": SurvivalMethod(
        SurvivalAnalysis._known_censoring, (*_ONE_UNIT, "censoring_mean"), reconstructed=True
    ),
}
_ALIASES = {
    "km": "kaplan-meier",
    "susarla-van-ryzin": "dirichlet",
    "ferguson-phadia": "gamma-process",
}


def named(text: str) -> list[str] | None:
    """The methods that `method` names, or None for all."""
    words = [word.strip().lower().replace("_", "-") for word in text.split(",")]
    names = list(dict.fromkeys(_ALIASES.get(word, word) for word in words))
    for name in names:
        if name not in (*METHODS, "all"):
            hint = did_you_mean(name, METHODS) or f"; choose from {', '.join(METHODS)} or all"
            raise InputError(f"no method is named {name!r}{hint}")
    return None if "all" in names else names
