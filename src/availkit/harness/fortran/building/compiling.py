"""Compiling Fortran into a worker's executable, or into its own program."""

import os
import re
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib import resources
from itertools import groupby
from pathlib import Path

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.fortran.building.assembly import Probing, probed
from availkit.harness.fortran.building.cache import cached
from availkit.harness.fortran.building.compiler import Compiler, find_compiler
from availkit.harness.fortran.building.driver import driver_source
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

_EXECUTABLE = "worker"
_COMPLAINT_LINES = 30
_RUNTIME = ("nudging.c", "worker.c", "watching.c", "detour.c")
#: Local variables start at 0 and, in fixed form, are saved: old code often counts on both.
_STORAGE = {True: ("-finit-local-zero", "-fno-automatic"), False: ("-finit-local-zero",)}
#: What keeps state where the runtime cannot put it back: in a file, or in another library.
_OUTSIDE_STATE = re.compile(rb"_gfortran_(st_(open|read)|a?random|[is]?rand|ieee_)|_FortranA|for_")


class BuildError(InputError):
    """The compiler or the linker refused the sources."""

    def __init__(self, compiler: str, complaint: str) -> None:
        shown = "\n".join(complaint.strip().splitlines()[:_COMPLAINT_LINES])
        super().__init__(f"{compiler} cannot build the Fortran:\n{shown}")
        self.complaint = complaint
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
    #: Sources that only make the others callable. They are compiled last, and never probed.
    shims: tuple[SourceFile, ...] = ()
    #: A session that computes for longer is taken to be endless.
    cpu_seconds: float = 10.0
    #: What the linker needs, such as -llapack.
    libraries: tuple[str, ...] = ()


@dataclass(frozen=True)
class BuildOptions:
    """One way to compile."""

    flags: tuple[str, ...] = ("-O0",)
    compiler: str = "gfortran"
    #: By its declared kind, the type of a real under these flags, as runtime/worker.c names it.
    real_types: Mapping[int, str] = field(default_factory=lambda: {4: "f", 8: "d"})
    probing: Probing | None = None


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

    @cached_property
    def has_outside_state(self) -> bool:
        """Whether only a new process makes it forget a call."""
        return bool(self.code.libraries or _OUTSIDE_STATE.search(self.executable.read_bytes()))


def build(code: FortranCode, options: BuildOptions) -> Build:
    """Compile `code`, unless the cache has it. Raises InputError with the compiler's complaint."""
    sources = [source.without_main_program() for source in code.sources]
    glue = [*code.shims, driver_source(code.entries)]
    return _built(code, options, sources, "\n".join(one.marked_text for one in glue))


def build_program(code: FortranCode, options: BuildOptions) -> Build:
    """Compile the sources as they are, with their own main program."""
    return _built(code, options, code.sources, None)


def compiler_warnings(code: FortranCode, flags: Sequence[str]) -> str:
    """What gfortran says of the sources under some flags, with no variable set for them."""
    compiler, files = find_compiler(), _files([one.without_main_program() for one in code.sources])

    def make(folder: Path) -> None:
        said = _run(compiler, [*code.flags, *flags, "-S", *_written(folder, files)], folder, files)
        for path in folder.iterdir():
            path.unlink()
        write_file(folder / "said", said.encode())

    recipe = compiler.version, _texts(files), code.flags, flags
    return (cached(recipe, make) / "said").read_text(encoding="utf-8")


