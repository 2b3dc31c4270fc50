import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.errors import InputError
from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, periods, refusal, said

#: Up for 10 hours, down for 2, up for 18, down for 1, and up for 9 more.
HOURS = (0, 10, 12, 30, 31, 40)
PERIODS = ([10, 18, 9], [2, 1])


def log(*rows, header="time,state"):
    return header + "\n" + "".join(",".join([at(hour), *rest]) + "\n" for hour, *rest in rows)


def spelled(up, down, header="time,state"):
    return log(*zip(HOURS, (up, down, up, down, up, up), strict=True), header=header)


@given(
    st.dictionaries(st.integers(0, 60), st.booleans(), min_size=2).flatmap(
        lambda states: st.permutations(list(states.items()))
    )
)
def test_periods_agree_with_an_hour_by_hour_count_in_any_order(rows):
    states = dict(rows)
    hourly = [states[max(t for t in states if t <= h)] for h in range(min(states), max(states) + 1)]
    runs = [[down, len([*run])] for down, run in itertools.groupby(hourly)]
    runs[-1][1] -= 1  # The window ends at the last row.
    one = history(log(*((hour, "down" if down else "up") for hour, down in rows)))
    up = [n for down, n in runs if not down and n]
    assert periods(one) == (up, [n for down, n in runs if down])
    changes = list(itertools.pairwise(hourly))
    assert (~one.up_censored).sum() == changes.count((False, True))
    assert (~one.down_censored).sum() == changes.count((True, False))


@pytest.mark.parametrize(
    ("up", "down", "header"),
    [
        ("UP", "Down", "timestamp,status"),
        ("running", "stopped", "when,mill"),
        ("success", "failed", "started_at,conclusion"),
        ("OK", "CRITICAL", "date,x"),
        ("1", "0", "time,up"),
        ("1.0", "0.0", "time,probe_success"),
        ("0", "1", "timestamp,down"),
        ("false", "true", "time,isDown"),
        ("off", "on", "time,alarm"),
        ("Link is up", "Link is down", "time,message"),
        ("up", "down", ""),
    ],
)
def test_usual_words_need_no_option(up, down, header):
    one = history(spelled(up, down, header))
    assert (periods(one), one.unit, one.warnings) == (PERIODS, "hours", ())
    assert one.up_censored.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("Date,Time,State", lambda hour: at(hour).replace(" ", ",")),
        ("time,state", lambda hour: 1_704_067_200 + 3600 * hour),
        ("", lambda hour: 1_704_067_200_000 + 3_600_000 * hour),
        ("time,state", lambda hour: (1_704_067_200 + 3600 * hour) * 10**6),
        ("time,state", lambda hour: (1_704_067_200 + 3600 * hour) * 10**9),
        ("timestamp,uptime,state", lambda hour: f"{at(hour)},{hour}"),
        ("at_hour,state", str),
        ("at_hour,state", "{:.2E}".format),
        ("timestamp,duration_ms,state", lambda hour: f"{at(hour)},87"),
        ("timestamp,received,state", lambda hour: f"{at(hour)},{at(99)}"),
    ],
)
def test_layouts_of_the_times(header, time):
    states = ("up", "down", "up", "down", "up", "up")
    rows = (f"{time(hour)},{state}" for hour, state in zip(HOURS, states, strict=True))
    assert periods(history("\n".join([header, *rows]))) == PERIODS


@pytest.mark.parametrize(
    ("begins", "ends"),
    [("fault_start", "fault_end"), ("AlarmRaised", "AlarmCleared"), ("firing", "resolved")],
)
def test_events_begin_and_end_outages(begins, ends):
    one = history(log((1, begins), (3, ends), (20, begins), (24, ends), header="time,what"))
    assert (periods(one), one.warnings) == (([17], [2, 4]), ())


def test_one_is_up_under_a_heading_that_does_not_say_and_the_option_turns_it_round():
    content = spelled("1", "0")
    assert periods(history(content)) == PERIODS
    assert [one["down_value"] for one in advised(history(content).warnings[0])] == [("1",), ("0",)]
    assert periods(history(content, down_value=("1",))) == PERIODS[::-1]


def test_other_words_need_the_option():
    content = spelled("running", "jam").replace("jam", "stopped", 1)
    with pytest.raises(
        InputError, match=r"(?s)row 5.*'jam' is not a known word.*--down-value stopped,jam"
    ):
        history(content)
    for values in (("jam,stopped",), ("JAM", "stopped")):
        assert periods(history(content, down_value=values)) == PERIODS
    assert "'jam' counted as up" in history(content, down_value=("stopped",)).warnings[0]


