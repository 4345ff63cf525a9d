"""The manual: its commands and examples run, its links lead somewhere, and its key tables are the designs' own."""

import re
import runpy
import shlex
import shutil
from contextlib import chdir
from itertools import dropwhile

import openpyxl
import pytest
from typer.testing import CliRunner

import geomgen
from geomgen.cli.app import app
from geomgen.mechanisms.registry import KINDS
from tests.support import ROOT, run, starter_path

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATE = runpy.run_path(str(ROOT / "docs" / "generate.py"))


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    return [line for _, text in blocks(page) for line in text.splitlines() if line.startswith("geomgen ")]


def shown_output(page, command):
    """The block of text that follows the command's own block, if there is one."""
    _, (language, text), *_ = dropwhile(
        lambda block: command not in block[1].splitlines(), [*blocks(page), ("", "")]
    )
    return text if language == "text" else ""


def verdicts(output):
    return set(re.findall(r"^(?:PASS|FAIL) \w+", output, re.MULTILINE))


def examples(page):
    return [text for language, text in blocks(page) if language == "python"]


def named(page):
    return str(page.relative_to(ROOT))


def pages_with(code):
    """Those that use the pump's coupling go to the worker that has made it."""
    beside_the_pump = [pytest.mark.xdist_group("rope-coupling")]
    return [
        pytest.param(page, id=named(page), marks=beside_the_pump * ("pump.toml" in "".join(code(page))))
        for page in PAGES
        if code(page)
    ]


def builds_a_starter(arguments):
    command, *files = arguments
    if command != "build" or len(files) != 1:
        return False
    design = geomgen.load(*files)
    return design == geomgen.load(starter_path(design.kind))


@pytest.fixture
def desk(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    with chdir(tmp_path):
        yield tmp_path


@pytest.mark.parametrize("page", pages_with(commands))
def test_the_commands_run(page, desk):
    lines = commands(page)
    if not any(re.match(r"geomgen (new|size) .*pump.toml", line) for line in lines):
        shutil.copy(starter_path("rope-coupling"), "pump.toml")
    for _, text in blocks(page):
        if "Kind;Name" in text:
            book = openpyxl.Workbook()
            for row in text.splitlines()[:3]:
                book.active.append(row.split(";"))
            book.save("pumps.xlsx")
        if named_file := re.match(r"# (\S+\.toml)\n", text):
            (desk / named_file[1]).write_text(text, encoding="utf-8")
    for line in lines:
        arguments = shlex.split(line, comments=True)[1:]
        if page.parent.name == "tutorials" and arguments[0] == "build":
            continue  # It is slow, and other pages run the command. `make docs` builds this design for its pictures.
        if builds_a_starter(arguments):
            continue  # test_starters.py makes this very build.
        if "--build" in arguments:
            # Its workers write PDFs, and cannot be forked from a process in which Typst has started its threads.
            assert run(*arguments).returncode == 0, line
        else:
            done = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert done.exit_code == (1 if line.endswith("# fails") else 0), f"{line}\n{done.output}"
            if page.parent.name == "tutorials":
                assert verdicts(shown_output(page, line)) <= verdicts(done.output), line


@pytest.mark.parametrize("page", pages_with(examples))
def test_the_python_examples_run(page, desk):
    shutil.copy(starter_path("rope-coupling"), "pump.toml")
    names = {"geomgen": geomgen, "design": geomgen.load("pump.toml")}
    for text in examples(page):
        exec(compile(text, named(page), "exec"), names)
    assert "geomgen." in "".join(examples(page))


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_the_key_tables_are_current(kind):
    written = GENERATE["page_of"](kind).read_text(encoding="utf-8")
    assert "<!-- /keys -->" in written
    assert written == GENERATE["page_with_keys"](kind), "run python docs/generate.py"


def test_the_table_of_materials_is_current():
    written = (ROOT / "docs" / "materials.md").read_text(encoding="utf-8")
    assert written == GENERATE["materials_page"](), "run python docs/generate.py"


def test_the_api_page_names_every_function_and_result():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    kinds = {kind.class_name for kind in KINDS.values()}
    assert [name for name in geomgen.__all__ if name not in kinds and f"`{name}" not in page] == []