def _built(
    code: FortranCode, options: BuildOptions, sources: Sequence[SourceFile], glue: str | None
) -> Build:
    compiler, files = find_compiler(options.compiler), _files(sources)
    # The flags that the sources ask for suit gfortran alone.
    own_flags = code.flags if compiler.is_gfortran else ()

    def compile_sources(folder: Path) -> Iterator[str]:
        for is_fixed, names in groupby(_written(folder, files), lambda n: files[n].is_fixed_form):
            storage = _STORAGE[is_fixed] if compiler.is_gfortran else ()
            stage, suffix = ("-S", ".s") if options.probing else ("-c", ".o")
            flags, group = [*storage, *own_flags, *options.flags, "-w", stage], list(names)
            _run(compiler, [*flags, *group], folder, files)
            for made in (folder / Path(name).with_suffix(suffix) for name in group):
                if options.probing:
                    assembly = probed(made.read_text(encoding="latin-1"), options.probing)
                    write_file(made, assembly.encode("latin-1"))
                yield made.name

    def make(folder: Path) -> None:
        with ThreadPoolExecutor() as pool:
            runtime = pool.map(_runtime_object, _RUNTIME if glue else ())
            made = list(compile_sources(folder))
            parts = [*made, *runtime]
        flags = [*own_flags, *options.flags, "-w"]
        if glue:
            write_file(folder / "glue.f90", f"{glue}\n".encode(errors="surrogateescape"))
            parts += ["glue.f90", "-lm", "-ldl"]
            flags = [flag for flag in flags if not flag.startswith(("-fsanitize", "-g", "-fcheck"))]
            flags += ["-ffree-line-length-none"] if compiler.is_gfortran else []
        _run(compiler, [*flags, *parts, *code.libraries, "-o", _EXECUTABLE], folder, files)
        for name in made:
            (folder / name).unlink()

    recipe = compiler.version, _texts(files), glue, own_flags, code.libraries, options, _engine()
    return Build(code, options, cached(recipe, make))


@cache
def _engine() -> tuple[str, ...]:
    """What goes into a build from this package, and may differ in another release."""
    package = resources.files(__package__)
    files = [package / "runtime" / name for name in (*_RUNTIME, "runtime.h")]
    files += [package / "assembly.py", package / "compiling.py"]
    return tuple(file.read_text(encoding="utf-8") for file in files)


def _runtime_object(name: str) -> str:
    compiler = find_compiler()
    cached_as = compiler.version, name, _engine()
    return str(cached(cached_as, partial(_compile_runtime, compiler, name)) / "runtime.o")


def _compile_runtime(compiler: Compiler, name: str, folder: Path) -> None:
    for file in (name, "runtime.h"):
        write_file(folder / file, (resources.files(__package__) / "runtime" / file).read_bytes())
    flags = ["-c", "-O2", "-fno-math-errno", "-fPIC", "-ffp-contract=off", "-w"]
    _run(compiler, [*flags, name, "-o", "runtime.o"], folder, {})


def _files(sources: Sequence[SourceFile]) -> dict[str, SourceFile]:
    """Under suffixes that every compiler knows. One in upper case asks for the preprocessor."""
    files = {}
    for place, source in enumerate(sources):
        suffix = ".f" if source.is_fixed_form else ".f90"
        has_directives = re.search(r"^# *(if|define)", source.marked_text, re.MULTILINE)
        files[f"{place}{suffix.upper() if has_directives else suffix}"] = source
    return files


def _texts(files: Mapping[str, SourceFile]) -> dict[str, str]:
    return {name: f"{source.marked_text}\n" for name, source in files.items()}


def _written(folder: Path, files: Mapping[str, SourceFile]) -> list[str]:
    for name, text in _texts(files).items():
        write_file(folder / name, text.encode(errors="surrogateescape"))
    return list(files)


def _run(
    compiler: Compiler, arguments: Sequence[str], folder: Path, files: Mapping[str, SourceFile]
) -> str:
    """What the compiler says, with each file called by its source's name."""
    run = subprocess.run(
        [compiler.path, *arguments],
        env=os.environ | {"LC_ALL": "C"},
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    said = run.stderr
    for file, source in files.items():
        said = said.replace(f"'{file}'", f"'{source.name}'")
    if run.returncode:
        raise BuildError(Path(compiler.path).name, said)
    return said
