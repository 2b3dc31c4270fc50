"""A study that stops leaves its survivors at one last time or date. Which flag marks them?"""

from collections.abc import Iterable

import numpy as np

from availkit.checks import Floats, Integers
from availkit.files.sheets.sheet import Column

#: So many survivors, and this share of them, share the last time. That share of the rest do not.
_FEWEST, _MOST = 5, 0.8


def survivors_mark(flags: Column, endings: Iterable[Floats | Integers]) -> str | None:
    """Of a column's two values, the one whose rows are those with the last of some times."""
    texts, codes = flags.labels()
    for times in endings if len(texts) == 2 else ():
        at_end = np.bincount(codes[times == times.max()], minlength=2)
        shares = at_end / np.bincount(codes)
        mark = int(shares.argmax())
        is_clear = shares[mark] >= _MOST and shares[1 - mark] <= 1 - _MOST
        # Where the times are codes too, the last is that of many rows by chance.
        if is_clear and at_end[mark] >= _FEWEST and len(np.unique(times)) > _FEWEST:
            return texts[mark]
    return None
