"""Cells that name several machines."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit import estimate_log
from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, periods, refusal, said
from tests.files.rivals.test_row_kinds import table

WINDOW = {"window_from": at(0), "window_to": at(100)}
OUTAGES = [(["7"], 10, 12), (["7", "32"], 20, 50), (["32"], 60, 61), (["5"], 70, 74)]


def log(separator=",", outages=OUTAGES):
    rows = ((f'"{separator.join(names)}"', at(a), at(b)) for names, a, b in outages)
    return table("line,start,end", rows)


def down_times(content, **options):
    found = all_histories(content, by=("line",), **WINDOW, **options)
    return {one.group: one.down.tolist() for one in found}


@pytest.mark.parametrize("separator", [",", ", ", "; ", "|", " + ", " & ", "/"])
def test_an_outage_counts_for_each_machine_that_it_lists(separator):
    assert down_times(log(separator)) == {"7": [2, 30], "32": [30, 1], "5": [4]}


def test_the_note_says_how_to_take_each_cell_as_one_name():
    note = all_histories(log(), by=("line",), **WINDOW)[0].notes[0]
    assert down_times(log(), **advised(note)[0]) == {"7": [2], "7,32": [30], "32": [1], "5": [4]}


def test_the_advice_to_group_has_the_figures_of_the_listed_machines():
    assert "0.69 for '32'" in history(log(), **WINDOW).warnings[0]


def test_rows_are_chosen_by_each_name():
    assert history(log(), only=("line=32",), **WINDOW).down.tolist() == [30, 1]
    assert down_times(log(), only=("line=32",)) == {"32": [30, 1]}
    assert down_times(log(), exclude=("line=7",)) == {"32": [30, 1], "5": [4]}


@pytest.mark.parametrize("first", [["7"], ["5", "7"]])
def test_names_that_seldom_stand_alone_are_warned_of(first):
    content = log(outages=[(first, 10, 12), (["7", "32"], 20, 50)])
    rival, own = advised(all_histories(content, by=("line",), **WINDOW)[0].warnings[0])
    assert down_times(content, **rival)["7"] == [2, 30]
    assert down_times(content, **own)["7,32"] == [30]


@pytest.mark.parametrize(
    "names",
    [("Leeds, UK", "York, UK", "Leeds"), ("Gi0/1", "Gi1/0", "Gi1/1"), ("1/2", "2/1", "2/2")],
)
def test_a_separator_inside_a_name_makes_no_list(names):
    content = log(outages=[([name], 10 * n, 10 * n + 1) for n, name in enumerate(names)])
    found = all_histories(content, by=("line",), **WINDOW)
    assert ([one.group for one in found], "lists" in said(found[0])) == (list(names), False)


def test_a_log_of_states_may_list_machines_too():
    rows = [(0, "a;b", "up"), (4, "a", "down"), (6, "b", "down"), (7, "a;b", "up")]
    frame = pd.DataFrame([(at(h), *rest) for h, *rest in rows], columns=["time", "host", "state"])
    found = estimate_log(frame, by="host").to_frame()
    assert found["total_down"].tolist() == [3, 1]


def test_listed_outages_of_one_day_all_count():
    rows = [("a", "2024-01-02", 2), ("a|b", "2024-01-02", 3), ("b", "2024-01-02", 4)]
    content = table("line,date,downtime (h)", rows)
    assert down_times(content) == {"a": [2, 3], "b": [3, 4]}


def test_a_lost_end_is_counted_once_however_many_machines_it_lists():
    content = log().replace(f",{at(50)}", ",") + f"\n7,{at(80)},{at(81)}"
    assert "same goes" not in refusal(down_times, content)
    assert "Left out 1 outage " in said(all_histories(content, by=("line",), unknown_end="skip")[0])


@given(
    st.lists(
        st.tuples(
            st.sets(st.sampled_from("abc"), min_size=1), st.integers(0, 90), st.integers(1, 9)
        ),
        min_size=1,
        max_size=8,
    )
)
def test_lists_agree_with_a_row_for_each_name(outages):
    listed = [(sorted(names), start, start + length) for names, start, length in outages]
    apart = [([name], *edges) for names, *edges in listed for name in names]
    first, second = (
        {
            one.group: periods(one)
            for one in all_histories(log(";", rows), by=("line",), list_column=("line",), **WINDOW)
        }
        for rows in (listed, apart)
    )
    assert first == second
