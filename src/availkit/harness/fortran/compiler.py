"""Finding gfortran, and the tools that belong to it."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from availkit.errors import FortranMissingError, InputError

LOWEST_GFORTRAN = 11
_COMPLAINT_LINES = 30


class NoCompilerError(FortranMissingError):
    """Fortran cannot be compiled here. The message says why."""

    def __str__(self) -> str:
        return str(self.args[0])


class BuildError(InputError):
    """The compiler or the linker refused the sources."""

    def __init__(self, compiler: str, complaint: str) -> None:
        shown = "\n".join(complaint.strip().splitlines()[:_COMPLAINT_LINES])
        super().__init__(f"{compiler} cannot build the Fortran:\n{shown}")
        self.complaint = complaint
        symbols = re.findall(r"undefined (?:reference to|symbol:) [`'\"]?([\w$]+)", complaint)
        #: The procedures that are called and not defined.
        self.undefined = sorted({re.sub(r"^__\w+_MOD_|_$", "", one).upper() for one in symbols})

    @property
    def in_one_line(self) -> str:
        """With the first of its complaints."""
        errors = re.findall(r"(?i)\berror: *(.+)", self.complaint)
        lacking = [f"nothing defines {name}" for name in self.undefined]
        causes = [*lacking, *errors, *self.complaint.strip().splitlines(), "it gives no reason"]
        return f"{str(self).splitlines()[0]} {causes[0]}"


@dataclass(frozen=True)
class Compiler:
    """A Fortran compiler on the PATH."""

    path: str
    #: The first line of what it says of itself.
    version: str

    @property
    def is_gfortran(self) -> bool:
        """Whether it takes gfortran's flags."""
        return self.version.startswith("GNU Fortran")

    def run(self, arguments: Sequence[str], folder: Path) -> subprocess.CompletedProcess[str]:
        """Raises BuildError with what it says, if it fails."""
        run = subprocess.run(
            [self.path, *arguments],
            env=os.environ | {"LC_ALL": "C"},
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            check=False,
        )
        if run.returncode:
            said = run.stderr.encode(errors="replace").decode()
            raise BuildError(Path(self.path).name, said)
        return run

    @cached_property
    def gcov(self) -> str | None:
        """The program that reads its coverage counts. One of another version cannot."""
        real = Path(self.path).resolve()
        major = _release(self.version).partition(".")[0]
        names = (
            str(real.with_name(real.name.replace("gfortran", "gcov"))),
            f"gcov-{major}",
            "gcov",
        )
        for path in filter(None, map(shutil.which, names)):
            version = _first_line(path)
            if "gcov (" in version and _release(version) == _release(self.version):
                return path
        return None


def find_compiler(name: str = "gfortran") -> Compiler:
    """Raises NoCompilerError if it is not on the PATH now, or is too old."""
    if (path := shutil.which(name)) is None:
        raise NoCompilerError(f"the Fortran compiler {name} is not on the PATH")
    compiler = _compiler_at(os.path.abspath(path), os.path.realpath(path))  # noqa: PTH100
    release = _release(compiler.version)
    if name == "gfortran" and int(release.partition(".")[0] or 0) < LOWEST_GFORTRAN:
        found = f"is version {release}" if release else "does not say which version it is"
        raise NoCompilerError(
            f"availkit needs gfortran {LOWEST_GFORTRAN} or later, and {path} {found}"
        )
    return compiler


def has_compiler() -> bool:
    """Whether a gfortran that will do is on the PATH now."""
    try:
        find_compiler()
    except NoCompilerError:
        return False
    return True


@cache
def _compiler_at(path: str, target: str) -> Compiler:
    return Compiler(path, _first_line(path))


def _first_line(program: str) -> str:
    try:
        run = subprocess.run([program, "--version"], capture_output=True, check=False)
    except OSError:
        return ""
    return run.stdout.decode(errors="replace").partition("\n")[0]


def _release(version: str) -> str:
    """Such as "12.2.0". The brackets before it hold a package's name, with numbers of its own."""
    found = re.search(r"\d+\.\d+\.\d+", re.sub(r"\(.*\)", "", version))
    return found[0] if found else ""
