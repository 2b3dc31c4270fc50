"""What a routine's page shows of the Python."""

import ast
import re

import pytest

from availkit.publications.catalogue import routines
from availkit.report import python


@pytest.mark.parametrize("name", routines())
def test_the_python_is_valid_and_opens_with_no_check(name):
    routine = routines()[name]
    for found in (*python.port_source(routine), *python.modern_source(routine)[0]):
        ast.parse(found.computation.strip())
    function = ast.parse(python.port_source(routine)[0].computation).body[0]
    first = function.body[bool(ast.get_docstring(function))]
    assert not re.match(r"_check|checks?\.|if .*\n +raise", ast.unparse(first))


def test_the_function_that_computes_comes_first_and_loses_only_its_check():
    first = python.port_source(routines()["meth4"])[0]
    assert first.name == "_meth4"
    dropped = [line for line in first.text.splitlines() if line not in first.computation]
    assert [line.split()[0] for line in dropped] == ["if", "raise"]


def test_checked_arguments_are_named():
    lines = python.port_source(routines()["sort2"])[0].computation.splitlines()
    assert lines[2] == "    # The checked arguments: xi, y"
    assert "argsort" in lines[3]
