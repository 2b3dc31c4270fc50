from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from availkit import InputError, checks
from availkit.user_arrays import as_durations, as_flags, as_times, has_unit

NUMBERS = [
    [1.5, 24],
    (Decimal("1.5"), 24),
    np.array([1.5, 24], dtype=np.float32),
    np.ma.array([1.5, 24]),
    pd.Series([1.5, 24], index=[7, 3]),
    pd.Series([1.5, 24], dtype="Float64"),
    pd.Series([1.5, 24], dtype=object),
]
TIMEDELTAS = [
    [timedelta(minutes=90), timedelta(days=1)],
    (np.timedelta64(90, "m"), pd.Timedelta(days=1)),
    np.array([90, 1440], dtype="m8[m]"),
    np.array([3, 48], dtype="m8[30m]"),
    pd.to_timedelta(["1:30:00", "1 day"]),
    pd.Series(pd.to_timedelta(["1:30:00", "1 day"])).astype("m8[s]"),
]


@pytest.mark.parametrize("values", NUMBERS + TIMEDELTAS)
def test_every_container_gives_the_same_durations(values):
    assert as_durations("up", values).tolist() == [1.5, 24]
    assert has_unit(values) == any(values is timed for timed in TIMEDELTAS)


def test_the_result_shares_no_memory_with_the_input():
    durations, flags = np.ones(3), np.ones(3, dtype=bool)
    assert not np.shares_memory(as_durations("up", durations), durations)
    assert not np.shares_memory(as_flags("observed", flags), flags)


def test_nanoseconds_survive():
    assert as_durations("up", [pd.Timedelta(36, "ns")]) == pytest.approx([1e-11], abs=0)


def test_times_keep_their_shape_and_may_be_infinite():
    assert as_times("t", timedelta(days=2)).shape == ()
    assert as_times("t", [[1, np.inf]]).tolist() == [[1, np.inf]]
    assert as_durations("up", []).shape == (0,)


@pytest.mark.parametrize(
    "values",
    [
        [1, -2],
        [1, np.nan],
        [1, np.inf],
        [1, None],
        [1, "2"],
        [1, True],
        [1, 2j],
        [1, np.ma.masked],
        [1, timedelta(hours=2)],
        [np.timedelta64(1, "h"), 2],
        [timedelta(hours=1), timedelta(hours=-1)],
        [timedelta(hours=1), pd.NaT],
        [timedelta(hours=1), np.timedelta64(1, "M")],
        [1, datetime(2024, 1, 1)],
        np.ma.array([1, 2], mask=[False, True]),
        np.array([1, "NaT"], dtype="m8[h]"),
        pd.Series([1, None], dtype="Int64"),
        pd.Series(pd.to_timedelta(["1h", None])),
    ],
)
def test_a_bad_duration_is_refused_by_position(values):
    with pytest.raises(InputError, match=r"up\[1\]"):
        as_durations("up", values)


@pytest.mark.parametrize(
    "values",
    ["12", None, {1, 2}, {"a": 1}, iter([1]), [[1, 2], [3, 4]], [[1], [2, 3]], np.ones(2, bool)],
)
def test_what_is_not_a_list_of_durations_is_refused(values):
    with pytest.raises(InputError, match="up"):
        as_durations("up", values)


@pytest.mark.parametrize(
    "values", [[1, 0], (True, False), np.array([1.0, 0.0]), pd.Series([1, 0], dtype="boolean")]
)
def test_flags(values):
    assert as_flags("observed", values).tolist() == [True, False]


@pytest.mark.parametrize(
    "values", [[1, 0.5], [1, np.nan], [1, "0"], pd.Series([True, None], dtype="boolean")]
)
def test_a_bad_flag_is_refused_by_position(values):
    with pytest.raises(InputError, match=r"observed\[1\]"):
        as_flags("observed", values)


def test_flags_coded_one_and_two_are_refused():
    with pytest.raises(InputError, match=r"observed\[2\].*coded 1/2"):
        as_flags("observed", [1, 1, 2])


def test_a_refused_number_is_not_rounded_to_one_that_is_allowed():
    with pytest.raises(InputError, match=r"observed\[1\] must be .* 1 or 0, not 1\.0000001$"):
        as_flags("observed", [0, 1.0000001])
    with pytest.raises(InputError, match=r"level must be at most 1, not 1\.0000001$"):
        checks.real("level", 1.0000001, high=1)
