"""Which arguments and COMMON variables a procedure reads and sets, as far as its text shows."""

from collections import Counter
from dataclasses import dataclass

from availkit.harness.fortran.reading.declarations import Scope
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import Effect, designated, effects, names
from availkit.harness.fortran.reading.statements import outer_level


@dataclass
class Use:
    """What is done with one variable."""

    #: Its value on entry may matter.
    is_read: bool = False
    is_set: bool = False
    #: It is set on every path, so far as we can tell, and later reads see that value.
    is_surely_set: bool = False

    def add(self, later: "Use", *, is_conditional: bool) -> None:
        """Follow this use with another."""
        self.is_read |= later.is_read and not self.is_surely_set
        self.is_set |= later.is_set
        self.is_surely_set |= later.is_surely_set and not is_conditional


_READ, _SET = Use(is_read=True), Use(is_set=True, is_surely_set=True)
#: What a procedure that we cannot see may do with its argument.
_EITHER = Use(is_read=True, is_set=True)


class Usage:
    """Follows calls from one procedure into another."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._known: dict[str, dict[str, Use]] = {}

    def of(self, procedure: Procedure) -> dict[str, Use]:
        """By name. The COMMON and module variables of its callees are among them."""
        if procedure.name in self._known:
            return self._known[procedure.name]
        uses = self._known[procedure.name] = {name: Use() for name in procedure.arguments}
        scope = procedure.scope
        for argument in filter("*".__ne__, procedure.arguments):
            for name in names(",".join(scope.variable(argument).dimensions)):
                uses.setdefault(name, Use()).is_read = True
        open_blocks = 0
        for statement in (s for s in procedure.unit.executable if s.first_line >= procedure.line):
            keywords = "" if statement.assigned else outer_level(statement.code).rpartition(":")[2]
            for effect in effects(statement):
                for name, use in self._uses_in(effect, scope):
                    is_conditional = effect.is_conditional or open_blocks > 0
                    uses.setdefault(name, Use()).add(use, is_conditional=is_conditional)
            open_blocks += keywords in ("IF()THEN", "SELECTCASE()")
            open_blocks -= keywords.startswith(("ENDIF", "ENDSELECT"))
        inner = [unit for unit in procedure.source.units if unit.host is procedure.unit]
        for statement in (statement for unit in inner for statement in unit.executable):
            for name, use in (pair for e in effects(statement) for pair in self._uses_in(e, scope)):
                uses.setdefault(name, Use()).add(use, is_conditional=True)
        for statement in (s for s in procedure.unit.specification if s.assigned):
            for name in names(statement.code.lower().partition("=")[2]):
                uses.setdefault(name, Use()).add(_READ, is_conditional=True)
        for name in filter("*".__ne__, procedure.arguments):
            if intent := scope.variable(name).intent:
                uses[name] = Use("in" in intent, "out" in intent, intent == "out")
        return uses

    def _uses_in(self, effect: Effect, scope: Scope) -> list[tuple[str, Use]]:
        passed: list[tuple[str, Use]] = []
        shared: list[tuple[str, Use]] = []
        for reference in effect.references():
            is_array = scope.variable(reference.name).dimensions
            is_own = reference.name.upper() in scope.unit.arguments
            callee = None if is_array or is_own else self._library.callee(scope, reference.name)
            if not callee and not reference.is_call:
                continue
            theirs = self.of(callee) if callee else {}
            for place, argument in enumerate(reference.arguments):
                if name := designated(argument):
                    dummy = callee.arguments[place : place + 1] if callee else ()
                    passed.append((name, theirs[dummy[0]] if dummy else _EITHER))
            if callee:
                shared += [(n, use) for n, use in theirs.items() if _is_shared(n, callee)]
        read = Counter(names(effect.expression)) - Counter(name for name, _ in passed)
        return [*((n, _READ) for n in read), *passed, *shared, *((n, _SET) for n in effect.sets)]


def _is_shared(name: str, procedure: Procedure) -> bool:
    """Whether a name is in COMMON or a module, or has come up from a callee."""
    if name in procedure.arguments:
        return False
    home = procedure.scope.home_of(name)
    if home is None:
        return not any(name.upper() in statement.code for statement in procedure.unit.executable)
    return home[0].unit.kind == "MODULE" or "common" in procedure.scope.variable(name).attributes
