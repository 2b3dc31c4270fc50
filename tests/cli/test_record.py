import json
import shutil
from dataclasses import replace

import pytest

from availkit.harness.ports.records.staleness import standing_of
from availkit.publications.catalogue import routines
from availkit.testing import RecordsWarning, assert_port


@pytest.fixture
def record(tmp_path, monkeypatch):
    """A copy of DA1's record, which the routine now uses."""
    copy = shutil.copy(routines()["da1"].record, tmp_path / "da1.jsonl")
    monkeypatch.setitem(routines(), "da1", replace(routines()["da1"], record=copy))
    return copy


def change_row(path, number, change):
    rows = [json.loads(line) for line in path.read_text().splitlines()]
    change(rows[number])
    path.write_text("".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows))


@pytest.mark.fortran
def test_check_shows_what_moved_and_only_renewing_writes(cli, record):
    sound = record.read_text().splitlines()[1:]
    change_row(record, 1, lambda row: row["output"].update(dict.fromkeys(row["output"], 0.125)))
    moved = record.read_text()
    checked = cli("record", "da1", "--check")
    assert (checked.exit_code, record.read_text()) == (1, moved)
    assert "was 0.125 and is" in checked.stdout
    assert "answers that changed: 1" in cli("record", "da1").stdout
    renewed = [json.loads(line)["input"] for line in record.read_text().splitlines()[1:]]
    assert renewed[: len(sound)] == [json.loads(line)["input"] for line in sound]
    assert cli("record", "da1", "--check").exit_code == 0


@pytest.mark.fortran
def test_an_edit_of_the_sources_shows_even_if_no_answer_moves(cli, record):
    change_row(record, 0, lambda header: header["origin"].update(sources_sha256="0"))
    checked = cli("record", "da1", "--check")
    assert checked.exit_code == 1
    assert "the sources have changed" in checked.stdout


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-20], "this is not a JSON object"),
        (lambda text: text[: text.rindex('{"purpose')], "rows, but"),
        (lambda text: text.replace('"format":2', '"format":3'), "line 1: its format is 3"),
        (lambda text: text.replace('"output"', '"answer"', 1), "line 2: the record is damaged"),
        (lambda text: text.replace('"rate"', '"speed"', 1), "line 2: this case does not have"),
        (lambda text: text.replace('"weight":1.0', '"weight":NaN', 1), "must be a finite number"),
        (lambda text: "", "line 1"),
    ],
)
def test_a_damaged_record_is_refused_by_line(cli, record, damage, message):
    record.write_text(damage(record.read_text()))
    result = cli("compare", "da1", "--sweep", 1, "--records")
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_record_that_a_formatter_has_rewritten_is_the_same(record):
    before = standing_of(routines()["da1"]).record.cases
    rows = (json.loads(line) for line in record.read_text().splitlines())
    text = "\r\n".join(json.dumps(row, sort_keys=True) for row in rows)
    record.write_text(text.replace('"weight": 1.0}', '"weight": 1}'), encoding="utf-8-sig")
    after = standing_of(routines()["da1"]).record.cases
    assert [repr(one.case) for one in after] == [repr(one.case) for one in before]


def test_without_a_compiler_the_records_are_used_and_it_is_said(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    target = "availkit.pyport.historic.kuo1981_survival:meth4"
    for result in (
        cli("check-port", "meth4", "--function", target),
        cli("compare", "meth4", "--sweep", 9),
    ):
        assert result.exit_code == 0
        assert "The Fortran did not run" in result.stdout
    with pytest.warns(RecordsWarning):
        assert_port("meth4", routines()["meth4"].port)
    with pytest.warns(RecordsWarning), pytest.raises(AssertionError, match="did not run"):
        assert_port("meth4", routines()["meth4"].modern)


@pytest.mark.fortran
def test_a_change_far_into_a_list_is_named_with_its_values(cli, tmp_path, monkeypatch):
    copy = shutil.copy(routines()["sort"].record, tmp_path / "sort.jsonl")
    monkeypatch.setitem(routines(), "sort", replace(routines()["sort"], record=copy))
    cases = standing_of(routines()["sort"]).record.cases
    number, longest = max(enumerate(cases, 1), key=lambda pair: len(repr(pair[1].answer)))
    ((name, values),) = longest.answer.items()
    change_row(copy, number, lambda row: row["output"].update({name: [*values[:-1], 0.125]}))
    lines = cli("record", "sort", "--check").stdout.splitlines()
    assert f"{name}[{len(values) - 1}] was 0.125 and is now" in " ".join(lines)
    (command,) = (line for line in lines if len(line) > 80)
    assert command.startswith("      availkit compare sort")
    assert command.endswith(", ...")
