import io
import json
import re

import numpy as np
import pandas as pd
import pytest

from availkit import InputError, estimate_log

LOG = """start,end
2024-01-10 00:00,2024-01-10 06:00
2024-01-31 20:00,2024-02-01 02:00
2024-02-12 00:00,2024-02-12 01:00
2024-04-01 00:00,2024-04-01 12:00
2024-04-30 18:00,
"""
WINDOW = ("--from", "2024-01-01", "--to", "2024-06-11")


@pytest.fixture
def document(cli):
    def run(text, *options):
        result = cli("estimate", "-", "--json", *options, stdin=text)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return run


def column(periods, key):
    return [period[key] for period in periods]


def test_each_month_has_its_own_time_and_failures(document):
    found = document(LOG, *WINDOW, "--every", "month", "--target", "99%")
    periods = found["periods"]
    assert column(periods, "period") == [f"2024-0{month}" for month in range(1, 7)]
    assert column(periods, "hours_down") == [10, 3, 0, 18, 744, 240]
    expected = [1 - 10 / 744, 1 - 3 / 696, 1, 1 - 18 / 720, 0, 0]
    assert column(periods, "observed") == pytest.approx(expected)
    assert column(periods, "meets_target") == [False, True, True, False, False, False]
    assert column(periods, "failures") == [2, 1, 0, 2, 0, 0]
    assert found["data"]["failures"] == 5
    assert column(periods, "is_partial") == [False] * 5 + [True]
    assert column(periods, "from")[1:] == column(periods, "to")[:-1]
    assert column(periods, "estimate")[4:] == [None, None]
    assert document(LOG, *WINDOW)["periods"] == []


@pytest.mark.parametrize(("every", "method"), [("month", "bayes"), ("quarter", "jackknife")])
def test_a_period_is_estimated_as_a_window_of_its_own_would_be(document, every, method):
    period = document(LOG, *WINDOW, "--every", every, "--method", method)["periods"][0]
    window = ("--from", period["from"], "--to", period["to"])
    alone = document(LOG, *window, "--method", method)["results"][0]
    for key in ("method", "estimate", "lower", "upper"):
        assert period[key] == alone[key]


def test_a_period_with_no_outage_is_bounded_with_the_whole_historys_repairs(document):
    march = document(LOG, *WINDOW, "--every", "month")["periods"][2]
    prior = ("--prior-mttr", "6.25", "--prior-repairs", "4")
    (alone,) = document(LOG, "--from", "2024-03-01", "--to", "2024-04-01", *prior)["results"]
    assert (march["estimate"], march["upper"]) == (1, 1)
    assert march["lower"] == pytest.approx(alone["lower"])


def test_months_begin_at_midnight_in_the_logs_zone(document):
    zone = ("--timezone", "Europe/Berlin")
    periods = document(LOG.replace("04-01 00", "03-31 23"), *WINDOW, *zone, "--every", "month")
    march = periods["periods"][2]
    assert (march["from"], march["to"]) == (
        "2024-03-01 00:00:00+01:00",
        "2024-04-01 00:00:00+02:00",
    )
    assert march["observed"] == pytest.approx(1 - 1 / 743)


def test_a_share_that_equals_the_target_meets_it(document):
    log = "start,end\n2023-04-10 00:00,2023-04-12 02:24\n"
    window = ("--from", "2023-04-01", "--to", "2023-05-01")
    (april,) = document(log, *window, "--every", "month", "--target", "0.93")["periods"]
    assert april["meets_target"] is True


@pytest.mark.parametrize("every", ["month", "quarter", "year"])
def test_the_periods_of_a_log_of_states_add_up_to_each_groups_history(every):
    rng = np.random.default_rng(0)
    days = rng.integers(1, 25, (3, 120)).cumsum(axis=1)
    log = pd.DataFrame(
        {
            "machine": np.repeat(list("abc"), 120),
            "time": pd.Timestamp("1968-11-01") + pd.to_timedelta(days.ravel(), unit="D"),
            "state": ["up", "down"] * 180,
        }
    )
    results = estimate_log(log, by="machine", every=every)
    totals = pd.DataFrame(results.periods).groupby("group")[["failures", "hours_down"]].sum()
    for name, result in results.items():
        assert list(totals.loc[name]) == [result.data.failures, result.data.total_down]
        assert {period.group for period in result.periods} == {name}
        assert result.periods[-1].period in repr(result)


