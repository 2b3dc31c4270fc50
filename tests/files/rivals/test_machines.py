"""Machines under headings that no list has."""

import numpy as np
import pandas as pd
import pytest

from availkit import estimate_log
from scripts.idle_columns import KINDS, disturbances
from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, periods, refusal, said
from tests.files.rivals.test_row_kinds import table


def fleet(names, seed=0):
    """Each machine is down for a tenth of the first 700 hours, and never twice at once."""
    rng = np.random.default_rng(seed)
    return [
        (name, at(start), at(start + 7), rng.choice(["belt", "door", "motor"]))
        for name in names
        for start in (70 * np.arange(10) + rng.integers(0, 60, 10)).tolist()
    ]


@pytest.mark.parametrize("heading", ["aufzug", "Standort", "x", "Product"])
def test_a_column_within_which_overlaps_vanish_names_the_machines(heading):
    content = table(
        f"{heading},start,end,what", fleet(["Nord", "Süd", "Ost", "West", "Hof", "Turm"])
    )
    (warning,) = history(content).warnings
    rival, own = advised(warning)
    found = all_histories(content, **rival)
    assert rival["by"] == (heading,)
    assert [one.down.sum() for one in found] == [70] * 6
    assert len({one.up.sum() for one in found}) == 1
    assert f"{found[0].up.sum() / (found[0].up.sum() + 70):.4f}".rstrip("0") in warning
    confirmed = history(content, **own)
    assert (periods(confirmed), confirmed.warnings) == (periods(history(content)), ())


def test_machines_that_together_are_never_up_are_refused():
    rows = [(f"{n % 12} High Street", at(2 * n), at(2 * n + 9)) for n in range(48)]
    content = table("lift,start,end", rows)
    (rival,) = advised(refusal(history, content))
    assert [one.down.sum() for one in all_histories(content, **rival)] == [36] * 12


def test_overlaps_that_nothing_explains_are_warned_of():
    content = table("start,end", (row[1:3] for row in fleet("abcdefghijkl")))
    (warning,) = history(content).warnings
    assert advised(warning) == [{"by": ("none",)}]


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("kran", ("K1", "K2")),
        ("hoist", ("Hoist A", "Hoist B")),
        ("ziel", ("a.example.org", "b.example.org")),
        ("kiln no", ("7", "9")),
    ],
)
def test_values_that_recur_like_names_are_warned_of(heading, names):
    rows = [(names[n % 2], at(10 * n), at(10 * n + 1 + n)) for n in range(6)]
    for content in (
        table(f"{heading},start,end", rows),
        table(f"{heading},up,down", ((row[0], 50 + 9 * n % 7, 3) for n, row in enumerate(rows))),
    ):
        (warning,) = history(content).warnings
        assert advised(warning)[0]["by"] == (heading,)


@pytest.mark.parametrize("heading", ["Priority", "WORKTYPE", "error_code", "Shift no"])
def test_traits_of_events_are_no_machines(heading):
    rows = [(f"P{n % 2}", at(10 * n), at(10 * n + 1 + n)) for n in range(6)]
    assert not history(table(f"{heading},start,end", rows)).warnings


def test_outages_that_never_meet_are_one_machines():
    rows = [(f"Z{n % 3}", at(6 * n + n % 4), at(6 * n + n % 4 + 1)) for n in range(120)]
    assert not history(table("zq,start,end", rows)).warnings


def test_machines_that_take_turns_in_a_log_of_checks():
    rows = [
        (f"{at(hour)}:0{second}", name, "down" if hour == 2 + second else "up")
        for hour in range(9)
        for second, name in enumerate(("Shop", "Blog", "Wiki"))
    ]
    content = table("time,what,state", rows)
    rival, _ = advised(history(content).warnings[0])
    assert [one.down.tolist() for one in all_histories(content, **rival)] == [[1]] * 3


def test_the_advice_for_events_gives_every_machine_the_whole_window():
    rows = [(0, "a", "raised"), (1, "a", "cleared"), (8, "b", "raised"), (10, "b", "cleared")]
    content = table("time,node,event", ((at(hour), *rest) for hour, *rest in rows))
    rival, _ = advised(history(content).warnings[0])
    assert [periods(one) for one in all_histories(content, **rival)] == [([9], [1]), ([8], [2])]


def test_a_lost_end_that_only_pooling_shows_is_advised_with_the_groups():
    rows = [("a", at(0), at(1)), ("a", at(5), ""), ("b", at(2), at(3)), ("b", at(8), at(10))]
    content = table("pump,start,end", rows)
    a, _ = all_histories(content, **advised(refusal(history, content))[0])
    assert periods(a) == ([4], [1, 5])


