import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.errors import InputError
from tests.files.reading import advised, all_histories, history, lives, periods, refusal, said


def at(hour):
    return "" if hour is None else f"2024-01-{1 + hour // 24:02} {hour % 24:02}:00"


def log(*outages):
    return "start,end\n" + "".join(f"{at(start)},{at(end)}\n" for start, end in outages)


def windowed(outages, opens, closes):
    return history(log(*outages), window_from=at(opens), window_to=at(closes), unknown_end="open")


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


def with_lost_end(text):
    return f"start,end\n{at(0)},{at(1)}\n{at(3)},{text}\n{at(10)},{at(12)}\n"


@pytest.mark.parametrize("text", ["", "NA", "-", "null", "?", "unknown"])
def test_an_end_that_later_outages_show_to_be_lost_needs_a_choice(text):
    content = with_lost_end(text)
    with pytest.raises(InputError, match=r"(?s)row 3, .*--unknown-end skip.*--unknown-end open"):
        history(content)
    skipped, left_open = (history(content, unknown_end=choice) for choice in ("skip", "open"))
    assert (periods(skipped), skipped.down_rows.tolist()) == (([9], [1, 2]), [2, 4])
    assert "1 outage with no known end (row 3)" in skipped.warnings[0]
    assert periods(left_open) == ([2], [1, 9])
    assert "overlaps 1 later outage" in left_open.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        f"start,duration (h)\n{at(0)},1\n{at(3)},?\n{at(10)},2\n",
        "start (h),end (h)\n0,1\n3,?\n10,12\n",
        "start date,start time,end date,end time\n2024-01-01,0:00,2024-01-01,1:00\n"
        "2024-01-01,3:00,NA,NA\n2024-01-01,10:00,2024-01-01,12:00\n",
    ],
)
def test_an_end_can_be_lost_in_every_layout(content):
    with pytest.raises(InputError, match=r"(?s)row 3, .*--unknown-end skip"):
        history(content)
    assert periods(history(content, unknown_end="skip")) == ([9], [1, 2])


def test_an_outage_that_is_said_to_be_open_is_believed_with_a_warning():
    assert "row 3 has no end" in history(with_lost_end("ongoing")).warnings[0]


def test_only_a_groups_own_outages_show_that_an_end_was_lost():
    content = (
        f"m,start,end\na,{at(0)},{at(1)}\na,{at(3)},\nb,{at(2)},{at(3)}\nb,{at(40)},{at(41)}\n"
    )
    a, _ = all_histories(content, by=("m",), unknown_end="skip")
    assert (periods(a), a.down_censored.tolist()) == (([2], [1, 38]), [False, True])
    assert "38 hours, far longer than any outage that ended" in said(a)


def test_a_lost_end_after_the_window_does_not_matter():
    assert periods(history(with_lost_end(""), window_to=at(2))) == ([1], [1])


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


PLANTS = f"""plant,fan,start,end
north,1,{at(0)},{at(2)}
south,1,{at(1)},{at(4)}
north,2,{at(1)},{at(9)}
north,1,{at(8)},{at(9)}
south,1,{at(7)},{at(10)}
"""


def test_several_columns_together_name_a_group():
    found = {one.group: periods(one) for one in all_histories(PLANTS, by=("plant", "fan"))}
    assert found == {"north / 1": ([6], [2, 1]), "south / 1": ([3], [3, 3]), "north / 2": ([], [8])}


def test_groups_whose_names_would_join_alike_stay_apart():
    content = "a,b,up,down\nx / y,z,1,2\nx,y / z,3,4\n"
    assert [periods(one) for one in all_histories(content, by=("a", "b"))] == [
        ([1], [2]),
        ([3], [4]),
    ]


def test_an_excluded_group_is_gone_and_not_perfect():
    window = {"window_from": at(0), "window_to": at(12)}
    assert history(FLEET, by=("machine",), exclude=("machine=B",), **window).group == "A"
    _, south = all_histories(PLANTS, by=("plant",), exclude=("fan=1",), **window)
    assert "All its outages were left out" in south.warnings[-1]
    with pytest.raises(InputError, match="leaves out every row"):
        history(FLEET, by=("machine",), exclude=("machine=a,b",), **window)


@pytest.mark.parametrize("condition", ["machine=", "planned=yes"])
def test_an_excluded_row_needs_no_group(condition):
    assert history(FLEET.replace("B,", ","), by=("machine",), exclude=(condition,)).group == "A"


