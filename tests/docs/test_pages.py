import re

import pytest

from scripts.builds import ROOT
from scripts.docs.api import api_pages
from scripts.docs.commands import command_pages
from tests.docs.samples import MANUAL, PARTS, run_python


@pytest.mark.parametrize("page", [ROOT / "CONTRIBUTING.md", *MANUAL], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_reference_pages_are_current():
    pages = api_pages() | command_pages()
    stale = [path for path, text in pages.items() if (ROOT / path).read_text("utf-8") != text]
    assert not stale, "run: .venv/bin/python -m scripts.docs"


@pytest.mark.parametrize("part", PARTS)
def test_each_part_of_the_docs_has_a_test_file(part):
    assert f'@pages_of("{part}")' in (ROOT / f"tests/docs/test_{part}_samples.py").read_text()


@pytest.mark.parametrize(
    "sample", ["print(2 / 3)  # 0.667", "x = 2\nx / 3, 3.08e-8  # 0.7, and 3.1e-8 at 95%"]
)
def test_a_comment_may_round(sample):
    names = {}
    run_python(f"{sample}\nfinished = True", names)
    assert names["finished"]


@pytest.mark.parametrize(
    "sample", ["print(2 / 3)  # 0.666", "2 / 3  # 0.667 to 0.9", "print(-1.5)  # 1.5"]
)
def test_a_wrong_value_in_a_comment_fails(sample):
    with pytest.raises(AssertionError, match="gives"):
        run_python(sample, {})


def test_the_reference_explains_an_option_once():
    rows = re.findall(r"(?m)^\| `--.*", command_pages()["docs/commands.md"])
    assert len(rows) == len(set(rows))
    assert sum(row.startswith("| `--json`") for row in rows) == 1
