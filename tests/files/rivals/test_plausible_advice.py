"""Advice must pass the tests of contents itself. Where none does, none is given."""

import numpy as np
import pytest

from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, periods, refusal
from tests.files.rivals.test_machines import alarms
from tests.files.rivals.test_row_kinds import FAILS, PROBED, table

LACK = "--state-column COLUMN"


def readings(heading, values):
    return table(f"czas,{heading}", ((at(hour), value) for hour, value in enumerate(values)))


def drawn(values, shares=None):
    return np.random.default_rng(0).choice(values, 200, p=shares).tolist()


@pytest.mark.parametrize("heading", ["Ping", "ping_ms", "response time", "xyz"])
@pytest.mark.parametrize(
    "values",
    [
        drawn(range(30, 38)),
        drawn([32, 33], [0.9, 0.1]),
        drawn([1, 2, 3, 4, 17], [0.8, 0.1, 0.04, 0.03, 0.03]),
        drawn([1, 2, 3]),
        drawn([1.1, 1.7, 2.4]),
    ],
)
def test_measurements_are_offered_neither_as_states_nor_as_outages(heading, values):
    message = refusal(history, readings(heading, values))
    assert (advised(message), LACK in message, "cannot be read" in message) == ([], True, False)


def test_words_that_flicker_are_no_states():
    assert not advised(refusal(history, readings("sky", drawn(["dry", "rain", "snow"]))))


@pytest.mark.parametrize("failed", ["timeout", "", -1])
def test_a_check_that_measured_nothing_is_the_one_that_failed(failed):
    content = readings("Ping", (failed if fails else 30 + h % 5 for h, fails in enumerate(FAILS)))
    (rival,) = advised(refusal(history, content))
    assert periods(history(content, **rival)) == PROBED


def test_a_measurement_that_is_named_as_the_state_is_doubted():
    content = readings("Ping", drawn(range(30, 38)))
    message = refusal(history, content, state_column="Ping")
    assert (advised(message), "--down-value VALUE" in message) == ([], True)
    (warning,) = history(content, state_column="Ping", up_value=("33",)).warnings
    assert "as measurements do" in warning


def test_codes_that_last_are_states_under_any_heading():
    content = readings("xyz", np.repeat([40, 12, 40, 13, 40, 17, 40], [9, 2, 9, 3, 9, 1, 9]))
    one = history(content, state_column="xyz", up_value=("40",))
    assert (periods(one), one.warnings) == (([9, 9, 9, 8], [2, 3, 1]), ())


def pings(ttl):
    """Each is sent as the one before comes back, in nanoseconds."""
    sent = 1_700_000_000 * 10**9 + 15_000_000 * np.arange(12)
    rows = (("h", "Success", ttl[n % len(ttl)], t, t + 14_990_000) for n, t in enumerate(sent))
    return table("to,reply_kind,ttl,time_sent,time_received", rows)


@pytest.mark.parametrize("ttl", [[116], [116, 116, 117]])
def test_checks_that_all_succeed_show_no_failure(ttl):
    one = history(pings(ttl))
    assert (one.up_censored.tolist(), one.down.size) == ([True], 0)


def test_a_constant_word_for_up_does_not_silence_another_column():
    rows = (
        (at(h), f"{at(h)}:02", "OK", "rot" if fails else "grün") for h, fails in enumerate(FAILS)
    )
    content = table("start,end,a,b", rows)
    assert PROBED in [
        periods(history(content, **one)) for one in advised(refusal(history, content))
    ]


def test_a_refused_reading_is_not_advised_after_all():
    message = refusal(history, pings([116]).replace("Success", "x"))
    assert (advised(message), LACK in message) == ([], True)


def test_response_times_at_any_pace_are_no_outages():
    content = table("when,Ping_ms", ((at(h), 40 + h) for h in (0, 1, 9, 12, 40)))
    assert not advised(refusal(history, content))


def test_no_reason_for_an_outage_is_offered_as_the_state_that_is_up():
    reasons = ["Connection Timeout"] * 3 + ["Unavailable", "Not Found", "Connection Timeout"] * 2
    rows = ((at(h * h + h), reason, f"{h + 1} min") for h, reason in enumerate(reasons * 2))
    (only,) = advised(refusal(history, table("czas,powod,ile", rows)))
    assert only == {"start_column": "czas", "duration_column": "ile"}


def test_the_time_of_an_export_is_no_end():
    rows = ((h % 2, at(40 * h), at(700), at(700)) for h in range(9))
    assert not advised(refusal(history, table("pump,quand,created_at,updated_at", rows)))


def test_a_state_goes_before_the_code_that_details_it():
    cycle = [
        (0, 0, 40),
        (8, 0, 3),
        (0, 1, 1),
        (0, 0, 20),
        (9, 1, 2),
        (0, 1, 1),
        (0, 2, 1),
        (7, 2, 1),
    ]
    hours = np.cumsum([0, *(row[2] for row in cycle * 3)]).tolist()
    rows = ((at(h), sub, main) for h, (main, sub, _) in zip(hours, cycle * 3, strict=False))
    first = advised(refusal(history, table("time,sub status,main status", rows)))[0]
    assert first["state_column"] == "main status"


