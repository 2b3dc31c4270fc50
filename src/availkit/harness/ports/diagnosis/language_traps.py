"""Lines that look alike in Fortran and in Python, and do not mean the same."""

import math
import re

from availkit.harness.fortran.running.tracing import Action, TracedPlace
from availkit.harness.ports.diagnosis.divergence import Divergence

_OPERAND = r"(?:[\w$]*\([^()]*\)|[\w$]+)"
# From the start of a term, since a real factor before it would make the division a real one.
_DIVISION = re.compile(rf"(?<=[=(,+-])(?:{_OPERAND}\*)*{_OPERAND}/{_OPERAND}(?![\w$.(]|\*\*)")
_TRUE_DIVISION = re.compile(r"(?<!/)/(?!/)")


def language_trap(found: Divergence) -> str | None:
    """A sentence on the difference between the languages that explains a divergence, if any."""
    wanted, got, line = found.fortran_value, found.port_value, found.port.text
    if found.fortran.action is Action.PASS:
        return _loop_trap(found)
    if wanted is None or got is None or not math.isfinite(got):
        return None
    if _divides_integers(found.fortran):
        if "//" in line and got == wanted - 1 < 0:
            return (
                "Python's // rounds down, where Fortran's division of integers rounds towards 0: "
                "-7/2 is -3. In Python, write int(a / b)."
            )
        if _TRUE_DIVISION.search(line) and not re.search(r"//|\b(?:int|trunc)\(", line):
            return (
                "The Fortran's line divides two integers, which drops the remainder: 7/2 is 3. "
                "In Python, write int(a / b)."
            )
    if isinstance(wanted, int) and math.trunc(got) == wanted:
        return (
            f"{found.variable} is an integer in the Fortran, so it drops the fraction of whatever "
            "it is given. In Python, write int(...)."
        )
    if "MOD(" in found.fortran.statement.code and "%" in line and wanted * got < 0:
        return (
            "Fortran's MOD has the sign of its first argument, and Python's % that of its second. "
            "In Python, write math.fmod(a, b)."
        )
    return None


def _loop_trap(found: Divergence) -> str | None:
    if "range(" not in found.port.text or None not in (found.fortran_value, found.port_value):
        return None
    return (
        f"The port's loop makes {'fewer' if found.port_value is None else 'more'} passes than the "
        "Fortran's. Check its bounds, and any jump out of it. A Fortran loop includes its last "
        "value: I = 1, N is range(n) if you count from 0, or else range(1, n+1)."
    )


def _divides_integers(place: TracedPlace) -> bool:
    scope = place.scope

    def is_integer(word: str) -> bool:
        return word.isdigit() or (word[0].isalpha() and scope.variable(word).type == "integer")

    divisions = _DIVISION.findall(place.statement.code.lower())
    return any(all(map(is_integer, re.findall(r"[\w$.]+", one))) for one in divisions)
