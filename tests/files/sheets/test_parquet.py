import sys

import pandas as pd
import pytest

from availkit.errors import InputError
from availkit.files.sheets import limits
from tests.files.reading import all_histories, history, matrix, periods

CYCLES = pd.DataFrame({"up": [120, 30], "down": [1.125, 0.1]})


@pytest.mark.parametrize("kind", ["float64", "float32"])
def test_numbers(kind):
    assert periods(history(CYCLES.astype(kind).to_parquet())) == ([120, 30], [1.125, 0.1])


@pytest.mark.parametrize("resolution", ["ms", "ns"])
def test_times_keep_their_zone_across_a_change_of_clocks(resolution):
    times = pd.to_datetime(["2024-03-31 01:00", "2024-03-31 04:00"]).as_unit(resolution)
    for zone, hours in ((None, 3), ("UTC", 3), ("Europe/Berlin", 2)):
        local = times.tz_localize(zone)
        log = pd.DataFrame({"start": local[:1], "end": local[1:]})
        assert history(log.to_parquet()).down.tolist() == [hours]


def test_durations_flags_categories_and_structs():
    frame = pd.DataFrame(
        {
            "up": pd.to_timedelta(["60 days 12:00:00", "90min"]),
            "down": pd.to_timedelta(["1h", None]),
            "up_censored": [False, True],
            "site": pd.Categorical(["north", "north"]),
            "host": [{"name": "a"}, {"name": "a"}],
        }
    )
    (one,) = all_histories(frame.to_parquet(), by=("site", "host.name"))
    assert (one.group, periods(one)) == ("north / a", ([1452, 1.5], [1]))
    assert one.up_censored.tolist() == [False, True]


def test_an_index_names_alternatives_and_is_no_attribute():
    assert matrix(CYCLES.set_axis(["A", "B"]).to_parquet()).alternatives == ("A", "B")
    assert matrix(CYCLES.set_axis([7, 3]).to_parquet(index=True)).attributes == ("up", "down")


def test_without_pyarrow_the_message_says_what_to_install(monkeypatch):
    content = CYCLES.to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        history(content)


def test_damaged_and_oversized_files_are_refused(monkeypatch):
    with pytest.raises(InputError, match="not a Parquet file that can be read"):
        history(CYCLES.to_parquet()[:-20])
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="the limit is 1 rows"):
        history(CYCLES.to_parquet())
