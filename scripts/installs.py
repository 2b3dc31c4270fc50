"""Install availkit in each supported way, into a clean environment, and verify from outside."""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from scripts.builds import ROOT

WITHOUT_FORTRAN = "--config-settings=setup-args=-Dfortran=disabled"
_LINTERS = ("import-linter", "mypy", "ruff")


def install_and_verify(folder: Path, *requirement: str) -> subprocess.CompletedProcess[str]:
    """Run `availkit verify` in a new environment that holds one requirement."""
    venv.create(folder, clear=True, with_pip=True)
    subprocess.run([folder / "bin/pip", "install", "--quiet", *requirement], check=True)
    return subprocess.run(
        [folder / "bin/availkit", "verify"], cwd=folder, capture_output=True, text=True, check=False
    )


def check_distributions(folder: Path, clone: Path) -> None:
    """Install as a wheel, an sdist and a git URL, and without the Fortran."""
    build = [sys.executable, "-m", "build", "--outdir", str(folder), str(clone)]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    sdist = str(next(folder.glob("*.tar.gz")))
    ways = {
        "wheel": [str(next(folder.glob("*.whl")))],
        "sdist": [sdist],
        "git URL": [f"git+{clone.as_uri()}"],
        "no Fortran": [sdist, "--no-cache-dir", WITHOUT_FORTRAN],
    }
    for way, requirement in ways.items():
        run = install_and_verify(folder / "environment", *requirement)
        legacy_ran = "did not run" not in run.stderr
        if run.returncode or legacy_ran == (WITHOUT_FORTRAN in requirement):
            sys.exit(f"{way} failed:\n{run.stdout}{run.stderr}")
        print(f"{way}: {run.stdout.splitlines()[-1]}")


def check_lowest_versions(folder: Path, clone: Path) -> None:
    """Build with the oldest release of each requirement that we allow, and run the tests there."""
    declared = tomllib.loads((clone / "pyproject.toml").read_text(encoding="utf-8"))
    requirements = [*declared["build-system"]["requires"], *declared["project"]["dependencies"]]
    lowest = [requirement.replace(">=", "==") for requirement in requirements]
    testing = declared["project"]["optional-dependencies"]["test"]
    environment = folder / "lowest"
    venv.create(environment, with_pip=True)
    path = os.environ | {"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    pip = [str(environment / "bin/pip"), "install", "--quiet"]
    # The linters and their stubs would ask for newer versions.
    tools = [name for name in testing if not name.endswith("-stubs") and name not in _LINTERS]
    subprocess.run([*pip, "ninja", *lowest, *tools], check=True)
    subprocess.run([*pip, "--no-deps", "--no-build-isolation", str(clone)], check=True, env=path)
    pytest = [str(environment / "bin/python"), "-m", "pytest", "-q", "-n2", "--dist=loadfile"]
    if subprocess.run(pytest, cwd=clone, env=path, check=False).returncode:
        sys.exit("the tests fail with the lowest versions")


def main() -> None:
    """Try the last commit."""
    checks = {"distributions": check_distributions, "lowest": check_lowest_versions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(checks))
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "clone", "--quiet", ROOT, folder / "clone"], check=True)
        for check in [checks[only]] if only else checks.values():
            check(folder, folder / "clone")


if __name__ == "__main__":
    main()
