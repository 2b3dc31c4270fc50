"""Write every generated page, and the README's figure."""

from availkit.publications.printed import tables
from availkit.publications.verification import verify_table
from availkit.report.lessons.integration_limit import save_headline_figure
from scripts.builds import ROOT
from scripts.docs.api import api_pages
from scripts.docs.commands import command_pages
from scripts.docs.results import result_pages

if __name__ == "__main__":
    verified = [verify_table(table) for table in tables().values()]
    for path, text in (result_pages(verified) | command_pages() | api_pages()).items():
        (ROOT / path).parent.mkdir(exist_ok=True)
        (ROOT / path).write_text(text, encoding="utf-8")
    save_headline_figure(ROOT / "docs/integration-limit.svg")
