"""Running the methods and their checks on any number of machines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from availkit.analysis import defaults
from availkit.analysis.availability.batches import Batch, Remark, batches
from availkit.analysis.availability.checks import goodness_of_fit, stability
from availkit.analysis.availability.methods.catalogue import METHODS, unused_settings
from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.methods.log_odds import VERY_WIDE
from availkit.analysis.availability.methods.nonparametric import takes_periods
from availkit.analysis.availability.methods.summarizing import estimates, steady_figures
from availkit.analysis.availability.periods import JoinedPeriods, Periods, Summary
from availkit.analysis.availability.results.estimates import Estimate, Estimates
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option

# The most machines in a batch, and the most curves or sets of draws, which take far longer each.
_MOST_MACHINES, _MOST_SLOW = 2000, 20
# Above this share of censored time, leaving it out biases the jackknife noticeably.
_MUCH_CENSORED = 0.1
#: In a larger fleet, `nonparametric` is too slow to be run unasked.
_LARGEST_DRAWN_FLEET = 40


@dataclass(frozen=True)
class Request:
    """What to run."""

    methods: Sequence[str]
    settings: Settings
    #: Whether to add a distribution-free result where the exponential model is rejected.
    adds_distribution_free: bool = False
    #: Whether to test the exponential model and the stability.
    is_checked: bool = True
    #: What to do about a history that is not stable.
    advice: str = "Estimate from the recent cycles alone."
    #: Whether the up times come from outages that were spread evenly over their days.
    is_spread: bool = False

    @property
    def names(self) -> Sequence[str]:
        """The methods, with "all" spelled out."""
        return list(METHODS) if defaults.ALL_METHODS in self.methods else self.methods


class MachineResults(NamedTuple):
    """One machine's results. If no method could use its data there are none."""

    data: Summary
    results: Estimates
    #: The warning that its history is not stable.
    instability: str | None

    @property
    def refusal(self) -> str | None:
        """Why there is no result."""
        return None if self.results else next(iter(self.results.skipped.values()))

    def require(self, methods: Sequence[str]) -> None:
        """Refuse unless there is a result, and one by each method that is named."""
        for name, why in self.results.skipped.items():
            if name in methods and len(methods) > 1:
                raise InputError(f"{name}: {why}")
        if self.refusal:
            raise InputError(self.refusal)


def analyse(
    ups: Sequence[Periods],
    downs: Sequence[Periods],
    request: Request,
    advance: Callable[[int], None] = lambda machines: None,
) -> list[MachineResults]:
    """Each machine's outcome. `advance` is told how many more machines are done."""
    outcomes: dict[int, MachineResults] = {}
    sides = JoinedPeriods.of(ups), JoinedPeriods.of(downs)
    for places, up, down in batches(*sides, _batch_size(request)):
        found = _analyse_batch(up, down, request, may_draw=len(ups) <= _LARGEST_DRAWN_FLEET)
        outcomes.update(zip(places, found, strict=True))
        advance(len(places))
    return [outcomes[place] for place in range(len(ups))]


def steady_states(ups: JoinedPeriods, downs: JoinedPeriods, request: Request) -> Floats:
    """The first method's figures alone, with no checks and no words, for very many samples.

    Each row has the estimate, its two limits and the chance of meeting the target; NaN for none.
    """
    name, settings = request.names[0], request.settings
    found = np.full((len(ups), 4), np.nan)
    for places, up, down in batches(ups, downs, _batch_size(request)):
        for some, fit in _fits(name, up, down, settings, 0, len(up)):
            if isinstance(fit, Fit):
                found[places[some]] = steady_figures(fit, settings)
    return found


