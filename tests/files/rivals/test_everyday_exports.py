"""Everyday exports whose rows or cells are not what they seem."""

import pytest

from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, lives, periods, refusal
from tests.files.rivals.test_row_kinds import table


@pytest.mark.parametrize("lengths", [[24] * 8, [744, 672, 744, 720] * 3])
def test_totals_for_days_or_months_are_not_taken_for_cycles_in_silence(lengths):
    downs = [0, 0, 4, 1, 0, 2, 0, 0, 3, 7, 0, 5]
    content = table("up,down", ((whole - d, d) for whole, d in zip(lengths, downs, strict=False)))
    (warning,) = history(content).warnings
    assert history(content, **advised(warning)[0]).warnings == ()


def test_cycles_of_planned_length_are_no_totals():
    assert history(table("up,down", [(100, 2)] * 4 + [(100, 3)] * 4)).warnings == ()


def test_hours_and_minutes_in_two_columns_are_not_advised_one_at_a_time():
    rows = [(at(0), 2, 15), (at(40), 0, 40), (at(90), 5, 5)]
    content = table("Start,Downtime Hours,Downtime Minutes", rows)
    assert advised(refusal(history, content)) == []
    assert "two parts" in history(content, duration_column="Downtime Hours").warnings[0]


def test_one_length_in_two_units_is_read():
    rows = [(at(0), 2, 120), (at(40), 1, 60), (at(90), 5, 300)]
    one = history(table("Start,Downtime Hours,Downtime Minutes", rows))
    assert (one.warnings, one.down.sum() / one.up.sum()) == ((), pytest.approx(8 / 87))


def test_names_from_merged_cells_are_to_be_copied_down_and_not_left_out():
    names = ["Filler", "", "", "Capper", "", ""]
    rows = ((name, at(20 * n), at(20 * n + 1)) for n, name in enumerate(names))
    (warning,) = history(table("Machine,Start,End", rows)).warnings
    assert advised(warning) == [{"by": ("none",)}]


def test_a_name_with_two_rows_on_each_day_is_offered_with_its_plant():
    rows = [
        (f"2026-01-0{day}", plant, machine, hours)
        for day in range(1, 7)
        for plant, machine, hours in [
            ("A", "M1", 1),
            ("A", "M2", 2),
            ("B", "M1", 3),
            ("B", "M2", 4),
        ]
    ]
    content = table("Date,Plant,Machine,Downtime_Hours", rows)
    found = all_histories(content, **advised(history(content).warnings[0])[0])
    assert [one.down.sum() for one in found] == [6, 12, 18, 24]
    assert {one.up.sum() + one.down.sum() for one in found} == {144}


def test_readings_of_bad_quality_are_offered_to_be_left_out():
    hours, qualities = (0, 9, 10, 27, 33, 60), ("Good",) * 3 + ("Bad", "Good", "Good")
    states = ("up", "down", "up", "down", "up", "up")
    content = table("time,state,Quality", zip(map(at, hours), states, qualities, strict=True))
    (options,) = advised(history(content).warnings[0])
    assert periods(history(content, **options)) == ([9, 50], [1])


@pytest.mark.parametrize("heading", ["F/S", "F or S", "State F or S", "Shift S"])
def test_the_s_of_a_heading_does_not_hide_its_flags(heading):
    one = lives(table(f"Hours,{heading}", zip((41, 50, 78, 90), "FSFS", strict=True)))
    assert (one.observed.sum(), bool(one.warnings)) == (
        (4, True) if "Shift" in heading else (2, False)
    )


def test_a_meter_at_installation_is_named_in_the_advice():
    content = "Install Hours,Removal Hours\n12000,16100\n3500,9800\n22000,29000\n"
    assert "difference" in refusal(lives, content)


def test_plain_headings_of_a_recovery_and_of_a_removal_draw_no_warning():
    assert history(table("Time,Recovery time", [(at(0), at(1)), (at(90), at(92))])).warnings == ()
    assert lives("Install Date,Removal Date\n2020-01-10,2022-03-01\n").warnings == ()


@pytest.mark.parametrize("hours", [False, True])
def test_rows_that_fill_the_time_may_be_runs(hours):
    rows = [(at(100 * n), at(100 * n + 90 + n), *[n, 90 + n] * hours) for n in range(5)]
    content = table("Started,Stopped" + ",Run,Run hours" * hours, rows)
    (warning,) = history(content).warnings
    assert history(content, **advised(warning)[0]).warnings == ()


def test_jobs_that_stopped_nothing_are_offered_to_be_left_out():
    rows = [(at(50 * n), at(50 * n + 1 + n), said) for n, said in enumerate(["Yes", "No", "Yes"])]
    content = table("Start,End,Machine Stopped", rows)
    options = advised(history(content).warnings[0])[0]
    assert periods(history(content, **options)) == ([99], [1, 3])


def test_operating_hours_are_offered_beside_dates_and_are_plain_alone():
    rows = [("2023-01-10", "2024-03-02", 5200), ("2023-02-01", "2024-11-20", 1900)]
    content = table("start,end,operating hours", rows)
    options = advised(lives(content).warnings[0])[0]
    assert lives(content, **options).times.tolist() == [5200, 1900]
    assert lives("Serial,Operating Hours\nA1,1448\nA2,6912\n").warnings == ()


def test_a_subjects_age_and_the_number_of_its_event_are_neither_times_nor_flags():
    content = "AGE,TIME0,TIME1,CENSOR,EVENT\n43,0,6,1,1\n43,6,9,1,2\n43,9,56,0,3\n"
    one = lives(content, censored_value="0")
    assert (one.times.tolist(), one.observed.tolist()) == ([6, 9, 56], [True, True, False])


def test_numbered_queues_are_machines_in_a_crowd_despite_a_few_repeated_rows():
    rows = [(q, at(10 * n + q), at(10 * n + q + 5)) for n in range(15) for q in (1, 2, 3)]
    (warning,) = history(table("queue,start,end", rows + rows[:5])).warnings
    assert advised(warning)[0]["by"] == ("queue",)


def test_a_total_down_time_is_offered_beside_the_time_of_repair():
    content = "Uptime (h),Repair Time (h),Total Downtime (h)\n100,1,3\n250,2,4\n"
    options = advised(history(content).warnings[0])[0]
    assert periods(history(content, **options)) == ([100, 250], [3, 4])


def test_words_for_running_and_repair_go_before_a_cost():
    content = "Run Hours Before Failure,Repair Hours,Cost (USD)\n100,1,300\n250,2,450\n70,5,90\n"
    (options,) = advised(refusal(history, content))
    assert periods(history(content, **options)) == ([100, 250, 70], [1, 2, 5])


def test_titles_of_incidents_are_no_machines():
    titles = ["API down", "Database unreachable"] * 3
    rows = ((title, at(50 * n), at(50 * n + 1)) for n, title in enumerate(titles))
    assert history(table("name,start,end", rows)).warnings == ()
