"""Trying each rival reading, and then answering, warning or refusing.

A rival is nothing but options. So it is tried by reading the sheet as if the user had pasted them,
and the figures in the advice are those that the user then gets. Its contents are tested as the
first reading's were, and it is advised only if it passes.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from availkit.errors import InputError
from availkit.files.readers.undecided import UndecidedError
from availkit.files.rivals.doubts import Doubt, OptionValues, Rival, Standing, doubt_choice, joined
from availkit.files.sheets.sheet import Sheet
from availkit.option_names import option, options
from availkit.units import SECONDS

if TYPE_CHECKING:
    from availkit.files.readers.history import History
    from availkit.files.readers.lifetimes.table import Lifetimes

Group = TypeVar("Group", bound="History | Lifetimes")
Given = TypeVar("Given")

#: More would bury the likeliest, which come first.
_MOST_RIVALS = 4


@dataclass(frozen=True)
class Answer:
    """What a reading comes to, as far as is needed to tell two apart."""

    counts: tuple[int, ...]
    totals: tuple[float, ...]
    unit: str | None
    #: The figures in words.
    describe: Callable[[], str]
    #: Whether it could be true of a real machine. One that could not is never advised.
    is_credible: bool = True

    def agrees_with(self, other: "Answer", tolerance: float) -> bool:
        """Whether the counts are the same, and the totals within a relative tolerance."""
        scale = 1.0
        if self.unit in SECONDS and other.unit in SECONDS:
            scale = SECONDS[self.unit] / SECONDS[other.unit]
        elif self.unit != other.unit:
            return False
        pairs = zip(self.totals, other.totals, strict=True)
        are_close = all(math.isclose(a * scale, b, rel_tol=max(tolerance, 1e-9)) for a, b in pairs)
        return are_close and self.counts == other.counts


@dataclass(frozen=True)
class Reading(Generic[Group]):
    """A sheet as one set of options reads it: its groups or else a refusal, and the doubts."""

    groups: list[Group]
    error: InputError | None
    doubts: Iterable[Doubt]


@dataclass(frozen=True)
class _Settled(Generic[Group]):
    """A reading that no rival replaces."""

    groups: list[Group]
    error: InputError | None
    doubts: list[Doubt]
    #: The doubts whose rivals led to it.
    replaced: list[Doubt] = field(default_factory=list)
    #: Whether a rival would replace it, but for an option that was given.
    is_forced: bool = False


class Weighing(Generic[Given, Group]):
    """The readings of one sheet. `given` is a dataclass of the options that are not the sheet's."""

    def __init__(
        self,
        sheet: Sheet,
        given: Given,
        read: Callable[[Sheet, Given], Reading[Group]],
        answer: Callable[[list[Group]], Answer],
    ) -> None:
        self._sheet, self._given = sheet, given
        self._read, self._answer = read, answer
        self._settled: dict[Hashable, _Settled[Group]] = {}

    def result(self) -> list[Group]:
        """The groups of the reading that fits best, with a warning for each doubt that remains."""
        found = self._settle({}, {})
        for doubt in found.doubts:
            if doubt.standing is Standing.REFUTED and (advice := self._advice(doubt, found)):
                raise self._refusal(doubt, found, advice)
        if found.error:
            for doubt in found.doubts:
                if advice := self._advice(replace(doubt, never_lapses=False), found):
                    raise self._refusal(doubt, found, advice)
            raise self._refusal(None, found, []) if found.replaced else found.error
        notes = [self._change(doubt) for doubt in found.replaced if not doubt.drops_rows]
        warnings = [self._change(doubt) for doubt in found.replaced if doubt.drops_rows]
        told: list[Doubt] = []
        for doubt in found.doubts:
            is_new = not any(self._explains(earlier, doubt) for earlier in told)
            if is_new and (advice := self._advice(doubt, found)):
                warnings.append(" ".join([_sentence(doubt.evidence), *filter(None, advice)]))
                told.append(doubt)
        if not (notes or warnings):
            return found.groups
        return [
            replace(one, notes=(*notes, *one.notes), warnings=(*warnings, *one.warnings))
            for one in found.groups
        ]

    def _settle(self, pasted: OptionValues, adopted: OptionValues) -> _Settled[Group]:
        """Read with the user's options and `pasted`, and follow every rival that clearly fits."""
        key = frozenset(pasted.items()), frozenset(adopted.items())
        if key not in self._settled:
            self._settled[key] = self._settle_anew(pasted, adopted)
        return self._settled[key]

    def _settle_anew(self, pasted: OptionValues, adopted: OptionValues) -> _Settled[Group]:
        typed = _with(self._sheet.settings, pasted), _with(self._given, pasted)
        settings, given = (_with(some, adopted) for some in typed)
        said = list(self._sheet.notes), list(self._sheet.warnings)
        reading = self._read(
            replace(self._sheet, settings=settings, notes=said[0], warnings=said[1]), given
        )
        doubts, is_forced = [], False
        for doubt in reading.doubts:
            if doubt.standing is not Standing.REPLACED:
                doubts.append(doubt)
                continue
            wanted = doubt.rivals[0].options
            if _overruled(wanted, typed):
                doubts.append(replace(doubt, standing=Standing.POSSIBLE))
                is_forced = True
            elif (_with(settings, wanted), _with(given, wanted)) != (settings, given):
                other = self._settle(pasted, {**adopted, **wanted})
                if not self._agree(reading.groups, other.groups, doubt.tolerance):
                    return replace(other, replaced=[doubt, *other.replaced])
        if isinstance(reading.error, UndecidedError):
            doubts.insert(0, choice := doubt_choice(reading.error))
            if agreed := self._any_will_do(choice, pasted, adopted):
                return agreed
        return _Settled(reading.groups, reading.error, doubts, is_forced=is_forced)

    def _any_will_do(
        self, choice: Doubt, pasted: OptionValues, adopted: OptionValues
    ) -> _Settled[Group] | None:
        """There is no need to ask, if every choice gives the same answer."""
        if not 1 < len(choice.rivals) <= _MOST_RIVALS:
            return None
        if choice.rivals[0].options.keys() & {*pasted, *adopted}:
            return None
        first, *rest = (self._settle(pasted, {**adopted, **one.options}) for one in choice.rivals)
        are_alike = all(self._agree(first.groups, one.groups, choice.tolerance) for one in rest)
        return first if are_alike else None

    def _explains(self, earlier: Doubt, later: Doubt) -> bool:
        """Whether a doubt is only an effect of another, and is gone under that one's rival."""
        if not earlier.rivals or not later.own:
            return False
        trial = self._settle(earlier.rivals[0].options, {})
        kinds = [doubt.own.options.keys() for doubt in trial.doubts if doubt.own]
        return self._fits(trial) and later.own.options.keys() not in kinds

    def _fits(self, trial: _Settled[Group]) -> bool:
        is_refuted = any(doubt.standing is Standing.REFUTED for doubt in trial.doubts)
        is_read = not (trial.error or is_refuted or trial.is_forced)
        return is_read and self._answer(trial.groups).is_credible

    def _passes(self, trial: _Settled[Group]) -> bool:
        """Whether a reading can be advised. That it gives figures does not make it plausible."""
        return self._fits(trial) and not any(doubt.bars_advice for doubt in trial.doubts)

    def _agree(self, one: list[Group], other: list[Group], tolerance: float) -> bool:
        return bool(one and other) and self._answer(one).agrees_with(self._answer(other), tolerance)

    def _advice(self, doubt: Doubt, found: _Settled[Group]) -> list[str]:
        """A sentence for each reading that was tried and fits; none at all if the doubt lapses."""
        is_refused = doubt.standing is Standing.REFUTED or found.error is not None
        rivals = doubt.rivals[:_MOST_RIVALS]
        trials = [pair for rival in rivals for pair in self._completed(rival, is_refused)]
        advice, answers = [], [] if doubt.never_lapses else [found.groups]
        for rival, trial in trials:
            is_new = not any(self._agree(trial.groups, seen, doubt.tolerance) for seen in answers)
            if self._passes(trial) and is_new:
                advice.append(self._offer(rival, trial))
                answers.append(trial.groups)
        del advice[_MOST_RIVALS:]
        # A reading that is refuted does not become right because its rivals cannot be read.
        may_stand = not (doubt.standing is Standing.REFUTED or doubt.bars_advice) or any(
            self._agree(trial.groups, found.groups, doubt.tolerance) for _, trial in trials
        )
        if not advice and may_stand and not doubt.never_lapses:
            return []
        if not advice and doubt.lack:
            advice.append(doubt.lack)
        if not advice and (errors := [(rival, one.error) for rival, one in trials if one.error]):
            (rival, error), *_ = errors
            advice.append(f"If {rival.condition}, the file cannot be read as it is ({error}).")
        is_used = False
        # The option that confirms a reading only turns off the test that it failed.
        may_confirm = not (is_refused and doubt.bars_advice)
        if may_confirm and doubt.own and self._fits(own := self._settle(doubt.own.options, {})):
            is_used = not is_refused and self._agree(own.groups, found.groups, tolerance=0)
            advice.append(self._offer(doubt.own, own, is_used=is_used))
        if advice and not (is_refused or is_used):
            advice.append(f"The reading used here gives {self._answer(found.groups).describe()}.")
        return advice or [""]

    def _completed(self, rival: Rival, is_refused: bool) -> list[tuple[Rival, _Settled[Group]]]:
        """A rival with its trial; or if that leaves a doubt open, with each answer to it.

        Beside a result the other doubts have their own warnings, so only the gravest are answered.
        """
        trial = self._settle(rival.options, {})
        still_open = (
            d for d in trial.doubts if d.bars_advice or (is_refused and d.completes_advice)
        )
        further = next((doubt.rivals[:2] for doubt in still_open), ())
        whole = filter(None, (joined(rival, more) for more in further))
        trials = (pair for one in whole for pair in self._completed(one, is_refused))
        return [(one, own) for one, own in trials if self._passes(own)] or [(rival, trial)]

    def _offer(self, rival: Rival, trial: _Settled[Group], *, is_used: bool = False) -> str:
        typed = self._sheet.settings, self._given
        known = {key: value for some in typed for key, value in vars(some).items()}
        new = {k: v for k, v in rival.options.items() if v is not None and known[k] != v}
        dropped = " and ".join(map(option, _overruled(rival.options, typed)))
        instead = f" in place of your {dropped}" if dropped else ""
        figures = self._answer(trial.groups).describe()
        result = "that is the reading used here, with" if is_used else "that gives"
        return f"Give {options(**new)}{instead} if {rival.condition}: {result} {figures}."

    def _change(self, doubt: Doubt, *, is_refused: bool = False) -> str:
        """Say that a rival was used, and how to have the other reading."""
        said = _sentence(f"{doubt.evidence}. So it was assumed that {doubt.rivals[0].condition}")
        if is_refused and doubt.bars_advice:
            return said
        if doubt.own and self._fits(own := self._settle(doubt.own.options, {})):
            return f"{said} {self._offer(doubt.own, own)}"
        return said

    def _refusal(
        self, doubt: Doubt | None, found: _Settled[Group], advice: list[str]
    ) -> InputError:
        if doubt and doubt.evidence and doubt.standing is Standing.REFUTED:
            sentences = [f"{self._sheet.name}: {doubt.evidence}."]
        else:
            sentences = [f"{found.error}."]
            sentences += [_sentence(doubt.evidence)] if doubt and doubt.evidence else []
        sentences += (self._change(one, is_refused=True) for one in found.replaced)
        return InputError("\n".join([" ".join(sentences), *filter(None, advice)]))


def _with(settings: Any, values: OptionValues) -> Any:
    """A dataclass of options with those of the values that are its own. Lists are added to."""
    changes = {}
    for name in (one.name for one in fields(settings) if one.name in values):
        old, new = getattr(settings, name), values[name]
        if isinstance(old, tuple):
            more = [new] if isinstance(new, str) else new
            new = () if more is None else tuple(dict.fromkeys([*old, *more]))
        changes[name] = new
    return replace(settings, **changes)


def _overruled(values: OptionValues, typed: Sequence[Any]) -> list[str]:
    """The options that were given, and that the values would change or take away."""
    return [
        name
        for some in typed
        for name, old in vars(some).items()
        if name in values and old not in (None, (), values[name])
        if values[name] is None or not isinstance(old, tuple)
    ]


def _sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."
