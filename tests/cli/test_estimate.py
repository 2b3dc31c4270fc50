import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from availkit import estimate, posterior_mean

UP, DOWN = [556, 1668, 68, 1028, 711], [18.7, 20.4, 2.4, 9.1, 11.5]
CYCLES = "up (h),down (h)\n" + "".join(f"{u},{d}\n" for u, d in zip(UP, DOWN, strict=True))
LOG = """machine,start,end
a,2024-01-02 00:00,2024-01-02 02:00
$b^{$,2024-01-03 00:00,2024-01-03 05:00
a,2024-01-05 00:00,2024-01-05 01:00
a,2024-01-06 00:00,2024-01-06 00:00
a,2024-01-09 00:00,2024-01-09 03:00
a,2024-01-20 00:00,2024-01-20 06:00
"""
JANUARY = ("--from", "2024-01-01", "--to", "2024-01-31")


@pytest.fixture
def document(cli):
    def run(text, *options):
        result = cli("estimate", *["-"] * bool(text), "--json", *options, stdin=text)
        assert (result.exit_code, result.stderr) == (0, "")
        return json.loads(result.stdout)

    return run


def test_the_document_has_the_fixed_keys_and_the_librarys_numbers(document):
    found = document(CYCLES, "--method", "bayes,mle", "--at", "10,1d", "--target", "95%")
    fixed = {"failures": 5, "repairs": 5, "total_up": 4031, "total_down": 62.1, "unit": "hours"}
    assert {key: found["data"][key] for key in fixed} == pytest.approx(fixed)
    keys = ("method", "time", "estimate", "lower", "upper", "probability")
    assert [[row[key] for key in keys] for row in found["results"]] == [
        [name, time, point.estimate, point.lower, point.upper, point.probability]
        for name, result in estimate(UP, DOWN, ["bayes", "mle"], at=[10, 24], target=0.95).items()
        for time, point in zip([None, 10, 24], [result, *result.over_time], strict=True)
    ]
    assert [line.partition(":")[0] for line in found["warnings"]] == ["mle"]


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("--prior-mtbf 40d --prior-failures 3", {"prior_mtbf": 960, "prior_failures": 3}),
        ("--prior-mttr 90min --prior-repairs 2", {"prior_mttr": 1.5, "prior_repairs": 2}),
        ("--prior-gamma 1,900,2,20 --up-shape 2", {"prior_gamma": (1, 900, 2, 20), "up_shape": 2}),
        ("--prior-power 2,3 --down-shape 3", {"prior_power": (2, 3), "down_shape": 3}),
        ("--level 90% --side lower", {"level": 0.9, "side": "lower"}),
        ("--method jackknife --winsorize 1", {"method": "jackknife", "winsorize": 1}),
        ("--method jackknife --biweight", {"method": "jackknife", "biweight": True}),
        ("--method JACKKNIFE --group-size 2", {"method": "jackknife", "group_size": 2}),
        ("--method nonparametric --seed 4", {"method": "nonparametric", "seed": 4}),
    ],
)
def test_each_option_is_the_librarys_keyword(document, words, options):
    (row,) = document(CYCLES, *words.split())["results"]
    assert row["lower"] == estimate(UP, DOWN, **options).lower


def test_a_prior_needs_no_file(document):
    found = document("", "--prior-mtbf", "1000h", "--prior-mttr", "30min", "--prior-failures", "4")
    assert found["results"][0]["estimate"] == pytest.approx(posterior_mean(4, 4000, 4, 2))
    assert (found["data"]["failures"], found["data"]["unit"]) == (0, "hours")


def test_all_on_a_log_says_what_each_method_could_not_use(document):
    whole = document(LOG, "--only", "machine=a", "--method", "all")
    assert (whole["data"]["failures"], whole["data"]["repairs"]) == (4, 5)
    assert [r["method"] for r in whole["results"]] == ["bayes", "mle", "jackknife", "nonparametric"]
    assert whole["warnings"][-1].startswith(
        "lognormal-jackknife, moments: Skipped: the down time in row 5 is 0"
    )
    clipped = document(LOG, "--only", "machine=a", "--method", "all", *JANUARY)
    assert any(line.startswith("jackknife: Censored") for line in clipped["warnings"])


