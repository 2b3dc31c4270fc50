"""What a failure's report says of the fault's place."""

from runpy import run_path

import pytest

from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.harness.ports.trial_text import describe_trial
from availkit.publications.catalogue import routines
from scripts.faults.literal import PORTS
from scripts.faults.placing import source_of

pytestmark = [pytest.mark.fortran, pytest.mark.slow]


@pytest.fixture
def trial_of(tmp_path):
    def run(name, old, new):
        source = source_of(name)
        assert source.count(old) == 1
        (tmp_path / "port.py").write_text(source.replace(old, new))
        port = FunctionPort(routines()[name], run_path(str(tmp_path / "port.py"))["port"])
        return run_trial(routines()[name], port, 10), source[: source.index(old)].count("\n") + 1

    return run


@pytest.mark.parametrize("name", PORTS)
def test_the_line_for_line_ports_are_right(name, tmp_path):
    (tmp_path / "port.py").write_text(source_of(name))
    port = FunctionPort(routines()[name], run_path(str(tmp_path / "port.py"))["port"])
    assert run_trial(routines()[name], port, records_only=True).failure is None


@pytest.mark.parametrize(
    ("name", "old", "new", "variable", "fortran"),
    [
        ("kuo-bayes", "(z - c.dyj) ** c.n", "(z - c.dyj) ** (c.n + 1)", "PROD", "PROD = DYJ**"),
        ("kuo-bayes", "top = 1.8e-2", "top = 2.0e-2", "TOP", "TOP = 1.8D-02"),
        ("meth3", "> dct", ">= dct", "DLEFT", "DLEFT = NI - I"),
        ("meth4", "range(1, ln + 1)", "range(1, ln)", "L", "DO 30 L"),
        ("avgv", "dev * dev", "abs(dev)", "SQUARE", "SQUARE = SQUARE"),
    ],
)
def test_the_first_divergence_is_the_faulty_line(trial_of, name, old, new, variable, fortran):
    trial, line = trial_of(name, old, new)
    found = trial.failure.findings.divergence
    assert (found.fortran.variable, found.port.line) == (variable, line)
    assert found.fortran.statement.text.startswith(fortran)


def test_the_report_gives_both_values_both_lines_and_the_pass(trial_of):
    trial, line = trial_of("avgv", "total + e[i]", "total + e[i] * (1 + (i == 1))")
    found, report = trial.failure.findings.divergence, " ".join(describe_trial(trial).split())
    first, second = trial.failure.case["values"]
    assert (found.fortran_value, found.port_value) == (first + second, first + 2 * second)
    assert "with I = 2, in call 1 of AVGV" in report
    assert "TOTAL = TOTAL + E(I)" in report
    assert f"port.py:{line}: total = total + e[i]" in report


def test_a_name_that_the_port_puts_to_another_use_does_not_mislead(trial_of):
    reused = "    total = 5.0\n    dev = 7.0\n    square = 0.5\n"
    trial, line = trial_of("avgv", "    square = 0.0\n", reused)
    found = trial.failure.findings.divergence
    assert (found.fortran.variable, found.port.line) == ("SQUARE", line + 2)


@pytest.mark.parametrize(
    ("power", "divisor", "variable", "line"), [(2, "n", "VAR", 6), (4, "n - 1", "SQUARE", 5)]
)
def test_a_sum_stands_for_a_whole_loop(tmp_path, power, divisor, variable, line):
    (tmp_path / "port.py").write_text(
        "def avgv(values):\n    n = len(values)\n    total = sum(values)\n    avg = total / n\n"
        f"    square = sum((avg - x) ** {power} for x in values)\n"
        f"    var = square / ({divisor})\n    return avg, var\n"
    )
    port = FunctionPort(routines()["avgv"], run_path(str(tmp_path / "port.py"))["avgv"])
    found = run_trial(routines()["avgv"], port, 10).failure.findings.divergence
    assert (found.fortran.variable, found.port.line) == (variable, line)
    assert found.fortran_value == 0.5


def spoiled(name, change):
    routine = routines()[name]
    port = FunctionPort(routine, lambda **case: change(routine.port(**case), case))
    return " ".join(describe_trial(run_trial(routine, port, 20)).split())


@pytest.mark.parametrize(
    ("name", "change", "clue"),
    [
        ("fx", lambda x, case: x * (1 + 3e-8), "single precision"),
        ("fx", lambda x, case: float(f"{x:.6g}"), "only 6 digits"),
        ("fx", lambda x, case: -x, "a wrong sign"),
        ("dr1", lambda x, case: 3 * x, "is 3 times the Fortran's"),
        ("avgv", lambda x, c: (x[0], x[1] * (1 - 1 / len(c["values"]))), "of n to n - 1"),
        (
            "meth1",
            lambda x, c: x * (1.01 if len(c["times"]) > 60 else 1),
            "only for the length of times from 61",
        ),
        ("kuo-bayes", lambda x, c: x * (1 + c["t"] % 7), "FX1 (check-port fx1), TRAP (check-port"),
    ],
)
def test_clues_from_the_answers_alone(name, change, clue):
    report = spoiled(name, change)
    assert clue in report
    assert "The line is not known: the port does not keep the Fortran's names" in report


def test_a_dropped_term_is_named():
    def without_it(estimate, case):
        v, u, t = (
            case["prior_up"] + sum(case["up"]),
            case["prior_down"] + sum(case["down"]),
            case["t"],
        )
        return estimate - (u / (t + u) * v / (t + v)) ** (len(case["up"]) + 1)

    assert "left that term out: STILL =" in spoiled("kuo-bayes", without_it)
