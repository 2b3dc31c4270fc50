import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.errors import InputError
from tests.files.reading import all_histories, history, periods, said


def at(hour):
    return "" if hour is None else f"2024-01-{1 + hour // 24:02} {hour % 24:02}:00"


def log(*outages):
    return "start,end\n" + "".join(f"{at(start)},{at(end)}\n" for start, end in outages)


def windowed(outages, opens, closes):
    return history(log(*outages), window_from=at(opens) or None, window_to=at(closes) or None)


@given(
    outages=st.lists(st.tuples(st.integers(0, 60), st.integers(1, 8) | st.none()), max_size=8),
    opens=st.integers(0, 40),
    length=st.integers(1, 40),
)
def test_periods_agree_with_an_hour_by_hour_count(outages, opens, length):
    spans = [(start, hours and start + hours) for start, hours in outages]
    closes = opens + length

    def is_down(hour):
        return any(start <= hour < (end or 999) for start, end in spans)

    runs = [
        (down, len([*run])) for down, run in itertools.groupby(map(is_down, range(opens, closes)))
    ]
    one = windowed(spans, opens, closes)
    assert periods(one) == tuple([n for down, n in runs if down == side] for side in (False, True))
    goes_on = any(start < closes < (end or 999) for start, end in spans)
    assert one.down_censored.tolist() == [
        goes_on and i == len(one.down) - 1 for i in range(len(one.down))
    ]
    ends_up = not runs[-1][0]
    assert one.up_censored.tolist() == [
        ends_up and i == len(one.up) - 1 for i in range(len(one.up))
    ]


def test_without_a_window_n_outages_give_n_repairs_and_one_up_period_fewer():
    one = history(log((20, 21), (0, 2), (1, 3), (3, 4), (10, 10), (1, 1)))
    assert periods(one) == ([6, 10], [4, 0, 1])
    assert not one.up_censored.any()
    assert not one.down_censored.any()
    assert (one.up_rows.tolist(), one.down_rows.tolist()) == ([6, 2], [3, 6, 2])
    assert "Merged 3 outages that overlapped or touched an earlier one (rows 4, 5, 7)" in said(one)
    assert "1 outage of zero length, as a failure repaired at once (row 6)" in said(one)


@pytest.mark.parametrize("end", ["", "ongoing", "NULL", "9999-12-31 23:59"])
def test_an_open_outage_is_a_failure_with_a_censored_repair(end):
    content = log((0, 1)) + f"{at(5)},{end}\n"
    one = history(content, window_to=at(8))
    assert (periods(one), one.down_censored.tolist()) == (([4], [1, 3]), [False, True])
    assert periods(history(content)) == ([4], [1, 0])


def test_an_open_outage_that_takes_in_later_ones_is_warned_of():
    assert "Row 2 has no end" in history(log((0, None), (5, 6))).warnings[0]


def test_outages_that_straddle_the_window_are_clipped():
    one = windowed([(0, 4), (10, 11), (18, 30), (40, 41)], 2, 20)
    assert periods(one) == ([6, 7], [2, 1, 2])
    assert one.down_censored.tolist() == [False, False, True]
    assert "row 2 began before the window" in said(one)
    assert "1 outage outside the window" in said(one)


def test_a_window_is_read_on_the_clock_of_the_log():
    content = "start,end\n2024-01-01T10:00+02:00,2024-01-01T11:00+02:00\n"
    assert history(content, window_from="2024-01-01").up.tolist() == [10]
    assert history(content, window_from="2024-01-01T00:00Z").up.tolist() == [8]
    assert history(content, window_from="2024-01-01", timezone="America/New_York").up.tolist() == [
        3
    ]


FLEET = f"""machine,start,end,planned
A,{at(0)},{at(1)},no
B,{at(2)},{at(4)},yes
a,{at(3)},{at(5)},yes
A,{at(9)},{at(10)},no
"""


def test_planned_work_counts_as_up_time():
    a, b = all_histories(
        FLEET, by=("machine",), exclude=("planned=true",), window_from=at(0), window_to=at(12)
    )
    assert (a.group, periods(a)) == ("A", ([8, 2], [1, 1]))
    assert (b.group, periods(b), b.up_censored.tolist()) == ("B", ([12], []), [True])


