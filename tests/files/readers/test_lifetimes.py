"""Which column of a table of lifetimes plays which part."""

import pytest

from availkit import InputError
from tests.files.reading import history, lives, said


@pytest.mark.parametrize("name", ["n", "Number", "failures", "count", "Number of units"])
def test_counts_repeat_their_rows(name):
    found = lives(f"days,{name}\n5,2\n8,3\n9,1\n")
    assert found.times.tolist() == [5, 5, 8, 8, 8, 9]
    assert not found.warnings


@pytest.mark.parametrize(
    "text",
    ["n,days\n1,5\n2,8\n3,9\n", "n,days\n9,5\n7,8\n4,9\n", "n,days,stage\n2,5,a\n3,8,b\n1,9,a\n"],
    ids=["row numbers", "numbers at risk", "one trait among others"],
)
def test_doubtful_counts_get_a_warning_with_the_option(text):
    found = lives(text)
    assert len(found.times) == 3
    assert "--count-column n" in found.warnings[0]
    assert len(lives(text, count_column="n").times) > 3
    assert not lives(text, count_column="none").warnings


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("start,stop,x", {}),
        ("start,stop,age", {}),
        ("start,stop,age", {"time_column": "stop"}),
        ("tstart,tstop,x", {}),
        ("entry,exit,x", {}),
        ("entry,time,x", {}),
        ("entry,days,x", {}),
        ("a,b,x", {"entry_column": "a", "time_column": "b"}),
        ("a,stop,time", {"entry_column": "a"}),
    ],
)
def test_entries_are_found(header, options):
    found = lives(f"{header}\n0,7,41\n3,9,35\n", **options)
    assert (found.entries.tolist(), found.times.tolist()) == ([0, 3], [7, 9])


def test_entries_and_times_are_put_in_one_unit():
    found = lives("entry (days),time (h)\n1,30\n0,9\n")
    assert (found.entries.tolist(), found.unit) == ([24, 0], "hours")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("start,stop,days\n1,8,7\n3,12,9\n", "--entry-column start --time-column stop"),
        ("start,time\n1,7\n3,9\n", "--entry-column start"),
        ("entry,time\n1990,7\n1993,9\n", "enters at 1990"),
        ("entry,time\n2020-01-05,7\n2020-02-05,9\n", "does not hold ages"),
    ],
)
def test_a_start_that_may_be_on_the_calendar_gets_a_warning(text, advice):
    found = lives(text)
    assert (found.entries.tolist(), found.times.tolist()) == ([0, 0], [7, 9])
    assert advice in found.warnings[0]
    assert not lives(text, entry_column="none").warnings


def test_a_missing_entry_is_refused():
    with pytest.raises(
        InputError, match="row 3, column 'entry': the cell does not give the unit's age"
    ):
        lives("entry,time\n1,7\n,9\n")


@pytest.mark.parametrize("empty", ["", "NA"])
@pytest.mark.parametrize("name", ["event", "censored", "cens"])
@pytest.mark.parametrize(
    ("full", "yes", "no"), [("status", 1, 0), ("died", 1, 0), ("outcome", "Failed", "Suspended")]
)
def test_an_empty_column_of_flags_yields_to_a_full_one(name, empty, full, yes, no):
    text = f"time,{name},{full}\n4,{empty},{yes}\n6,{empty},{no}\n"
    assert lives(text).observed.tolist() == [True, False]


def test_an_empty_column_of_flags_yields_among_cycles_too():
    found = history("up,down,up censored,up status\n40,1,,1\n60,2,,0\n")
    assert found.up_censored.tolist() == [False, True]


def test_an_empty_censored_column_stands_beside_a_description():
    assert lives("time,censored,state\n4,,Ohio\n6,,Utah\n").observed.all()


@pytest.mark.parametrize(
    "text",
    [
        "time,hours\n2024-01-05 08:00,7\n2024-01-09 10:00,9\n",
        "time,hours\n,7\n,9\n",
        "life,hours\nlong,7\nshort,9\n",
        "unit,maker,wear,event\n1,Acme,7,1\n2,Bolt,9,0\n",
    ],
)
def test_times_are_chosen_by_their_contents(text):
    assert lives(text).times.tolist() == [7, 9]


def test_times_under_an_unknown_heading_get_a_warning():
    assert "taken from column 'wear'" in said(lives("maker,wear\nAcme,7\nBolt,9\n"))


def test_where_contents_do_not_settle_it_the_refusal_gives_the_options():
    with pytest.raises(InputError, match=r"(?s)--time-column wear .*--time-column load "):
        lives("wear,load\n7,20\n9,35\n")