def test_the_options_serve_a_table_of_durations_too():
    one = history("what,hours\nmaking,9\njam,2\n", state_column="what", down_value=("jam",))
    assert periods(one) == ([9], [2])


@pytest.mark.parametrize(
    "content",
    [
        "time,state\n0,up\n8,down\n9,up\n",
        "time,state\n9,up\n0,up\n8,down\n",
        "hours,state\n9,up\n8,down\n0,up\n",
        "0,1\n8,0\n9,1\n",
        log(
            (0, "up", "2"),
            (4, "up", "1"),
            (8, "down", "5"),
            (9, "up", "1"),
            header="at,state,duration",
        ),
    ],
)
def test_times_of_states_are_not_taken_for_durations_in_silence(content):
    (column,) = re.findall(r"--time-column (\w+)", said(history(content)))
    assert periods(history(content, time_column=column)) == ([8], [1])


def test_a_first_failure_far_down_the_file_is_seen():
    rows = [(hour, "failed" if hour == 500 else "success", "0.2") for hour in range(600)]
    assert periods(history(log(*rows, header="timestamp,result,elapsed (s)"))) == ([500, 98], [1])


def test_a_list_of_jobs_is_not_taken_for_outages_in_silence():
    content = log((0, at(1), "success"), (5, at(6), "failed"), header="start,end,result")
    assert "--time-column start --state-column result" in history(content).warnings[0]


def test_a_long_gap_between_probes_is_warned_of():
    rows = [(hour, "down" if hour == 3 else "up") for hour in (0, 1, 2, 3, 48, 49, 50)]
    one = history(log(*rows))
    assert periods(one) == ([3, 2], [45])
    assert "1 long gap, 90.0% of the window; the longest is 45 hours, after row 5" in said(one)
    assert not history(log(*rows), window_to=at(4)).warnings
    assert "after row 8" in said(history(log(*rows), window_from=at(48), window_to=at(99)))


@pytest.mark.parametrize(
    ("begins", "ends", "expected"),
    [("fault start", "fault end", ([19], [11, 2])), ("down", "up", ([26], [4, 2]))],
    ids=["events are counted", "readings of a state are not"],
)
def test_overlapping_faults_are_warned_of(begins, ends, expected):
    states = (begins, begins, ends, ends, begins, ends)
    one = history(log(*zip((0, 1, 4, 11, 30, 32), states, strict=True)))
    assert periods(one) == expected
    assert "Faults overlap, or an end is missing: in row 3" in said(one)


@given(
    st.lists(st.tuples(st.integers(0, 40), st.integers(1, 12)), min_size=1, max_size=8),
    st.booleans(),
    st.randoms(use_true_random=False),
)
def test_faults_as_events_agree_with_the_same_faults_as_outages(faults, has_ids, random):
    rows = [
        (hour, word, f"F{number}" if has_ids else "")
        for number, (start, length) in enumerate(faults)
        for hour, word in ((start, "raised"), (start + length, "cleared"))
    ]
    random.shuffle(rows)
    outages = log(*((start, at(start + length)) for start, length in faults), header="start,end")
    assert periods(history(log(*rows, header="time,event,ref"))) == periods(history(outages))


def test_an_alarm_that_is_active_is_down():
    content = log((1, "active"), (3, "cleared"), (9, "active"), (10, "cleared"), header="at,alarm")
    assert periods(history(content)) == ([6], [2, 1])


def test_an_id_pairs_faults_whose_beginnings_are_repeated():
    rows = [(0, "firing", "7"), (1, "firing", "8"), (2, "firing", "7"), (3, "resolved", "8")]
    rows += [(6, "resolved", "7"), (20, "firing", "7"), (21, "resolved", "7")]
    one = history(log(*rows, header="time,status,rule"))
    assert periods(one) == ([14], [6, 1])
    assert "matched to beginnings by column 'rule'" in said(one)


def test_a_fault_whose_end_was_lost_swallows_no_later_ones():
    rows = [(0, "raised", "a"), (2, "cleared", "a"), (5, "raised", "b"), (30, "raised", "c")]
    rows += [(31, "cleared", "c"), (40, "raised", "d"), (43, "cleared", "d")]
    content = log(*rows, header="time,event,ticket")
    with pytest.raises(InputError, match=r"row 4.*never ends.*--unknown-end skip"):
        history(content)
    assert periods(history(content, unknown_end="skip")) == ([28, 9], [2, 1, 3])
    assert periods(history(content, unknown_end="open")) == ([3], [2, 38])
    without_ids = log(*(row[:2] for row in rows))
    assert "--unknown-end skip" in said(history(without_ids))
    assert periods(history(without_ids, unknown_end="skip")) == ([28, 9], [2, 1, 3])


