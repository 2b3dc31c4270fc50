"""A second build of availkit, apart from the installed one."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


class Installation:
    """Builds `source` inside `folder`, and runs Python against the result."""

    def __init__(self, source: Path, folder: Path, *options: str) -> None:
        self.site = folder / "site"
        self._objects = folder / "objects"
        places = [f"-Dpython.{kind}dir={self.site}" for kind in ("platlib", "purelib")]
        _meson("setup", self._objects, source, "-Dfortran=enabled", *places, *options)
        self.update()

    def update(self) -> None:
        """Compile and install whatever has changed."""
        _meson("install", "-C", self._objects, "--only-changed")

    def python(self, *arguments: str, timeout: float = 600) -> subprocess.CompletedProcess[str]:
        """Run Python. -S keeps it from the editable install, whose hook would win over the path."""
        path = os.pathsep.join([str(self.site), str(ROOT), *sys.path])
        return subprocess.run(
            [sys.executable, "-S", "-P", *arguments],
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
            timeout=timeout,
            check=False,
        )


def _meson(*arguments: str | Path) -> None:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(
        [sys.executable, "-m", "mesonbuild.mesonmain", *arguments],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if run.returncode:
        raise RuntimeError(f"the build failed:\n{run.stdout[-2000:]}")