def test_times_are_not_guessed_beside_flags_of_unknown_meaning():
    with pytest.raises(
        InputError, match=r"(?s)--time-column 1 --event-column 2 .*--censored-column 2 "
    ):
        lives("3,1\n5,0\n9,1\n")


@pytest.mark.parametrize("header", ["failures,suspensions", "n.event,n.censor", "failed,censored"])
def test_a_life_table_counts_failed_and_censored_units(header):
    found = lives(f"days,{header}\n5,2,1\n8,1,0\n9,0,2\n")
    assert found.times.tolist() == [5, 5, 5, 8, 9, 9]
    assert found.observed.tolist() == [True, True, False, True, False, False]
    assert not found.warnings


def test_a_weight_may_be_a_count_or_a_mass():
    found = lives("days,weight\n5,2\n8,3\n9,1\n")
    assert (len(found.times), "--count-column weight" in found.warnings[0]) == (3, True)


@pytest.mark.parametrize(
    ("name", "ages"), [("age_at_install", (1, 2, 4)), ("before", (0, 0, 7))], ids=["name", "values"]
)
def test_entries_under_an_unusual_heading_get_a_warning(name, ages):
    text = "time,{}\n5,{}\n8,{}\n9,{}\n".format(name, *ages)
    assert f"--entry-column {name}" in lives(text).warnings[0]


DATED = "2024-01-01,2024-01-31\n2024-02-01,2024-03-01\n"


@pytest.mark.parametrize("header", ["start,end", "installed,failed", "entry,exit", "a,b"])
def test_lives_from_dates(header):
    found = lives(f"{header}\n{DATED}")
    assert (found.times.tolist(), found.unit, found.observed.all()) == ([30, 29], "days", True)
    assert bool(found.warnings) == (header in ("installed,failed", "a,b"))


@pytest.mark.parametrize(
    "text",
    ["start,end\n1704067200,1704074400\n", "date,start time,end time\n2024-01-01,08:00,10:00\n"],
)
def test_unix_times_and_times_of_day_are_no_ages(text):
    assert (lives(text).times.tolist(), lives(text).unit) == ([2], "hours")


def test_dates_in_any_order_and_unit_and_with_flags():
    text = "removed,cost,fitted,event\n02.01.2024 06:00,7,01.01.2024 00:00,1\n"
    text += "20.01.2024 12:00,9,20.01.2024 00:00,0\n"
    found = lives(text)
    assert (found.times.tolist(), found.unit) == ([30, 12], "hours")
    assert found.observed.tolist() == [True, False]
    assert lives(text, unit="days").times.tolist() == [1.25, 0.5]


def test_a_life_that_has_not_ended_is_censored_when_the_records_end():
    text = f"start,end\n{DATED}2024-02-10,\n"
    with pytest.raises(InputError, match=r"row 4.*--to '2024-03-01"):
        lives(text)
    found = lives(text, window_to="2024-02-20")
    assert (found.times.tolist(), found.observed.tolist()) == ([30, 19, 10], [True, False, False])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"start,end\n{DATED}2024-05-01,2024-04-01\n", {}, "row 4.*before the life's start"),
        (f"start,end\n{DATED},2024-04-01\n", {}, "row 4.*life started"),
        (f"start,end\n{DATED}2024-02-02,?\n", {"window_to": "2025-01-01"}, "row 4.*life ended"),
        (f"start,end\n{DATED}", {"window_to": "2024-01-15"}, "row 3.*is after --to"),
        (f"start,end\n{DATED}", {"time_column": "end"}, "--start-column and --end-column"),
        ("a,b,c\n2024-01-01,2024-01-02,2024-01-03\n", {}, "--start-column a --end-column b"),
        ("days\n5\n", {"window_to": "2024-01-15"}, "needs the dates"),
        ("a,b\n1,5\n", {"start_column": "a", "end_column": "b"}, "--entry-column"),
    ],
)
def test_bad_dates_are_refused(text, options, message):
    with pytest.raises(InputError, match=message):
        lives(text, **options)


def test_an_end_date_without_its_time_is_not_a_unit_that_still_works():
    content = "start date,start time,end date,end time\n2024-01-01,08:00,2024-01-02,09:00\n"
    with pytest.raises(InputError, match=r"row 3, column 'end time'.*no time for the date"):
        lives(content + "2024-01-02,08:00,2024-01-03,\n", window_to="2024-01-04")
    one = lives(content + "2024-01-02,08:00,,\n", window_to="2024-01-04")
    assert (one.times.tolist(), one.observed.tolist()) == ([25, 40], [True, False])
