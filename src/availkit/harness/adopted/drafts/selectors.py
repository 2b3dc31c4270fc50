"""Finding the whole numbers that choose among alternatives, such as a model or a kind of wave."""

import re
from collections import defaultdict
from collections.abc import Iterator

from availkit.harness.adopted.interface import Interface
from availkit.harness.fortran.reading.branches import Turn, turn_of
from availkit.harness.fortran.reading.library import Library, Procedure
from availkit.harness.fortran.reading.references import effects, names
from availkit.harness.fortran.reading.statements import Statement


def selector_values(interface: Interface, name: str) -> list[int]:
    """Those that an argument is tested for, if any other value would leave a variable unset.

    Empty if anything else is done with it, or if there is a branch for the other values.
    """
    owners = (*interface.setup, interface.procedure)
    holders = [(one, name) for one in owners if name in one.arguments]
    values, is_needed = set[int](), False
    for procedure, own in holders:
        tests = _Tests(own)
        for statement in procedure.unit.executable:
            passed = list(_passed(interface.library, procedure, statement, own))
            holders += [one for one in dict.fromkeys(passed) if one not in holders]
            if not tests.follow(statement, len(passed)):
                return []
        values |= tests.values
        is_needed |= tests.decide_a_variable()
    return sorted(values) if is_needed else []


class _Tests:
    """What one procedure does with one argument."""

    def __init__(self, name: str) -> None:
        self._name, self.values = name, set[int]()
        self._test = re.compile(rf"(?:\w+:)?(?:else)?if\({re.escape(name)}(?:==|\.eq\.)(-?\d+)\)")
        #: For each open block, the values that lead into its branch. None if it tests no value.
        self._blocks: list[frozenset[int] | None] = []
        #: For each variable, the values under which it is set. Empty for "under any value".
        self._set_under: defaultdict[str, set[frozenset[int]]] = defaultdict(set)

    def follow(self, statement: Statement, times_passed: int) -> bool:
        """False if the statement shows that the argument is no mere selector."""
        code, turn = statement.code.lower(), turn_of(statement)
        test = self._test.match(code)
        tested = frozenset([int(test[1])]) if test else None
        is_selected = turn is Turn.SELECT and code.endswith(f"selectcase({self._name})")
        if turn in (Turn.IF, Turn.SELECT):
            self._blocks.append(frozenset() if is_selected else tested)
        elif turn is Turn.END:
            del self._blocks[-1:]
        elif turn and self._blocks and (tested or self._blocks[-1] is not None):
            if case := re.match(r"case\((-?\d+(?:,-?\d+)*)\)", code):
                tested = frozenset(map(int, case[1].split(",")))
            if not tested:
                return False
            self._blocks[-1] = tested
        self.values |= tested or set()
        under = tested or next(filter(None, reversed(self._blocks)), frozenset[int]())
        steps = effects(statement)
        for step in steps:
            for variable in (*step.sets[:1], *(step.call.arguments if step.call else ())):
                self._set_under[variable].add(under)
        mentions = sum([*names(one.expression), *one.sets].count(self._name) for one in steps)
        is_printed = code.startswith(("write(", "print")) and not statement.assigned
        return is_printed or mentions <= times_passed + bool(test or is_selected)

    def decide_a_variable(self) -> bool:
        """Whether some variable is set under several of the values, and nowhere else."""
        return any(len(under) > 1 and all(under) for under in self._set_under.values())


def _passed(
    library: Library, caller: Procedure, statement: Statement, name: str
) -> Iterator[tuple[Procedure, str]]:
    """The procedures that a statement hands a variable to, each with its own name for it."""
    for call in (one for effect in effects(statement) for one in effect.references()):
        for callee in library.targets(caller.scope, call.name)[:1]:
            pairs = zip(call.arguments, callee.arguments, strict=False)
            yield from ((callee, theirs) for written, theirs in pairs if written == name)
