"""Reading a report as a checker does: from the printed formulas alone, with nothing of geomgen's."""

import json
import math
import re
import unicodedata
from decimal import Decimal

import typst
from lxml import html

from geomgen.report.maths_markup import typst_maths
from geomgen.report.pdf import typst_sources

_CALCULATOR = {
    "π": math.pi,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "arcsin": lambda ratio: math.degrees(math.asin(ratio)),
    "arccos": lambda ratio: math.degrees(math.acos(ratio)),
    "arctan": lambda ratio: math.degrees(math.atan(ratio)),
    "atan2": lambda y, x: math.degrees(math.atan2(y, x)),
    "exp": math.exp,
    "ln": math.log,
    "log_10": math.log10,
    "floor": math.floor,
    "ceil": math.ceil,
    "abs": abs,
    "min": min,
    "max": max,
}
_SIGNS = {"⋅": "*", "−": "-", "°": "", "⌊": "floor(", "⌈": "ceil(", "⌋": ")", "⌉": ")"}

# The PDF's own template turns each line of each step into maths; Typst then writes what it understood as MathML.
_STEPS_AS_HTML = b"""#import "blocks.typ": formula
#for step in json("steps.json") {
  html.elem("section", for (role, source) in step {
    html.elem("span", attrs: (class: role), formula("display(" + source + ")"))
  })
}"""


def html_steps(page):
    """Each step's element in a page of HTML."""
    # As one XPath with two "//", this takes seconds.
    tables = html.fromstring(page).xpath("descendant::table[@class='steps']")
    return [cell for table in tables for cell in table.xpath("descendant::td[@class='working']")]


def typst_steps(document, folder):
    """Each step as Typst reads it."""
    steps = [
        [
            (run.role, typst_maths(run.node, run.role == "result"))
            for run in row.cells[2]
            if getattr(run, "role", "")
        ]
        for block in document.blocks
        if getattr(block, "role", "") == "steps"
        for row in block.rows
    ]
    own = {"main.typ": _STEPS_AS_HTML, "steps.json": json.dumps(steps).encode()}
    for name, content in (typst_sources(document) | own).items():
        (folder / name).write_bytes(content)
    page = typst.compile(str(folder / "main.typ"), format="html", ignore_system_fonts=True)
    return html.fromstring(page.decode()).xpath("//section")


def line_of(step, role):
    """The lines of one role, as one line of Python."""
    text = " ".join(_python(each) for each in step.xpath(f".//span[@class='{role}']/math"))
    # A bar opens after an operator or an opening, and closes after anything else.
    while "|" in text:
        before = text[: text.index("|")].strip()
        text = text.replace("|", "abs(" if not before or before[-1] in "=+-*/(," else ")", 1)
    return text.strip().removeprefix("=")


def worked_out(line):
    # sin²(x) is the square of the sine.
    line = re.sub(r"\b(sin|cos|tan) *\*\* *\(([\d. ]+)\)", r"(lambda x: \1(x) ** \2)", line)
    return eval(line.strip(), {"__builtins__": {}, **_CALCULATOR})


def gives_its_result(step):
    """Whether the numbers give the result to half of its last digit, and to four digits at least."""
    result = Decimal(f"{worked_out(line_of(step, 'result')):.12g}").normalize()
    value = worked_out(line_of(step, "numbers"))
    if not result:
        return abs(value) < 1e-9
    return abs(value - float(result)) <= 0.5000001 * 10.0 ** min(
        result.as_tuple().exponent, result.adjusted() - 3
    )


def _python(element):
    parts = [_python(child) for child in element]
    match element.tag:
        case "mfrac":
            return f"(({parts[0]}) / ({parts[1]}))"
        case "msqrt":
            return f"(({' '.join(parts)}) ** 0.5)"
        case "mroot":
            return f"(({parts[0]}) ** (1 / {parts[1]}))"
        case "msup":
            # No brackets are added round the base: those that a reader needs must be printed.
            return f"{parts[0]} ** ({parts[1]})"
        case "msub":
            return f"{parts[0]}_{parts[1]}"
        case "msubsup":
            return f"{parts[0]}_{parts[1]} ** ({parts[2]})"
    text = unicodedata.normalize("NFKC", element.text or "").strip()
    return " ".join(parts) if parts else _SIGNS.get(text, text)
