"""What the five publications printed: the golden files that are installed with availkit."""

from pathlib import Path

import availkit.golden
from availkit.harness.tables.golden import Erratum, GoldenFiles, Publication, Table

_FILES = GoldenFiles(Path(availkit.golden.__file__).parent)

inputs = _FILES.inputs


def publications() -> dict[str, Publication]:
    """The publications by key, oldest first."""
    return _FILES.publications


def tables() -> dict[str, Table]:
    """Every table by id, in the order printed."""
    return _FILES.tables


def errata() -> dict[str, Erratum]:
    """Every entry of the errata by id."""
    return _FILES.errata
