"""A formula as it is set on the page: fractions, roots, scripts and brackets, in no particular markup."""

import ast
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from typing import Literal


class Binding(IntEnum):
    """How tightly a row holds together, which decides where brackets are needed."""

    LIST = 0
    SUM = 1
    PRODUCT = 2
    CALL = 3
    ATOM = 4


@dataclass(frozen=True)
class Token:
    """A letter is italic and a word is upright. An operator has space around it, and a sign has none."""

    role: Literal["number", "letter", "word", "function", "operator", "sign"]
    text: str


@dataclass(frozen=True)
class Row:
    items: tuple["Node", ...]
    binding: Binding = Binding.LIST


@dataclass(frozen=True)
class Fraction:
    above: "Node"
    below: "Node"


@dataclass(frozen=True)
class Root:
    body: "Node"
    degree: int


@dataclass(frozen=True)
class Script:
    base: "Node"
    below: "Node | None" = None
    above: "Node | None" = None


@dataclass(frozen=True)
class Fence:
    body: "Node"
    brackets: str = "()"


Node = Token | Row | Fraction | Root | Script | Fence

EQUALS, TIMES, MINUS, SLASH = (Token("operator", text) for text in "=⋅−/")
COMMA, DEGREE, NEGATIVE = (Token("sign", text) for text in ",°−")

_GREEK = {
    name: letter
    for capital in map(chr, range(ord("Α"), ord("Ω") + 1))
    if (word := unicodedata.name(capital, "").rpartition(" ")[2])
    for name, letter in ((word.capitalize(), capital), (word.lower(), capital.lower()))
}
_RELATIONS = {ast.Eq: "=", ast.LtE: "≤", ast.GtE: "≥", ast.Lt: "<", ast.Gt: ">", ast.NotEq: "≠"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_ROOTS = {"sqrt": 2, "cbrt": 3}
_TRIGONOMETRY = ("sin", "cos", "tan")
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"} | {
    name: name for name in (*_TRIGONOMETRY, "atan2", "exp", "ln", "min", "max")
}
_PARTS_OF_A_TURN = (90, 180, 360)
_HALF_TURN = Row((Token("number", "180"), DEGREE), Binding.CALL)


def typeset(
    formula: str,
    numbers: Mapping[str, str] | None = None,
    angles: Collection[str] = (),
    *,
    angle: bool = False,
) -> Node:
    """A formula, with `numbers` in place of its symbols. The symbols in `angles` are in degrees, as is an `angle`.

    Raises ValueError for text that is not in the formula language.
    """
    try:
        return _Setter(numbers or {}, angles, angle).set(_parsed(formula))
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise ValueError(f"not a formula: {formula}") from error


@lru_cache(maxsize=1024)
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula.strip(), mode="eval").body


@lru_cache(maxsize=1024)
def symbol(name: str) -> Node:
    stem, _, subscript = name.partition("_")
    letter = _GREEK.get(stem, stem)
    base = Token("letter" if len(letter) == 1 and not "Α" <= letter <= "Ω" else "word", letter)
    below = ",".join(_GREEK.get(word, word) for word in subscript.split("_"))
    return Script(base, Token("word", below)) if below else base


@lru_cache(maxsize=2048)
def number(text: str, degrees: bool = False) -> Node:
    """A number from its text in Python, such as "-7.68e-05"."""
    mantissa, _, exponent = text.removeprefix("-").partition("e")
    node: Node = Token("number", mantissa)
    if exponent:
        power = Script(Token("number", "10"), above=number(str(int(exponent))))
        node = power if mantissa == "1" else Row((node, TIMES, power), Binding.PRODUCT)
    if degrees:
        node = Row((bracketed(node, Binding.ATOM), DEGREE), Binding.CALL)
    return Row((NEGATIVE, node), Binding.SUM) if text.startswith("-") else node


def bracketed(node: Node, needed: Binding) -> Node:
    """The node, in brackets unless it binds as tightly as `needed`."""
    if isinstance(node, Row):
        loose = node.binding < needed
    else:
        raised = isinstance(node, Script) and node.above is not None
        loose = needed == Binding.ATOM and (raised or isinstance(node, Fraction | Root))
    return Fence(node) if loose else node


def on_one_line(fraction: Fraction) -> Row:
    above, below = (
        Fence(part) if isinstance(part, Fraction) else bracketed(part, needed)
        for part, needed in ((fraction.above, Binding.PRODUCT), (fraction.below, Binding.CALL))
    )
    return Row((above, SLASH, below), Binding.PRODUCT)


def as_power(root: Root) -> Script:
    exponent = on_one_line(Fraction(number("1"), number(str(root.degree))))
    return Script(Fence(root.body), above=exponent)


def _joined(nodes: Iterable[Node], between: Token, binding: Binding) -> Node:
    items = [item for node in nodes for item in (between, node)][1:]
    return items[0] if len(items) == 1 else Row(tuple(items), binding)


def _product(factors: list[Node]) -> Node:
    if len(factors) == 1:
        return factors[0]
    return _joined((bracketed(factor, Binding.PRODUCT) for factor in factors), TIMES, Binding.PRODUCT)


