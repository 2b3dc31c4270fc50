"""Ctrl-C. Each process says when it has reached the place to be interrupted, so none is timed."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.fortran

#: A study of several minutes, which announces itself once the Fortran has the lock.
ANNOUNCED_STUDY = """
import contextlib
from availkit.wrappers import aba1981
lend = aba1981.fortran

@contextlib.contextmanager
def announced(program):
    with lend(program) as shim:
        print("ready", flush=True)
        yield shim

def long_study(*arguments, **keywords):
    aba1981.fortran = announced
    law = ("exponential", 1.0, 0.0)
    aba1981.study(1, 99, law, law, 1_000_000, tuning=6.0)
"""
COMMAND_LINE = "from availkit.__main__ import run; run()"


def interrupted(script, *arguments):
    with subprocess.Popen(
        [sys.executable, "-c", script, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "ready\n", process.stderr.read()
            process.send_signal(signal.SIGINT)
            stdout, stderr = process.communicate(timeout=30)
        finally:
            process.kill()
    return process.returncode, stdout, stderr


def test_a_command_ends_with_130_inside_the_fortran():
    script = f"""{ANNOUNCED_STUDY}
from availkit.wrappers import programs
programs.run_program = long_study
{COMMAND_LINE}"""
    assert interrupted(script, "legacy", "aba1981") == (130, "", "")


def test_a_command_ends_with_130_while_a_library_loads():
    script = f"""
import sys, time
class Slow:
    def find_spec(self, name, *rest):
        if name == "click":
            try:
                print("ready", flush=True)
                time.sleep(60)
            except KeyboardInterrupt:
                raise ImportError("initialization failed")
sys.meta_path.insert(0, Slow())
{COMMAND_LINE}"""
    assert interrupted(script, "verify") == (130, "", "")


def test_a_calling_program_gets_keyboard_interrupt_and_keeps_its_signal():
    script = f"""{ANNOUNCED_STUDY}
import signal
try:
    long_study()
except KeyboardInterrupt:
    print("blocked:", signal.pthread_sigmask(signal.SIG_BLOCK, []))
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("again")
"""
    assert interrupted(script) == (0, "blocked: set()\nagain\n", "")


def test_check_port_leaves_no_port_running(tmp_path):
    pid_file = tmp_path / "pid"
    port = f"read case; echo $$ >{pid_file}; echo ready >/proc/$PPID/fd/1; exec sleep 60"
    arguments = ("check-port", "avgv", "--command", port, "--timeout", "60")
    assert interrupted(COMMAND_LINE, *arguments) == (130, "", "")
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid_file.read_text()), 0)
