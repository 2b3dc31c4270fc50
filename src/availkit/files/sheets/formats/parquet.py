"""Parquet files, which pyarrow reads where it is installed."""

from collections.abc import Iterator, Sequence
from typing import Any

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.tables import RawTable, cell_text, converted_grid, number_text

#: Rows unpacked at once. Few, because a long text may be stored once and stand in every row.
_BATCH = 256
#: The column in which pandas stores an index that has no name.
_UNNAMED_INDEX = "__index_level_0__"


def read_parquet(content: bytes, name: str) -> RawTable:
    """The file's one table."""
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError as error:
        raise InputError(
            f"{name} is a Parquet file, which needs pyarrow ({error}); "
            "install it with `pip install pyarrow`, or save the file as CSV"
        ) from None
    try:
        file = pq.ParquetFile(pa.BufferReader(content), pre_buffer=False)
        _check_declared_size(file.metadata, name)
        names = _flattened(file.schema_arrow.empty_table()).column_names
        grid = converted_grid(_rows(file), name)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is not a Parquet file that can be read ({error})") from None
    return RawTable(grid, ["index" if text == _UNNAMED_INDEX else text for text in names])


def _check_declared_size(metadata: Any, name: str) -> None:
    limits.check_size(name, metadata.num_rows, limits.MAX_ROWS, "rows")
    limits.check_size(name, metadata.num_columns, limits.MAX_COLUMNS, "columns")
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    size = sum(group.total_byte_size for group in groups)
    limits.check_size(name, size, limits.MAX_UNPACKED_BYTES, "bytes, unpacked")
    cells = sum(group.column(i).num_values for group in groups for i in range(group.num_columns))
    limits.check_size(name, cells, limits.MAX_CONVERTED_CELLS, "cells in a table")


def _rows(file: Any) -> Iterator[Sequence[str]]:
    import pyarrow as pa

    for batch in file.iter_batches(_BATCH, use_threads=False):
        columns = _flattened(pa.Table.from_batches([batch])).columns
        yield from zip(*map(_texts, columns), strict=True)


def _flattened(table: Any) -> Any:
    """The table with the fields of its structs as columns, such as "host.name"."""
    from pyarrow import types

    while any(map(types.is_struct, table.schema.types)):
        table = table.flatten()
    return table


def _texts(column: Any) -> list[str]:
    from pyarrow import types

    if types.is_floating(column.type) or types.is_decimal(column.type):
        texts = column.cast("string").to_pylist()
        return ["" if text in (None, "nan") else number_text(text) for text in texts]
    if types.is_timestamp(column.type):
        # Many times faster than making a datetime of each.
        column = column.cast("string")
    values = column.to_pylist()
    return [cell_text(v.decode(errors="replace") if isinstance(v, bytes) else v) for v in values]
