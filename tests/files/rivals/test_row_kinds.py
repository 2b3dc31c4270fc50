"""Rows that are checks or states, under headings that would make them outages."""

import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, periods, refusal, said

#: Down at hours 3, 7 and 8 of 12.
FAILS = [hour in (3, 7, 8) for hour in range(13)]
PROBED = ([3, 3, 3], [1, 2])


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def probes(header, up, down, length=90):
    return table(header, ((at(h), down if fails else up, length) for h, fails in enumerate(FAILS)))


@pytest.mark.parametrize(
    ("header", "up", "down"),
    [
        ("timestamp,http,elapsed_ms", 200, 502),
        ("date,antwort,dauer (ms)", "200 OK", "0"),
        ("started,verdict,duration (ms)", "passed", "timeout"),
        ("timestamp,status,duration_ms", 200, "timeout"),
        ("start,success,duration (ms)", "true", "false"),
        ("timestamp,code,duration", 200, 500),
    ],
)
def test_brief_rows_at_a_steady_pace_are_checks(header, up, down):
    one = history(probes(header, up, down))
    assert (periods(one), one.warnings) == (PROBED, ())


def test_checks_that_all_pass_are_no_failures():
    one = history(probes("timestamp,http,duration_ms", 200, 301))
    assert (periods(one), one.up_censored.tolist()) == (([12], []), [True])


def test_checks_with_a_start_and_an_end():
    rows = ((at(h), f"{at(h)}:02", "fail" if fails else "ok") for h, fails in enumerate(FAILS))
    assert periods(history(table("start,end,verdict", rows))) == PROBED


def test_checks_whose_codes_are_unknown_get_a_question():
    content = probes("timestamp,status,duration_ms", "grün", "rot")
    (rival,) = advised(refusal(history, content))
    assert periods(history(content, **rival)) == PROBED
    assert len(history(content, state_column="none").down) == 13


def test_checks_with_no_result_are_refused_unless_their_columns_are_named():
    content = table("timestamp,duration_ms", ((at(hour), 80) for hour in range(9)))
    assert not advised(refusal(history, content))
    (warning,) = history(content, duration_column="duration_ms").warnings
    assert not history(content, duration_column="duration_ms", **advised(warning)[0]).warnings


def test_a_column_that_an_option_names_is_not_overruled():
    content = probes("timestamp,http,duration_ms", 200, 502)
    one = history(content, duration_column="duration_ms")
    assert (len(one.down), "in place of your --duration-column" in one.warnings[0]) == (13, True)
    assert periods(history(content, **advised(one.warnings[0])[0])) == PROBED


def test_days_without_down_time_are_no_failures():
    minutes = [0, 0, 60, 0, 0, 0, 120, 0]
    content = table("date,downtime (min)", ((at(24 * d)[:10], m) for d, m in enumerate(minutes)))
    rival, _ = advised(history(content).warnings[0])
    assert periods(history(content, **rival)) == ([48, 95, 46], [1, 2])


def test_outages_on_a_timetable_are_still_outages():
    rows = [(at(24 * day), at(24 * day + 2), "OK", "night") for day in range(9)]
    one = history(table("start,end,result,crew", rows))
    assert (periods(one), one.warnings) == (([22] * 8, [2] * 9), ())


SPANS = [
    (0, 5, "up"),
    (5, 6, "down"),
    (6, 14, "up"),
    (14, 20, "up"),
    (20, 23, "down"),
    (23, 30, "up"),
]
SPANNED = ([5, 14, 7], [1, 3])


def spans(header, up, down, rows=SPANS):
    return table(header, ((at(a), at(b), up if state == "up" else down) for a, b, state in rows))


@pytest.mark.parametrize(("up", "down"), [("Running", "Stopped"), ("OK", "Fault")])
@pytest.mark.parametrize("header", ["start,end,state", "von,bis,xyz"])
def test_rows_that_tile_the_time_line_are_states(header, up, down):
    one = history(spans(header, up, down))
    assert (periods(one), one.warnings) == (SPANNED, ())
    assert one.up_censored.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("up", "down"), [("Running", "Jam"), ("Läuft", "Steht"), ("", "belt"), (3, 7)]
)
def test_states_in_unknown_words_get_a_question(up, down):
    content = spans("start,end,xyz", up, down)
    rival = advised(refusal(history, content))[0]
    one = history(content, **rival)
    assert (periods(one), one.warnings) == (SPANNED, ())
    values = {key: value for key, value in rival.items() if key.endswith("_value")}
    assert periods(history(content, **values)) == SPANNED


