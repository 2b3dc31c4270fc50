"""The numbers that some program units compare with: where their behaviour is likely to change."""

import re
from collections.abc import Collection, Iterable

from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.reading.statements import closing_position

_DOTTED_OPERATOR = re.compile(r"\.[A-Z]{2,5}\.")
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[DE][+-]?\d+)?")
_TEST = re.compile(r"(?:ELSE)?IF\(|DO\d*,?WHILE\(|CASE\(")
#: A named constant may be compared with too.
_NAMES_CONSTANTS = re.compile(r"DATA|PARAMETER\(|.*,PARAMETER.*::")


def compared_constants(sources: Iterable[SourceFile], units: Collection[str]) -> list[float]:
    """The numbers in the units' conditions, and their named constants, in order of size."""
    numbers = set()
    for unit in (unit for source in sources for unit in source.units if unit.name in units):
        for statement in (s for s in unit.statements if not s.assigned):
            code = statement.code
            if test := _TEST.match(code):
                code = code[test.end() : closing_position(code, test.end() + 1)]
            elif not _NAMES_CONSTANTS.match(code):
                continue
            found = _NUMBER.findall(_DOTTED_OPERATOR.sub(" ", code))
            numbers |= {float(text.replace("D", "E")) for text in found}
    return sorted(numbers)
