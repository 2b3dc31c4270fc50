import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from availkit.errors import InputError
from availkit.files.sheets import limits
from tests.files.reading import history, periods, workbook

CSV = b"up,down\n120,1.5\n30,2\n"
EXPECTED = ([120, 30], [1.5, 2])


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def tarred(content):
    result, member = io.BytesIO(), tarfile.TarInfo("a.csv")
    member.size = len(content)
    with tarfile.open(fileobj=result, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(content))
    return result.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda content: zipped({"data": content}),
}
each_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


@each_packer
def test_any_format_may_be_packed(pack):
    book = workbook(["up", "down"], [120, 1.5], [30, 2])
    json = b'{"up": [120, 30], "down": [1.5, 2]}'
    for content in (CSV, CSV.decode().encode("utf-16"), book, json, gzip.compress(CSV)):
        assert periods(history(pack(content))) == EXPECTED


def test_appended_gzip_members_are_one_file():
    assert periods(history(gzip.compress(CSV[:16]) + gzip.compress(CSV[16:]))) == EXPECTED


def test_folders_and_system_files_in_a_zip_do_not_count():
    members = {"logs/": "", "logs/a.csv": CSV, "__MACOSX/logs/._a.csv": "x", ".DS_Store": "x"}
    assert periods(history(zipped(members))) == EXPECTED


@each_packer
def test_a_file_that_was_cut_short_is_not_read_in_part(pack):
    with pytest.raises(InputError, match="damaged or incomplete"):
        history(pack(CSV)[:-9])


@each_packer
def test_limits_on_unpacking(pack, monkeypatch):
    with pytest.raises(InputError, match="2 layers of packing"):
        history(pack(pack(pack(CSV))))
    with pytest.raises(InputError, match="1,000 times its packed size"):
        history(pack(gzip.compress(b"\n" * 11_000_000)))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 20)
    with pytest.raises(InputError, match="20 bytes, unpacked"):
        history(pack(CSV))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), r"several files \('a.csv', 'b.csv'\)"),
        (zipped({}), "empty zip"),
        (zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2), "unusual compression"),
        (zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
        (zipped({"[Content_Types].xml": "<a/>"}), "not an xlsx workbook"),
        (tarred(CSV), "tar archive"),
        (b"\x28\xb5\x2f\xfd and so on", "zstd"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_archives_are_refused_by_name(content, message):
    with pytest.raises(InputError, match=message):
        history(content)
