"""The flags of a user's own build, sorted by what they bear on."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from availkit.errors import InputError

#: Those whose value may stand as a word of its own.
_WITH_VALUE = ("-D", "-U", "-I", "-L", "-l", "-J", "-o")
_LIBRARY = re.compile(r"[^-].*\.(a|o|so(\.[\d.]+)?|dylib)")
#: Each build chooses these for itself: optimisation, checks, warnings and where its files go.
_OURS = re.compile(
    r"-(O.*|g.*|c|w|W(?!l,).*|pedantic.*|std=.*|[Jo].+|M.*|m(arch|tune|cpu|avx|fma|sse).*|p|pg|pipe"
    r"|f(fast-math|lto.*|check.*|bounds-check|backtrace|fpe-.*|sanitize.*|init-.*|fp-contract.*"
    r"|profile-.*|test-coverage|PI[CE]|pi[ce])|-coverage|shared|static.*)"
)


@dataclass(frozen=True)
class Flags:
    """With every path whole."""

    #: -D and -U.
    defines: tuple[str, ...] = ()
    include_folders: tuple[Path, ...] = ()
    #: These two are None where each file is to decide.
    preprocesses: bool | None = None
    is_fixed_form: bool | None = None
    #: Where a line of fixed form ends. None if it may be of any length.
    columns: int | None = 72
    #: What every run of the compiler gets.
    compiling: tuple[str, ...] = ()
    #: What the linker gets.
    libraries: tuple[str, ...] = ()


def read_flags(written: Sequence[str], base: Path) -> Flags:
    """Paths are relative to `base`. Raises InputError for what is no flag."""
    defines, folders, compiling, libraries = [], [], [], []
    preprocesses, is_fixed_form, columns = None, None, Flags.columns
    for flag in joined(written):
        option, path = _path_in(flag)
        whole = Path(os.path.abspath(base / path))  # noqa: PTH100
        if path and not whole.exists():
            raise InputError(f"the flag {flag} names {base / path}, which does not exist")
        if flag.startswith(("-D", "-U")):
            defines.append(flag)
        elif option == "-I":
            folders.append(whole)
        elif path:
            libraries += [f"-L{whole}", f"-Wl,-rpath,{whole}"] if option else [str(whole)]
        elif flag.startswith(("-l", "-Wl,")):
            libraries.append(flag)
        elif flag in ("-cpp", "-nocpp"):
            preprocesses = flag == "-cpp"
        elif flag in ("-ffixed-form", "-ffree-form"):
            is_fixed_form = flag == "-ffixed-form"
        elif not _OURS.fullmatch(flag):
            compiling.append(flag)
        if length := re.fullmatch(r"-ffixed-line-length[-=](\d{1,6}|none)", flag):
            columns = int(length[1].replace("none", "0")) or None
    return Flags(
        *(tuple(defines), tuple(folders), preprocesses, is_fixed_form, columns),
        *(tuple(compiling), tuple(libraries)),
    )


def joined(written: Sequence[str]) -> Iterator[str]:
    """Each flag as one word, with its value."""
    words = iter(written)
    for word in words:
        flag = word + next(words, "") if word in _WITH_VALUE else word
        flag = flag[:2] + flag[2:].lstrip() if flag.startswith(_WITH_VALUE) else flag
        if flag in _WITH_VALUE:
            raise InputError(f"the flag {flag} needs a value after it")
        if not (flag.startswith("-") or _LIBRARY.fullmatch(flag)) or re.search(r"\s-|\0", flag):
            raise InputError(f'{flag!r} is not one flag of the compiler\'s, such as "-DWIDE"')
        yield flag


def portable(flags: Sequence[str]) -> tuple[str, ...]:
    """Those without which any compiler would read other code: kinds and the length of a line."""
    return tuple(filter(re.compile(r"-f(default-|real-\d|integer-\d|fixed-line)").match, flags))


def moved(written: Sequence[str], folder: Path) -> list[str]:
    """Flags whose paths are relative to the working folder, as they are from another."""
    pairs = ((flag, *_path_in(flag)) for flag in joined(written))
    return [
        option + Path(os.path.relpath(path, folder)).as_posix()
        if path and not Path(path).is_absolute()
        else flag
        for flag, option, path in pairs
    ]


def _path_in(flag: str) -> tuple[str, str]:
    if flag.startswith(("-I", "-L")):
        return flag[:2], flag[2:]
    return "", flag if _LIBRARY.fullmatch(flag) else ""
