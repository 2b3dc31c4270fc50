import pytest

from availkit.errors import InputError
from tests.files.reading import advised, all_histories, all_lifetimes, history, lives, periods


def flagged(heading, failure, censored):
    return f'time,"{heading}"\n5,{failure}\n6,{censored}\n7,{failure}\n'


@pytest.mark.parametrize(
    "content",
    [
        flagged("event", 1, 0),
        flagged("censored", 0, 1),
        flagged("Censored?", "No", "Yes."),
        flagged("observed", "TRUE", "false"),
        flagged("event", "T", "F"),
        flagged("event", "1.0", "0.0"),
        flagged("censored", "", "x"),
        flagged("failed", "x", ""),
        flagged("status", "F", "S"),
        flagged("censor", "failed", "censored"),
        flagged("status (0 = failed)", 0, 1),
        flagged("status (1=censored, 2=dead)", 2, 1),
        flagged("status (1 = still running)", 0, 1),
        flagged("status (1 = right-censored)", 0, 1),
        flagged("status (1 = not yet failed)", 0, 1),
        flagged("status (0 = failed in service)", 0, 1),
        flagged("status (a=failed b=suspended)", "a", "b"),
        "time\n5\n6+\n7\n",
        "5\n>6\n7\n",
        "time,event,censored,age\n5,1,0,50\n6,0,1,60\n7,1,0,70\n",
    ],
)
def test_ways_to_mark_censoring(content):
    one = lives(content)
    assert (one.times.tolist(), one.observed.tolist()) == ([5, 6, 7], [True, False, True])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (flagged("status", 2, 1), "row 2.*holds '2', '1'.*--censored-value"),
        (flagged("event", 1, 2), "row 3.*--censored-value"),
        (flagged("cens", 1, 0), "--censored-value 0 or --censored-value 1"),
        (flagged("event", 1, ""), "row 3.*is empty"),
        (flagged("event", "F", "F"), "row 2.*--censored-value"),
        ("time,event,censored\n5,1,0\n6,1,1\n", "row 3.*contradicts column 'censored'"),
        ("time,event\n5+,1\n", "row 2.*still running.*column 'event' says that it ended"),
        ("time,event\n5,1\n,1\n", "row 3.*gives no time"),
        ("5,1\n6,0\n", "which column holds the lifetimes.*go by number"),
        ("time,count\n5,1.5\n", "row 2.*not a count"),
        ("time,count\n5,1e30\n", "too large"),
    ],
)
def test_doubtful_flags_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        lives(content)


def test_options_settle_doubtful_flags():
    assert lives(flagged("status", 2, 1), censored_value="1").observed.tolist() == [1, 0, 1]
    assert lives(flagged("cens", 1, 0), event_column="cens").observed.tolist() == [1, 0, 1]
    assert lives("5,1\n6,0\n", event_column="2").observed.tolist() == [1, 0]
    assert lives(flagged("status", "a", "b"), event_column="none").observed.all()


def test_flags_that_are_not_used_are_warned_of():
    assert "--event-column relapse" in lives(flagged("relapse", 1, 0)).warnings[0]
    content = "up,down,was censored?\n1,2,ran\n3,4,cut\n5,1,ran\n"
    (warning,) = history(content).warnings
    assert warning.startswith("Did not use 'was censored?'")
    followed = [history(content, **options) for options in advised(warning)]
    assert [0, 1, 0] in [one.up_censored.tolist() for one in followed]
    assert not any(one.warnings for one in followed)


@pytest.mark.parametrize("values", [("Failed", "Right"), ("Exact", "R"), ("a", "b"), (0, 1)])
def test_unused_flags_draw_one_warning_whose_advice_all_works(values):
    content = flagged("Censoring Indicator", *values)
    (warning,) = lives(content).warnings
    followed = [lives(content, **options) for options in advised(warning)]
    assert [1, 0, 1] in [one.observed.tolist() for one in followed]
    assert not any(one.warnings for one in followed)


@pytest.mark.parametrize(
    "content",
    [
        "time\n5\n6+\n>=7\n",
        "time,status\n5,failed\n6,exclusive\n7,inclusive\n",
        "time,event,inclusive\n5,1,1\n6,0,0\n7,0,1\n",
    ],
)
def test_inclusive_censoring(content):
    one = lives(content)
    assert (one.observed.tolist(), one.inclusive.tolist()) == ([1, 0, 0], [0, 0, 1])


def test_counts_and_groups():
    a, b = all_lifetimes("lot,hours,state,qty\nA,5,F,2\nB,6,S,1\nA,7,S,3\n", by=("lot",))
    assert (a.times.tolist(), a.observed.sum(), a.unit) == ([5, 5, 7, 7, 7], 2, "hours")
    assert (b.group, b.rows.tolist()) == ("B", [3])


@pytest.mark.parametrize(
    "content",
    [
        "up,down,censored\n10,1,0\n20,,1\n",
        "up,down,event\n10,1,1\n20,,0\n",
        "up,down,up_censored,down_censored\n10,1,no,no\n20,,yes,\n",
        "up,down\n10,1\n20+\n",
        "state,duration,censored\nup,10,0\ndown,1,0\nup,20,1\n",
    ],
)
def test_a_last_up_period_that_is_still_running(content):
    one = history(content)
    assert periods(one) == ([10, 20], [1])
    assert (one.up_censored.tolist(), one.down_censored.tolist()) == ([0, 1], [0])
    assert one.paired
    assert not one.warnings


def test_flags_that_do_not_name_their_side_are_warned_of():
    content = "up,down,censored\n10,1,0\n20,2,1\n"
    assert "applied to the up times (row 3)" in history(content).warnings[0]
    one = history(content, down_censored_column="censored")
    assert (one.up_censored.tolist(), one.down_censored.tolist()) == ([0, 0], [0, 1])


def test_columns_of_unequal_length_do_not_pair():
    one = history("up,down\n10,1\n20,2\n,3\n,4\n")
    assert (periods(one), one.paired) == (([10, 20], [1, 2, 3, 4]), False)
    a, b = all_histories("m,up,down\nA,10,1\nA,20,\nB,30,3\n", by=("m",))
    assert (a.paired, b.paired) == (False, True)


def test_clock_times_are_not_taken_for_durations_in_silence():
    with pytest.raises(InputError, match="rise from each row to the next"):
        history("time,state\n0,up\n100,down\n102,up\n300,down\n")
    content = "failure time,repair time\n10,12\n50,51\n90,95\n130,131\n"
    assert "--start-column" in history(content).warnings[0]


@pytest.mark.parametrize("heading", ["status (1 = ok; 0 = broken)", "censored (0 = yes)"])
def test_codes_in_a_heading_that_are_not_understood_are_warned_of(heading):
    assert "were not understood" in lives(flagged(heading, 0, 1)).warnings[0]
    assert not lives(flagged(heading, 0, 1), censored_value="1").warnings


def test_the_usual_codes_in_a_heading_draw_no_warning():
    assert not lives(flagged("failed (1 = yes, 0 = no)", 1, 0)).warnings
