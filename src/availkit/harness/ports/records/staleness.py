"""How a record stands against its routine as that is today. Nothing else asks this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.ports.records.format import (
    Origin,
    Purpose,
    Record,
    RecordedCase,
    read_record,
    sources_digest,
)
from availkit.harness.ports.routine import DOUBLE, SINGLE, Answer, Case, Caveat, Routine
from availkit.harness.ports.values import Field, with_components

_VALUES = ("min", "max", "choices", "value", "sorted")


class Staleness(IntEnum):
    """What a change means for a check against the record alone."""

    #: Its answers still serve, as those of the Fortran that it was made from.
    MENTIONED = 0
    #: They can show a port wrong, but lack ground that it must be right on.
    GAP = 1
    #: They answer another question.
    VOID = 2


class Change(NamedTuple):
    """One thing that is not as it was when a record was made."""

    words: str
    effect: Staleness = Staleness.MENTIONED


@dataclass(frozen=True)
class RecordStanding:
    """A routine's record, if it has one, and what has changed since."""

    routine: Routine
    #: With those of its cases that can still be answered from it.
    record: Record | None = None
    changes: tuple[Change, ...] = ()
    #: The stored inputs that can still be run.
    inputs: Sequence[tuple[Purpose, Case]] = ()

    def further_cases(self) -> list[Case]:
        """What the record adds to a check of the running Fortran."""
        return [case for purpose, case in self.inputs if purpose is not Purpose.PUBLISHED]

    def caveats(self, *, is_used: bool) -> list[Caveat]:
        """That the record is stale. It weakens only a verdict that rests on the record."""
        if not self.changes or self.routine.settings is None:
            return []
        return [
            Caveat(f"The record is stale: {self._staleness()}.", "the record is stale" * is_used)
        ]

    def refuse_if(self, effect: Staleness) -> None:
        """Raise InputError if the record is too stale to give a verdict by."""
        if any(change.effect >= effect for change in self.changes):
            raise InputError(
                f"no verdict on {self.routine.name} from its record, which is stale: "
                f"{self._staleness()}. `availkit record {self.routine.name}` renews it"
            )

    def _staleness(self) -> str:
        assert self.routine.record is not None
        changes = " and ".join(change.words for change in self.changes)
        return f"{changes} since {self.routine.record.name} was written"


def standing_of(routine: Routine) -> RecordStanding:
    """Read a routine's record. Raises InputError, naming the line, if it is damaged."""
    if routine.record is None or not routine.record.exists():
        return RecordStanding(routine)
    record = read_record(routine.record)
    changes = list(source_changes(record.origin, routine.fortran.code) if routine.fortran else ())
    if routine.settings is not None and record.settings is not None:
        changes += _changes(routine, record)
    is_void = any(change.effect is Staleness.VOID for change in changes)
    inputs, cases = [], []
    for number, stored in enumerate(record.cases, 2):
        try:
            case = _typed(routine.case_type.fields, stored.case)
            fitting = None if is_void else _fitted(routine, stored, case)
        except (LookupError, ValueError) as error:
            if is_void:
                continue
            advice = f"`availkit record {routine.name} --afresh` replaces the record"
            raise InputError(f"{routine.record}, line {number}: {error}; {advice}") from None
        if stored.purpose is Purpose.PUBLISHED or routine.admits(case):
            inputs.append((stored.purpose, case))
            cases += [fitting] if fitting else []
    has_lost_some = not is_void and len(cases) < len(record.cases)
    if has_lost_some and all(one.purpose is Purpose.PUBLISHED for one in cases):
        changes.append(Change("the ranges have left all its cases behind", Staleness.GAP))
    return RecordStanding(routine, replace(record, cases=tuple(cases)), tuple(changes), inputs)


def source_changes(origin: Origin, code: FortranCode) -> Iterator[Change]:
    """Whether the sources have been edited since they gave a record's answers."""
    if origin.sources_sha256 != sources_digest(code.sources):
        yield Change("the sources have changed")


def _changes(routine: Routine, record: Record) -> Iterator[Change]:
    assert routine.settings is not None and record.settings is not None  # noqa: PT018
    old, new = record.settings, routine.settings
    if added := [name for name in new["outputs"] if name not in old["outputs"]]:
        yield Change(f"{', '.join(added)} has become an output", Staleness.VOID)
    elif set(old["outputs"]) != set(new["outputs"]):
        yield Change("the outputs have become fewer")
    yield from _argument_changes(routine, record)
    # What format 1 could not have, it is known not to have had.
    known = ("sequence", "flags") if old.get("partial") else new.keys() | old.keys()
    if _has_other_content(old.get("files", {}), new.get("files", {})):
        yield Change("a data file has changed")
    if _has_other_content(old.get("captured", {}), new.get("captured", {})):
        yield Change("the captured calls have changed")
    if not routine.fortran and _has_other_content(old.get("source_files", {}), new["source_files"]):
        yield Change("a source file has changed")
    for key in ("routine", "setup", "flags", "sequence", "calls"):
        if key in known and old.get(key) != new.get(key):
            is_range = key in ("sequence", "calls") and key in old and key in new
            effect = _effect_on_values(old[key], new[key]) if is_range else Staleness.VOID
            yield Change(f"`{key}` has changed", effect)
    if old.get("valid_if") != new.get("valid_if"):
        is_added = "valid_if" not in old and routine.sequence is None
        yield Change("`valid_if` has changed", Staleness.MENTIONED if is_added else Staleness.VOID)
    if "functions" in known and old.get("functions") != new.get("functions"):
        yield Change("the generator or a callback has changed")
    if "cases" in known and any(one not in old.get("cases", ()) for one in new.get("cases", ())):
        yield Change("a known case has been added", Staleness.GAP)
    usual = SINGLE if routine.is_single else DOUBLE
    if "tolerance" in known and _tightest(new, usual) < _tightest(old, usual):
        yield Change("the tolerance has been tightened", Staleness.VOID)


