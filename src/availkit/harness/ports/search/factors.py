"""The numbers that the Fortran divides by. Only on multiples of them is such a division exact."""

import re
from collections import Counter

from availkit.harness.fortran.building.compiling import FortranCode

_DIVISOR = re.compile(r"/\(?(\d{1,7})(?:\.0*)?(?:[ED]\+?0*(\d))?(?![\d.ED])")
_LARGEST, _MOST = 2**10, 6


def odd_factors(code: FortranCode) -> list[int]:
    """Those of its whole divisors without their twos, the commonest first."""
    statements = (s for source in code.sources for unit in source.units for s in unit.executable)
    found = (match for one in statements for match in _DIVISOR.finditer(one.code))
    divisors = (int(match[1]) * 10 ** int(match[2] or 0) for match in found)
    odd = Counter(one // (one & -one) for one in divisors if one)
    return [one for one, _ in odd.most_common() if 1 < one < _LARGEST][:_MOST]
