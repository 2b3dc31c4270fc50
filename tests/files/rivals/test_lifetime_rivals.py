import pytest
from lifelines import KaplanMeierFitter

from tests.files.reading import advised, lives, refusal
from tests.files.rivals.test_row_kinds import table

HOURS, FAILED = [40, 90, 120, 300, 300], [True, False, True, False, False]


def marked(heading, failure, other):
    rows = zip(HOURS, (failure if failed else other for failed in FAILED), strict=True)
    return table(f"hours,{heading}", rows)


@pytest.mark.parametrize(
    ("heading", "failure", "other"),
    [
        ("why", "Broken", "Swapped"),
        ("xyz", "Ausfall", "Tausch"),
        ("removal cause", "bearing", "preventive replacement"),
        ("failure mode", "bearing", ""),
        ("relapse", "yes", "no"),
        ("Ausfall", "ja", "nein"),
    ],
)
def test_a_column_that_may_say_which_units_failed_is_warned_of_once(heading, failure, other):
    content = marked(heading, failure, other)
    (warning,) = lives(content).warnings
    rival, *_, own = (lives(content, **options) for options in advised(warning))
    assert (rival.observed.tolist(), rival.warnings) == (FAILED, ())
    assert (own.observed.all(), own.warnings) == (True, ())


def test_the_warning_gives_both_survivals_at_the_time_that_was_asked_for(cli):
    run = cli("survival", "-", "--at", 200, "--json", stdin=marked("why", "Failure", "Planned"))
    for observed in (FAILED, None):
        expected = KaplanMeierFitter().fit(HOURS, observed).predict(200)
        assert f"survival of {expected:.4g} at 200" in run.stdout


def test_survivors_show_by_all_having_the_longest_time():
    content = "hours,q\n10,a\n25,b\n40,a\n500,z\n500,z\n"
    rival = advised(lives(content).warnings[0])[0]
    assert lives(content, **rival).observed.tolist() == [1, 1, 1, 0, 0]


def test_modes_of_failure_are_all_failures():
    assert not lives(marked("failure mode", "Bearing failure", "Seal leak")).warnings


def test_a_reason_may_narrow_the_flags():
    content = "hours,event,reason\n10,1,Failure\n20,1,Upgrade\n30,0,\n"
    rival, own = advised(lives(content).warnings[0])
    assert lives(content, **rival).observed.tolist() == [1, 0, 0]
    assert not lives(content, **own).warnings


@pytest.mark.parametrize("heading", ["id", "pump", "zq"])
def test_a_unit_that_recurs_is_offered_up_to_its_first_failure(heading):
    rows = [("a", 5, 1), ("a", 8, 1), ("a", 20, 0), ("b", 20, 0), ("c", 11, 1), ("c", 15, 0)]
    content = table(f"{heading},time,event", rows)
    (warning,) = lives(content).warnings
    first, own = (lives(content, **advised(warning)[place]) for place in (0, -1))
    assert (first.times.tolist(), first.observed.tolist()) == ([5, 20, 11], [1, 0, 1])
    assert (len(own.times), own.warnings, first.warnings) == (6, (), ())


def test_stretches_of_one_life_stay_up_to_its_first_failure():
    rows = [(1, 0, 4, 0), (1, 4, 9, 1), (2, 0, 7, 0)]
    assert not lives(table("id,start,stop,event", rows)).warnings
    found = lives(table("id,start,stop,event", [*rows, (1, 9, 12, 1)]), id_column="id")
    assert (found.entries.tolist(), found.times.tolist()) == ([0, 4, 0], [4, 9, 7])


def test_groups_of_a_trial_are_no_units():
    rows = [(arm, time, time % 2) for arm in "abc" for time in (3, 4, 7, 8)]
    assert not lives(table("arm,time,event", rows)).warnings


def test_a_unit_needs_a_name_and_no_count():
    assert "row 3, column 'id'" in refusal(lives, "id,time\na,5\n,6\n", id_column="id")
    assert "count several" in refusal(lives, "id,time,count\na,5,2\na,6,3\n", id_column="id")