def _has_other_content(old: Mapping[str, str], new: Mapping[str, str | None]) -> bool:
    """A file that is gone is no change: a record is made to outlast the files."""
    return old.keys() != new.keys() or any(new[name] not in (None, old[name]) for name in old)


def _argument_changes(routine: Routine, record: Record) -> Iterator[Change]:
    assert routine.settings is not None and record.settings and record.interface  # noqa: PT018
    old, new = (
        one["arguments"] | one.get("sizes", {}) for one in (record.settings, routine.settings)
    )
    names = [set(dict(with_components(one.inputs))) for one in (routine, record.interface)]
    if names[0] != names[1]:
        yield Change("the inputs have changed", Staleness.VOID)
        return
    keys = ("min", "max", "choices") if record.settings.get("partial") else (*_VALUES, "shape")
    for name in dict.fromkeys([*new, *old]):
        was, now = (
            {k: v for k, v in side.get(name, {}).items() if k in keys} for side in (old, new)
        )
        bounds = [side.get(name, {}).get("lower_bounds") for side in (old, new)]
        if bounds[0] != bounds[1]:
            yield Change(f"the lower bounds of {name} have changed", Staleness.VOID)
        elif "shape" in was and "shape" in now and was["shape"] != now["shape"]:
            yield Change(f"the shape of {name} has changed", Staleness.VOID)
        elif any(was.get(key) != now.get(key) for key in _VALUES):
            effect = _effect_on_values(was, now)
            how = "been narrowed" if effect is Staleness.MENTIONED else "changed"
            yield Change(f"the range of {name} has {how}", effect)


def _effect_on_values(was: Mapping[str, Any], now: Mapping[str, Any]) -> Staleness:
    def holds(key: str) -> bool:
        old, new = was.get(key), now.get(key)
        if key == "choices" and old and new:
            return all(one in old for one in new)
        if key in ("min", "max") and all(isinstance(one, int | float) for one in (old, new)):
            return bool(new >= old if key == "min" else new <= old)  # type: ignore[operator]
        return bool(old == new)

    return Staleness.MENTIONED if all(map(holds, _VALUES)) else Staleness.GAP


def _tightest(settings: Mapping[str, Any], usual: float) -> float:
    """A record leaves out the noise that lies within this."""
    given = settings.get("tolerance", usual)
    entries = given.values() if isinstance(given, dict) else [given]
    return min(usual, *(e.get("relative", usual) if isinstance(e, dict) else e for e in entries), 1)


def _fitted(routine: Routine, stored: RecordedCase, case: Case) -> RecordedCase:
    answers = {key: _answer(routine, answer) for key, answer in stored.answers.items()}
    for key, answer in answers.items():
        for one in routine.answer_type.fields:
            allowances, value = stored.noises[key].allowances.get(one.name), answer[one.name]
            count = len(one.type.scalars(value, value) or ())
            if allowances and value is not None and len(allowances) != count:
                raise InputError(f"the noise of {one.name} does not have its shape")
    return replace(stored, case=case, answers=answers)


def _answer(routine: Routine, stored: Answer) -> Answer:
    def of_one_call(given: Mapping[str, Any]) -> Answer:
        answer = {
            one.name: None
            if (value := given[one.name]) is None and routine.valid_if
            else one.type.read(value, one.name)
            for one in routine.outputs
        }
        return routine.valid_if.applied(answer) if routine.valid_if else answer

    names = [one.name for one in routine.outputs]
    if not stored.keys() >= set(names):
        raise InputError(f"this case does not have the fields {', '.join(names)}")
    if routine.sequence is None:
        return of_one_call(stored)
    columns = zip(*(list(stored[name] or ()) for name in names), strict=True)
    calls = [of_one_call(dict(zip(names, own, strict=True))) for own in columns]
    return {name: [call[name] for call in calls] for name in names}


def _typed(fields: Sequence[Field], values: Mapping[str, Any]) -> Case:
    names = [field.name for field in fields]
    if values.keys() != set(names):
        raise InputError(f"this case does not have the fields {', '.join(names)}")
    return {field.name: field.type.read(values[field.name], field.name) for field in fields}
