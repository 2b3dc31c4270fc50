"""A second column that could be the end or the unit, and times that stand for none."""

import pytest

from availkit.errors import InputError
from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, lives, periods, refusal, said
from tests.files.rivals.test_row_kinds import table

#: Each outage's start, planned end and real end.
HOURS = [(0, 4, 1), (20, 24, 27), (50, 54, 52)]
REAL, PLANNED = ([19, 23], [1, 7, 2]), ([16, 26], [4, 4, 4])


def times(header, rows=HOURS):
    return table(header, (map(at, row) for row in rows))


@pytest.mark.parametrize(
    "header",
    [
        "Trip start,Estimated end,Restored",
        "Outage Start,Scheduled End,Actual",
        "ActStart,SCHEDFINISH,ACTFINISH",
        "Beginn,Ende geplant,Ende Ist",
    ],
)
def test_a_real_end_goes_before_a_planned_one(header):
    one = history(times(header))
    assert (periods(one), one.warnings) == (REAL, ())


def test_the_note_says_how_to_have_the_planned_end():
    content = times("Outage Start,Target End,Actual Return")
    (own,) = advised(history(content).notes[0])
    assert periods(history(content, **own)) == PLANNED


def test_the_real_pair_is_found_among_many():
    rows = [(a, a, b, a + 1, c + 1, c + 9) for a, b, c in HOURS]
    one = history(
        times("REPORTDATE,TARGSTARTDATE,TARGCOMPDATE,ACTSTART,ACTFINISH,CHANGEDATE", rows)
    )
    assert (periods(one), one.warnings) == (REAL, ())


@pytest.mark.parametrize("header", ["start,end,wieder da", "start,end,actual end"])
def test_an_end_that_looks_planned_is_warned_of(header):
    content = times(header)
    one = history(content)
    (warning,) = one.warnings
    rival, own = (history(content, **options) for options in advised(warning))
    assert (periods(one), periods(rival), periods(own)) == (PLANNED, REAL, PLANNED)
    assert rival.warnings == own.warnings == ()
    assert ("10 hours down" in warning, "12 hours down" in warning) == (True, True)


