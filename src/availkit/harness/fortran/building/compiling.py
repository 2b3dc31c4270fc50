"""Compiling Fortran into a worker's executable, or into its own program."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib import resources
from itertools import groupby
from pathlib import Path

from availkit.files.writing import write_file
from availkit.harness.fortran.building.assembly import Probing, probed
from availkit.harness.fortran.building.driver import RUNTIME_INTERFACE, driver_source
from availkit.harness.fortran.cache import cached
from availkit.harness.fortran.compiler import Compiler, find_compiler
from availkit.harness.fortran.flags import portable
from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import ProgramUnit, SourceFile
from availkit.harness.fortran.reading.symbol_tables import SymbolTables

_EXECUTABLE = "worker"
#: A procedure that nothing calls may then lack its callees, and does not count towards coverage.
_DROP_UNUSED = "-Wl,-dead_strip" if sys.platform == "darwin" else "-Wl,--gc-sections"
#: The parts of runtime/ that a worker is linked with, and those that a whole program is.
_WORKER_RUNTIME = ("nudging.c", "worker.c", "watching.c", "detour.c", "files.c")
PROGRAM_RUNTIME = ("nudging.c", "program.c", "detour.c", "files.c")
#: Local variables start at 0 and, in fixed form, are saved: old code often counts on both.
_STORAGE = {True: ("-finit-local-zero", "-fno-automatic"), False: ("-finit-local-zero",)}
#: What keeps state where the runtime cannot put it back: in a file, or in another library.
_OUTSIDE_STATE = re.compile(rb"_gfortran_(st_(open|read)|a?random|[is]?rand|ieee_)|_FortranA|for_")


#: For some modules, by name, further declarations.
Additions = tuple[tuple[str, tuple[str, ...]], ...]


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
    #: Where a library's modules may be.
    include_folders: tuple[Path, ...] = ()
    #: What lets a shim reach that which is private.
    additions: Additions = ()
    #: The files that it opens, each with its place in the folder where it runs.
    files: tuple[tuple[Path, str], ...] = ()
    runtime: tuple[str, ...] = _WORKER_RUNTIME

    @property
    def every_flag(self) -> tuple[str, ...]:
        """With those that name a folder of this machine."""
        return (*self.flags, *(f"-I{folder}" for folder in self.include_folders))

    @cached_property
    def tables(self) -> SymbolTables:
        """What the names of its sources mean."""
        return SymbolTables.of(self.sources, self.flags, self.include_folders)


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
    def starts_a_process_for_each_case(self) -> bool:
        """Whether only that makes it forget a call."""
        return bool(self.code.libraries or _OUTSIDE_STATE.search(self.executable.read_bytes()))


def build(code: FortranCode, options: BuildOptions) -> Build:
    """Compile `code`, unless the cache has it. Raises InputError with the compiler's complaint."""
    sources = [source.without_main_program() for source in code.sources]
    return _built(
        code, options, sources, [RUNTIME_INTERFACE, *code.shims, driver_source(code.entries)]
    )


def build_program(code: FortranCode, options: BuildOptions) -> Build:
    """Compile the sources as they are, with their own main program."""
    return _built(code, options, code.sources, code.shims)


def compiler_warnings(code: FortranCode, flags: Sequence[str]) -> str:
    """What gfortran says of the sources under some flags, with no variable set for them."""
    compiler = find_compiler()
    files = _files([one.without_main_program() for one in code.sources], ())

    def make(folder: Path) -> None:
        arguments = [*code.every_flag, *flags, "-S", *_written(folder, files)]
        said = compiler.run(arguments, folder).stderr
        for path in folder.iterdir():
            path.unlink()
        write_file(folder / "said", said.encode(errors="replace"))

    recipe = compiler.version, files, code.every_flag, flags
    return (cached(recipe, make) / "said").read_text(encoding="utf-8")