def sightings(heading, seen_at_failure):
    rows = [
        ("2024-03-01", "2024-03-11", seen_at_failure),
        ("2024-03-01", "", "2024-03-06"),
        ("2024-03-01", "", "2024-05-01"),
    ]
    return table(f"fitted,broke,{heading}", rows)


DATES = {"start_column": "fitted", "end_column": "broke", "window_to": "2024-03-31"}


@pytest.mark.parametrize(("heading", "seen"), [("xyz", "2024-03-11"), ("last contact", "")])
def test_a_unit_is_censored_when_it_was_last_seen(heading, seen):
    content = sightings(heading, seen)
    found = lives(content, **DATES)
    assert (found.times.tolist(), found.observed.tolist()) == ([10, 5, 30], [1, 0, 0])
    assert lives(content, **DATES, **advised(found.notes[0])[0]).times.tolist() == [10, 30, 30]
    (only,) = advised(refusal(lives, content))
    assert lives(content, **only).times.tolist() == [10, 5, 61]


def test_a_date_that_only_may_be_the_last_sighting_is_warned_of():
    found = lives(sightings("last inspected", "2024-03-02"), **DATES)
    assert found.times.tolist() == [10, 30, 30]
    assert advised(found.warnings[0])[0] == {"last_seen_column": "last inspected"}


@pytest.mark.parametrize("heading", ["warranty end", "invoiced"])
def test_other_dates_are_no_sightings(heading):
    assert not lives(sightings(heading, "2024-04-02"), **DATES).warnings


def test_dates_that_stand_for_none():
    content = "start,end\n1900-01-01,2024-02-01\n2024-01-01,2024-01-09\n2024-01-05,1900-01-01\n"
    (warning,) = lives(content, window_to="2024-02-04").warnings
    found = lives(content, window_to="2024-02-04", **advised(warning)[0])
    assert (found.times.tolist(), found.observed.tolist()) == ([8, 30], [1, 0])


@pytest.mark.parametrize("counts", [(0, 3, 9), (1, 2, 3), (0, 7, 7)])
def test_counts_are_never_made_into_flags(counts):
    content = table("days,tested,failed", ((5 * n, 30, count) for n, count in enumerate(counts, 1)))
    message = refusal(lives, content)
    assert ("holds counts" in message, advised(message)) == (True, [])


def test_counts_that_were_made_into_flags_are_warned_of_and_codes_are_not():
    assert "holds counts" in lives("days,failed\n5,0\n6,4\n7,9\n", censored_value="0").warnings[0]
    assert not lives("days,status\n5,0\n6,4\n7,9\n", censored_value="0").warnings
    assert len(lives("days,failed\n5,0\n6,4\n7,9\n", count_column="failed").times) == 13


def placed(names):
    """Units in order of their times, each at one of three nodes."""
    rows = ((name, 10 * (n + 1), n % 2, n % 3) for n, name in enumerate(names))
    return table("SN,time,event,node", rows)


@pytest.mark.parametrize(
    "names", [[f"A{n}7" for n in range(9)], [1_500_000_000 + n * n for n in range(9)]]
)
def test_where_a_unit_with_its_own_name_stood_is_no_cause_for_doubt(names):
    assert not lives(placed(names)).warnings


def test_row_numbers_name_no_units():
    assert "--by node" in lives(placed(range(9))).warnings[0]


def test_machines_that_are_pooled_are_confirmed_as_in_a_log():
    content = "pump,time\na,5\na,9\na,7\nb,9\n"
    assert advised(lives(content).warnings[0]) == [{"by": ("pump",)}, {"by": ("none",)}]
    assert not lives(content, by=("none",)).warnings


def test_the_only_numbers_beside_flags_of_failure_are_the_lifetimes():
    found = lives("tempo,status,sexo\n85,1,M\n12,0,F\n40,1,M\n")
    assert (found.times.tolist(), found.warnings) == ([85, 12, 40], ())
    assert "column 'tempo', the only one" in " ".join(found.notes)


