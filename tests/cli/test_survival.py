"""availkit survival, as a user runs it."""

import json
import math
from xml.etree import ElementTree

import pytest

from availkit.analysis.survival import METHODS
from availkit.publications.printed import tables

CENSORED = "time,event\n2,1\n3,0\n5,1\n8,0\n"
GROUPS = "site,time\na,2\na,6\nb,7\nb,9\nc,1\nc,3\nc,5\n"


@pytest.fixture
def survival(cli):
    def run(text, *options):
        result = cli("survival", "-", "--json", *options, stdin=text)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run


def estimates(document):
    return [row["estimate"] for row in document["results"]]


def test_gives_the_first_two_methods_of_table_17(survival):
    table = tables()["kuo1981/17"]
    rows = "".join(f"{time},{flag}\n" for time, flag in zip(*table.inputs.values(), strict=True))
    options = ("--method", "kaplan-meier,dirichlet", "--prior-mean", 10, "--prior-weight", 1)
    document = survival(f"time,event\n{rows}", *options, "--at", ",".join(table.rows))
    printed = table.column("Method 1") + table.column("Method 2")
    assert estimates(document) == pytest.approx(printed, abs=5e-5)
    assert all(row["lower"] <= row["estimate"] <= row["upper"] for row in document["results"])


def test_without_times_it_shows_the_failures_and_the_end(survival):
    document = survival(CENSORED)
    shown = [(row["time"], row["at_risk"], row["estimate"]) for row in document["results"]]
    assert shown == [(2, 4, 0.75), (5, 2, 0.375), (8, 1, 0.375)]
    assert (document["curves"][0]["median"], document["warnings"]) == (5, [])


def test_a_column_named_censored_means_the_opposite(survival):
    assert (
        survival("time,censored\n2,0\n3,1\n5,0\n8,1\n")["results"] == survival(CENSORED)["results"]
    )


def test_every_method_runs_on_groups(survival):
    document = survival(GROUPS, "--by", "site", "--method", "all", "--censoring-mean", 9, "--at", 4)
    assert [(row["group"], row["method"]) for row in document["results"]] == [
        (group, method) for group in "abc" for method in METHODS
    ]
    last = {row["method"]: row for row in document["results"]}
    assert last["korwar-hollander"]["estimate"] == pytest.approx(0.25 * 0.75 + 0.75 / 3)
    assert last["korwar-hollander"]["lower"] is None
    assert last["ferguson"]["estimate"] == pytest.approx((math.exp(-4 / 3) + 1) / 4)
    assert sum("reconstructed" in curve["description"] for curve in document["curves"]) == 9


def test_all_says_what_it_leaves_out(survival):
    left_out = [
        warning.split(":")[0] for warning in survival(CENSORED, "--method", "all")["warnings"]
    ]
    assert left_out == [
        f"Left out {m}" for m in ("ferguson", "korwar-hollander", "known-censoring")
    ]


def test_row_chooses_the_unit(survival):
    # The unit in row 2 failed at 2, and the guess at 4 from the others is 2/3 times 4/3.
    document = survival(CENSORED, "--method", "phadia", "--row", 2, "--at", 4)
    assert estimates(document) == pytest.approx([8 / 9 / 2])