def _differentiated_twice(arguments: list[ast.expr]) -> ast.expr | None:
    """The x of diff(diff(x, t), t), from the arguments of the outer call."""
    match arguments:
        case [ast.Call(func=ast.Name(id="diff"), args=[body, ast.Name(id=first)]), ast.Name(id=second)]:
            return body if first == second else None
    return None


@dataclass(frozen=True)
class _Setter:
    numbers: Mapping[str, str]
    angles: Collection[str]
    angle: bool
    cramped: bool = (
        False  # within a fraction or an exponent, where a stacked fraction would be too small to read
    )

    def set(self, node: ast.expr) -> Node:
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return number(repr(value).removesuffix(".0"), self.angle and value in _PARTS_OF_A_TURN)
            case ast.Name(id=name):
                return (
                    number(self.numbers[name], name in self.angles) if name in self.numbers else symbol(name)
                )
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Row((NEGATIVE, bracketed(self.set(operand), Binding.PRODUCT)), Binding.SUM)
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                sign = MINUS if isinstance(op, ast.Sub) else Token("operator", "+")
                return Row((self.set(left), sign, bracketed(self.set(right), Binding.PRODUCT)), Binding.SUM)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self._quotient(node)
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return self._power(self.set(left), replace(self, cramped=True).set(right))
            case ast.Call(func=ast.Name(id=name), args=[_, *_] as arguments, keywords=[]):
                return self._call(name, arguments)
            case ast.Compare(left=left, ops=ops, comparators=others) if {*map(type, ops)} <= {*_RELATIONS}:
                items = [self.set(left)]
                for relation, other in zip(ops, others, strict=True):
                    items += [Token("operator", _RELATIONS[type(relation)]), self.set(other)]
                return Row(tuple(items))
            case ast.Tuple(elts=[_, *_] as members) | ast.BoolOp(op=ast.And(), values=members):
                return _joined(map(self.set, members), COMMA, Binding.LIST)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _quotient(self, node: ast.expr) -> Node:
        """All up to the last division is one fraction, so that a / b * c / d is not three storeys high."""
        above: list[ast.expr] = []
        below: list[ast.expr] = []
        after: list[ast.expr] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, (ast.Mult, ast.Div)):
            (below if isinstance(node.op, ast.Div) else above if below else after).insert(0, node.right)
            node = node.left
        if not below:
            return _product([self.set(factor) for factor in (node, *after)])
        of_a_turn = any(isinstance(each, ast.Name) and each.id in self.angles for each in (node, *above))
        inner = _Setter(self.numbers, self.angles, self.angle or of_a_turn, cramped=True)
        fraction = Fraction(*(_product(list(map(inner.set, part))) for part in ([node, *above], below)))
        return _product([self._stacked(fraction), *map(self.set, after)])

    def _stacked(self, fraction: Fraction) -> Node:
        return on_one_line(fraction) if self.cramped else fraction

    def _power(self, base: Node, exponent: Node) -> Node:
        match base:
            case Row((Token("function", name) as function, argument)) if name in _TRIGONOMETRY:
                if isinstance(exponent, Token):
                    return Row((Script(function, above=exponent), argument), Binding.CALL)
            case Script(above=None):
                return replace(base, above=exponent)
        return Script(bracketed(base, Binding.ATOM), above=exponent)

    def _call(self, name: str, arguments: list[ast.expr]) -> Node:
        passes_angle = self.angle and name in ("min", "max", "abs")
        inner = replace(self, angle=passes_angle or name in (*_TRIGONOMETRY, "rad"))
        nodes = [inner.set(argument) for argument in arguments]
        differential = Token("word", "d")
        match name, nodes:
            case _, [body] if name in _FENCES:
                return Fence(body, _FENCES[name])
            case _, [body] if name in _ROOTS:
                return Root(body, _ROOTS[name])
            case "rad", [body]:
                return _product([body, self._stacked(Fraction(symbol("pi"), _HALF_TURN))])
            case "deg", [body]:
                return _product([body, self._stacked(Fraction(_HALF_TURN, symbol("pi")))])
            case "sum", [body]:
                return Row((Token("sign", "∑"), bracketed(body, Binding.CALL)), Binding.PRODUCT)
            case "integral", [body, variable]:
                items = (
                    Token("sign", "∫"),
                    bracketed(body, Binding.PRODUCT),
                    Token("function", "d"),
                    variable,
                )
                return Row(items, Binding.PRODUCT)
            case "diff", [_, variable] if twice := _differentiated_twice(arguments):
                above = (Script(differential, above=number("2")), bracketed(inner.set(twice), Binding.CALL))
                below = (differential, self._power(variable, number("2")))
                return self._stacked(Fraction(Row(above, Binding.CALL), Row(below, Binding.CALL)))
            case "diff", [body, variable]:
                parts = (
                    Row((differential, bracketed(part, Binding.CALL)), Binding.CALL)
                    for part in (body, variable)
                )
                return self._stacked(Fraction(*parts))
        function = Token("function", _FUNCTIONS[name]) if name in _FUNCTIONS else symbol(name)
        if name == "log10":
            function = Script(Token("function", "log"), Token("word", "10"))
        return Row((function, Fence(_joined(nodes, COMMA, Binding.LIST))), Binding.CALL)
