import json

import pandas as pd
import pytest

from availkit.errors import InputError
from availkit.files.sheets import limits
from tests.files.reading import all_histories, history, lives, matrix, periods, said, sheet_of

RECORDS = [{"up": 120, "down": 1.125}, {"down": 2, "up": 30}]
EXPECTED = ([120, 30], [1.125, 2])
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)

SAME = {
    "records": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=2),
    "lines": LINES,
    "lines from Windows": LINES.replace("\n", "\r\n").encode("utf-16"),
    "fenced": f"```json\n{LINES}```\n",
    "commented": f"// Pump 3\n{LINES}",
    "byte-order mark": LINES.encode("utf-8-sig"),
    "indented objects in a stream": "".join(json.dumps(r, indent=1) for r in RECORDS),
    "columns": '{"up": [120, 30], "down": [1.125, 2]}',
    "rows": '[["up", "down"], [120, 1.125], [30, 2]]',
    "numbers as text": '[{"up": "120", "down": "1.125"}, {"up": "30", "down": "2"}]',
    "wrapped": json.dumps({"page": {"n": 1}, "result": {"tags": ["a"], "cycles": RECORDS}}),
    "records by name": json.dumps(dict(zip("ab", RECORDS, strict=True))),
    "with details": json.dumps([r | {"notes": [{"up": 5}], "tags": ["a"]} for r in RECORDS]),
    **{
        f"pandas {orient}": pd.DataFrame(RECORDS).to_json(orient=orient)
        for orient in ("columns", "index", "split", "table", "values")
    },
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_layouts_of_json(content):
    assert periods(history(content)) == EXPECTED


def test_a_number_is_never_in_the_thousands():
    assert periods(history(LINES, decimal="comma")) == EXPECTED


def test_one_line_of_json_lines():
    assert periods(history('{"up": 120, "down": 2}\n')) == ([120], [2])


@pytest.mark.parametrize("missing", [', "end": null', ', "end": NaN', ""])
def test_a_missing_value_is_an_empty_cell(missing):
    log = f'[{{"start": 1, "end": 2}}, {{"start": 5{missing}}}]'
    assert sheet_of(log).column("end").blank().tolist() == [False, True]


def test_lifetimes_and_matrices():
    one = lives('[{"time": 5, "censored": false}, {"time": 8, "censored": true}]')
    assert (one.times.tolist(), one.observed.tolist()) == ([5, 8], [True, False])
    assert lives("[5, 8.5]").times.tolist() == [5, 8.5]
    pumps = matrix('[{"pump": "A", "flow": 7}, {"pump": "B", "flow": 6}]')
    assert (pumps.alternatives, pumps.values.tolist()) == (("A", "B"), [[7], [6]])


def test_inner_objects_give_dotted_names():
    content = json.dumps([r | {"host": {"name": n}} for r, n in zip(RECORDS, "ab", strict=True)])
    assert [one.group for one in all_histories(content, by=("host.name",))] == ["a", "b"]


def test_lists_inside_records_take_the_outer_values():
    machines = [{"machine": "a", "cycles": RECORDS}, {"machine": "b", "cycles": []}]
    one = history(json.dumps(machines), by=("machine",))
    assert (one.group, periods(one)) == ("a", EXPECTED)
    assert "Left out row 2 of the outer list, where 'cycles' is empty" in said(one)


def test_two_tables_need_a_choice():
    content = json.dumps({"jan": RECORDS, "feb": RECORDS[:1]})
    with pytest.raises(InputError, match="'jan', 'feb'; choose with --sheet"):
        history(content)
    assert history(content, sheet="feb").up.tolist() == [120]


def test_a_unit_beside_the_table_draws_a_warning():
    one = history(json.dumps({"unit": "minutes", "data": RECORDS}))
    assert "'unit' says 'minutes', but it is outside the table" in one.warnings[0]


def test_text_that_opens_with_a_bracket_is_not_json():
    assert periods(history("[pump 3]\nup,down\n1,2\n")) == ([1], [2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LINES + '\n{"up": -1, "down": 2}', "row 4, column 'up': '-1' is negative"),
        ('[{"up": 1, "down": 2}, {"up": [1, 2], "down": 2}]', "row 2, column 'up': '1; 2' is not"),
        (LINES + '{"up": 1, "do', "line 3, character 11: not JSON"),
        ("[{'up': 1}]", "line 1, character 3: not JSON"),
        ('[{"up": 1, "down": 2, "up": 3}]', "the key 'up' twice"),
        ('[{"up": 1, "down": 2}, 5]', "row 2 is a single value, but the first row is an object"),
        ("[]", "no rows of data"),
        ('{"cycles": []}', "no rows of data"),
        ('{"a": {"x": 1, "y": 2}, "b": {"x": 3, "y": 4}}', "could be the columns"),
        ('{"columns": ["up", "down"], "data": [[1, 2, 3]]}', "row 1 has 3 values for 2 columns"),
        ("[" * 51 + "]" * 51, "the limit is 50 levels"),
        pytest.param('{"a":' * 100_000, "the limit is 50 levels", id="very deep"),
    ],
)
def test_bad_json_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        history(content)


def test_limits_count_no_marks_inside_strings(monkeypatch):
    monkeypatch.setattr(limits, "MAX_JSON_VALUES", 5)
    assert history(json.dumps([RECORDS[0] | {"note": '\\"' + "[," * 60}])).up.tolist() == [120]
    with pytest.raises(InputError, match="5 values in JSON"):
        history(json.dumps(RECORDS))
