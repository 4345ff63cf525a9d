"""What a checker follows from one line of a report to another."""

import json
from dataclasses import replace

import pytest
import typst

import geomgen
from geomgen.core.sheet import working_of
from geomgen.report import pdf
from geomgen.report.contents import document_of
from geomgen.report.document import Grid
from geomgen.report.maths import typeset
from geomgen.report.maths_lines import width
from geomgen.report.maths_markup import lettering, typst_maths
from geomgen.report.prose import Prose
from geomgen.report.step_numbers import StepNumbers
from tests.support import starter


@pytest.fixture(scope="module")
def sheet():
    """Its two sprockets are equal, and three of its bolted joints have the same length of thread."""
    return geomgen.calculate(starter("wave-chain"))


def test_a_check_names_the_step_in_its_own_elements_section(sheet):
    working = working_of(sheet)
    numbers = StepNumbers(working, 0).of_checks(sheet.checks)
    sections = {
        check.id: working.sections[int(number.partition(".")[0])].title
        for check, number in zip(sheet.checks, numbers, strict=True)
    }
    joints = [id for id in sections if id.endswith("_engagement")]
    assert len(joints) > 3
    assert len({sections[id] for id in joints}) == len(joints)


def test_equal_checks_of_equal_steps_name_one_step_each(sheet):
    working, check = working_of(sheet), sheet.checks[0]
    twice = replace(working, sections=working.sections * 2)
    first, second = StepNumbers(twice, 1).of_checks([check, check])
    assert float(second) == pytest.approx(float(first) + len(working.sections))


def test_a_value_comes_from_the_step_with_its_title(sheet):
    grids = [each for each in document_of(sheet).blocks if isinstance(each, Grid) and each.role == "steps"]
    rows = [
        ["".join(getattr(run, "text", "") for run in cell) for cell in row.cells] for row in grids[0].rows
    ]
    titles = {number: title for number, title, *_ in rows}
    taken = {title: source.removeprefix("From step ") for _, title, _, source in rows if "From" in source}
    assert len(taken) == 2
    assert all(titles[number] == title for title, number in taken.items())


def test_a_position_has_a_true_minus_sign():
    assert (
        Prose()("From -9 to -2.5 mm of a 16B-3")[0].text == "From −9 to −2.5\N{NO-BREAK SPACE}mm of a 16B-3"
    )


def test_a_second_derivative_is_set_as_one():
    assert "".join(each.text for each in lettering(typeset("diff(diff(x, t), t)"))) == "d2x/dt2"


def test_no_formula_is_wider_than_the_pdf_allows_for(tmp_path):
    texts = ("W", "M_W", "WWW_MMM", "sum(M)", "integral(M, W)", "M >= W", "sqrt(M / W)", "max(M, W)**W")
    nodes = [typeset(text) for text in texts]
    (tmp_path / "sources.json").write_text(json.dumps([f"display({typst_maths(each)})" for each in nodes]))
    (tmp_path / "main.typ").write_text(
        '#context metadata(json("sources.json").map(each => measure(eval(each, mode: "math")).width / text.size))'
    )
    found = typst.query(str(tmp_path / "main.typ"), "metadata", field="value", ignore_system_fonts=True)
    errors = [ems / width(node) for ems, node in zip(json.loads(found)[0], nodes, strict=True)]
    assert 1 < max(errors) < pdf._GREATEST_ERROR
