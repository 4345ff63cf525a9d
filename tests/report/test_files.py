"""report.html and report.pdf, read back."""

import io
import re
from dataclasses import replace
from functools import cache

import pytest
from lxml import html
from pypdf import PdfReader

import geomgen
from geomgen.core.findings import Findings, Pair
from geomgen.core.sheet import working_of
from geomgen.export.drawing import drawing_svg
from geomgen.export.typesetting import typeset
from geomgen.report.contents import document_of
from geomgen.report.figures import draw_figures
from geomgen.report.files import html_bytes, report_document, views_of
from geomgen.report.maths import symbol
from geomgen.report.pdf import typst_sources
from geomgen.report.prose import Prose
from tests.browsing import chromium
from tests.export.machines import box_mesh, crank, users_model
from tests.support import PAPER_COUPLING, starter

HOSTILE = """=1+1 <script>alert(1)</script> #import "x" $a_b$ `c` {{ 7*7 }} *b* 'q' \\u{41} // &amp;"""
HOSTILE += " Муфта ґї Łańcuch żółć"

CLEAR = Pair("pin", "lid", "clear", 5.0, 0.0, 40.0, (23.0, 19.3, 12.5), True, True)
CONTACT = Pair("wheel", "shaft", "contact", 0.0, 0.0, 0.0, (10.0, 0.0, 0.0), True, True)
OVERLAPS = tuple(
    Pair(nut, "wheel", "overlap", gap, 12.3, 90.0, (30.0, 15.0, -10.0), False, True)
    for nut, gap in (("nut_1", -0.4), ("nut_2", -2.08))
)


def findings(*pairs, proved=True, undecided=()):
    return Findings(pairs, 0.01, 0.0, 48, proved, undecided)


def files_of(design, model=None, found=None):
    sheet = geomgen.calculate(design)
    views = model and views_of(model, 0.0, drawing_svg(model))
    document = report_document(sheet, draw_figures(sheet), model, found, views)
    return {
        "report.html": html_bytes(document, model, found, 0.0),
        "report.pdf": typeset(typst_sources(document)),
    }


@cache
def failing_report():
    """A coupling whose sleeves collide, shown with a small machine that is quick to make."""
    design = geomgen.RopeCoupling(**PAPER_COUPLING | {"mounting_angle": 38, "name": HOSTILE})
    return design, files_of(design, crank(), findings(CLEAR, *OVERLAPS, CONTACT))


def pdf_pages(files, count=None):
    return _texts(files["report.pdf"], count)


@cache
def _texts(pdf, count):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages[:count]]


def page_of(files):
    return html.fromstring(files["report.html"].decode())


def squeezed(text):
    """Without the spaces, which a PDF does not keep as they were."""
    return re.sub(r"[\s\u200b]", "", text)


def rows(page, role):
    return [
        [" ".join(cell.text_content().split()) for cell in row]
        for row in page.xpath(f"//table[@class='{role}']/tbody/tr")
    ]


def test_page_one_says_what_fails_and_what_to_change():
    design, files = failing_report()
    sheet, first = geomgen.calculate(design), pdf_pages(files, 1)[0]
    failed = [check for check in sheet.checks if not check.ok]
    assert failed
    assert "FAIL" in first
    assert "PASS" not in first
    for text in (
        *(check.advice for check in failed),
        "nut_2 and wheel",
        "overlap by 2.08 mm",
        "Rope tension",
    ):
        assert squeezed(text) in first
    assert PdfReader(io.BytesIO(files["report.pdf"])).pages[0].images


def test_the_pdf_says_all_that_the_html_does():
    _, files = failing_report()
    page, printed = page_of(files), "".join(pdf_pages(files))
    cells = page.xpath(
        "//main//*[self::td or self::h2 or self::li or self::figcaption or self::p][not(.//math or .//a)]"
    )
    texts = [cell.text_content() for cell in cells if not cell.xpath("ancestor::*[@id='view']")]
    labels = [text.text_content() for text in page.xpath("//figure//*[name()='text'][not(*)]")]
    assert len(texts) > 400
    assert len(labels) > 50
    assert [text for text in texts + labels if squeezed(text).upper() not in printed.upper()] == []


def test_the_pdf_is_numbered_a4_with_its_own_fonts():
    _, files = failing_report()
    pages = PdfReader(io.BytesIO(files["report.pdf"])).pages
    fonts = set()
    for number, (page, text) in enumerate(zip(pages, pdf_pages(files), strict=True), 1):
        assert sorted(page.mediabox[2:]) == pytest.approx([595.28, 841.89], abs=0.01)
        assert f"{number}of{len(pages)}" in text
        fonts |= {font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()}
    assert pages[-1].mediabox.width > pages[-1].mediabox.height
    assert all(re.match(r"/\w{6}\+(Libertinus|NewCM|DejaVu)", font) for font in fonts), fonts


def test_a_name_stays_text():
    _, files = failing_report()
    page = page_of(files)
    assert page.findtext(".//h1") == page.findtext(".//title") == HOSTILE
    assert len(page.xpath("//script")) == len(page.xpath("//*[@id='view']//script"))
    assert squeezed(HOSTILE) in pdf_pages(files, 1)[0]
    assert PdfReader(io.BytesIO(files["report.pdf"])).metadata.title == HOSTILE
    assert html.fromstring(geomgen.calculate(failing_report()[0])._repr_html_()).findtext("h1") == HOSTILE


