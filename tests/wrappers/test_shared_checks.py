"""A wrapper and its port refuse a meaningless argument in the same words."""

from importlib import import_module

import pytest

from availkit import InputError


@pytest.mark.fortran
@pytest.mark.parametrize(
    ("program", "function", "arguments"),
    [
        ("kuo1981_bayes", "mle", ([1, 2], [1], 5)),
        ("kuo1981_bayes", "bayes", ([0], [1], 9, 9, 5)),
        ("kuo1981_bayes", "bayes_no_data", (9, -1, 5)),
        ("kuo1981_summary", "avgv", ([1],)),
        ("kuo1981_summary", "maxl2", ([1, 2], 3, 1)),
        ("kuo1981_summary", "histogram", ([1.5], 0.1)),
        ("kuo1981_survival", "meth3", ([1, 2], [1, 2], 1)),
        ("kuo1981_survival", "meth1", ([1, 2], -1, 1, 1)),
        ("mccahon1980", "brender", ([1], [0], 9, 9, 5)),
        ("mccahon1980", "brender_no_data", (1e-15, 1e15, 5)),
        ("aba1981", "trial", ([1, 2, 3, 0], [1, 2, 3, 4], 0.05, 0.95)),
        ("aba1981", "winsor", ([1, 2, 3], 2)),
        ("aba1981", "random", (0, 5)),
    ],
)
def test_the_same_refusal(program, function, arguments):
    messages = set()
    for package in ("wrappers", "pyport.historic"):
        with pytest.raises(InputError) as refusal:
            getattr(import_module(f"availkit.{package}.{program}"), function)(*arguments)
        messages.add(str(refusal.value))
    assert len(messages) == 1