def test_many_reasons_for_being_down_are_named_by_the_one_state_that_is_up():
    states = [word for reason in "abcdef" for word in ("Running", f"stop {reason}")]
    content = table("start,end,state", ((at(h), at(h + 1), s) for h, s in enumerate(states)))
    rival = advised(refusal(history, content))[0]
    assert (rival["up_value"], periods(history(content, **rival))) == (
        ("Running",),
        ([1] * 6, [1] * 6),
    )


def test_the_advice_for_the_states_of_several_machines_parts_them():
    rows = [
        (name, at(a + late), at(b + late), "Running" if state == "up" else "Jam")
        for name, late in (("Anna", 0), ("Berta", 2))
        for a, b, state in SPANS
    ]
    content = table("presse,start,end,state", rows)
    found = all_histories(content, **advised(refusal(history, content))[0])
    assert [periods(one) for one in found] == [SPANNED, SPANNED]


@pytest.mark.parametrize(
    ("heading", "unit"), [("duration (min)", "minutes"), ("duration", "minutes")]
)
def test_a_table_of_states_with_times_counts_only_changes_as_failures(heading, unit):
    rows = [(at(a), state, 60 * (b - a)) for a, b, state in reversed(SPANS)]
    one = history(table(f"when,state,{heading}", rows))
    assert (periods(one), one.unit) == (([300, 840, 420], [60, 180]), unit)
    assert one.up_censored.tolist() == [False, False, True]


def test_two_columns_that_give_the_same_answer_need_no_choice():
    rows = [(at(a), state, f"{b - a} h", 60 * (b - a)) for a, b, state in SPANS]
    assert periods(history(table("when,event,Duration,Duration (min)", rows))) == SPANNED


@given(
    st.lists(st.sampled_from(["up", "down", None]), min_size=1, max_size=30),
    st.integers(0, 10),
    st.integers(11, 35),
    st.randoms(use_true_random=False),
)
def test_spans_agree_with_an_hour_by_hour_count(hours, opens, closes, random):
    rows = [(hour, hour + 1, state) for hour, state in enumerate(hours) if state]
    random.shuffle(rows)
    content = spans("start,end,state", "up", "down", rows)
    options = {"start_column": "start", "end_column": "end", "state_column": "state"}
    options |= {"window_from": at(opens), "window_to": at(closes)}
    if not (seen := list(filter(None, hours[opens:closes]))):
        assert "no " in refusal(history, content, **options)
        return
    runs = [(state, len([*run])) for state, run in itertools.groupby(seen)]
    one = history(content, **options)
    assert periods(one) == tuple(
        [n for state, n in runs if state == side] for side in ("up", "down")
    )
    assert (~one.up_censored).sum() == list(itertools.pairwise(seen)).count(("up", "down"))


def test_a_state_with_no_end_lasts_until_the_next():
    content = spans(
        "start,end,state", "up", "down", [*SPANS[:-1], (23, None, "up"), (30, None, "down")]
    )
    one = history(content, window_to=at(32))
    assert (periods(one), one.down_censored.tolist()) == (([5, 14, 7], [1, 3, 2]), [0, 0, 1])


def test_kinds_of_outage_taken_for_states_are_warned_of():
    rows = [(0, 1, "down"), (10, 12, "up"), (30, 33, "down")]
    content = spans("start,end,kind", "planned", "fault", rows)
    (warning,) = history(content, state_column="kind", down_value=("fault",)).warnings
    assert periods(history(content, **advised(warning)[0])) == ([29], [1, 3])


def test_a_direction_is_no_state():
    content = spans(
        "start,end,direction", "up", "down", [(0, 1, "down"), (10, 12, "up"), (30, 33, "up")]
    )
    assert periods(history(content)) == ([9, 18], [1, 2, 3])
    assert not history(content, state_column="none").warnings


