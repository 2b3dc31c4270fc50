"""The site, as files and in Chromium. One file, so that one process builds it once."""

import html
import json
import pickle
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import urldefrag, urljoin

import nbformat
import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt
from nbclient import NotebookClient

from availkit.cli import main
from availkit.harness.ports.cases import shortest_case
from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.tallies import count_outcomes, outcome_of
from availkit.harness.tables.verdicts import judge
from availkit.publications import printed
from availkit.publications import verification as verify
from availkit.publications.catalogue import routines
from availkit.report import fortran, lessons, markup
from availkit.report.lessons.integration_limit import save_headline_figure
from availkit.wrappers import extension
from tests.docs.samples import BUILD_THE_SITE, PAGES, blocks, check_run, commands

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

PHONE, PROJECTOR = {"width": 360, "height": 740}, {"width": 1920, "height": 1080}
LIMIT_LESSON = "lessons/2-integration-limit.html"
EACH_LESSON = pytest.mark.parametrize("lesson", lessons.LESSONS, ids=lambda lesson: lesson.name)
WITHOUT_A_COMPILER = """
import os
from availkit.wrappers import extension
os.environ["PATH"], extension._generated_modules = "", list
extension.is_built.cache_clear()
"""


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """The folder in which the docs' command ran, in a process of its own, and how it ended."""
    folder = tmp_path_factory.mktemp("report")
    script = Path(__file__).with_name("keeping_results.py")
    python = [sys.executable, "-W", "error::RuntimeWarning", script]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    run = subprocess.run([*python, *BUILD_THE_SITE.split()[1:]], cwd=folder, check=False, **streams)
    assert run.returncode == 0, run.stdout
    return folder, run


@pytest.fixture(scope="module")
def site(build):
    return build[0] / "site"


@pytest.fixture(scope="module")
def verified(build):
    """The results behind the site, so that the students' need not compute them again."""
    return pickle.loads((build[0] / "results.pickle").read_bytes())


@pytest.fixture
def page(browser, site):
    """A tab that fails the test on any console message, or request for anything but the site."""
    tab, faults = browser.new_page(offline=True), []
    tab.on("console", lambda message: faults.append(message.text))
    tab.on("pageerror", faults.append)
    # Leaving a page can cut short the browser's own fetch of its icon.
    tab.on("requestfailed", lambda r: r.failure == "net::ERR_ABORTED" or faults.append(r.url))
    tab.on("request", lambda r: r.url.startswith(site.as_uri()) or faults.append(r.url))
    yield tab
    tab.close()
    assert not faults


@pytest.fixture(scope="module")
def handout(tmp_path_factory, site, verified):
    """The students' site, built without the Fortran and with one cell that fails."""

    def by_the_port(table, seed):
        cells = []
        for cell in verified[table.id].cells:
            values = {k: v for k, v in cell.values.items() if k is not Implementation.LEGACY}
            cells.append(replace(cell, values=values))
        if table.id == "kuo1981/17":
            cells[0] = judge(table, table.results[0], cells[0].values | {Implementation.PORT: 0.5})
        return replace(verified[table.id], cells=tuple(cells))

    folder = tmp_path_factory.mktemp("handout")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(verify, "verify_table", by_the_port)
        patch.setattr(extension, "_generated_modules", list)
        extension.is_built.cache_clear()
        try:
            arguments = ["report", str(folder), "--student", "--json"]
            return folder, CliRunner().invoke(main, arguments, catch_exceptions=False)
        finally:
            extension.is_built.cache_clear()


def read(path):
    """A file's text, without the style and the script that every page holds."""
    return re.sub(r"(?s)<(style|script)>.*?</\1>", "", path.read_text(encoding="utf-8"))


def words(source):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", source)).split())


def answers(site, lesson):
    return re.findall(r'(?s)<details class="answer">.*?</details>', read(site / lesson.page))


def results(answer):
    return re.findall(r'class="result">(.*?)<', answer)


def listings(source, kind):
    return [words(one) for one in re.findall(rf'(?s)<pre class="code {kind}".*?</pre>', source)]


