"""The shape of the tree. The direction of imports is held by import-linter, in `./run lint`."""

import ast
import re
import subprocess
import sys
from collections import Counter

from scripts.builds import ROOT

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text())
    for folder in ("src/availkit", "pyport", "wrappers")
    for path in (ROOT / folder).rglob("*.py")
}


def test_each_class_name_has_one_meaning():
    classes = (node for tree in SOURCES.values() for node in tree.body)
    counts = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1 and name[0] != "_"] == []


def test_reading_and_analysis_name_no_flag():
    layers = ("src/availkit/analysis", "src/availkit/files", "src/availkit/plotting", "pyport")
    for path in (path for path in SOURCES if str(path).startswith(layers)):
        assert not re.search(r"(?<![\w-])--[a-z]", (ROOT / path).read_text()), path


def test_help_loads_no_heavy_library():
    code = (
        "import sys; from availkit.cli import main; main(['--help'], standalone_mode=False);"
        "sys.exit(' '.join({'numpy', 'pandas', 'rich', 'jinja2'} & sys.modules.keys()) or 0)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
