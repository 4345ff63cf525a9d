"""The shape of the source, where the import linter cannot see it."""

import ast
import re
from graphlib import CycleError, TopologicalSorter

import pytest

from geomgen.mechanisms.registry import KINDS
from tests.support import ROOT

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "geomgen").rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}
MECHANISMS = [kind for kind in KINDS.values() if kind.family]


def imported(name):
    """The modules of geomgen that one names anywhere: within functions too, and for type checking alone."""
    for node in ast.walk(TREES[name]):
        if isinstance(node, ast.ImportFrom):
            for each in node.names:
                yield next((m for m in (f"{node.module}.{each.name}", node.module) if m in FILES), None)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names if each.name in FILES)


def test_no_files_import_each_other():
    try:
        TopologicalSorter({name: set(imported(name)) - {None} for name in FILES}).prepare()
    except CycleError as error:
        pytest.fail(" → ".join(error.args[1]))


def test_no_family_imports_another():
    for family in {kind.family for kind in MECHANISMS}:
        own = f"geomgen.mechanisms.{family}"
        reached = {other for name in FILES if name.startswith(own) for other in imported(name) if other}
        assert {each for each in reached if ".mechanisms." in each and not each.startswith(own)} == set()


@pytest.mark.parametrize("kind", MECHANISMS, ids=lambda kind: kind.name)
def test_each_kind_has_the_same_files_and_its_sheet_and_model_are_independent(kind):
    folder = kind.module("design").__package__
    roles = ("design", "machine", "sheet", *(("motion", "model") if kind.has("model") else ()))
    assert [role for role in roles if f"{folder}.{role}" not in FILES] == []
    assert f"{folder}.machine" not in imported(f"{folder}.design")
    if kind.has("model"):
        assert f"{folder}.sheet" not in imported(f"{folder}.model")
        assert f"{folder}.model" not in imported(f"{folder}.sheet")


def test_no_mechanism_reaches_into_a_design_s_private_members():
    found = [
        f"{name}: design.{node.attr}"
        for name, tree in TREES.items()
        if any(f".{kind.family}." in name for kind in MECHANISMS)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and ast.unparse(node.value).endswith("design")
    ]
    assert found == []


def test_no_part_is_kept_for_ever():
    """It would keep its meshes too, through a whole session of the editor. Use `same_part`."""
    found = [
        f"{name}: {node.name}"
        for name, tree in TREES.items()
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
        and "cache" in map(ast.unparse, node.decorator_list)
        and re.search(r"\b(Part|Shape|Mesh)\b", ast.unparse(node.returns))
    ]
    assert found == []