def test_a_layout_keeps_its_names_as_text_and_admits_what_it_does_not_know():
    design = geomgen.Layout(
        name="x" * 5000 + "\x00", place=[{"name": HOSTILE, "design": starter("rope-coupling")}]
    )
    model = users_model(
        {HOSTILE: box_mesh((0, 9), (0, 9), (0, 9)), "guard": box_mesh((10, 12), (0, 9), (0, 9))}
    )
    tight = Pair(HOSTILE, "guard", "tight", 1.0, 0.0, 0.0, (9.5, 0.0, 0.0), False, True)
    files = files_of(design, model, findings(tight, undecided=(f"{HOSTILE} is open",)))
    page, printed = page_of(files), "".join(pdf_pages(files))
    for text in (f"{HOSTILE}: Clamp", f"{HOSTILE} and guard", f"{HOSTILE} is open"):
        assert text in page.text_content()
        assert squeezed(text) in printed
    assert rows(page, "parts")[0] == ["1", HOSTILE, "1", "–", "–", "–", "Supplied"]
    assert rows(page, "parts")[-1][5] == "–"


def test_wording_is_marked_up_but_a_users_text_within_it_is_not():
    runs = Prose({"pin_circle"}, {"$x$"})("$x$: raise pin_circle or my_own, as $D_o$ costs $5")
    assert [getattr(run, "text", None) or run.node for run in runs] == [
        *("$x$: raise ", "pin_circle", " or my_own, as ", symbol("D_o"), " costs $5")
    ]


def test_defaults_are_marked():
    inputs = {row[1]: row for row in rows(page_of(failing_report()[1]), "inputs")}
    assert inputs["torque"][2:] == ["T", "422.41 N·m", "Given"]
    assert inputs["speed"][3:] == ["1480 rpm", "Default"]


def test_like_pairs_are_counted_and_the_worst_is_the_one_to_click():
    page = page_of(failing_report()[1])
    assert [row[:4] for row in rows(page, "pairs")] == [
        ["nut_2 and wheel", "2", "−2.080", "90.0°"],
        ["pin and lid", "1", "5.000", "40.0°"],
    ]
    assert page.xpath("//table[@class='pairs']//@data-finding") == ["2", "0"]


@pytest.mark.parametrize(
    ("found", "verdict", "words"),
    [
        (findings(CLEAR, CONTACT), "PASS", "proved through the whole cycle"),
        (findings(replace(CLEAR, proved=False), proved=False), "PASS", "not proved"),
        (findings(*OVERLAPS), "FAIL", "2 pairs of parts fail"),
        (findings(CLEAR, undecided=("lid is open",)), "FAIL", "undecided"),
        (None, "PASS", "Interference is not checked"),
    ],
)
def test_the_verdict_claims_no_more_than_was_shown(found, verdict, words):
    summary = document_of(geomgen.calculate(starter("rope-coupling")), None, crank(), found).summary
    assert summary.verdict.text == verdict
    assert words in summary.reasons.text


def test_a_kind_without_solids_gives_the_same_bytes_each_time():
    files = files_of(starter("gear-train"))
    assert files == files_of(starter("gear-train"))
    assert b"CreationDate" not in files["report.pdf"]
    assert not page_of(files).xpath("//script | //img")
    assert "Interference" not in "".join(pdf_pages(files))


def test_a_notebook_shows_every_step_and_styles_nothing_else():
    sheet = geomgen.calculate(starter("rope-coupling"))
    view = html.fromstring(sheet._repr_html_())
    assert len(rows(view, "steps")) == sum(len(section.steps) for section in working_of(sheet).sections)
    assert len(rows(view, "checks")) == len(sheet.checks)
    selectors = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/", "", view.findtext("style")))
    assert all(".geomgen" in each for selector in selectors for each in selector.split(","))


def test_the_page_works_offline_and_clips_nothing(tmp_path):
    (tmp_path / "report.html").write_bytes(failing_report()[1]["report.html"])
    with chromium() as browser:
        page, complaints = browser.new_page(offline=True), []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on(
            "request",
            lambda request: request.url.startswith(("file:", "data:")) or complaints.append(request.url),
        )
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector(".viewer[data-state=drawn]")
        page.click(".failures [data-finding]")
        assert "nut_2 and wheel overlap" in page.inner_text(".viewer-status")
        before = page.locator(".viewer canvas").screenshot()
        page.locator("[name=angle]").fill("3")
        assert page.locator(".viewer canvas").screenshot() != before
        overflowing = (
            "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerText)"
        )
        assert page.eval_on_selector_all("html, .wide, td, .equation", overflowing) == []
    assert not complaints


def test_a_note_that_begins_with_a_key_is_still_a_note():
    assert [run.style for run in Prose({"seat_depth"})("seat_depth, at most", "note")] == [
        "note",
        "key",
        "note",
    ]


def test_a_warning_is_on_page_one():
    files = files_of(geomgen.RopeCoupling(**PAPER_COUPLING | {"inner_bore": "2 3/8 in"}))
    warning = "Warning: inner_bore is typed in inches"
    assert squeezed(warning) in pdf_pages(files, 1)[0]
    assert page_of(files).find_class("warning")[0].text_content().startswith(warning)