def numbers_that_give(result, text, last_units=0.51):
    """Those in a text that round to a result, and have at least its places."""
    places = len(result.partition(".")[2])
    numbers = re.findall(rf"\d+\.\d{{{places},}}", text)
    return [n for n in numbers if abs(float(n) - float(result)) <= last_units * 10.0**-places]


def test_the_docs_show_what_the_command_prints(build, site):
    consoles = [
        block.content for page in PAGES for block in blocks(page) if block.info == "console"
    ]
    samples = [entry for text in consoles for entry in commands(text) if entry[0] == BUILD_THE_SITE]
    assert samples
    for command, shown in samples:
        check_run(command, shown, build[1])
    assert f"Wrote {len(list(site.rglob('*.html')))} pages" in build[1].stdout


def test_every_link_leads_to_a_place_in_the_site(site):
    pages = {path.as_uri(): read(path) for path in site.rglob("*.html")}
    ids = {uri: re.findall(r'\sid="([^"]+)"', text) for uri, text in pages.items()}
    files, reached = {path.as_uri() for path in site.rglob("*")}, set()
    for uri, text in pages.items():
        assert len(set(ids[uri])) == len(ids[uri]), uri
        for link in set(re.findall(r'(?:href|src)="([^"]*)"', text)):
            target, anchor = urldefrag(urljoin(uri, link))
            assert target in files, (uri, link)
            assert not anchor or anchor in ids[target], (uri, link)
            reached.add(target)
    assert reached >= pages.keys()


def test_no_markup_shows_as_text(site):
    for path in site.rglob("*.html"):
        text = read(path)
        assert not re.search(r"&lt;/\w+&gt;|&amp;#?\w+;", text), path
        for formula in re.findall(r"<math.*?</math>", text):
            assert "\\" not in formula, (path, words(formula))


def test_text_stays_text():
    assert markup.prose("a <b> & `x<y`") == "a &lt;b&gt; &amp; <code>x&lt;y</code>"


def test_each_table_shows_every_cell_with_its_outcome(site, verified):
    assert verified.keys() == printed.tables().keys()
    for id_, result in verified.items():
        text = read(site / f"tables/{id_.replace('/', '-')}.html")
        shown = re.findall(r'<td id="\w+" class="([\w-]+).*?data-layer="printed">(.*?)<', text)
        assert [(outcome, html.unescape(printed)) for outcome, printed in shown] == [
            (outcome_of(cell), cell.printed.replace("?", "lost")) for cell in result.cells
        ]
        assert text.count('<td class="given">') == len(result.table.printed) - len(result.cells)
    assert "±" in read(site / "tables/aba1981-1.html")


def test_each_routine_shows_its_sources_and_provenance(site):
    for name, routine in routines().items():
        text = words(read(site / f"routines/{name}.html"))
        assert routine.provenance in text
        assert all(" ".join(unit.text.split()) in text for unit in fortran.units_of(routine))
        assert all(code.__name__ in text for code in routine.modern_code)
        assert "pyport/historic/" in text, name
    text = words(read(site / "routines/meth4.html"))
    assert all(part in text for part in ("def _meth4(", "def sdif1(", "COMMON", "Card formats"))


def test_implicit_types_follow_the_first_letter_rule():
    avgv, meth4 = (fortran.units_of(routines()[name])[0] for name in ("avgv", "meth4"))
    assert avgv.undeclared() == {"integer": ["N"], "single precision": ["E", "AVG", "VAR"]}
    assert meth4.undeclared() == {
        "integer": ["NI", "K1", "LN"],
        "double precision": ["DC", "DO", "DCT"],
    }


def test_errata_run_their_examples(site):
    entries = dict(re.findall(r'(?s)"entry" id="(.*?)"(.*?)</article>', read(site / "errata.html")))
    for id_, erratum in printed.errata().items():
        assert ("Smallest example" in entries[id_.replace("/", "-")]) == bool(erratum.example)
    assert "legacy0port0modern0.5" in words(entries["kuo1981-meth3-tie-order"])


