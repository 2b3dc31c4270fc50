"""The pairs of Fortran and Python lines, against the sources as they are today."""

import re

import pytest

from availkit.publications.catalogue import routines
from availkit.report import counterparts, fortran, markup, python
from availkit.report.counterparts import Counterparts, entries


def of(name):
    routine = routines()[name]
    port = python.without_checks(python.port_source(routine))
    return Counterparts(routine.origin.partition(",")[0], fortran.units_of(routine), port)


def texts(lines, form):
    return [getattr(owner, form).splitlines()[place].strip() for owner, place in lines]


def test_every_entry_finds_its_lines_on_some_page():
    found = {
        (routine.origin.partition(",")[0], pair.unit, pair.key)
        for name, routine in routines().items()
        for pair in of(name).pairs
    }
    listed = {
        (publication, unit, key)
        for publication, units in entries().items()
        for unit, keys in units.items()
        for key in keys
    }
    assert listed - found == set(), "mend these in src/availkit/report/counterparts.toml"


@pytest.mark.parametrize("name", routines())
def test_every_assignment_and_call_has_a_counterpart(name):
    pairs = of(name)
    for unit in fortran.units_of(routines()[name]):
        lit = pairs.numbers(unit)
        work = (one for one in unit.executable if one.assigned or one.code.startswith("CALL"))
        assert [one.text for one in work if one.first_line - unit.first_line not in lit] == []


def test_a_loop_pairs_with_the_expression_that_replaces_it():
    mean, _ = of("avgv").pairs
    assert texts(mean.fortran, "text") == [
        "TOTAL = 0.0",
        "DO 10 I = 1, N",
        "TOTAL = TOTAL + E(I)",
        "10 CONTINUE",
        "AVG = TOTAL/N",
    ]
    assert [text[:15] for text in texts(mean.python, "computation")] == ["avg = np.cumsum"]


def test_a_pick_is_a_whole_word_and_takes_continuation_lines():
    pairs = {pair.key: texts(pair.fortran, "text") for pair in of("meth6").pairs}
    assert pairs["DHJ"] == ["20 DHJ = DH(JCT, Z, K, NI)"]
    assert [line[0] for line in pairs["DSD = DSD"]] == ["D", "1"]


def test_a_pair_with_a_stale_pick_is_left_out_whole(monkeypatch):
    stale = {"TOTAL & GONE": "avgv: avg", "VAR": "avgv: var & gone", "AVG .. GONE": "avgv: avg"}
    listed = {"kuo1981": {"AVGV": stale | {"AVG": "avgv: avg"}}}
    monkeypatch.setattr(counterparts, "entries", lambda: listed)
    assert [pair.key for pair in of("avgv").pairs] == ["AVG"]


def test_the_function_that_corresponds_stands_first():
    first = of("trap").nearest_first()[0]
    assert (first.path, first.name) == ("pyport/historic/simpson.py", "trap")


def test_a_paired_line_stays_text():
    shown = markup.paired("x = 1\ny = '<b>'", "python", {1: [0, 2]})
    assert re.findall(r'data-pairs="(.*?)"', shown) == ["0 2"]
    assert "<b>" not in shown
    assert shown.striptags() == "x = 1 y = '<b>'"
