"""Compiling Fortran into a worker's executable, which is cached by its content."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.fortran.building.driver import driver_source
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

_EXECUTABLE = "worker"
_COMPLAINT_LINES = 30


class BuildError(InputError):
    """The compiler or the linker refused the sources."""

    def __init__(self, compiler: str, complaint: str) -> None:
        shown = "\n".join(complaint.strip().splitlines()[:_COMPLAINT_LINES])
        super().__init__(f"{compiler} cannot build the Fortran:\n{shown}")
        symbols = re.findall(r"undefined (?:reference to|symbol:) [`'\"]?([\w$]+?)_\b", complaint)
        #: The procedures that are called and not defined.
        self.undefined = sorted({symbol.upper() for symbol in symbols})


@dataclass(frozen=True)
class FortranCode:
    """Sources, and the procedures in them that are to be called."""

    #: A module stands before the sources that use it.
    sources: tuple[SourceFile, ...]
    entries: tuple[Signature, ...]
    #: What gfortran needs in every build of these sources.
    flags: tuple[str, ...] = ()
    #: Sources that only make the others callable. They are compiled last, and never traced.
    shims: tuple[SourceFile, ...] = ()
    #: A session that computes for longer is taken to be endless.
    cpu_seconds: float = 10.0


@dataclass(frozen=True)
class BuildOptions:
    """One way to compile."""

    flags: tuple[str, ...] = ("-O0",)
    compiler: str = "gfortran"
    #: The bytes that a real takes under these flags, by its declared kind, where they differ.
    real_sizes: Mapping[int, int] = field(default_factory=dict)

    def command(self, gfortran_flags: Sequence[str]) -> list[str]:
        """The compiler with its flags. Those that the sources ask for suit gfortran alone."""
        needed = gfortran_flags if self.compiler.startswith("gfortran") else ()
        return [self.compiler, *needed, *self.flags, "-w"]


@dataclass(frozen=True)
class Build:
    """Compiled code."""

    code: FortranCode
    options: BuildOptions
    folder: Path

    @property
    def executable(self) -> Path:
        """The program that was built."""
        return self.folder / _EXECUTABLE


def build(code: FortranCode, options: BuildOptions) -> Build:
    """Compile `code`, unless the cache has it. Raises InputError with the compiler's complaint."""
    called = (source.without_main_program() for source in code.sources)
    sources = [*called, *code.shims, driver_source(code.entries)]
    files = _files(sources)
    command = [*options.command(code.flags), *files, str(_runtime()), "-lm", "-o", _EXECUTABLE]
    names = {file: source.name for file, source in zip(files, sources, strict=True)}
    return Build(code, options, _cached(files, command, names))


def build_program(code: FortranCode, options: BuildOptions) -> Build:
    """Compile the sources as they are, with their own main program."""
    files = _files(code.sources)
    command = [*options.command(code.flags), *files, "-o", _EXECUTABLE]
    return Build(code, options, _cached(files, command))


def cache_folder() -> Path:
    """Where builds are kept. It can be deleted at any time."""
    if chosen := os.environ.get("AVAILKIT_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "availkit"


def has_gfortran() -> bool:
    """Whether gfortran is on the PATH now."""
    return shutil.which("gfortran") is not None


@cache
def compiler_version(compiler: str) -> str:
    """The first line of what a compiler says of itself."""
    if not shutil.which(compiler):
        raise InputError(f"this needs the Fortran compiler {compiler}, which is not on the PATH")
    run = subprocess.run([compiler, "--version"], capture_output=True, text=True, check=False)
    return run.stdout.partition("\n")[0]


def _runtime() -> Path:
    text = (resources.files(__package__) / "runtime.c").read_text(encoding="utf-8")
    return _cached({"runtime.c": text}, ["gfortran", "-c", "-fPIC", "runtime.c"]) / "runtime.o"


def _files(sources: Sequence[SourceFile]) -> dict[str, str]:
    """Under suffixes that every compiler knows. One in upper case asks for the preprocessor."""
    files = {}
    for place, source in enumerate(sources):
        suffix = ".f" if source.is_fixed_form else ".f90"
        has_directives = re.search(r"^# *(if|define)", source.marked_text, re.MULTILINE)
        files[f"{place}{suffix.upper() if has_directives else suffix}"] = source.marked_text + "\n"
    return files


def _cached(
    files: Mapping[str, str], command: Sequence[str], names: Mapping[str, str] | None = None
) -> Path:
    """The folder in which `command` has been run on `files`. A complaint calls them by `names`."""
    recipe = repr((compiler_version(command[0]), files, command))
    folder = cache_folder() / hashlib.sha256(recipe.encode()).hexdigest()[:24]
    if folder.exists():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix="building-", dir=folder.parent))
    except OSError as error:
        advice = "set AVAILKIT_CACHE to another folder"
        raise InputError(f"cannot build in {folder.parent}: {error.strerror}; {advice}") from None
    try:
        for name, text in files.items():
            write_file(scratch / name, text.encode(errors="surrogateescape"))
        run = subprocess.run(
            command,
            env=os.environ | {"LC_ALL": "C"},
            cwd=scratch,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if run.returncode:
            complaint = run.stderr
            for file, name in (names or {}).items():
                complaint = complaint.replace(f"'{file}'", f"'{name}'")
            raise BuildError(command[0], complaint)
        _publish(scratch, folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return folder


def _publish(scratch: Path, folder: Path) -> None:
    """A build appears whole or not at all. Another process may have finished the same one first."""
    try:
        scratch.rename(folder)
    except OSError:
        if not folder.exists():
            raise