@EACH_LESSON
def test_each_answer_is_what_its_command_prints(lesson, site):
    for block in MarkdownIt().parse(read(Path(lessons.__file__).with_name(f"{lesson.name}.md"))):
        assert block.type != "fence" or not re.search(r"\{[{%#]", block.content)
    assert sum(bool(results(answer)) for answer in answers(site, lesson)) >= 2
    for answer in answers(site, lesson):
        printed = " ".join(listings(answer, "output"))
        for result in results(answer):
            assert numbers_that_give(result, printed), (result, printed)


@EACH_LESSON
def test_each_command_is_followed_by_its_output(lesson, site, handout):
    for folder in (site, handout[0]):
        text = read(folder / lesson.page)
        after = re.findall(
            r'(?s)<pre class="code command".*?</pre>(<pre class="code output")?', text
        )
        assert after
        assert all(after)
        for output in listings(text, "output"):
            assert not re.search(r"Error|Traceback|Usage|availkit-lesson-", output), output


def test_the_output_is_that_of_this_run(site, handout, cli):
    text = read(site / LIMIT_LESSON)
    printed = cli(*shlex.split(listings(text, "command")[0])[2:]).stdout
    assert " ".join(printed.split()) in listings(text, "output")
    assert "0.936, and the last term is 0.000002" in listings(text, "output")
    traced, quoted = (read(folder / "lessons/5-porting.html") for folder in (site, handout[0]))
    assert "With a Fortran compiler, the output" not in traced
    assert "With a Fortran compiler, the output" in quoted
    assert all("draft.py:8: dleft = ni - i" in page for page in (traced, quoted))


def test_the_ranking_lesson_agrees_with_the_errata(site):
    """Under the original weights: as printed, with the counts corrected, and fully corrected."""
    row = re.search(r"(?s)<td>original</td>(.*?)</tr>", read(site / LIMIT_LESSON))[1]
    as_printed, recounted = "Brender, MLE, traditional", "Brender, traditional, MLE"
    assert re.findall(r"<td>(.*?)</td>", row) == [as_printed, recounted, as_printed]


def test_the_findings_say_how_many_numbers_were_fitted(site):
    """Two columns of Table 17 gave the sample, and one more cell settled a reading."""
    assert "from 21 of the table\u2019s numbers" in words(read(site / "index.html"))


def test_the_front_page_has_the_totals_of_verify(site, verified):
    row = re.search(r'<tr class="total">.*?</tr>', read(site / "index.html"))[0]
    counts = count_outcomes(cell for result in verified.values() for cell in result.cells)
    assert re.findall(r"<td>(.*?)</td>", row) == [f"{n:,}" for n in counts.values() if n]


def test_table_17_shows_its_fitted_cells_before_any_click(site, page):
    page.goto((site / "tables/kuo1981-17.html").as_uri())
    stripes = "cells => cells.map(cell => getComputedStyle(cell).background.includes('repeating'))"
    striped = page.locator("td[id]").evaluate_all(stripes)
    assert striped == [True] * 3 + [True, True, False] * 9
    assert "21 striped cells are fitted" in page.locator(".fitted-note").inner_text()


def test_the_recovery_lesson_agrees_with_the_errata(site):
    text = words(read(site / "lessons/6-lost-samples.html"))
    assert "24 predictions, and 21 come true" in text
    assert "The best of the others gets 7." in text
    search = printed.errata()["kuo1981/samples-not-published"].evidence
    assert all(figure in text and figure in search for figure in ("82,944", "106", "24", "99"))