def test_the_table_and_the_plot_show_the_target(cli, tmp_path):
    path = tmp_path / "history.svg"
    options = ("--every", "quarter", "--target", "99%", "--plot", path)
    printed = " ".join(cli("estimate", "-", *WINDOW, *options, stdin=LOG).stdout.split())
    assert "2024 Q1 0.99405" in printed
    assert "2024 Q2*" in printed
    assert "at least 0.99 in 1 of 2 periods" in printed
    assert "observed, below target" in path.read_text()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("up,down\n5,1\n", "--every year", "needs a log with dates, and standard input has dura"),
        ("start,end\n5,6\n9,11\n", "--every year", "has plain numbers"),
        (
            "up,down\n5,1\n",
            "--unknown-end skip",
            "--unknown-end is for a file that lists the",
        ),
        ("state,duration\nup,5\ndown,1\n", "--unknown-end open", "has durations"),
        ("time,state\n2024-01-01,up\n2024-01-05,down\n", "--unknown-end skip", "has timestamps"),
        ("t,s\n1,a\n5,b\n", "--time-column t --down-value b --unknown-end skip", "has timestamps"),
    ],
)
def test_an_option_that_does_not_suit_the_file_is_refused(cli, text, options, message):
    result = cli("estimate", "-", *options.split(), stdin=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_option_for_reading_is_not_silent_without_a_file(cli):
    result = cli("estimate", "--prior-gamma", "2,200,2,2", "--unknown-end", "skip")
    assert "--unknown-end had no effect" in result.stderr


def test_python_refuses_another_length():
    with pytest.raises(InputError, match="every must be one of month, quarter, year"):
        estimate_log(pd.DataFrame({"up": [5], "down": [1]}), every="week")


def test_a_month_that_only_inherits_an_outage_is_not_estimated_as_perfect(cli):
    log = "start,end\n2024-01-31 22:00,2024-02-25 00:00\n2024-03-10 00:00,2024-03-10 04:00\n"
    window = ("--from", "2024-01-01", "--to", "2024-04-01")
    result = cli("estimate", "-", *window, "--every", "month", "--json", stdin=log)
    february = json.loads(result.stdout)["periods"][1]
    assert february["observed"] == pytest.approx(5 / 29)
    assert (february["estimate"], february["lower"], february["upper"]) == (None, None, None)


FLEET = """machine,start,end
a,2024-01-31 08:00,2024-01-31 08:30
b,2024-03-05 08:00,2024-03-05 08:10
a,2024-05-01 11:00,2024-05-01 13:00
"""


def test_every_machine_has_its_quiet_months_as_in_a_system(document):
    options = ("--by", "machine", "--every", "month")
    periods = document(FLEET, *options)["periods"]
    own = [period for period in periods if period["group"] == "b"]
    assert column(own, "period") == [f"2024-0{month}" for month in range(1, 6)]
    assert column(own, "observed") == pytest.approx([1, 1, 1 - 10 / (31 * 24 * 60), 1, 1])
    assert periods == document(FLEET, *options, "--system", "series(a, b)")["periods"]
    frame = pd.read_csv(io.StringIO(FLEET))
    assert len(estimate_log(frame, by="machine", every="month")["b"].periods) == 5


def test_the_text_explains_a_period_without_an_estimate_and_a_system_without_periods(cli):
    across = "start,end\n2024-01-31 22:00,2024-02-01 03:00\n2024-03-05 10:00,2024-03-05 11:00\n"
    assert "A dash means" in cli("estimate", "-", "--every", "month", *WINDOW, stdin=across).stdout
    assert "dash" not in cli("estimate", "-", "--every", "year", *WINDOW, stdin=across).stdout
    system = ("--by", "machine", "--system", "series(a, b)", "--every", "month")
    assert "by month, and not the system" in cli("estimate", "-", *system, stdin=FLEET).stderr


def test_part_of_a_month_misses_only_if_the_whole_month_must(cli, document):
    # 99.9% allows 44.6 minutes in 31 days. January has 30, and May 120.
    options = ("--only", "machine=a", "--every", "month", "--target", "99.9%")
    periods = document(FLEET, *options)["periods"]
    assert periods[0]["observed"] < 0.999
    assert column(periods, "meets_target") == [None, True, True, True, False]
    printed = " ".join(cli("estimate", "-", *options, stdin=FLEET).stdout.split())
    assert "30 min undecided" in printed
    assert "in 3 of 4 periods; 1 more undecided" in printed


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        ("", [("2024-01", "--from"), ("2024-05", "--to")]),
        ("--from 2024-01-15", [("2024-05", "--to")]),
        ("--to 2024-05-20", [("2024-01", "--from")]),
        ("--from 2024-01-31T08:10 --to 2024-05-01T12:00", []),
    ],
)
def test_a_period_that_is_cut_at_an_outage_has_a_warning(document, window, expected):
    found = document(FLEET, "--by", "machine", "--every", "month", *window.split())
    pattern = r"^Observation .* so (\S+) may look worse .* with (\S+)\.$"
    assert re.findall(pattern, "\n".join(found["warnings"]), re.MULTILINE) == expected


