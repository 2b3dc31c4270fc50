"""What the comments at the head of a routine say of its arguments, in LAPACK's style or a like one.

All of it is a guess, for a draft. Names and expressions here are in lower case.
"""

import re
from collections.abc import Iterable, Iterator

from availkit.harness.fortran.reading.expressions import evaluate, names_in
from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.statements import bracketed, split_outer

_TYPE = r"(?:double precision|double complex|real|integer|complex|logical)(?: ?\* ?\d+)?"
_TOKEN = re.compile(r" ?(?:[\w$]+|[-+*/(),])")
_CONDITION = re.compile(r"[ ,]*(?:when|if|or)\b")


class Comments:
    """Those between the unit before a procedure and the procedure's first executed statement."""

    def __init__(self, procedure: Procedure, integers: Iterable[str]) -> None:
        """An expression may mention those of `integers` that are not called outputs."""
        text = " ".join(" ".join(_comment_lines(procedure)).split())
        # In "dimension (N) If INFO = 0, ..." the capital alone shows that a new sentence begins.
        self._text = re.sub(r"\) (?=If |When )", "). ", text).lower()
        self._sizes = {name: 1 for name in integers if not self.is_output_only(name)}

    def is_output_only(self, name: str) -> bool:
        """Whether an argument is called an output, and never an input."""
        word = re.escape(name)
        ways = re.findall(
            rf"\\param ?\[([a-z, ]+)\] {word}\b|\b{word}[ -]+\(([a-z/]*put)\)"
            rf"|([a-z/]*put), {_TYPE} {word}\b",
            self._text,
        )
        return bool(ways) and {"".join(way) for way in ways} <= {"out", "output"}

    def extents(self, name: str) -> list[str | None]:
        """An array's, with None for one that cannot be computed. Empty if no shape always holds."""
        word = re.escape(name)
        opening = re.search(
            rf"\b{word} (?:is|\([a-z/]+\)) {_TYPE} array,? (?:of )?dimension (?:at least )?(?=\()"
            rf"|(?:put|workspace), {_TYPE} {word} ?(?=\()",
            self._text,
        )
        if not opening:
            return []
        inside, rest = bracketed(self._text[opening.end() :])
        if _CONDITION.match(rest):
            return []
        extents = split_outer(inside.replace(" ", ""))
        return [one if self._is_computable(one) else None for one in extents]

    def least(self, name: str) -> str | None:
        """The largest of the lower bounds that an integer is given, under whatever conditions."""
        pattern = rf"\b{re.escape(name)} ?(?:>=|\.ge\.|must be at least)"
        texts = (self._text[found.end() :] for found in re.finditer(pattern, self._text))
        whole = filter(None, map(self._leading_expression, texts))
        bounds = [part for one in whole for part in _operands_of_max(one)]
        bounds = [one for one in dict.fromkeys(bounds) if name not in names_in(one)]
        if not any(map(names_in, bounds)):
            return None
        return bounds[0] if len(bounds) == 1 else f"max({','.join(bounds)})"

    def has_sign(self, name: str) -> bool:
        """Whether an integer may be negative, to judge by its absolute value's being used."""
        return f"abs({name})" in self._text.replace(" ", "")

    def _leading_expression(self, text: str) -> str | None:
        """The whole expression that a text begins with, if it can be computed."""
        end, longest = 0, None
        while end < 80 and (token := _TOKEN.match(text, end)):
            end = token.end()
            if self._is_computable(text[:end]) and not re.match(r" ?[-+*/(]", text[end:]):
                longest = text[:end].replace(" ", "")
        return longest

    def _is_computable(self, expression: str) -> bool:
        try:
            evaluate(expression, self._sizes.__getitem__)
        except ValueError:
            return False
        return True


def _operands_of_max(expression: str) -> list[str]:
    inside, rest = bracketed(expression.removeprefix("max"))
    return split_outer(inside) if expression.startswith("max(") and not rest else [expression]


def _comment_lines(procedure: Procedure) -> Iterator[str]:
    source, unit = procedure.source, procedure.unit
    ends = (one.last_line for one in source.statements if one.last_line < unit.lines.start)
    stop = unit.executable[0].first_line if unit.executable else unit.lines.stop
    mark = re.compile(r"[Cc*!]>?| *![>!]?" if source.is_fixed_form else r" *![>!]?")
    for line in source.text.split("\n")[max(ends, default=0) : stop - 1]:
        if found := mark.match(line):
            yield line[found.end() :]
