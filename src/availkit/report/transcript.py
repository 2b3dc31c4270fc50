"""Running a lesson's blocks as a reader would, so that its page can show what they print."""

import io
import shlex
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from availkit.harness.fortran.compiler import has_compiler
from availkit.wrappers.extension import is_built

#: Runs the command line on some arguments. It is handed in, since it lies in a higher layer.
CommandLine = Callable[[list[str]], None]


class Transcript:
    """One reader's way through a lesson, in the current folder."""

    def __init__(self, command_line: CommandLine) -> None:
        self._command_line = command_line
        self._names: dict[str, Any] = {}
        #: Whether `check-port` can run and trace the Fortran here.
        self.has_fortran = is_built() and has_compiler()

    def save(self, name: str, content: str) -> None:
        """Write a file that later commands read."""
        Path(name).write_text(content, encoding="utf-8")

    def command(self, line: str) -> str:
        """What an `availkit` command prints."""
        arguments = shlex.split(line.replace("\\\n", ""))[1:]
        return _printed(lambda: self._command_line(arguments))

    def python(self, source: str) -> str:
        """What some of the lesson's own Python prints."""
        return _printed(lambda: exec(source, self._names))


@contextmanager
def transcript(command_line: CommandLine) -> Iterator[Transcript]:
    """Work in an empty folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="availkit-lesson-") as folder, chdir(folder):
        yield Transcript(command_line)


def _printed(action: Callable[[], None]) -> str:
    output = io.StringIO()
    with redirect_stdout(output), redirect_stderr(output):
        action()
    # The folder is gone by the time that anyone reads this.
    return output.getvalue().replace(f"{Path.cwd()}/", "").rstrip()