@EACH_LESSON
def test_each_notebook_runs_without_a_compiler(lesson, site, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.reads(read(site / lesson.notebook), as_version=4)
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "(attachment:" in prose
    assert not re.search(r"</\w+>|&#?\w+;", prose)
    for link in re.findall(r"\]\((?!attachment:)([^)#]+)", prose):
        assert (site / "lessons" / link).exists()
    assert all(link.endswith(".ipynb") for link in re.findall(r"\[lesson \d\]\((.*?)\)", prose))
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert max(len(line) for source in code for line in source.splitlines()) <= 90

    notebook.cells.insert(0, nbformat.v4.new_code_cell(WITHOUT_A_COMPILER))
    notebook.cells.append(nbformat.v4.new_code_cell("assert not extension.is_built()"))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    ran = {
        cell.source: "".join(output.get("text", "") for output in cell.outputs)
        for cell in notebook.cells
        if cell.source.startswith("%availkit")
    }
    assert len(ran) >= 3
    assert all(ran.values())
    # No red block of stderr, and no empty display.
    outputs = [output for cell in notebook.cells if cell.source in ran for output in cell.outputs]
    assert {output.get("name") for output in outputs} == {"stdout"}
    verdicts = [re.search("PASSED|FAILED", ran[line])[0] for line in ran if "--function" in line]
    expected = ["FAILED", "PASSED", "FAILED", "FAILED", "PASSED"]
    assert verdicts == (expected if lesson.name == "porting" else [])


def test_students_get_no_answers(site, handout):
    folder, _ = handout
    for lesson in lessons.LESSONS:
        exercises = read(site / lesson.page).count('class="answer"')
        assert read(site / lesson.notebook).count("**Answer.**") == exercises > 0
        assert not re.search('class="(answer|result)"', read(folder / lesson.page))
        assert "**Answer.**" not in read(folder / lesson.notebook)
        assert read(folder / lesson.notebook).count("# Your answer") == exercises


@EACH_LESSON
def test_no_page_tells_students_a_result(lesson, site, handout):
    """In the lesson, the errata and the routine concerned. Elsewhere a match would be chance."""
    for answer in answers(site, lesson):
        concerned = re.findall(r"availkit compare (\S+)", words(answer))
        for name in (lesson.page, "errata.html", *(f"routines/{one}.html" for one in concerned)):
            # A slider's readings count too, but the coordinates of its drawing do not.
            text = re.sub(r"(?s)<svg.*?</svg>", "", read(handout[0] / name))
            for result in results(answer):
                assert len(result) > 3, f"{result} is too round to search for"
                # Among so many numbers, some longer one would round to a short result by chance.
                is_long = len(result.partition(".")[2]) > 3
                found = numbers_that_give(result, text, 0.5)
                assert not (found if is_long else result in found), (result, name)


def test_no_exercise_asks_for_a_case_that_the_site_works_out(site, cli):
    """Those are the errata's examples, each routine's own case, and the printed tables' inputs."""
    commands = [
        shlex.split(command)[2:]
        for lesson in lessons.LESSONS
        for answer in answers(site, lesson)
        for command in listings(answer, "command")
        if "availkit compare" in command
    ]
    assert len(commands) >= 6
    for arguments in commands:
        routine, asked = (
            routines()[arguments[1]],
            json.loads(cli(*arguments, "--json").stdout)["input"],
        )
        for case in (*routine.examples(), *routine.published(), shortest_case(routine)):
            # The same data at another time would still be the same example.
            assert any(asked[name] != case[name] for name in case if name != "t"), arguments


def test_students_get_no_port_that_an_exercise_asks_for(site, handout):
    def ports(folder):
        return words("".join(read(path) for path in folder.glob("routines/*")))

    teachers, students = ports(site), ports(handout[0])
    for definition in ("def meth4(", "def _meth4(", "def sdif1(", "def da1("):
        assert definition in teachers
        assert definition not in students
    assert all(kept in students for kept in ("def meth3(", "def curves(", "SUBROUTINE METH4"))


def test_without_the_fortran_and_with_a_failed_cell(handout):
    folder, result = handout
    assert result.exit_code == 1
    assert json.loads(result.stdout)["pages"] == len(list(folder.rglob("*.html")))
    assert "The Fortran (legacy) did not run" in result.stderr
    assert all("The Fortran (legacy) did not run" in read(path) for path in folder.rglob("*.html"))
    front = words(read(folder / "index.html"))
    assert "kuo1981/17, 2.0, Method 1: printed 1.0000, but port gives 0.5" in front
    assert 'data-layer="legacy"' not in read(folder / "tables/kuo1981-17.html")


def test_headline_figure(tmp_path):
    save_headline_figure(tmp_path / "limit.svg")
    assert all(text in read(tmp_path / "limit.svg") for text in ("0.936", "0.368", "61%"))


def test_each_kind_of_page_fits_a_phone_and_a_projector(site, page):
    fits = "document.documentElement.scrollWidth <= document.documentElement.clientWidth"
    page.set_viewport_size(PHONE)
    widest = ["mccahon1980-4-5", "aba1981-1", "vasquez2019-8", "kuo1981-15"]
    kinds = [*site.glob("*.html"), *site.glob("lessons/*.html"), site / "routines/meth6.html"]
    kinds += [site / "routines/trap.html"]
    kinds += [site / "programs/aba1981.html", *(site / f"tables/{name}.html" for name in widest)]
    for path in [*sorted(site.rglob("*.html"))[::10], *kinds]:
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        assert page.evaluate(fits), path
        if path in kinds:
            page.set_viewport_size(PROJECTOR)
            assert page.evaluate(fits), path
            assert page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)") > 20
            assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
            page.set_viewport_size(PHONE)


