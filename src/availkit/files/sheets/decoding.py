"""From a file's bytes to its text."""

import codecs
import io
import re
from itertools import islice

from availkit.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (xls) or password-protected workbook",
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "compressed with gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a rar archive",
    b"SQLite format 3\0": "an SQLite database",
    b"%PDF-": "a PDF",
    b"PAR1\x15": "a Parquet file",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
_SAMPLE = 1 << 16
_BLOCK = 1 << 22


def decode(content: bytes, name: str) -> str:
    """The text of the file called `name`."""
    return to_utf8(content, name)[0].decode()


def to_utf8(content: bytes, name: str, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The file as UTF-8 with no byte-order mark, and the code page if one had to be guessed."""
    if encoding := _stated_encoding(content, name, encoding):
        return _recode(content, name, encoding), None
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii() or _is_utf8(content):
        return content, None
    page = _code_page(content)
    if page is None:
        # Lines pasted from a Windows program into a UTF-8 file.
        text = content.decode(errors="surrogateescape")
        strays = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        return text.translate(strays).encode(), "UTF-8 mixed with cp1252"
    return content.decode(page, "replace").encode(), page


def opening_text(content: bytes, name: str, encoding: str | None) -> str:
    """The first few thousand characters, near enough to tell the format by."""
    encoding = _stated_encoding(content, name, encoding) or "utf-8"
    return _recode(content[:4096], name, encoding, errors="ignore").decode()


def _stated_encoding(content: bytes, name: str, encoding: str | None) -> str | None:
    """The encoding that the user or the file's first bytes give. What is not text is refused."""
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(
                f"{name} is {what}, which cannot be read here; save its contents as plain text (a "
                "table as CSV or xlsx)"
            )
    if content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]:
        raise InputError(f"{name} is a tar archive; unpack it and give one of its files")
    encoding = encoding or _wide_encoding(content)
    if not encoding and _is_binary(content[:4096]):
        raise InputError(
            f"{name} is not a text file; save it as plain text (a table as CSV or xlsx)"
        )
    return encoding


def _is_binary(head: bytes) -> bool:
    """Text may have a stray control character. Random bytes have one in 13, and are not UTF-8."""
    if not (controls := len(re.findall(rb"[\x01-\x08\x0e-\x19]", head))):
        return False
    # The last bytes may be part of a character.
    is_readable = "\ufffd" not in head.decode(errors="replace")[:-1]
    return controls + head.count(0) > max(1, len(head) / (10 if is_readable else 40))


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero half of every ASCII character.
    head = content[:1024]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _recode(content: bytes, name: str, encoding: str, errors: str = "strict") -> bytes:
    try:
        return content.decode(encoding, errors).removeprefix("\ufeff").encode()
    except LookupError:
        raise InputError(f"no encoding is named {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        place = f" (see byte {error.start + 1})" if isinstance(error, UnicodeDecodeError) else ""
        raise InputError(f"{name} is not {encoding} text{place}; save it as UTF-8") from None


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _BLOCK):
            decoder.decode(content[start : start + _BLOCK])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(content: bytes) -> str | None:
    """The likeliest Windows code page, or None for what is mostly UTF-8."""
    lines = (line.rstrip() for line in io.BytesIO(content) if not line.isascii())
    sample = b"\n".join(islice(lines, 1000))[:_SAMPLE]
    as_utf8 = sample.decode(errors="replace")
    invalid = as_utf8.count("\ufffd")
    if sum(not c.isascii() for c in as_utf8) - invalid >= 2 * invalid or any(
        map(_is_utf8, sample.splitlines()[:-1])
    ):
        return None
    # Western text has its accents one or two at a time, which is too little for statistics.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
