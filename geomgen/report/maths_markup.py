"""A typeset formula as MathML, as Typst maths, and as plain lettering for figures."""

from functools import lru_cache
from html import escape
from typing import NamedTuple

from geomgen.report.maths import (
    COMMA,
    Fence,
    Fraction,
    Node,
    Root,
    Row,
    Script,
    Token,
    as_power,
    on_one_line,
)


class Letters(NamedTuple):
    """Text in one style. `level` is 1 for a superscript and -1 for a subscript."""

    text: str
    italic: bool = False
    level: int = 0


def mathml(node: Node, display: bool = False) -> str:
    # The empty row makes an operator at the start of a line keep its spacing.
    opening = '<math displaystyle="true"><mrow></mrow>' if display else "<math>"
    return opening + "".join(map(_mathml, _flat(node))) + "</math>"


def _mathml(node: Node) -> str:
    if isinstance(node, Token):
        return _mathml_token(node.role, node.text)
    match node:
        case Row():
            return "<mrow>" + "".join(map(_mathml, _flat(node))) + "</mrow>"
        case Fraction(above, below):
            return f"<mfrac>{_mathml(above)}{_mathml(below)}</mfrac>"
        case Root(body, 2):
            return f"<msqrt>{_mathml(body)}</msqrt>"
        case Root(body, degree):
            return f"<mroot>{_mathml(body)}<mn>{degree}</mn></mroot>"
        case Fence(body, brackets):
            stretchy = "" if _is_tall(body) else ' stretchy="false"'
            return f"<mrow><mo{stretchy}>{brackets[0]}</mo>{_mathml(body)}<mo{stretchy}>{brackets[1]}</mo></mrow>"
        case Script(base, below, above):
            tag = "msubsup" if below and above else "msub" if below else "msup"
            return f"<{tag}>" + "".join(_mathml(part) for part in (base, below, above) if part) + f"</{tag}>"


@lru_cache(maxsize=2048)
def _mathml_token(role: str, text: str) -> str:
    text = escape(text)
    if role == "number":
        return f"<mn>{text}</mn>"
    if role == "letter":
        return f"<mi>{text}</mi>"
    if role in ("word", "function"):
        return f'<mi mathvariant="normal">{text}</mi>'
    if role == "sign" and text not in ",∑∫":
        return f'<mo lspace="0" rspace="0" stretchy="false">{text}</mo>'
    return f'<mo lspace="0.15em" rspace="0.15em">{text}</mo>' if text in "⋅/" else f"<mo>{text}</mo>"


def typst_maths(node: Node, bold: bool = False) -> str:
    """For Typst's maths mode. Words are quoted and signs escaped, so nothing in it can call Typst code.

    `bold` numbers are set by the template's function `digits`.
    """
    if isinstance(node, Token):
        bolded = bold and node.role == "number"
        return f'digits("{node.text}")' if bolded else _typst_token(node.role, node.text)
    match node:
        case Row():
            first, *rest = _flat(node)
            # A sum may go on in a new line, where Typst would take its operator for the sign of a number.
            continues = isinstance(first, Token) and first.role == "operator" and first.text in "+−"
            start = f'class("binary", {typst_maths(first)})' if continues else typst_maths(first, bold)
            return " ".join([start, *(typst_maths(item, bold) for item in rest)])
        case Fraction(above, below):
            return f"frac({typst_maths(above, bold)}, {typst_maths(below, bold)})"
        case Root(body, degree):
            inner = typst_maths(body, bold)
            return f"sqrt({inner})" if degree == 2 else f"root({degree}, {inner})"
        case Fence(body, brackets):
            return f"lr(\\{brackets[0]} {typst_maths(body, bold)} \\{brackets[1]})"
        case Script(base, below, above):
            places = (("br", below), ("tr", above))
            scripts = (f", {place}: {typst_maths(part, bold)}" for place, part in places if part)
            return f"attach({typst_maths(base, bold)}{''.join(scripts)})"


def _typst_token(role: str, text: str) -> str:
    if role in ("number", "letter"):
        return text
    if role == "word" and len(text) == 1 and text.isalnum():
        return f"upright({text})"
    if role in ("word", "function"):
        quoted = '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        return f"op({quoted})" if role == "function" else f"upright({quoted})"
    return 'class("unary", −)' if (role, text) == ("sign", "−") else f"\\{text}"


def lettering(node: Node | None, level: int = 0) -> list[Letters]:
    """On one line, for a label."""
    match node:
        case Token(role, text):
            spaced = role == "operator" and text not in "⋅/" and not level
            text = f" {text} " if spaced else ", " if node == COMMA else text.replace("⋅", "·")
            return [Letters(text, role == "letter", level)]
        case Row(items):
            return [letters for item in items for letters in lettering(item, level)]
        case Fraction():
            return lettering(on_one_line(node), level)
        case Root(body, 2):
            return [
                Letters("√", level=level),
                *lettering(body if isinstance(body, Token) else Fence(body), level),
            ]
        case Root():
            return lettering(as_power(node), level)
        case Fence(body, brackets):
            return [
                Letters(brackets[0], level=level),
                *lettering(body, level),
                Letters(brackets[1], level=level),
            ]
        case Script(base, below, above):
            return lettering(base, level) + lettering(below, level or -1) + lettering(above, level or 1)
    return []


def _flat(node: Node) -> list[Node]:
    leaves = []
    for item in node.items if isinstance(node, Row) else (node,):
        if isinstance(item, Row):
            leaves += _flat(item)
        else:
            leaves.append(item)
    return leaves


def _is_tall(node: Node) -> bool:
    if isinstance(node, Fence):
        return _is_tall(node.body)
    if isinstance(node, Script):
        return _is_tall(node.base)
    if isinstance(node, Token):
        return node.text in "∑∫"
    return any(map(_is_tall, node.items)) if isinstance(node, Row) else True