def test_each_group_has_its_own_window_and_a_fleet_merged_is_warned_of():
    a, b = all_histories(FLEET, by=("machine",))
    assert (periods(a), periods(b)) == (([2, 4], [1, 2, 1]), ([], [2]))
    assert "'A', 'a' were taken as one group" in a.warnings[0]
    assert periods(history(FLEET, only=("machine=b",))) == periods(b)
    assert "--by machine" in history(FLEET).warnings[0]
    assert "left out nothing" in said(history(FLEET, exclude=("planned=maybe",)))


@pytest.mark.parametrize(
    "content",
    [
        "2024-01-01 20:00,2024-01-01 21:30\n2024-01-01 23:00,2024-01-02 02:00\n",
        "Down,Up\n2024-01-01 20:00,2024-01-01 21:30\n2024-01-01 23:00,2024-01-02 02:00\n",
        "Start Date,Start Time,End Date,End Time\n"
        "2024-01-01,20:00,2024-01-01,21:30\n2024-01-01,23:00,2024-01-02,02:00\n",
        "Date down,Time down,Date up,Time up\n"
        "2024-01-01,8 PM,2024-01-01,9:30 PM\n2024-01-01,11 PM,2024-01-02,2 AM\n",
        "Date,From,To\n2024-01-01,20:00,21:30\n2024-01-01,23:00,02:00\n",
        "Date,Time,Downtime (min)\n2024-01-01,20:00,90\n2024-01-01,23:00,180\n",
        "started_at,duration\n2024-01-01 20:00,1:30:00\n2024-01-01 23:00,3 h\n",
        "created,start,end,closed\n"
        "2024-01-03,2024-01-01 20:00,2024-01-01 21:30,\n"
        "2024-01-03,2024-01-01 23:00,2024-01-02 02:00,\n",
        "start,end\n1704139200,1704144600\n1704150000,1704160800\n",
        "start,end\n1704139200000,1704144600000\n1704150000000,1704160800000\n",
        "start,end\n202401012000,202401012130\n202401012300,202401020200\n",
        "start,end\n45292.8333333333,45292.8958333333\n45292.9583333333,45293.0833333333\n",
        "start (h),end (h)\n20,21.5\n23,26\n",
    ],
)
def test_layouts_of_a_log(content):
    one = history(content)
    assert (periods(one), one.unit) == (([1.5], [1.5, 3]), "hours")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (log((0, 1), (5, 4)), {}, "row 3, column 'end': .* is before the outage's start"),
        (log((0, 1), (None, 4)), {}, "row 3, column 'start': the cell gives the outage no start"),
        (log(), {}, "has no outage.*--from and --to"),
        (log((0, 1)), {"window_from": at(5)}, "no outage in the window"),
        (log((0, 1)), {"window_from": at(5), "window_to": at(5)}, "must be later than --from"),
        (log((0, 1)), {"window_to": "soon"}, "^--to: 'soon' is not a date"),
        (log((0, 1)), {"window_to": "03/04/2024"}, "^--to: .*--date-order"),
        (log((0, 1)), {"exclude": ("planned",)}, "COLUMN=VALUE"),
        ("start,end\n08:00,09:00\n", {}, "row 2.*a time of day with no date"),
        ("date,start,end\n2024-01-01,0830,0915\n", {}, "row 2.*may be a time of day"),
        ("start,end\n45292.5,45293\n", {}, "row 2.*--unit days.*--unit hours"),
        (f"start,duration\n{at(0)},5\n", {}, "row 2.*has no unit"),
        (f"state,start,end\nup,{at(0)},{at(5)}\ndown,{at(5)},{at(6)}\n", {}, "both up and down"),
        ("up,down\n1,2\n", {"window_to": at(5)}, "clip an outage log"),
        (FLEET.replace("B,", ","), {"by": ("machine",)}, "row 3.*belongs to no group"),
    ],
)
def test_bad_logs_are_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        all_histories(content, **options)
