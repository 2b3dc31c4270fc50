"""A file's bytes: read within the limits, and unpacked from gzip, bz2, xz or zip."""

import io
import re
import sys
import zlib
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import IO, TYPE_CHECKING

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.wording import quoted_list

if TYPE_CHECKING:
    from zipfile import ZipFile

ZIP_SIGNATURE = b"PK\x03\x04"

#: The signature of each packing, and the module that reads it.
_PACKINGS = {
    "gzip": (rb"\x1f\x8b", "gzip"),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2"),
    "xz": (rb"\xfd7zXZ\x00", "lzma"),
    "zip": (rb"PK\x03\x04|PK\x05\x06", "zipfile"),
}
#: What macOS and Windows add to an archive unasked.
_SYSTEM_FILE = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_BLOCK = 1 << 20


def file_name(path: str | Path) -> str:
    """What messages call a file."""
    return "standard input" if str(path) == "-" else str(path)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for "-"."""
    name = file_name(path)

    def check(size: int) -> None:
        limits.check_size(name, size, limits.MAX_BYTES, "bytes")

    try:
        if str(path) == "-":
            if sys.stdin is None:
                raise InputError(f"cannot read {name}: it is closed")
            return _read_checked(sys.stdin.buffer, check)
        check(size := Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            return file.read() if size else _read_checked(file, check)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def unpack(content: bytes, name: str) -> bytes:
    """What a compressed file or a zip of one file holds. Any other content comes back as it is."""
    packed, layers = len(content), 0

    def check(size: int) -> None:
        limits.check_unpacked_size(name, size, packed, limits.MAX_EXPANSION)

    while packing := next((p for p, (mark, _) in _PACKINGS.items() if re.match(mark, content)), ""):
        from lzma import LZMAError
        from zipfile import BadZipFile

        try:
            stream = _open(content, packing, name)
            if stream is None:
                break
            with stream:
                layers += 1
                limits.check_size(name, layers, limits.MAX_PACKINGS, "layers of packing")
                content = _read_checked(stream, check)
        except InputError:
            raise
        except NotImplementedError as error:
            raise InputError(f"{name} cannot be unpacked ({error}); unpack it first") from None
        except (OSError, EOFError, ValueError, zlib.error, LZMAError, BadZipFile) as error:
            raise InputError(
                f"{name} is a damaged or incomplete {packing} file ({error})"
            ) from None
    return content


def _open(content: bytes, packing: str, name: str) -> IO[bytes] | None:
    """A stream of the unpacked bytes, or None for a workbook, which is a zip as well."""
    module = import_module(_PACKINGS[packing][1])
    if packing != "zip":
        stream: IO[bytes] = module.open(io.BytesIO(content))
        return stream
    # Counted by their signatures, because listing millions of files takes minutes.
    limits.check_size(name, content.count(b"PK\x01\x02"), limits.MAX_ARCHIVE_FILES, "files")
    return _only_member(module.ZipFile(io.BytesIO(content)), name)


def _only_member(archive: "ZipFile", name: str) -> IO[bytes] | None:
    if "[Content_Types].xml" in archive.namelist():
        return None
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise InputError(f"{name} is an OpenDocument file; save it as xlsx or CSV")
    files = [f for f in archive.infolist() if not (f.is_dir() or _SYSTEM_FILE.search(f.filename))]
    if not files:
        raise InputError(f"{name} is an empty zip archive")
    if len(files) > 1:
        listed = quoted_list(file.filename for file in files)
        raise InputError(f"{name} holds several files ({listed}); unpack it and give one of them")
    if files[0].flag_bits & 1:
        raise InputError(f"{name} is protected by a password; unpack it first")
    if files[0].compress_type > 8:
        # zipfile unpacks the later methods without bound, whatever size is asked of it.
        raise InputError(f"{name} is a zip with an unusual compression; unpack it first")
    return archive.open(files[0])


def _read_checked(stream: IO[bytes], check: Callable[[int], None]) -> bytes:
    content = io.BytesIO()
    while block := stream.read(_BLOCK):
        check(content.tell() + len(block))
        content.write(block)
    return content.getvalue()
