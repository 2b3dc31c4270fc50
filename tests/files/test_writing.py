import pytest

from availkit.errors import InputError
from availkit.files.csv_output import check_csv_path, write_csv
from availkit.files.writing import write_file


@pytest.mark.parametrize("name", ["a" * 300, "a" * 300 + "/results.csv"])
def test_a_name_that_is_too_long_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"cannot write .*too long"):
        check_csv_path(tmp_path / name, "data.csv")


def test_the_longest_name_is_written(tmp_path):
    path = tmp_path / ("a" * 255)
    write_file(path, b"results")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"results", [path])


def test_a_link_to_itself_is_refused(tmp_path):
    path = tmp_path / "loop.csv"
    path.symlink_to(path)
    with pytest.raises(InputError, match=r"cannot write .*symbolic links"):
        write_file(path, b"results")


def test_a_csv_file_cannot_drive_the_terminal_that_shows_it(tmp_path):
    path = tmp_path / "out.csv"
    write_csv(path, ["group", "n"], [{"group": "é\x1b[2J\x07\x9b\u202e", "n": 2}])
    assert path.read_text("utf-8-sig").splitlines()[1] == r'"é\x1b[2J\x07\x9b\u202e",2'