def test_a_stated_length_shows_which_end_is_real():
    rows = [(at(a), at(c + 2 + a // 10), at(c), c - a) for a, _, c in HOURS]
    content = table("start,end,xyz,duration (h)", rows)
    assert periods(history(content, **advised(history(content).warnings[0])[0])) == REAL


def test_a_ticket_may_stay_open_after_its_outage():
    rows = [(at(a), at(c + 9), c - a) for a, _, c in HOURS]
    assert periods(history(table("start,closed,downtime (h)", rows))) == REAL
    content = table("opened,closed,downtime (h)", rows)
    assert periods(history(content, **advised(history(content).warnings[0])[0])) == REAL


@pytest.mark.parametrize("heading", ["updated_at", "closed", "due", "repair end", "shift end", "x"])
def test_other_times_beside_a_plain_end_draw_no_doubt(heading):
    one = history(times(f"start,{heading},end"))
    assert (periods(one), one.warnings) == (REAL, ())


def test_estimates_that_are_the_only_ends_are_warned_of():
    content = times("outage start,estimated end", [row[:2] for row in HOURS])
    (own,) = advised(history(content).warnings[0])
    assert not history(content, **own).warnings


def test_a_date_beside_a_timestamp_is_no_rival():
    rows = [(at(a)[:10], at(a), c - a) for a, _, c in HOURS]
    one = history(table("date,timestamp,duration (h)", rows))
    assert (periods(one), one.warnings) == (REAL, ())


def test_outages_of_one_day_with_no_times_all_count():
    rows = [("2024-01-01", 2), ("2024-01-01", 4), ("2024-01-03", 1)]
    assert periods(history(table("date,downtime (h)", rows))) == ([9, 33], [2, 4, 1])


LENGTHS = [(at(0), 90, "min"), (at(20), 2, "h"), (at(50), 0.5, "Days")]


@pytest.mark.parametrize("heading", ["unit", "UoM", "xyz"])
@pytest.mark.parametrize("options", [{}, {"unit": "min"}])
def test_each_row_may_have_its_own_unit(heading, options):
    one = history(table(f"start,duration,{heading}", LENGTHS), **options)
    assert (one.down.tolist(), one.warnings) == ([1.5, 2, 12], ())


def test_units_in_every_kind_of_table():
    one = history("up,u1,down,u2\n2,days,30,min\n12,hours,1,hour\n")
    assert (periods(one), one.unit) == (([48, 12], [0.5, 1]), "hours")
    assert lives("time,unit\n2,days\n5,hours\n").times.tolist() == [48, 5]
    assert periods(history("state,duration,unit\nup,1,day\ndown,30,min\n")) == ([24], [0.5])


def test_the_column_of_units_can_be_declined_and_must_hold_units():
    content = table("start,duration,unit", LENGTHS)
    assert history(content, unit="h", unit_column=("none",)).down.tolist() == [90]
    assert "row 3, column 'unit': 'kg'" in refusal(
        history, content.replace(",h", ",kg"), unit_column=("unit",)
    )


def test_letters_and_shifts_are_no_units():
    one = history("up,down,shift\n10,1,D\n20,2,M\n30,1,D\n")
    assert (periods(one), one.unit, one.warnings) == (([10, 20, 30], [1, 2, 1]), None, ())


CLEAN = times("start,end", [(a, c) for a, _, c in HOURS])


@pytest.mark.parametrize("zero", ["1970-01-01 01:00", "1900-01-01 00:00", "0001-01-01 00:00"])
def test_a_row_at_a_zero_date_is_left_out_with_one_warning(zero):
    content = f"{CLEAN}\n{zero},{zero}\n{zero},{at(9)}"
    one = history(content)
    assert (periods(one), len(one.warnings)) == (REAL, 1)
    assert history(content, **advised(one.warnings[0])[0]).down.sum() > 400_000


def test_a_zero_among_unix_times():
    one = history("start,end\n0,0\n1704067200,1704070800\n1704078000,1704085200\n1704096000,0\n")
    assert (periods(one), one.down_censored.tolist()) == (([2, 3], [1, 2, 0]), [0, 0, 1])


def test_a_log_may_begin_at_a_zero_date():
    one = history(CLEAN.replace("2024", "1970"))
    assert (periods(one), one.warnings) == (REAL, ())


@pytest.mark.parametrize("year", ["2014", "2042"])
@pytest.mark.parametrize("header", ["start,end", "time,state"])
def test_a_mistyped_year_is_warned_of(year, header):
    def row(hour):
        return at(hour), at(hour + 1) if header == "start,end" else ("up", "down")[hour % 2]

    clean = table(header, map(row, range(0, 60, 7)))
    content = f"{clean}\n{','.join(row(30)).replace('2024', year)}"
    (warning,) = history(content).warnings
    assert periods(history(content, **advised(warning)[0])) == periods(history(clean))


@pytest.mark.parametrize(
    "end", ["0001-01-01 00:00", "1970-01-01 00:00", "0000-00-00 00:00:00", "2099-12-31 23:59"]
)
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_date_in_place_of_no_end_leaves_the_outage_open(end, zone):
    one = history(f"{CLEAN}\n{at(60)},{end}", window_to=at(62), timezone=zone)
    assert (one.down.tolist(), one.down_censored.tolist()) == ([1, 7, 2, 2], [0, 0, 0, 1])
    assert "--unknown-end skip" in history(f"{CLEAN}\n{at(30)},{end}", timezone=zone).warnings[0]


def test_an_end_with_a_mistyped_year_is_no_placeholder():
    assert "before the outage's start" in refusal(history, f"{CLEAN}\n{at(60)},2014-01-03 13:00")


def test_a_filler_among_durations_is_warned_of():
    content = "up,down\n50,1\n99999,2\n70,3\n20,1\n"
    (rival,) = advised(history(content).warnings[0])
    assert periods(history(content, **rival)) == ([50, 70, 20], [1, 3, 1])
    assert not history(content.replace("99999", "98765")).warnings
    assert "--exclude time=9999" in said(lives("time\n5\n9999\n7\n8\n"))


def test_overlaps_that_the_other_end_would_explain_get_no_warning_of_their_own():
    rows = [(at(10 * n), at(10 * n + 14), 1) for n in range(6)] + [(at(90), at(95), 1)]
    (warning,) = history(table("opened,closed,downtime (h)", rows)).warnings
    assert "--duration-column" in warning


def serial(hour):
    return f"{45292 + hour / 24:.10f}"


def test_the_rivals_of_dates_that_a_spreadsheet_saved_as_numbers():
    planned = table("outage start,planned end,actual return", (map(serial, row) for row in HOURS))
    assert periods(history(planned)) == REAL
    rows = [(serial(a), 60 * (c - a), "min") for a, _, c in HOURS]
    assert periods(history(table("start,duration,unit", rows))) == REAL


def test_lengths_beside_a_meter_keep_its_unit():
    assert periods(history("start,duration,unit\n10,2,h\n30,1,h\n")) == ([18], [2, 1])


def test_a_mistyped_unit_is_named():
    content = table("start,duration,unit", LENGTHS).replace("Days", "Dyas")
    assert "row 4, column 'unit': 'Dyas'" in refusal(history, content, unit="min")


#: Each outage's start, a time soon after, and one much later.
STEPS = [(0, 1, 30), (100, 103, 140), (200, 202, 235), (300, 301, 320), (400, 404, 450)]


@pytest.mark.parametrize(
    "header",
    [
        "Start,Service back,Resolved",
        "Start,Mitigated,Resolved",
        "opened,xyz,closed",
        "start,service restored,end",
    ],
)
def test_an_earlier_time_that_could_be_the_end_is_warned_of(header):
    content = times(header, STEPS)
    (warning,) = history(content).warnings
    rival, own = (history(content, **options) for options in advised(warning))
    assert (rival.down.sum(), own.down.sum(), history(content).down.sum()) == (11, 175, 175)
    assert rival.warnings == own.warnings == ()


def test_a_second_end_may_be_missing_from_a_few_rows():
    content = times("Start,Mitigated,Resolved", STEPS).replace(at(103), "")
    rival, _ = advised(history(content).warnings[0])
    assert history(content, **rival).down.sum() == 8


@pytest.mark.parametrize(
    "header",
    [
        "Start,Acknowledged,Resolved",
        "Start,Technician arrived,Resolved",
        "Start,Resolved,xyz",
        "Start,Resolved,Closed",
        "start,xyz,end",
        "start,end,resolved",
    ],
)
def test_the_other_steps_of_a_ticket_draw_no_warning(header):
    assert not history(times(header, STEPS)).warnings


def test_a_second_end_that_changes_little_draws_no_warning():
    rows = [(start, end - 1, end) for start, _, end in STEPS]
    assert not history(times("Start,Mitigated,Resolved", rows)).warnings


def test_an_open_end_that_others_follow_gets_the_figures_of_both_readings():
    content = f"{CLEAN}\n{at(30)},1899-12-30 00:00"
    (warning,) = history(content).warnings
    assert advised(warning) == [{"unknown_end": "skip"}, {"unknown_end": "open"}]
    assert ("10 hours down" in warning, "30 hours down" in warning) == (True, True)


def test_an_open_end_that_is_its_machines_last_is_in_no_doubt():
    rows = [("a", at(0), at(2)), ("a", at(9), "open"), ("b", at(0), at(1)), ("b", at(10), at(12))]
    assert not any(one.warnings for one in all_histories(table("m,start,end", rows), by=("m",)))


def test_two_times_whose_headings_bear_out_their_order_draw_no_warning():
    short, long = ([(row[0], row[end]) for row in STEPS] for end in (1, 2))
    assert not history(times("Tripped,Back on line", short)).warnings
    assert "the machine ran" in history(times("Fitted,Removed", long)).warnings[0]


def test_a_column_of_units_applies_only_to_the_column_that_it_names():
    content = "uptime,downtime,downtime_unit\n200,30,min\n300,2,h\n"
    assert "--unit" in refusal(history, content)
    found = history(content, unit="hours")
    assert (found.up.tolist(), found.down.tolist()) == ([200, 300], [0.5, 2])


def test_a_first_row_that_holds_units_is_no_header():
    found = history(
        "uptime,uptime_unit,downtime,downtime_unit\n2,days,30,minutes\n9,hours,2,hours\n"
    )
    assert (found.up.tolist(), found.down.tolist()) == ([48, 9], [0.5, 2])


def test_a_unit_that_is_not_known_draws_no_advice_to_ignore_the_units():
    message = refusal(history, "up,down,unit\n2,1,days\n9,2,hours\n4,1,shifts\n")
    assert "row 4" in message
    assert not advised(message)


@pytest.mark.parametrize("heading", ["Est. Duration (h)", "Duration (h)"])
def test_actual_lengths_are_offered_before_planned_ones(heading):
    content = f"Start,{heading},Actual (h)\n2025-01-03 08:10,8,1.5\n2025-01-19 14:25,6,2.25\n"
    try:
        (message,) = history(content).warnings
    except InputError as error:
        message = str(error)
    assert history(content, **advised(message)[0]).down.tolist() == [1.5, 2.25]


def test_lengths_with_no_unit_take_the_one_that_leads_to_another_time():
    content = (
        "start,duration,normalised\n"
        "2025-01-03 08:10,90,2025-01-03 09:40\n2025-01-19 14:25,30,2025-01-19 14:55\n"
    )
    assert history(content).down.tolist() == [1.5, 0.5]


def test_outages_with_no_end_that_skipping_keeps_are_named():
    rows = "2025-01-02,2025-01-03\n2025-01-10,\n2025-01-20,2025-01-21\n2025-01-22,\n"
    found = history(f"start,end\n{rows}", unknown_end="skip", window_to="2025-01-23")
    assert any("(row 3)" in one and "(row 5)" in one for one in found.warnings)


def test_checks_that_measured_nothing_are_offered_as_down():
    times = (f"2025-03-01 {hour:02}:00" for hour in range(12))
    rows = zip(times, (66, 76, 21, "", "", 52, 56, 71, 33, 48, 29, 90), strict=True)
    content = table("checked_at,latency_ms", rows)
    (only,) = advised(refusal(history, content))
    found = history(content, **only)
    assert (found.down.tolist(), found.warnings) == ([2], ())
