import json

import pytest

from availkit.publications.data_sets import EXAMPLES
from availkit.publications.printed import tables
from tests.files.reading import history, matrix

USES = [(name, command) for name, example in EXAMPLES.items() for command in example.commands]


@pytest.mark.parametrize(("name", "command"), USES)
def test_an_example_gives_the_result_of_its_printed_file(cli, name, command):
    direct = cli(command, "--example", name, "--json")
    piped = cli(command, "-", "--json", stdin=cli("examples", name).stdout)
    assert direct.exit_code == piped.exit_code == 0
    assert direct.stdout.replace(f"example {name}", "standard input") == piped.stdout


def test_examples_hold_the_published_data():
    palletizer = history(EXAMPLES["palletizer"].csv())
    assert palletizer.up.sum() == pytest.approx(
        tables()["vasquez2019/13"].number("total", "hours"), abs=0.05
    )
    epstein = history(EXAMPLES["epstein"].csv())
    assert epstein.down.mean() == pytest.approx(
        tables()["mccahon1980/4-A"].number("mean", "off time"), abs=0.005
    )
    assert (palletizer.paired, epstein.paired) == (True, False)
    decision = matrix(EXAMPLES["mccahon-decision"].csv())
    assert (decision.values[1, 2], decision.benefit.tolist()) == (143.28, [1, 0, 0, 1, 1])


def test_listing_and_mistakes(cli):
    listed = json.loads(cli("examples", "--json").stdout)["examples"]
    assert [entry["name"] for entry in listed] == list(EXAMPLES)
    assert "mccahon-decision" in cli("examples").stdout
    assert "did you mean palletizer" in cli("estimate", "--example", "paletizer").stderr
    assert "there are mccahon-decision" in cli("rank", "--example", "park").stderr
    assert cli("rank").exit_code == cli("rank", "x.csv", "--example", "park").exit_code == 2
    assert "cannot read x.csv" in cli("rank", "x.csv").stderr