def test_a_refusal_by_the_method_repeats_the_doubt(cli):
    rows = [
        (at(h), name, "up" if name == "a" or h < 2 else "down") for h in range(5) for name in "ab"
    ]
    run = cli("estimate", "-", stdin=table("time,host,state", rows))
    assert (run.exit_code, "--by host" in run.stderr) == (2, True)


@pytest.mark.parametrize("kind", KINDS)
def test_idle_columns_change_nothing(kind):
    assert not disturbances(kind, 60, seed=0)


def test_sites_of_which_one_is_never_up():
    sites = {"https://a.example": "up", "https://b.example": "down"}
    rows = [(at(hour), *site) for hour in range(4) for site in sites.items()]
    assert "--by Seite" in history(table("time,Seite,state", rows)).warnings[0]


def test_numbered_machines_whose_own_outages_overlap_too():
    rng = np.random.default_rng(0)
    rows = [
        (rng.integers(30), at(hour), at(hour + 9)) for hour in rng.integers(0, 700, 400).tolist()
    ]
    content = table("equip,outagedate,returntoservice", rows)
    assert "--by equip" in said(history(content))


def test_in_python_the_rows_may_be_said_to_belong_together():
    frame = pd.DataFrame({"pump": list("abab"), "up": [50, 70, 20, 90], "down": [1, 2, 3, 1]})
    doubted, confirmed = (estimate_log(frame, by=by) for by in (None, "none"))
    assert doubted.estimate == confirmed.estimate
    assert doubted.warnings[1:] == confirmed.warnings


#: One machine's changes: the hour, whether it is down, and whether it is being serviced.
SERVICED = [(0, 0, 0), (10, 1, 1), (11, 0, 0), (30, 0, 1), (31, 0, 0), (40, 1, 0), (42, 0, 0)]


def serviced(no, yes, heading="service"):
    rows = ((at(h), ("up", "down")[down], (no, yes)[flag]) for h, down, flag in SERVICED)
    return table(f"time,state,{heading}", rows)


@pytest.mark.parametrize("flags", [("FALSE", "TRUE"), ("no", "yes"), ("N", "Y"), ("off", "on")])
@pytest.mark.parametrize("heading", ["Service", "pump"])
def test_flags_name_no_machines_whatever_their_heading(flags, heading):
    one = history(serviced(*flags, heading))
    assert (periods(one), one.warnings) == (([10, 29], [1, 2]), ())


@pytest.mark.parametrize("values", [(0, 1), ("auto", "manual"), ("X", "Y")])
def test_rows_that_are_said_to_be_one_machines_are_not_divided(values):
    content = serviced(*values)
    system = history(content)
    assert periods(system) == ([10, 10], [20, 2])
    assert "not used" not in said(system)
    one = history(content, **advised(system.warnings[0])[-1])
    assert (periods(one), one.warnings) == (([10, 29], [1, 2]), ())
    assert "The reading used here gives 2 failures, 20 hours up" in system.warnings[0]


def test_machines_that_plainly_take_turns_are_not_advised_to_be_one():
    rows = [
        (f"{at(hour)}:0{second}", name, "down" if (hour, name) == (3, "a") else "up")
        for hour in range(9)
        for second, name in enumerate("ab")
    ]
    content = table("time,host,state", rows)
    assert advised(history(content).warnings[0]) == [{"by": ("host",)}]
    assert "lets one's up end another's outage" in history(content, by=("none",)).warnings[0]


def alarms(heading, length=lambda minutes: f"0 days {minutes // 60:02}:{minutes % 60:02}:00"):
    """Two machines' alarms: many brief ones, within long ones that leave no time between."""
    rng = np.random.default_rng(0)
    rows = []
    for name in (21, 22):
        starts = [(600 * n + name, 700 + n + name, 90 + n % 3) for n in range(20)]
        starts += [(40 * n + name, rng.integers(1, 30), n % 9) for n in range(300)]
        for start, minutes, code in starts:
            edges = np.datetime64("2024-01-01T00:00") + np.array([start, start + minutes])
            rows.append((name, code, *edges, length(minutes), "ok" if code > 9 else "pitch"))
    return table(f"{heading},code,start,end,span,was", rows)


