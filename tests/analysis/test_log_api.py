import datetime
import io
import json
import math

import click
import pandas as pd
import pytest

from availkit import InputError, estimate, estimate_log
from availkit.analysis.availability.logs.keywords import sort_keywords
from availkit.cli.commands.estimate import command

LOG = """plant,fan,start,end,type
north,1,2024-01-02 00:00,2024-01-02 02:00,fault
south,1,2024-01-03 00:00,2024-01-03 05:00,fault
north,1,2024-01-05 00:00,2024-01-05 01:00,fault
north,1,2024-01-07 00:00,2024-01-07 08:00,planned
south,1,2024-01-08 00:00,2024-01-08 01:00,fault
north,1,2024-01-09 00:00,2024-01-09 03:00,fault
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "log.csv").write_text(LOG)
    return tmp_path / "log.csv"


def frame():
    return pd.read_csv(io.StringIO(LOG), parse_dates=["start", "end"])


def test_a_path_and_a_frame_give_what_estimate_gives_for_their_periods(path):
    expected = estimate([70, 95], [2, 1, 3], unit="hours")
    for source in (path, str(path), frame(), frame().astype(str), frame().set_index("start")):
        result = estimate_log(source, only="plant=north", exclude={"type": "planned"})
        assert (result.data, result.lower) == (expected.data, expected.lower)
        assert result.notes[0].startswith("Read 3 outages")


def test_the_frame_of_results_has_the_commands_numbers(cli, path):
    words = "--by plant --by fan --from 2024-01-01 --to 2024-02-01 --method bayes,mle --at 1d"
    printed = json.loads(cli("estimate", path, "--json", *words.split()).stdout)
    results = estimate_log(
        frame(),
        ["bayes", "mle"],
        by=["plant", "fan"],
        window_from=datetime.date(2024, 1, 1),
        window_to=pd.Timestamp("2024-02-01"),
        at=[datetime.timedelta(days=1)],
    )
    keys = ["group", "method", "time", "estimate", "lower", "upper"]
    assert results.to_frame()[keys].to_numpy().tolist() == [
        [math.inf if row[key] is None else row[key] for key in keys] for row in printed["results"]
    ]
    assert results.warnings[0] == printed["warnings"][0]
    assert results["south / 1"]["mle"].data.total_down == 6
    assert "south / 1" in repr(results)


def test_every_option_of_the_command_is_a_keyword():
    names = {option.name for option in command.params if isinstance(option, click.Option)}
    names -= {"example", "methods", "system", "every", "csv_path", "plot", "as_json"}
    assert sort_keywords(dict.fromkeys(names))[2] == {}


def test_warnings_from_reading_name_keywords(path):
    assert "by='pump'" in estimate_log(frame().rename(columns={"plant": "pump"})).warnings[0]


def test_a_group_with_too_few_data_is_named_and_not_dropped_in_silence():
    results = estimate_log(frame().iloc[:3], by="plant")
    assert (list(results), list(results.skipped)) == (["north"], ["south"])


def test_probes_on_an_index_of_zoned_times():
    times = pd.date_range("2024-03-31", periods=8, freq="h", tz="Europe/Berlin")
    probes = pd.DataFrame({"code": [200, 200, 503, 200, 500, 500, 200, 200]}, index=times)
    data = estimate_log(probes, down_value=[500, 503], window_to="2024-03-31 12:00").data
    assert (data.failures, data.total_up, data.total_down) == (2, 8, 3)


def test_timedeltas_and_missing_ends():
    log = frame()[["start"]].assign(duration=pd.to_timedelta([1, None, 30, 2, 1, 0.5], unit="h"))
    with pytest.raises(InputError, match=r"(?s)the DataFrame, row 3.*unknown_end='skip'"):
        estimate_log(log)
    assert estimate_log(log, unknown_end="skip").data.total_down == 34.5


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"start_colum": "start"}, TypeError, "start_column"),
        ({"to": "2024-02-01"}, TypeError, "window_to"),
        ({"unknown_end": "drop"}, InputError, "skip, open"),
        ({"start_column": ["a", "b"]}, InputError, "start_column takes a text"),
        ({"by": "plnt"}, InputError, "no column 'plnt'"),
        ({"level": 95}, InputError, "write 0.95"),
    ],
)
def test_bad_keywords_are_refused(path, options, error, message):
    with pytest.raises(error, match=message):
        estimate_log(path, **options)


@pytest.mark.parametrize("source", [[1, 2], "absent.csv", pd.DataFrame()])
def test_bad_sources_are_refused(source):
    with pytest.raises(InputError):
        estimate_log(source)