@pytest.mark.parametrize(("first", "last"), [(50, 60), (300, 400)])
def test_groups_with_very_different_windows_are_warned_of(first, last):
    outages = [("a", 0), ("a", 100), ("b", first), ("b", last)]
    content = "m,start,end\n" + "".join(f"{m},{at(t)},{at(t + 1)}\n" for m, t in outages)
    assert "very different windows" in said(all_histories(content, by=("m",))[0])
    assert not all_histories(content, by=("m",), window_from=at(0), window_to=at(500))[0].warnings
    assert not all_histories(PLANTS, by=("plant",), only=("fan=1",))[0].warnings


def test_pooled_machines_are_warned_of_in_every_kind_of_table():
    assert "--by 'Pump No.'" in said(history("Pump No.,up,down\n1,10,1\n2,20,2\n"))
    assert "--by host" in said(history("host,state,hours\na,up,9\nb,down,2\n"))
    assert "--by machine" in said(lives("machine,time\na,5\na,7\nb,9\n"))
    assert "--by pump" in said(all_histories(PLANTS.replace("fan", "pump"), by=("plant",))[0])
    assert not lives("machine,time\na,5\nb,7\n").warnings
    assert not history("unit,up,down\nhours,10,1\nhrs,20,2\n").warnings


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
        "fault start (h),fault end (h)\n20,21.5\n23,26\n",
        "1704139200,1704144600\n1704150000,1704160800\n",
        "a,2024-01-01 20:00,2024-01-01 21:30\na,2024-01-01 23:00,2024-01-02 02:00\n",
        "on,off\n2024-01-01 20:00,2024-01-01 21:30\n2024-01-01 23:00,2024-01-02 02:00\n",
        "back,gone\n2024-01-01 21:30,2024-01-01 20:00\n2024-01-02 02:00,2024-01-01 23:00\n",
        "Date,Recovery time\n"
        "2024-01-01 20:00,2024-01-01 21:30\n2024-01-01 23:00,2024-01-02 02:00\n",
        "from,to,trip,reset\n"
        "Ann,Bob,2024-01-01 20:00,2024-01-01 21:30\nAnn,Cy,2024-01-01 23:00,2024-01-02 02:00\n",
        "logged,Trip start,Trip end\n"
        "2024-01-03,2024-01-01 20:00,2024-01-01 21:30\n"
        "2024-01-03,2024-01-01 23:00,2024-01-02 02:00\n",
        "start,end,restored\n"
        "2024-01-01 20:00,,2024-01-01 21:30\n2024-01-01 23:00,,2024-01-02 02:00\n",
        "start,end,duration (h)\n2024-01-01 20:00,,1.5\n2024-01-01 23:00,,3\n",
        "when,duration (h)\n2024-01-01 20:00,1.5\n2024-01-01 23:00,3\n",
        "Date,From,To\n2024-01-01,20:00,21:30\n2024-01-01,23:00,26:00\n",
        "Shift day,From,To\n2024-01-01,20:00,21:30\n2024-01-01,23:00,02:00\n",
        "Date,Halted,Going again\n2024-01-01,20:00,21:30\n2024-01-01,23:00,02:00\n",
        "Date,Halted,Downtime (min)\n2024-01-01,20:00,90\n2024-01-01,23:00,180\n",
        "start,t1,end,t2\n2024-01-01,20:00,2024-01-01,21:30\n2024-01-01,23:00,2024-01-02,02:00\n",
        "d1,d2,t1,t2\n2024-01-01,2024-01-01,20:00,21:30\n2024-01-01,2024-01-02,23:00,02:00\n",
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
        (f"state,start,end\nup,{at(0)},{at(5)}\ndown,{at(7)},{at(8)}\n", {}, "'up', 'down'"),
        ("up,down\n1,2\n", {"window_to": at(5)}, "has only durations"),
        (FLEET.replace("B,", ","), {"by": ("machine",)}, "row 3.*belongs to no group"),
    ],
)
def test_bad_logs_are_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        all_histories(content, **options)


def test_columns_chosen_by_their_contents_alone_are_warned_of():
    content = log((0, 1), (5, 6)).replace("start,end", "on,off")
    assert (
        "--start-column on --end-column off to remove this warning" in history(content).warnings[0]
    )
    assert not history(content, start_column="on", end_column="off").warnings


def test_times_of_day_that_cannot_be_paired_with_their_dates_are_pointed_out():
    content = "start,end,who,called\n2024-01-01,2024-01-02,Ann,08:00\n"
    assert "--start-column start+called" in said(history(content))


def test_a_tickets_dates_are_not_taken_over_the_faults_in_silence():
    content = f"created,closed,Trip start,Trip end\n{at(1)},{at(9)},{at(0)},{at(2)}\n"
    assert "--start-column 'Trip start' --end-column 'Trip end'" in said(history(content))


