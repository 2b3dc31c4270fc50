"""From a user's file to the text that the compiler would see, with the user's own line numbers."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.fortran.compiler import BuildError, find_compiler
from availkit.harness.fortran.flags import Flags
from availkit.harness.fortran.reading.sources import SourceFile, form_by_name
from availkit.harness.fortran.reading.statements import Form

_INCLUDE = re.compile(r"""[ \t]*(?:#[ \t]*)?include[ \t]*(['"])(.+?)\1""", re.IGNORECASE)
_DIRECTIVE = re.compile(r"(?m)^# *(if|define|include|undef)")
_MARKER = re.compile(r'# (\d+) "(.*)"((?: \d)*)')
#: A statement that starts in the margin, or one that goes on after an & with no mark in column 6.
_FREE_FORM = re.compile(
    r"(?im)^ {0,4}(?:module|subroutine|function|program|use|implicit|end|real|integer)\b"
    r"|^(?=[ \t])[^!'\"\n]{0,71}& *(?:!.*)?\n(?! {5}[^ ]|[c*!#])"
)
#: Those lines for Microsoft's compiler that change nothing of what a program computes.
_METACOMMAND = re.compile(r"(?im)^\$(?:not?)?(?:debug|declare|floatcalls|large|list|strict) *$")
_LARGEST_FILE_BYTES = 20_000_000


class SourceReader:
    """Reads each file once. Its name is relative to `base`."""

    def __init__(self, base: Path, folders: Sequence[Path], flags: Flags) -> None:
        """`folders` may hold included files, as those of the flags may."""
        self._base, self._flags = base, flags
        self._folders = [*flags.include_folders, *folders, base]
        self._sources: dict[Path, SourceFile] = {}

    def source(self, path: Path) -> SourceFile:
        """Raises InputError if the file cannot be read, or the preprocessor refuses it."""
        path = _whole(path)
        if path not in self._sources:
            text = read_text(path)
            source = self._with_includes(path, text, self._form(path, text), ())
            is_wanted = bool(_DIRECTIVE.search(f"{text}\n{source.marked_text}"))
            is_wanted |= bool(self._flags.defines) and not path.suffix.islower()
            if self._flags.preprocesses or (is_wanted and self._flags.preprocesses is None):
                source = self._preprocessed(path, source)
            self._sources[path] = source
        return self._sources[path]

    def _form(self, path: Path, text: str) -> Form:
        is_fixed = self._flags.is_fixed_form
        if is_fixed is None:
            is_fixed = form_by_name(path.name).is_fixed and not _FREE_FORM.search(text)
        return Form(is_fixed, self._flags.columns)

    def _name(self, path: Path) -> str:
        return os.path.relpath(path, self._base)

    def _with_includes(
        self, path: Path, text: str, form: Form, including: tuple[Path, ...]
    ) -> SourceFile:
        includes = []
        for number, line in enumerate(text.split("\n"), 1):
            # One that is missing is the compiler's to report, and only if it is needed.
            if (wanted := _INCLUDE.match(line)) and (found := self._included(path, wanted[2])):
                if found not in (path, *including):
                    inner = self._with_includes(found, read_text(found), form, (*including, path))
                    includes.append((number, inner))
                elif not line.lstrip().startswith("#"):
                    raise InputError(
                        f"{self._name(path)}, line {number}: {wanted[2]} includes itself"
                    )
        return SourceFile(self._name(path), text, tuple(includes), form)

    def _included(self, source: Path, name: str) -> Path | None:
        """Beside the source, or in one of the folders. Old systems ignored the case of names."""
        places = [source.parent, *self._folders]
        spellings = (place / one for one in (name, name.lower(), name.upper()) for place in places)
        return next((_whole(one) for one in spellings if one.is_file()), None)

    def _preprocessed(self, path: Path, written: SourceFile) -> SourceFile:
        folders = [f"-I{_whole(one)}" for one in (path.parent, *self._folders)]
        form = "-ffixed-form" if written.is_fixed_form else "-ffree-form"
        flags = [*self._flags.defines, *self._flags.compiling, *folders, form]
        with TemporaryDirectory(prefix="availkit-") as scratch:
            # A copy, since the file may be in an encoding that the preprocessor cannot read.
            marked = f'#line 1 "{written.quoted_name}"\n{written.text}\n'
            write_file(Path(scratch, "source.F"), marked.encode(errors="surrogateescape"))
            try:
                run = find_compiler().run(["-E", "-cpp", "-w", *flags, "source.F"], Path(scratch))
            except BuildError as error:
                raise BuildError("gfortran", _placed(error.complaint, written)) from None
        lines = iter(re.sub("\r\n?", "\n", run.stdout).split("\n"))
        while (marker := _MARKER.fullmatch(next(lines))) is None or marker[
            2
        ] != written.quoted_name:
            pass
        return self._from_marked(path, lines, written.form, written)

    def _from_marked(
        self, path: Path, lines: Iterator[str], form: Form, written: SourceFile | None = None
    ) -> SourceFile:
        """One file of the preprocessor's output. A marker with a 1 enters another; a 2 leaves."""
        own: list[str] = []
        includes: list[tuple[int, SourceFile]] = []
        for line in lines:
            if not (marker := _MARKER.fullmatch(line)):
                own.append("" if line.startswith("#") else line)
            elif "2" in marker[3]:
                break
            elif "1" in marker[3]:
                entered = self._from_marked(Path(marker[2]), lines, form)
                # Mostly the directive has left a blank line of its own.
                own += [""] * (not own or bool(own[-1].strip()))
                includes.append((len(own), entered))
            else:
                own += [""] * (int(marker[1]) - 1 - len(own))
        source = self._with_includes(path, "\n".join(own), form, ())
        both = tuple(sorted([*source.includes, *includes], key=_line))
        return SourceFile(source.name, source.text, both, form, written)


def read_text(path: Path) -> str:
    """Comments may be in any encoding, so bytes that are not UTF-8 are kept as they are."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > _LARGEST_FILE_BYTES:
        raise InputError(
            f"{path} is over {_LARGEST_FILE_BYTES // 10**6} MB, too large for a source"
        )
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = content.decode(encoding, errors="surrogateescape" if "8" in encoding else "replace")
    return _METACOMMAND.sub("", re.sub("[\x1a\f]", "", re.sub("\r\n?", "\n", text)))


def _placed(complaint: str, source: SourceFile) -> str:
    """The preprocessor names the line after an #include that fails."""
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.startswith("#") and _INCLUDE.match(line):
            complaint = complaint.replace(
                f"{source.name}:{number + 1}:", f"{source.name}:{number}:"
            )
    return complaint


def _whole(path: Path) -> Path:
    """Without following links, so that a name stays as the user has it."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def _line(include: tuple[int, SourceFile]) -> int:
    return include[0]
