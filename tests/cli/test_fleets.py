"""Many groups at once: the same numbers as one at a time, on one screen, and all in a CSV file."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

from availkit import InputError, estimate, estimate_log, kaplan_meier

MACHINES = 60


@pytest.fixture
def cycles():
    """Machines of a few lengths. Some have censoring, zeros, constant times or a trend."""
    rng, frames = np.random.default_rng(0), []
    for number in range(MACHINES):
        count = [1, 3, 14, 14, 14][number % 5]
        up, down = rng.exponential(100, count), rng.lognormal(0, 2, count)
        censored = np.arange(count) == (count - 1 if number % 3 else number % 4)
        if number % 7 == 0:
            down[0] = 0
        if number % 11 == 2:
            up[:], down[:] = 50, 1
        if number % 13 == 3:
            up, down = np.sort(up), np.sort(down)
        columns = {"up": up, "down": down, "up_censored": censored * (number % 2)}
        frames.append(pd.DataFrame({"machine": f"m{number}", **columns}))
    return pd.concat(frames, ignore_index=True)


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "options",
    [
        {"target": 0.9},
        {"method": "all", "side": "lower", "target": 0.9},
        {"method": ["bayes", "mle"], "at": [0, 3], "target": 0.9, "prior_mttr": 2},
        {"method": ["jackknife", "lognormal-jackknife"], "group_size": 2, "winsorize": 1},
        {"method": ["bayes", "mle"], "up_shape": 2, "at": [20]},
    ],
)
def test_a_machine_in_a_fleet_has_the_result_that_it_has_alone(cycles, options):
    if "up_shape" in options:
        # These curves are slow, and three machines of one batch suffice.
        cycles = cycles[cycles.machine.isin(["m4", "m8", "m22"])]
    # In a larger fleet, no nonparametric result is added.
    cycles = cycles[cycles.machine.isin(cycles.machine.unique()[:40])]
    fleet = estimate_log(cycles, by="machine", **options)
    for name, own in cycles.groupby("machine"):
        if name in fleet.skipped:
            with pytest.raises(InputError):
                estimate(own.up, own.down, up_censored=own.up_censored, **options)
            continue
        ours = fleet[name]
        methods = {"method": list(ours)} if "method" in options else {}
        alone = estimate(own.up, own.down, up_censored=own.up_censored, **options | methods)
        pd.testing.assert_frame_equal(ours.to_frame(), alone.to_frame(), rtol=1e-9, atol=0)
        for one, other in (
            zip(ours.values(), alone.values(), strict=True) if methods else [(ours, alone)]
        ):
            assert one.warnings == other.warnings


def test_added_results_follow_all_that_were_asked_for(cli, cycles):
    def document(*options):
        run = cli("estimate", "-", "--by", "machine", "--json", *options, stdin=cycles.to_csv())
        return json.loads(run.stdout)

    default, asked = document(), document("--method", "bayes")["results"]
    assert default["results"][: len(asked)] == asked
    added = default["results"][len(asked) :]
    assert {(row["method"], row["added"]) for row in added} == {("jackknife", True)}
    assert {group["stable"] for group in default["groups"]} == {True, False, None}
    assert default["data"]["stable"] is False


def test_a_large_fleet_prints_its_worst_machines_and_saves_all(cli, cycles, tmp_path):
    path = tmp_path / "all.csv"
    options = ("--by", "machine", "--method", "bayes", "--csv", path)
    run = cli("estimate", "-", *options, stdin=cycles.to_csv(index=False))
    saved, results = read_rows(path), estimate_log(cycles, by="machine")
    assert [row["group"] for row in saved] == [f"m{number}" for number in range(MACHINES)]
    estimates = {row["group"]: float(row["estimate"]) for row in saved if row["estimate"]}
    assert estimates == pytest.approx({name: one.estimate for name, one in results.items()})
    assert all("No result" in row["warnings"] for row in saved if not row["estimate"])
    printed = [word for line in run.stdout.splitlines() for word in line.split()[:1]]
    assert [word for word in printed if word in estimates] == sorted(estimates, key=estimates.get)[
        :20
    ]

    warnings = [" ".join(text.split()) for text in run.stderr.split("Warning: ")]
    (misfit,) = (text for text in warnings if "down times badly" in text)
    count = sum("down times badly" in row["warnings"] for row in saved)
    assert misfit.endswith(f"({count - 1} more like it)")


@pytest.mark.parametrize("command", ["estimate", "survival"])
def test_a_spreadsheet_keeps_every_label_as_text(cli, tmp_path, command):
    risky = ["=1+1", "+a", "-b", "@c", "007", "1e5", "3/4", "SEPT2", "true"]
    plain = ["Ölpumpe", "a;=1", 'say "x"', "Mark 2"]
    columns = {"up": 9, "down": 1} if command == "estimate" else {"time": 9}
    text = pd.DataFrame({"machine": risky + plain, **columns}).to_csv(index=False)
    path = tmp_path / "out.csv"
    assert cli(command, "-", "--by", "machine", "--csv", path, stdin=text).exit_code == 0
    assert [row["group"] for row in read_rows(path)] == [f"'{name}" for name in risky] + plain
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert '"a;=1"' in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["estimate", "survival"])
def test_the_csv_file_never_replaces_the_data(cli, tmp_path, command):
    path = tmp_path / "data.csv"
    path.write_text("up,down,time\n9,1,3\n")
    assert "is being read" in cli(command, path, "--csv", path).stderr
    assert "no folder" in cli(command, path, "--csv", tmp_path / "none" / "out.csv").stderr
    assert path.read_text() == "up,down,time\n9,1,3\n"


def test_groups_outside_the_window_share_one_warning(cli):
    log = "machine,start,end\n" + "".join(f"m{i},{10 * i},{10 * i + 1}\n" for i in range(30))
    options = ("--by", "machine", "--from", "275", "--json")
    warnings = json.loads(cli("estimate", "-", *options, stdin=log).stdout)["warnings"]
    (idle,) = (text for text in warnings if "no outage in the window" in text)
    assert "(28 groups)" in idle


def test_survival_prints_the_worst_groups_and_saves_all(cli, tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "all.csv"
    lives = pd.DataFrame({"lot": np.arange(MACHINES).repeat(25), "time": rng.exponential(9, 1500)})
    lives["lot"] = "lot" + lives.lot.astype(str)
    curves = {lot: kaplan_meier(own.time) for lot, own in lives.groupby("lot")}
    text = lives.to_csv(index=False)
    run = cli("survival", "-", "--by", "lot", "--csv", path, stdin=text)
    printed = [line.split()[0] for line in run.stdout.splitlines() if line.startswith("lot")]
    assert printed == sorted(curves, key=lambda lot: curves[lot].median)[:20]
    saved = read_rows(path)
    rows = json.loads(cli("survival", "-", "--by", "lot", "--json", stdin=text).stdout)["results"]
    assert [float(row["lower"]) for row in saved] == [row["lower"] for row in rows]
    assert len(saved) == len(lives)
    late = cli("survival", "-", "--by", "lot", "--at", "500", stdin=text)
    assert late.stderr.count("Warning") == 1
    assert f"({MACHINES - 1} more like it)" in late.stderr


@pytest.mark.parametrize("healthy", [1, 50])
@pytest.mark.parametrize("broken", [1, 25])
def test_a_machine_with_no_estimate_still_shows_its_observed_share(cli, healthy, broken):
    log = ["machine,start,end", "idle,2023-06-01,2023-06-02"]
    log += [f"ok{i},2024-01-02,2024-01-03" for i in range(healthy)]
    log += [f"broken{i},2024-01-03," for i in range(broken)]
    options = ("--by", "machine", "--from", "2024-01-01", "--to", "2024-01-11", "--at", "5")
    run = cli("estimate", "-", *options, stdin="\n".join(log))
    assert run.exit_code == 0, run.stderr
    printed = " ".join(run.stdout.split())
    is_alone = healthy > 1 and broken > 1
    assert ("broken0 0.2000 1" if is_alone else "broken0 - - - - 0.2000 1 - -") in printed
    assert ("idle - - - - 1 0 - -" in printed) == (healthy == 1)
    assert ("ok0 0." in printed) != is_alone


def test_a_method_states_its_assumptions_once_for_all_groups(cli):
    log = "machine,start,end\na,1,2\nb,3,4\nb,5,7\na,8,9\n"
    run = cli("estimate", "-", "--by", "machine", "--from", "0", "--to", "9", stdin=log)
    printed = " ".join(run.stdout.split())
    assert printed.count("exponential up and down times") == 1
    assert "Jeffreys prior. For b: any lower limit allows for one more" in printed


def test_machines_known_only_by_one_outage_do_not_hide_the_worst(cli):
    log = ["machine,start,end", "bad,0,90", "bad,100,190", "bad,200,290"]
    log += [f"once{i},{i},{i + 1}" for i in range(50)]
    printed = cli("estimate", "-", "--by", "machine", stdin="\n".join(log)).stdout.splitlines()
    rows = [line.split() for line in printed if line.startswith(("bad ", "once0 "))]
    assert [row[0] for row in rows] == ["bad", "once0"]
    assert rows[1][5] == "-"