def test_on_is_not_taken_as_up_in_silence_under_any_heading():
    assert "--down-value on " in refusal(history, spelled("off", "on", "time,maintenance"))
    assert "--down-value on " in history(spelled("on", "off", "time,maintenance")).warnings[0]
    assert not history(spelled("on", "off")).warnings


@pytest.mark.parametrize(("up", "down"), [("10", "30"), ("Start", "Stop"), ("b", "a")])
def test_the_refusal_suggests_the_briefer_state_as_down(up, down):
    with pytest.raises(InputError, match=f"--down-value {down} "):
        history(log((0, down), (1, up), (20, down), (22, up)))


def test_the_name_of_a_metric_is_not_its_state():
    content = log((0, "up", "1"), (5, "up", "0"), (6, "up", "1"), header="time,metric,sample")
    with pytest.raises(InputError, match="--state-column sample --down-value 0"):
        history(content)


def test_a_programs_log_with_its_times_in_brackets():
    assert periods(history(f"[{at(0)}] UP\n[{at(5)}] DOWN\n[{at(6)}] UP\n")) == ([5], [1])


def test_ends_without_beginnings_are_warned_of():
    content = log((0, "triggered"), (1, "resolved"), (5, "resolved"), (9, "resolved"))
    assert "2 more ends than beginnings" in said(history(content))


def test_both_states_at_one_time():
    rows = [(0, "up"), (4, "down"), (4, "up"), (9, "down"), (10, "up")]
    for order in ((0, 1, 2, 3, 4), (4, 3, 2, 1, 0), (3, 2, 1, 0, 4)):
        one = history(log(*(rows[index] for index in order)))
        assert periods(one) == ([4, 5], [0, 1])
        assert "the same time but opposite states" in said(one)


def test_the_window_reaches_back_only_where_the_state_is_known():
    window = {"window_from": at(0), "window_to": at(20)}
    assert periods(history(log((5, "down"), (7, "up")), **window)) == ([5, 13], [2])
    one = history(log((3, "up"), (5, "down"), (7, "up")), **window)
    assert periods(one) == ([2, 13], [2])
    assert "3 hours after --from" in one.warnings[0]
    assert periods(history(spelled("up", "down"), window_from=at(11), window_to=at(20))) == (
        [8],
        [1],
    )


TWO = [(0, "a", "up"), (0, "b", "up"), (2, "a", "down"), (3, "b", "up"), (6, "a", "up")]
TWO += [(7, "b", "down"), (8, "b", "up"), (8, "a", "up")]


def test_one_machines_up_does_not_end_anothers_outage():
    content = log(*TWO, header="time,host,state")
    assert [periods(one) for one in all_histories(content, by=("host",))] == [
        ([2, 2], [4]),
        ([7], [1]),
    ]
    assert periods(history(content)) == ([2, 1], [4, 1])
    assert "--by host" in history(content).warnings[0]
    assert "--by crate" in said(history(log(*TWO, header="time,crate,state")))


def test_a_column_that_names_what_failed_is_no_machine():
    rows = [(0, "", "up"), (2, "belt", "down"), (3, "", "up"), (9, "", "up")]
    assert periods(history(log(*rows, header="time,component,state"))) == ([2, 6], [1])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (log((0, "up"), (1, ""), (2, "down")), {}, "(?s)row 3.*gives no state.*--exclude state="),
        (log((0, "a"), (1, "?"), (2, "b")), {"down_value": ("b",)}, "row 3.*gives no state"),
        (log((0, "up"), (None, "down")), {}, "row 3.*gives the state no time"),
        (log((0, "up")), {}, "cover no time"),
        (spelled("up", "down"), {"window_from": at(50)}, "cover no time in the window"),
        (spelled("up", "down"), {"down_value": ("dwn",)}, "names no value in column 'state'"),
        (spelled("up", "down"), {"state_column": "time", "time_column": "time"}, "both times and"),
        (
            spelled("up", "down"),
            {"time_column": "time", "start_column": "time"},
            "give only one kind",
        ),
        (spelled("up,down", "down,up", "time,a,b"), {}, "(?s)--state-column a .*--state-column b "),
        ("time,state\n0,up\n5,down\n6,up\n9,down\n", {}, "--time-column time if"),
        ("time,status\n5,1\n3,0\n8,1\n", {}, "--time-column time --state-column status"),
    ],
)
def test_bad_logs_are_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        all_histories(content, **options)
