"""What a routine's page shows of the Python."""

import ast
import inspect
import re
import sys
import textwrap

import numpy as np
import pytest

from availkit import checks
from availkit.arguments import kuo1981_bayes
from availkit.harness.ports.cases import shortest_case
from availkit.publications.catalogue import routines
from availkit.report import python
from availkit.report.computation import computation

ANY_CHECK = r"\braise\b|InputError|\b_?check(s|ed_\w+)?[.(]|\b(aligned|_at_least|_require)\("


def as_array(value, kind=None):
    if not np.iterable(value):
        return value
    return [np.array(row) for row in value] if np.iterable(value[0]) else np.array(value, kind)


def runnable(shown):
    """A shown function with its lists made arrays, and each "stands for" made an assignment."""

    def assignments(comment):
        pairs = re.findall(r"(\w+) stands for (\w+|\(.*?\))", comment[0])
        kind = "np.float32" if "single precision" in comment[0] else "None"
        return "; ".join(f"{new} = _as_array({old}, {kind})" for new, old in pairs)

    function = ast.parse(re.sub(r"# \w+ stands for .*", assignments, shown)).body[0]
    for name in re.findall(r"(\w+): ArrayLike", shown):
        function.body[:0] = ast.parse(f"{name} = np.asarray({name})").body
    return ast.unparse(function)


@pytest.mark.parametrize("name", routines())
def test_no_check_is_shown(name):
    routine = routines()[name]
    port, (modern, _) = python.port_source(routine), python.modern_source(routine)
    for found in (*python.without_checks(port), *python.without_checks(modern)):
        assert ast.parse(found.computation).body
        assert not re.search(ANY_CHECK, found.computation), found.computation


@pytest.mark.parametrize("name", routines())
def test_what_is_shown_computes_what_the_port_does(name, monkeypatch):
    routine = routines()[name]
    case = shortest_case(routine)
    expected = routine.answer(routine.port, case)
    for found in python.without_checks(python.port_source(routine)):
        if found.has_body:
            module, shown = sys.modules[found.module], {}
            monkeypatch.setattr(module, "_as_array", as_array, raising=False)
            exec(runnable(found.computation), vars(module), shown)
            installed = inspect.unwrap(getattr(module, found.name))
            monkeypatch.setattr(installed, "__code__", shown[found.name].__code__)
    actual = routine.answer(routine.port, case)
    assert actual.keys() == expected.keys()
    for output, value in expected.items():
        np.testing.assert_array_equal(actual[output], value)


def test_the_function_that_computes_comes_first():
    names = [found.name for found in python.without_checks(python.port_source(routines()["meth4"]))]
    assert names == ["_meth4", "meth4", "sdif1", "TOLERANCE", "da1"]


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        ("return 2 * checks.real('x', x + 1, low=0)", "return 2 * (x + 1)"),
        ("return check.finite(x[checks.integer('n', n, 1)], 'F')", "return x[n]"),
        ("return g(*check.prior(t, x, n))", "return g(t, x, n)"),
        ("# Why.\nx = checks.real('x', x)\nreturn x", "return x"),
        ("if n < 0:\n    raise ValueError\nreturn 'é', checks.real('x', x)", "return 'é', x"),
        (
            "y, z = check.sample(x, t)\nreturn y + z",
            "# y stands for x, z stands for t, in single precision.\nreturn y + z",
        ),
    ],
)
def test_a_check_gives_way_to_its_value(body, shown):
    def function(text):
        return "def f(x, n, t):\n" + textwrap.indent(text, "    ")

    assert computation(function(body), {"checks": checks, "check": kuo1981_bayes}) == function(
        shown
    )
