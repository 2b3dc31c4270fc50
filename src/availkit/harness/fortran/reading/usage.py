"""Which arguments and shared variables a procedure reads and sets, as far as its text shows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from availkit.harness.fortran.reading.branches import OpenBlocks, Turn, turn_of
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import (
    Effect,
    Reference,
    designated,
    effects,
    names,
)
from availkit.harness.fortran.reading.sources import ProgramUnit
from availkit.harness.fortran.reading.statements import bracketed, split_outer
from availkit.harness.fortran.reading.symbols import Scope, Storage


@dataclass
class Use:
    """What is done with one variable."""

    #: Its value on entry may matter.
    is_read: bool = False
    is_set: bool = False
    #: It is set on every path, so far as we can tell, and later reads see that value.
    is_surely_set: bool = False
    #: It is read at all, before it is set or after.
    is_ever_read: bool = False
    #: It is set to a plain whole number or truth value, as a flag is.
    is_flagged: bool = False
    #: It is set from its own value, as a sum or a model's state is.
    is_updated: bool = False

    def add(self, later: "Use", *, is_conditional: bool) -> None:
        """Follow this use with another."""
        self.is_read |= later.is_read and not self.is_surely_set
        self.is_set |= later.is_set
        self.is_surely_set |= later.is_surely_set and not is_conditional
        self.is_ever_read |= later.is_read or later.is_ever_read
        self.is_flagged |= later.is_flagged
        self.is_updated |= later.is_updated


#: A procedure's own variable goes by its name, and a component by % and its name, whosever it is.
Uses = dict[str | Storage, Use]

_READ, _SET = Use(is_read=True), Use(is_set=True, is_surely_set=True)
#: What a procedure that we cannot see may do with its argument.
_EITHER = Use(is_read=True, is_set=True, is_updated=True)
_COMPONENT = re.compile(r"%[a-z]\w*")


class Usage:
    """Follows calls from one procedure into another."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._known: dict[Procedure, Uses] = {}

    def of(self, procedure: Procedure) -> Uses:
        """The shared variables and the components of its callees are among them."""
        if procedure in self._known:
            return self._known[procedure]
        uses = self._known[procedure] = {name: Use() for name in procedure.arguments}
        scope, unit, blocks = procedure.scope, procedure.unit, OpenBlocks[str | Storage]()

        def note(name: str | Storage, use: Use, is_conditional: bool) -> None:
            key = (isinstance(name, str) and scope.storage(name)) or name
            is_partial = isinstance(key, str) and key.startswith("%")
            if blocks.has_set(key):
                is_ever_read = use.is_read or use.is_ever_read
                use = replace(use, is_read=False, is_updated=False, is_ever_read=is_ever_read)
            if blocks and use.is_surely_set and not is_conditional and _is_scalar(name, scope):
                blocks.note_set(key)
            is_conditional = is_conditional or is_partial or bool(blocks)
            uses.setdefault(key, Use()).add(use, is_conditional=is_conditional)

        for variable in map(scope.variable, scope.variable_names()):
            bounds = ",".join(variable.dimensions)
            for name in (*names(bounds), *_COMPONENT.findall(bounds)):
                note(name, _READ, False)
        for statement in (s for s in unit.specification if s.assigned):
            # Either a statement function, or a first statement that looks like one.
            target, _, value = statement.code.lower().partition("=")
            for name in set(names(value)) - set(names(target)):
                note(name, _READ, True)
            if scope.variable(names(target)[0]).dimensions:
                note(names(target)[0], _SET, True)
        for statement in (s for s in unit.executable if s.first_line >= procedure.line):
            # The condition of an ELSE IF is tested without the branch before it.
            turn = turn_of(statement)
            for key in blocks.follow(None if turn is Turn.IF else turn):
                blocks.note_set(key)
                uses[key].is_surely_set |= not blocks
            for effect in effects(statement):
                for key, use in self._uses_in(effect, scope):
                    note(key, use, effect.is_conditional)
            if turn is Turn.IF:
                blocks.follow(turn)
        for callee in self._library.callees(unit):
            # It may be called through a type, or by whatever it is handed to.
            for key, use in list(self._outer_uses(callee)):
                note(key, use, True)
        for name in filter("*".__ne__, procedure.arguments):
            if intent := scope.variable(name).intent:
                uses[name] = Use("in" in intent, "out" in intent, intent == "out", "in" in intent)
                uses[name].is_updated = intent == "inout"
        return uses

    def own(self, procedure: Procedure) -> Uses:
        """What its own statements do with shared variables, in no order."""
        uses: Uses = {}
        for effect in (
            one for statement in procedure.unit.executable for one in effects(statement)
        ):
            for key, use in self._uses_in(effect, procedure.scope):
                if isinstance(key, str) and (storage := procedure.scope.storage(key)):
                    uses.setdefault(storage, Use()).add(use, is_conditional=True)
        return uses

    def _uses_in(self, effect: Effect, scope: Scope) -> list[tuple[str | Storage, Use]]:
        passed: list[tuple[str, Use]] = []
        outer: list[tuple[str | Storage, Use]] = []
        for reference in effect.references():
            callees = self._library.targets(scope, reference.name)
            if callees or reference.is_call:
                passed += self._passed(reference, callees)
                outer += [pair for callee in callees for pair in list(self._outer_uses(callee))]
        mentioned = [*names(effect.expression), *_COMPONENT.findall(effect.expression)]
        read = Counter(mentioned) - Counter(name for name, _ in passed)
        is_flag = bool(re.fullmatch(r"=(-?\d+| )", effect.expression))
        sets = [
            (n, replace(_SET, is_flagged=is_flag, is_updated=n in mentioned)) for n in effect.sets
        ]
        before, aliases = [*((name, _READ) for name in read), *passed], _aliases(scope.unit)
        # An alias may stand for a part, and for another one elsewhere.
        aliased = [
            (meant, replace(use, is_surely_set=False))
            for name, use in (*before, *sets)
            for meant in aliases.get(name, ())
        ]
        return [*before, *outer, *sets, *aliased]

    def _passed(self, call: Reference, callees: list[Procedure]) -> Iterator[tuple[str, Use]]:
        """Of a generic name's procedures, any may be meant."""
        for place, written in enumerate(call.arguments):
            keyword = re.match(r"(\w+)=(?!=)", written)
            use = Use() if callees else _EITHER
            for callee in callees:
                dummies = [keyword[1]] if keyword else callee.arguments[place : place + 1]
                theirs = self.of(callee).get(dummies[0], Use()) if dummies else Use()
                use = Use(*map(max, vars(use).values(), vars(theirs).values()))
            if keyword:
                yield keyword[1], Use()
            yield from (
                (one, use) for one in designated(written[keyword.end() if keyword else 0 :])
            )

    def _outer_uses(self, callee: Procedure) -> Iterator[tuple[str | Storage, Use]]:
        """Those that its caller may have in hand too."""
        host = callee.unit.host
        is_inner = host is not None and host.kind != "MODULE"
        for key, use in self.of(callee).items():
            is_hosts = is_inner and isinstance(key, str) and key not in callee.scope.symbols
            if isinstance(key, Storage) or key.startswith("%") or is_hosts:
                yield key, use


