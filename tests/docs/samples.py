"""Runs the samples of a page, in an empty folder.

A block with title="NAME" is saved as that file. In a console block each `$` line must exit with
status 0, or the one that its comment names, and print the lines shown under it (`...` is any text).
In a Python block, each number in the comment on an expression must be one that it prints or gives.

The pages are shared among several test files, because the suite gives each file one process.
"""

import ast
import doctest
import io
import os
import re
import subprocess
import sys
import tokenize
from contextlib import chdir, redirect_stdout
from decimal import Decimal
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from scripts.builds import ROOT

MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PAGES = [*MANUAL, *sorted(ROOT.glob("src/availkit/report/**/*.md"))]
#: A page belongs to the first part that has a prefix of its path.
PARTS = {
    "readme": ("README.md",),
    "tutorials": ("docs/tutorials/",),
    "porting": (
        "docs/adopt",
        "docs/programs",
        "docs/porting",
        "docs/records",
        "docs/finding-faults",
    ),
    "generated": ("docs/api", "docs/commands", "docs/results/"),
    "teaching": ("docs/teaching", "src/"),
    "guides": ("docs/",),
}
#: This one is slow, so tests/report/test_site.py runs it once, and checks every sample of it.
BUILD_THE_SITE = "availkit report site"

_NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w%])")


def pages_of(part):
    """Parametrize a test over the pages of one part that have samples."""

    def home(path):
        return next(name for name, prefixes in PARTS.items() if path.startswith(prefixes))

    paths = {page.relative_to(ROOT).as_posix(): page for page in PAGES}
    own = {path: page for path, page in paths.items() if home(path) == part and blocks(page)}
    return pytest.mark.parametrize("page", own.values(), ids=own)


def blocks(page):
    return [token for token in MarkdownIt().parse(page.read_text()) if token.type == "fence"]


def commands(text):
    """Each command of a console block, with the lines that are shown under it."""
    for entry in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        yield command, shown


def check_run(command, shown, run):
    status = re.search(r"# .*status (\d)", command)
    assert run.returncode == (int(status[1]) if status else 0), f"{command}\n{run.stdout}"
    printed = " ".join(run.stdout.split())
    for line in shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        assert re.search(pattern, printed), f"{command} does not print {line!r}:\n{run.stdout}"


def run_console(text):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in commands(text):
        if command == BUILD_THE_SITE:
            continue
        run = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        check_run(command, shown, run)


def run_python(text, names):
    if ">>>" in text:
        example = doctest.DocTestParser().get_doctest(text, names, "sample", None, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        assert not runner.run(example, clear_globs=False).failed
        names.update(example.globs)
    else:
        run_commented(text, names)


def run_commented(text, names):
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    comments = {one.start[0]: one.string for one in tokens if one.type == tokenize.COMMENT}
    for statement in ast.parse(text).body:
        # As at Python's prompt, an expression's value is printed.
        with redirect_stdout(io.StringIO()) as output:
            exec(compile(ast.Interactive([statement]), "sample", "single"), names)
        if isinstance(statement, ast.Expr):
            printed = [Decimal(number) for number in _NUMBER.findall(output.getvalue())]
            for shown in map(Decimal, _NUMBER.findall(comments.get(statement.end_lineno, ""))):
                half_a_digit = Decimal(5).scaleb(shown.as_tuple().exponent - 1)
                assert any(abs(number - shown) <= half_a_digit for number in printed), (
                    f"{ast.unparse(statement)} gives {output.getvalue().strip()}, not {shown}"
                )


def run_page(page, folder):
    with chdir(folder):
        _run_blocks(page)


def _run_blocks(page):
    names = {}
    for block in blocks(page):
        if title := re.search(r'title="(.+?)"', block.info):
            Path(title[1]).write_text(block.content)
        elif block.info == "console":
            run_console(block.content)
        elif block.info in ("python", "pycon"):
            run_python(block.content, names)
        elif block.info == "sh":
            # Set-up and developers' commands, which cannot run inside the suite that they start.
            for line in block.content.splitlines():
                assert line.startswith(("./run ", "pip install ", ".venv/bin/python -m scripts."))
        else:
            assert block.info in ("text", "json", "toml", "fortran", "math"), block.content