def _built(
    code: FortranCode,
    options: BuildOptions,
    sources: Sequence[SourceFile],
    glue: Sequence[SourceFile],
) -> Build:
    compiler, files = find_compiler(options.compiler), _files(sources, code.additions)
    glued = {f"glue{name}": text for name, text in _files(glue, ()).items()}
    own_flags = code.every_flag if compiler.is_gfortran else portable(code.every_flag)

    def compile_sources(folder: Path) -> Iterator[str]:
        for is_fixed, names in groupby(_written(folder, files), lambda name: name.endswith(".f")):
            ours = (
                (*_STORAGE[is_fixed], "-ffunction-sections", "-fdata-sections")
                if compiler.is_gfortran
                else ()
            )
            stage, suffix = ("-S", ".s") if options.probing else ("-c", ".o")
            flags, group = [*ours, *own_flags, *options.flags, "-w", stage], list(names)
            compiler.run([*flags, *group], folder)
            for made in (folder / Path(name).with_suffix(suffix) for name in group):
                if options.probing:
                    assembly = probed(made.read_text(encoding="latin-1"), options.probing)
                    write_file(made, assembly.encode("latin-1"))
                yield made.name

    def make(folder: Path) -> None:
        with ThreadPoolExecutor() as pool:
            runtime = pool.map(_runtime_object, code.runtime)
            made = list(compile_sources(folder))
            parts = [*made, *runtime, *_written(folder, glued)]
        flags = [*own_flags, *options.flags, "-w", _DROP_UNUSED]
        if glue:
            flags = [flag for flag in flags if not flag.startswith(("-fsanitize", "-g", "-fcheck"))]
            flags += ["-ffree-line-length-none"] if compiler.is_gfortran else []
        compiler.run([*flags, *parts, *code.libraries, "-lm", "-ldl", "-o", _EXECUTABLE], folder)
        for name in made:
            (folder / name).unlink()

    libraries = code.libraries, _versions(code.libraries)
    recipe = compiler.version, files, glued, own_flags, libraries, options, _engine(*code.runtime)
    return Build(code, options, cached(recipe, make))


@cache
def _engine(*parts: str) -> tuple[str, ...]:
    """What goes into a build from this package, and may differ in another release."""
    package = resources.files(__package__)
    files = [package / "runtime" / name for name in (*parts, "runtime.h")]
    files += [package / "assembly.py", package / "compiling.py"]
    return tuple(file.read_text(encoding="utf-8") for file in files)


def _runtime_object(name: str) -> str:
    compiler = find_compiler()
    cached_as = compiler.version, name, _engine(name)
    return str(cached(cached_as, partial(_compile_runtime, compiler, name)) / "runtime.o")


def _compile_runtime(compiler: Compiler, name: str, folder: Path) -> None:
    for file in (name, "runtime.h"):
        write_file(folder / file, (resources.files(__package__) / "runtime" / file).read_bytes())
    flags = ["-c", "-O2", "-fno-math-errno", "-fPIC", "-ffp-contract=off", "-w"]
    compiler.run([*flags, name, "-o", "runtime.o"], folder)


def _files(sources: Sequence[SourceFile], additions: Additions) -> dict[str, str]:
    """The text of each, under a suffix that every compiler knows."""
    files = {}
    for place, source in enumerate(sources):
        before = {
            _end_of_declarations(unit): statements
            for module, statements in additions
            for unit in source.units
            if (unit.kind, unit.name) == ("MODULE", module.upper())
        }
        files[f"{place}{'.f' if source.is_fixed_form else '.f90'}"] = source.marked_text_with(
            before
        )
    return files


def _end_of_declarations(module: ProgramUnit) -> int:
    ends = (one for one in module.statements if one.code == "CONTAINS" and one not in module.nested)
    return next(ends, module.statements[-1]).first_line


def _written(folder: Path, files: Mapping[str, str]) -> list[str]:
    for name, text in files.items():
        write_file(folder / name, f"{text}\n".encode(errors="surrogateescape"))
    return list(files)


def _versions(libraries: Sequence[str]) -> list[tuple[int, int]]:
    """Of the libraries that may be linked in whole, so that a change to one makes a new build."""
    folders = [Path(one[2:]) for one in libraries if one.startswith("-L")]
    names = [f"lib{one[2:]}.a" for one in libraries if one.startswith("-l")]
    files = [*map(Path, libraries), *(folder / name for folder in folders for name in names)]
    return [(s.st_mtime_ns, s.st_size) for s in (one.stat() for one in files if one.is_file())]
