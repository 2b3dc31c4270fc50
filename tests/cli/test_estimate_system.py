"""`estimate --system` prints what the library gives."""

import json

import pytest

from availkit import estimate_log

LOG = "part,start,end\na,100,110\nb,200,240\nc,230,260\nb,500,520\nc,700,730\na,900,905\n"
SYSTEM = "series(a, parallel(b, c))"


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(LOG)
    return path


def test_the_document_has_the_librarys_numbers(cli, log):
    options = ("--by", "part", "--at", 20, "--target", "97%", "--json")
    found = json.loads(cli("estimate", log, "--system", SYSTEM, *options).stdout)["system"]
    system = estimate_log(log, by="part", system=SYSTEM, at=20, target=0.97).system
    for entry, point in ((found, system), (*found["over_time"], *system.over_time)):
        for key in ("estimate", "lower", "upper", "probability"):
            assert entry[key] == getattr(point, key)
    assert found["observed"] == pytest.approx(1 - 25 / 805)
    assert [one["name"] for one in found["components"]] == [c.name for c in system.components]
    assert json.loads(cli("estimate", log, *options).stdout)["system"] is None


def test_the_text_has_the_result_and_warnings_go_apart(cli, log):
    result = cli("estimate", log, "--by", "part", "--system", "parallel(b, c)")
    assert all(part in result.stdout for part in ("System availability", "1 outage, 10 down"))
    assert "leaves out 1 group: 'a'" in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--system", SYSTEM), "--system needs a file and --by"),
        (("--by", "part", "--system", ""), "--system, character 1"),
        (("--by", "part", "--system", "series(a, d)"), "--prior-mttr"),
    ],
)
def test_refusals_name_the_flag(cli, log, options, message):
    result = cli("estimate", log, *options)
    assert result.exit_code == 2
    assert message in result.stderr
