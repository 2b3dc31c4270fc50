"""Build step: turn one shim into its Python module and the sources of its extension."""

import subprocess
import sys
from pathlib import Path


def generate(shim: Path, kind_map: Path, folder: Path) -> None:
    """Run f90wrap and then f2py inside `folder`, since both write where they stand."""

    def run(tool: str, *arguments: str | Path) -> None:
        entry = f"import sys; from {tool} import main; sys.exit(main())"
        subprocess.run([sys.executable, "-c", entry, *arguments], cwd=folder, check=True)

    extension = f"_{shim.stem}"
    qualified = f"availkit.wrappers.{extension}"
    options = ("-m", f"{extension}_shim", "--f90-mod-name", qualified, "-k", kind_map)
    run("f90wrap.scripts.main", shim, *options)
    # "threadsafe" releases the GIL, so that Python can answer Ctrl-C during a long call.
    interface = folder / f"f90wrap_{shim.name}"
    interface.write_text(
        interface.read_text().replace("implicit none\n", "implicit none\n!f2py threadsafe\n")
    )
    # NumPy's own f2py: that of f90wrap jumps out of a SIGINT handler, and leaves SIGINT blocked.
    run("numpy.f2py", interface.name, "-m", extension, "--lower", "--f2cmap", kind_map)
    # f2py writes this file only for some shims; meson expects it of all.
    (folder / f"{extension}-f2pywrappers.f").touch()


if __name__ == "__main__":
    generate(*(Path(argument).resolve() for argument in sys.argv[1:]))
