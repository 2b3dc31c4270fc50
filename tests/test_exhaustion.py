"""A full disk, and input that would fill the memory. Each command runs under a limit of its own."""

import gzip
import os
import resource
import subprocess
import sys

import pytest

from availkit.errors import InputError
from availkit.files.sheets.formats.json_text import json_utf8
from tests.files.reading import sheet_of

ESTIMATE = ["estimate", "-", "--json"]
CYCLES = b"up,down\n120,1.5\n30,2\n"


def limited(limit, size, *arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, "-m", "availkit", *map(str, arguments)],
        input=CYCLES,
        stdout=stdout,
        stderr=stderr,
        env=os.environ | environment,
        preexec_fn=lambda: resource.setrlimit(limit, (size, size)),
        timeout=120,
        check=False,
    )


def on_a_full_disk(*arguments, **keywords):
    """No file can grow past 100 bytes."""
    return limited(resource.RLIMIT_FSIZE, 100, *arguments, PYTHONDONTWRITEBYTECODE="1", **keywords)


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", [ESTIMATE, ["--help"]], ids=["result", "help"])
def test_output_that_is_cut_short_is_an_error(arguments, unbuffered, tmp_path):
    with (tmp_path / "out").open("wb") as out:
        run = on_a_full_disk(*arguments, stdout=out, PYTHONUNBUFFERED=unbuffered)
    assert run.returncode == 2
    assert run.stderr.endswith(b"Error: cannot write to standard output: File too large\n")
    assert b"Traceback" not in run.stderr


def test_the_status_tells_when_the_message_has_no_room_either(tmp_path):
    with (tmp_path / "out").open("wb") as out:
        assert on_a_full_disk(*ESTIMATE, stdout=out, stderr=out).returncode == 2


def test_a_file_that_cannot_be_written_stays_as_it_was(tmp_path):
    (junit := tmp_path / "junit.xml").write_text("earlier")
    run = on_a_full_disk("verify", "kuo1981/17", "--junit", junit)
    assert run.returncode == 2
    assert f"cannot write {junit}: File too large" in run.stderr.decode()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_report_that_does_not_fit_leaves_no_folder(tmp_path):
    run = on_a_full_disk("report", tmp_path / "site")
    assert run.returncode == 2
    assert run.stderr.decode().endswith(f"cannot write to {tmp_path / 'site'}: File too large\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on memory")
@pytest.mark.parametrize(
    ("piece", "message"),
    [(b"1,", b"line 1 is too long"), (b"[[", b"bytes of JSON"), (None, b"its packed size")],
)
def test_huge_input_is_refused_within_3_gb(piece, message, tmp_path):
    path = tmp_path / "huge"
    if piece:
        path.write_bytes(piece * 150_000_000)
    else:
        path.write_bytes(gzip.compress(gzip.compress(bytes(10_000_000)) * 1000))
    run = limited(resource.RLIMIT_AS, 3 << 30, "estimate", path, OPENBLAS_NUM_THREADS="1")
    path.unlink()
    assert (run.returncode, message in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "up,down\n" + ("1" * 900_000 + ",2\n") * 30, "in cells of over 32,767 bytes"),
        (lambda: '{"a": {' + '"k": 1,' * 2_000_000 + '"k": 1}}', "2,000,000 keys in an object"),
        (lambda: "".join(f'{{"k{i}": 1}}\n' for i in range(100_001)), "different keys"),
    ],
    ids=["long cells", "a wide object", "records with nothing in common"],
)
def test_input_that_would_be_slow_to_examine_is_refused_first(content, message):
    with pytest.raises(InputError, match=message):
        sheet_of(content())


def test_one_long_remark_and_a_long_list_are_within_the_limits():
    assert len(sheet_of(f"up,down,remark\n9,1,{'x' * 200_000}\n8,2,\n").rows) == 2
    content = b'{"up": [' + b"1," * 2_000_000 + b"1]}"
    assert json_utf8(content, "data.json", None) == (content, None)
