"""A pandas DataFrame as a sheet, so that its cells are read by the same rules as a file's."""

from dataclasses import replace
from typing import TYPE_CHECKING

from availkit.files.sheets.options import SheetOptions
from availkit.files.sheets.sheet import Sheet, parse_sheet

if TYPE_CHECKING:
    import pandas as pd


def frame_sheet(frame: "pd.DataFrame", settings: SheetOptions) -> Sheet:
    """The frame's columns, after its index if that has a name or holds times."""
    import pandas as pd

    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("timestamp")
    if levels := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(levels)
    names = [" ".join(map(str, n)).strip() if isinstance(n, tuple) else str(n) for n in frame]
    # The text has offsets alone, and a window's edges are to be read in the zone itself.
    zones = {_zone_name(getattr(dtype, "tz", None)) for dtype in frame.dtypes} - {None}
    zone = settings.timezone or (zones.pop() if len(zones) == 1 else None)
    text = frame.to_csv(index=False, header=names, lineterminator="\n")
    settings = replace(settings, header_row=1, separator=",", encoding="utf-8", timezone=zone)
    return parse_sheet(text.encode(errors="replace"), "the DataFrame", settings)


def _zone_name(zone: object) -> str | None:
    """zoneinfo and pytz keep the name under different attributes."""
    return getattr(zone, "key", None) or getattr(zone, "zone", None)
