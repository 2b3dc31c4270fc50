"""Lifetimes that are only known to lie within intervals."""

import pytest

from tests.files.reading import advised, lives, refusal
from tests.files.rivals.test_row_kinds import table

SAID = "only known to lie within intervals"


def inspected(header, no_end="", no_start=0):
    rows = [(no_start, 6, 2), (6, 12, 5), (12, 24, 1), (24, no_end, 30), (12, no_end, 4)]
    return table(f"{header},count", rows)


@pytest.mark.parametrize(
    "content",
    [
        inspected("a,b"),
        inspected("a,b", "Inf"),
        inspected("start,end", "*", "*"),
        "b,a\n6,0\n12,6\n,12\n",
        "l,r\n1.5,4.25\n3.1,7.7\n5.2,\n2.2,2.2\n",
        "from,to,count\n0,5,3\n5,10,8\n10,20,2\n",
        "a,b,kind\n0,7,Left\n3,9,Interval\n8,8,Right\n",
        "hours,kind\n10,Left\n25,Failed\n40,Right\n",
        "hours,status\n10,left-censored\n25,failed\n",
    ],
)
def test_intervals_are_refused_with_no_reading_advised(content):
    message = refusal(lives, content)
    assert (SAID in message, "Kaplan-Meier" in message, advised(message)) == (True, True, [])


def test_bounds_under_a_heading_for_lifetimes_are_warned_of():
    (warning,) = lives(inspected("time,time2", "NA")).warnings
    assert SAID in warning


def test_an_exit_that_was_left_empty_is_no_open_interval():
    assert "row 3" in refusal(lives, "start,stop,event\n0,4,1\n2,,1\n6,13,0\n")


def test_a_bound_that_is_forced_draws_one_warning():
    content = "a,b,Censoring\n0,2,Left\n2,5,Interval\n5,,Right\n"
    (warning,) = lives(content, time_column="a", censored_value="Right").warnings
    assert (SAID in warning, advised(warning)) == (True, [])
    assert SAID in refusal(lives, content, time_column="b", censored_value="Right")


@pytest.mark.parametrize(
    "content",
    [
        "entry,exit,event\n0,4,1\n0,9,0\n6,13,1\n",
        "start,stop,event\n0,1,0\n1,2,0\n2,3,1\n",
        "hours,back at,event\n10,14,1\n25,31,1\n40,,0\n",
        "hours,cost,event\n10,900,1\n25,350,1\n40,,0\n",
        "hours,event,side\n10,1,Left\n25,1,Right\n40,0,Left\n",
        "hours,event,truncated\n10,1,Left\n25,1,\n40,0,Left\n",
        "hours,event,service\n10,1,Interval\n25,1,Mileage\n40,0,Interval\n",
    ],
)
def test_exact_lifetimes_are_not_taken_for_intervals(content):
    assert not any(SAID in warning for warning in lives(content).warnings)
