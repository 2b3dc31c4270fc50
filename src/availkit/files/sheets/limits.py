"""The largest inputs that are read. Anything larger is refused before the slow work starts."""

from availkit.errors import InputError

MAX_ROWS = 20_000_000
MAX_CELLS = 400_000_000
#: Positions in a file of this size fit in 32 bits.
MAX_BYTES = 2_000_000_000

#: Excel's own limit.
MAX_WORKBOOK_ROWS = 1_048_576
MAX_WORKBOOK_CELLS = 50_000_000
MAX_WORKBOOK_BYTES = 500_000_000
#: Real workbooks unpack to 5 to 30 times their size.
MAX_WORKBOOK_EXPANSION = 100


def check_size(name: str, size: int, limit: int, what: str) -> None:
    """Refuse the file called `name` if it has more than `limit` of something."""
    if size > limit:
        raise InputError(f"{name} is too large: the limit is {limit:,} {what}")
