"""The pages of check-port --report, in a real browser."""

import subprocess
import sys

import pytest

from availkit.harness.ports.agreement import Closeness
from availkit.harness.ports.case_errors import CaseError
from availkit.harness.ports.marks import CaseKind
from availkit.report.checks.listings import listing_of
from availkit.report.checks.summary import case_digits

pytestmark = pytest.mark.fortran

MARKUP = "<img src=x onerror=alert(1)>"
FILES = {
    "soft.f": f"""\


      DOUBLE PRECISION FUNCTION SOFT(X)
C     </code></pre>{MARKUP}
      DOUBLE PRECISION X, E
      E = DEXP(X)
      IF (X .GT. 50) THEN
         E = 0
      END IF
      SOFT = DLOG(1 + E)
      END
      PROGRAM P
      PRINT *, '{MARKUP}', 1
      END
""",
    "ports.py": f"""\
from math import exp, log  # {MARKUP}
def soft(x):
    e = exp(x) * (1.001 if x > 6 else 1)
    return log(1 + e)
""",
    f"{MARKUP}.toml": """\
format = 1
routine = "SOFT"
sources = ["soft.f"]
outputs = ["soft"]
port = "ports.py:soft"
arguments.x = { min = 0.5, max = 10.0 }
""",
    "program.toml": """\
format = 1
program = "P"
sources = ["soft.f"]
port = { command = "echo '<script>alert(2)</script>'" }
""",
    "broken.toml": f'format = 1\nroutine = "S"\n"{MARKUP}" = 1\n',
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    command = [sys.executable, "-m", "availkit", "check-port", ".", "--report", "report"]
    assert subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode == 2
    return folder / "report"


@pytest.fixture
def page(browser, report):
    tab, faults = browser.new_page(offline=True), []
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda what: faults.append(what))
    tab.on("request", lambda r: r.url.startswith(report.as_uri()) or faults.append(r.url))
    tab.goto((report / "index.html").as_uri())
    yield tab
    tab.close()
    assert not faults


@pytest.mark.parametrize("width", [360, 1280])
def test_every_page_fits_and_keeps_users_text_as_text(page, report, width):
    page.set_viewport_size({"width": width, "height": 740})
    assert page.locator(".badge").all_inner_texts() == ["FAILED", "NO VERDICT", "FAILED"]
    files = sorted(report.glob("*.html"))
    assert len(files) == 3
    for file in files:
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator("img, script").count() == 0
        assert MARKUP in page.inner_text("main")


def test_the_plot_shows_where_the_port_is_wrong(page):
    page.click("tbody a")
    plot = page.locator(".plots svg")
    agreeing, wrong, noise, tolerance = (
        plot.locator(f".{name}").evaluate(
            "e => { const b = e.getBBox(); return [b.x, b.y, b.x + b.width, b.y + b.height] }"
        )
        for name in ("marks-0", "marks-3", "marks-4", "tolerance")
    )
    six = float(plot.locator("text", has_text="6").last.get_attribute("x"))
    assert agreeing[2] - 0.1 < six < wrong[0] + 4
    assert max(agreeing[3], noise[3]) < tolerance[1] < wrong[1]


def test_the_sources_stand_side_by_side_and_unreached_lines_are_marked(page):
    page.click("tbody a")
    fortran, port = page.locator(".sides .blamed").all()
    assert (fortran.inner_text().strip(), fortran.get_attribute("data-line")) == (
        "E = DEXP(X)",
        "6",
    )
    assert port.get_attribute("data-line") == "3"
    assert fortran.bounding_box()["x"] + 300 < port.bounding_box()["x"]
    assert page.locator(".listing .unreached").inner_text().strip() == "E = 0"
    assert page.locator(".listing .one-way").get_attribute("data-line") == "7"


def test_the_front_page_says_what_went_wrong(page):
    assert "where the Fortran has" in page.locator(".why").first.inner_text()


def test_a_listing_leaves_out_runs_of_blank_lines():
    listing = listing_of("a.f", "\n\nA = 1\n\nB = 2\n\n\n\nC = 3", "fortran").around(3)
    assert [number for number, _, _ in listing.lines] == [3, 4, 5, 9]


@pytest.mark.parametrize(("errors", "digits"), [({"y": 1e-9, "z": 0.0}, 9), ({}, 0)])
def test_a_case_that_is_too_noisy_is_not_drawn_as_equal(errors, digits):
    error = CaseError({}, CaseKind.EDGE, Closeness.TOO_NOISY, 16.0, errors, {})
    assert case_digits(error) == pytest.approx(digits)