def test_no_word_or_option_of_a_command_breaks_on_a_phone(site, page):
    broken = """commands => commands.flatMap(command => {
        const texts = document.createTreeWalker(command, NodeFilter.SHOW_TEXT), places = [];
        while (texts.nextNode())
            for (let i = 0; i < texts.currentNode.length; i++) places.push([texts.currentNode, i]);
        const phrases = [...command.textContent.matchAll(/--\\S+ (?!--)\\S+|\\S+/g)];
        return phrases.filter(phrase => {
            const range = new Range(), [node, last] = places[phrase.index + phrase[0].length - 1];
            range.setStart(...places[phrase.index]);
            range.setEnd(node, last + 1);
            return new Set([...range.getClientRects()].map(box => box.top)).size > 1;
        }).map(phrase => phrase[0]);
    })"""
    page.set_viewport_size(PHONE)
    for path in [*site.glob("lessons/*.html"), site / "errata.html", site / "routines/meth6.html"]:
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        shown = page.locator("pre", has_text="$ availkit")
        assert shown.count()
        assert shown.evaluate_all(broken) == [], path


@pytest.mark.parametrize(
    ("path", "start", "next_", "last"),
    [
        (LIMIT_LESSON, ["0.020", "61.4%", "0.3682"], "0.021", ["0.080", "0.0%", "0.9360"]),
        # Table 17 prints 0.9691 at time 4; at w = 1000 it is 679.32/1010 × 774.91/773.91.
        (
            "lessons/3-dirichlet-process.html",
            ["1", "9.1%", "0.9691"],
            "2",
            ["1000", "99.0%", "0.6735"],
        ),
    ],
)
def test_sliders_work_by_keyboard(site, page, path, start, next_, last):
    page.goto((site / path).as_uri())
    readings, slider = page.locator(".slider dd"), page.get_by_role("slider")
    assert readings.all_inner_texts()[:3] == start
    for _ in range(30):
        page.keyboard.press("Tab")
        if slider.evaluate("input => input === document.activeElement"):
            break
    page.keyboard.press("ArrowRight")
    assert readings.first.inner_text() == next_
    assert next_ in slider.get_attribute("aria-valuetext")
    drawn = page.locator("[data-step]:visible").evaluate_all("all => all.map(g => g.dataset.step)")
    assert set(drawn) == {slider.input_value()}
    page.keyboard.press("End")
    assert readings.all_inner_texts()[:3] == last


@pytest.mark.parametrize(
    "path",
    [
        "index.html",
        "routines/trap.html",
        "routines/mccahon-trap.html",
        *(one.page for one in lessons.LESSONS),
    ],
)
def test_each_figure_responds(site, page, path):
    page.goto((site / path).as_uri())
    slider, seen = page.get_by_role("slider"), []
    for key in ("Home", "End"):
        slider.press(key)
        seen.append(
            (
                page.locator(".slider .panels").screenshot(),
                page.locator(".slider dd").all_inner_texts(),
            )
        )
    assert all(first != last for first, last in zip(*seen, strict=True))


