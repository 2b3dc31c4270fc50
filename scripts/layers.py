"""Run import-linter, with the contracts in pyproject.toml, on the sources."""

import sys

from importlinter.cli import lint_imports

from scripts.builds import ROOT

# The editable install serves the package from a folder that does not exist.
sys.meta_path[:] = [f for f in sys.meta_path if type(f).__name__ != "MesonpyMetaFinder"]
sys.path.insert(0, str(ROOT / "src"))
sys.exit(lint_imports(no_cache=True, no_logo=True))