@lru_cache(maxsize=2**10)
def _aliases(unit: ProgramUnit) -> dict[str, list[str]]:
    """What each name of an ASSOCIATE, or each pointer, may stand for, as `designated` has it."""
    found: dict[str, list[str]] = {}
    for code in (one.code.lower() for one in unit.executable if "=>" in one.code):
        opening = re.match(r"(?:\w+:)?(?:associate|selecttype)(?=\()", code)
        for pair in split_outer(bracketed(code[opening.end() :])[0]) if opening else [code]:
            alias, _, target = pair.partition("=>")
            meant = [one for name in designated(target) for one in (name, *found.get(name, ()))]
            found.setdefault(alias, []).extend(meant)
    return found


def _is_scalar(name: str | Storage, scope: Scope) -> bool:
    """Whether to set a variable is to set all of it."""
    if not isinstance(name, str) or name.startswith("%"):
        return False
    variable = scope.variable(name)
    return not variable.dimensions and variable.type in ("real", "integer", "logical", "complex")


def use_of(uses: Uses, storage: Storage) -> Use:
    """What is done with some storage, under any name."""
    own = [use for key, use in uses.items() if isinstance(key, Storage) and key.overlaps(storage)]
    return Use(*map(max, *(vars(one).values() for one in (Use(), Use(), *own))))
