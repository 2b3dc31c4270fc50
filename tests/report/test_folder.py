import hashlib
import json
import resource
from pathlib import Path

import pytest

from availkit.errors import InputError
from availkit.report.folder import MANIFEST, check_folder, write_folder

OLD = {"index.html": b"old", "tables/1.html": b"one", "gone/2.html": b"two"}
NEW = {"index.html": b"new", "tables/1.html": b"uno", "fresh/3.html": b"three"}


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


def test_replaces_an_earlier_report_and_spares_the_rest(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "tables/notes.txt").write_bytes(b"mine")
    write_folder(tmp_path, NEW)
    found = contents(tmp_path)
    assert found.pop(MANIFEST)
    assert found == NEW | {"tables": False, "fresh": False, "tables/notes.txt": b"mine"}


def test_keeps_an_edited_page_that_is_no_longer_written(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "gone/2.html").write_bytes(b"edited")
    write_folder(tmp_path, NEW)
    assert (tmp_path / "gone/2.html").read_bytes() == b"edited"


@pytest.mark.parametrize("name", ["index.html", "fresh", MANIFEST])
@pytest.mark.parametrize("earlier", [{}, OLD], ids=["first", "again"])
def test_refuses_to_overwrite_a_users_file(tmp_path, name, earlier):
    if earlier:
        write_folder(tmp_path, earlier)
    (tmp_path / name).write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=name):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == before


def test_a_manifest_has_no_say_outside_its_folder(tmp_path):
    outside, site = tmp_path / "thesis.tex", tmp_path / "site"
    outside.write_bytes(b"mine")
    site.mkdir()
    digest = hashlib.sha256(b"mine").hexdigest()
    (site / MANIFEST).write_text(json.dumps({"../thesis.tex": digest, str(outside): digest}))
    write_folder(site, NEW)
    assert outside.read_bytes() == b"mine"


@pytest.mark.parametrize("earlier", [{}, OLD], ids=["first", "again"])
@pytest.mark.parametrize("failing", range(len(NEW) + 1))
@pytest.mark.parametrize("error", [OSError(28, "No space left"), KeyboardInterrupt()], ids=repr)
def test_a_failure_at_any_step_puts_everything_back(tmp_path, monkeypatch, earlier, failing, error):
    site = tmp_path / "course" / "site"
    if earlier:
        write_folder(site, earlier)
    before, rename = contents(tmp_path), Path.rename

    def unreliable(path, target):
        if path.name == f"new-{failing}":
            raise error
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", unreliable)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_folder(site, NEW)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "attempt",
    [lambda site: check_folder(site, NEW), lambda site: write_folder(site, {"a": bytes(101)})],
    ids=["before the work", "after it"],
)
def test_a_full_disk_is_refused_and_leaves_no_folder(tmp_path, attempt):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, before[1]))
    try:
        with pytest.raises(InputError, match=r"cannot write to .*site: File too large"):
            attempt(tmp_path / "site")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not contents(tmp_path)


def test_command_refuses_before_it_works(cli, tmp_path, monkeypatch):
    monkeypatch.delattr("availkit.harness.tables.verify.judge")
    (tmp_path / "index.html").write_text("mine")
    for folder in (tmp_path, tmp_path / "index.html", tmp_path / "index.html" / "site"):
        result = cli("report", folder)
        assert result.exit_code == 2
        assert "index.html" in result.stderr