def test_codes_that_would_leave_a_machine_nearly_always_down_get_a_question():
    content = table("changed,state", ((at(h), c) for h, c in ((0, 0), (90, 1), (91, 0), (200, 0))))
    rival, own = advised(refusal(history, content))
    assert periods(history(content, **rival)) == ([90, 109], [1])
    assert periods(history(content, **own)) == ([1], [90, 109])


def test_more_codes_than_two_are_tried_both_ways():
    codes = [1, 1, 2, 0, 1, 1, 1, 3, 1, 1]
    content = table(
        "time,flag,status,duration", ((at(h), h % 2, c, 3600) for h, c in enumerate(codes))
    )
    narrow, wide = advised(refusal(history, content))
    assert periods(history(content, **narrow)) == ([3, 5], [1])
    assert periods(history(content, **wide)) == ([2, 3, 1], [2, 1])


def test_the_only_column_that_could_hold_states_is_used():
    rows = [
        (f"db{n}:80", "job", 1_704_067_200 + 3600 * h, int(not (n == 1 and fails)))
        for n in (1, 2)
        for h, fails in enumerate(FAILS)
    ]
    content = table("labels.instance,labels.job,x,y", rows)
    assert "--by labels.instance" in said(history(content))
    first, second = all_histories(content, by=("labels.instance",))
    assert (periods(first), periods(second)) == (PROBED, ([12], []))


@pytest.mark.parametrize("header", ["timestamp,state", "time,up", "state,hours"])
def test_a_header_alone_is_told_that_it_has_no_rows(header):
    assert "has no rows of data" in refusal(history, f"{header}\n")


def test_a_value_cannot_mean_both():
    content = probes("time,state,x", "a", "b")
    assert "both name 'a'" in refusal(history, content, up_value=("a",), down_value=("a", "b"))
    assert "--up-value names no value" in refusal(history, content, up_value=("c",))


def test_a_usual_state_stands_out_among_many_reasons():
    states = [word for reason in "abcdefghijklmnop" for word in ("Produktion", f"Grund {reason}")]
    content = table("start,end,was", ((at(h), at(h + 1), s) for h, s in enumerate(states)))
    assert periods(history(content, **advised(refusal(history, content))[0])) == ([1] * 16,) * 2


def test_rows_that_tile_with_no_column_of_states_are_refused():
    content = table("start,end", ((at(2 * h), at(2 * h + 1) + ":59") for h in range(9)))
    content = content.replace(":00:59", ":59")
    assert "--state-column" in refusal(history, content)
    assert len(history(content, state_column="none").down) == 9


def test_checks_with_an_exit_code():
    content = probes("started,exit_code,duration_ms", 0, 1)
    assert periods(history(content, **advised(refusal(history, content))[0])) == PROBED


def test_rows_that_are_no_outages_stay_refused_if_their_states_cannot_be_read():
    content = spans("start,end,state", "Running", "Jam")
    assert "has periods with a state" in refusal(history, content, unknown_end="open")


SHIFTS = """machine,when,state,duration (min)
a,2024-01-31 20:00,up,120
a,2024-01-31 22:00,down,180
a,2024-02-01 01:00,up,60
a,2024-04-01 06:00,up,240
a,2024-04-01 10:00,down,60
a,2024-04-01 11:00,up,300
"""


def test_months_leave_out_the_time_that_no_row_covers(cli):
    found = json.loads(cli("estimate", "-", "--every", "month", "--json", stdin=SHIFTS).stdout)
    months = [(one["period"], one["failures"], one["hours_down"]) for one in found["periods"]]
    assert months == [("2024-01", 1, 2), ("2024-02", 0, 1), ("2024-04", 1, 1)]
    assert [one["observed"] for one in found["periods"]] == [0.5, 0.5, 0.9]
    assert all(one["is_partial"] for one in found["periods"])
    assert (found["data"]["total_up"], found["data"]["unit"]) == (720, "minutes")


def test_a_system_has_no_record_where_its_components_rows_leave_gaps(cli):
    run = cli("estimate", "-", "--by", "machine", "--system", "a", "--json", stdin=SHIFTS)
    assert "leave gaps" in " ".join(json.loads(run.stdout)["system"]["warnings"])