def test_times_of_day_under_the_names_of_durations_are_warned_of():
    content = "Date,Time off,Time on\n2024-01-01,08:00:00,09:00:00\n"
    assert "--start-column 'Date+Time off' --end-column 'Date+Time on'" in said(history(content))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"a b,c,d\n{at(0)},{at(1)},{at(7)}\n{at(4)},{at(6)},{at(7)}\n", ([3], [1, 2])),
        (f"t,code\n{at(0)},7\n{at(3)},3\n{at(4)},7\n", ([3], [1])),
        ("x,y\n3,1\n5,2\n", ([3, 5], [1, 2])),
    ],
)
def test_the_options_in_a_refusal_can_be_pasted(content, expected):
    options = advised(refusal(history, content))[0]
    assert periods(history(content, **options)) == expected


def outages(header, *rows):
    lines = (",".join([at(start), at(end), *rest]) for start, end, *rest in rows)
    return "\n".join([header, *lines])


def test_an_end_far_too_late_is_warned_of():
    one = history(outages("start,end", (0, 2), (9, 600), (20, 21), (40, 43)))
    assert "row 3 lasts 591 hours, far longer than any other, and overlaps 2" in one.warnings[0]
    assert not history(outages("start,end", (0, 2), (20, 21), (40, 600))).warnings


@pytest.mark.parametrize(
    ("header", "rest"), [("Run start,Run end", ()), ("start,end,state", ("running",))]
)
def test_times_of_running_are_not_taken_for_outages_in_silence(header, rest):
    assert "up and down time are swapped" in said(
        history(outages(header, (0, 9, *rest), (10, 30, *rest)))
    )


def test_columns_the_other_way_round_get_the_options():
    with pytest.raises(InputError, match="--start-column stop --end-column start"):
        history(outages("stop,start", (0, 2), (9, 10)))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (outages("start,end,count", (0, 2, "4"), (9, 10, "1")), "counted once"),
        ("month,uptime,downtime,failures\nMay,700,44,5\nJune,710,10,2\n", "counted once"),
        ("state,hours,n\nup,90,3\ndown,2,3\n", "counted once"),
        ("entry,up,down\n40,90,2\n0,30,1\n", "age at which observation began"),
    ],
)
def test_counts_and_entries_that_a_history_cannot_use_are_warned_of(content, warning):
    assert warning in history(content).warnings[0]


def test_row_numbers_are_no_counts():
    assert not history("n,up,down\n1,90,2\n2,30,1\n3,50,4\n").warnings


def test_starts_that_are_all_missing_are_refused():
    with pytest.raises(InputError, match=r"row 2, column 'start': '\.'"):
        history("start,end\n.,.\n.,.\n", start_column="start", end_column="end")


@pytest.mark.parametrize("end", ["320+", ">320"])
def test_a_reading_marked_as_unfinished_does_not_end_an_outage(end):
    with pytest.raises(InputError, match=r"row 3, column 'end'.*not an exact time"):
        history(f"start,end\n100,120\n300,{end}\n")


def test_a_reading_that_is_too_large_is_named():
    with pytest.raises(InputError, match="row 3, column 'end': '1e30' is too large"):
        history("start,end\n100,120\n300,1e30\n")


def test_a_date_cannot_limit_a_log_of_readings():
    with pytest.raises(InputError, match=r"--from: '2024-01-01'.*plain numbers, not dates"):
        history("start,end\n100,120\n", window_from="2024-01-01")


@pytest.mark.parametrize("zone", ["Europe/Berlin", "+14:00", "America/New_York"])
def test_the_year_9999_is_no_end_in_any_zone(zone):
    one = history(log((0, 1)) + f"{at(5)},9999-01-01 00:00\n", timezone=zone, window_to=at(8))
    assert (one.down.tolist(), one.down_censored.tolist()) == ([1, 3], [False, True])
    one = history(log((0, 1)) + f"{at(5)},9999-01-01 00:00\n", timezone=zone)
    assert one.down_censored.tolist() == [False, True]


@pytest.mark.parametrize("setting", ["only", "exclude"])
def test_a_mistyped_value_in_a_list_is_warned_of(setting):
    content = 'up,down,site\n5,1,a\n6,2,b\n7,3,"c,d"\n'
    assert f"--{setting} names 'bb'," in history(content, **{setting: ("site=a,bb",)}).warnings[0]
    for condition in ("site=a,b", "site=c,d"):
        assert "Check the spelling" not in said(history(content, **{setting: (condition,)}))


def test_excluding_every_row_is_not_blamed_on_the_file():
    for read in (history, lives):
        with pytest.raises(InputError, match="no rows of data left after --exclude"):
            read("up,down,site\n5,1,a\n", exclude=("site=a",))