@pytest.mark.parametrize("header", ["cost,status", "patient no,status", "tempo,xyz"])
def test_the_only_numbers_are_otherwise_in_doubt(header):
    rows = zip((85, 12, 40), "101" if header.endswith("status") else "abc", "MFM", strict=True)
    assert "the only one" in lives(table(f"{header},sexo", rows)).warnings[0]


@pytest.mark.parametrize(
    "labels",
    [
        [9100, 9102, 9117, 9103, 9236, 9140],
        [1, 2, 1, 3, 2, 1],
        [4, 1, 6, 2, 5, 3],
        [2011, 2019, 2004, 2011, 2016, 2008],
    ],
)
def test_labels_are_not_offered_as_lifetimes(labels):
    rows = zip(labels, [85, 12, 40, 230, 7, 66], "101101", strict=True)
    assert advised(refusal(lives, table("zq,tempo,status", rows))) == [{"time_column": "tempo"}]


def test_stretches_that_follow_one_another_are_offered_with_their_entries():
    rows = [(7, 0, 40, 1), (7, 40, 70, 0), (31, 0, 30, 1), (31, 30, 45, 1), (31, 45, 69, 0)]
    content = table("wagen,day1,day2,status", rows)
    (only,) = advised(refusal(lives, content))
    assert only == {"time_column": "day2", "entry_column": "day1"}
    assert lives(content, **only).entries.tolist() == [0, 40, 0, 30, 45]


def test_ages_at_entry_are_not_offered_as_lifetimes():
    content = "a,b,status\n0,40,1\n55,70,0\n0,30,1\n12,45,1\n"
    assert advised(refusal(lives, content)) == [{"time_column": "b"}]


def test_the_flag_of_the_rows_at_the_studys_last_time_marks_the_survivors():
    ends = [(week, 1) for week in (3, 9, 14, 20, 33, 41, 52)] + [(52, 0)] * 12
    rows = [f"{20 + 7 * n % 30},{week},{n % 2},{flag}" for n, (week, flag) in enumerate(ends)]
    first, *_ = advised(refusal(lives, "\n".join(["age,week,coated,leak", *rows])))
    assert first == {"time_column": "week", "event_column": "leak"}


def test_the_flag_of_the_rows_at_the_studys_last_date_marks_the_survivors():
    ends = [(day, 0) for day in range(1, 9)] + [(28, 1)] * 6
    rows = [f"{5 + 7 * n % 30},2024-02-{d:02},{n % 2},{flag}" for n, (d, flag) in enumerate(ends)]
    (warning,) = lives("\n".join(["lifetime,visto,coated,zz", *rows])).warnings
    assert advised(warning) == [{"censored_column": "zz"}, {"event_column": "none"}]


def reasons(*values):
    return table("hours,reason off", ((100 * n * n, v) for n, v in enumerate(values * 2, 1)))


def failures_among(content, options, values):
    observed = lives(content, **options).observed
    return [value for value, failed in zip(values, observed, strict=False) if failed]


@pytest.mark.parametrize(
    ("values", "readings"),
    [
        (("Seized", "Sold", "Overhaul"), [["Seized"], ["Overhaul"], ["Seized", "Overhaul"]]),
        (("Failure", "Sold", "Seized"), [["Failure"], ["Failure", "Seized"]]),
        (("Seized", '"Sold, as seen"'), [["Seized"]]),
        (("a", "b", "c", "d", "Sold"), [["a", "b", "c", "d"], ["a"], ["b"], ["c"]]),
    ],
)
def test_advice_names_its_failures_and_offers_unknown_values_both_ways(values, readings):
    content = reasons(*values)
    (warning,) = lives(content).warnings
    *rivals, _ = advised(warning)
    assert [failures_among(content, options, values) for options in rivals] == readings
    for failures in readings:
        assert f"with {' or '.join(map(repr, failures))} in column" in warning
    assert ("with commas" in warning) == (len(readings) > 1)