def test_inclusive_censoring_by_option_or_column(survival):
    tied = "time,event\n1,1\n1,0\n2,1\n"
    marked = "time,event,inclusive\n1,1,0\n1,0,1\n2,1,0\n"
    assert estimates(survival(tied, "--at", 1)) == pytest.approx([2 / 3])
    assert estimates(survival(tied, "--at", 1, "--inclusive")) == [0.5]
    assert estimates(survival(marked, "--at", 1)) == [0.5]


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (CENSORED, ("--at", 9), "not defined beyond 8"),
        (CENSORED, ("--at", 1), "have no width"),
        (CENSORED, ("--prior-mean", 5), "--prior-mean had no effect"),
        ("time,event\n4,0\n", (), "nothing failed"),
        ("g,time,event\na,4,0\nb,2,1\n", ("--by", "g", "--method", "dirichlet"), "whole file, 6"),
    ],
)
def test_warnings(survival, text, options, warning):
    assert any(warning in line for line in survival(text, *options)["warnings"])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,event\n2,1\n3,2\n", (), "--censored-value"),
        ("time\n2\n-3\n", (), "row 3"),
        ("time,event\n4,0\n", ("--method", "dirichlet"), "give one with --prior-mean"),
        (CENSORED, ("--method", "ferguson"), "no censored times (rows 3, 5)"),
        (CENSORED, ("--method", "korwar-hollander"), "--by"),
        (CENSORED, ("--method", "known-censoring"), "--censoring-mean"),
        (CENSORED, ("--method", "phadia", "--row", 9), "no lifetime in row 9"),
        (CENSORED, ("--method", "dirichlit"), "dirichlet"),
        (CENSORED, ("--at", "inf"), "finite"),
        (CENSORED, ("--level", 95), "--level"),
        (CENSORED, ("--plot", "curves.doc"), ".png"),
    ],
)
def test_refusals(cli, text, options, message):
    result = cli("survival", "-", *options, stdin=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_table_keeps_a_high_chance_from_looking_certain(cli):
    result = cli("survival", "-", "--at", 1, stdin="time,event,count\n1,1,1\n2,0,199999\n")
    assert result.stdout.splitlines()[-1].split()[:3] == ["1", "200,000", "0.9999950"]


def test_the_plot_names_each_group_as_written(cli, tmp_path):
    text = GROUPS.replace("a,", "<$x$ & y>,")
    options = ("--by", "site", "--method", "km,korwar-hollander", "--plot", tmp_path / "curves.svg")
    assert cli("survival", "-", *options, stdin=text).exit_code == 0
    drawing = options[-1].read_text()
    assert ElementTree.fromstring(drawing).tag.endswith("svg")
    for text in ("&lt;$x$ &amp; y&gt;", "korwar-hollander, reconstructed"):
        assert text in drawing


LATE = "start,stop,event\n0,4,1\n0,9,0\n0,11,1\n6,13,1\n7,15,0\n"


def test_late_entry_sets_the_units_at_risk(survival):
    document = survival(LATE, "--at", "4,7,8,12")
    assert [row["at_risk"] for row in document["results"]] == [3, 3, 4, 2]
    assert estimates(document) == pytest.approx([2 / 3, 2 / 3, 2 / 3, 4 / 9])
    assert not document["warnings"]
    assert estimates(survival(LATE, "--at", 4, "--entry-column", "none")) == [0.8]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "kaplan-meier"])
def test_a_method_that_cannot_use_late_entry_says_so(cli, survival, method):
    result = cli("survival", "-", "--method", method, stdin=LATE)
    assert result.exit_code == 2
    assert "it takes no late entry (rows 5, 6)" in result.stderr
    assert f"Left out {method}: it takes no late" in str(survival(LATE, "--method", "all"))


def test_a_unit_that_leaves_before_it_enters_is_refused_by_row(cli):
    result = cli("survival", "-", stdin="start,stop\n0,4\n8,5\n")
    assert result.exit_code == 2
    assert "row 3: the unit enters at 8" in result.stderr


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("2,5,1\n3,9,0\n", "for units that lasted until 2"),
        ("0,5,1\n5,9,0\n", "is 0 from 5"),
        ("0,4,1\n0,5,0\n7,9,0\n", "nothing fails from 5 to 7"),
    ],
)
def test_ages_with_no_unit_at_risk_get_a_warning(survival, rows, warning):
    (only,) = survival(f"start,stop,event\n{rows}")["warnings"]
    assert warning in only


def test_rounding_breaks_no_tie_between_rows_or_with_a_time_asked_for(survival):
    rows = f"{1.1 + 2.2!r},1\n3.3,0\n{4.4 + 2.2!r},1\n9,0\n"
    document = survival(f"time,event\n{rows}", "--at", "3.3,6.6")
    assert estimates(document) == [0.75, 0.375]
    assert "rounding alone were taken as tied (rows 2, 3)" in document["notes"][-1]
