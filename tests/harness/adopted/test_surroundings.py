"""The compiler, the cache, the user's folders and signals."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

SOURCE = "      FUNCTION TWICE(X)\n      Y = 2*X\n      TWICE = Y\n      END\n"
TOML = 'routine = "TWICE"\noutputs = ["twice"]\n[arguments]\nx = { min = 1.0, max = 9.0 }\n'
RIGHT = "port = lambda x: 2 * x"


@pytest.fixture(autouse=True)
def described(in_empty_folder, describe):
    describe(SOURCE, TOML)


def put_on_path(monkeypatch, name, script):
    folder = Path("bin").absolute()
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")


def test_a_foreign_gcov_costs_only_the_coverage(monkeypatch, check, cli):
    real = shutil.which("gfortran")
    major = subprocess.check_output([real, "-dumpversion"], text=True).strip().partition(".")[0]
    put_on_path(monkeypatch, "gfortran", f'exec {real} "$@"')
    for name in ("gcov", f"gcov-{major}"):
        put_on_path(monkeypatch, name, "echo 'LLVM version 17.0.6'")
    found = check(RIGHT)
    assert (found["coverage"], found["weaknesses"]) == (None, ["coverage was not measured"])
    least = cli("check-port", "it.toml", "--function", "port.py:port", "--min-coverage", 50)
    assert least.exit_code == 2


def test_an_old_gfortran_is_told_the_lowest_version(monkeypatch, cli):
    put_on_path(monkeypatch, "gfortran", "echo 'GNU Fortran (Old 99.1.1) 8.5.0'")
    Path("port.py").write_text(RIGHT)
    result = cli("check-port", "it.toml", "--function", "port.py:port")
    assert result.exit_code == 2
    assert "gfortran 11 or later" in " ".join(result.stderr.split())


def test_a_cache_that_has_lost_its_files_is_filled_again(monkeypatch, check):
    monkeypatch.setenv("AVAILKIT_CACHE", str(Path("cache").absolute()))
    assert check(RIGHT)["passed"]
    for file in [one for one in Path("cache").rglob("*") if one.is_file()][::2]:
        file.unlink()
    assert check(RIGHT)["passed"]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_a_description_opens_in_another_encoding(check, encoding):
    Path("it.toml").write_text("# Größe\n" + Path("it.toml").read_text(), encoding=encoding)
    assert check(RIGHT)["passed"]


def test_a_port_from_another_folder_is_traced_to_its_line(check):
    Path("lib").mkdir()
    Path("lib/work.py").write_text("def twice(x):\n    y = 3 * x\n    return y\n")
    port = (
        "import sys\nsys.path.insert(0, 'lib')\nfrom work import twice\nport = lambda x: twice(x)"
    )
    found = check(port)["divergence"]
    assert (Path(found["port_file"]).name, found["port_line"]) == ("work.py", 2)


def test_sigterm_ends_a_looping_port_too():
    Path("port.py").write_text(
        "import os\ndef port(x):\n    os.mkdir(f'pid{os.getpid()}')\n    while True: pass\n"
    )
    command = ["check-port", "it.toml", "--function", "port.py:port", "--timeout", "60"]
    with subprocess.Popen([sys.executable, "-m", "availkit", *command]) as process:
        (folder,) = wait_for(lambda: list(Path().glob("pid*")))
        process.send_signal(signal.SIGTERM)
    state = ["ps", "-o", "state=", "-p", folder.name.removeprefix("pid")]
    assert wait_for(lambda: subprocess.run(state, capture_output=True).stdout.strip() in b"Z")


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return found