def test_by_keeps_the_documents_shape(document):
    found = document(LOG, "--by", "machine", *JANUARY)
    assert found["data"]["total_up"] + found["data"]["total_down"] == 2 * 720
    for group, row in zip(found["groups"], found["results"], strict=True):
        alone = document(LOG, "--only", f"machine={group['group']}", *JANUARY)
        expected = {"group": row["group"], "warnings": alone["warnings"], **alone["data"]}
        assert {key: group[key] for key in expected} == expected
        assert row | {"group": None} == alone["results"][0]


def test_a_machine_with_too_few_data_does_not_stop_the_rest(document):
    found = document(LOG, "--by", "machine")
    assert [row["group"] for row in found["results"]] == ["a"]
    assert any(line.startswith("$b^{$: No result") for line in found["warnings"])


def test_a_year_without_an_outage_gives_a_bound(cli, document):
    options = ("--from", "2025-01-01", "--to", "2026-01-01", "--prior-mttr", "2")
    (row,) = document(LOG, *options)["results"]
    assert (row["upper"], row["side"], row["mtbf"]) == (1, "lower", None)
    assert "at least 2,924 hours" in cli("estimate", "-", *options, stdin=LOG).stdout


def test_results_go_to_stdout_and_warnings_to_stderr(cli):
    result = cli("estimate", "-", "--method", "bayes,jackknife", "--at", "5", stdin=CYCLES)
    for shown in ("Read up times", "0.9813", "0.9458", "MTBF      806.2 hours", "A(t)", "Jeffreys"):
        assert shown in result.stdout
    assert result.stderr.strip() == "Warning: jackknife: Gives the steady state alone, not A(t)."


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "FILE"),
        ("- --method moments", "row 5 is 0"),
        ("- --method guess", "no method is named 'guess'"),
        ("- --level 95", "write 0.95"),
        ("- --target nan", "not a fraction"),
        ("- --at 3,soon", "not a duration"),
        ("- --at -3", "--at must be at least 0"),
        ("- --at 1e300d", "too long"),
        ("- --up-shape nan", "--up-shape"),
        ("- --prior-failures 2", "needs --prior-mtbf"),
        ("- --plot figure.xlsx", ".png"),
        ("- --from 2025-01-01 --to 2026-01-01", "MTBF above 2,924 hours"),
        ("--prior-mtbf 9 --prior-mttr 1h", "--unit"),
    ],
)
def test_refusals(cli, words, message):
    result = cli("estimate", *words.split(), stdin=LOG)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        (
            ("--method", "mle,jackknife", "--target", "0.9"),
            ["jackknife", "target 0.9", "A(t), with 95%"],
        ),
        (("--by", "machine", "--at", "1000", "--side", "lower", *JANUARY), ["$b^{$", "one-sided"]),
    ],
)
def test_plots(cli, tmp_path, options, texts):
    path = tmp_path / "figure.svg"
    assert cli("estimate", "-", "--plot", path, *options, stdin=LOG).exit_code == 0
    ElementTree.parse(path)
    for text in texts:
        assert text in path.read_text()


def test_a_failed_run_leaves_the_old_plot(cli, tmp_path):
    path = tmp_path / "figure.png"
    path.write_bytes(b"old")
    assert cli("estimate", "-", "--plot", path, "--method", "moments", stdin=LOG).exit_code == 2
    assert path.read_bytes() == b"old"


def test_the_default_run_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "availkit", "estimate", "-"]
    run = subprocess.run(command, input=LOG, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"scipy.stats", "scipy.optimize", "matplotlib"}


def test_a_window_with_no_outage_and_no_prior_says_what_is_known(cli):
    run = cli("estimate", "-", "--from", "2025-01-01", "--to", "2026-01-01", stdin=LOG)
    assert run.exit_code == 2
    # 8760 / -log(0.05)
    assert (
        "availability is 1, and no failure in 8,760 hours puts the MTBF above 2,924" in run.stderr
    )
