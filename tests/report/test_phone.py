"""report.html on a phone, in Chromium."""

import pytest

from tests.browsing import chromium
from tests.report.test_files import failing_report, files_of
from tests.support import starter

pytestmark = pytest.mark.xdist_group("tests/report/test_files.py")  # Its worker has made the failing report.

# The cells, and the results of formulas, that are off the screen, cut off or broken across lines.
OUT_OF_SIGHT = """width => [...document.querySelectorAll("td, .result")]
  .filter(each => each.textContent).filter(each => {
    const box = each.getBoundingClientRect();
    return !box.width || box.left < 0 || box.right > width || each.scrollWidth > each.clientWidth + 1;
}).concat([...document.querySelectorAll("td :is(.pass, .fail)")].filter(each => each.getClientRects().length > 1))
  .map(each => each.textContent)"""
HEADINGS = """cells => cells.map(cell => getComputedStyle(cell, "::before").content)"""


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        page = browser.new_page(is_mobile=True, viewport={"width": 360, "height": 740})
        page.set_default_timeout(120_000)
        yield page


def test_the_page_does_not_restyle_the_lettering_of_its_drawing(page):
    note = '<svg><text class="note" font-size="2.5">ROTATION</text></svg>'
    report = failing_report()[1]["report.html"].decode()
    page.set_content(report.replace('<div class="drawing">', f'<div class="drawing">{note}'))
    sizes = page.eval_on_selector_all(
        ".drawing text[font-size]",
        "all => all.map(each => parseFloat(getComputedStyle(each).fontSize) / each.getAttribute('font-size'))",
    )
    assert len(sizes) > 1 and sizes == pytest.approx([1] * len(sizes), rel=0.01)


@pytest.mark.parametrize(
    ("report", "roles"),
    [
        (
            lambda: failing_report()[1],
            {"failures", "headlines", "inputs", "steps", "checks", "pairs", "parts"},
        ),
        (lambda: files_of(starter("planetary")), {"figures"}),
    ],
)
def test_every_number_is_on_the_screen_under_its_heading(page, report, roles):
    page.set_content(report()["report.html"].decode())
    assert roles <= set(page.eval_on_selector_all("table", "all => all.map(each => each.className)"))
    for width in (360, 390):
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert page.evaluate(OUT_OF_SIGHT, width) == []
    assert {'"Value"', '"Limit"'} < set(page.eval_on_selector_all(".checks tr:first-child td", HEADINGS))