@pytest.mark.parametrize("size", [PHONE, PROJECTOR], ids=["phone", "projector"])
def test_the_site_opens_with_a_picture_and_the_lessons(site, page, size):
    def foot(locator):
        box = locator.bounding_box()
        return box["y"] + box["height"]

    page.set_viewport_size(size)
    page.goto((site / "index.html").as_uri())
    assert foot(page.locator(".slider .readings")) <= size["height"]
    last_lesson = foot(page.locator(".lessons li").last)
    assert last_lesson <= size["height"] * (2 if size is PHONE else 1)
    assert page.locator("#counts").bounding_box()["y"] > max(last_lesson, size["height"])


def test_traps_figure_shows_what_trap_gives(site, page):
    trap = routines()["trap"]
    case = next(case for case in trap.published() if case["cycles"])
    page.goto((site / "routines/trap.html").as_uri())
    page.get_by_role("slider").press("End")
    panels, result, exact, _ = page.locator(".slider dd").all_inner_texts()
    assert int(panels) == case["panels"]
    assert float(result) == pytest.approx(trap.legacy(**case), rel=1e-6)
    assert float(exact) == pytest.approx(trap.legacy(**case | {"panels": 4000}), rel=1e-6)


def test_corresponding_lines_light_up_together(site, page):
    def lit():
        return [text.strip() for text in page.locator(".lit").all_text_contents()]

    page.set_viewport_size(PROJECTOR)
    page.goto((site / "routines/meth3.html").as_uri())
    assert lit() == []
    for text in ("DLEFT = NI - I", "left = len(xi)"):
        page.locator(".line", has_text=text).hover()
        assert lit() == ["DLEFT = NI - I", "left = len(xi) - 1 - i"]
    page.locator("h1").hover()
    assert lit() == []
    listing = page.locator(".paired.fortran")
    listing.press("ArrowDown")
    assert lit() == ["DEP = 1.D0", "dep = 1.0"]
    listing.press("Escape")
    assert lit() == []


def test_on_a_phone_a_tap_brings_the_other_line_into_view(site, browser):
    tab = browser.new_page(offline=True, viewport=PHONE, has_touch=True)
    tab.goto((site / "routines/meth4.html").as_uri())
    tab.locator(".line", has_text="NXJ = 0").tap()
    peek = tab.locator(".peek")
    assert peek.inner_text().startswith("risk = da1(")
    assert peek.bounding_box()["y"] < PHONE["height"]
    tab.locator("footer").scroll_into_view_if_needed()
    peek.wait_for(state="hidden")
    tab.close()


def test_a_page_works_without_the_files_beside_it(site, browser):
    """That is how JupyterLab shows a page that a notebook links to."""
    tab = browser.new_page(offline=True)
    tab.set_content((site / LIMIT_LESSON).read_text(encoding="utf-8"))
    assert tab.get_by_role("slider").is_enabled()
    assert tab.evaluate("getComputedStyle(document.querySelector('.brand')).display") == "flex"
    tab.close()


def test_a_finding_leads_to_its_cell_and_keys_move_on(site, page):
    page.goto((site / "index.html").as_uri())
    page.locator(".findings h3 a").first.click()
    page.wait_for_load_state()
    values = page.locator(".inspector dd")
    assert [text[:6] for text in values.all_inner_texts()] == ["0.3682"] * 3 + ["0.9360"]
    page.locator(".chosen button").press("ArrowLeft")
    assert values.first.inner_text() == "0.3690"
    page.get_by_label("modern", exact=True).check()
    assert page.locator(".chosen .layers").inner_text().startswith("0.936")


def test_an_entry_outlines_its_cells(site, page):
    page.goto(f"{(site / 'tables/kuo1981-17.html').as_uri()}#kuo1981-meth6-head-for-tail")
    assert page.locator("td.named").count() == 10