def test_a_misspelt_value_among_several_censored_ones_is_warned_of():
    content = reasons("Seized", "Sold", "Overhaul")
    (warning,) = lives(content, event_column="reason off", censored_value="Sold,Overhal").warnings
    assert "'overhal', which no row has" in warning


def test_a_repeated_censored_value_is_told_of_the_commas(cli):
    run = cli("survival", "-", "--censored-value", "Sold", "--censored-value", "Swapped out")
    assert "write --censored-value 'Sold,Swapped out'" in " ".join(run.stderr.split())


def flagged(header, *columns):
    return table(
        f"hours,{header}", ((100 + n * n, *row) for n, row in enumerate(zip(*columns, strict=True)))
    )


@pytest.mark.parametrize(
    "header", ["status,bearing failed", "status,seized", "status,cracked", "event,broken"]
)
def test_a_second_column_of_flags_is_warned_of(header):
    content = flagged(header, "11101101", "10010010")
    (warning,) = lives(content).warnings
    rival, *_, own = (lives(content, **options) for options in advised(warning))
    assert (rival.observed.sum(), own.observed.sum(), lives(content).observed.sum()) == (3, 6, 6)
    assert rival.warnings == own.warnings == ()


def test_the_second_column_does_without_the_censored_value_of_the_first():
    content = flagged("status,bearing failed", "22212212", "10010010")
    (warning,) = lives(content, censored_value="1").warnings
    assert "--event-column 'bearing failed' in place of your --censored-value" in warning


@pytest.mark.parametrize("values", ["100", "abb"])
def test_a_value_that_only_failures_have_is_warned_of_under_any_heading(values):
    content = flagged("event,xyz", "110000" * 8, (values + values[-1] * 3) * 8)
    (warning,) = lives(content).warnings
    assert lives(content, **advised(warning)[0]).observed.sum() == 8


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("status,sex", ["100100"]),
        ("status,approved", ["100100"]),
        ("event,treated", ["100100"]),
        ("status,seized", ["110000"]),
        ("status,survived", ["001111"]),
        ("event,mode a,mode b", ["100000", "010000"]),
        ("event,reason", [["wear", "leak", *["in service"] * 4]]),
    ],
)
def test_columns_that_are_idle_or_bear_the_flags_out_draw_no_warning(header, columns):
    assert not lives(flagged(header, "110000" * 8, *(one * 8 for one in columns))).warnings


def test_two_words_under_a_heading_of_states_are_offered_both_ways():
    content = marked("Zustand", "ausgefallen", "in Betrieb")
    (warning,) = lives(content).warnings
    assert FAILED in [lives(content, **options).observed.tolist() for options in advised(warning)]


def test_a_count_that_is_0_for_every_survivor_may_count_failures():
    content = "days,count,failed\n100,1,1\n300,1,1\n900,0,0\n900,0,0\n"
    (warning,) = lives(content).warnings
    assert lives(content, **advised(warning)[0]).observed.tolist() == [True, True, False, False]


def test_rows_that_repeat_a_unit_are_offered_as_one():
    content = "serial,hours,failed\nA7,10,1\nB2,20,0\nC9,30,1\nA7,10,1\n"
    (warning,) = lives(content).warnings
    assert lives(content, **advised(warning)[0]).times.tolist() == [10, 20, 30]


@pytest.mark.parametrize(
    ("others", "is_doubted"),
    [((0, 9, 0, 4, 0, 2, 1, 0, 3), False), ((0, 0, 25, 35, 0, 55, 65, 75, 85), True)],
)
def test_among_idle_columns_ages_at_entry_must_beat_chance(others, is_doubted):
    rows = (
        (time, 1, other, "a") for time, other in zip((8, *range(20, 100, 10)), others, strict=True)
    )
    assert bool(lives(table("hours,failed,xyz,note", rows)).warnings) is is_doubted