@pytest.mark.parametrize(("until", "verdict"), [("04-01T01:00", None), ("04-30T23:30", True)])
def test_part_of_a_month_meets_the_target_only_if_the_whole_month_must(document, until, verdict):
    window = ("--from", "2024-01-01", "--to", f"2024-{until}")
    april = document(FLEET, *window, "--every", "month", "--target", "99.9%")["periods"][-1]
    assert (april["observed"], april["meets_target"]) == (1, verdict)


@pytest.mark.parametrize(("by", "count"), [((), 2), (("--by", "machine"), 4)])
def test_months_without_an_outage_need_no_estimate(cli, document, tmp_path, by, count):
    options = ("--from", "2024-06-01", "--to", "2024-08-01", "--every", "month", *by)
    found = document(FLEET, *options, "--target", "99%")
    assert (found["results"], column(found["periods"], "meets_target")) == ([], [True] * count)
    files = ("--plot", tmp_path / "history.png", "--csv", tmp_path / "all.csv")
    run = cli("estimate", "-", *options, "--target", "99%", *files, stdin=FLEET)
    assert run.exit_code == 0
    assert f"in {count} of {count} periods" in run.stdout
    assert "No result" in run.stderr


def test_python_gives_a_fleets_months_without_an_estimate():
    frame = pd.read_csv(io.StringIO(FLEET))
    options = {"window_from": "2024-06-01", "window_to": "2024-08-01", "every": "month"}
    fleet = estimate_log(frame, by="machine", **options)
    assert (len(fleet.to_frame()), len(fleet.periods), list(fleet.skipped)) == (0, 4, ["a", "b"])
    assert "No result" in repr(fleet)
    with pytest.raises(InputError, match="prior_mttr"):
        estimate_log(frame, **options)


@pytest.mark.parametrize("options", ["--every month", "--from 2024-01-01 --to 2024-05-01"])
def test_a_late_machine_gets_no_advice_that_changes_nothing(document, options):
    log = "m,time,state\na,2024-01-01,up\na,2024-02-01,down\na,2024-02-02,up\n"
    log += "b,2024-04-15,up\nb,2024-04-20,down\nb,2024-04-21,up\n"
    warnings = document(log, "--by", "m", *options.split())["warnings"]
    (unequal,) = (text for text in warnings if "different windows" in text)
    assert "--from" not in unequal
