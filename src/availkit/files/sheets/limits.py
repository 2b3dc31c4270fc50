"""The largest inputs that are read. Anything larger is refused before the slow work starts."""

from availkit.errors import InputError

MAX_ROWS = 20_000_000
#: Excel's own limit.
MAX_COLUMNS = 16_384
MAX_CELLS = 400_000_000
#: Positions in a file of this size fit in 32 bits.
MAX_BYTES = 2_000_000_000
MAX_ROW_BYTES = 1_000_000
#: Cells longer than a spreadsheet allows are slow to examine, so they are limited in all.
LONG_CELL_BYTES = 32_767
MAX_BYTES_IN_LONG_CELLS = 20_000_000

MAX_UNPACKED_BYTES = 500_000_000
#: Enough for a zip of a compressed file.
MAX_PACKINGS = 2
MAX_ARCHIVE_FILES = 10_000
#: A very regular log unpacks to a few hundred times its size.
MAX_EXPANSION = 1000
#: A file that unpacks to no more than this may expand by any factor.
SMALL_BYTES = 10_000_000

#: JSON is parsed whole, at up to 150 bytes of memory for a value.
MAX_JSON_BYTES = 200_000_000
MAX_JSON_VALUES = 10_000_000
MAX_JSON_DEPTH = 50
#: pandas writes a key for each row.
MAX_JSON_KEYS = 2_000_000
#: The different keys of the objects that are narrow enough to be records.
MAX_JSON_NAMES = 100_000
MAX_TABLES = 1000

#: For workbooks, JSON and Parquet, whose cells are turned into text one by one.
MAX_CONVERTED_CELLS = 50_000_000
#: Excel's own limit.
MAX_WORKBOOK_ROWS = 1_048_576
#: Real workbooks unpack to 5 to 30 times their size.
MAX_WORKBOOK_EXPANSION = 100


def check_size(name: str, size: int, limit: int, what: str) -> None:
    """Refuse the file called `name` if it has more than `limit` of something."""
    if size > limit:
        raise InputError(f"{name} is too large: the limit is {limit:,} {what}")


def check_unpacked_size(name: str, size: int, packed: int, max_expansion: int) -> None:
    """Refuse a file of `packed` bytes that unpacks to too many."""
    check_size(name, size, MAX_UNPACKED_BYTES, "bytes, unpacked")
    if size > SMALL_BYTES:
        check_size(name, size // packed, max_expansion, "times its packed size")


def check_line_lengths(name: str, content: bytes) -> None:
    """Refuse text with a very long line. Only the ends of long stretches are searched."""
    start = 0
    while len(content) - start > MAX_ROW_BYTES:
        stop = start + MAX_ROW_BYTES + 1
        end = content.rfind(b"\n", start, stop)
        if end < 0 and (end := content.rfind(b"\r", start, stop)) < 0:
            line = (content.count(b"\n", 0, start) or content.count(b"\r", 0, start)) + 1
            raise InputError(
                f"{name}, line {line} is too long: the limit is {MAX_ROW_BYTES:,} bytes in a row. "
                "Check that each row of the table is on a line of its own"
            )
        start = end + 1