def _batch_size(request: Request) -> int:
    times = len(request.settings.times)
    is_slow = times > 1 or "nonparametric" in request.names
    return max(_MOST_SLOW // times, 1) if is_slow else _MOST_MACHINES


def _analyse_batch(
    up: Batch, down: Batch, request: Request, *, may_draw: bool
) -> list[MachineResults]:
    settings = request.settings
    is_tested = request.is_checked and stability.is_testable(up, down)
    changes = {}
    if is_tested:
        changes = stability.instabilities(
            up, down, settings.unit, request.advice, is_spread=request.is_spread
        )
    totals = enumerate(zip(up.total.tolist(), down.total.tolist(), strict=True))
    counts, censored = (up.count, down.count), (up.censored.shape[1], down.censored.shape[1])
    data = [
        Summary(*counts, *own, settings.unit, *censored, i not in changes if is_tested else None)
        for i, own in totals
    ]
    misfits: list[Remark] = []
    added: dict[int, Estimate] = {}
    if request.is_checked and any(METHODS[name].is_parametric for name in request.names):
        misfits, added = _check_model(up, down, data, request, may_draw=may_draw)

    found = {}
    for name in request.names:
        remarks = [*unused_settings(name, settings), *misfits * METHODS[name].is_parametric]
        found[name] = _run(name, up, down, data, settings, [*remarks, changes])
    outcomes = []
    for i, own in enumerate(zip(*found.values(), strict=True)):
        results, skipped = {}, {}
        for name, result in zip(found, own, strict=True):
            if isinstance(result, str):
                skipped[name] = result
            elif i in added or i in changes:
                results[name] = replace(
                    result, distribution_free=added.get(i), instability=changes.get(i)
                )
            else:
                results[name] = result
        outcomes.append(MachineResults(data[i], Estimates(results, skipped), changes.get(i)))
    return outcomes


def _run(
    name: str,
    up: Batch,
    down: Batch,
    data: Sequence[Summary],
    settings: Settings,
    remarks: Sequence[Remark] = (),
) -> list[Estimate | str]:
    """Each machine's result by one method, or why it has none."""
    results: list[Estimate | str] = []
    for places, fit in _fits(name, up, down, settings, 0, len(up)):
        if isinstance(fit, str):
            results.append(fit)
            continue
        is_confidence = settings.target and (fit.cautious or not METHODS[name].is_bayesian)
        model = f"{fit.model}; P is a confidence level" if is_confidence else fit.model
        warnings = [*fit.warnings, *(_within(remark, places) for remark in remarks)]
        fit = replace(fit, model=model, warnings=warnings)
        results += estimates(name, fit, up[places], down[places], data[places], settings)
    return results


def _fits(
    name: str, up: Batch, down: Batch, settings: Settings, start: int, stop: int
) -> list[tuple[slice, Fit | str]]:
    """A method refuses a whole batch for one machine's sake, so halving singles that one out."""
    places = slice(start, stop)
    try:
        return [(places, METHODS[name].fit(up[places], down[places], settings))]
    except InputError as error:
        if stop - start == 1:
            return [(places, str(error))]
    middle = (start + stop) // 2
    halves = (start, middle), (middle, stop)
    return [fit for half in halves for fit in _fits(name, up, down, settings, *half)]


def _within(remark: Remark, places: slice) -> Remark:
    if isinstance(remark, str):
        return remark
    return {i - places.start: remark[i] for i in range(places.start, places.stop) if i in remark}


def _check_model(
    up: Batch, down: Batch, data: Sequence[Summary], request: Request, *, may_draw: bool
) -> tuple[list[Remark], dict[int, Estimate]]:
    """The warnings about the exponential model, and the distribution-free results to add."""
    settings = request.settings
    misfits = goodness_of_fit.misfits(up, down, settings, is_spread=request.is_spread)
    rejected = sorted({place for side in misfits for place in side})
    added, advice = {}, {}
    if rejected:
        # A method is recommended only once it is known to take the data.
        steady = replace(settings, at=())
        failed = up.take(rejected), down.take(rejected)
        jackknifed = _run("jackknife", *failed, [data[i] for i in rejected], steady)
        for i, jackknife in zip(rejected, jackknifed, strict=True):
            alone = slice(i, i + 1)
            names = _better_methods(up[alone], down[alone], jackknife, settings)
            if names and request.adds_distribution_free and (may_draw or names[0] == "jackknife"):
                result = jackknife
                if names[0] != "jackknife":
                    (result,) = _run(names[0], up[alone], down[alone], data[alone], steady)
                assert isinstance(result, Estimate)
                added[i] = result
            advice[i] = _recommendation(names, settings, is_shown=i in added)
            if names[:1] == ["jackknife"] and _is_vague(jackknife):
                advice[i] = (
                    f"{option('method', 'jackknife')} needs no such model, but on these data its "
                    "limits are very wide. Rely on neither estimate."
                )
    remarks: list[Remark] = [*goodness_of_fit.unchecked(up, down, settings)]
    remarks += [{i: f"{text} {advice[i]}" for i, text in side.items()} for side in misfits]
    return remarks, added


def _better_methods(
    up: Batch, down: Batch, jackknife: Estimate | str, settings: Settings
) -> list[str]:
    """The distribution-free methods that take one machine's data, the better first."""
    names = ["jackknife"] * isinstance(jackknife, Estimate)
    is_censored = max(up.censored_share[0], down.censored_share[0]) > _MUCH_CENSORED
    is_wanted = is_censored or not names or len(settings.times) > 1
    if is_wanted and takes_periods(up, down, settings):
        names.insert(0 if is_censored else 1, "nonparametric")
    return names


def _is_vague(result: Estimate | str) -> bool:
    return isinstance(result, Estimate) and VERY_WIDE in result.warnings


def _recommendation(names: Sequence[str], settings: Settings, *, is_shown: bool) -> str:
    if not names:
        return "No distribution-free method can use these data."
    advice = f"Prefer {option('method', names[0])}"
    if is_shown:
        advice += ", whose distribution-free limits are given too"
    if names[1:] == ["nonparametric"] and len(settings.times) > 1:
        advice += f", or {option('method', 'nonparametric')} for A(t)"
    return f"{advice}."