@pytest.mark.parametrize("heading", ["turbine_num", "id_turbine", "wt no"])
@pytest.mark.parametrize("length", [None, str, "{} min".format])
def test_neither_lengths_nor_alarm_codes_are_offered_as_machines(heading, length):
    content = alarms(heading, length) if length else alarms(heading)
    window = {"window_from": at(0), "window_to": at(220)}
    assert advised(history(content, **window).warnings[0])[0]["by"] == (heading,)
    for options in ({}, {"exclude": ("was=ok",)}):
        message = said(all_histories(content, by=(heading,), **options)[0])
        assert all(one.get("by") in (None, ("none",)) for one in advised(message))


def incidents(firsts, *, queued=0.0):
    """Each supplier's come at random from its first hour on. A share wait for the one before."""
    rng, rows = np.random.default_rng(0), []
    for name, first in zip(("north", "east", "west"), firsts, strict=True):
        start = first * 60
        while (start := start + int(rng.exponential(1500)) + 200 * (rng.random() < queued)) < 6e5:
            rows.append(
                (name, *(np.datetime64("2024-01-01T00:00") + np.array([start, start + 200])))
            )
    return table("wer,start,end", rows)


def test_overlaps_need_not_vanish_if_they_are_far_fewer_than_by_chance():
    (warning,) = history(incidents([0, 0, 0], queued=0.5)).warnings
    assert [one["by"] for one in advised(warning)] == [("wer",), ("none",)]


def test_machines_that_enter_service_late_keep_their_own_windows():
    (warning,) = history(incidents([0, 2000, 5000])).warnings
    assert advised(warning) == [{"by": ("wer",)}, {"by": ("none",)}]


def test_overlaps_that_any_column_would_part_are_no_evidence():
    assert not history(incidents([0, 0, 0])).warnings


def daily_stops():
    """Days and lengths of two machines' stops, several on most days."""
    rng = np.random.default_rng(0)
    days = np.sort(rng.integers(0, 31, 200)).tolist()
    rows = ((at(24 * d)[:10], f"ST-{rng.integers(2)}", round(rng.exponential(40))) for d in days)
    return table("date,puesto,minutes", rows)


def test_outages_with_no_time_of_day_do_not_keep_apart_as_one_machines_do():
    (doubt,) = (w for w in history(daily_stops()).warnings if "puesto" in w)
    assert len(all_histories(daily_stops(), **advised(doubt)[0])) == 2


def test_up_times_that_spreading_made_are_not_tested(cli):
    output = cli("estimate", "-", "--by", "none", stdin=daily_stops()).output
    output = " ".join(output.split())
    assert "evenly spread" in output
    assert "come in runs" not in output
    assert "fits the up times badly" not in output


def test_a_name_that_recurs_at_several_sites_needs_the_site_too():
    rows = fleet([f"{site},{unit}" for site in ("Ely", "Rye", "Wem", "Ayr") for unit in "ABCDE"])
    content = table("ort,unit,start,end,what", rows)
    (warning,) = history(content).warnings
    both, alone, _ = advised(warning)
    found = all_histories(content, **both)
    assert (sorted(both["by"]), len(alone["by"])) == (["ort", "unit"], 1)
    assert [(one.down.sum(), one.warnings) for one in found] == [(70, ())] * 20


def test_a_repair_that_outlasts_the_log_does_not_lengthen_every_machines_window():
    content = table(
        "pump,start,end,what", [*fleet("abc"), ("d", at(650), "2024-12-01 00:00", "motor")]
    )
    warning, *_ = history(content).warnings
    *others, _ = all_histories(content, **advised(warning)[0])
    assert all(650 < one.up.sum() + one.down.sum() < 700 for one in others)
    assert [len(one.down) for one in others] == [10] * 3


def test_machines_whose_outages_are_listed_in_stages_are_still_advised():
    rows = [
        (name, at(start + step), at(start + step + 1))
        for shift, name in enumerate("abc")
        for start in range(3 * shift, 90, 9)
        for step in range(6)
    ]
    content = table("pump,start,end", rows)
    found = all_histories(content, **advised(refusal(history, content))[0])
    assert [one.down.tolist() for one in found] == [[6] * 10] * 3


def test_rows_that_are_up_and_down_at_once_are_several_machines():
    rows = [
        (f"https://{name}.example.org", at(hour), said)
        for hour in (0, 1, 5, 6, 13, 15, 24)
        for name, said in zip("abcd", ["page loads", "page is marked down"] * 2, strict=True)
    ]
    content = table("ziel,zeit,meldung", rows)
    (rival,) = advised(refusal(history, content))
    assert [one.down.sum() for one in all_histories(content, **rival)] == [0, 24, 0, 24]
