import json
import shlex
import statistics
import subprocess
import sys

import pytest

from availkit.publications.catalogue import routines
from availkit.testing import assert_port
from scripts.faults.placing import source_of

pytestmark = pytest.mark.fortran

PYTHON = shlex.quote(sys.executable)
SERVER = """
import json, statistics, sys
for line in sys.stdin:
    values = json.loads(line)["values"]
    answer = {{"mean": statistics.fmean(values), "variance": statistics.variance(values)}}
    {twist}
    print(json.dumps(answer))
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def check(cli, tmp_path):
    def run(twist, *options):
        (tmp_path / "port.py").write_text(SERVER.format(twist=twist))
        result = cli("check-port", "avgv", "--command", f"{PYTHON} -S port.py", "--json", *options)
        return result.exit_code, json.loads(result.stdout)

    return run


def test_a_correct_double_precision_port_passes_without_flushing(check):
    status, report = check("pass")
    assert (status, report["passed"], report["cases"]) == (0, True, 200)


def test_a_wrong_port_is_shrunk_to_a_case_that_replays(check, cli):
    status, report = check("answer['variance'] = statistics.pvariance(values)")
    failure = report["failure"]
    assert (status, failure["symptom"], len(failure["input"]["values"])) == (1, "wrong", 2)
    replayed = cli(*shlex.split(failure["replay"])[1:], "--json")
    outputs = json.loads(replayed.stdout)["outputs"]
    assert {output["name"]: output["legacy"] for output in outputs} == failure["expected"]
    assert {output["name"]: output["port"] for output in outputs} == failure["actual"]
    assert (replayed.exit_code, report["divergence"]) == (1, None)


def test_a_function_gets_its_first_divergence_and_the_coverage(cli, tmp_path):
    (tmp_path / "mine.py").write_text(source_of("avgv").replace("(n - 1)", "n"))
    report = json.loads(cli("check-port", "avgv", "--function", "mine:port", "--json").stdout)
    assert (report["divergence"]["variable"], report["divergence"]["port_line"]) == ("VAR", 13)
    assert report["coverage"]["reached"] == report["coverage"]["lines"] > 0
    assert "--function mine:port" in report["failure"]["replay"]


@pytest.mark.parametrize("name", ["meth2", "study", "sdif2", "meth4"])
def test_the_c_starter_compiles_and_speaks_the_protocol(cli, tmp_path, name):
    (tmp_path / "p.c").write_text(cli("check-port", name, "--starter", "--language", "c").stdout)
    subprocess.run(["cc", "-Wall", "-Werror", "p.c", "-o", "p"], check=True)
    report = json.loads(cli("check-port", name, "--command", "./p", "--records", "--json").stdout)
    assert report["failure"]["symptom"] == "wrong"


def test_the_c_starter_filled_in_passes(cli, tmp_path):
    body = """
    size_t n = in.values.n;
    for (size_t i = 0; i < n; i++) out.mean += in.values.x[i] / n;
    for (size_t i = 0; i < n; i++) out.variance += pow(in.values.x[i] - out.mean, 2) / (n - 1);
    """
    starter = cli("check-port", "avgv", "--starter", "--language", "c").stdout
    (tmp_path / "p.c").write_text(starter.replace("(void)in;", body))
    subprocess.run(["cc", "p.c", "-o", "p", "-lm"], check=True)
    assert cli("check-port", "avgv", "--command", "./p").exit_code == 0


@pytest.mark.parametrize("language", ["python", "c", "julia", "r"])
def test_the_description_has_the_formula_the_rule_and_a_starter(cli, language):
    text = cli("check-port", "meth4", "--describe", "--language", language).stdout
    for part in (routines()["meth4"].formula, "too noisy to judge", "tied-censorings", "my_port"):
        assert " ".join(part.split()) in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 100


def test_the_sweep_finds_what_the_published_cases_miss(check):
    status, report = check("answer['mean'] = abs(answer['mean'])")
    assert status == 1
    assert sum(report["failure"]["input"]["values"]) < 0


@pytest.mark.parametrize(
    ("twist", "symptom", "detail"),
    [
        ("1 / 0", "crash", "ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", "crash", "SIGKILL"),
        ("sys.exit(0)", "crash", "without answering"),
        ("import time; time.sleep(60)", "hang", "no answer within"),
        ("print('hello')", "rubbish", "'hello', which is not JSON"),
        ("[print('x' * 9999) for _ in iter(int, 1)]", "rubbish", "not JSON"),
        ("sys.stdout.buffer.write(bytes([255, 10]))", "rubbish", "not JSON"),
        ("del answer['mean']", "rubbish", "lacks mean"),
        ("answer['mean'] = float('nan')", "wrong", "mean is nan, where the Fortran has"),
        ("answer['mean'] = '0.5'", "rubbish", "mean must be a finite number"),
    ],
)
@pytest.mark.slow
def test_a_broken_port_gets_a_report(check, twist, symptom, detail):
    status, report = check(twist, "--timeout", 1 if symptom == "hang" else 20)
    assert (status, report["failure"]["symptom"]) == (1, symptom)
    assert detail in report["failure"]["detail"]


def test_a_function_may_print_and_name_its_argument_as_it_likes(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import numpy as np\ndef f(x):\n    print('thinking')\n"
        "    return np.mean(x), np.var(x, ddof=1)\n"
    )
    result = cli("check-port", "AVGV", "--function", "mine:f")
    assert result.exit_code == 0
    assert "PASSED" in result.stdout


def test_the_starter_file_runs_and_fails(cli, tmp_path):
    (tmp_path / "my_port.py").write_text(cli("check-port", "maxl2", "--starter").stdout)
    result = cli("check-port", "maxl2", "--command", f"{PYTHON} -S my_port.py", "--cases", 1)
    assert result.exit_code == 1
    assert "gives a wrong answer" in result.stdout


def test_every_routine_has_a_starter_that_takes_its_cases(cli):
    for described in json.loads(cli("check-port", "--describe", "--json").stdout)["routines"]:
        routine, names = routines()[described["name"]], {}
        exec(described["starter"], names)
        answer = names[routine.name.replace("-", "_")](**next(iter(routine.published())))
        assert list(answer) == [field.name for field in routine.outputs]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["avgv"], "Give --function or --command"),
        (["avg", "--describe"], "did you mean avgv"),
        (["avgv", "--function", "nowhere"], "write MODULE:NAME"),
        (["avgv", "--function", "no_such_file.py:f"], "there is no module"),
        (["avgv", "--function", "json:nothing"], "has no function"),
        (["avgv", "--command", "./no-such-program"], "cannot run the port"),
    ],
)
def test_bad_usage_is_status_2(cli, options, message):
    result = cli("check-port", *options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_assertion():
    assert_port("avgv", lambda values: (statistics.fmean(values), statistics.variance(values)))
    with pytest.raises(AssertionError, match="availkit compare sort --values="):
        assert_port("sort", lambda values: sorted(values))