def test_the_advice_for_alarms_leaves_out_those_that_say_ok():
    content = alarms("turbine_num")
    (rival,) = advised(refusal(history, content))
    assert (rival["by"], rival["exclude"]) == (("turbine_num",), ("was=ok",))
    assert all(one.up.sum() > one.down.sum() for one in all_histories(content, **rival))
    warning = all_histories(content, by=("turbine_num",))[0].warnings[0]
    assert advised(warning)[0] == {"exclude": ("was=ok",)}


def test_only_the_last_stage_of_an_incident_is_offered_as_its_end():
    rows = [
        (at(h), at(h + (n == 3)), at(h + 1) if n % 2 else "", at(h + 2 + n), at(h + 2 + n))
        for n, h in enumerate(range(0, 400, 40))
    ]
    content = table("start_ts,triage,mitigation,resolved_ts,close_ts", rows)
    offers = advised(refusal(history, content))
    assert {one["end_column"] for one in offers} == {"resolved_ts"}
    assert history(content, **offers[0]).down.tolist() == list(range(2, 12))


def test_a_list_of_columns_that_is_cut_off_begins_with_the_times():
    headings = ",".join(f"note {letter}" for letter in "abcdefghijklm")
    rows = ((*"x" * 13, at(h), at(h + 1), at(h + 3)) for h in (0, 9, 40))
    assert "columns are 'p', 'q', 'r', 'note a'" in refusal(
        history, table(f"{headings},p,q,r", rows)
    )


def repairs(lengths):
    rows = (
        (at(10 * n * n + 20 * n), 7001 + 13 * n, 10 + n % 3, length, 40 * (n == 2))
        for n, length in enumerate(lengths)
    )
    return table("kiedy,zgl,strefa,ile,kabel", rows)


def test_lengths_among_other_numbers_are_offered_in_each_likely_unit():
    content = repairs([3, 1.5, 6, 0.75, 4.5])
    message = refusal(history, content)
    hours, minutes = (history(content, **one) for one in advised(message))
    assert hours.down.tolist() == [3, 1.5, 6, 0.75, 4.5]
    assert minutes.down == pytest.approx(hours.down / 60)
    assert "--duration-column in place of" in message


@pytest.mark.parametrize("named", [{}, {"start_column": "kiedy", "duration_column": "ile"}])
def test_a_negative_length_is_offered_to_be_left_out(named):
    content = repairs([3, '"-3,5"', 6, '"0,75"', 5, '"2,5"'])
    first = advised(refusal(history, content, **named))[0]
    assert history(content, **named, **first).down.tolist() == [3, 6, 0.75, 5, 2.5]


def test_many_negative_lengths_are_no_slips():
    message = refusal(
        history, repairs([3, -1, -1, 2.5]), start_column="kiedy", duration_column="ile"
    )
    assert (advised(message), "correct it or remove the row" in message) == ([], True)


def test_beside_states_a_number_with_no_unit_is_no_length():
    rows = ((at(h * h + h), (0, 8)[h % 2], 1.5 + h) for h in range(12))
    offers = advised(refusal(history, table("czas,main status,xyz", rows)))
    assert not any("duration_column" in one for one in offers)


def test_what_each_machine_always_has_is_not_its_state():
    rows = [
        (name, fuel, at(start + step), at(start + step + 1))
        for name, fuel in zip("abc", ("wind", "wind", "gas"), strict=True)
        for start in range(0, 90, 9)
        for step in range(6)
    ]
    first, *_ = all_histories(table("unit,fuel,start,end", rows), by=("unit",))
    assert advised(first.warnings[0]) == [{"state_column": "none"}]


def test_a_word_that_only_opens_runs_of_checks_is_not_down():
    hours = [*range(9), *range(20, 29)]
    content = table("czas,co", ((at(h), "BOOT" if h in (0, 20) else "alive") for h in hours))
    (rival,) = advised(refusal(history, content))
    assert rival["exclude"] == ("co=BOOT",)
    late = table("czas,co", ((at(h), "zzz" if h == 20 else "alive") for h in hours))
    assert advised(refusal(history, late))[0]["down_value"] == ("zzz",)


@pytest.mark.parametrize(("up", "down"), [("green", "red"), (1, 0)])
def test_a_result_that_is_always_ok_gives_way_to_a_column_that_changes(up, down):
    rows = [(at(h), "OK", down if h in (20, 41) else up) for h in range(60)]
    content = table("timestamp,result,leitung", rows)
    (warning,) = history(content).warnings
    rival, own = advised(warning)
    assert periods(history(content, **rival)) == ([20, 20, 17], [1, 1])
    assert not history(content, **own).warnings


def test_a_result_that_is_always_ok_stands_beside_idle_columns():
    rows = zip(map(at, range(200)), drawn(["yes", "no"]), drawn(range(30, 38)), strict=True)
    assert not history(table("timestamp,cached,ping,result", ((*r, "OK") for r in rows))).warnings


def test_checks_that_say_recovered_once_are_no_events():
    states = ["connected"] * 4 + ["offline"] * 3 + ["recovered"] + ["connected"] * 4
    one = history(table("timestamp,status", ((at(h), s) for h, s in enumerate(states))))
    assert (periods(one), one.warnings) == (([4, 4], [3]), ())
